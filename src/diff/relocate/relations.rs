//! Relates the old and new scopes between which even small code is likely to move.
//!
//! ```text
//! before   def run(): ...      after   def run(): load()     Near: the two versions of `run`
//!                                      def load(): ...       Called: it is new, and `run` names it
//!                                      def other(): ...      Far
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::unsettled::{State, Unsettled};
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::syntax::{Declaration, DeclarationKind};

/// A helper may have helpers of its own.
/// Case: a statement goes to the helper of a helper.
const CALL_DEPTH: usize = 2;
/// A name that more new functions have does not say which of them is called.
const MOST_NAMESAKES: usize = 4;
/// The callees of one scope. This only bounds the work.
const MOST_CALLEES: usize = 64;
/// The related scopes for each unit, at each depth. This only bounds the work.
const RELATIONS_PER_UNIT: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Distance {
    /// The two versions of one scope.
    Near,
    /// A scope, and a function that it calls which only this side has: one that may have been
    /// extracted from it, or inlined into it.
    Called(Side),
    Far,
}

#[derive(Default)]
pub(super) struct Relations {
    /// In order, for each pair of scopes that is not far apart.
    pub scopes: Vec<(Sides<Spot>, Distance)>,
    /// The units that name a function which only their side has.
    pub call_sites: Sides<FxHashSet<Spot>>,
}

impl Relations {
    pub(super) fn find(matching: &Matching, units: &Sides<Vec<Unsettled>>) -> Self {
        let mut found = Self::default();
        let scopes = units.old.iter().filter(|unit| unit.is_scope());
        found.scopes.extend(scopes.filter_map(|unit| {
            Some((Sides { old: unit.spot, new: unit.partner? }, Distance::Near))
        }));
        let Sides { old, new } = matching.cores().both(|side| Calls::among(&units[side]));
        found.call_sites = Sides { old: old.sites, new: new.sites };
        for (side, calls) in [(Side::Old, old.callees), (Side::New, new.callees)] {
            let with_origin = |&caller| Some((caller, matching.partner(side, caller)?));
            let mut callers: Vec<_> = calls.keys().filter_map(with_origin).collect();
            for _ in 0..CALL_DEPTH {
                let callees = |&(caller, origin): &(Spot, Spot)| {
                    calls.get(&caller).into_iter().flatten().map(move |&it| (it, origin))
                };
                callers = callers
                    .iter()
                    .flat_map(callees)
                    .take(RELATIONS_PER_UNIT * units[side].len())
                    .collect();
                let ends = |&(callee, origin): &_| {
                    Sides::from_fn(|it| if it == side { callee } else { origin })
                };
                found.scopes.extend(callers.iter().map(|it| (ends(it), Distance::Called(side))));
            }
        }
        found.scopes.sort_unstable_by_key(|it| it.0);
        found.scopes.dedup();
        found
    }

    pub(super) fn distance(&self, scopes: Sides<Spot>) -> Distance {
        self.scopes
            .binary_search_by_key(&scopes, |it| it.0)
            .map_or(Distance::Far, |at| self.scopes[at].1)
    }

    /// Whether one of two units names a function that only its side has, and the other does not.
    pub(super) fn is_with_call(&self, old: Spot, new: Spot) -> bool {
        self.call_sites.old.contains(&old) != self.call_sites.new.contains(&new)
    }

    /// The new scopes that are not far from an old one.
    pub(super) fn of_old(&self, scope: Spot) -> impl Iterator<Item = (Spot, Distance)> {
        let later = &self.scopes[self.scopes.partition_point(|it| it.0.old < scope)..];
        later.iter().take_while(move |it| it.0.old == scope).map(|it| (it.0.new, it.1))
    }
}

/// Where the unsettled units of one side name functions without a partner.
#[derive(Default)]
struct Calls {
    sites: FxHashSet<Spot>,
    /// By the scope that names them.
    callees: FxHashMap<Spot, Vec<Spot>>,
}

impl Calls {
    fn among(all: &[Unsettled]) -> Self {
        let mut lost: FxHashMap<u64, Vec<Spot>> = FxHashMap::default();
        for unit in all.iter().filter(|unit| unit.state == State::Lost) {
            if let Some(function) = function(unit) {
                lost.entry(unit.tree.hash(function.name)).or_default().push(unit.spot);
            }
        }
        lost.retain(|_, namesakes| namesakes.len() <= MOST_NAMESAKES);
        let mut calls = Self::default();
        for unit in all.iter().filter(|_| !lost.is_empty()) {
            // A function's own name counts too: it may hand its work to a new overload, and a
            // constructor does that without naming it.
            let own_name = function(unit).filter(|_| unit.is_scope()).map(|it| it.name);
            let tokens = units::own_tokens(unit.tree, unit.spot.node).filter(|_| !unit.is_scope());
            let named = tokens.chain(own_name).filter_map(|token| lost.get(&unit.tree.hash(token)));
            let is_sibling = |callee: &Spot| {
                callee.file == unit.spot.file
                    && unit.tree.parent(callee.node) == unit.tree.parent(unit.spot.node)
            };
            for &callee in named
                .flatten()
                .filter(|&it| *it != unit.scope && (own_name.is_none() || is_sibling(it)))
            {
                calls.sites.insert(unit.spot);
                let callees = calls.callees.entry(unit.scope).or_default();
                if callees.len() < MOST_CALLEES && !callees.contains(&callee) {
                    callees.push(callee);
                }
            }
        }
        calls
    }
}

fn function<'a>(unit: &Unsettled<'a>) -> Option<&'a Declaration> {
    unit.tree.declaration_of(unit.spot.node).filter(|it| it.kind == DeclarationKind::Function)
}
