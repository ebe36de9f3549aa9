//! The whole algorithm on the complete induced graph of two forests.

use super::problem::Problem;
use super::search::search;
use super::{Costs, Script};
use crate::tree::Forest;

/// The most edges in a complete graph, such as that of two forests of 2,000 nodes.
const MAX_EDGES: u64 = 4_000_000;

/// The forests have more pairs of nodes than [`diff`] takes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "MH-DIFF weighs every pair of nodes, and {old} by {new} nodes is over its limit of \
     {MAX_EDGES} pairs; compare smaller parts, or use an ordered edit distance"
)]
pub struct TooLarge {
    old: usize,
    new: usize,
}

/// A cheap script that turns `old` into `new`. The same input always gives the same script.
///
/// # Errors
///
/// If `old.len() * new.len()` is over 4,000,000.
pub fn diff(old: &Forest, new: &Forest, costs: &(impl Costs + ?Sized)) -> Result<Script, TooLarge> {
    if old.len() as u64 * new.len() as u64 > MAX_EDGES {
        return Err(TooLarge { old: old.len(), new: new.len() });
    }
    let problem = Problem::new(old, new, costs);
    Ok(search(&problem, problem.best_cover()))
}
