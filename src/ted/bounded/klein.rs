//! Klein's algorithm within a band (Section 3 of Kociumaka and Shahali).
//!
//! An old forest grows along each heavy path, from the leaf up. It is the nodes from position `a`
//! on, counted from the side on which it grows, that are also from position `b` on, counted from
//! the other. A square table holds its similarity to the new forests whose `a` and `b` are in the
//! band, by their offsets: `table[b / N * width + a][b % N]`. Every entry is the score of a real
//! mapping, and none in the band scores more.

use std::ops::Range;

use super::band::{Band, BandPairs, may_pair};
use super::blocks::{self, Block};
use crate::ted::Costs;
use crate::ted::costs::gain;
use crate::ted::indexed::{Indexed, Numbered, Side};
use crate::ted::lanes::{Instructions, Masks, Score, transpose};
use crate::ted::rows::{Row, Rows};

const NO_BLOCK: u32 = u32::MAX;

/// What is put before a forest at once.
#[derive(Clone, Copy)]
enum Step {
    /// The node at this position, whose descendants are there already.
    Node(usize),
    /// The subtree at this position, which is too deep for its root to be deleted.
    Subtree(usize),
    Block(usize),
}

pub(super) struct Plan<'a> {
    old: &'a Indexed,
    new: &'a Indexed,
    band: Band,
    pub blocks: Vec<Block>,
    /// For each side, the block that starts at each position. Empty if there are no blocks.
    block_at: [Vec<u32>; 2],
    /// The old nodes, without the second and later copies of each block.
    distinct: Vec<Range<usize>>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(old: &'a Indexed, new: &'a Indexed, band: Band) -> Self {
        let blocks = blocks::find(old, new, &band);
        let block_at = [Side::Left, Side::Right].map(|side| {
            let mut at = vec![NO_BLOCK; if blocks.is_empty() { 0 } else { old.len() }];
            (0..).zip(&blocks).for_each(|(index, block)| at[block.positions(side).start] = index);
            at
        });
        let starts =
            [0].into_iter().chain(blocks.iter().map(|block| block.positions(Side::Left).end));
        let ends = blocks.iter().map(|block| block.positions(Side::Left).start + block.period);
        let distinct = starts.zip(ends.chain([old.len()])).map(|(start, end)| start..end).collect();
        Self { old, new, band, blocks, block_at, distinct }
    }

    fn distinct_nodes(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.distinct.iter().cloned().flatten()
    }

    /// The number of cells that will be filled.
    pub(super) fn subproblems(&self) -> u64 {
        let width = self.band.width as u64;
        let mut tables = 0;
        for parent in self.distinct_nodes() {
            let Some(child) = self.old.heavy_child(parent) else { continue };
            let steps = [Side::Left, Side::Right]
                .map(|side| self.steps(side, self.before(side, parent, child), true));
            let cost = |step| if matches!(step, Step::Block(_)) { width } else { 1 };
            tables += 1 + steps.into_iter().flatten().map(cost).sum::<u64>();
        }
        let power =
            |block: &Block| block.period as u64 + 2 * u64::from(block.copies.ilog2()) * width;
        (tables + self.blocks.iter().map(power).sum::<u64>()).saturating_mul(width * width)
    }

    pub(super) fn bytes<T>(&self, mapping: bool) -> u64 {
        let width = self.band.width as u64;
        let tables = self.old.levels().min(self.band.deletes) + 2 * self.blocks.len() + 6;
        let rows = self.distinct_nodes().count() + if mapping { self.old.len() } else { 0 };
        (rows as u64 + tables as u64 * width).saturating_mul(width * size_of::<T>() as u64)
    }

    pub(super) fn run<T: Score, C: Costs + ?Sized, const N: usize>(
        &self,
        costs: &C,
        instructions: Instructions,
    ) -> BandPairs<T> {
        let (old, new) = (self.old, self.new);
        let mut rows = vec![0; old.len()];
        self.distinct_nodes().zip(0..).for_each(|(node, row)| rows[node] = row);
        for block in &self.blocks {
            let later = block.positions(Side::Left).skip(block.period);
            later.for_each(|node| rows[node] = rows[node - block.period]);
        }
        let mut pairs = BandPairs::new(self.band, rows);
        for node in self.distinct_nodes().skip(1) {
            let row = pairs.row_mut(node);
            for other in self.band.around(node, new.len()) {
                if other > 0 && may_pair(&self.band, (old, node), (new, other)) {
                    let weight = old.weights[node] + new.weights[other];
                    row[other + self.band.deletes - node] =
                        T::narrow(gain(costs, old.labels[node], new.labels[other], weight));
                }
            }
        }
        self.complete::<T, N>(pairs, instructions)
    }

    /// Adds the similarity of the children to the gain of each pair, light subtrees first.
    fn complete<T: Score, const N: usize>(
        &self,
        pairs: BandPairs<T>,
        instructions: Instructions,
    ) -> BandPairs<T> {
        let mut is_heavy = vec![false; self.old.len()];
        self.distinct_nodes()
            .filter_map(|node| self.old.heavy_child(node))
            .for_each(|child| is_heavy[child] = true);
        let (mut tables, mut path) = (Tables::<T, N>::new(self, pairs), Vec::new());
        for top in
            self.distinct_nodes().rev().filter(|&node| !is_heavy[node] && self.old.size(node) > 1)
        {
            path.clear();
            path.extend(std::iter::successors(Some(top), |&node| self.old.heavy_child(node)));
            instructions.run(
                #[inline(always)]
                || tables.climb(&path),
            );
        }
        tables.filler.pairs
    }

    /// The positions of the siblings before a child.
    fn before(&self, side: Side, parent: usize, child: usize) -> Range<usize> {
        self.old.position(side, parent) + 1..self.old.position(side, child)
    }

    /// The steps for a run of siblings, first to last.
    fn steps(
        &self,
        side: Side,
        mut positions: Range<usize>,
        with_blocks: bool,
    ) -> impl Iterator<Item = Step> {
        let top = if positions.is_empty() { 0 } else { self.old.depth(side, positions.start) };
        std::iter::from_fn(move || {
            let position = positions.next()?;
            let block = self.block_at[side as usize]
                .get(position)
                .filter(|&&block| with_blocks && block != NO_BLOCK);
            Some(if let Some(&block) = block {
                positions.start = self.blocks[block as usize].positions(side).end;
                Step::Block(block as usize)
            } else if self.band.may_open(self.old, side, position, top) {
                Step::Node(position)
            } else {
                positions.start = position + self.old.places(side)[position].size as usize;
                Step::Subtree(position)
            })
        })
    }
}

