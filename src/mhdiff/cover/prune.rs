//! Bounds on the fair cost of an edge (Section 5.2), and the two pruning rules (Section 5.3).
//!
//! A move is charged half to the old parent and half to the new one. Wrapping is no move here, so
//! a child is forced to move only if none of its edges ends anywhere below the other node.

use super::budget::Budget;
use super::graph::{Edge, NEW, OLD};
use super::induced::Induced;
use crate::tree::NodeId;

/// Applies both rules until neither removes an edge, or a quarter of the budget is spent.
pub(super) fn prune<'a>(mut graph: Induced<'a>, budget: &mut Budget) -> Induced<'a> {
    let mut share = Budget(budget.0 / 4);
    loop {
        let work = graph.size() + work_on_children(&graph);
        if !share.spend(work) {
            return graph;
        }
        budget.spend(work);
        let survivors = survivors(&graph);
        if survivors.len() == graph.edges.len() {
            return graph;
        }
        graph = graph.with_edges(survivors);
    }
}

fn work_on_children(graph: &Induced) -> usize {
    let of_side = |side| {
        let forest = graph.forest(side);
        let parents = forest.nodes().filter_map(|node| forest.parent(node));
        parents.map(|parent| graph.neighbours(side, parent).len()).sum::<usize>()
    };
    of_side(OLD) + of_side(NEW)
}

fn survivors(graph: &Induced) -> Vec<Edge> {
    // The upper bound of each node's edge to ⊖ or ⊕, where all its children may have to move.
    let alone = [OLD, NEW].map(|side| {
        let forest = graph.forest(side);
        let bound = |node| {
            let children = forest.children(node).count() as i64;
            capped(
                graph
                    .unpaired(side, node)
                    .saturating_add(children.saturating_mul(graph.moving / 2)),
            )
        };
        forest.nodes().map(bound).collect::<Vec<_>>()
    });
    // The least upper bound of any edge that can cover each node, whatever else is in the cover.
    let mut least = alone.clone();
    let lower_bounds: Vec<_> = (graph.edges.iter())
        .map(|edge| {
            let (lower, upper) = bounds(graph, edge);
            for side in [OLD, NEW].into_iter().filter(|_| edge.may_duplicate) {
                let least = &mut least[side][edge.end(side).index()];
                *least = upper.min(*least);
            }
            lower
        })
        .collect();

    // At least 1, so that an edge is never pruned in favour of itself.
    let dearest = graph.moving.max(graph.duplicating[OLD]).max(graph.duplicating[NEW]).max(1);
    let survives = |&(edge, lower): &(&Edge, i64)| {
        let (m, n) = (edge.old.index(), edge.new.index());
        let rule_1 = lower >= least[OLD][m] + least[NEW][n] + 2 * dearest;
        let rule_2 = lower >= alone[OLD][m] + alone[NEW][n];
        !rule_1 && !rule_2
    };
    graph.edges.iter().zip(lower_bounds).filter(survives).map(|(edge, _)| *edge).collect()
}

/// The lower and upper bounds on the fair cost of an edge: Equations 2 and 3.
pub(super) fn bounds(graph: &Induced, edge: &Edge) -> (i64, i64) {
    let [old, new] = [OLD, NEW].map(|side| child_costs(graph, side, edge));
    let update = edge.update_cost();
    (update + old.0.min(new.0) / 2, update + (old.1 + new.1) / 2)
}

/// What the children of one end cost at least, in forced moves, and at most.
fn child_costs(graph: &Induced, side: usize, edge: &Edge) -> (i64, i64) {
    let (mut forced, mut worst) = (0, 0);
    for child in graph.forest(side).children(edge.end(side)) {
        let neighbours = graph.neighbours(side, child);
        if neighbours.is_empty() {
            continue;
        }
        let other = edge.end(1 - side);
        let first_after = neighbours.get(neighbours.partition_point(|&node| node <= other));
        let is_below = |&node: &NodeId| graph.forest(1 - side).contains(other, node);
        let moving = if first_after.is_some_and(is_below) { 0 } else { graph.moving };
        // Counting the edge to ⊖ or ⊕, all edges but one may be duplicates.
        let duplicates = graph.duplicating[1 - side].saturating_mul(neighbours.len() as i64);
        forced = capped(forced + moving);
        worst = capped(worst + moving + capped(duplicates));
    }
    (forced, worst)
}

/// Keeps a sum of many costs far from overflow.
pub(super) fn capped(cost: i64) -> i64 {
    cost.min(1 << 56)
}
