//! Sees a tree as nested units (statements, members, comments), each with tokens of its own.
//!
//! ```text
//! fn run() {            a unit and a landmark, whose own tokens are `fn run ( ) { }`
//!     if late {         a unit, whose own tokens are `if late { }`
//!         hurry();      a unit
//!     }
//! }
//! ```

use std::ops::Range;

use crate::syntax::{Declaration, DeclarationKind, MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// A declaration inside more than this many is no landmark, or deep nesting would take quadratic time.
const LANDMARK_DEPTH: usize = 16;
/// The next unit is among this many siblings, since a comma may come between.
const NEIGHBOURHOOD: usize = 2;

/// `unit`, the nodes of its own, and the roots of the units directly in it, in preorder.
pub(crate) fn surface(tree: &SyntaxTree, unit: NodeId) -> impl Iterator<Item = NodeId> + Clone {
    std::iter::successors(Some(unit), move |&node| {
        let is_nested = node != unit && tree.is(node, Roles::UNIT);
        Some(if is_nested { tree.after(node) } else { NodeId(node.0 + 1) })
            .filter(|&next| next < tree.after(unit))
    })
}

/// The units directly in `unit`.
pub(crate) fn nested(tree: &SyntaxTree, unit: NodeId) -> impl Iterator<Item = NodeId> + Clone {
    surface(tree, unit).skip(1).filter(|&node| tree.is(node, Roles::UNIT))
}

/// The tokens of `unit` that are in no nested unit.
pub(crate) fn own_tokens(tree: &SyntaxTree, unit: NodeId) -> impl Iterator<Item = NodeId> + Clone {
    let is_own =
        move |node| (node == unit || !tree.is(node, Roles::UNIT)) && node != SyntaxTree::ROOT;
    surface(tree, unit).filter(move |&node| tree.is_leaf(node) && is_own(node))
}

/// Equal for units whose own tokens are.
pub(crate) fn own_hash(tree: &SyntaxTree, unit: NodeId) -> u64 {
    own_tokens(tree, unit).fold(0, |hash, token| combine(hash, tree.hash(token)))
}

/// A hash of two hashes in their order.
pub(crate) fn combine(first: u64, second: u64) -> u64 {
    // An odd factor with evenly mixed bits. The rotation brings the best bits of a product down.
    const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
    const ROTATION: u32 = 26;
    (first.rotate_left(ROTATION) ^ second).wrapping_mul(GOLDEN_RATIO)
}

/// The nearest unit around `node`, or the root.
pub(crate) fn enclosing(tree: &SyntaxTree, node: NodeId) -> NodeId {
    tree.ancestors(node)
        .find(|&ancestor| tree.is(ancestor, Roles::UNIT))
        .unwrap_or(SyntaxTree::ROOT)
}

/// Whether it is a function, type or container outside any function. These are known by name and
/// likeness, never by position.
pub(crate) fn is_landmark(tree: &SyntaxTree, declaration: &Declaration) -> bool {
    let all = tree.declarations();
    // A function that is assigned to a property often wraps a whole module.
    let hides = |it: &Declaration| {
        it.kind == DeclarationKind::Function
            && (tree.is(it.node, Roles::FUNCTION) || tree.is(it.name, Roles::BINDING))
    };
    let around = std::iter::successors(declaration.parent, |&index| all[index].parent);
    matches!(
        declaration.kind,
        DeclarationKind::Function | DeclarationKind::Type | DeclarationKind::Container
    ) && tree.is(declaration.node, Roles::UNIT)
        && around.enumerate().all(|(depth, index)| depth < LANDMARK_DEPTH && !hides(&all[index]))
}

/// Whether it makes objects of the type that it is in, and so has no name of its own choosing.
pub(crate) fn is_constructor(tree: &SyntaxTree, declaration: &Declaration) -> bool {
    let name = tree.text(declaration.name);
    let around = declaration.parent.map(|index| &tree.declarations()[index]);
    declaration.kind == DeclarationKind::Function
        && (tree.language().rules().traits.constructors.iter().any(|it| it == name)
            || around
                .is_some_and(|it| it.kind == DeclarationKind::Type && tree.text(it.name) == name))
}

/// Whether two names differ only in their signs, as `operator+` and `operator-` do. The language
/// gives each its meaning, so the one is never the other renamed.
pub(crate) fn are_other_operators(first: &str, second: &str) -> bool {
    let is_sign = |it: char| !it.is_alphanumeric() && it != '_';
    let [ours, theirs] = [first, second].map(|name| name.trim_end_matches(is_sign));
    ours == theirs && first != second && ours != first && theirs != second
}

/// Whether a token is a name or a constant, and so tells one piece of code from another.
pub(crate) fn is_telling(tree: &SyntaxTree, token: NodeId) -> bool {
    tree.is(token, Roles::IDENTIFIER | Roles::LITERAL | Roles::STRING) && !tree.is_receiver(token)
}

/// The landmark that `node` is.
pub(crate) fn landmark(tree: &SyntaxTree, node: NodeId) -> Option<&Declaration> {
    tree.declaration_of(node).filter(|declaration| is_landmark(tree, declaration))
}

/// The unit among the siblings of `unit` that comes before it.
pub(crate) fn previous(tree: &SyntaxTree, unit: NodeId) -> Option<NodeId> {
    let parent = tree.parent(unit)?;
    let before = |node: &NodeId| {
        let last = NodeId(node.0 - 1);
        (last != parent).then(|| {
            std::iter::once(last)
                .chain(tree.ancestors(last))
                .find(|&it| tree.parent(it) == Some(parent))
        })?
    };
    std::iter::successors(before(&unit), before)
        .take(NEIGHBOURHOOD)
        .find(|&sibling| tree.is(sibling, Roles::UNIT))
}

/// The unit among the siblings of `unit` that comes after it.
pub(crate) fn next(tree: &SyntaxTree, unit: NodeId) -> Option<NodeId> {
    tree.siblings(tree.after(unit), tree.after(tree.parent(unit)?))
        .take(NEIGHBOURHOOD)
        .find(|&sibling| tree.is(sibling, Roles::UNIT))
}

/// The largest subtrees that make up `range`, in order. A token that it cuts counts as one.
pub(crate) fn tops(tree: &SyntaxTree, range: Range<usize>) -> impl Iterator<Item = NodeId> {
    let top = move |from: usize, range: &Range<usize>| {
        let token = tree.leaves_in(from..range.end).next()?;
        let is_inside = |&node: &NodeId| {
            node != SyntaxTree::ROOT
                && range.start <= tree.range(node).start
                && tree.range(node).end <= range.end
        };
        Some(tree.ancestors(token).take_while(is_inside).last().unwrap_or(token))
    };
    std::iter::successors(top(range.start, &range), move |&node| {
        (tree.range(node).end < range.end).then(|| top(tree.range(node).end, &range))?
    })
}

pub(crate) fn is_comma(tree: &SyntaxTree, node: NodeId) -> bool {
    tree.is_leaf(node) && tree.text(node) == MARKS.separator
}
