//! A structural diff for code.

pub mod mhdiff;
pub mod subforest;
pub mod ted;
pub mod tree;

#[doc(hidden)]
pub mod cli;
mod clones;
mod diff;
mod lsp;
mod refactor;
mod report;
mod syntax;
mod workspace;
