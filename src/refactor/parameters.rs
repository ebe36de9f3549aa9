//! Finds the parameters that were added to a function, removed from it or put in another order.

use rustc_hash::FxHashSet;

use super::items::{Item, Survey};
use super::{End, Refactoring, RefactoringKind, facing};
use crate::diff::{Side, Sides, Subject};
use crate::syntax::{Roles, Symbol};
use crate::tree::NodeId;

pub(super) fn find<'d>(
    survey: &Survey<'d>,
    function: Sides<Item<'d>>,
    renamed: &[Sides<&Symbol>],
) -> Vec<Refactoring> {
    let list_hash = |item: Item| item.declaration.parameters.map(|list| item.tree.hash(list));
    if list_hash(function.old) == list_hash(function.new) {
        return Vec::new();
    }
    let lists = Sides::from_fn(|side| {
        let named = |token| match renamed.iter().find(|symbols| symbols[side].name == token) {
            Some(symbols) => (function.new.tree.text(symbols.new.name), token),
            None => (survey.new_name(function[side], token), token),
        };
        parameters(function[side]).map(named).collect::<Vec<_>>()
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
            let name = item.tree.text(token);

            let owner = function.new.name();
            let (kind, message) = match side {
                Side::Old if locals.contains(name) => (
                    RefactoringKind::Inline,
                    format!("made parameter `{name}` of `{owner}` a local variable"),
                ),
                Side::New if locals.contains(name) => (
                    RefactoringKind::Extract,
                    format!("made variable `{name}` a parameter of `{owner}`"),
                ),
                Side::Old => {
                    (RefactoringKind::Remove, format!("removed parameter `{name}` from `{owner}`"))
                }
                Side::New => {
                    (RefactoringKind::Add, format!("added parameter `{name}` to `{owner}`"))
                }
            };
            let here = End::of_token(item, token);
            let there = match kind {
                RefactoringKind::Add | RefactoringKind::Remove => list(other),
                _ => other.into(),
            };
            found.push(Refactoring::new(
                kind,
                Subject::Parameter,
                facing(side, here, there),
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

/// The names of the variables that the function's own body declares.
fn locals(function: Item<'_>) -> FxHashSet<&str> {
    let tree = function.tree;
    let is_declared =
        |it: &Symbol| it.subject == Subject::Variable && tree.is(it.holder, Roles::VARIABLE);
    let tokens =
        function.bindings().filter(|&token| tree.scopes().symbol(token).is_some_and(is_declared));
    tokens.map(|token| tree.text(token)).collect()
}

fn list(function: Item) -> End {
    let node = function.declaration.parameters.unwrap_or(function.declaration.name);
    End { name: None, place: Some(function.place(node)) }
}

/// The names of a function's parameters, without the one for its own object.
pub(super) fn parameters(function: Item<'_>) -> impl Iterator<Item = NodeId> {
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
