//! Two forests with the graph of all their pairs of nodes, and the covers of that graph.

use super::cover::{Budget, Estimate, ROUNDS, cover_pruned, pruned};
use super::{Costs, Cover, Edge, Graph, Prices, Script, Side, annotate};
use crate::tree::Forest;

/// Visits to an edge, for pruning and for each cover.
const COVER_BUDGET: u64 = 100_000_000;

/// Two forests, their costs, and the pruned graph between them.
pub(super) struct Problem<'a, C: ?Sized> {
    pub old: &'a Forest,
    pub new: &'a Forest,
    pub costs: &'a C,
    pub edges: Vec<Edge>,
    deletes: Vec<u32>,
    inserts: Vec<u32>,
    settled: Vec<bool>,
}

impl<'a, C: Costs + ?Sized> Problem<'a, C> {
    pub fn new(old: &'a Forest, new: &'a Forest, costs: &'a C) -> Self {
        let edge = |m, n| {
            let (from, to) = (old.label(m), new.label(n));
            let update = if from == to { 0 } else { costs.update(from, to) };
            Edge { old: m, new: n, update, may_duplicate: true }
        };
        let mut problem = Self {
            old,
            new,
            costs,
            edges: old.nodes().flat_map(|m| new.nodes().map(move |n| edge(m, n))).collect(),
            deletes: old.nodes().map(|node| costs.delete(old.label(node))).collect(),
            inserts: new.nodes().map(|node| costs.insert(new.label(node))).collect(),
            settled: vec![false; old.len().max(new.len())],
        };
        problem.edges = pruned(&problem.graph(), &mut Budget(COVER_BUDGET));
        problem
    }

    pub fn size(&self) -> usize {
        self.old.len() + self.new.len()
    }

    pub fn script(&self, cover: &Cover) -> Script {
        annotate(self.old, self.new, cover, |_| 1).script(self.costs)
    }

    pub fn cover(&self, estimate: Estimate, rounds: usize) -> Cover {
        cover_pruned(&self.graph(), estimate, rounds, &mut Budget(COVER_BUDGET)).cover
    }

    /// The cheapest of the covers that the two estimates lead to. Each is also tried without its
    /// duplicates, as the matching knows only roughly what it takes to make one fit.
    pub fn best_cover(&self) -> Cover {
        let covers = [Estimate::AllLevels, Estimate::LowerBound].map(|estimate| {
            let cover = self.cover(estimate, ROUNDS);
            [Cover { pairs: cover.pairs.clone(), ..Cover::default() }, cover]
        });
        let best = covers.into_iter().flatten().min_by_key(|cover| self.script(cover).cost());
        best.unwrap_or_default()
    }

    fn graph(&self) -> Graph<'_> {
        Graph {
            old: Side { forest: self.old, unpaired: &self.deletes, settled: &self.settled },
            new: Side { forest: self.new, unpaired: &self.inserts, settled: &self.settled },
            edges: &self.edges,
            prices: Prices {
                moving: self.costs.move_subtree(),
                copy: self.costs.copy_subtree(),
                glue: self.costs.glue_subtree(),
            },
            roots_correspond: true,
        }
    }
}
