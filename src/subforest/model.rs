//! What a search is asked, and what it answers.

use crate::ted::Limits;
use crate::ted::lanes::Instructions;
use crate::tree::NodeId;

/// Which parts of the target may match. None of them is ever empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// A closed subforest: adjacent siblings with all their descendants.
    #[default]
    Closed,
    /// A sibling substructure: any siblings, with any subtrees cut away for free.
    Sibling,
    /// A simple substructure: one subtree, with any smaller ones cut away for free.
    Simple,
    /// One node with all its descendants.
    Subtree,
}

/// What to look for, and within which limits.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub(super) shape: Shape,
    pub(super) top: usize,
    pub(super) max_distance: u64,
    pub(super) mapping: bool,
    pub(super) limits: Limits,
    pub(super) instructions: Instructions,
}

impl Default for Options {
    /// The one best closed subforest, at any distance, without its mapping.
    fn default() -> Self {
        Self {
            shape: Shape::Closed,
            top: 1,
            max_distance: u64::MAX,
            mapping: false,
            limits: Limits::default(),
            instructions: Instructions::best(),
        }
    }
}

impl Options {
    /// Chooses the shape of the matches.
    #[must_use]
    pub fn shape(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    /// Sets the most matches. With `usize::MAX`, all within [`Self::max_distance`] are found.
    #[must_use]
    pub fn top(self, top: usize) -> Self {
        Self { top, ..self }
    }

    /// Leaves out matches above this distance.
    #[must_use]
    pub fn max_distance(self, max_distance: u64) -> Self {
        Self { max_distance, ..self }
    }

    /// Whether to find the mapping of each match.
    #[must_use]
    pub fn mapping(self, mapping: bool) -> Self {
        Self { mapping, ..self }
    }

    /// Sets the limits on work and memory.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }
}

/// A part of the target. Its *extent* is the subtrees of the siblings from `first` to `last`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// The edit distance from the pattern to this part.
    pub distance: u64,
    /// The leftmost root.
    pub first: NodeId,
    /// The rightmost root, which may be the same node.
    pub last: NodeId,
    /// The roots of the subtrees in the extent that are cut away, in preorder.
    pub cuts: Vec<NodeId>,
    /// Pairs of a pattern node and a target node, in preorder, if they were asked for.
    pub mapping: Vec<(NodeId, NodeId)>,
}
