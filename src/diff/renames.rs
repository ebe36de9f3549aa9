//! Folds the updates of a declared name and its uses into one rename.

use super::{Matching, Rename, Sides, Spot};

/// The renames among `updates`, which are all the pairs of tokens whose texts differ.
pub(super) fn find(_matching: &Matching, _updates: &[Sides<Spot>]) -> Vec<Rename> {
    Vec::new()
}
