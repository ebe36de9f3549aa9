//! Compares the conditions, loops, locks, handlers and visibility around the two ends of a move.
//!
//! ```text
//! with lock:                   if DEBUG:
//!     write(balance)     to        write(balance)       both first lines are shown with the move
//! ```

use crate::diff::{Diff, Place, Side, Sides, Spot, units};
use crate::syntax::{DeclarationKind, Roles, SyntaxTree};
use crate::tree::NodeId;

/// Looking further up would make deep nesting quadratic.
const MOST_LEVELS: usize = 64;

/// Something that governs a piece of code.
struct Surrounding {
    node: NodeId,
    /// Equal for those that say the same.
    hash: u64,
    /// The token whose line tells it. A function has none, since the title of a hunk names it.
    token: Option<NodeId>,
}

/// One item for each thing that is around only one end, with the place to show if it has one.
pub(super) fn differences(diff: &Diff, root: Sides<Spot>) -> Vec<Option<(Side, Place)>> {
    let trees = Sides::from_fn(|side| diff.matching.tree(side, root[side].file)).transposed();
    let Some(trees) = trees.filter(|it| it.new.language().is_code()) else { return Vec::new() };
    let around = Sides::from_fn(|side| surroundings(trees[side], root[side].node));
    let mut found = Vec::new();
    for side in Side::BOTH {
        for ours in &around[side] {
            let partner = diff.matching.partner(side, Spot { node: ours.node, ..root[side] });
            let is_same = |theirs: &Surrounding| match ours.token {
                Some(_) => theirs.hash == ours.hash,
                None => partner == Some(Spot { node: theirs.node, ..root[side.other()] }),
            };
            if !around[side.other()].iter().any(is_same) {
                let file = root[side].file as usize;
                found.push(
                    ours.token.map(|it| (side, Place { file, range: trees[side].range(it) })),
                );
            }
        }
    }
    found
}

fn surroundings(tree: &SyntaxTree, root: NodeId) -> Vec<Surrounding> {
    let (mut found, mut inner) = (Vec::new(), root);
    let has_headings = tree.language().rules().has_role(Roles::HEADING);
    let whole = |node| Surrounding { node, hash: tree.hash(node), token: tree.leaves(node).next() };
    let mut branch = None;
    for node in tree.ancestors(root).take(MOST_LEVELS) {
        if has_headings {
            let before = tree.children(node).take_while(|&it| it < inner);
            found.extend(before.filter(|&it| tree.is(it, Roles::HEADING)).last().map(whole));
        }
        inner = node;
        if tree.is(node, Roles::BLOCK) && !tree.is(node, Roles::UNIT) {
            branch = tree.token_before(node);
        }
        if !tree.is(node, Roles::UNIT) || node == SyntaxTree::ROOT {
            continue;
        }
        // The token before a block tells the branches of one statement apart.
        let branch = branch.take().filter(|&it| tree.contains(node, it));
        match tree.declaration_of(node).map(|it| it.kind) {
            Some(DeclarationKind::Type) => {}
            Some(DeclarationKind::Container) => {
                found.extend(
                    tree.children(node).filter(|&it| tree.is(it, Roles::ATTRIBUTE)).map(whole),
                );
            }
            Some(_) => found.push(Surrounding { node, hash: 0, token: None }),
            None if is_include_guard(tree, node) => {}
            None => {
                let hash =
                    units::combine(header_hash(tree, node), branch.map_or(0, |it| tree.hash(it)));
                let token = branch.or(units::own_tokens(tree, node).next());
                found.push(Surrounding { node, hash, token: token.or(Some(node)) });
            }
        }
    }
    found
}

/// Of the tokens before its first nested statement, so that a later branch makes no difference.
fn header_hash(tree: &SyntaxTree, unit: NodeId) -> u64 {
    let is_code = |&it: &NodeId| !tree.is(it, Roles::COMMENT);
    let end = units::nested(tree, unit).find(is_code).unwrap_or(tree.after(unit));
    let header = units::own_tokens(tree, unit).take_while(|&it| it < end);
    header.fold(0, |hash, token| units::combine(hash, tree.hash(token)))
}

/// Whether a condition at the top of a file defines the name that it tests, as its first statement.
fn is_include_guard(tree: &SyntaxTree, unit: NodeId) -> bool {
    let tested = units::own_tokens(tree, unit).find(|&it| tree.is(it, Roles::IDENTIFIER));
    let first = units::nested(tree, unit).find(|&it| !tree.is(it, Roles::COMMENT));
    let defined = first.and_then(|it| tree.declaration_of(it)).map(|it| tree.text(it.name));
    tree.language().rules().traits.preprocessor.is_some()
        && tree.parent(unit) == Some(SyntaxTree::ROOT)
        && defined.is_some()
        && defined == tested.map(|it| tree.text(it))
}
