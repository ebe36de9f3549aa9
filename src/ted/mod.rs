//! Edit distance and mapping between ordered forests.
//!
//! The distance is the cost of the cheapest way to turn one forest into the other by deleting,
//! inserting and relabelling nodes. Every [`Algorithm`] is exact, for any [`Costs`].
//!
//! ```
//! use treelens::ted::{self, Options, UniformCosts};
//! use treelens::tree::{Forest, Labels, NodeId};
//!
//! let mut labels = Labels::new();
//! let old = Forest::from_brackets("{a{b{c}}{d}}", &mut labels)?;
//! let new = Forest::from_brackets("{a{c}{e}}", &mut labels)?;
//!
//! let found = ted::compare(&old, &new, &UniformCosts::UNIT, &Options::default().mapping(true))?;
//! assert_eq!(found.distance, Some(2)); // delete b, relabel d
//! assert_eq!(found.mapping[1], (NodeId(2), NodeId(1))); // c stays
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bounded;
pub(crate) mod costs;
pub(crate) mod general;
pub(crate) mod indexed;
pub(crate) mod lanes;
mod limits;
mod model;
pub(crate) mod rows;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

pub use costs::{Costs, UniformCosts};
pub use limits::{Error, Limits};
pub use model::{Algorithm, Comparison, Options};

use crate::tree::Forest;

/// The edit distance from `old` to `new`. Either may have any number of roots, or none.
///
/// # Errors
///
/// The problem exceeds the [`Limits`] in `options`.
pub fn compare<C: Costs + ?Sized>(
    old: &Forest,
    new: &Forest,
    costs: &C,
    options: &Options,
) -> Result<Comparison, Error> {
    match options.algorithm {
        Algorithm::Auto => bounded::compare_if_cheaper(old, new, costs, options),
        Algorithm::Bounded => bounded::compare(old, new, costs, options),
        algorithm => general::compare(old, new, costs, algorithm, options),
    }
}
