//! Estimated costs of edges, before any cover is known.

use super::graph::{Edge, NEW, OLD, UNIT};
use super::induced::Induced;
use super::matching::EdgeCosts;
use super::prune::{bounds, capped};
use crate::mhdiff::NONE;
use crate::tree::{Forest, NodeId};

/// How edges are costed for the first matching.
#[derive(Clone, Copy)]
pub(in crate::mhdiff) enum Estimate {
    /// The paper's choice (Section 5.4), which charges for the children that must move.
    LowerBound,
    /// The same thought, up and down the trees: an edge is credited with the moves that it spares
    /// its children, and charged its own move in so far as its parents have better partners.
    AllLevels,
}

/// Each table has an entry for each edge.
pub(super) struct Estimates<'a> {
    graph: &'a Induced<'a>,
    /// The edge between the parents of the two ends.
    pub parent: Vec<u32>,
    /// What the children save if the edge is a pair.
    pub support: Vec<i64>,
    /// What the edge and its children save if its end on that side is a duplicate.
    pub duplicate_saving: [Vec<i64>; 2],
    /// Far less than a unit: how far apart the ends are among their siblings.
    pub tie_break: Vec<i64>,
}

impl<'a> Estimates<'a> {
    pub fn new(graph: &'a Induced<'a>) -> Self {
        let parent_edge = |edge: &Edge| {
            graph.find(graph.forest(OLD).parent(edge.old)?, graph.forest(NEW).parent(edge.new)?)
        };
        let parent: Vec<_> =
            graph.edges.iter().map(|edge| parent_edge(edge).map_or(NONE, |it| it as u32)).collect();
        Self {
            graph,
            support: support(graph, &parent),
            duplicate_saving: [OLD, NEW].map(|side| duplicate_saving(graph, side, &parent)),
            tie_break: tie_break(graph),
            parent,
        }
    }

    /// The costs for the first matching.
    pub fn first_costs(&self, estimate: Estimate) -> EdgeCosts {
        let pair = match estimate {
            Estimate::LowerBound => {
                let edges = self.graph.edges.iter().zip(&self.tie_break);
                edges.map(|(edge, tie_break)| bounds(self.graph, edge).0 + tie_break).collect()
            }
            Estimate::AllLevels => self.costs_over_all_levels(),
        };
        EdgeCosts { pair, fallback: fallbacks(self.graph, |_, _| false) }
    }

    fn costs_over_all_levels(&self) -> Vec<i64> {
        let graph = self.graph;
        let mut pair = vec![0; graph.edges.len()];
        let mut gain = vec![0; graph.edges.len()];
        let mut best_new = graph.tables(0)[NEW].clone();
        // Edges are in old preorder, so an old parent's best gain is known before its children ask
        // for it. A new parent's is known only from the sweep before.
        for _ in 0..2 {
            let mut best = graph.tables(0);
            for (index, edge) in graph.edges.iter().enumerate().filter(|it| graph.can_pair(it.1)) {
                let parent = self.parent[index] as usize;
                let moving = match graph.edges.get(parent).filter(|above| graph.can_pair(above)) {
                    Some(above) => {
                        let rival = best[OLD][above.old.index()].max(best_new[above.new.index()]);
                        graph.moving.min(rival - gain[parent])
                    }
                    None if graph.roots_correspond && joins_roots(graph, edge) => 0,
                    None => graph.moving,
                };
                // The move may yet turn out to be a wrapping, which costs nothing here.
                let extra = moving * 3 / 4 + self.tie_break[index] - self.support[index];
                pair[index] = edge.update_cost() + extra;
                gain[index] = graph.saving(edge) - extra;
                for side in [OLD, NEW] {
                    let best = &mut best[side][edge.end(side).index()];
                    *best = gain[index].max(*best);
                }
            }
            [_, best_new] = best;
        }
        pair
    }
}

/// The cheapest way to cover each node without a pair, given which edges would be free duplicates.
pub(super) fn fallbacks(
    graph: &Induced,
    is_free: impl Fn(usize, usize) -> bool,
) -> [Vec<(i64, u32)>; 2] {
    [OLD, NEW].map(|side| {
        let mut costs: Vec<_> =
            graph.forest(side).nodes().map(|node| (graph.unpaired(side, node), NONE)).collect();
        for (index, edge) in graph.edges.iter().enumerate().filter(|it| it.1.may_duplicate) {
            let price = if is_free(side, index) { 0 } else { graph.duplicating[side] };
            let cost = edge.update_cost() + price + spare_cost(graph, side, edge);
            let cheapest = &mut costs[edge.end(side).index()];
            if cost < cheapest.0 {
                *cheapest = (cost, index as u32);
            }
        }
        costs
    })
}

