//! Finds the functions and types that went to another container or file, or changed places in their own.
//!
//! ```text
//! before   class Log:                   after   def clean(text): …
//!              def clean(self, text): …         class Log: …
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{Definition, Inventory};
use super::model::{End, Refactoring, RefactoringKind};
use super::objects::{self, Object};
use crate::diff::{ChangeKind, Diff, Side, Sides, Spot, Subject, units};
use crate::syntax::{DeclarationKind, Roles, SyntaxTree};

/// What the paths of a file's two versions say.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Paths {
    /// They are places in one tree of folders, so a file with another path was moved.
    InOneTree,
    /// They only tell where two files were found, as in `treelens diff old/a.py new/a.py`.
    Unrelated,
}

pub(super) fn find(inventory: &mut Inventory, paths: Paths) -> Vec<Refactoring> {
    let followers = followers(inventory);
    let followers = inventory.pair(&followers);
    let inventory = &*inventory;
    let shown = shown_as_moved(inventory.diff);
    let mut moved_objects = FxHashSet::default();
    let refactoring = |&pair: &Sides<Definition>| {
        if let Some(object) = Object::around(pair)
            && !inventory.has_stayed(object.map(Object::declaration).transposed().unwrap_or(pair))
        {
            let is_first = moved_objects.insert(object.new.address());
            return is_first.then(|| objects::moved(inventory, object));
        }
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
        let has_edits = has_moved && inventory.has_edits(pair);
        Some(Refactoring { change: change.flatten(), order, has_edits, ..found })
    };
    // What is declared in an extracted or inlined function has only gone along with its code.
    let is_in_helper = |item: Definition| {
        item.parent().is_some_and(|parent| {
            parent.declaration.kind == DeclarationKind::Function
                && inventory.partner(parent).is_none()
        })
    };
    let is_listed =
        |item: Definition| !is_in_helper(item) && !item.is_prototype() && !is_swallowed(item);
    let pairs = inventory.paired.iter().chain(&followers);
    pairs.filter(|pair| pair.all(|&item| is_listed(item))).filter_map(refactoring).collect()
}

/// Whether it seems to be in a function that did not parse, which may only have lost its last bracket.
fn is_swallowed(item: Definition) -> bool {
    item.parent().is_some_and(|parent| {
        parent.is(DeclarationKind::Function) && item.tree.is(parent.declaration.node, Roles::BROKEN)
    })
}

/// The rewritten methods that went, under their names, the way that other methods went.
fn followers(inventory: &Inventory) -> Vec<Sides<usize>> {
    if inventory.lone.old.is_empty() || inventory.lone.new.is_empty() {
        return Vec::new();
    }
    let home = |item: Definition| item.parent().map(Definition::address);
    let moved = inventory.paired.iter().filter(|&&pair| !inventory.has_stayed(pair));
    let routes: FxHashSet<_> = moved.filter_map(|pair| pair.map(home).transposed()).collect();
    let mut by_name = FxHashMap::<&str, Sides<Vec<usize>>>::default();
    for side in Side::BOTH.into_iter().filter(|_| !routes.is_empty()) {
        for (index, item) in inventory.lone[side].iter().enumerate() {
            by_name.entry(item.name()).or_default()[side].push(index);
        }
    }
    let mut found = Vec::new();
    for Sides { old, new } in by_name.into_values() {
        let [new] = new[..] else { continue };
        let follows = |&old: &usize| {
            let pair = Sides { old: inventory.lone.old[old], new: inventory.lone.new[new] };
            pair.all(|it| !it.is_constructor() && it.declaration.body.is_some())
                && pair.map(home).transposed().is_some_and(|route| routes.contains(&route))
        };
        found.extend(old.into_iter().find(follows).map(|old| Sides { old, new }));
    }
    found.sort_unstable();
    found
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
/// That is not so if the file keeps its package.
fn has_changed_package(diff: &Diff, pair: Sides<Definition>) -> bool {
    let paths = pair.map(|it| Some(diff.document(it.side, it.file as usize)?.path()));
    let Some(paths) = paths.transposed() else { return false };
    let package = |side: Side| {
        let tree = pair[side].tree;
        let first =
            units::nested(tree, SyntaxTree::ROOT).find(|&it| !tree.is(it, Roles::COMMENT))?;
        let name = tree.leaves(first).rfind(|&it| tree.is(it, Roles::IDENTIFIER))?;
        let names_folder = paths[side].parent()?.file_name()? == tree.text(name);
        (tree.is(first, Roles::IMPORT) && names_folder).then(|| tree.hash(first))
    };
    pair.new.is(DeclarationKind::Type)
        && pair.new.parent().is_none()
        && paths.old.parent() != paths.new.parent()
        && package(Side::Old).is_none_or(|old| Some(old) != package(Side::New))
}

/// The name of the declaration that stands before an item in its container.
fn name_before(item: Definition<'_>) -> Option<&str> {
    let all = item.tree.declarations();
    let index = all.partition_point(|found| found.node < item.declaration.node);
    let mut before = std::iter::successors(index.checked_sub(1), |&earlier| all[earlier].parent);
    let sibling = before.find(|&earlier| all[earlier].parent == item.declaration.parent)?;
    Some(item.tree.text(all[sibling].name))
}
