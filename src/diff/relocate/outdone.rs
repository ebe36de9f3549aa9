//! Finds the blocks that were paired with something like them, although an equal one is close by.
//!
//! ```text
//! before   def run():    if urgent: BODY
//! after    def run():    if retry: BODY      The ordered mapping took this one,
//!          def hurry():  if urgent: BODY     but this is where it went.
//! ```
//!
//! The cover weighs one statement at a time, and would not part a block from its partner as long as
//! their statements hold the two together.

use rustc_hash::FxHashMap;

use super::relations::Distance;
use super::survey::Survey;
use super::unsettled::{State, TELLING_BYTES, Unsettled};
use crate::diff::{Matching, Side, Sides, Spot, units};

/// The old ends of those pairs.
/// Case: a block goes to a helper and a lookalike takes its place.
pub(super) fn find(matching: &Matching, Survey { units, relations }: &Survey) -> Vec<Spot> {
    let mut outdone = Vec::new();
    for side in Side::BOTH {
        let is_free = |unit: &&Unsettled| {
            unit.state == State::Free && matching.is_untouched(side.other(), unit.spot)
        };
        let rivals = units[side.other()].iter().filter(is_free).filter(|unit| is_block(unit));
        let rivals: FxHashMap<_, _> = rivals.map(|unit| (unit.hash(), unit.scope)).collect();
        for unit in &units[side] {
            let Some((partner, &theirs)) = unit.partner.zip(rivals.get(&unit.hash())) else {
                continue;
            };
            let scopes = Sides::from_fn(|it| if it == side { unit.scope } else { theirs });
            if relations.distance(scopes) != Distance::Far {
                outdone.push(if side == Side::Old { unit.spot } else { partner });
            }
        }
    }
    outdone
}

fn is_block(unit: &Unsettled) -> bool {
    !unit.is_scope()
        && unit.weight() >= TELLING_BYTES
        && units::nested(unit.tree, unit.spot.node).next().is_some()
}
