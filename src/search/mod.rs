//! Finds the code that is most like a fragment, for `treelens find` and for the editor.
//!
//! A [`Query`] is the fragment. It is parsed into a pattern for each language in which it is looked
//! for, and a [`Search`] ranks the parts of some documents by their edit distance from that.

mod differences;
mod engine;
mod fault;
mod labelled;
mod pattern;
mod selection;
#[cfg(test)]
mod tests;

pub(crate) use differences::Differences;
pub(crate) use engine::{Candidate, Found, MaxDistance, Search};
pub(crate) use fault::{Fault, Problem};
pub(crate) use labelled::{Labelled, is_bracket_file};
pub(crate) use pattern::Query;
pub(crate) use selection::similar;
