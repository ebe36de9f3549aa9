//! Makes candidates for renames one-to-one.

use rustc_hash::FxHashSet;

use crate::diff::Sides;

/// Keeps each pair whose ends no earlier one has taken.
pub(super) fn one_to_one(pairs: impl Iterator<Item = Sides<usize>>) -> Vec<Sides<usize>> {
    let mut taken = Sides::<FxHashSet<usize>>::default();
    pairs
        .filter(|pair| {
            !taken.old.contains(&pair.old)
                && taken.new.insert(pair.new)
                && taken.old.insert(pair.old)
        })
        .collect()
}
