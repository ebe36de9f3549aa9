//! Finds what the two sides of an edit share: the largest subtrees of one whose tokens the other has.
//!
//! ```text
//! assertEquals(1, list.size())   to   assertThat(list.size()).isEqualTo(1)
//!              ^a ^^^^^^^^^^^b                   ^^^^^^^^^^^b            ^a
//! ```
//!
//! Tokens are compared and not trees, since the same code has no tree inside a macro.

use std::cmp::Reverse;
use std::ops::Range;

use super::growth::Runs;
use super::passage::{Fate, Passage};
use crate::diff::{Side, Sides, units};
use crate::syntax::Roles;

/// The holes of an edit, in the order of the old side.
pub(super) fn find(passage: &Passage, edit: &Runs) -> Vec<Runs> {
    let mut is_taken = Sides::from_fn(|side| vec![false; edit[side].len()]);
    let mut holes = Vec::new();
    let mut candidates: Vec<_> =
        Side::BOTH.into_iter().flat_map(|side| subtrees(passage, side, &edit[side])).collect();
    candidates.sort_by_key(|(side, run)| (Reverse(run.len()), Reverse(*side), run.start));
    for (side, run) in candidates {
        let within = |side: Side, run: &Range<usize>| {
            run.start - edit[side].start..run.end - edit[side].start
        };
        let is_free =
            |side: Side, run: &Range<usize>| !is_taken[side][within(side, run)].contains(&true);
        if !is_free(side, &run) {
            continue;
        }
        let other = side.other();
        let identities =
            |side: Side, run: Range<usize>| passage.items[side][run].iter().map(|it| it.identity);
        let twin = match passage.items[side][run.start].fate {
            Fate::Kept(twin) => Some(twin),
            _ => None,
        };
        let runs =
            twin.into_iter().chain(edit[other].clone()).map(|start| start..start + run.len());
        let found = runs
            .filter(|it| edit[other].start <= it.start && it.end <= edit[other].end)
            .find(|it| {
                identities(side, run.clone()).eq(identities(other, it.clone()))
                    && is_free(other, it)
            });
        if let Some(found) = found {
            let hole = Sides::from_fn(|it| if it == side { run.clone() } else { found.clone() });
            Side::BOTH.into_iter().for_each(|it| is_taken[it][within(it, &hole[it])].fill(true));
            holes.push(hole);
        }
    }
    holes.sort_by_key(|hole| hole.old.start);
    holes.dedup_by(|next, last| {
        let joins = are_neighbours(passage, last, next);
        if joins {
            (last.old.end, last.new.end) = (next.old.end, next.new.end);
        }
        joins
    });
    holes
}

/// Whether a hole is an operand in one version, and the operators of the other take it apart.
pub(super) fn is_torn(passage: &Passage, hole: &Runs) -> bool {
    Side::BOTH.into_iter().any(|side| {
        let (whole, range) =
            (passage.trees[side.other()], passage.bytes(side.other(), &hole[side.other()]));
        let node = whole.covering(range.clone());
        let items = &passage.items[side][hole[side].clone()];
        whole.range(node) == range
            && whole.operator(node).is_some()
            && passage.trees[side].tear(items[0].node, items[items.len() - 1].node).is_some()
    })
}

/// The items of each named subtree within a run.
fn subtrees(passage: &Passage, side: Side, run: &Range<usize>) -> Vec<(Side, Range<usize>)> {
    let tree = passage.trees[side];
    let starting_at = |at: usize| {
        let node = passage.items[side][at].node;
        let around = std::iter::once(node).chain(tree.ancestors(node));
        let runs = around.map(|node| (node, passage.items_of(side, node)));
        runs.take_while(move |(_, it)| it.start == at && it.end <= run.end)
    };
    // A list's brackets stay in the pattern, where they help a reader to recognise it.
    let is_list = |node| !tree.is_leaf(node) && tree.is(node, Roles::ARGUMENTS | Roles::TOKENS);
    let is_hole = |node| tree.is(node, Roles::NAMED) && !is_list(node);
    run.clone()
        .flat_map(starting_at)
        .filter(|it| is_hole(it.0))
        .map(|(_, run)| (side, run))
        .collect()
}

/// Items of a list that stay together are one hole, so that their number makes no other pattern.
fn are_neighbours(passage: &Passage, first: &Runs, second: &Runs) -> bool {
    let between =
        Sides::from_fn(|side| passage.items[side].get(first[side].end..second[side].start));
    match between.transposed() {
        Some(Sides { old: [], new: [] }) => true,
        Some(Sides { old: [old], new: [new] }) => {
            old.identity == new.identity && units::is_comma(passage.trees.old, old.node)
        }
        _ => false,
    }
}
