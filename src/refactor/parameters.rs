//! Finds the parameters that were added to a function, removed from it or put in another order.

use rustc_hash::FxHashSet;

use super::items::{Item, Survey};
use super::{End, Refactoring, RefactoringKind, facing};
use crate::diff::{Side, Sides, Subject};
use crate::syntax::Roles;
use crate::tree::NodeId;

pub(super) fn find<'d>(survey: &Survey<'d>, function: Sides<Item<'d>>) -> Vec<Refactoring> {
    let list_hash = |item: Item| item.declaration.parameters.map(|list| item.tree.hash(list));
    if list_hash(function.old) == list_hash(function.new) {
        return Vec::new();
    }
    let lists = Sides::from_fn(|side| {
        let named = |token| (survey.new_name(function[side], token), token);
        parameters(function[side]).map(named).collect::<Vec<_>>()
    });
    let names =
        Sides::from_fn(|side| lists[side].iter().map(|&(name, _)| name).collect::<FxHashSet<_>>());
    let mut found = Vec::new();
    for side in Side::BOTH {
        let (item, other) = (function[side], function[side.other()]);
        for &(name, token) in
            lists[side].iter().filter(|(name, _)| !names[side.other()].contains(name))
        {
            let owner = function.new.name();
            let (kind, message) = match side {
                Side::Old => {
                    (RefactoringKind::Remove, format!("removed parameter `{name}` from `{owner}`"))
                }
                Side::New => {
                    (RefactoringKind::Add, format!("added parameter `{name}` to `{owner}`"))
                }
            };
            let here = End { name: Some(name.to_owned()), place: Some(item.place(token)) };
            found.push(Refactoring::new(
                kind,
                Subject::Parameter,
                facing(side, here, list(other)),
                message,
            ));
        }
    }
    let Sides { old, new } = Sides::from_fn(|side| {
        let kept = lists[side]
            .iter()
            .map(|&(name, _)| name)
            .filter(|name| names[side.other()].contains(name));
        let mut seen = FxHashSet::default();
        kept.filter(|&name| seen.insert(name)).collect::<Vec<_>>()
    });
    if old != new {
        let message = format!(
            "reordered the parameters of `{}`: now ({})",
            function.new.name(),
            new.join(", ")
        );
        let ends = Sides::from_fn(|side| list(function[side]));
        found.push(Refactoring::new(RefactoringKind::Reorder, Subject::Parameter, ends, message));
    }
    found
}

fn list(function: Item) -> End {
    let node = function.declaration.parameters.unwrap_or(function.declaration.name);
    End { name: None, place: Some(function.place(node)) }
}

/// The names of a function's parameters, without the one for its own object.
fn parameters(function: Item<'_>) -> impl Iterator<Item = NodeId> {
    let tree = function.tree;
    // The lone parameter of a closure may stand without a list.
    let header = function.declaration.parameters.unwrap_or(function.declaration.node);
    let end = function.declaration.body.unwrap_or(tree.after(header));
    let is_own = move |name| {
        let mut around = tree.ancestors(name).take_while(|&node| node > header);
        function.declaration.parameters.is_none()
            || !around.any(|node| tree.is(node, Roles::PARAMETERS | Roles::CLOSURE))
    };
    let symbols =
        tree.scopes().symbols_in(tree, header).iter().take_while(move |symbol| symbol.name < end);
    let names =
        symbols.filter(|symbol| symbol.subject == Subject::Parameter).map(|symbol| symbol.name);
    names.filter(move |&name| is_own(name) && !tree.is_receiver(name))
}
