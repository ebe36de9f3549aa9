//! Proposes which unsettled units may be the same, without comparing all with all.
//!
//! ```text
//! before   def load():  rows = parse(read(path), strict=True)
//! after    def load():  pass
//!          def sync():  rows = parse(read(path), strict=True)     Far apart, but long and equal.
//! ```
//!
//! The further apart two units are, the larger and the more alike they must be.

use rustc_hash::FxHashMap;

use super::costs;
use super::relations::{Distance, Relations};
use super::survey::Survey;
use super::unsettled::{State, Unsettled};
use crate::diff::shortlist::{all_pairs, likely_pairs, pairs_by_key};
use crate::diff::{Matching, Side, Sides, Spot};
use crate::mhdiff::Edge;
use crate::syntax::Roles;
use crate::tree::NodeId;

/// Between unrelated functions, a unit must have this many bytes to count as moved on its own.
/// Case: a short statement does not move to an unrelated function.
const FAR_WEIGHT: u32 = 32;
/// If it was edited too, its bag must have this many points, or little is left to know it by.
/// Case: a statement of few words does not move far and change.
const FAR_POINTS: u32 = 30;

// The likeness that two units need, unless they are equal.
/// In one function, whose statements share their variables anyway.
/// Case: a lookalike further down is new.
const NEAR_LIKENESS: u32 = 66;
/// In a function and its helper it is less, since variables become parameters with other names.
/// Case: a statement goes to a helper with other names.
const CALLED_LIKENESS: u32 = 55;
/// In unrelated functions, where only the code speaks for a pair.
/// Case: a lookalike in an unrelated function is new.
const FAR_LIKENESS: u32 = 85;
/// Imports share most of their words with any other.
/// Case: an import further down is another.
const IMPORT_LIKENESS: u32 = FAR_LIKENESS;
/// In another function and of another kind, only the same tokens will do.
/// Case: a statement of another kind in an unrelated function is new.
const RECAST_LIKENESS: u32 = 90;

/// Related scopes with more pairs than this are not compared in full. This only bounds the work.
const MOST_PAIRS: usize = 10_000;
/// Equal units that make more pairs than this are paired in order. This only bounds the work.
const MOST_EQUAL_PAIRS: usize = 64;
/// The cover gets the cheapest few edges of each old unit. This only bounds the work.
const EDGES_PER_UNIT: usize = 4;

pub(super) fn edges(matching: &Matching, Survey { units, relations }: &Survey) -> Vec<Edge> {
    let mut edges = existing(units, relations);
    let movable = Sides::from_fn(|side| {
        (0..units[side].len()).filter(|&at| units[side][at].may_move()).collect::<Vec<_>>()
    });
    if movable.old.is_empty() || movable.new.is_empty() {
        return edges;
    }

    let old_scope = |side, unit: &Unsettled| match side {
        Side::Old => unit.scope,
        Side::New => matching.partner(side, unit.scope).unwrap_or(unit.scope),
    };
    let mut pairs = within_related(units, &movable, relations);
    pairs.extend(equal(units, &movable, |_, unit| unit.hash()));
    pairs.extend(equal(units, &movable, |side, unit| (unit.hash(), old_scope(side, unit))));
    pairs.extend(alike(units, &movable));
    pairs.sort_unstable();
    pairs.dedup();
    let propose = |(old_at, new_at): (usize, usize)| {
        let (old, new) = (&units.old[old_at], &units.new[new_at]);
        let distance = relations.distance(Sides { old: old.scope, new: new.scope });
        let likeness = likeness_if_plausible(old, new, distance)?;
        Some(edge(old_at, new_at, costs::new_pair(old, new, likeness, distance)))
    };
    let mut proposed: Vec<_> = pairs.into_iter().filter_map(propose).collect();
    for group in proposed.chunk_by_mut(|a, b| a.old == b.old) {
        group.sort_by_key(|edge| edge.update);
        edges.extend(group.iter().take(EDGES_PER_UNIT));
    }
    edges
}

fn edge(old: usize, new: usize, update: u32) -> Edge {
    Edge { old: NodeId(old as u32), new: NodeId(new as u32), update, may_duplicate: false }
}

/// The pairs that the ordered mapping made.
fn existing(units: &Sides<Vec<Unsettled>>, relations: &Relations) -> Vec<Edge> {
    let kept = |(at, old): (usize, &Unsettled)| {
        let new_at = units.new.binary_search_by_key(&old.partner?, |unit| unit.spot).ok()?;
        let (new, calls) = (&units.new[new_at], &relations.call_sites);
        let is_call = calls.old.contains(&old.spot) != calls.new.contains(&new.spot);
        let is_edited = old.state == State::Edited && new.state == State::Edited;
        Some(edge(at, new_at, if is_edited { costs::kept_pair(old, new, is_call) } else { 0 }))
    };
    units.old.iter().enumerate().filter_map(kept).collect()
}

