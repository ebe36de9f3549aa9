//! Prose, markup, style sheets and build files: how each is read, and what its blanks mean.
//!
//! A programming language ignores blanks but for a few places. A format minds them but for a few, so its
//! rules say where they are free. Formats are small, and are parsed whole on every edit.

mod blanks;
mod builder;
#[cfg(feature = "markdown")]
mod commonmark;
mod embed;
mod kinds;
mod markup;
mod notebook;
mod outline;
mod reading;
mod recipes;
mod rules;
mod statements;
mod styles;
mod tokens;

pub(super) use blanks::{is_exact, sense};
pub(super) use kinds::NAMES;
pub(super) use reading::read;
pub(super) use rules::{Blocks, Format, Tokens};
pub(super) use tokens::{comments_and_strings, starts_in_any_case};
