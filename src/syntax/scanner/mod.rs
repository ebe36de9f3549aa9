//! Keeps a grammar's scanner, which is hand-written C, from ending the process.
//!
//! A failed assertion or a bad address in C cannot be caught. So a text that would bring a scanner
//! that far is not parsed, and is compared as text. `hazards` knows the texts that can be told
//! beforehand, and `state` watches the scanner while it runs.

mod hazards;
mod state;
#[cfg(test)]
mod tests;

pub(super) use self::hazards::Hazards;
pub(super) use self::state::{WatchedGrammar, has_overflowed};
