//! Lists each refactoring once.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::model::{Refactoring, RefactoringKind};
use crate::diff::{Side, Subject};

/// Keeps the first of those that say the same. Locals that went from one name to the same other
/// name are one rename, however many functions have them.
pub(super) fn each_once(found: Vec<Refactoring>) -> Vec<Refactoring> {
    let (mut kept, mut index_of) = (Vec::<Refactoring>::new(), FxHashMap::default());
    for it in found {
        let is_local = matches!(it.subject, Subject::Variable | Subject::Parameter);
        let key = match it.kind {
            RefactoringKind::Rename if is_local => (it.old_name.clone(), it.new_name.clone(), None),
            // The variable of a helper is found once for each caller.
            RefactoringKind::Extract if it.subject == Subject::Variable => {
                (None, it.new_name.clone(), it.declarations[Side::New])
            }
            RefactoringKind::Inline if it.subject == Subject::Variable => {
                (it.old_name.clone(), None, it.declarations[Side::Old])
            }
            _ => {
                kept.push(it);
                continue;
            }
        };
        match index_of.entry((it.kind, it.subject, key)) {
            Entry::Vacant(index) => {
                index.insert(kept.len());
                kept.push(it);
            }
            Entry::Occupied(index) => {
                let first = &mut kept[*index.get()];
                first.has_edits |= it.has_edits;
                first.has_other_value |= it.has_other_value;
                if it.kind == RefactoringKind::Rename {
                    first.scopes += 1;
                    first.places = first.places.zip(it.places).map(|(ours, theirs)| ours + theirs);
                }
            }
        }
    }
    kept
}
