//! Pairs code that was only reformatted, by walking both versions in step.
//!
//! ```text
//! before   run(x => f('a'))        The trees differ, but not in a token that says anything. So there
//! after    run((x) => f("a"),)     is one right mapping, and it takes no search to find it.
//! ```
//!
//! This only pairs. Whether what is left over is formatting has still to be proved, token by token.

mod lockstep;

use self::lockstep::Steps;
use super::matching::{Pair, Pairing};
use super::{Side, Sides, sequence, units};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// A table of fewer nodes is soon mapped by RTED, whatever happened to its rows.
const LARGE_TABLE: usize = 150;

/// Pairs two subtrees in which nothing is paired yet, if they differ only in their formatting.
pub(super) fn pair(pairing: &mut Pairing, pair: Pair) -> bool {
    Side::BOTH.iter().all(|&side| pairing.is_untouched(side, pair[side]))
        && Steps::of(pairing.trees, pair).map(|steps| steps.take(pairing)).is_some()
}

/// Pairs anew each pair of units that differ only in their formatting. The search may have paired
/// a brace with another, or a string with one of its pieces.
pub(super) fn settle(pairing: &mut Pairing) {
    let mut settled_until = SyntaxTree::ROOT;
    for pair in edited_units(pairing) {
        if pair.old >= settled_until
            && let Some(steps) = Steps::of(pairing.trees, pair)
            && let Some(paired) = paired_within(pairing, pair)
        {
            paired.into_iter().for_each(|old| pairing.unpair(old));
            steps.take(pairing);
            settled_until = pairing.trees.old.after(pair.old);
        }
    }
}

/// In large tables that were edited too, pairs the rows that were only reformatted, so that they
/// cost nothing of the budget.
pub(super) fn pair_rows(pairing: &mut Pairing) {
    let trees = pairing.trees;
    for unit in edited_units(pairing) {
        let tables = Sides::from_fn(|side| {
            let (tree, mut end) = (trees[side], SyntaxTree::ROOT);
            let is_large = |&it: &NodeId| tree.is(it, Roles::TABLE) && tree.size(it) > LARGE_TABLE;
            let is_outermost =
                |&it: &NodeId| it >= end && std::mem::replace(&mut end, tree.after(it)) <= it;
            units::surface(tree, unit[side])
                .filter(is_large)
                .filter(is_outermost)
                .collect::<Vec<_>>()
        });
        if tables.old.len() == tables.new.len() {
            for (old, new) in tables.old.into_iter().zip(tables.new) {
                pair_rows_of(pairing, Sides { old, new });
            }
        }
    }
}

fn pair_rows_of(pairing: &mut Pairing, table: Pair) {
    let trees = pairing.trees;
    let rows = Sides::from_fn(|side| {
        let is_row =
            |&it: &NodeId| trees[side].is(it, Roles::NAMED) && !trees[side].is(it, Roles::UNIT);
        trees[side].children(table[side]).filter(is_row).collect::<Vec<_>>()
    });
    let shared = |key: fn(&SyntaxTree, NodeId) -> u64| {
        let keys = |side: Side| rows[side].iter().map(move |&row| key(trees[side], row));
        let hunks = sequence::differing(keys(Side::Old), keys(Side::New));
        let runs = sequence::common(&hunks, Sides::from_fn(|side| rows[side].len()));
        runs.flat_map(|run| run.old.zip(run.new)).collect::<Vec<_>>()
    };
    // The search does well with rows that are equal, and only the others are a burden to it.
    if 2 * shared(SyntaxTree::hash).len() < rows.old.len().min(rows.new.len()) {
        for (old, new) in shared(essence) {
            let row = Sides { old: rows.old[old], new: rows.new[new] };
            _ = pairing.pair_whole(row) || pair(pairing, row);
        }
    }
}

/// Equal for subtrees whose tokens mean the same.
fn essence(tree: &SyntaxTree, node: NodeId) -> u64 {
    let tokens = tree.leaves(node).filter(|&it| !tree.is_slack(it));
    tokens.fold(0, |hash, token| {
        tree.meaning(token).bytes().fold(hash, |hash, byte| units::combine(hash, byte.into()))
    })
}

/// The pairs of units that are not equal, in the old order.
fn edited_units(pairing: &Pairing) -> Vec<Pair> {
    let tree = pairing.trees.old;
    let edited = pairing.links.old.within(tree, SyntaxTree::ROOT).filter(|&(node, link)| {
        link.partner.file == pairing.files.new
            && (link.nodes as usize) < tree.size(node)
            && tree.is(node, Roles::UNIT)
    });
    edited.map(|(old, link)| Sides { old, new: link.partner.node }).collect()
}

/// The old ends of the pairs in two subtrees; `None` if any leads out of them.
fn paired_within(pairing: &Pairing, pair: Pair) -> Option<Vec<NodeId>> {
    let links = |side: Side| pairing.links[side].within(pairing.trees[side], pair[side]);
    let is_closed = |side: Side| {
        let other = side.other();
        links(side).all(|(_, link)| {
            link.partner.file == pairing.files[other]
                && pairing.trees[other].contains(pair[other], link.partner.node)
        })
    };
    Side::BOTH.into_iter().all(is_closed).then(|| links(Side::Old).map(|(old, _)| old).collect())
}
