//! The band around the diagonal that a cheap mapping cannot leave (Observation 3.4).
//!
//! A mapping that deletes `d` nodes and inserts `i` pairs each position of the old forest with one
//! from `d` before it to `i` after it, in either numbering. Counting nodes where the paper counts
//! brackets makes the band a quarter as wide.

use std::ops::Range;

use crate::ted::indexed::{Indexed, Side};
use crate::ted::lanes::Score;

#[derive(Clone, Copy, Debug)]
pub(super) struct Band {
    /// The most deletes. The *offset* of a new position from an old one is their difference plus this.
    pub deletes: usize,
    /// The number of offsets.
    pub width: usize,
    /// No mapping costs less than this.
    pub least_distance: u64,
    /// Every mapping that costs at most this lies in the band.
    pub reach: u64,
}

impl Band {
    /// The narrowest band that reaches `threshold` and whose width is a multiple of `lanes`.
    pub(super) fn new(old: &Indexed, new: &Indexed, threshold: u64, lanes: usize) -> Self {
        let (deleting, inserting) = (cheapest(old), cheapest(new));
        let least_deletes = old.len().saturating_sub(new.len());
        let least_inserts = new.len().saturating_sub(old.len());
        // Each delete beyond the difference in size needs an insert.
        let cost = |more: usize| {
            Some(deleting.get(least_deletes + more)? + inserting.get(least_inserts + more)?)
        };
        let more =
            (1..).take_while(|&more| cost(more).is_some_and(|cost| cost <= threshold)).count();
        let skew = least_deletes + least_inserts;
        let width = (skew + 2 * more + 1).next_multiple_of(lanes);
        let more = (width - skew - 1) / 2;
        let reach = cost(more + 1).map_or(u64::MAX, |cost| cost - 1);
        Self { deletes: least_deletes + more, width, least_distance: cost(0).unwrap_or(0), reach }
    }

    #[inline(always)]
    pub(super) fn offset(&self, old: usize, new: usize) -> Option<usize> {
        Some((new + self.deletes).wrapping_sub(old)).filter(|&offset| offset < self.width)
    }

    /// The positions of a new tree of `len` nodes that are in the band of an old position.
    #[inline(always)]
    pub(super) fn around(&self, old: usize, len: usize) -> Range<usize> {
        let end = (old + self.width).saturating_sub(self.deletes).min(len);
        old.saturating_sub(self.deletes).min(end)..end
    }

    /// Whether the children of the node at `position` can be bared, in a run of siblings of depth
    /// `top`. That takes deleting it and its ancestors in the run (Touzet's pruning by depth).
    #[inline(always)]
    pub(super) fn may_open(&self, tree: &Indexed, side: Side, position: usize, top: usize) -> bool {
        tree.depth(side, position) - top < self.deletes
    }
}

/// The cost of the cheapest 0, 1, 2, … nodes.
fn cheapest(tree: &Indexed) -> Vec<u64> {
    // The added root weighs nothing, and so becomes the sum of no nodes.
    let mut sums = tree.weights.clone();
    sums.sort_unstable();
    (1..sums.len()).for_each(|count| sums[count] += sums[count - 1]);
    sums
}

/// For the pairs of nodes in a band, the similarity of their subtrees when the two are paired.
pub(super) struct BandPairs<T> {
    pub band: Band,
    /// The row of each old node. The copies of a period share theirs.
    rows: Vec<u32>,
    cells: Vec<T>,
}

impl<T: Score> BandPairs<T> {
    pub(super) fn new(band: Band, rows: Vec<u32>) -> Self {
        let count = rows.iter().max().map_or(0, |&last| last as usize + 1);
        Self { band, rows, cells: vec![T::ZERO; count * band.width] }
    }

    /// The entries of an old node, by offset.
    #[inline(always)]
    pub(super) fn row(&self, old: usize) -> &[T] {
        &self.cells[self.rows[old] as usize * self.band.width..][..self.band.width]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, old: usize) -> &mut [T] {
        &mut self.cells[self.rows[old] as usize * self.band.width..][..self.band.width]
    }

    #[inline(always)]
    pub(super) fn get(&self, old: usize, new: usize) -> T {
        self.band.offset(old, new).map_or(T::ZERO, |offset| self.row(old)[offset])
    }
}

/// Whether two nodes are in the band from both sides, as those of a pair must be.
#[inline(always)]
pub(super) fn may_pair(
    band: &Band,
    (old, node): (&Indexed, usize),
    (new, other): (&Indexed, usize),
) -> bool {
    band.offset(old.position(Side::Right, node), new.position(Side::Right, other)).is_some()
        && band.offset(node + old.size(node), other + new.size(other)).is_some()
}
