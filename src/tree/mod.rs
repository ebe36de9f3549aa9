//! Ordered labelled forests in flat arrays.

mod brackets;
mod forest;
mod hashes;
mod labels;

pub use brackets::BracketError;
pub use forest::{Forest, ForestBuilder, NodeId};
pub use labels::{Label, Labels};
