//! The minimum-cost edge cover for fixed edge costs, by weighted matching (Section 5.4).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::budget::Budget;
use super::graph::{Edge, NEW, OLD};
use super::induced::Induced;
use crate::mhdiff::NONE;

/// Fixed costs for one round of matching.
pub(super) struct EdgeCosts {
    /// The cost of each edge as a pair.
    pub pair: Vec<i64>,
    /// The cheapest other way to cover each node: its cost, and the edge by which the node is a
    /// duplicate, or `NONE` for ⊖ or ⊕.
    pub fallback: [Vec<(i64, u32)>; 2],
}

/// The pairs of the cheapest cover, as an edge for each old node or `NONE`, and whether the budget
/// sufficed to be exact. Every other node takes its fallback, so a pair gains what it saves over
/// the two fallbacks, and the cheapest cover is the matching of greatest gain.
pub(super) fn cheapest_cover(
    graph: &Induced,
    costs: &EdgeCosts,
    budget: &mut Budget,
) -> (Vec<u32>, bool) {
    let fallbacks =
        |edge: &Edge| [OLD, NEW].map(|side| costs.fallback[side][edge.end(side).index()]);
    let arcs = graph.edges.iter().zip(0..).filter(|it| graph.can_pair(it.0)).map(|(edge, id)| {
        let [old, new] = fallbacks(edge);
        let gain = old.0 + new.0 - costs.pair[id as usize];
        (edge.old.0, Arc { column: edge.new.0, id, gain })
    });
    let mut matching = Matching::new(graph.forest(OLD).len(), graph.forest(NEW).len(), arcs);
    let exact = matching.solve(budget);

    // A duplicate needs an original that has a pair. Where there is none, the edge is that pair.
    let mut pairs = matching.ids();
    for &(_, id) in costs.fallback.iter().flatten().filter(|it| it.1 != NONE) {
        let edge = &graph.edges[id as usize];
        let (pair, row) =
            (&mut pairs[edge.old.index()], &mut matching.columns[edge.new.index()].row);
        if *pair == NONE && *row == NONE && graph.can_pair(edge) {
            (*pair, *row) = (id, edge.old.0);
        }
    }
    (pairs, exact)
}

#[derive(Clone, Copy)]
struct Arc {
    column: u32,
    id: u32,
    gain: i64,
}

#[derive(Clone, Copy)]
struct Row {
    /// Its arcs are `start..end`.
    start: u32,
    end: u32,
    /// The arc that it is matched by.
    arc: u32,
    price: i64,
}

#[derive(Clone, Copy)]
struct Column {
    /// The row that it is matched to.
    row: u32,
    price: i64,
    /// How the current search reached it.
    reached: Path,
}

/// An alternating path, by its length and its last row and arc. With no arc, that row goes unmatched.
#[derive(Clone, Copy)]
struct Path {
    length: i64,
    row: u32,
    arc: u32,
}

const UNREACHED: Path = Path { length: i64::MAX, row: NONE, arc: NONE };

/// A maximum-weight bipartite matching by the Hungarian method, one row at a time.
///
/// Prices are the dual solution: those of an arc's ends add up to at least its gain, and to just
/// that if it is matched; whatever is unmatched has price 0. A search for an augmenting path stays
/// in the connected component of its row, so each component is solved apart, at its own size.
struct Matching {
    rows: Vec<Row>,
    columns: Vec<Column>,
    arcs: Vec<Arc>,
    /// The matched columns that the current search has reached, and those it has yet to leave.
    touched: Vec<u32>,
    queue: BinaryHeap<Reverse<(i64, u32)>>,
}

impl Matching {
    /// `arcs` come with their rows, row by row.
    fn new(rows: usize, columns: usize, arcs: impl Iterator<Item = (u32, Arc)>) -> Self {
        let mut matching = Self {
            rows: vec![Row { start: 0, end: 0, arc: NONE, price: 0 }; rows],
            columns: vec![Column { row: NONE, price: 0, reached: UNREACHED }; columns],
            arcs: Vec::new(),
            touched: Vec::new(),
            queue: BinaryHeap::new(),
        };
        for (row, arc) in arcs.filter(|(_, arc)| arc.gain > 0) {
            let row = &mut matching.rows[row as usize];
            if row.start == row.end {
                row.start = matching.arcs.len() as u32;
            }
            matching.arcs.push(arc);
            row.end = matching.arcs.len() as u32;
        }
        matching
    }

