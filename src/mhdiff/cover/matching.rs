//! The minimum-cost edge cover for fixed edge costs, by weighted matching (Section 5.4).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::induced::Induced;
use super::{Budget, NEW, OLD};
use crate::mhdiff::NONE;

/// Fixed costs for one round of matching.
pub(super) struct EdgeCosts {
    /// The cost of each edge as a pair.
    pub pair: Vec<i64>,
    /// The cheapest other way to cover each node: by ⊖ or ⊕, or as a duplicate.
    pub fallback: [Vec<i64>; 2],
}

/// The pairs of the cheapest cover, as an edge for each old node or `NONE`, and whether the budget
/// sufficed to be exact. Every other node takes its fallback, so a pair gains what it saves over
/// the two fallbacks, and the cheapest cover is the matching of greatest gain.
pub(super) fn cheapest_cover(
    graph: &Induced,
    costs: &EdgeCosts,
    budget: &mut Budget,
) -> (Vec<u32>, bool) {
    let pairable = graph.edges.iter().zip(&costs.pair).zip(0..).filter(|it| graph.can_pair(it.0.0));
    let arcs = pairable.clone().map(|((edge, cost), id)| {
        let fallbacks =
            costs.fallback[OLD][edge.old.index()] + costs.fallback[NEW][edge.new.index()];
        (edge.old.0, Arc { column: edge.new.0, id, gain: fallbacks - cost })
    });
    let mut matching = Matching::new(graph.forest(OLD).len(), graph.forest(NEW).len(), arcs);
    let exact = matching.solve(budget);

    // Two nodes cannot each be the duplicate of the other: such an edge is a pair after all.
    let mut pairs = matching.ids();
    for ((edge, &cost), id) in pairable {
        let (pair, row) = (&mut pairs[edge.old.index()], &mut matching.row_of[edge.new.index()]);
        let alone = || graph.unpaired(OLD, edge.old) + graph.unpaired(NEW, edge.new);
        if *pair == NONE && *row == NONE && cost < alone() {
            (*pair, *row) = (id, edge.old.0);
        }
    }
    (pairs, exact)
}

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub column: u32,
    pub id: u32,
    pub gain: i64,
}

/// A maximum-weight bipartite matching by the Hungarian method, one row at a time.
///
/// Each search for an augmenting path touches only the connected component of its row, and stops
/// at the nearest free column, so components are solved apart and at their own size.
pub(super) struct Matching {
    starts: Vec<usize>,
    arcs: Vec<Arc>,
    /// The arc that each row is matched by.
    arc_of: Vec<u32>,
    row_of: Vec<u32>,
    /// The dual solution: for each arc, the prices of its ends add up to at least its gain, and to
    /// just that if it is matched. An unmatched row or column has price 0.
    row_price: Vec<i64>,
    column_price: Vec<i64>,
    /// For the current search: each column's distance, and the row and arc that reached it.
    reached: Vec<(i64, u32, u32)>,
    touched: Vec<u32>,
    queue: BinaryHeap<Reverse<(i64, u32)>>,
}

const UNREACHED: (i64, u32, u32) = (i64::MAX, NONE, NONE);

