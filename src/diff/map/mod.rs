//! Steps 2 and 3: pairs what stays in order, from declarations down to tokens.
//!
//! RTED runs at two levels. It first maps the outline of statements, and later the tokens within
//! each pair of statements. That keeps both problems small, and stops a stray token from pairing two
//! statements that have nothing to do with each other.

mod anchor;
mod kin;
mod outline;
mod punctuation;
mod region;
mod tokens;

pub(super) use kin::pair_leftover_declarations;
pub(super) use outline::Profile;
pub(super) use tokens::map_tokens;

use super::Spot;
use super::matching::{Pair, Pairing};

/// The limit on work for one region, and the places where it was reached.
#[derive(Debug)]
pub(super) struct Budget {
    pub work: u64,
    /// The first new node of each region that got a cheaper method.
    pub exceeded: Vec<Spot>,
}

impl Budget {
    pub(super) fn new(work: u64) -> Self {
        Self { work, exceeded: Vec::new() }
    }
}

/// Pairs two units, and the units in them that are still free.
pub(super) fn map_units(pairing: &mut Pairing, pair: Pair, budget: &mut Budget) {
    let mut pending = Vec::new();
    let start = |pairing: &mut Pairing, pending: &mut Vec<Pair>, pair| {
        if !pairing.pair_whole(pair) && pairing.pair(pair) {
            pending.push(pair);
        }
    };
    start(pairing, &mut pending, pair);
    while let Some(pair) = pending.pop() {
        for named in anchor::by_name(pairing, pair) {
            start(pairing, &mut pending, named);
        }
        pending.extend(outline::map(pairing, pair, budget));
    }
}
