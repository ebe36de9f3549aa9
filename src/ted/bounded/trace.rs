//! Reads a cheapest mapping back from the finished pairs of a band.

use super::band::{Band, BandPairs};
use crate::ted::Costs;
use crate::ted::costs::gain;
use crate::ted::indexed::{Indexed, Side};
use crate::ted::lanes::Score;
use crate::tree::NodeId;

/// The mapping of two trees with added roots, whose distance is within the band's reach.
pub(super) fn mapping<T: Score, C: Costs + ?Sized>(
    old: &Indexed,
    new: &Indexed,
    costs: &C,
    pairs: &BandPairs<T>,
) -> Vec<(NodeId, NodeId)> {
    let mut tracer =
        Tracer { old, new, pairs, nodes: Vec::new(), table: Vec::new(), pending: vec![(0, 0)] };
    let mut mapping = Vec::new();
    while let Some((node, other)) = tracer.pending.pop() {
        let (score, mut own) = (pairs.get(node, other).into(), 0);
        if score == 0 {
            continue;
        }
        if let Some(pair) = old.id(node).zip(new.id(other)) {
            own = gain(
                costs,
                old.labels[node],
                new.labels[other],
                old.weights[node] + new.weights[other],
            );
            mapping.extend((own > 0 || old.labels[node] == new.labels[other]).then_some(pair));
        }
        // Most pairs have no edit among their children, and need no table.
        let children = old.children(node).zip(new.children(other));
        if own + children.clone().map(|(child, twin)| pairs.get(child, twin).into()).sum::<u64>()
            == score
        {
            tracer.pending.extend(children);
        } else {
            tracer.walk(node, other);
        }
    }
    mapping.sort_unstable();
    mapping
}

struct Tracer<'a, T> {
    old: &'a Indexed,
    new: &'a Indexed,
    pairs: &'a BandPairs<T>,
    /// The old node of each row: the descendants of one node that deletes can bare.
    nodes: Vec<usize>,
    /// The similarity of what is left of both forests, by row and offset.
    table: Vec<T>,
    /// Pairs whose descendants are still to be mapped.
    pending: Vec<(usize, usize)>,
}

/// The ways out of one cell, each with the similarity that it leads to.
struct Moves<T> {
    pair: Option<(T, usize)>,
    delete: T,
}

impl<T: Score> Tracer<'_, T> {
    /// Finds the topmost pairs among the descendants of two nodes.
    fn walk(&mut self, parent: usize, other_parent: usize) {
        let band @ Band { width, deletes, .. } = self.pairs.band;
        let (mut nodes, top) =
            (self.old.below(Side::Left, parent), self.old.depth(Side::Left, parent) + 1);
        self.nodes.clear();
        while let Some(node) = nodes.next() {
            self.nodes.push(node);
            if !band.may_open(self.old, Side::Left, node, top) {
                nodes.start = node + self.old.size(node);
            }
        }
        let end = other_parent + self.new.size(other_parent);
        self.table.clear();
        self.table.resize((self.nodes.len() + 1) * width, T::ZERO);
        for row in (0..self.nodes.len()).rev() {
            let (past, mut best) = (self.row_past(row), T::ZERO);
            for offset in (0..width).rev() {
                let Moves { pair, delete } = self.moves(row, past, offset, end);
                best = best.max(delete).max(pair.map_or(T::ZERO, |pair| pair.0));
                self.table[row * width + offset] = best;
            }
        }
        let (mut row, mut offset) = (0, other_parent + deletes - parent);
        while self.table[row * width + offset] > T::ZERO {
            let (here, past) = (self.table[row * width + offset], self.row_past(row));
            match self.moves(row, past, offset, end) {
                Moves { pair: Some((score, after)), .. } if score == here => {
                    self.pending.push((self.nodes[row], self.nodes[row] + offset - deletes));
                    (row, offset) = (past, after);
                }
                Moves { delete, .. } if delete == here => (row, offset) = (row + 1, offset - 1),
                _ => offset += 1,
            }
        }
    }

    /// The first row past the subtree of a row's node.
    fn row_past(&self, row: usize) -> usize {
        let (node, size) = (self.nodes[row], self.old.size(self.nodes[row]));
        let candidates = &self.nodes[row..self.nodes.len().min(row + size)];
        row + candidates.partition_point(|&later| later < node + size)
    }

    /// New nodes from `end` on are outside the forest.
    #[inline(always)]
    fn moves(&self, row: usize, past: usize, offset: usize, end: usize) -> Moves<T> {
        let (band, node) = (&self.pairs.band, self.nodes[row]);
        let (paired, other) =
            (self.pairs.row(node)[offset], (node + offset).wrapping_sub(band.deletes));
        let after = (paired > T::ZERO && other < end)
            .then(|| band.offset(node + self.old.size(node), other + self.new.size(other)));
        let pair =
            after.flatten().map(|after| (self.table[past * band.width + after] + paired, after));
        let can_delete = offset > 0 && (past > row + 1 || self.old.size(node) == 1);
        Moves {
            pair,
            delete: if can_delete {
                self.table[(row + 1) * band.width + offset - 1]
            } else {
                T::ZERO
            },
        }
    }
}
