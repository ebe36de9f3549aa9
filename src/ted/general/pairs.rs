//! The table with one entry for each pair of nodes: the distance matrix of the paper.

use crate::ted::Costs;
use crate::ted::costs::gain;
use crate::ted::indexed::Indexed;
use crate::ted::lanes::Score;
use crate::tree::Label;

/// For each old and new node, the similarity of their subtrees when the two roots are paired.
///
/// An entry starts as the gain of the pair itself, and a single-path function adds the similarity
/// of the children. So an entry with a leaf on either side is final from the start.
pub(crate) struct Pairs<T> {
    cells: Vec<T>,
    stride: usize,
}

/// The table as a single-path function sees it: rows belong to the tree with the path.
pub(crate) struct View<'a, T> {
    pub cells: &'a mut [T],
    pub row_step: usize,
    pub column_step: usize,
    pub is_transposed: bool,
}

impl<T: Score> Pairs<T> {
    pub(crate) fn new<C: Costs + ?Sized>(old: &Indexed, new: &Indexed, costs: &C) -> Self {
        // With a stride near a power of two, the cells of one column would fight over cache sets.
        let stride = if new.len() < 128 { new.len() } else { new.len().next_multiple_of(32) | 32 };
        let mut cells = vec![T::ZERO; old.len() * stride];
        let labels = &new.labels[new.added..];
        let inserts: Vec<_> =
            new.weights[new.added..].iter().map(|&weight| T::narrow(weight)).collect();
        for (node, row) in cells.chunks_exact_mut(stride).enumerate().skip(old.added) {
            let (from, delete) = (old.labels[node], T::narrow(old.weights[node]));
            fill_gains(&mut row[new.added..], costs, (from, delete), (labels, &inserts));
        }
        Self { cells, stride }
    }

    #[inline(always)]
    pub(crate) fn row(&self, old: usize) -> &[T] {
        &self.cells[old * self.stride..][..self.stride]
    }

    pub(crate) fn row_mut(&mut self, old: usize) -> &mut [T] {
        &mut self.cells[old * self.stride..][..self.stride]
    }

    /// The best entry of each of the first `columns` new nodes.
    pub(crate) fn column_maxima(&self, columns: usize) -> Vec<T> {
        let mut maxima = vec![T::ZERO; columns];
        for row in self.cells.chunks_exact(self.stride) {
            maxima.iter_mut().zip(row).for_each(|(best, &cell)| *best = cell.max(*best));
        }
        maxima
    }

    #[inline(always)]
    pub(crate) fn get(&self, old: usize, new: usize) -> T {
        self.cells[old * self.stride + new]
    }

    pub(crate) fn view(&mut self, transposed: bool) -> View<'_, T> {
        let (row_step, column_step) = if transposed { (1, self.stride) } else { (self.stride, 1) };
        View { cells: &mut self.cells, row_step, column_step, is_transposed: transposed }
    }

    /// The similarity of two subtrees, and the topmost pair of a mapping that has it.
    ///
    /// If neither root is paired, pairing them with each other loses nothing.
    pub(crate) fn best_under(
        &self,
        (old, old_root): (&Indexed, usize),
        (new, new_root): (&Indexed, usize),
    ) -> (T, (usize, usize)) {
        let across = (new_root..new_root + new.size(new_root)).map(|node| (old_root, node));
        let down = (old_root..old_root + old.size(old_root)).map(|node| (node, new_root));
        across.chain(down).fold((T::ZERO, (old_root, new_root)), |best, pair| {
            let score = self.get(pair.0, pair.1);
            if score > best.0 { (score, pair) } else { best }
        })
    }
}

/// As arguments of a real call, the costs are known not to change, and the loop is vectorised.
#[inline(never)]
fn fill_gains<T: Score, C: Costs + ?Sized>(
    row: &mut [T],
    costs: &C,
    (from, delete): (Label, T),
    (labels, inserts): (&[Label], &[T]),
) {
    for ((cell, &to), &insert) in row.iter_mut().zip(labels).zip(inserts) {
        *cell = gain(costs, from, to, delete + insert);
    }
}
