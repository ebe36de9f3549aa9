//! The parts of a target forest that are most like a pattern (Jansson and Peng).
//!
//! Distances are those of [`ted`](crate::ted), with the pattern as the old forest and the part of
//! the target as the new one.
//!
//! ```
//! use treelens::subforest::{self, Options};
//! use treelens::ted::UniformCosts;
//! use treelens::tree::{Forest, Labels, NodeId};
//!
//! let mut labels = Labels::new();
//! let pattern = Forest::from_brackets("{b{x}}{c}", &mut labels)?;
//! let target = Forest::from_brackets("{f{a}{b{y}}{c}{d}}", &mut labels)?;
//!
//! let matches = subforest::search(&pattern, &target, &UniformCosts::UNIT, &Options::default())?;
//! assert_eq!(matches[0].distance, 1); // x became y
//! assert_eq!((matches[0].first, matches[0].last), (NodeId(2), NodeId(4))); // from b to c
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod closed;
mod cut;
mod filter;
mod selection;
#[cfg(test)]
mod tests;

pub(crate) use filter::search_filtered;

use crate::ted::indexed::Indexed;
use crate::ted::lanes::{Instructions, with_narrowest};
use crate::ted::{Costs, Error, Limits};
use crate::tree::{Forest, NodeId};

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
    shape: Shape,
    top: usize,
    max_distance: u64,
    mapping: bool,
    limits: Limits,
    instructions: Instructions,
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

/// The best matches of `pattern` in `target`, best first.
///
/// Each is the most similar part whose extent has no node in common with that of an earlier one.
///
/// # Errors
///
/// The problem exceeds the [`Limits`] in `options`.
pub fn search<C: Costs + ?Sized>(
    pattern: &Forest,
    target: &Forest,
    costs: &C,
    options: &Options,
) -> Result<Vec<Match>, Error> {
    let problem = Problem {
        pattern: &Indexed::rooted(pattern, |label| costs.delete(label)),
        target: &Indexed::rooted(target, |label| costs.insert(label)),
        forest: target,
        options,
    };
    with_narrowest!(problem.pattern.weight() + problem.target.weight(), T => match options.shape {
        Shape::Closed | Shape::Subtree => closed::search::<T, C>(problem, costs),
        Shape::Sibling | Shape::Simple => cut::search::<T, C>(problem, costs),
    })
}

/// Both forests have an added root, the imaginary parent of the paper, so node `n` is `n + 1` here.
#[derive(Clone, Copy)]
struct Problem<'a> {
    pattern: &'a Indexed,
    target: &'a Indexed,
    forest: &'a Forest,
    options: &'a Options,
}

impl Problem<'_> {
    /// The parent of a real node of the target.
    fn parent(&self, node: usize) -> usize {
        self.forest.parent(id(node)).map_or(0, |parent| parent.index() + 1)
    }

    /// The first node past the subtree of a node of the target.
    fn after(&self, node: usize) -> usize {
        node + self.target.size(node)
    }
}

fn id(node: usize) -> NodeId {
    NodeId(node as u32 - 1)
}
