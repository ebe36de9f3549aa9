//! Free blocks: siblings that repeat in both forests all across the band (Section 4).
//!
//! Every copy of the period changes the band's table by the same matrix, so a block is one power
//! of it. The tables hold similarities, which turns the paper's min-plus product into max-plus.

use std::ops::Range;

use super::band::Band;
use crate::ted::indexed::{Indexed, Side};
use crate::ted::lanes::Score;
use crate::ted::rows::Row;

/// With fewer copies, the power costs more than it saves.
const FEWEST_COPIES: usize = 12;

/// Copies of one run of whole sibling trees in the old forest.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    /// The first node, and the position from the right of the last root.
    starts: [usize; 2],
    /// The nodes in one copy. The band is no wider, so one copy can lead from any offset to any other.
    pub period: usize,
    pub copies: usize,
}

impl Block {
    pub(super) fn positions(&self, side: Side) -> Range<usize> {
        let start = self.starts[side as usize];
        start..start + self.period * self.copies
    }
}

/// The free blocks, in preorder.
pub(super) fn find(old: &Indexed, new: &Indexed, band: &Band) -> Vec<Block> {
    let (theirs, mut blocks) = (repeats(new, band.width), Vec::new());
    for (ours, shortest) in repeats(old, band.width) {
        let period = band.width.next_multiple_of(shortest);
        let first = theirs.partition_point(|(nodes, _)| nodes.end <= ours.start);
        let overlapping = theirs[first..].iter().take_while(|(nodes, _)| nodes.start < ours.end);
        for (nodes, _) in overlapping.filter(|(_, other)| *other == shortest) {
            // The margins keep a block a band's width away from the heavy child, wherever that is.
            let margin = (2 * period).max((nodes.start + band.deletes).saturating_sub(ours.start));
            let start = ours.start + margin.next_multiple_of(shortest);
            let end = (ours.end - 2 * period).min(nodes.end - band.width);
            let copies = end.saturating_sub(start) / period;
            if copies >= FEWEST_COPIES {
                let mirrored = old.len() + old.depth(Side::Left, start) - start - copies * period;
                blocks.push(Block { starts: [start, mirrored], period, copies });
            }
        }
    }
    blocks
}

/// Long, disjoint runs of siblings that repeat, each with its shortest period. A period above twice
/// the band's width cannot shift onto itself within the band, and so is the kernel's to remove.
fn repeats(tree: &Indexed, width: usize) -> Vec<(Range<usize>, usize)> {
    let depth = |node| tree.depth(Side::Left, node);
    let same = |a, b| tree.same_node(a, tree, b) && depth(a) == depth(b);
    let (mut found, mut start, longest) = (Vec::new(), tree.added, 2 * width);
    while start + FEWEST_COPIES * width <= tree.len() {
        let window = start..start + longest;
        let Some(period) =
            (1..=longest).find(|period| window.clone().all(|node| same(node, node + period)))
        else {
            start += longest;
            continue;
        };
        let end =
            (window.end..tree.len()).find(|&node| !same(node - period, node)).unwrap_or(tree.len());
        let root = (start..start + period).min_by_key(|&node| depth(node)).unwrap_or(start);
        let nodes = root..end - (end - root) % period;
        if nodes.len() >= FEWEST_COPIES * width {
            found.push((nodes, period));
        }
        start = end;
    }
    found
}

/// The max-plus product of two square tables, which are laid out as in [`super::klein`].
#[inline(always)]
pub(super) fn multiply<T: Score, const N: usize>(
    product: &mut [[T; N]],
    left: &[[T; N]],
    right: &[[T; N]],
    width: usize,
) {
    for (product, right) in product.chunks_exact_mut(width).zip(right.chunks_exact(width)) {
        for (row, cell) in product.iter_mut().enumerate() {
            let mut best = [T::ZERO; N];
            for (lefts, rights) in left[row..].iter().step_by(width).zip(right.chunks_exact(N)) {
                for (&left, right) in lefts.iter().zip(rights) {
                    for lane in 0..N {
                        best[lane] = best[lane].max(left + right[lane]);
                    }
                }
            }
            *cell = best;
        }
    }
}

/// A positive power of a table, by squaring.
#[inline(always)]
pub(super) fn power<T: Score, const N: usize>(
    base: &[[T; N]],
    exponent: usize,
    width: usize,
) -> Row<T, N> {
    let (mut result, mut spare) = (base.to_vec(), base.to_vec());
    for bit in (0..exponent.ilog2()).rev() {
        multiply(&mut spare, &result, &result, width);
        if exponent >> bit & 1 == 1 {
            multiply(&mut result, &spare, base, width);
        } else {
            std::mem::swap(&mut result, &mut spare);
        }
    }
    result
}
