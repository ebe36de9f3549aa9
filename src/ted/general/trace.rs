//! Reads a cheapest mapping back from the finished table of pairs.

use std::ops::Range;

use super::pairs::Pairs;
use crate::ted::indexed::{Indexed, Numbered, Side};
use crate::ted::lanes::Score;
use crate::tree::NodeId;

pub(crate) struct Tracer<'a, T> {
    old: &'a Indexed,
    new: &'a Indexed,
    pairs: &'a Pairs<T>,
    table: Vec<T>,
    /// Pairs whose descendants are still to be mapped.
    pending: Vec<(usize, usize)>,
    mapping: Vec<(NodeId, NodeId)>,
}

impl<'a, T: Score> Tracer<'a, T> {
    pub(crate) fn new(old: &'a Indexed, new: &'a Indexed, pairs: &'a Pairs<T>) -> Self {
        Self { old, new, pairs, table: Vec::new(), pending: Vec::new(), mapping: Vec::new() }
    }

    /// The mapping of two subtrees whose roots are paired, in preorder.
    pub(crate) fn subtrees(mut self, old: usize, new: usize) -> Vec<(NodeId, NodeId)> {
        self.pending.push((old, new));
        self.finish()
    }

    /// The mapping of two runs of siblings, in preorder.
    pub(crate) fn forests(mut self, old: Range<usize>, new: Range<usize>) -> Vec<(NodeId, NodeId)> {
        self.walk(Side::Left, old, new);
        self.finish()
    }

    fn finish(mut self) -> Vec<(NodeId, NodeId)> {
        while let Some((old, new)) = self.pending.pop() {
            if self.old.same_subtree(old, self.new, new) {
                let twins = (0..self.old.size(old)).map(|step| (old + step, new + step));
                self.mapping
                    .extend(twins.filter_map(|(old, new)| self.old.id(old).zip(self.new.id(new))));
                continue;
            }
            let side = self.cheaper_side(old, new);
            let children = self.walk(side, self.old.below(side, old), self.new.below(side, new));
            self.record(old, new, children);
        }
        self.mapping.sort_unstable();
        self.mapping
    }

    /// Last children share their parents' table, so it pays to end on the side of the large ones.
    /// Small trees keep to one side, and so break their ties alike.
    fn cheaper_side(&self, old: usize, new: usize) -> Side {
        let leans_left = |tree: &Indexed, node| {
            tree.size(node) > 128 && tree.size(node + 1) * 8 > tree.size(node) * 7
        };
        if leans_left(self.old, old) && leans_left(self.new, new) {
            Side::Right
        } else {
            Side::Left
        }
    }

    /// Keeps a pair unless deleting one node and inserting the other is as cheap.
    fn record(&mut self, old: usize, new: usize, children: T) {
        if self.pairs.get(old, new) > children || self.old.labels[old] == self.new.labels[new] {
            self.mapping.extend(self.old.id(old).zip(self.new.id(new)));
        }
    }

    /// Finds the topmost pairs of two forests, and returns their similarity.
    fn walk(&mut self, side: Side, old: Range<usize>, new: Range<usize>) -> T {
        let (rows, columns) = (&self.old.places(side)[old], &self.new.places(side)[new]);
        if rows.is_empty() || columns.is_empty() {
            return T::ZERO;
        }
        self.fill(rows, columns);
        let width = columns.len() + 1;
        let (mut i, mut j) = (0, 0);
        while let (Some(row), Some(column)) = (rows.get(i), columns.get(j)) {
            let (old, new) = (row.node as usize, column.node as usize);
            let (past_i, past_j) = (i + row.size as usize, j + column.size as usize);
            let (here, paired) = (self.table[i * width + j], self.pairs.get(old, new));
            let worthwhile = paired > T::ZERO || self.old.labels[old] == self.new.labels[new];
            if worthwhile && here == self.table[past_i * width + past_j] + paired {
                if (past_i, past_j) == (rows.len(), columns.len()) {
                    (i, j) = (i + 1, j + 1);
                    self.record(old, new, self.table[i * width + j]);
                } else {
                    (i, j) = (past_i, past_j);
                    self.pending.push((old, new));
                }
            } else if here == self.table[(i + 1) * width + j] {
                i += 1;
            } else {
                j += 1;
            }
        }
        self.table[0]
    }

    fn fill(&mut self, rows: &[Numbered], columns: &[Numbered]) {
        let width = columns.len() + 1;
        self.table.resize(self.table.len().max((rows.len() + 1) * width), T::ZERO);
        self.table[rows.len() * width..][..width].fill(T::ZERO);
        for (i, place) in rows.iter().enumerate().rev() {
            let (row, later) = self.table[i * width..].split_at_mut(width);
            let (next, past) =
                (&later[..width], &later[(place.size as usize - 1) * width..][..width]);
            let paired = self.pairs.row(place.node as usize);
            let mut cell = T::ZERO;
            row[width - 1] = cell;
            for (j, column) in columns.iter().enumerate().rev() {
                cell = cell.max(
                    next[j].max(past[j + column.size as usize] + paired[column.node as usize]),
                );
                row[j] = cell;
            }
        }
    }
}
