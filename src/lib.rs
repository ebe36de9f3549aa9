//! The algorithms behind treelens, a structural diff for code, for any ordered labelled trees.
//!
//! | Module | Gives |
//! |---|---|
//! | [`tree`] | Forests in flat arrays, and bracket notation |
//! | [`ted`] | The exact edit distance and its mapping |
//! | [`subforest`] | The parts of a forest that are most like a pattern |
//! | [`mhdiff`] | Edit scripts with moves, copies and glues |
//!
//! The diff of source code, the clone search and the language server are not a Rust API. Programs get
//! them from the `treelens` binary, as JSON or over LSP.

pub mod mhdiff;
pub mod subforest;
pub mod ted;
pub mod tree;

mod cache;
#[doc(hidden)]
pub mod cli;
mod clones;
#[cfg(test)]
mod conformance;
mod diff;
mod digest;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod lsp;
mod refactor;
mod report;
mod review;
mod risks;
mod search;
mod sides;
mod syntax;
mod workspace;
