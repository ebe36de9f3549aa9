//! What a comparison is asked, and what it answers.

use super::lanes::Instructions;
use super::limits::Limits;
use crate::tree::NodeId;

/// How to compute the distance. They differ only in the work that they take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// [`Bounded`](Self::Bounded) while that is the cheaper, then [`Rted`](Self::Rted). Each of
    /// the two may use up the [`Limits`]. Forests that are too large for RTED and far apart are
    /// refused within a second or two, unless there is an [`Options::max_distance`].
    #[default]
    Auto,
    /// Pawlik and Augsten's optimal strategy: never more subproblems than the next four.
    Rted,
    /// Zhang and Shasha: left paths in the old forest.
    ZhangLeft,
    /// Zhang and Shasha, mirrored: right paths in the old forest.
    ZhangRight,
    /// Klein: heavy paths in the old forest.
    Klein,
    /// Demaine, Mozes, Rossman and Weimann: heavy paths in the larger subtree.
    Demaine,
    /// Kociumaka and Shahali: nearly linear time for forests that differ little.
    Bounded,
}

/// What to compute, how, and within which limits.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub(super) algorithm: Algorithm,
    pub(super) mapping: bool,
    pub(super) max_distance: u64,
    pub(super) limits: Limits,
    pub(super) instructions: Instructions,
}

impl Default for Options {
    /// The distance alone, by [`Algorithm::Auto`], within the default [`Limits`].
    fn default() -> Self {
        Self {
            algorithm: Algorithm::Auto,
            mapping: false,
            max_distance: u64::MAX,
            limits: Limits::default(),
            instructions: Instructions::best(),
        }
    }
}

impl Options {
    /// Chooses the algorithm.
    #[must_use]
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Whether to find the mapping too.
    #[must_use]
    pub fn mapping(self, mapping: bool) -> Self {
        Self { mapping, ..self }
    }

    /// Gives no distance above this one, which can save most of the work.
    #[must_use]
    pub fn max_distance(self, max_distance: u64) -> Self {
        Self { max_distance, ..self }
    }

    /// Sets the limits on work and memory.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    pub(super) fn within(&self, distance: u64) -> Option<u64> {
        (distance <= self.max_distance).then_some(distance)
    }
}

/// The result of [`compare`](super::compare).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// The distance, or `None` if it is above [`Options::max_distance`].
    pub distance: Option<u64>,
    /// The algorithm that gave the answer; never [`Algorithm::Auto`].
    pub algorithm: Algorithm,
    /// The number of subproblems, as the algorithm's paper counts them.
    pub subproblems: u64,
    /// The old and new nodes that a cheapest edit keeps, in preorder, if they were asked for and
    /// there is a distance. Nodes with different labels are paired only where that is strictly
    /// cheaper than a delete and an insert. The same input always gives the same mapping.
    pub mapping: Vec<(NodeId, NodeId)>,
}
