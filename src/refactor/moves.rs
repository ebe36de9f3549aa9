//! Finds the functions and types that went to another container or file, or changed places in their own.

use rustc_hash::FxHashMap;

use super::items::{Item, Survey};
use super::{Refactoring, RefactoringKind};
use crate::diff::{ChangeKind, Diff, Side, Sides, Spot, Subject};
use crate::syntax::DeclarationKind;

pub(super) fn find(survey: &Survey) -> Vec<Refactoring> {
    let shown = shown_as_moved(survey.diff);
    let describe = |&pair: &Sides<Item>| {
        let change = shown.get(&pair.new.spot(pair.new.declaration.node)).copied();
        let (name, noun) = (pair.old.name(), pair.old.declaration.kind.noun());
        let subject = match pair.old.declaration.kind {
            DeclarationKind::Type => Subject::Type,
            _ => Subject::Function,
        };
        let (kind, message) = if !has_stayed(survey, pair) {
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
    survey.paired.iter().filter_map(describe).collect()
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

fn has_stayed(survey: &Survey, pair: Sides<Item>) -> bool {
    let is_same_file = pair.old.file == pair.new.file;
    match (pair.old.parent(), pair.new.parent()) {
        (None, None) => is_same_file,
        (Some(old), Some(new)) => {
            let is_partner =
                |item: Item| item.spot(item.declaration.node) == new.spot(new.declaration.node);
            // A type may have several blocks of methods.
            survey.partner(old).is_some_and(is_partner) || is_same_file && title(old) == title(new)
        }
        _ => false,
    }
}

/// A container's name, with the trait that it implements.
fn title(item: Item) -> String {
    match item.declaration.qualifier.filter(|_| item.declaration.kind == DeclarationKind::Container)
    {
        Some(qualifier) => format!("{} for {}", item.tree.text(qualifier), item.name()),
        None => item.name().to_owned(),
    }
}

/// As much of an item's address as differs from that on the other side.
fn home(diff: &Diff, pair: Sides<Item>, side: Side) -> String {
    let item = pair[side];
    let document =
        diff.document(side, item.file as usize).filter(|_| pair.old.file != pair.new.file);
    match (item.parent(), document.map(|document| document.path().display())) {
        (Some(parent), Some(path)) => format!("`{}` in {path}", title(parent)),
        (Some(parent), None) => format!("`{}`", title(parent)),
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
