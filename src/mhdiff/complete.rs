//! The whole algorithm on the complete induced graph of two forests.

use super::cover::{Budget, ROUNDS, cover_pruned, pruned};
use super::search::search;
use super::{Costs, Cover, Edge, Graph, Prices, Script, Side, annotate};
use crate::tree::Forest;

/// The most edges in a complete graph, such as that of two forests of 2,000 nodes.
const MAX_EDGES: u64 = 4_000_000;

/// Visits to an edge, in pruning and matching.
const COVER_BUDGET: u64 = 500_000_000;

/// Nodes in the scripts that the neighbourhood search tries.
pub(super) const SEARCH_BUDGET: u64 = 2_000_000;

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
    let (cover, edges) = problem.cover(ROUNDS);
    Ok(search(&problem, cover, &edges, &mut Budget(SEARCH_BUDGET)))
}

pub(super) struct Problem<'a, C: ?Sized> {
    pub old: &'a Forest,
    pub new: &'a Forest,
    costs: &'a C,
}

impl<'a, C: Costs + ?Sized> Problem<'a, C> {
    pub fn new(old: &'a Forest, new: &'a Forest, costs: &'a C) -> Self {
        Self { old, new, costs }
    }

    pub fn script(&self, cover: &Cover) -> Script {
        annotate(self.old, self.new, cover, |_| 1).script(self.costs)
    }

    /// A cover by weighted matching, and the edges of the pruned graph.
    pub fn cover(&self, rounds: usize) -> (Cover, Vec<Edge>) {
        let Self { old, new, costs } = *self;
        let deletes: Vec<_> = old.nodes().map(|node| costs.delete(old.label(node))).collect();
        let inserts: Vec<_> = new.nodes().map(|node| costs.insert(new.label(node))).collect();
        let settled = vec![false; old.len().max(new.len())];
        let graph = Graph {
            old: Side { forest: old, unpaired: &deletes, settled: &settled },
            new: Side { forest: new, unpaired: &inserts, settled: &settled },
            edges: &[],
            prices: Prices {
                moving: costs.move_subtree(),
                copy: costs.copy_subtree(),
                glue: costs.glue_subtree(),
            },
            roots_correspond: true,
        };
        let mut budget = Budget(COVER_BUDGET);
        let edges = pruned(&Graph { edges: &self.all_edges(), ..graph }, &mut budget);
        let cover = cover_pruned(&Graph { edges: &edges, ..graph }, rounds, &mut budget).cover;
        // The matching only estimates what it takes to fit a copy, so check that the copies pay.
        let plain = Cover { pairs: cover.pairs.clone(), ..Cover::default() };
        let pays = self.script(&cover).cost() < self.script(&plain).cost();
        (if pays { cover } else { plain }, edges)
    }

    pub fn all_edges(&self) -> Vec<Edge> {
        let edge = |old, new| {
            let (from, to) = (self.old.label(old), self.new.label(new));
            let update = if from == to { 0 } else { self.costs.update(from, to) };
            Edge { old, new, update, may_duplicate: true }
        };
        self.old.nodes().flat_map(|old| self.new.nodes().map(move |new| edge(old, new))).collect()
    }
}
