//! One search, in the form that the algorithms of all shapes work on.

use super::model::Options;
use crate::ted::indexed::Indexed;
use crate::tree::{Forest, NodeId};

/// Both forests have an added root, the imaginary parent of the paper, so node `n` is `n + 1` here.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub pattern: &'a Indexed,
    pub target: &'a Indexed,
    pub forest: &'a Forest,
    pub options: &'a Options,
}

impl Problem<'_> {
    /// The parent of a real node of the target.
    pub(super) fn parent(&self, node: usize) -> usize {
        self.forest.parent(id(node)).map_or(0, |parent| parent.index() + 1)
    }

    /// The first node past the subtree of a node of the target.
    pub(super) fn after(&self, node: usize) -> usize {
        node + self.target.size(node)
    }
}

pub(super) fn id(node: usize) -> NodeId {
    NodeId(node as u32 - 1)
}