struct Tables<'a, T, const N: usize> {
    filler: Filler<'a, T, N>,
    table: Row<T, N>,
    spare: Row<T, N>,
    zeros: Row<T, N>,
    stack: Rows<T, N>,
    steps: Vec<Step>,
    /// The matrix of each block for each side, once it has been needed.
    powers: Vec<[Row<T, N>; 2]>,
}

impl<'a, T: Score, const N: usize> Tables<'a, T, N> {
    fn new(plan: &'a Plan<'a>, pairs: BandPairs<T>) -> Self {
        let zeros = vec![[T::ZERO; N]; plan.band.width * plan.band.width / N];
        Self {
            filler: Filler {
                plan,
                pairs,
                masks: Masks::new(),
                pairings: vec![Pairing::NONE; plan.band.width],
            },
            table: zeros.clone(),
            spare: zeros.clone(),
            zeros,
            stack: Rows::new(),
            steps: Vec::new(),
            powers: vec![Default::default(); plan.blocks.len()],
        }
    }

    /// Completes the pairs of the nodes on one heavy path.
    #[inline(always)]
    fn climb(&mut self, path: &[usize]) {
        let (plan, mut side) = (self.filler.plan, Side::Left);
        self.table.fill([T::ZERO; N]);
        for &[parent, child] in path.array_windows().rev() {
            self.add_root(side, child);
            let mut b = plan.old.position(side.opposite(), child);
            for turned in [false, true] {
                self.add_siblings(side, plan.before(side, parent, child), b);
                if turned || plan.before(side.opposite(), parent, child).is_empty() {
                    break;
                }
                (b, side) = (plan.old.position(side, parent) + 1, side.opposite());
                self.transpose();
            }
            self.complete(side, parent);
        }
    }

