//! Proposes which open units may be the same, without comparing all with all.

use rustc_hash::FxHashMap;

use super::open::{Open, State};
use super::relations::{Distance, Relations};
use crate::diff::shortlist::{all_pairs, likely_pairs, pairs_by_key};
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::mhdiff::Edge;
use crate::syntax::Roles;
use crate::tree::NodeId;

/// Between unrelated functions, a unit must have this many bytes to count as moved on its own.
const FAR_WEIGHT: u32 = 32;
/// A group with more pairs than this is not compared in full.
const MOST_PAIRS: usize = 10_000;
const MOST_EQUAL_PAIRS: usize = 64;
const EDGES_PER_UNIT: usize = 4;

pub(super) fn edges(matching: &Matching, units: &Sides<Vec<Open>>) -> Vec<Edge> {
    let relations = Relations::find(matching, units);
    let mut edges = existing(units, &relations);
    let movable = Sides::from_fn(|side| {
        (0..units[side].len()).filter(|&at| units[side][at].may_move()).collect::<Vec<_>>()
    });
    if movable.old.is_empty() || movable.new.is_empty() {
        return edges;
    }

    let mut pairs = within_related(units, &movable, &relations);
    pairs.extend(equal(units, &movable, |unit| unit.hash()));
    pairs.extend(equal(units, &movable, |unit| {
        units::combine(unit.hash(), unit.scope_key(matching))
    }));
    pairs.extend(alike(units, &movable));
    pairs.sort_unstable();
    pairs.dedup();
    let edge = |(old_at, new_at): (usize, usize)| {
        let (old, new) = (&units.old[old_at], &units.new[new_at]);
        let distance = relations.distance(Sides { old: old.scope, new: new.scope });
        let update = update_cost(old, new, distance)?;
        Some(Edge {
            old: NodeId(old_at as u32),
            new: NodeId(new_at as u32),
            update,
            may_duplicate: false,
        })
    };
    let mut proposed: Vec<_> = pairs.into_iter().filter_map(edge).collect();
    for group in proposed.chunk_by_mut(|a, b| a.old == b.old) {
        group.sort_by_key(|edge| edge.update);
        edges.extend(group.iter().take(EDGES_PER_UNIT));
    }
    edges
}

impl Open<'_> {
    /// The same for the two versions of one scope.
    fn scope_key(&self, matching: &Matching) -> u64 {
        let is_new = matching
            .tree(Side::New, self.spot.file)
            .is_some_and(|tree| std::ptr::eq(tree, self.tree));
        let old =
            is_new.then(|| matching.partner(Side::New, self.scope)).flatten().unwrap_or(self.scope);
        u64::from(old.file) << 32 | u64::from(old.node.0)
    }
}

/// The pairs that the ordered mapping made.
fn existing(units: &Sides<Vec<Open>>, relations: &Relations) -> Vec<Edge> {
    let edge = |(at, old): (usize, &Open)| {
        let new_at = units.new.binary_search_by_key(&old.partner?, |unit| unit.spot).ok()?;
        let new = &units.new[new_at];
        let update = match (old.state, new.state) {
            (State::Edited, State::Edited) => {
                let likeness = old.profile().likeness(new.profile()).unwrap_or(0);

                // A call of a new function looks much like the statement that went into it.
                let is_call = relations.call_sites.old.contains(&old.spot)
                    != relations.call_sites.new.contains(&new.spot);
                let doubt = if is_call { 70 } else { 16 };
                let both = old.profile().weight() + new.profile().weight();
                (edit_cost(old, new, likeness) + doubt).min(both - 1)
            }
            _ => 0,
        };
        Some(Edge {
            old: NodeId(at as u32),
            new: NodeId(new_at as u32),
            update,
            may_duplicate: false,
        })
    };
    units.old.iter().enumerate().filter_map(edge).collect()
}

fn within_related(
    units: &Sides<Vec<Open>>,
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

fn equal(
    units: &Sides<Vec<Open>>,
    movable: &Sides<Vec<usize>>,
    key: impl Fn(&Open) -> u64,
) -> Vec<(usize, usize)> {
    let key = &key;
    let keyed = |side: Side| movable[side].iter().map(move |&at| (at, key(&units[side][at])));
    pairs_by_key(Sides::from_fn(keyed), MOST_EQUAL_PAIRS)
}

/// Large units that share rare words.
fn alike(units: &Sides<Vec<Open>>, movable: &Sides<Vec<usize>>) -> Vec<(usize, usize)> {
    let large = Sides::from_fn(|side| {
        let is_large = |unit: &Open| unit.state != State::Collapsed && unit.weight() >= FAR_WEIGHT;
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

/// A pair saves no more than its lighter unit has to give, or a long lookalike would beat an equal.
fn edit_cost(old: &Open, new: &Open, likeness: u32) -> u32 {
    let (old, new) = (old.profile().weight(), new.profile().weight());
    old + new - 2 * old.min(new) * likeness / 100
}

/// What it costs to turn one into the other, or `None` if nobody would call them the same.
fn update_cost(old: &Open, new: &Open, distance: Distance) -> Option<u32> {
    let is_equal = old.hash() == new.hash();
    let is_slight =
        old.is(Roles::IMPORT | Roles::ATTRIBUTE) || old.weight().min(new.weight()) < FAR_WEIGHT;
    if old.tree.language() != new.tree.language() || distance == Distance::Far && is_slight {
        return None;
    }
    let (ours, theirs) = (old.profile(), new.profile());
    let needed = match distance {
        _ if is_equal => 0,
        Distance::Far if ours.bag.total().min(theirs.bag.total()) < 30 => return None,
        Distance::Far if old.state == State::Edited || new.state == State::Edited => return None,
        _ if old.is(Roles::IMPORT) => 85,
        _ if distance != Distance::Near
            && old.tree.kind(old.spot.node) != new.tree.kind(new.spot.node) =>
        {
            90
        }
        _ if old.state == State::Collapsed || new.state == State::Collapsed => return None,
        Distance::Far => 85,
        Distance::Called(_) => 55,
        Distance::Near => 66,
    };
    let likeness = ours
        .bag
        .may_reach(&theirs.bag, needed)
        .then(|| ours.likeness(theirs))?
        .filter(|&it| it >= needed)?;
    let both = ours.weight() + theirs.weight();
    let remoteness = match distance {
        Distance::Near => 6,
        Distance::Called(_) => 8,
        Distance::Far => 8 + both / 5,
    };
    // Among equal statements, those with equal neighbours belong together.
    let neighbour = |unit: &Open, step: fn(&_, _) -> Option<NodeId>| {
        step(unit.tree, unit.spot.node).map(|it| unit.tree.hash(it))
    };
    let strangers = [units::previous, units::next]
        .into_iter()
        .filter(|&step| neighbour(old, step) != neighbour(new, step));
    Some(edit_cost(old, new, likeness) + remoteness + 2 * strangers.count() as u32)
}
