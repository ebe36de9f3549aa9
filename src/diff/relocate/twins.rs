//! Finds the blocks that were paired with something like them, although an equal one is close by.
//!
//! The cover weighs one statement at a time, and would not part a block from its partner as long as
//! their statements hold the two together.

use rustc_hash::FxHashMap;

use super::open::{self, Open, State};
use super::relations::{Distance, Relations};
use crate::diff::{Matching, Side, Sides, Spot, units};

const LEAST_WEIGHT: u32 = 24;

/// The old ends of those pairs.
pub(super) fn outdone(matching: &Matching) -> Vec<Spot> {
    let all = open::find(matching);
    let is_block = |unit: &&Open| {
        unit.scope != unit.spot
            && unit.weight() >= LEAST_WEIGHT
            && units::nested(unit.tree, unit.spot.node).next().is_some()
    };
    let mut rivals = Vec::new();
    for side in Side::BOTH {
        let is_free = |unit: &&Open| {
            unit.state == State::Free
                && matching.links[side.other()][unit.spot.file as usize]
                    .is_untouched(unit.tree, unit.spot.node)
        };
        let free: FxHashMap<_, _> = all[side.other()]
            .iter()
            .filter(is_free)
            .filter(is_block)
            .map(|unit| (unit.hash(), unit.scope))
            .collect();
        for unit in all[side].iter().filter(|unit| free.contains_key(&unit.hash())) {
            let old =
                if side == Side::Old { unit.partner.map(|_| unit.spot) } else { unit.partner };
            rivals.extend(old.map(|old| {
                (old, Sides::from_fn(|it| if it == side { unit.scope } else { free[&unit.hash()] }))
            }));
        }
    }
    if rivals.is_empty() {
        return Vec::new();
    }
    let relations = Relations::find(matching, &all);
    rivals
        .into_iter()
        .filter(|&(_, scopes)| relations.distance(scopes) != Distance::Far)
        .map(|(old, _)| old)
        .collect()
}