    /// Puts a node above the forest, which takes one from both `a` and `b`.
    #[inline(always)]
    fn add_root(&mut self, side: Side, node: usize) {
        let (old, width) = (self.filler.plan.old, self.filler.plan.band.width);
        for (index, (to, from)) in self.spare.iter_mut().zip(&self.table).enumerate() {
            // The forest of the lowest offset is new, and holds that of the next.
            to[0] = index.checked_sub(width).map_or(from[0], |lower| self.table[lower][N - 1]);
            to[1..].copy_from_slice(&from[..N - 1]);
        }
        self.filler.link(side, old.position(side, node), Some(old.position(side.opposite(), node)));
        self.filler.fill(&mut self.table, &self.spare, &self.zeros);
    }

    #[inline(always)]
    fn add_siblings(&mut self, side: Side, positions: Range<usize>, b: usize) {
        let plan = self.filler.plan;
        self.steps.clear();
        self.steps.extend(plan.steps(side, positions, true));
        for index in 0..self.steps.len() {
            if let Step::Block(block) = self.steps[index]
                && self.powers[block][side as usize].is_empty()
            {
                self.powers[block][side as usize] = self.block_matrix(side, &plan.blocks[block]);
            }
        }
        self.stack.resume(&mut self.table);
        for index in (0..self.steps.len()).rev() {
            self.push(side, self.steps[index], Some(b));
        }
        self.stack.finish(&mut self.table);
    }

    #[inline(always)]
    fn push(&mut self, side: Side, step: Step, b: Option<usize>) {
        let (plan, leaf) = (self.filler.plan, Numbered { size: 1, ..Numbered::default() });
        let (position, opens) = match step {
            Step::Node(position) => (position, true),
            Step::Subtree(position) => (position, false),
            Step::Block(block) => {
                let matrix = &self.powers[block][side as usize];
                return self.stack.push(
                    &leaf,
                    #[inline(always)]
                    |table, next, _| blocks::multiply(table, matrix, next, plan.band.width),
                );
            }
        };
        let place = plan.old.places(side)[position];
        self.filler.link(side, position, b);
        self.stack.push(
            &Numbered { size: if opens { place.size } else { 1 }, ..place },
            #[inline(always)]
            |table, next, past| {
                self.filler.fill(table, if opens { next } else { &self.zeros }, past)
            },
        );
    }

    /// The best score of a block between each offset at its start and each at its end.
    #[inline(always)]
    fn block_matrix(&mut self, side: Side, block: &Block) -> Row<T, N> {
        let (plan, start) = (self.filler.plan, block.positions(side).start);
        let width = plan.band.width;
        // Scores have no minus infinity, so the offsets that can reach an end get a head start.
        // It is more than one copy can score, for the type holds the scores of them all.
        let lead = T::narrow(T::MAX.into() / 2);
        let cell = |index: usize| {
            std::array::from_fn(|lane| {
                if index % width <= index / width * N + lane { lead } else { T::ZERO }
            })
        };
        let mut matrix: Row<T, N> = (0..self.zeros.len()).map(cell).collect();
        let steps: Vec<_> = plan.steps(side, start..start + block.period, false).collect();
        self.stack.resume(&mut matrix);
        for step in steps.into_iter().rev() {
            self.push(side, step, None);
        }
        self.stack.finish(&mut matrix);
        matrix.as_flattened_mut().iter_mut().for_each(|score| *score = lead.max(*score) - lead);
        blocks::power(&matrix, block.copies, width)
    }