fn within_related(
    units: &Sides<Vec<Unsettled>>,
    movable: &Sides<Vec<usize>>,
    relations: &Relations,
) -> Vec<(usize, usize)> {
    let by_scope = Sides::from_fn(|side| {
        let mut groups: FxHashMap<Spot, Vec<usize>> = FxHashMap::default();
        movable[side]
            .iter()
            .for_each(|&at| groups.entry(units[side][at].scope).or_default().push(at));
        groups
    });
    let groups = relations
        .scopes
        .iter()
        .filter_map(|(scopes, _)| by_scope.old.get(&scopes.old).zip(by_scope.new.get(&scopes.new)));
    groups
        .filter(|(old, new)| old.len() * new.len() <= MOST_PAIRS)
        .flat_map(|(old, new)| all_pairs(old, new))
        .collect()
}

fn equal<K: std::hash::Hash + Eq>(
    units: &Sides<Vec<Unsettled>>,
    movable: &Sides<Vec<usize>>,
    key: impl Fn(Side, &Unsettled) -> K,
) -> Vec<(usize, usize)> {
    let key = &key;
    let keyed = |side: Side| movable[side].iter().map(move |&at| (at, key(side, &units[side][at])));
    pairs_by_key(Sides::from_fn(keyed), MOST_EQUAL_PAIRS)
}

/// Large units that share rare words.
fn alike(units: &Sides<Vec<Unsettled>>, movable: &Sides<Vec<usize>>) -> Vec<(usize, usize)> {
    let large = Sides::from_fn(|side| {
        let is_large =
            |unit: &Unsettled| unit.state != State::Collapsed && unit.weight() >= FAR_WEIGHT;
        movable[side].iter().copied().filter(|&at| is_large(&units[side][at])).collect::<Vec<_>>()
    });
    if large.old.is_empty() || large.new.is_empty() {
        return Vec::new();
    }
    let bags = Sides::from_fn(|side| {
        large[side].iter().map(|&at| &units[side][at].profile().bag).collect::<Vec<_>>()
    });
    likely_pairs(&bags.old, &bags.new)
        .into_iter()
        .map(|(old, new)| (large.old[old], large.new[new]))
        .collect()
}

/// How alike two units are, or `None` if nobody would call them the same.
fn likeness_if_plausible(old: &Unsettled, new: &Unsettled, distance: Distance) -> Option<u32> {
    if !old.tree.language().is_akin(new.tree.language()) {
        return None;
    }
    let needed = likeness_needed(Sides { old, new }, distance)?;
    let (ours, theirs) = (old.profile(), new.profile());
    let likeness = ours.bag.may_reach(&theirs.bag, needed).then(|| ours.likeness(theirs))?;
    likeness.filter(|&it| it >= needed)
}

fn likeness_needed(pair: Sides<&Unsettled>, distance: Distance) -> Option<u32> {
    let Sides { old, new } = pair;
    let is_recast = old.tree.kind(old.spot.node) != new.tree.kind(new.spot.node);
    match distance {
        Distance::Far if !pair.all(|unit| may_move_far(unit)) => None,
        _ if old.hash() == new.hash() => Some(0),
        Distance::Far if !pair.all(|unit| may_move_far_edited(unit)) => None,
        _ if old.is(Roles::IMPORT) => Some(IMPORT_LIKENESS),
        Distance::Far | Distance::Called(_) if is_recast => Some(RECAST_LIKENESS),
        // It has an equal subtree to go to.
        _ if old.state == State::Collapsed || new.state == State::Collapsed => None,
        Distance::Far => Some(FAR_LIKENESS),
        Distance::Called(_) => Some(CALLED_LIKENESS),
        Distance::Near => Some(NEAR_LIKENESS),
    }
}

/// The same imports and attributes are written anew in many places.
fn may_move_far(unit: &Unsettled) -> bool {
    unit.weight() >= FAR_WEIGHT && !unit.is(Roles::IMPORT | Roles::ATTRIBUTE)
}

/// A unit with a partner in its own place does not leave it for a distant lookalike.
fn may_move_far_edited(unit: &Unsettled) -> bool {
    unit.state != State::Edited && unit.profile().bag.total() >= FAR_POINTS
}
