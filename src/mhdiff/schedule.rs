//! The ordering constraints among copies, or among glues, and their topological sort.

use rustc_hash::FxHashMap;

use super::NONE;
use super::annotate::{Half, Mark};

/// The roots of the duplicates in `to`, in the order in which to copy them. Glues go in reverse.
///
/// A copy that lands inside another copy must follow it. A copy that lands inside the source of
/// another should follow that one too, or it is copied along and has to be deleted there. Only the
/// second kind of constraint can form a cycle, and then it gives way.
pub(super) fn order_duplicates(from: &Half, to: &Half) -> Vec<usize> {
    let roots: Vec<_> = to.marked(|mark| mark == Mark::Duplicate).collect();
    if roots.len() < 2 {
        return roots;
    }
    // Vertices are the roots, then a gate for each source, which opens when that source and all
    // those around it have been copied.
    let mut gates = FxHashMap::default();
    let mut constraints = Vec::new();
    for (vertex, &root) in roots.iter().enumerate() {
        let next = roots.len() + gates.len();
        constraints.push((vertex, *gates.entry(to.link[root] as usize).or_insert(next)));
    }
    let gate_around = nearest(from, gates.iter().map(|(&source, &gate)| (source, gate)));
    let root_around = nearest(to, roots.iter().copied().zip(0..));
    for (&source, &gate) in &gates {
        constraints.push((gate_around[from.parent[source] as usize] as usize, gate));
    }
    for (vertex, &root) in roots.iter().enumerate() {
        let before = match to.parent_mark(root).is_duplicate() {
            true => root_around[to.parent[root] as usize],
            false => gate_around[to.parent_link(root) as usize],
        };
        constraints.push((before as usize, vertex));
    }
    constraints.retain(|&(before, _)| before != NONE as usize);
    let order = sort(roots.len() + gates.len(), constraints);
    order.into_iter().filter_map(|vertex| roots.get(vertex).copied()).collect()
}

/// For each node, the vertex of the nearest node at or above it that has one.
fn nearest(half: &Half, vertices: impl Iterator<Item = (usize, usize)>) -> Vec<u32> {
    let mut nearest = vec![NONE; half.link.len()];
    vertices.for_each(|(node, vertex)| nearest[node] = vertex as u32);
    for node in 0..half.forest.len() {
        if nearest[node] == NONE {
            nearest[node] = nearest[half.parent[node] as usize];
        }
    }
    nearest
}

/// Kahn's algorithm on `(before, after)` constraints. A cycle is broken at the lowest vertex that
/// is left, so a constraint from a lower vertex to a higher one always holds.
fn sort(vertices: usize, mut constraints: Vec<(usize, usize)>) -> Vec<usize> {
    constraints.sort_unstable();
    let mut waits_for = vec![0_u32; vertices];
    constraints.iter().for_each(|&(_, after)| waits_for[after] += 1);
    let mut order: Vec<_> = (0..vertices).filter(|&vertex| waits_for[vertex] == 0).collect();
    let mut lowest = 0;
    for done in 0..vertices {
        if done == order.len() {
            while waits_for[lowest] == 0 {
                lowest += 1;
            }
            waits_for[lowest] = 0;
            order.push(lowest);
        }
        let vertex = order[done];
        let first = constraints.partition_point(|&(before, _)| before < vertex);
        for &(_, after) in constraints[first..].iter().take_while(|it| it.0 == vertex) {
            if waits_for[after] == 1 {
                order.push(after);
            }
            waits_for[after] = waits_for[after].saturating_sub(1);
        }
    }
    order
}