    #[inline(always)]
    fn transpose(&mut self) {
        let squares = self.filler.plan.band.width / N;
        let from = self.table.as_chunks::<N>().0;
        for (index, to) in self.spare.as_chunks_mut().0.iter_mut().enumerate() {
            transpose(&from[index % squares * squares + index / squares], to);
        }
        std::mem::swap(&mut self.table, &mut self.spare);
    }

    /// The forest is now the children of `node`: adds its similarity to the children of each other.
    #[inline(always)]
    fn complete(&mut self, side: Side, node: usize) {
        let Plan { old, new, band, .. } = self.filler.plan;
        let (row, from_right) = (self.filler.pairs.row_mut(node), old.position(Side::Right, node));
        for other in band.around(node, new.len()) {
            if may_pair(band, (old, node), (new, other)) {
                let left = other + band.deletes - node;
                let right = new.position(Side::Right, other) + band.deletes - from_right;
                let (a, b) = if side == Side::Left { (left, right) } else { (right, left) };
                row[left] = row[left] + self.table[b / N * band.width + a][b % N];
            }
        }
    }
}

/// What pairing the added node with the first node of the new forests at one offset `a` gives.
#[derive(Clone, Copy)]
struct Pairing<T> {
    score: T,
    /// The offset past both subtrees.
    past: u32,
    /// How many offsets `b`, from the lowest, have that first node in their forest.
    holders: u32,
}

impl<T: Score> Pairing<T> {
    const NONE: Self = Self { score: T::ZERO, past: 0, holders: 0 };
}

/// The recurrence of [`crate::ted::rows`], by offsets.
struct Filler<'a, T, const N: usize> {
    plan: &'a Plan<'a>,
    pairs: BandPairs<T>,
    masks: Masks<T, N>,
    pairings: Vec<Pairing<T>>,
}

impl<T: Score, const N: usize> Filler<'_, T, N> {
    /// Prepares for the node at `position`. Without a `b`, the other side is out of the band's way.
    #[inline(always)]
    fn link(&mut self, side: Side, position: usize, b: Option<usize>) {
        let Plan { old, new, band, .. } = self.plan;
        let place = old.places(side)[position];
        let (row, around) = (self.pairs.row(place.node as usize), band.around(position, new.len()));
        self.pairings.fill(Pairing::NONE);
        let first = (around.start + band.deletes).saturating_sub(position).min(band.width);
        for ((offset, pairing), other) in
            self.pairings.iter_mut().enumerate().skip(first).zip(&new.places(side)[around])
        {
            let score = band
                .offset(place.node as usize, other.node as usize)
                .map_or(T::ZERO, |offset| row[offset]);
            let past = (offset as u32 + other.size).wrapping_sub(place.size);
            let holders = b.map_or(band.width, |b| {
                (other.opposite as usize + band.deletes + 1).saturating_sub(b)
            }) as u32;
            *pairing = std::hint::select_unpredictable(
                past < band.width as u32,
                Pairing { score, past, holders },
                Pairing::NONE,
            );
        }
    }

    /// Fills the table with the node, from those without it and without its subtree.
    #[inline(always)]
    fn fill(&self, table: &mut [[T; N]], next: &[[T; N]], past: &[[T; N]]) {
        let width = self.pairings.len();
        let chunks = table
            .chunks_exact_mut(width)
            .zip(next.chunks_exact(width))
            .zip(past.chunks_exact(width));
        for (chunk, ((table, next), past)) in chunks.enumerate() {
            let mut cell = [T::ZERO; N];
            for a in (0..width).rev() {
                let Pairing { score, past: after, holders } = self.pairings[a];
                let (past, mask) =
                    (past[after as usize], *self.masks.between(chunk * N + 1, holders as usize));
                let next = a.checked_sub(1).map_or([T::ZERO; N], |a| next[a]);
                for lane in 0..N {
                    cell[lane] = cell[lane].max(next[lane].max((past[lane] + score) & mask[lane]));
                }
                table[a] = cell;
            }
        }
    }
}
