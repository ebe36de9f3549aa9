//! Ordered labelled forests in flat arrays.

mod forest;
mod labels;

pub use forest::{Forest, ForestBuilder, NodeId};
pub use labels::{Label, Labels};
