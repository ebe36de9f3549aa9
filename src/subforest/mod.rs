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
mod model;
mod problem;
mod selection;
#[cfg(test)]
mod tests;

pub(crate) use filter::search_filtered;
pub use model::{Match, Options, Shape};

use self::problem::Problem;
use crate::ted::indexed::Indexed;
use crate::ted::lanes::with_narrowest;
use crate::ted::{Costs, Error};
use crate::tree::Forest;

/// The best matches of `pattern` in `target`, best first.
///
/// Each is the most similar part whose extent has no node in common with that of an earlier one.
///
/// # Errors
///
/// The problem exceeds the [`Limits`](crate::ted::Limits) in `options`.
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
