//! Finds the other callers' copies of what was extracted into one function, or inlined from it.
//!
//! ```text
//! before   def a(): log.flush(all)      after   def a(): finish()
//!          def b(): log.flush(all)              def b(): finish()
//!                                               def finish(): log.flush(all)
//! ```
//!
//! A matching is one to one, so only one copy of a statement can have moved to the new function. The
//! rest went there as well, and belong in the mapping.

use rustc_hash::{FxHashMap, FxHashSet};

use super::relations::Distance;
use super::survey::Survey;
use super::unsettled::{State, Unsettled};
use crate::diff::map::Profile;
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::syntax::Roles;

/// The likeness that a copy needs. The copies differ in what became the function's parameters.
/// Case: a lookalike in a second caller is not extracted.
const COPY_LIKENESS: u32 = 60;
/// One that is paired with the call needs more, as it may simply have become the call.
/// Case: a second caller turns its copy into the call.
const PAIRED_COPY_LIKENESS: u32 = 85;
/// A statement of fewer points, such as a bare `return`, counts only next to another that was merged.
/// Case: a slight copy is not extracted on its own.
const DISTINCTIVE: u32 = 14;
/// The most units of a caller times nodes of a callee. This only bounds the work.
const MOST_PAIRS: usize = 200_000;

/// The statement of the callee that a unit of a caller is most like.
struct Merge {
    target: Spot,
    likeness: u32,
    is_distinctive: bool,
}

/// The pairs beyond the matching's own.
pub(super) fn find(matching: &Matching, survey: &Survey) -> Vec<Sides<Spot>> {
    let mut merged = Vec::new();
    for side in Side::BOTH {
        let best = best_merges(matching, survey, side);
        let is_distinctive = |spot| best.get(&spot).is_some_and(|it| it.is_distinctive);
        let is_supported = |spot: Spot| {
            let Some(tree) = matching.tree(side.other(), spot.file) else { return false };
            let beside =
                units::previous(tree, spot.node).into_iter().chain(units::next(tree, spot.node));
            let mut around = beside.chain([units::enclosing(tree, spot.node)]);
            around.any(|node| is_distinctive(Spot { node, ..spot }))
        };
        for (&spot, merge) in &best {
            if merge.is_distinctive || is_supported(spot) {
                merged.push(Sides::from_fn(|it| if it == side { merge.target } else { spot }));
            }
        }
    }
    merged.sort_unstable();
    merged
}

/// Adds the pairs to the matching. The end in the caller gives up the call that it was paired with.
pub(super) fn record(
    matching: &mut Matching,
    merged: Vec<Sides<Spot>>,
    call_sites: &Sides<FxHashSet<Spot>>,
) {
    for pair in &merged {
        let is_in_caller = |&side: &Side| {
            let partner = matching.partner(side, pair[side]);
            partner.is_some_and(|it| call_sites[side.other()].contains(&it))
                && !matching.is_unchanged(side, pair[side])
        };
        if let Some(side) = Side::BOTH.into_iter().find(is_in_caller) {
            matching.unpair(side, pair[side]);
        }
    }
    matching.merged = merged;
}

/// For the callees on `side`, by the unit of the caller.
fn best_merges(matching: &Matching, survey: &Survey, side: Side) -> FxHashMap<Spot, Merge> {
    let related = survey.relations.scopes.iter().filter(|it| it.1 == Distance::Called(side));
    let mut calls: Vec<_> =
        related.map(|(scopes, _)| (scopes[side], scopes[side.other()])).collect();
    calls.sort_unstable();
    let by_callee: Vec<_> = calls.chunk_by(|a, b| a.0 == b.0).collect();
    let merges = matching.cores().flat_map(&by_callee, |calls| {
        merges_into(matching, survey, (side, calls[0].0), calls.iter().map(|it| it.1))
    });
    let mut best: FxHashMap<Spot, Merge> = FxHashMap::default();
    for (spot, merge) in merges {
        if best.get(&spot).is_none_or(|it| merge.likeness > it.likeness) {
            best.insert(spot, merge);
        }
    }
    best
}

/// Each unit of the callers, with each statement of one callee that it is like.
fn merges_into(
    matching: &Matching,
    survey: &Survey,
    (side, callee): (Side, Spot),
    callers: impl Iterator<Item = Spot>,
) -> Vec<(Spot, Merge)> {
    let Some(tree) = matching.tree(side, callee.file) else { return Vec::new() };
    let loose = callers.map(|caller| loose_units(survey, side.other(), caller));
    let loose = loose.filter(|units| units.len() * tree.size(callee.node) <= MOST_PAIRS).flatten();
    let loose: Vec<_> = loose.filter(|it| it.tree.language().is_akin(tree.language())).collect();
    let inside = tree.subtree(callee.node).skip(1).filter(|&node| tree.is(node, Roles::UNIT));
    let targets = inside.map(|node| Spot { node, ..callee });
    let mut found = Vec::new();
    for target in targets.filter(|&it| !loose.is_empty() && matching.partner(side, it).is_some()) {
        let (theirs, kind) = (Profile::of(tree, target.node), tree.kind(target.node));
        let is_distinctive = theirs.bag.total() >= DISTINCTIVE;
        for unit in loose.iter().filter(|unit| unit.kind == kind) {
            let needed =
                if unit.state == State::Edited { PAIRED_COPY_LIKENESS } else { COPY_LIKENESS };
            let likeness = unit.profile().likeness(&theirs).filter(|&it| it >= needed);
            found.extend(
                likeness.map(|likeness| (unit.spot, Merge { target, likeness, is_distinctive })),
            );
        }
    }
    found
}

/// The units of a caller on `side` that have no partner, or only the call.
fn loose_units<'s, 'a>(survey: &'s Survey<'a>, side: Side, caller: Spot) -> Vec<&'s Unsettled<'a>> {
    let (all, calls) = (&survey.units[side], &survey.relations.call_sites[side.other()]);
    let Ok(first) = all.binary_search_by_key(&caller, |it| it.spot) else { return Vec::new() };
    let is_loose = |unit: &&Unsettled| {
        unit.scope == caller && unit.may_move() && unit.partner.is_none_or(|it| calls.contains(&it))
    };
    all[first..][..all[first].size as usize].iter().filter(is_loose).collect()
}
