//! The refactorings that a header lists: each once, and none that a group says already.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::Site;
use super::wording::{self, overview};
use crate::diff::{ChangeKind, Place, Subject};
use crate::digest::{Group, Summary};
use crate::refactor::{Refactoring, RefactoringKind};
use crate::review::Review;

/// The sentences, each with the first place that it is about.
pub(super) fn each_once(review: &Review, groups: &[&Group]) -> Vec<(String, Option<Site>)> {
    let told = Told::by(review, groups);
    let (mut index_of, mut alike) =
        (FxHashMap::<String, usize>::default(), Vec::<(&Refactoring, usize)>::new());
    for found in review.refactorings().iter().filter(|it| !told.includes(it)) {
        match index_of.entry(overview::gist(&review.diff, found)) {
            Entry::Occupied(index) => alike[*index.get()].1 += 1,
            Entry::Vacant(index) => {
                index.insert(alike.len());
                alike.push((found, 1));
            }
        }
    }
    let sentence = |row: &[&Refactoring], count| match (row, count) {
        ([found], 1) => wording::refactoring(&review.diff, found),
        (_, 1) => wording::parameters(&review.diff, row),
        _ => overview::repeated(&overview::gist(&review.diff, row[0]), count),
    };
    let rows = with_parameters_together(alike).into_iter();
    rows.map(|(row, count)| (sentence(&row, count), review.site_of(row[0]))).collect()
}

/// The parameters that one function gains share a row, and so do those that it loses.
fn with_parameters_together(alike: Vec<(&Refactoring, usize)>) -> Vec<(Vec<&Refactoring>, usize)> {
    let (mut rows, mut row_of) = (Vec::<(Vec<_>, usize)>::new(), FxHashMap::default());
    for (found, count) in alike {
        let may_share = count == 1
            && found.subject == Subject::Parameter
            && matches!(found.kind, RefactoringKind::Add | RefactoringKind::Remove);
        let row = match may_share {
            true => *row_of.entry((found.kind, found.declarations)).or_insert(rows.len()),
            false => rows.len(),
        };
        match rows.get_mut(row) {
            Some((others, _)) => others.push(found),
            None => rows.push((vec![found], count)),
        }
    }
    rows
}

/// What the groups say.
#[derive(Default)]
struct Told<'a> {
    changes: FxHashSet<usize>,
    renames: FxHashSet<(&'a str, &'a str)>,
    /// The new ends of moves, by their file.
    moves: FxHashMap<usize, Vec<&'a Place>>,
}

impl<'a> Told<'a> {
    fn by(review: &'a Review, groups: &[&'a Group]) -> Self {
        let mut told = Self::default();
        for group in groups {
            told.changes.extend(&group.changes);
            match &group.summary {
                Summary::Rename(names) => _ = told.renames.insert((&names.old, &names.new)),
                Summary::Move => {
                    let changes = group.changes.iter().map(|&it| &review.diff.changes[it]);
                    let moves = changes.filter(|it| it.kind == ChangeKind::Move);
                    for place in moves.filter_map(|it| it.new.as_ref()) {
                        told.moves.entry(place.file).or_default().push(place);
                    }
                }
                _ => {}
            }
        }
        told
    }

    fn includes(&self, found: &Refactoring) -> bool {
        let names = found.old_name.as_deref().zip(found.new_name.as_deref());
        let was_moved = |name: &Place| {
            let mut moves = self.moves.get(&name.file).into_iter().flatten();
            moves.any(|it| it.range.contains(&name.range.start))
        };
        match found.kind {
            RefactoringKind::Rename => {
                found.change.is_some_and(|it| self.changes.contains(&it))
                    || names.is_some_and(|it| self.renames.contains(&it))
            }
            // The order of functions means nothing, and the move shows it.
            RefactoringKind::Reorder => found.subject != Subject::Parameter,
            RefactoringKind::Move => {
                names.is_none_or(|(old, new)| old == new || self.renames.contains(&(old, new)))
                    && found.new.as_ref().is_some_and(was_moved)
            }
            _ => false,
        }
    }
}