    /// Matches every row, and says whether the result is exact. Rows that the budget does not
    /// reach take their best free column.
    fn solve(&mut self, budget: &mut Budget) -> bool {
        // With the rows that gain most in first, few are pushed out again.
        let mut order: Vec<_> = (0..self.rows.len() as u32)
            .filter_map(|row| Some((Reverse(self.arcs_of(row).map(|it| it.1.gain).max()?), row)))
            .collect();
        order.sort_unstable();
        let mut rows = order.into_iter().map(|(_, row)| row);
        rows.find(|&row| !budget.spend(self.add(row)));
        let exact = rows.len() == 0;
        for row in rows {
            let free =
                self.arcs_of(row).filter(|it| self.columns[it.1.column as usize].row == NONE);
            if let Some((arc, _)) = free.min_by_key(|it| Reverse(it.1.gain)) {
                self.augment(Path { length: 0, row, arc });
            }
        }
        exact
    }

    /// The id of the arc that matches each row, or `NONE`.
    fn ids(&self) -> Vec<u32> {
        let id = |row: &Row| self.arcs.get(row.arc as usize).map_or(NONE, |arc| arc.id);
        self.rows.iter().map(id).collect()
    }

    fn arcs_of(&self, row: u32) -> impl Iterator<Item = (u32, &Arc)> {
        let Row { start, end, .. } = self.rows[row as usize];
        (start..end).zip(&self.arcs[start as usize..end as usize])
    }

    /// Adds one row along the shortest alternating path, by Dijkstra's algorithm. Returns the work.
    fn add(&mut self, row: u32) -> usize {
        let profit = |(_, arc): (u32, &Arc)| arc.gain - self.columns[arc.column as usize].price;
        self.rows[row as usize].price = self.arcs_of(row).map(profit).fold(0, i64::max);

        let mut best = UNREACHED;
        let mut work = self.relax(row, 0, &mut best);
        while let Some(Reverse((length, column))) = self.queue.pop() {
            if length >= best.length {
                break;
            }
            let Column { row, reached, .. } = self.columns[column as usize];
            if length == reached.length {
                work += self.relax(row, length, &mut best);
            }
        }
        self.queue.clear();

        self.rows[row as usize].price -= best.length;
        for &column in &self.touched {
            let column = &mut self.columns[column as usize];
            let slack = (best.length - column.reached.length).max(0);
            column.price += slack;
            self.rows[column.row as usize].price -= slack;
        }
        self.augment(best);
        for column in self.touched.drain(..) {
            self.columns[column as usize].reached = UNREACHED;
        }
        work
    }

    /// Extends a path of `length` that has come to `row`. `best` is the shortest that is complete.
    fn relax(&mut self, row: u32, length: i64, best: &mut Path) -> usize {
        let Row { start, end, price, .. } = self.rows[row as usize];
        let base = length + price;
        if base < best.length {
            *best = Path { length: base, row, arc: NONE };
        }
        for arc in start..end {
            let Arc { column: index, gain, .. } = self.arcs[arc as usize];
            let column = &mut self.columns[index as usize];
            let path = Path { length: base + column.price - gain, row, arc };
            if path.length >= best.length.min(column.reached.length) {
                continue;
            }
            if column.row == NONE {
                *best = path;
                continue;
            }
            if column.reached.row == NONE {
                self.touched.push(index);
            }
            column.reached = path;
            self.queue.push(Reverse((path.length, index)));
        }
        (end - start) as usize
    }

    /// Gives the last row its arc, the column that this frees to the row that reached it, and so on.
    fn augment(&mut self, mut path: Path) {
        loop {
            let previous = std::mem::replace(&mut self.rows[path.row as usize].arc, path.arc);
            if let Some(arc) = self.arcs.get(path.arc as usize) {
                self.columns[arc.column as usize].row = path.row;
            }
            let Some(freed) = self.arcs.get(previous as usize) else { return };
            path = self.columns[freed.column as usize].reached;
        }
    }
}
