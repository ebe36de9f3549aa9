//! Finds the parameters that were added to a function, removed from it or put in another order.
//!
//! ```text
//! before   def fetch(port, host, cache)    after   def fetch(host, port, retry)
//! ```

use rustc_hash::FxHashSet;

use super::items::{Definition, Inventory, facing};
use super::model::{End, Refactoring, RefactoringKind};
use crate::diff::{Side, Sides, Subject};
use crate::syntax::{DeclarationKind, Roles, Symbol};
use crate::tree::NodeId;

/// For the types whose heads are their constructors. A parameter there may be a field that is
/// `listed` as renamed.
pub(super) fn of_types(inventory: &Inventory, listed: &[Refactoring]) -> Vec<Refactoring> {
    let has_list =
        |it: &Definition| it.is(DeclarationKind::Type) && it.declaration.parameters.is_some();
    let types = inventory.paired.iter().filter(|pair| pair.all(has_list));
    let renames = listed.iter().filter(|it| it.kind == RefactoringKind::Rename);
    let renamed = Sides::<FxHashSet<_>> {
        old: renames.clone().flat_map(|it| &it.old).collect(),
        new: renames.flat_map(|it| &it.new).collect(),
    };
    let is_renamed = |it: &Refactoring| {
        it.old.iter().any(|it| renamed.old.contains(it))
            || it.new.iter().any(|it| renamed.new.contains(it))
    };
    types.flat_map(|&pair| find(inventory, pair, &[])).filter(|it| !is_renamed(it)).collect()
}

pub(super) fn find<'d>(
    inventory: &Inventory<'d>,
    function: Sides<Definition<'d>>,
    renamed: &[Sides<&Symbol>],
) -> Vec<Refactoring> {
    let list_hash = |item: Definition| item.declaration.parameters.map(|list| item.tree.hash(list));
    // A prototype only repeats what its definition says.
    let is_defined = || {
        let is_definition = |it: Definition| !it.is_top_level() && !it.is_prototype();
        inventory
            .edited
            .iter()
            .any(|it| is_definition(it.new) && it.new.name() == function.new.name())
    };
    if list_hash(function.old) == list_hash(function.new)
        || function.new.is_prototype() && is_defined()
    {
        return Vec::new();
    }
    let lists = Sides::from_fn(|side| {
        let named = |token| match renamed.iter().find(|symbols| symbols[side].name == token) {
            Some(symbols) => (function.new.tree.text(symbols.new.name), token),
            None => (inventory.new_name(function[side], token), token),
        };
        // The object that a function was given may be the receiver of the method that it became.
        let (item, other) = (function[side], function[side.other()]);
        let receivers =
            other.declaration.qualifier.into_iter().flat_map(|it| other.tree.leaves(it));
        let is_receiver = |token| {
            item.declaration.qualifier.is_none()
                && receivers.clone().any(|it| other.tree.hash(it) == item.tree.hash(token))
        };
        item.parameters().filter(|&token| !is_receiver(token)).map(named).collect::<Vec<_>>()
    });
    let names =
        Sides::from_fn(|side| lists[side].iter().map(|&(name, _)| name).collect::<FxHashSet<_>>());
    let mut found = Vec::new();
    for side in Side::BOTH {
        let (item, other) = (function[side], function[side.other()]);
        let locals = locals(other);
        for &(_, token) in
            lists[side].iter().filter(|(name, _)| !names[side.other()].contains(name))
        {
            let kind = match side {
                _ if locals.contains(item.tree.text(token)) => RefactoringKind::of_helper_on(side),
                Side::Old => RefactoringKind::Remove,
                Side::New => RefactoringKind::Add,
            };
            let here = End::of_token(item, token);
            let there = match kind {
                RefactoringKind::Add | RefactoringKind::Remove => list(other),
                _ => other.into(),
            };
            found.push(Refactoring::new(kind, Subject::Parameter, facing(side, here, there)));
        }
    }
    let whole = Sides::from_fn(|side| {
        let whole = lists[side].iter().filter(|&&(_, token)| !is_picked_out(function[side], token));
        whole.map(|&(name, _)| name).collect::<FxHashSet<_>>()
    });
    let Sides { old, new } = Sides::from_fn(|side| {
        let all = lists[side].iter().map(|&(name, _)| name);
        let kept = all.filter(|name| whole.all(|it| it.contains(name)));
        let mut seen = FxHashSet::default();
        kept.filter(|&name| seen.insert(name)).collect::<Vec<_>>()
    });
    if old != new {
        let ends = Sides::from_fn(|side| list(function[side]));
        let reorder = Refactoring::new(RefactoringKind::Reorder, Subject::Parameter, ends);
        found.push(Refactoring { order: new.into_iter().map(str::to_owned).collect(), ..reorder });
    }
    found
}

/// Whether a parameter is a part of one argument, and so has no position among the arguments.
fn is_picked_out(function: Definition, parameter: NodeId) -> bool {
    let mut around =
        function.tree.ancestors(parameter).take_while(|&it| it > function.declaration.node);
    around.any(|it| function.tree.is(it, Roles::DESTRUCTURES))
}

/// The names of the variables that the function's own body declares.
fn locals(function: Definition<'_>) -> FxHashSet<&str> {
    let tree = function.tree;
    let is_declared =
        |it: &Symbol| it.subject == Subject::Variable && tree.is(it.holder, Roles::VARIABLE);
    let tokens =
        function.bindings().filter(|&token| tree.scopes().symbol(token).is_some_and(is_declared));
    tokens.map(|token| tree.text(token)).collect()
}

fn list(function: Definition) -> End {
    let node = function.declaration.parameters.unwrap_or(function.declaration.name);
    End::of_code(function, node)
}
