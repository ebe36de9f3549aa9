//! Finds the functions that are written as closures, and given to a variable or a property.
//!
//! ```text
//! const tidy = (text) => { … }            `tidy`
//! { draw: function (pen) { … } }          `draw`
//! Pool.prototype.take = function () { … } `take`, whose owner is `Pool`
//! ```

use super::model::{Declaration, DeclarationKind};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// The function that `node` declares, without its parent.
pub(super) fn named_by(tree: &SyntaxTree, node: NodeId) -> Option<Declaration> {
    if !tree.is(node, Roles::NAMES_CLOSURE) {
        return None;
    }
    let holder = match tree.is(node, Roles::VARIABLE) {
        true => tree.child_with(node, Roles::BINDING)?,
        false => node,
    };
    let closure = tree.child_with(holder, Roles::CLOSURE)?;
    let body = tree.child_with(closure, Roles::BODY).filter(|&it| tree.is(it, Roles::BLOCK))?;
    let target = tree.children(holder).find(|&it| !tree.is(it, Roles::COMMENT))?;
    let name = tree.leaves(target).next_back().filter(|&it| tree.is(it, Roles::IDENTIFIER))?;
    // An assignment stands for the statement that holds nothing else.
    let is_statement =
        |&it: &NodeId| tree.is(it, Roles::UNIT) && tree.weight(it) <= tree.weight(node) + 1;
    let unit = std::iter::once(node).chain(tree.parent(node)).find(is_statement)?;
    Some(Declaration {
        node: Some(unit).filter(|&it| it != SyntaxTree::ROOT)?,
        kind: DeclarationKind::Function,
        name,
        qualifier: tree.children(target).next(),
        parameters: tree.child_with(closure, Roles::PARAMETERS),
        body: Some(body),
        parent: None,
    })
}