/// Roughly what it costs to be rid of the nodes by which the original outnumbers its duplicate.
pub(super) fn spare_cost(graph: &Induced, side: usize, edge: &Edge) -> i64 {
    let size = |side| graph.forest(side).size(edge.end(side));
    let spares = size(1 - side).saturating_sub(size(side)) as i64;
    capped(spares.saturating_mul(graph.unpaired(side, edge.end(side))))
}

fn joins_roots(graph: &Induced, edge: &Edge) -> bool {
    [OLD, NEW].into_iter().all(|side| graph.forest(side).parent(edge.end(side)).is_none())
}

/// Sums, for each edge, the best credit of each child: credits come in runs from one child.
struct BestPerChild {
    sums: Vec<i64>,
    /// The run that each slot was last credited in, and its best credit there.
    latest: Vec<(u32, i64)>,
}

impl BestPerChild {
    fn new(edges: usize, slots: usize) -> Self {
        Self { sums: vec![0; edges], latest: vec![(NONE, 0); slots] }
    }

    fn credit(&mut self, edge: usize, slot: usize, run: u32, credit: i64) {
        let (latest_run, best) = self.latest[slot];
        let best = if latest_run == run { best } else { 0 };
        if credit > best {
            self.sums[edge] = capped(self.sums[edge] + credit - best);
            self.latest[slot] = (run, credit);
        }
    }
}

/// A child saves at most a move by staying, and less if it has a better partner elsewhere. Each
/// child has one partner, so the sum is taken over the old children and over the new, and the
/// smaller one counts, as in Equation 2.
fn support(graph: &Induced, parent: &[u32]) -> Vec<i64> {
    let (edges, old) = (graph.edges.len(), graph.forest(OLD));
    let mut by_old = BestPerChild::new(edges, edges);
    let mut by_new = BestPerChild::new(edges, graph.forest(NEW).len());
    for node in old.nodes().rev() {
        for child in old.children(node) {
            let candidates = || graph.edges_at(OLD, child).filter(|it| graph.can_pair(it.1));
            let value = |by_old: &BestPerChild, by_new: &BestPerChild, index: usize, edge| {
                graph.saving(edge) + by_old.sums[index].min(by_new.sums[index])
            };
            let best = candidates().map(|(index, edge)| value(&by_old, &by_new, index, edge)).max();
            let elsewhere = (best.unwrap_or(0) - graph.moving).max(0);
            for (index, edge) in candidates().filter(|it| parent[it.0] != NONE) {
                let credit = value(&by_old, &by_new, index, edge) - elsewhere;
                let above = parent[index] as usize;
                by_old.credit(above, above, child.0, credit);
                by_new.credit(above, edge.new.index(), node.0, credit);
            }
        }
    }
    by_old.sums.into_iter().zip(by_new.sums).map(|(old, new)| old.min(new)).collect()
}

/// A child saves at most the price of a duplicate of its own by coming along with its parent.
fn duplicate_saving(graph: &Induced, side: usize, parent: &[u32]) -> Vec<i64> {
    let mut children = BestPerChild::new(graph.edges.len(), graph.edges.len());
    let mut savings = vec![0; graph.edges.len()];
    for node in graph.forest(side).nodes().rev().filter(|&node| !graph.is_settled(side, node)) {
        for (index, edge) in graph.edges_at(side, node).filter(|it| it.1.may_duplicate) {
            savings[index] = graph.unpaired(side, node) - edge.update_cost() + children.sums[index]
                - spare_cost(graph, side, edge);
            if parent[index] != NONE {
                let above = parent[index] as usize;
                children.credit(above, above, node.0, savings[index].min(graph.duplicating[side]));
            }
        }
    }
    savings
}

/// The squared distance between the ends' ranks among their siblings, with the shorter row
/// stretched to the longer. The sum of such squares is least when order is kept.
fn tie_break(graph: &Induced) -> Vec<i64> {
    let [old, new] = [OLD, NEW].map(|side| ranks(graph.forest(side)));
    let apart = |edge: &Edge| {
        let ((i, old_count), (j, new_count)) = (old[edge.old.index()], new[edge.new.index()]);
        let centre = |rank: u32, count: u32| f64::from(2 * rank + 1) / f64::from(count);
        let distance = centre(i, old_count) - centre(j, new_count);
        let ranks = distance * f64::from(old_count.max(new_count));
        ((ranks * ranks).round() as i64).min(UNIT / 16)
    };
    graph.edges.iter().map(apart).collect()
}

/// Each node's rank among its siblings, and their number.
fn ranks(forest: &Forest) -> Vec<(u32, u32)> {
    let family = |node| forest.parent(node).map_or(forest.len(), NodeId::index);
    let mut counts = vec![0; forest.len() + 1];
    let mut ranks = Vec::with_capacity(forest.len());
    for node in forest.nodes() {
        ranks.push(counts[family(node)]);
        counts[family(node)] += 1;
    }
    forest.nodes().map(|node| (ranks[node.index()], counts[family(node)])).collect()
}
