//! Compares the types that two names are declared with, as far as their text tells.
//!
//! ```text
//! retries int      attempts int             the same
//! iter: Iterator   it: SafeIterator         related
//! retries int      policy RetryPolicy       different
//! ```

use super::thresholds::{MOST_TYPE_NODES, RELATED_NAMES};
use crate::diff::{Sides, name_likeness};
use crate::syntax::{Roles, Symbol, SyntaxTree};
use crate::tree::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Types {
    /// At least one of the two has none.
    Unknown,
    Same,
    Related,
    Different,
}

impl Types {
    pub(crate) fn of(symbols: Sides<(&SyntaxTree, &Symbol)>) -> Self {
        let Sides { old, new } = symbols.map(|(tree, symbol)| words(tree, symbol));
        if old.is_empty() || new.is_empty() {
            Self::Unknown
        } else if old == new {
            Self::Same
        } else if name_likeness(&old.concat(), &new.concat()) >= RELATED_NAMES {
            Self::Related
        } else {
            Self::Different
        }
    }
}

/// The names and constants in a symbol's declaration, outside its value.
pub(super) fn words<'t>(tree: &'t SyntaxTree, symbol: &Symbol) -> Vec<&'t str> {
    let mut around = std::iter::once(symbol.name).chain(tree.ancestors(symbol.name));
    let holder = match tree.is(symbol.holder, Roles::PARAMETERS) {
        true => around.find(|&it| tree.parent(it) == Some(symbol.holder)).unwrap_or(symbol.name),
        false => symbol.holder,
    };
    let is_declaration = tree.is(holder, Roles::VARIABLE | Roles::FIELD)
        || tree.parent(holder).is_some_and(|it| tree.is(it, Roles::PARAMETERS));
    let apart = Roles::VALUE | Roles::BODY | Roles::COMMENT | Roles::ATTRIBUTE | Roles::ARGUMENTS;
    let is_type = |node| tree.is(node, Roles::TYPE_NAME);
    let next = |&node: &NodeId| {
        let is_done = tree.is(node, apart) || is_type(node);
        Some(if is_done { tree.after(node) } else { NodeId(node.0 + 1) })
            .filter(|&it| it < tree.after(holder))
    };
    let nodes = std::iter::successors(is_declaration.then_some(holder), next);
    let is_word = |&node: &NodeId| {
        let is_constant = tree.is(node, Roles::IDENTIFIER | Roles::LITERAL | Roles::STRING);
        (is_type(node) || tree.is_leaf(node) && is_constant)
            && !tree.is(node, apart | Roles::BINDING)
            && node != symbol.name
    };
    nodes.take(MOST_TYPE_NODES).filter(is_word).map(|node| tree.text(node)).collect()
}
