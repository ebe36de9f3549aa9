//! Tells which mentions of a variable give it a value, change it or read it.

use super::surroundings::is_interpolator;
use super::thresholds::MOST_MENTIONS;
use crate::syntax::{MARKS, Roles, Symbol, SyntaxTree};
use crate::tree::NodeId;

/// What is done with a variable that is never changed in place.
#[derive(Default)]
pub(super) struct Life {
    /// In order.
    pub values: Vec<NodeId>,
    pub reads: Vec<NodeId>,
}

impl Life {
    /// `None` if it is counted up, or bound by a loop or a pattern.
    pub(super) fn of(tree: &SyntaxTree, variable: &Symbol) -> Option<Self> {
        let mut life = Self::default();
        for token in tree.scopes().mentions(variable).take(MOST_MENTIONS) {
            if tree.scopes().binds(token) {
                let is_declared =
                    token == variable.name && tree.is(variable.holder, Roles::VARIABLE);
                match tree.assigned_value(token) {
                    Some(value) => life.values.push(innermost(tree, value)),
                    None if is_declared
                        && tree.child_with(variable.holder, Roles::VALUE).is_none() => {}
                    None => return None,
                }
                continue;
            }
            let is_only_wrapper = |&it: &NodeId| tree.range(it) == tree.range(token);
            let target = tree.ancestors(token).take_while(is_only_wrapper).last().unwrap_or(token);
            let parent = tree.parent(target).unwrap_or(target);
            let mut following = tree.siblings(tree.after(target), tree.after(parent));
            let operator = following.next().filter(|&it| tree.is_leaf(it)).map(|it| tree.text(it));
            let before = NodeId(target.0.saturating_sub(1));
            let is_stepped = before.0 == parent.0 + 1 && MARKS.updaters.contains(tree.text(before));
            match operator {
                Some(operator) if MARKS.updaters.contains(operator) => return None,
                None if is_stepped => return None,
                Some(operator) if operator == MARKS.assigner => {
                    life.values.push(innermost(tree, following.next()?));
                }
                _ => life.reads.push(token),
            }
        }
        Some(life)
    }
}

/// What a node holds, if it is only a list of one, a pair of brackets or the sign before a name.
pub(super) fn wrapped(tree: &SyntaxTree, node: NodeId) -> Option<NodeId> {
    let is_expansion = || {
        let sign = NodeId(node.0 + 1);
        tree.size(node) == 3 && tree.is_leaf(sign) && is_interpolator(tree, sign)
    };
    match tree.is(node, Roles::BRACKETS) || is_expansion() {
        true => tree.children(node).nth(1),
        false => tree.children(node).next().filter(|&it| tree.size(it) + 1 == tree.size(node)),
    }
}

/// An expression without the lists of one and the brackets around it.
pub(super) fn innermost(tree: &SyntaxTree, node: NodeId) -> NodeId {
    std::iter::successors(Some(node), |&it| wrapped(tree, it)).last().unwrap_or(node)
}
