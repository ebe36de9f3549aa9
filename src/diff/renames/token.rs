//! A token, and the update of one token to another.

use super::thresholds::TOKENS_AROUND_A_USE;
use crate::diff::{Sides, Spot, units};
use crate::syntax::{Roles, Symbol, SyntaxTree};
use crate::tree::NodeId;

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

/// Whether the tokens around a name are the same, so that it is used as the other was.
pub(crate) fn is_used_alike(tokens: Sides<(&SyntaxTree, NodeId)>) -> bool {
    let Sides { old, new } = tokens.map(|(tree, token)| {
        let unit = units::enclosing(tree, token);
        let nearest = |nodes: &mut dyn Iterator<Item = u32>| {
            let tokens = nodes.map(NodeId).filter(|&it| tree.is_leaf(it));
            tokens.take(TOKENS_AROUND_A_USE).map(|it| tree.hash(it)).collect::<Vec<_>>()
        };
        [nearest(&mut (unit.0..token.0).rev()), nearest(&mut (token.0 + 1..tree.after(unit).0))]
    });
    old == new
}
