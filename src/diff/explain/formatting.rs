//! Says which unpaired tokens are only formatting.
//!
//! ```text
//! f(a, b,)       f(a, b)      the rules call this comma optional
//! (a * b) + c    a * b + c    the table of precedence proves that these brackets say nothing
//! ```

use crate::diff::{Matching, Side, Spot};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// Looking through more pairs of brackets would make deep nesting quadratic.
const MOST_BRACKETS: usize = 16;

/// Whether a token can come or go without changing what the code means.
pub(super) fn is_formatting(matching: &Matching, side: Side, file: u32, token: NodeId) -> bool {
    let Some(tree) = matching.tree(side, file) else { return false };
    tree.is(token, Roles::OPTIONAL) && !tree.text(token).contains(char::is_alphanumeric)
        || !tree.is(token, Roles::NAMED)
            && only_groups(matching, side, Spot { file, node: token }) == Some(true)
}

/// Brackets say nothing if what they hold has the same parent without them, and needs none there.
fn only_groups(matching: &Matching, side: Side, bracket: Spot) -> Option<bool> {
    let tree = matching.tree(side, bracket.file)?;
    let partner = |node| matching.partner(side, Spot { node, ..bracket });
    let group = tree.parent(bracket.node).filter(|&it| tree.is(it, Roles::BRACKETS))?;
    let parent = outside_brackets(tree, group).filter(|&it| !tree.is(it, Roles::KEEPS_BRACKETS))?;
    let held = partner(inside_brackets(tree, group)?)?;
    let their_tree = matching.tree(side.other(), held.file)?;
    let their_parent = Spot { node: outside_brackets(their_tree, held.node)?, ..held };
    let is_proved = their_tree.needs_no_brackets(held.node) && !tree.is_cast_by_comment(group);
    Some(partner(parent)? == their_parent && is_proved)
}

fn outside_brackets(tree: &SyntaxTree, node: NodeId) -> Option<NodeId> {
    tree.ancestors(node).take(MOST_BRACKETS).find(|&it| !tree.is(it, Roles::BRACKETS))
}

fn inside_brackets(tree: &SyntaxTree, group: NodeId) -> Option<NodeId> {
    let content = |&node: &NodeId| {
        let is_code = |it| !tree.is(it, Roles::COMMENT | Roles::OPTIONAL);
        tree.children(node).find(|&it| tree.is(it, Roles::NAMED) && is_code(it))
    };
    let mut nested = std::iter::successors(Some(group), content).take(MOST_BRACKETS);
    nested.find(|&it| !tree.is(it, Roles::BRACKETS))
}
