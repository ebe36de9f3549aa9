//! Finds the functions and types that went to another container or file, or changed places in their own.

use rustc_hash::FxHashMap;

use super::items::{Item, Survey};
use super::{Refactoring, RefactoringKind};
use crate::diff::{ChangeKind, Diff, Side, Sides, Spot, Subject};
use crate::syntax::DeclarationKind;

pub(super) fn find(survey: &Survey) -> Vec<Refactoring> {
    let shown = shown_as_moved(survey.diff);
    let describe = |&pair: &Sides<Item>| {
        let change = shown.get(&pair.new.address()).copied();
        let (name, noun) = (pair.old.name(), pair.old.declaration.kind.noun());
        let subject = match pair.old.declaration.kind {
            DeclarationKind::Type => Subject::Type,
            _ => Subject::Function,
        };
        let (kind, message) = if !survey.has_stayed(pair) || has_changed_package(survey.diff, pair)
        {
            let Sides { old, new } = Sides::from_fn(|side| home(survey.diff, pair, side));
            let renamed = if pair.new.name() == name {
                String::new()
            } else {
                format!(" as `{}`", pair.new.name())
            };
            (RefactoringKind::Move, format!("moved {noun} `{name}` from {old} to {new}{renamed}"))
        } else if change.is_some() && subject == Subject::Function {
            (
                RefactoringKind::Reorder,
                format!("reordered function `{}`{}", pair.new.name(), position(pair.new)),
            )
        } else {
            return None;
        };
        let found =
            Refactoring::new(kind, subject, Sides::from_fn(|side| pair[side].into()), message);
        Some(Refactoring { change: change.flatten(), ..found })
    };
    // What is declared in an extracted or inlined function has only gone along with its code.
    let is_in_helper = |item: Item| {
        item.parent().is_some_and(|parent| {
            parent.declaration.kind == DeclarationKind::Function && survey.partner(parent).is_none()
        })
    };
    survey
        .paired
        .iter()
        .filter(|pair| !is_in_helper(pair.old) && !is_in_helper(pair.new))
        .filter_map(describe)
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
fn has_changed_package(diff: &Diff, pair: Sides<Item>) -> bool {
    let folder = |side| diff.document(side, pair[side].file as usize)?.path().parent();
    let Some((old, new)) = folder(Side::Old).zip(folder(Side::New)) else { return false };
    // Two files that are compared on their own may lie anywhere.
    let share_root = diff.files.len() > 1 && old.is_relative() == new.is_relative();
    let is_outer_type =
        pair.new.declaration.kind == DeclarationKind::Type && pair.new.parent().is_none();
    is_outer_type && share_root && old != new
}

/// As much of an item's address as differs from that on the other side.
fn home(diff: &Diff, pair: Sides<Item>, side: Side) -> String {
    let item = pair[side];
    let is_elsewhere = pair.old.file != pair.new.file || has_changed_package(diff, pair);
    let document = diff.document(side, item.file as usize).filter(|_| is_elsewhere);
    match (item.parent(), document.map(|document| document.path().display())) {
        (Some(parent), Some(path)) => format!("{} in {path}", parent.title()),
        (Some(parent), None) => parent.title(),
        (None, Some(path)) => path.to_string(),
        (None, None) => "the top level".to_owned(),
    }
}

/// Where an item stands among the declarations beside it.
fn position(item: Item) -> String {
    let all = item.tree.declarations();
    let index = all.partition_point(|found| found.node < item.declaration.node);
    let mut before = std::iter::successors(index.checked_sub(1), |&earlier| all[earlier].parent);
    match before.find(|&earlier| all[earlier].parent == item.declaration.parent) {
        Some(earlier) => format!(": now after `{}`", item.tree.text(all[earlier].name)),
        None => ": now first".to_owned(),
    }
}
