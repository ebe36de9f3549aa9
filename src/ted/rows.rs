//! The forest recurrence, one row at a time and for several forests at once.
//!
//! Take the positions `i..` of one forest and `j..` of the other. Their similarity is
//!
//! ```text
//! S[i][j] = max(S[i + 1][j], S[i][j + 1], S[i + size(i)][j + size(j)] + paired[i][j])
//! ```
//!
//! for a delete, an insert and a pairing (Figure 2 of Pawlik and Augsten). Forests that differ
//! only in where they end share every index and the value of `paired`. So each cell is a vector
//! with one lane for each end, and no step gathers or looks across lanes.

use super::indexed::Numbered;
use super::lanes::Score;

pub(crate) type Row<T, const N: usize> = Vec<[T; N]>;

/// The rows that are still needed: the latest, and the one past each unfinished subtree.
pub(crate) struct Rows<T, const N: usize> {
    stack: Vec<Row<T, N>>,
    top: usize,
    width: usize,
}

impl<T: Score, const N: usize> Rows<T, N> {
    pub(crate) fn new() -> Self {
        Self { stack: vec![Vec::new()], top: 0, width: 0 }
    }

    /// An upper bound on the memory for rows of `width` cells, under `levels` key roots.
    pub(crate) fn bytes(levels: usize, width: usize) -> u64 {
        (levels as u64 + 3) * (width as u64 + 1) * size_of::<[T; N]>() as u64
    }

    /// Starts from a row of zeros, which is that of the empty forest.
    pub(crate) fn start(&mut self, width: usize) {
        (self.top, self.width) = (0, width);
        self.stack[0].clear();
        self.stack[0].resize(width, [T::ZERO; N]);
    }

    /// Starts from `row`, and leaves a spare buffer in its place until [`Self::finish`].
    pub(crate) fn resume(&mut self, row: &mut Row<T, N>) {
        (self.top, self.width) = (0, row.len());
        std::mem::swap(&mut self.stack[0], row);
    }

    /// Hands over the latest row.
    pub(crate) fn finish(&mut self, row: &mut Row<T, N>) {
        std::mem::swap(&mut self.stack[self.top], row);
        row.truncate(self.width);
    }

    #[inline(always)]
    pub(crate) fn latest(&self) -> &[[T; N]] {
        &self.stack[self.top][..self.width]
    }

    /// Puts one more node before the forest. `fill` gets the new row, row `i + 1` and row
    /// `i + size(i)`.
    #[inline(always)]
    pub(crate) fn push(
        &mut self,
        node: &Numbered,
        fill: impl FnOnce(&mut [[T; N]], &[[T; N]], &[[T; N]]),
    ) {
        let (top, width, is_inner) = (self.top, self.width, node.size > 1);
        if self.stack.len() < top + 2 {
            self.stack.push(Vec::new());
        }
        let (done, spare) = self.stack.split_at_mut(top + 1);
        if spare[0].len() < width {
            spare[0].resize(width, [T::ZERO; N]);
        }
        let past = top - usize::from(is_inner);
        fill(&mut spare[0][..width], &done[top][..width], &done[past][..width]);
        // The subtree of a last child ends where its parent's does, so that row is needed again.
        self.top = past + usize::from(node.last);
        self.stack.swap(self.top, top + 1);
    }
}

/// Fills a row from right to left. It has one cell for each column, and then the empty forest.
///
/// `column` gives the value of `paired` and the lanes whose forests hold that node. With `CLEAR`
/// the other lanes are zeroed, so that they can serve further forests; without, they skip the node.
#[inline(always)]
pub(crate) fn fill_row<'a, T: Score + 'a, const N: usize, const CLEAR: bool>(
    row: &mut [[T; N]],
    next: &[[T; N]],
    past: &[[T; N]],
    columns: &[Numbered],
    column: impl Fn(&Numbered) -> (T, &'a [T; N]),
) {
    let width = columns.len();
    let (row, next, past) = (&mut row[..=width], &next[..=width], &past[..=width]);
    let mut cell = [T::ZERO; N];
    row[width] = cell;
    for j in (0..width).rev() {
        let (paired, mask) = column(&columns[j]);
        let (next, past, mask) = (next[j], past[j + columns[j].size as usize], *mask);
        for lane in 0..N {
            cell[lane] = if CLEAR {
                cell[lane].max(next[lane].max(past[lane] + paired)) & mask[lane]
            } else {
                cell[lane].max(next[lane].max((past[lane] + paired) & mask[lane]))
            };
        }
        row[j] = cell;
    }
}
