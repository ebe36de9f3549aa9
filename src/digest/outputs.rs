//! Folds what running a notebook wrote into it: the outputs of its cells, and their counters.

use std::collections::BTreeSet;

use super::model::{Digest, Group, Summary};
use crate::diff::{Diff, Side};
use crate::syntax::Roles;

/// Makes a group of the changes that paint nothing else, for each notebook.
pub(super) fn fold(diff: &Diff, digest: &mut Digest) {
    let (mut inside, mut outside) = (vec![BTreeSet::new(); diff.files.len()], BTreeSet::new());
    for side in Side::BOTH {
        for (file, tree) in diff.matching.trees(side).filter(|(_, tree)| tree.is_format()) {
            for span in &diff.files[file as usize].spans[side] {
                match tree.is(tree.covering(span.range.clone()), Roles::OUTPUT) {
                    true => inside[file as usize].extend(span.change),
                    false => outside.extend(span.change),
                }
            }
        }
    }
    for (file, changes) in inside.into_iter().enumerate() {
        let is_free = |it: &usize| !outside.contains(it) && !digest.is_folded(*it);
        let changes: Vec<_> = changes.into_iter().filter(is_free).collect();
        if !changes.is_empty() {
            digest.add(Group::new(Summary::Outputs { file }, changes));
        }
    }
}
