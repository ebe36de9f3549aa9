//! Folds moved code. Neighbours that went from one place to the same other place are one group.
//!
//! ```text
//! moved function `send` from net.py to retry.py     moved 2 functions from net.py
//! moved function `wait` from net.py to retry.py     to retry.py: `send`, `wait`
//! ```
//!
//! An edit inside moved code is a change of its own, and stays to be read. A statement is never
//! folded, since its place is its meaning, and nor is a declaration whose [`surroundings`] or whose
//! [`order`](super::order) changed.

use std::collections::BTreeMap;

use super::order::{Order, is_declarative};
use super::thresholds::FEWEST_MOVED_LINES;
use super::{Digest, Group, Summary, surroundings};
use crate::diff::{Change, ChangeKind, Detail, Diff, Side, Sides, Spot};
use crate::syntax::{DeclarationKind, Roles, SyntaxTree};

pub(super) fn fold(diff: &Diff, digest: &mut Digest) {
    let mut routes: BTreeMap<Sides<Spot>, Vec<usize>> = BTreeMap::new();
    let mut order = Order::new(diff);
    for (index, change) in diff.changes.iter().enumerate() {
        let (ChangeKind::Move, Detail::Siblings(roots)) = (change.kind, &change.detail) else {
            continue;
        };
        let Some(route) = route(diff, roots).filter(|_| !digest.is_folded(index)) else { continue };
        let differing = surroundings::differences(diff, roots[0]);
        if differing.is_empty()
            && digest.is_free(index)
            && roots.iter().all(|&it| may_be_folded(diff, it) && order.is_kept(it))
        {
            routes.entry(route).or_default().push(index);
        }
        digest.context.extend(differing.into_iter().flatten());
    }
    let lines = |index: &usize| line_count(diff, &diff.changes[*index]);
    let is_long =
        |changes: &Vec<usize>| changes.iter().map(lines).sum::<usize>() >= FEWEST_MOVED_LINES;
    let mut groups: Vec<_> = routes.into_values().filter(is_long).collect();
    groups.sort_unstable();
    groups.into_iter().for_each(|changes| digest.add(Group::new(Summary::Move, changes)));
}

/// Declarations, and whatever goes to another file of data or prose.
fn may_be_folded(diff: &Diff, root: Sides<Spot>) -> bool {
    diff.matching.tree(Side::New, root.new.file).is_some_and(|tree| {
        is_declarative(tree, root.new.node)
            || !tree.language().is_code() && root.old.file != root.new.file
    })
}

/// For a move of whole statements or declarations: the function or file that it left and entered.
fn route(diff: &Diff, roots: &[Sides<Spot>]) -> Option<Sides<Spot>> {
    let first = roots.first()?;
    let end = |side: Side| {
        let (tree, node) = (diff.matching.tree(side, first[side].file)?, first[side].node);
        let mut around = tree.declarations_at(tree.range(node).start);
        let function = around.find(|it| it.node != node && it.kind == DeclarationKind::Function);
        let node =
            tree.is(node, Roles::UNIT).then(|| function.map_or(SyntaxTree::ROOT, |it| it.node))?;
        Some(Spot { node, ..first[side] })
    };
    Sides::from_fn(end).transposed()
}

fn line_count(diff: &Diff, change: &Change) -> usize {
    let code = change.new.as_ref().and_then(|place| diff.excerpt(Side::New, place));
    code.map_or(0, |it| it.text().lines().count())
}
