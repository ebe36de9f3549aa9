//! The graph of candidate edges between two forests, and the prices of what a cover may do.

use crate::tree::{Forest, NodeId};

/// Indices into the arrays that hold one thing for each forest.
pub(super) const OLD: usize = 0;
pub(super) const NEW: usize = 1;

/// Costs are multiplied by this, which leaves room below one unit for breaking ties.
pub(super) const UNIT: i64 = 1 << 20;

/// One of the two forests of a [`Graph`]. Both slices have an entry for each node.
#[derive(Clone, Copy)]
pub(crate) struct Side<'a> {
    pub forest: &'a Forest,
    /// The cost of deleting, or inserting, the node alone.
    pub unpaired: &'a [u32],
    /// Whether the node has a partner outside the graph. It then needs no covering, and can only
    /// be the source of a copy or the twin of a glue.
    pub settled: &'a [bool],
}

/// A candidate: `new` may have come from `old`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub old: NodeId,
    pub new: NodeId,
    pub update: u32,
    /// Whether the edge may be part of a copy or glue, at its root or inside it.
    pub may_duplicate: bool,
}

/// The costs of the operations on whole subtrees.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prices {
    pub moving: u32,
    pub copy: u32,
    pub glue: u32,
}

/// Two forests and the candidate edges between them, in any order.
#[derive(Clone, Copy)]
pub(crate) struct Graph<'a> {
    pub old: Side<'a>,
    pub new: Side<'a>,
    pub edges: &'a [Edge],
    pub prices: Prices,
    /// Whether the virtual roots are a pair. If not, even a pair of two roots costs a move.
    pub roots_correspond: bool,
}
