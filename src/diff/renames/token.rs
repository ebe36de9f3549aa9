//! A token, and the update of one token to another.

use crate::diff::{Sides, Spot};
use crate::syntax::{Roles, Symbol, SyntaxTree};

/// A token in its tree.
#[derive(Clone, Copy)]
pub(super) struct Token<'m> {
    pub tree: &'m SyntaxTree,
    pub spot: Spot,
}

impl<'m> Token<'m> {
    pub(super) fn text(self) -> &'m str {
        self.tree.text(self.spot.node)
    }

    pub(super) fn is(self, roles: Roles) -> bool {
        self.tree.is(self.spot.node, roles)
    }

    pub(super) fn symbol(self) -> Option<&'m Symbol> {
        self.tree.scopes().symbol(self.spot.node)
    }

    pub(super) fn binds(self) -> bool {
        self.tree.scopes().binds(self.spot.node)
    }
}

pub(super) type Update<'m> = Sides<Token<'m>>;
