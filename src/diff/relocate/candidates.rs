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
use crate::diff::shortlist::{likely_pairs, pairs_by_key};
use crate::diff::{Cores, Matching, Side, Sides, Spot};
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
    let cores = matching.cores();
    let mut edges = existing(units, relations, cores);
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
    let mut anywhere = equal(units, &movable, |_, unit| unit.hash());
    anywhere.extend(equal(units, &movable, |side, unit| (unit.hash(), old_scope(side, unit))));
    anywhere.extend(alike(units, &movable, cores));
    cores.sort(&mut anywhere);
    let related = within_related(units, &movable, relations);
    edges.extend(cores.flat_map(&movable.old, |&old_at| {
        let old = &units.old[old_at];
        let later = &anywhere[anywhere.partition_point(|it| it.0 < old_at)..];
        let found = later.iter().take_while(|it| it.0 == old_at).map(|&(_, new_at)| {
            (new_at, relations.distance(Sides { old: old.scope, new: units.new[new_at].scope }))
        });
        let propose = |(new_at, distance): (usize, Distance)| {
            let new = &units.new[new_at];
            // A pair that it has may be offered anew at a better price, but not if it is with a call.
            (old.partner != Some(new.spot) || !relations.is_with_call(old.spot, new.spot))
                .then_some(())?;
            let likeness = likeness_if_plausible(old, new, distance)?;
            Some(edge(old_at, new_at, costs::new_pair(old, new, likeness, distance)))
        };
        let rivals = found.chain(related.rivals_in(old.scope));
        let mut proposed: Vec<_> = rivals.filter_map(propose).collect();
        proposed.sort_unstable_by_key(|edge| (edge.update, edge.new));
        proposed.dedup_by_key(|edge| edge.new);
        proposed.into_iter().take(EDGES_PER_UNIT)
    }));
    edges
}

fn edge(old: usize, new: usize, update: u32) -> Edge {
    Edge { old: NodeId(old as u32), new: NodeId(new as u32), update, may_duplicate: false }
}

/// The pairs that the ordered mapping made.
fn existing(units: &Sides<Vec<Unsettled>>, relations: &Relations, cores: Cores) -> Vec<Edge> {
    let kept = |&at: &usize| {
        let old = &units.old[at];
        let new_at = units.new.binary_search_by_key(&old.partner?, |unit| unit.spot).ok()?;
        let new = &units.new[new_at];
        let is_call = relations.is_with_call(old.spot, new.spot);
        let is_edited = old.state == State::Edited && new.state == State::Edited;
        Some(edge(at, new_at, if is_edited { costs::kept_pair(old, new, is_call) } else { 0 }))
    };
    cores.flat_map(&Vec::from_iter(0..units.old.len()), kept)
}

/// The movable units of related scopes, which are all compared with each other.
struct Related<'a> {
    by_scope: Sides<FxHashMap<Spot, Vec<usize>>>,
    relations: &'a Relations,
}

impl Related<'_> {
    /// The new units for one in an old scope.
    fn rivals_in(&self, scope: Spot) -> impl Iterator<Item = (usize, Distance)> {
        let ours = self.by_scope.old.get(&scope).map_or(0, Vec::len);
        self.relations.of_old(scope).flat_map(move |(theirs, distance)| {
            let group = self.by_scope.new.get(&theirs).filter(|it| ours * it.len() <= MOST_PAIRS);
            group.into_iter().flatten().map(move |&at| (at, distance))
        })
    }
}

fn within_related<'a>(
    units: &Sides<Vec<Unsettled>>,
    movable: &Sides<Vec<usize>>,
    relations: &'a Relations,
) -> Related<'a> {
    let by_scope = Sides::from_fn(|side| {
        let mut groups: FxHashMap<Spot, Vec<usize>> = FxHashMap::default();
        movable[side]
            .iter()
            .for_each(|&at| groups.entry(units[side][at].scope).or_default().push(at));
        groups
    });
    Related { by_scope, relations }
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
fn alike(
    units: &Sides<Vec<Unsettled>>,
    movable: &Sides<Vec<usize>>,
    cores: Cores,
) -> Vec<(usize, usize)> {
    let large = Sides::from_fn(|side| {
        let is_large =
            |unit: &Unsettled| unit.state != State::Collapsed && unit.weight() >= FAR_WEIGHT;
        movable[side].iter().copied().filter(|&at| is_large(&units[side][at])).collect::<Vec<_>>()
    });
    if large.old.is_empty() || large.new.is_empty() {
        return Vec::new();
    }
    let bags = Sides::from_fn(|side| cores.map(&large[side], |&at| &units[side][at].profile().bag));
    likely_pairs(&bags.old, &bags.new, cores)
        .into_iter()
        .map(|(old, new)| (large.old[old], large.new[new]))
        .collect()
}

/// How alike two units are, or `None` if nobody would call them the same.
fn likeness_if_plausible(old: &Unsettled, new: &Unsettled, distance: Distance) -> Option<u32> {
    let needed = likeness_needed(Sides { old, new }, distance)?;
    let (ours, theirs) = (old.profile(), new.profile());
    let likeness = ours.bag.may_reach(&theirs.bag, needed).then(|| ours.likeness(theirs))?;
    likeness.filter(|&it| it >= needed && old.tree.language().is_akin(new.tree.language()))
}

fn likeness_needed(pair: Sides<&Unsettled>, distance: Distance) -> Option<u32> {
    let Sides { old, new } = pair;
    let is_recast = old.kind != new.kind;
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
