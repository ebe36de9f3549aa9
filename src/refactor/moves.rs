//! Finds the functions and types that went to another container or file, or changed places in their own.
//!
//! ```text
//! before   class Log:                   after   def clean(text): …
//!              def clean(self, text): …         class Log: …
//! ```

use rustc_hash::FxHashMap;

use super::items::{Definition, Inventory};
use super::model::{End, Refactoring, RefactoringKind};
use crate::diff::{ChangeKind, Diff, Side, Sides, Spot, Subject};
use crate::syntax::DeclarationKind;

/// What the paths of a file's two versions say.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Paths {
    /// They are places in one tree of folders, so a file with another path was moved.
    InOneTree,
    /// They only tell where two files were found, as in `treelens diff old/a.py new/a.py`.
    Unrelated,
}

pub(super) fn find(inventory: &Inventory, paths: Paths) -> Vec<Refactoring> {
    let shown = shown_as_moved(inventory.diff);
    let refactoring = |&pair: &Sides<Definition>| {
        let change = shown.get(&pair.new.address()).copied();
        let subject = match pair.old.declaration.kind {
            DeclarationKind::Type => Subject::Type,
            _ => Subject::Function,
        };
        let has_moved = !inventory.has_stayed(pair)
            || paths == Paths::InOneTree && has_changed_package(inventory.diff, pair);
        let (kind, order) = if has_moved {
            (RefactoringKind::Move, Vec::new())
        } else if change.is_some() && subject == Subject::Function {
            (RefactoringKind::Reorder, Vec::from_iter(name_before(pair.new).map(str::to_owned)))
        } else {
            return None;
        };
        let found = Refactoring::new(kind, subject, pair.map(End::from));
        Some(Refactoring { change: change.flatten(), order, ..found })
    };
    // What is declared in an extracted or inlined function has only gone along with its code.
    let is_in_helper = |item: Definition| {
        item.parent().is_some_and(|parent| {
            parent.declaration.kind == DeclarationKind::Function
                && inventory.partner(parent).is_none()
        })
    };
    inventory
        .paired
        .iter()
        .filter(|pair| !is_in_helper(pair.old) && !is_in_helper(pair.new))
        .filter_map(refactoring)
        .collect()
}

/// The outermost declarations in each move on the new side, with the change if it moves nothing else.
fn shown_as_moved(diff: &Diff) -> FxHashMap<Spot, Option<usize>> {
    let mut shown = FxHashMap::default();
    for (index, change) in
        diff.changes.iter().enumerate().filter(|(_, change)| change.kind == ChangeKind::Move)
    {
        let Some(place) = &change.new else { continue };
        let Some(tree) = diff.matching.tree(Side::New, place.file as u32) else { continue };
        let all = tree.declarations();
        let mut next =
            all.partition_point(|found| tree.range(found.node).start < place.range.start);
        while let Some(found) =
            all.get(next).filter(|found| tree.range(found.node).start < place.range.end)
        {
            let range = tree.range(found.node);
            if range.end > place.range.end {
                next += 1;
                continue;
            }
            shown.insert(
                Spot { file: place.file as u32, node: found.node },
                (range == place.range).then_some(index),
            );
            next = all.partition_point(|later| later.node < tree.after(found.node));
        }
    }
    shown
}

/// Whether it is a type whose file went to another folder, which gives the type another full name.
fn has_changed_package(diff: &Diff, pair: Sides<Definition>) -> bool {
    let folder = |side| diff.document(side, pair[side].file as usize)?.path().parent();
    let is_outer_type =
        pair.new.declaration.kind == DeclarationKind::Type && pair.new.parent().is_none();
    is_outer_type && folder(Side::Old).zip(folder(Side::New)).is_some_and(|(old, new)| old != new)
}

/// The name of the declaration that stands before an item in its container.
fn name_before(item: Definition<'_>) -> Option<&str> {
    let all = item.tree.declarations();
    let index = all.partition_point(|found| found.node < item.declaration.node);
    let mut before = std::iter::successors(index.checked_sub(1), |&earlier| all[earlier].parent);
    let sibling = before.find(|&earlier| all[earlier].parent == item.declaration.parent)?;
    Some(item.tree.text(all[sibling].name))
}
