//! The single-path function for heavy paths, after Demaine, Mozes, Rossman and Weimann.
//!
//! One forest grows from the path's leaf to its root, a node at a time. The table holds its
//! similarity to every forest in the full decomposition of the other tree: the nodes from position
//! `a` on, counted from one side, that are also from position `b` on, counted from the other.
//! While the forest grows on one side `b` never changes, so it gives the lanes. To grow on the
//! other side the table is transposed.

use super::pairs::View;
use crate::ted::indexed::{Indexed, Numbered, Side};
use crate::ted::lanes::{Masks, Score, transpose};
use crate::ted::rows::{Row, Rows, fill_row};

/// Most calls are against tiny trees, for which wide vectors and their squares are mostly padding.
pub(super) type Narrow<T> = HeavyPath<T, 8>;
pub(super) type Wide<T> = HeavyPath<T, 32>;

/// The largest other tree for [`Narrow`].
pub(super) const NARROW_SIZE: usize = 16;

pub(super) struct HeavyPath<T, const LANES: usize> {
    /// `table[b / LANES][a][b % LANES]`, with positions counted from the first child.
    table: Vec<Row<T, LANES>>,
    transposed: Vec<Row<T, LANES>>,
    zeros: Row<T, LANES>,
    spare: Row<T, LANES>,
    rows: Rows<T, LANES>,
    masks: Masks<T, LANES>,
    path: Vec<usize>,
}

impl<T: Score, const LANES: usize> HeavyPath<T, LANES> {
    pub(super) fn new() -> Self {
        Self {
            table: Vec::new(),
            transposed: Vec::new(),
            zeros: Vec::new(),
            spare: Vec::new(),
            rows: Rows::new(),
            masks: Masks::new(),
            path: Vec::new(),
        }
    }

    /// The memory for a path in a tree of so many `levels` against a tree of `size` nodes.
    pub(super) fn bytes(levels: usize, size: usize) -> u64 {
        let width = size.next_multiple_of(LANES);
        Rows::<T, LANES>::bytes(levels + 2 + 2 * width / LANES, width)
    }

    /// Completes the pairs of each node on the path from `root` and each node under `other_root`.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        (tree, root): (&Indexed, usize),
        (other, other_root): (&Indexed, usize),
        pairs: &mut View<T>,
    ) {
        let width = other.size(other_root).next_multiple_of(LANES);
        self.reset(width);
        self.path.clear();
        self.path.extend(std::iter::successors(Some(root), |&node| tree.heavy_child(node)));
        let mut side = Side::Left;
        for index in (1..self.path.len()).rev() {
            let (parent, child) = (self.path[index - 1], self.path[index]);
            let siblings = |side| tree.position(side, parent) + 1..tree.position(side, child);
            let mut child_pending = true;
            loop {
                let nodes = &tree.places(side)[siblings(side)];
                let columns = &other.places(side)[other.below(side, other_root)];
                let first = other.below(side.opposite(), other_root).start;
                self.grow(child_pending.then_some(child), nodes, columns, first, pairs);
                if !child_pending || siblings(side.opposite()).is_empty() {
                    break;
                }
                (side, child_pending) = (side.opposite(), false);
                self.transpose(width);
            }
            self.complete(parent, side, (other, other_root), pairs);
        }
    }

    fn reset(&mut self, width: usize) {
        let chunks = width / LANES;
        for table in [&mut self.table, &mut self.transposed] {
            table.resize_with(chunks.max(table.len()), Vec::new);
        }
        for row in self.table[..chunks].iter_mut().chain([&mut self.zeros]) {
            row.clear();
            row.resize(width, [T::ZERO; LANES]);
        }
    }

    /// Puts `root` above the forest, and then `nodes` before it.
    #[inline(always)]
    fn grow(
        &mut self,
        root: Option<usize>,
        nodes: &[Numbered],
        columns: &[Numbered],
        first: usize,
        pairs: &View<T>,
    ) {
        let (masks, step) = (&self.masks, pairs.column_step);
        for (chunk, table) in self.table[..self.zeros.len() / LANES].iter_mut().enumerate() {
            let first = first + chunk * LANES;
            let lookup = |node: usize| {
                let paired = &pairs.cells[node * pairs.row_step..];
                move |column: &Numbered| {
                    (
                        paired[column.node as usize * step],
                        masks.between(first, column.opposite as usize),
                    )
                }
            };
            if let Some(root) = root {
                self.spare.resize(table.len(), [T::ZERO; LANES]);
                fill_row::<T, LANES, false>(
                    &mut self.spare,
                    table,
                    &self.zeros,
                    columns,
                    lookup(root),
                );
                std::mem::swap(&mut self.spare, table);
            }
            self.rows.resume(table);
            for place in nodes.iter().rev() {
                self.rows.push(
                    place,
                    #[inline(always)]
                    |row, next, past| {
                        fill_row::<T, LANES, false>(
                            row,
                            next,
                            past,
                            columns,
                            lookup(place.node as usize),
                        );
                    },
                );
            }
            self.rows.finish(table);
            // What lies past the last column becomes lanes in a transposition, so must not be stale.
            table[columns.len()..].fill([T::ZERO; LANES]);
        }
    }

    #[inline(always)]
    fn transpose(&mut self, width: usize) {
        for (a, to) in self.transposed[..width / LANES].iter_mut().enumerate() {
            to.resize(width, [T::ZERO; LANES]);
            for (to, from) in to.as_chunks_mut().0.iter_mut().zip(&self.table) {
                transpose(&from.as_chunks().0[a], to);
            }
        }
        std::mem::swap(&mut self.table, &mut self.transposed);
    }

    /// The forest is now the children of `node`: adds its similarity to the children of each other.
    #[inline(always)]
    fn complete(
        &self,
        node: usize,
        side: Side,
        (other, root): (&Indexed, usize),
        pairs: &mut View<T>,
    ) {
        let paired = &mut pairs.cells[node * pairs.row_step..];
        let places = &other.places(side)[other.position(side, root)..][..other.size(root)];
        for (a, place) in places.iter().enumerate().filter(|(_, place)| place.size > 1) {
            let b = (place.opposite - places[0].opposite) as usize;
            let cell = &mut paired[place.node as usize * pairs.column_step];
            *cell = *cell + self.table[b / LANES][a][b % LANES];
        }
    }
}
