//! Steps 2 and 3: pairs what stays in order, from declarations down to tokens.
//!
//! RTED runs at two levels. It first maps the outline of statements, and later the tokens within
//! each pair of statements. That keeps both problems small, and stops a stray token from pairing two
//! statements that have nothing to do with each other.

mod budget;
mod leftovers;
mod names;
mod outline;
pub(super) mod profile;
mod punctuation;
mod region;
mod tokens;

pub(super) use budget::Budget;
pub(super) use leftovers::pair_leftover_declarations;
pub(super) use outline::CONVINCING;
pub(super) use profile::Profile;
pub(super) use tokens::map_tokens;

use super::matching::{Pair, Pairing};
use super::reformatted;

/// Pairs two units, and the units in them that are still free.
pub(super) fn map_units(pairing: &mut Pairing, pair: Pair, budget: &mut Budget) {
    let mut pending = Vec::new();
    let start = |pairing: &mut Pairing, pending: &mut Vec<Pair>, pair| {
        if !pairing.pair_whole(pair) && !reformatted::pair(pairing, pair) && pairing.pair(pair) {
            pending.push(pair);
        }
    };
    start(pairing, &mut pending, pair);
    while let Some(pair) = pending.pop() {
        for named in names::by_name(pairing, pair) {
            start(pairing, &mut pending, named);
        }
        pending.extend(outline::map(pairing, pair, budget));
    }
}
