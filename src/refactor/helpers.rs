//! Finds where a function calls or names a helper: a function that is on one side only.

use rustc_hash::FxHashMap;

use super::items::Definition;
use super::thresholds::MOST_NAMESAKES;
use crate::diff::{Matching, Subject, units};
use crate::syntax::{Declaration, DeclarationKind, Reach, Roles, SyntaxTree};
use crate::tree::NodeId;

pub(super) struct Helpers<'s, 'd> {
    pub all: &'s [Definition<'d>],
    /// In the order of the files. A constructor goes by the name of its type.
    by_name: FxHashMap<&'d str, Vec<usize>>,
}

/// A token that names a helper.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub token: NodeId,
    /// Its index.
    pub helper: usize,
}

impl<'s, 'd> Helpers<'s, 'd> {
    pub(super) fn of(all: &'s [Definition<'d>]) -> Self {
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        for (index, &helper) in all.iter().enumerate() {
            if helper.declaration.body.is_some() {
                let named = helper.parent().filter(|_| helper.is_constructor()).unwrap_or(helper);
                by_name.entry(named.name()).or_default().push(index);
            }
        }
        Self { all, by_name }
    }

    /// The helpers that the changed code of `caller` may use, going by their names. One in its own
    /// file hides the others.
    pub(super) fn called_by(&self, matching: &Matching, caller: Definition<'d>) -> Vec<Call> {
        let (tree, mut skipped_to) = (caller.tree, SyntaxTree::ROOT);
        let mut calls = self.constructors_of_bases(caller);
        for token in caller.own_nodes() {
            if token < skipped_to {
                continue;
            } else if tree.is(token, Roles::UNIT)
                && matching.is_unchanged(caller.side, caller.spot(token))
            {
                skipped_to = tree.after(token);
                continue;
            }
            let Some(namesakes) = callee(caller, token).and_then(|it| self.by_name.get(it)) else {
                continue;
            };
            let before = |file| namesakes.partition_point(|&index| self.all[index].file < file);
            let near = &namesakes[before(caller.file)..before(caller.file + 1)];
            let candidates = if near.is_empty() { &namesakes[..] } else { near };
            let fitting = candidates.iter().take(MOST_NAMESAKES);
            let fitting = fitting.filter(|&&index| may_name(caller, token, self.all[index]));
            calls.extend(fitting.map(|&helper| Call { token, helper }));
        }
        calls
    }

    /// A constructor runs those of the types that the head of its own type names, said or not.
    fn constructors_of_bases(&self, caller: Definition<'d>) -> Vec<Call> {
        let Some(owner) = caller.parent().filter(|_| caller.is_constructor()) else {
            return Vec::new();
        };
        let Declaration { node, name, body, .. } = *owner.declaration;
        let head = caller.tree.leaves(node).skip_while(|&it| it <= name);
        let calls = head.take_while(|&it| Some(it) < body).flat_map(|token| {
            let namesakes = self.by_name.get(caller.tree.text(token)).into_iter().flatten();
            namesakes.take(MOST_NAMESAKES).map(move |&helper| Call { token, helper })
        });
        calls.filter(|call| self.all[call.helper].is_constructor()).collect()
    }
}

/// The name of the function that a token may stand for. One constructor calls another as `this(…)`.
fn callee(caller: Definition<'_>, token: NodeId) -> Option<&str> {
    let tree = caller.tree;
    if tree.is(token, Roles::IDENTIFIER) {
        return (!tree.is(token, Roles::BINDING)).then(|| tree.text(token));
    }
    let next = NodeId(token.0 + 1);
    let delegates =
        next.index() < tree.len() && tree.is(next, Roles::ARGUMENTS) && tree.is_receiver(token);
    caller.parent().filter(|_| delegates).map(Definition::name)
}

fn may_name(caller: Definition, token: NodeId, helper: Definition) -> bool {
    let tree = caller.tree;
    let is_called = tree.is_called(token) || tree.is_receiver(token);
    let is_function = || match tree.scopes().symbol(token) {
        Some(symbol) => {
            symbol.subject == Subject::Function || symbol.name == helper.declaration.name
        }
        None => {
            !tree.is(token, Roles::MEMBER | Roles::ARGUMENT_NAME | Roles::TYPE_NAME)
                && !tree.ancestors(token).take(MOST_NAMESAKES).any(|it| tree.is(it, Roles::IMPORT))
        }
    };
    let is_reached = match helper.is_constructor() {
        // Code that went into the constructor of another type is the making of that type.
        true => is_called && helper.parent().is_some_and(|it| it.holds(caller.address())),
        false => is_called || is_function(),
    };
    is_reached
        && !goes_to_an_overload(tree, token, helper)
        && !is_out_of_reach(caller, token, helper)
}

/// Whether the helper belongs to another function, or the caller's own type has a method of its name.
fn is_out_of_reach(caller: Definition, token: NodeId, helper: Definition) -> bool {
    let Some(home) = helper.parent().filter(|it| !it.holds(caller.address())) else { return false };
    let is_own_method = caller
        .tree
        .scopes()
        .symbol(token)
        .is_some_and(|it| it.subject == Subject::Function && it.reach == Reach::Member);
    let is_another_type = home.is(DeclarationKind::Type)
        && caller
            .parent()
            .is_some_and(|it| it.is(DeclarationKind::Type) && it.name() != home.name());
    home.is(DeclarationKind::Function) && !units::is_landmark(helper.tree, helper.declaration)
        || is_own_method && is_another_type
}

/// Whether a namesake of the helper takes as many arguments as the call has, and it does not.
fn goes_to_an_overload(tree: &SyntaxTree, token: NodeId, helper: Definition) -> bool {
    let count = |tree: &SyntaxTree, list| {
        let is_item = |&it: &NodeId| tree.is(it, Roles::NAMED) && !tree.is(it, Roles::COMMENT);
        tree.children(list).filter(is_item).count()
    };
    let list = tree.ancestors(token).take(2).find_map(|it| tree.child_with(it, Roles::ARGUMENTS));
    let Some(arguments) = list.map(|list| count(tree, list)) else { return false };
    let takes = |list: Option<NodeId>| list.is_some_and(|it| count(helper.tree, it) == arguments);
    !takes(helper.declaration.parameters)
        && helper.tree.declarations().iter().any(|it| {
            it.parent == helper.declaration.parent
                && helper.tree.hash(it.name) == helper.tree.hash(helper.declaration.name)
                && takes(it.parameters)
        })
}
