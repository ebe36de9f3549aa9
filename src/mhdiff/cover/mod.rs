//! From a sparse graph of candidate edges to a cheap edge cover (Section 5 of the paper).
//!
//! The graph is pruned, each edge gets an estimated cost, and weighted matching gives the cheapest
//! cover under those estimates. What an edge really costs depends on the rest of the cover, so the
//! edges are then costed against that cover and matched again, for as long as this pays.

mod budget;
mod choice;
mod estimate;
mod graph;
mod induced;
mod matching;
mod prune;
#[cfg(test)]
mod tests;

pub(super) use budget::Budget;
use choice::Choice;
pub(super) use estimate::Estimate;
use estimate::Estimates;
pub(crate) use graph::{Edge, Graph, Prices, Side};
use induced::Induced;

use super::Cover;

/// The most times that edges are costed again.
pub(super) const ROUNDS: usize = 6;

pub(crate) struct Solution {
    pub cover: Cover,
    /// Whether the budget ran out before the first matching was done, which was finished greedily.
    pub exhausted: bool,
}

/// A cheap minimal edge cover of `graph`, the same on every run.
///
/// `budget` is in visits to an edge: a million, and 25 for each edge and node, is enough unless
/// the graph is one huge tangle. Whatever it is, a few linear passes are made.
pub(crate) fn cover(graph: &Graph, budget: u64) -> Solution {
    let mut budget = Budget(budget);
    let induced = prune::prune(Induced::new(graph), &mut budget);
    solve(&induced, Estimate::AllLevels, ROUNDS, &mut budget)
}

/// The edges of `graph` that the pruning rules leave.
pub(super) fn pruned(graph: &Graph, budget: &mut Budget) -> Vec<Edge> {
    prune::prune(Induced::new(graph), budget).edges
}

/// [`cover`] for a graph that is already pruned, with a limit on the rounds of costing again.
pub(super) fn cover_pruned(
    graph: &Graph,
    estimate: Estimate,
    rounds: usize,
    budget: &mut Budget,
) -> Solution {
    solve(&Induced::new(graph), estimate, rounds, budget)
}

fn solve(graph: &Induced, estimate: Estimate, rounds: usize, budget: &mut Budget) -> Solution {
    let estimates = Estimates::new(graph);
    let (pairs, exact) = matching::cheapest_cover(graph, &estimates.first_costs(estimate), budget);
    let mut latest = Choice::new(graph, &estimates, pairs);
    let mut best = (latest.cost(), latest.cover());
    let mut setbacks = 0;
    for _ in 0..rounds {
        if setbacks == 2 || !budget.spend(4 * graph.size()) {
            break;
        }
        let (pairs, _) = matching::cheapest_cover(graph, &latest.edge_costs(), budget);
        let next = Choice::new(graph, &estimates, pairs);
        if next.same_edges(&latest) {
            break;
        }
        latest = next;
        // A parent that changes partner leaves its children astray for one round.
        match latest.cost() {
            cost if cost < best.0 => best = (cost, latest.cover()),
            _ => setbacks += 1,
        }
    }
    Solution { cover: best.1, exhausted: !exact }
}
