//! Folds moved code. Neighbours that went from one place to the same other place are one group.
//!
//! ```text
//! moved function `send` from net.py to retry.py     moved 2 functions from net.py
//! moved function `wait` from net.py to retry.py     to retry.py: `send`, `wait`
//! ```
//!
//! An edit inside moved code is a change of its own, and stays to be read.

use std::collections::BTreeMap;

use super::thresholds::{FEWEST_LINES_MOVED_IN_PLACE, FEWEST_MOVED_LINES};
use super::{Digest, Group, Summary};
use crate::diff::{Change, ChangeKind, Detail, Diff, Side, Sides, Spot, units};
use crate::syntax::{DeclarationKind, Roles, SyntaxTree};

pub(super) fn fold(diff: &Diff, digest: &mut Digest) {
    let mut routes: BTreeMap<Sides<Spot>, Vec<usize>> = BTreeMap::new();
    for (index, change) in diff.changes.iter().enumerate() {
        if let Some(route) = route(diff, change).filter(|_| !digest.is_folded(index)) {
            routes.entry(route).or_default().push(index);
        }
    }
    let lines = |index: &usize| line_count(diff, &diff.changes[*index]);
    let mut groups = Vec::new();
    for (route, mut changes) in routes {
        if diff.matching.partner(Side::Old, route.old) == Some(route.new) {
            changes.retain(|index| {
                is_declaration(diff, &diff.changes[*index])
                    || lines(index) >= FEWEST_LINES_MOVED_IN_PLACE
            });
        }
        if changes.iter().map(lines).sum::<usize>() >= FEWEST_MOVED_LINES {
            groups.push(changes);
        }
    }
    groups.sort_unstable();
    groups.into_iter().for_each(|changes| digest.add(Group::new(Summary::Move, changes)));
}

/// For a move of whole statements or declarations: the function or file that it left and entered.
fn route(diff: &Diff, change: &Change) -> Option<Sides<Spot>> {
    let Detail::Siblings(roots) = &change.detail else { return None };
    let first = roots.first().filter(|_| change.kind == ChangeKind::Move)?;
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

/// Whether it moves a function or a type, whose place among its neighbours seldom matters.
fn is_declaration(diff: &Diff, change: &Change) -> bool {
    let Detail::Siblings(roots) = &change.detail else { return false };
    roots.iter().any(|root| {
        let tree = diff.matching.tree(Side::New, root.new.file);
        tree.is_some_and(|tree| units::landmark(tree, root.new.node).is_some())
    })
}

fn line_count(diff: &Diff, change: &Change) -> usize {
    let code = change.new.as_ref().and_then(|place| diff.excerpt(Side::New, place));
    code.map_or(0, |it| it.text().lines().count())
}
