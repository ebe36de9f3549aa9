//! Gathers an untouched line whose tokens were paired with those of several lines.
//!
//! ```text
//! before:   Empty «if closed => stop(),        after:   «Empty if closed => stop(),»
//!           Empty» => wait(),                            Empty => wait(),
//! ```
//!
//! Unlike sliding, this also mends a line that several insertions or deletions have cut up.

use std::ops::Range;

use super::anchors::{Way, indentation, is_equal, neighbour, release, tokens};
use super::lanes::Lane;
use crate::diff::matching::Pair;
use crate::diff::{Side, Sides};
use crate::syntax::SyntaxTree;
use crate::tree::NodeId;

/// Longer lines are left alone, so that the work stays linear.
const MOST_TOKENS: usize = 128;

/// Pairs the line of `token` with an equal line, if its partners are spread around one. `near` is
/// an old token between the anchors of that line.
pub(super) fn gather_line(
    trees: Sides<&SyntaxTree>,
    lane: &mut Lane,
    (side, token): (Side, NodeId),
    near: NodeId,
    holds_a_transfer: impl Fn(Side, Range<usize>) -> bool,
) -> Option<()> {
    let line = line_around(trees[side], token).filter(|line| line[0] != token)?;
    let (paired, room) = partners_of(trees, lane, side, &line, near)?;
    let (other, theirs) = (side.other(), trees[side.other()]);
    if holds_a_transfer(other, room.clone()) {
        return None;
    }
    let pair = |(&ours, theirs): (&NodeId, NodeId)| {
        Sides::from_fn(|it| if it == side { ours } else { theirs })
    };
    let depth = indentation(trees[side], line[0]);
    let mut starts = theirs.leaves_in(room.clone()).filter(|&it| indentation(theirs, it) == depth);
    let twin = starts.find_map(|start| {
        let found = line_around(theirs, start).filter(|found| found.len() == line.len())?;
        let pairs: Vec<Pair> = line.iter().zip(found).map(pair).collect();
        let fits = |&it: &Pair| is_equal(trees, it) && theirs.range(it[other]).end <= room.end;
        pairs.iter().all(fits).then_some(pairs)
    })?;
    paired.iter().for_each(|pair| release(trees, &mut lane.anchors, pair.old));
    lane.anchors.extend(twin.iter().map(|pair| (pair.old, pair.new)));
    Some(())
}

/// The tokens of a line, unless there are too many.
fn line_around(tree: &SyntaxTree, token: NodeId) -> Option<Vec<NodeId>> {
    let walk = |from, way| std::iter::successors(Some(from), move |&it| neighbour(tree, it, way));
    let starts_line = |&token: &NodeId| indentation(tree, token).is_some();
    let first = walk(token, Way::Up).take(MOST_TOKENS).find(starts_line)?;
    let rest = walk(first, Way::Down).take_while(|it| *it == first || !starts_line(it));
    Some(rest.take(MOST_TOKENS).collect::<Vec<_>>()).filter(|line| line.len() < MOST_TOKENS)
}

/// The pairs of a line that is wholly kept, and the bytes on the other side between its neighbours.
fn partners_of(
    trees: Sides<&SyntaxTree>,
    lane: &Lane,
    side: Side,
    line: &[NodeId],
    near: NodeId,
) -> Option<(Vec<Pair>, Range<usize>)> {
    let tokens = |(&old, &new): (&NodeId, &NodeId)| tokens(trees.old, Sides { old, new });
    let mut above = lane.anchors.range(..near).rev().flat_map(|it| tokens(it).rev()).peekable();
    let mut below = lane.anchors.range(near..).flat_map(tokens).peekable();
    let is_in_line = |pair: &Pair| (line[0]..=line[line.len() - 1]).contains(&pair[side]);
    let mut paired: Vec<_> = std::iter::from_fn(|| above.next_if(is_in_line)).collect();
    paired.extend(std::iter::from_fn(|| below.next_if(is_in_line)));
    let (other, theirs) = (side.other(), trees[side.other()]);
    let start = above.next().map_or(lane.extent[other].start, |it| theirs.range(it[other]).end);
    let end = below.next().map_or(lane.extent[other].end, |it| theirs.range(it[other]).start);
    let is_kept = paired.len() == line.len() && paired.iter().all(|&pair| is_equal(trees, pair));
    is_kept.then_some((paired, start..end))
}
