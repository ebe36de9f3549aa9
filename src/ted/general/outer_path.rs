//! The single-path functions for left and right paths: Zhang and Shasha's tables.
//!
//! Numbered from one side, the path is the one down the opposite side, and its nodes all end where
//! the tree ends. The other tree has one table for each key root. Those that are nested share a
//! pass, one lane each.

use super::pairs::View;
use crate::ted::indexed::{Indexed, Numbered, Side};
use crate::ted::lanes::{Masks, Score};
use crate::ted::rows::Rows;

/// Key roots of real trees seldom nest deeper, so wider vectors would be mostly idle.
pub(crate) const LANES: usize = 8;

/// In a transposed view each cell of a row is in a cache line of its own. So this many rows, which
/// share their lines, are copied out together.
const STRIP_ROWS: usize = 16;

/// The lines of a row with fewer columns stay in the cache until the next row reads them.
const STRIP_MIN_COLUMNS: usize = 64;

pub(super) struct OuterPath<T> {
    rows: Rows<T, LANES>,
    strip: Vec<[T; STRIP_ROWS]>,
    masks: Masks<T, LANES>,
    /// For the passes under the other tree's root, and for the one from it. Many steps in a row
    /// have the same other tree.
    layouts: [Layout<T>; 2],
}

/// What a pass needs to know of the other tree, in the form that its inner loop reads fastest.
struct Layout<T> {
    /// The side, the way round of the pair table and the key root that it was made for.
    key: Option<(Side, bool, u32)>,
    columns: Vec<Column<T>>,
    /// For each inner node: its column in the pair table, and where a row holds the forest of its
    /// children.
    parents: Vec<(usize, usize)>,
}

struct Column<T> {
    /// The lanes whose forests hold the node.
    lanes: [T; LANES],
    in_pairs: usize,
    past_subtree: usize,
}

impl<T: Score> Layout<T> {
    #[inline(always)]
    fn describe(&mut self, others: &[Numbered], step: usize, masks: &Masks<T, LANES>) {
        let lane = |place: &Numbered| (place.level - others[1].level) as usize;
        self.columns.clear();
        self.columns.extend(others[1..].iter().enumerate().map(|(column, place)| Column {
            lanes: *masks.through(lane(place)),
            in_pairs: place.node as usize * step,
            past_subtree: column + place.size as usize,
        }));
        self.parents.clear();
        for (column, [parent, child]) in others.array_windows().enumerate() {
            if parent.size > 1 && lane(child) < LANES {
                self.parents.push((parent.node as usize * step, column * LANES + lane(child)));
            }
        }
    }

    /// The recurrence of [`crate::ted::rows`]. A lane is cleared outside its key roots.
    #[inline(always)]
    fn fill_row(
        &self,
        row: &mut [[T; LANES]],
        next: &[[T; LANES]],
        past: &[[T; LANES]],
        paired: impl Fn(usize, usize) -> T,
    ) {
        let (width, mut cell) = (self.columns.len(), [T::ZERO; LANES]);
        let (row, next) = (&mut row[..=width], &next[..width]);
        row[width] = cell;
        for j in (0..width).rev() {
            let Column { lanes, in_pairs, past_subtree } = self.columns[j];
            let (next, past, paired) = (next[j], past[past_subtree], paired(j, in_pairs));
            for lane in 0..LANES {
                cell[lane] = cell[lane].max(next[lane].max(past[lane] + paired)) & lanes[lane];
            }
            row[j] = cell;
        }
    }

    /// Copies the rows of `places` from a transposed view, column by column.
    #[inline(always)]
    fn copy_strip(&self, strip: &mut Vec<[T; STRIP_ROWS]>, places: &[Numbered], cells: &[T]) {
        let nodes: [usize; STRIP_ROWS] =
            std::array::from_fn(|row| places[row.min(places.len() - 1)].node as usize);
        strip.clear();
        strip.extend(
            self.columns.iter().map(|column| nodes.map(|node| cells[column.in_pairs + node])),
        );
    }
}

impl<T: Score> OuterPath<T> {
    pub(super) fn new() -> Self {
        let layout = || Layout { key: None, columns: Vec::new(), parents: Vec::new() };
        Self {
            rows: Rows::new(),
            strip: Vec::new(),
            masks: Masks::new(),
            layouts: [layout(), layout()],
        }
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
        // The tables of one key root, and of those up to `LANES - 1` levels under it, take a pass.
        let first_level = others[1].level;
        for (top, place) in others.iter().enumerate().rev() {
            let starts_pass =
                ((place.level + 1).wrapping_sub(first_level) as usize).is_multiple_of(LANES);
            if top == 0 || starts_pass && place.size > 1 && !place.last {
                let (layout, key) = (
                    &mut self.layouts[usize::from(top == 0)],
                    Some((side, pairs.is_transposed, place.node)),
                );
                if std::mem::replace(&mut layout.key, key) != key {
                    layout.describe(
                        &others[top..][..place.size as usize],
                        pairs.column_step,
                        &self.masks,
                    );
                }
                if pairs.is_transposed && layout.columns.len() >= STRIP_MIN_COLUMNS {
                    pass_by_strips(&mut self.rows, &mut self.strip, subtree, layout, pairs);
                } else {
                    pass(&mut self.rows, subtree, layout, pairs);
                }
            }
        }
    }
}

#[inline(always)]
fn pass<T: Score>(
    rows: &mut Rows<T, LANES>,
    subtree: &[Numbered],
    layout: &Layout<T>,
    pairs: &mut View<T>,
) {
    rows.start(layout.columns.len() + 1);
    for position in (0..subtree.len()).rev() {
        add_row(rows, subtree, position, layout, pairs);
    }
}

#[inline(always)]
fn pass_by_strips<T: Score>(
    rows: &mut Rows<T, LANES>,
    strip: &mut Vec<[T; STRIP_ROWS]>,
    subtree: &[Numbered],
    layout: &Layout<T>,
    pairs: &mut View<T>,
) {
    rows.start(layout.columns.len() + 1);
    for (index, places) in subtree.chunks(STRIP_ROWS).enumerate().rev() {
        layout.copy_strip(strip, places, pairs.cells);
        for (offset, place) in places.iter().enumerate().rev() {
            let position = index * STRIP_ROWS + offset;
            if is_on_path(subtree, position) {
                // Its cells are completed first, which outdates their copies.
                add_row(rows, subtree, position, layout, pairs);
            } else {
                rows.push(
                    place,
                    #[inline(always)]
                    |row, next, past| layout.fill_row(row, next, past, |j, _| strip[j][offset]),
                );
            }
        }
    }
}

#[inline(always)]
fn is_on_path(subtree: &[Numbered], position: usize) -> bool {
    position + subtree[position].size as usize == subtree.len()
}

#[inline(always)]
fn add_row<T: Score>(
    rows: &mut Rows<T, LANES>,
    subtree: &[Numbered],
    position: usize,
    layout: &Layout<T>,
    pairs: &mut View<T>,
) {
    let place = &subtree[position];
    let paired = &mut pairs.cells[place.node as usize * pairs.row_step..];
    if place.size > 1 && is_on_path(subtree, position) {
        let children = rows.latest().as_flattened();
        for &(column, cell) in &layout.parents {
            paired[column] = paired[column] + children[cell];
        }
    }
    if position > 0 {
        rows.push(
            place,
            #[inline(always)]
            |row, next, past| layout.fill_row(row, next, past, |_, in_pairs| paired[in_pairs]),
        );
    }
}
