//! Sorts the places of an inserted or deleted statement by where it stands in each.
//!
//! ```text
//! def a():             def b():             def c():
//!     authorize()          authorize()          return work()
//!     return work()        return work()        authorize()        not in the same position
//! ```

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::diff::{Diff, Place, Side, units};
use crate::digest::Position;
use crate::digest::thresholds::FEWEST_PLACES_IF_VAGUE;
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// So many comments between two statements are skipped.
const MOST_COMMENTS: usize = 64;

/// A position, and how many statements lie between it and its function, type or file.
type Standing = (Option<Position>, usize);

/// The largest set of items that stand alike, then the largest of the rest, while they make a sweep.
/// The position is `None` for declarations, which need only the same depth.
pub(super) fn split<T>(
    diff: &Diff,
    side: Side,
    items: Vec<T>,
    place: impl Fn(&T) -> &Place,
) -> Vec<(Option<Position>, Vec<T>)> {
    let mut rest: Vec<_> =
        items.into_iter().map(|it| (standings(diff, side, place(&it)), it)).collect();
    let mut sweeps = Vec::new();
    loop {
        let mut counts = BTreeMap::<&Standing, usize>::new();
        rest.iter().flat_map(|it| &it.0).for_each(|it| *counts.entry(it).or_default() += 1);
        let commonest = counts.into_iter().min_by_key(|&(_, count)| Reverse(count));
        let Some((standing, _)) = commonest.filter(|it| it.1 >= FEWEST_PLACES_IF_VAGUE) else {
            return sweeps;
        };
        let standing = standing.clone();
        let alike = rest.extract_if(.., |it| it.0.contains(&standing)).map(|it| it.1).collect();
        sweeps.push((standing.0, alike));
    }
}

/// Every way to say where the statements of a place stand.
fn standings(diff: &Diff, side: Side, place: &Place) -> Vec<Standing> {
    let Some(tree) = diff.matching.tree(side, place.file as u32) else { return Vec::new() };
    let tops: Vec<_> =
        units::tops(tree, place.range.clone()).filter(|&it| tree.is(it, Roles::UNIT)).collect();
    let (Some(&first), Some(&last)) = (tops.first(), tops.last()) else { return Vec::new() };
    let owners = Roles::FUNCTION | Roles::CLOSURE | Roles::TYPE | Roles::CONTAINER;
    let around =
        tree.ancestors(first).take_while(|&it| !tree.is(it, owners) && it != SyntaxTree::ROOT);
    let depth = around.filter(|&it| tree.is(it, Roles::UNIT)).count();
    if tops.iter().all(|&it| tree.declaration_of(it).is_some() || is_aside(tree, it)) {
        return vec![(None, depth)];
    }
    let neighbour = |from, step: fn(&SyntaxTree, NodeId) -> Option<NodeId>| {
        let all = std::iter::successors(step(tree, from), |&it| step(tree, it));
        all.take(MOST_COMMENTS).find(|&it| !is_aside(tree, it))
    };
    let first_line = |unit| {
        let start = units::own_tokens(tree, unit)
            .next()
            .map_or(tree.range(unit).start, |it| tree.range(it).start);
        tree.source()[start..tree.range(unit).end]
            .lines()
            .next()
            .unwrap_or_default()
            .trim_end()
            .to_owned()
    };
    let (before, after) = (neighbour(first, units::previous), neighbour(last, units::next));
    let mut found = vec![
        before.map_or(Position::First, |it| Position::After(first_line(it))),
        after.map_or(Position::Last, |it| Position::Before(first_line(it))),
    ];
    found.extend(after.filter(|&it| tree.returns(it)).map(|_| Position::BeforeReturn));
    // What follows a return is never run, so it is not last in the way that the others are.
    if before.is_some_and(|it| tree.returns(it)) {
        found.truncate(1);
    }
    found.into_iter().map(|it| (Some(it), depth)).collect()
}

/// A comment, or a string that documents.
fn is_aside(tree: &SyntaxTree, unit: NodeId) -> bool {
    tree.is(unit, Roles::COMMENT) || tree.is(tree.unwrapped(unit), Roles::STRING)
}