impl Matching {
    /// `arcs` come with their rows, which must not fall.
    pub fn new(rows: usize, columns: usize, arcs: impl Iterator<Item = (u32, Arc)>) -> Self {
        let mut starts = vec![0; rows + 1];
        let gainful = arcs.filter(|(_, arc)| arc.gain > 0);
        let arcs =
            gainful.inspect(|&(row, _)| starts[row as usize + 1] += 1).map(|it| it.1).collect();
        for row in 0..rows {
            starts[row + 1] += starts[row];
        }
        Self {
            starts,
            arcs,
            arc_of: vec![NONE; rows],
            row_of: vec![NONE; columns],
            row_price: vec![0; rows],
            column_price: vec![0; columns],
            reached: vec![UNREACHED; columns],
            touched: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// Matches every row, and says whether the result is exact. Rows that the budget does not
    /// reach take the free columns greedily, the greatest gain first.
    pub fn solve(&mut self, budget: &mut Budget) -> bool {
        let rows = self.arc_of.len();
        let Some(first_left) = (0..rows).find(|&row| !budget.spend(self.add(row))) else {
            return true;
        };
        let mut left: Vec<_> = (first_left + 1..rows)
            .flat_map(|row| (self.starts[row]..self.starts[row + 1]).map(move |arc| (row, arc)))
            .collect();
        left.sort_by_key(|&(_, arc)| Reverse(self.arcs[arc].gain));
        for &(row, arc) in &left {
            let column = self.arcs[arc].column as usize;
            if self.arc_of[row] == NONE && self.row_of[column] == NONE {
                (self.arc_of[row], self.row_of[column]) = (arc as u32, row as u32);
            }
        }
        left.is_empty()
    }

    /// The id of the arc that matches each row, or `NONE`.
    pub fn ids(&self) -> Vec<u32> {
        let id = |&arc: &u32| self.arcs.get(arc as usize).map_or(NONE, |arc| arc.id);
        self.arc_of.iter().map(id).collect()
    }

    /// Adds one row along the best alternating path, by Dijkstra's algorithm. Returns the work.
    fn add(&mut self, start: usize) -> usize {
        let arcs = &self.arcs[self.starts[start]..self.starts[start + 1]];
        let profits = arcs.iter().map(|arc| arc.gain - self.column_price[arc.column as usize]);
        self.row_price[start] = profits.max().unwrap_or(0).max(0);

        // The best end so far: its length, last row, and the free column's arc, or `NONE` if that
        // row goes unmatched.
        let mut end = (self.row_price[start], start as u32, NONE);
        let mut work = self.relax(start, 0, &mut end);
        while let Some(Reverse((distance, column))) = self.queue.pop() {
            if distance >= end.0 {
                break;
            }
            if distance == self.reached[column as usize].0 {
                work += self.relax(self.row_of[column as usize] as usize, distance, &mut end);
            }
        }
        self.queue.clear();

        self.row_price[start] -= end.0;
        for &column in &self.touched {
            let slack = (end.0 - self.reached[column as usize].0).max(0);
            self.column_price[column as usize] += slack;
            self.row_price[self.row_of[column as usize] as usize] -= slack;
        }
        self.augment(end.1, end.2);
        for column in self.touched.drain(..) {
            self.reached[column as usize] = UNREACHED;
        }
        work
    }

    fn relax(&mut self, row: usize, distance: i64, end: &mut (i64, u32, u32)) -> usize {
        let base = distance + self.row_price[row];
        if base < end.0 {
            *end = (base, row as u32, NONE);
        }
        let arcs = self.starts[row]..self.starts[row + 1];
        for index in arcs.clone() {
            let Arc { column, gain, .. } = self.arcs[index];
            let step = (base + self.column_price[column as usize] - gain, row as u32, index as u32);
            if step.0 >= end.0 {
                continue;
            }
            let reached = &mut self.reached[column as usize];
            if self.row_of[column as usize] == NONE {
                *end = step;
            } else if step.0 < reached.0 {
                if *reached == UNREACHED {
                    self.touched.push(column);
                }
                *reached = step;
                self.queue.push(Reverse((step.0, column)));
            }
        }
        arcs.len()
    }

    /// Gives `arc` to `row`, and the column that this frees to the row that reached it, and so on.
    fn augment(&mut self, mut row: u32, mut arc: u32) {
        loop {
            let previous = std::mem::replace(&mut self.arc_of[row as usize], arc);
            if arc != NONE {
                self.row_of[self.arcs[arc as usize].column as usize] = row;
            }
            if previous == NONE {
                return;
            }
            (_, row, arc) = self.reached[self.arcs[previous as usize].column as usize];
        }
    }
}
