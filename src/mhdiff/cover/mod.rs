//! From a sparse graph of candidate edges to a cheap edge cover (Section 5 of the paper).
//!
//! The graph is pruned, each edge gets an estimated cost, and weighted matching gives the cheapest
//! cover under those estimates. What an edge really costs depends on the rest of the cover, so the
//! edges are then costed against that cover and matched again, for as long as this pays.

mod choice;
mod estimate;
mod induced;
mod matching;
mod prune;
#[cfg(test)]
mod tests;

use choice::Choice;
pub(super) use estimate::Estimate;
use estimate::Estimates;
use induced::Induced;

use super::Cover;
use crate::tree::{Forest, NodeId};

/// The most times that edges are costed again.
pub(super) const ROUNDS: usize = 6;

/// Indices into the arrays that hold one thing for each forest.
const OLD: usize = 0;
const NEW: usize = 1;

/// Costs are multiplied by this, which leaves room below one unit for breaking ties.
const UNIT: i64 = 1 << 20;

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

pub(crate) struct Solution {
    pub cover: Cover,
    /// Whether the budget ran out before the first matching was done, which was finished greedily.
    pub exhausted: bool,
}

/// Work that may still be done, counted in visits to an edge or node.
pub(super) struct Budget(pub u64);

impl Budget {
    /// Counts `work`, and says whether the budget had room for it.
    pub fn spend(&mut self, work: usize) -> bool {
        let left = self.0.checked_sub(work as u64);
        self.0 = left.unwrap_or(0);
        left.is_some()
    }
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
