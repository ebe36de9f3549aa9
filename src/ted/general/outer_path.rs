//! The single-path functions for left and right paths: Zhang and Shasha's tables.
//!
//! Numbered from one side, the path is the one down the opposite side, and its nodes all end where
//! the tree ends. The other tree has one table for each key root. Those that are nested share a
//! pass, one lane each.

use super::pairs::View;
use crate::ted::indexed::{Indexed, Place, Side};
use crate::ted::lanes::{Masks, Score};
use crate::ted::rows::{Rows, fill_row};

/// Key roots of real trees seldom nest deeper, so wider vectors would be mostly idle.
pub(crate) const LANES: usize = 8;

pub(super) struct OuterPath<T> {
    rows: Rows<T, LANES>,
    masks: Masks<T, LANES>,
    /// For each inner node of this pass: its column in the pair table, and where a row holds the
    /// forest of its children.
    parents: Vec<(usize, usize)>,
}

impl<T: Score> OuterPath<T> {
    pub(super) fn new() -> Self {
        Self { rows: Rows::new(), masks: Masks::new(), parents: Vec::new() }
    }

    /// Completes the pairs of each node on the path from `root` and each node under `other_root`.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        side: Side,
        (tree, root): (&Indexed, usize),
        (other, other_root): (&Indexed, usize),
        pairs: &mut View<T>,
    ) {
        let subtree = &tree.places(side)[tree.position(side, root)..][..tree.size(root)];
        let others =
            &other.places(side)[other.position(side, other_root)..][..other.size(other_root)];
        let first_level = others[1].level;
        for (top, place) in others.iter().enumerate().rev() {
            let opens_lane = place.size > 1 && !place.last;
            if top == 0
                || opens_lane && ((place.level + 1 - first_level) as usize).is_multiple_of(LANES)
            {
                self.pass(subtree, &others[top..][..place.size as usize], pairs);
            }
        }
    }

    /// The tables of the key root `others[0]` and of those up to `LANES - 1` levels under it.
    #[inline(always)]
    fn pass(&mut self, subtree: &[Place], others: &[Place], pairs: &mut View<T>) {
        let (columns, step) = (&others[1..], pairs.column_step);
        let first_level = columns[0].level;
        self.parents.clear();
        for (column, (parent, child)) in others.iter().zip(columns).enumerate() {
            let lane = (child.level - first_level) as usize;
            if parent.size > 1 && lane < LANES {
                self.parents.push((parent.node as usize * step, column * LANES + lane));
            }
        }
        self.rows.start(others.len());
        for (position, place) in subtree.iter().enumerate().rev() {
            let paired = &mut pairs.cells[place.node as usize * pairs.row_step..];
            if place.size > 1 && position + place.size as usize == subtree.len() {
                let children = self.rows.latest().as_flattened();
                for &(column, cell) in &self.parents {
                    paired[column] = paired[column] + children[cell];
                }
            }
            if position > 0 {
                let masks = &self.masks;
                self.rows.push(
                    place,
                    #[inline(always)]
                    |row, next, past| {
                        fill_row::<T, LANES, true>(row, next, past, columns, |column| {
                            let lanes = masks.through((column.level - first_level) as usize);
                            (paired[column.node as usize * step], lanes)
                        });
                    },
                );
            }
        }
    }
}
