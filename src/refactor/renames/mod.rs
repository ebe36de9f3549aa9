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
use crate::diff::renames::subject;
use crate::diff::{Change, Side, Sides, Spot, Subject, units};
use crate::syntax::{DeclarationKind, Roles, Symbol};

/// The renames of what the diff paired, but for those that `listed` already tells of.
pub(super) fn of_declarations(inventory: &Inventory, listed: &[Refactoring]) -> Vec<Refactoring> {
    let moves = listed.iter().filter(|found| found.kind == RefactoringKind::Move);
    let moved: FxHashSet<_> = moves.map(|found| &found.new).collect();
    let changes = inventory.diff.changes.iter().enumerate();
    let changes = changes.filter(|(_, change)| !moved.contains(&change.new));
    let mut found: Vec<_> =
        changes.filter_map(|(index, change)| of_change(inventory, index, change)).collect();
    // A name that nothing binds, such as the key of a table, changes by a mere update.
    let is_unlisted = |pair: &&Sides<Definition>| {
        let name = pair.new.declaration.name;
        pair.old.name() != pair.new.name()
            && pair.all(|it| {
                !it.is_constructor() && it.tree.is(it.declaration.name, Roles::IDENTIFIER)
            })
            && !inventory.is_renamed(pair.new, name)
            && !moved.contains(&Some(pair.new.place(name)))
            && units::is_landmark(pair.new.tree, pair.new.declaration)
    };
    found.extend(
        inventory
            .paired
            .iter()
            .filter(is_unlisted)
            .map(|&pair| Refactoring { has_edits: inventory.has_edits(pair), ..declaration(pair) }),
    );
    found
}

fn of_change(inventory: &Inventory, index: usize, change: &Change) -> Option<Refactoring> {
    let rename = change.rename()?;
    let declared = *rename.tokens.first()?;
    let around = |kind| {
        Sides::from_fn(|side| {
            let Spot { file, node } = declared[side];
            let tree = inventory.diff.matching.tree(side, file)?;
            let declaration =
                tree.declarations_at(tree.range(node).start).find(|it| it.kind == kind)?;
            Some(Definition { side, file, tree, declaration })
        })
        .transposed()
    };
    let ends = Sides::from_fn(|side| End {
        name: Some(rename.names[side].clone()),
        place: change.place(side).cloned(),
        declaration: None,
    });
    let mut found = Refactoring::new(RefactoringKind::Rename, rename.subject, ends);
    (found.change, found.places) = (Some(index), Some(rename.tokens.len()));
    match rename.subject {
        Subject::Function => {
            let pair = around(DeclarationKind::Function);
            found.has_edits = pair.is_some_and(|pair| inventory.has_edits(pair));
        }
        // The parameter of a generic is no type that other code knows.
        Subject::Type => {
            let tree = inventory.diff.matching.tree(Side::New, declared.new.file)?;
            let symbol = tree.scopes().symbol(declared.new.node)?;
            return tree.is(symbol.holder, Roles::DECLARATION).then_some(found);
        }
        Subject::Field => {
            let is_one_type = |homes: &Sides<Definition>| {
                inventory.partner(homes.old).is_some_and(|it| it.address() == homes.new.address())
            };
            if let Some(homes) = around(DeclarationKind::Type).filter(|it| !is_one_type(it)) {
                found.kind = RefactoringKind::Move;
                found.declarations = homes.map(|it| Some(it.address()));
            }
        }
        _ => {}
    }
    Some(found)
}

/// The renames of functions that the diff left unpaired. It pairs them in the inventory.
pub(super) fn of_functions(inventory: &mut Inventory) -> Vec<Refactoring> {
    let indices = functions::find(inventory);
    let rewritten = |pair| Refactoring { has_edits: true, ..declaration(pair) };
    inventory.pair(&indices).into_iter().map(rewritten).collect()
}

pub(super) fn declaration(pair: Sides<Definition>) -> Refactoring {
    let subject =
        if pair.new.is(DeclarationKind::Type) { Subject::Type } else { Subject::Function };
    Refactoring::new(RefactoringKind::Rename, subject, pair.map(End::from))
}

pub(super) fn local(function: Sides<Definition>, symbols: Sides<&Symbol>) -> Refactoring {
    let ends = Sides::from_fn(|side| End::of_token(function[side], symbols[side].name));
    Refactoring::new(RefactoringKind::Rename, subject(function.new.tree, symbols.new), ends)
}
