//! Lists the renames. `diff::renames` decides each of them.
//!
//! Most are changes already. Where the diff paired nothing, [`functions`] and [`locals`] propose
//! candidates.

mod functions;
mod locals;
mod pairs;

use rustc_hash::FxHashSet;

pub(super) use self::functions::is_heir;
pub(super) use self::locals::find as of_locals;
use super::items::{Definition, Inventory};
use super::model::{End, Refactoring, RefactoringKind};
use crate::diff::{Diff, Sides, Subject};
use crate::syntax::Symbol;

/// The renames that are changes, but for those that one of `moves` already tells of.
pub(super) fn among_changes(diff: &Diff, moves: &[Refactoring]) -> Vec<Refactoring> {
    let moves = moves.iter().filter(|found| found.kind == RefactoringKind::Move);
    let moved: FxHashSet<_> = moves.map(|found| &found.new).collect();
    let changes =
        diff.changes.iter().enumerate().filter(|(_, change)| !moved.contains(&change.new));
    let renames = changes.filter_map(|(index, change)| {
        let rename = change.rename()?;
        let ends = Sides::from_fn(|side| End {
            name: Some(rename.names[side].clone()),
            place: change.place(side).cloned(),
            declaration: None,
        });
        let found = Refactoring::new(RefactoringKind::Rename, rename.subject, ends);
        Some(Refactoring { change: Some(index), ..found })
    });
    renames.collect()
}

/// The renames of functions that the diff left unpaired. It pairs them in the inventory.
pub(super) fn of_functions(inventory: &mut Inventory) -> Vec<Refactoring> {
    let indices = functions::find(inventory);
    inventory.pair(&indices).into_iter().map(function).collect()
}

pub(super) fn function(pair: Sides<Definition>) -> Refactoring {
    Refactoring::new(RefactoringKind::Rename, Subject::Function, pair.map(End::from))
}

pub(super) fn local(function: Sides<Definition>, symbols: Sides<&Symbol>) -> Refactoring {
    let ends = Sides::from_fn(|side| End::of_token(function[side], symbols[side].name));
    Refactoring::new(RefactoringKind::Rename, symbols.new.subject, ends)
}
