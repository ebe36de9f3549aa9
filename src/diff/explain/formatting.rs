//! Says which unpaired tokens are only formatting.
//!
//! ```text
//! f(a, b,)       f(a, b)      the rules call this comma optional
//! (a * b) + c    a * b + c    the table of precedence proves that these brackets say nothing
//! ```

use std::ops::Range;

use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// Looking through more pairs of brackets would make deep nesting quadratic.
const MOST_BRACKETS: usize = 16;
/// A longer run of siblings is no text of markup. This only bounds the work.
const MOST_PIECES: usize = 32;

/// Whether a token can come or go without changing what the code means.
pub(super) fn is_formatting(matching: &Matching, side: Side, file: u32, token: NodeId) -> bool {
    let Some(tree) = matching.tree(side, file) else { return false };
    let spot = Spot { file, node: token };
    tree.is_idle(token)
        || tree.is_slack(token)
            && only_groups(matching, side, spot).or_else(|| only_wraps(matching, side, spot))
                == Some(true)
}

/// The bytes that only spell a string, if each side has nothing else here and both have one value.
pub(super) fn respelled(
    matching: &Matching,
    files: Sides<u32>,
    gap: &Sides<Vec<Range<usize>>>,
) -> Option<Sides<Vec<Range<usize>>>> {
    let spelled = |side: Side| {
        let (tree, [stretch]) = (matching.tree(side, files[side])?, &gap[side][..]) else {
            return None;
        };
        let is_idle =
            |&it: &NodeId| tree.is_leaf(it) && is_formatting(matching, side, files[side], it);
        let (mut marks, mut nodes): (Vec<_>, Vec<_>) =
            units::tops(tree, stretch.clone()).take(MOST_PIECES + 1).partition(is_idle);
        (!nodes.is_empty() && marks.len() + nodes.len() <= MOST_PIECES).then_some(())?;
        if let [group] = nodes[..]
            && tree.is(group, Roles::BRACKETS)
            && !tree.is(tree.parent(group)?, Roles::KEEPS_BRACKETS)
            && !tree.is_cast_by_comment(group)
        {
            let (brackets, held): (Vec<_>, _) =
                tree.children(group).partition(|&it| tree.is_slack(it));
            (marks, nodes) = ([marks, brackets].concat(), held);
        }
        let mut spelled = tree.spelled(&nodes)?;
        spelled.marks.extend(marks.into_iter().map(|it| tree.range(it)));
        Some(spelled)
    };
    let (old, new) = (spelled(Side::Old)?, spelled(Side::New)?);
    (old.value == new.value).then_some(Sides { old: old.marks, new: new.marks })
}

/// Braces around one expression, or the brackets of a lone parameter or of a tuple, say nothing if
/// the other side has what they hold in the same place without them.
fn only_wraps(matching: &Matching, side: Side, bracket: Spot) -> Option<bool> {
    let tree = matching.tree(side, bracket.file)?;
    let partner = |node| matching.partner(side, Spot { node, ..bracket });
    let group = tree.parent(bracket.node).filter(|&it| tree.is(it, Roles::MAY_UNWRAP))?;
    let held = tree.cores(group).find_map(partner)?;
    let theirs = matching.tree(side.other(), held.file)?;
    let is_list = partner(group).is_some();
    let mut items = theirs
        .children(held.node)
        .filter(|&it| !theirs.is_idle(it) && !units::is_comma(theirs, it));
    let is_bare_list = theirs.is(held.node, Roles::TUPLE)
        && !theirs.is(held.node, Roles::MAY_UNWRAP)
        && items.all(|it| theirs.is(it, Roles::BRACKETS) || theirs.needs_no_brackets(it));
    let their_parent = Spot { node: outside_brackets(theirs, held.node)?, ..held };
    Some(partner(tree.parent(group)?)? == their_parent && (!is_list || is_bare_list))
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
