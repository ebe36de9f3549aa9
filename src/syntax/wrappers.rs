//! Sees through the tokens and nodes that a formatter adds and drops.
//!
//! ```text
//! A => { return f(x); }      the core of this block is `return f(x)`
//! ```

use super::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// Looking through more wrappers would make deep nesting quadratic.
const MOST_WRAPPERS: usize = 16;

impl SyntaxTree {
    /// Whether a token says nothing where it stands.
    pub(crate) fn is_idle(&self, token: NodeId) -> bool {
        let ends_block = || {
            let mut later = self.leaves_in(self.range(token).end..self.source().len());
            let next = later.find(|&it| !self.is(it, Roles::COMMENT));
            next.is_some_and(|it| self.text(it) == MARKS.layout.block_closer)
        };
        self.is(token, Roles::OPTIONAL) && !self.text(token).contains(char::is_alphanumeric)
            || self.text(token) == MARKS.terminator
                && self.parent(token).is_some_and(|it| self.is(it, Roles::OPTIONAL_AT_END))
                && ends_block()
    }

    /// Whether a node is an idle token, or one of two brackets that might be left out.
    pub(crate) fn is_slack(&self, node: NodeId) -> bool {
        let wraps = |parent| self.is(parent, Roles::BRACKETS | Roles::MAY_UNWRAP);
        self.is_leaf(node)
            && (self.is_idle(node)
                || self.parent(node).is_some_and(wraps) && MARKS.brackets.contains(self.text(node)))
    }

    /// Whether a statement is a return.
    pub(crate) fn returns(&self, statement: NodeId) -> bool {
        let mut cores = self.cores(statement).chain(self.children(statement).take(1));
        cores.any(|it| self.is(it, Roles::RETURN))
    }

    /// `node`, and in turn each node that is all of the one before but for slack.
    pub(crate) fn cores(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        let only_child = |&node: &NodeId| {
            let mut children = self.children(node).filter(|&it| !self.is_slack(it));
            children.next().filter(|_| children.next().is_none())
        };
        std::iter::successors(Some(node), only_child).take(MOST_WRAPPERS)
    }
}
