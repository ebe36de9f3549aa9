//! Tells what a name is reached through, and whether it is called.

use crate::syntax::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

impl SyntaxTree {
    /// Whether `token` is a name by which a method knows its own object.
    pub(crate) fn is_receiver(&self, token: NodeId) -> bool {
        let receivers = &self.language().rules().traits.receivers;
        self.is_leaf(token) && receivers.iter().any(|name| name == self.text(token))
    }

    /// Whether `member` is the `x` of `self.x`.
    pub(crate) fn follows_receiver(&self, member: NodeId) -> bool {
        let object = self.parent(member).map(|parent| NodeId(parent.0 + 1));
        object.is_some_and(|object| {
            // Some grammars put all of `self.a.b` in one node.
            object != member && self.is_receiver(object) && member.0 <= object.0 + 2
        })
    }

    /// The token before `token` and a dot, as `a` in `a.b`.
    pub(crate) fn qualifier(&self, token: NodeId) -> Option<NodeId> {
        let is_selector =
            |&it: &NodeId| MARKS.selectors.contains(self.text(it)) && !self.is_operator(it);
        self.token_before(self.token_before(token).filter(is_selector)?)
    }

    /// Whether a name may be a label, a key, a tag or an alias, though it is spelt like a variable.
    pub(crate) fn is_unscoped(&self, token: NodeId) -> bool {
        let follows_alias_word =
            self.token_before(token).is_some_and(|it| self.text(it) == MARKS.alias_word);
        self.is(token, Roles::UNSCOPED)
            || self
                .parent(token)
                .is_some_and(|it| self.is(it, Roles::UNSCOPED | Roles::PACKAGE | Roles::KEY))
            || self.is(token, Roles::TAG) && self.text(token).starts_with(char::is_lowercase)
            || follows_alias_word && !self.is(token, Roles::TYPE_NAME)
    }

    /// Whether `member` is the `f` of `f()`, which some grammars take for a member without an object.
    pub(crate) fn is_bare_call(&self, member: NodeId) -> bool {
        self.is(member, Roles::CALLEE) && self.parent(member) == Some(NodeId(member.0 - 1))
    }

    /// Whether `token` is looked up in an object or a module: `b` in `a.b`, but not `f` in `f()`.
    pub(crate) fn is_member(&self, token: NodeId) -> bool {
        self.is(token, Roles::MEMBER) && !self.is_bare_call(token)
    }

    /// Whether `token` is the name that a call goes to: `f` in `f()` and in `a.f()`.
    pub(crate) fn is_called(&self, token: NodeId) -> bool {
        let is_callee = |parent| self.is(parent, Roles::CALLEE);
        self.is(token, Roles::CALLEE)
            || self.is(token, Roles::MEMBER) && self.parent(token).is_some_and(is_callee)
    }
}
