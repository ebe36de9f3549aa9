//! Pairs the declarations that were renamed or moved, in any file, by the likeness of their code.
//!
//! ```text
//! before   def tally(rows): return sum(row.size for row in rows)
//! after    def count(rows): return sum(row.size for row in rows)
//! ```
//!
//! It works from the top down, so that the members of a renamed type are still paired by name.

mod heirs;
mod leftover;
mod score;

use std::cmp::Reverse;

use self::leftover::Leftover;
use super::{Budget, map_units};
use crate::diff::shortlist::{likely_pairs, pairs_by_key};
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::syntax::{DeclarationKind, SyntaxTree};
use crate::tree::NodeId;

/// A group with more pairs than this is searched through its rare words alone.
const MOST_PAIRS: usize = 2500;

pub(in crate::diff) fn pair_leftover_declarations(matching: &mut Matching, budget: &mut Budget) {
    for kind in [DeclarationKind::Container, DeclarationKind::Type, DeclarationKind::Function] {
        for pair in heirs::find(matching, kind) {
            if Side::BOTH.iter().all(|&side| !matching.is_unchanged(side, pair[side])) {
                Side::BOTH.into_iter().for_each(|side| matching.unpair_subtree(side, pair[side]));
                map(matching, pair, budget);
            }
        }
        let mut pairs = ranked_pairs(matching, kind);
        pairs.retain(|&pair| map(matching, pair, budget));
        pairs.into_iter().for_each(|pair| take_equal_neighbours_along(matching, pair));
    }
}

/// Says whether the two are a pair now.
fn map(matching: &mut Matching, pair: Sides<Spot>, budget: &mut Budget) -> bool {
    if let Some(mut pairing) = matching.pairing(pair.map(|it| it.file)) {
        map_units(&mut pairing, pair.map(|it| it.node), budget);
    }
    matching.partner(Side::Old, pair.old) == Some(pair.new)
}

/// A declaration that is too slight to have moved alone may have gone with its neighbour.
fn take_equal_neighbours_along(matching: &mut Matching, pair: Sides<Spot>) {
    let Some(mut pairing) = matching.pairing(pair.map(|it| it.file)) else { return };
    let steps: [fn(&SyntaxTree, NodeId) -> Option<NodeId>; 2] = [units::previous, units::next];
    for step in steps {
        let mut at = pair.map(|it| it.node);
        while let Some(next) =
            Sides::from_fn(|side| step(pairing.trees[side], at[side])).transposed()
            && units::landmark(pairing.trees.old, next.old).is_some()
            && pairing.pair_whole(next)
        {
            at = next;
        }
    }
}

/// The plausible pairs of free declarations, best first.
fn ranked_pairs(matching: &Matching, kind: DeclarationKind) -> Vec<Sides<Spot>> {
    let mut free = Sides { old: leftover::find(matching, Side::Old, kind), new: Vec::new() };
    if !free.old.is_empty() {
        free.new = leftover::find(matching, Side::New, kind);
    }
    if free.new.is_empty() {
        return Vec::new();
    }
    let cores = matching.cores();
    let bags = Sides::from_fn(|side| cores.map(&free[side], Leftover::bag));
    let mut candidates = likely_pairs(&bags.old, &bags.new, cores);
    candidates.extend(sharing(&free, |it| Some(it.tree.hash(it.spot.node))));
    candidates.extend(sharing(&free, |it| it.body_hash()));
    candidates.extend(sharing(&free, |it| Some(it.bare_name())));
    candidates.extend(sharing(&free, |it| it.home));
    candidates.sort_unstable();
    candidates.dedup();
    let rank = |&(old, new): &(usize, usize)| {
        Some((Reverse(score::of(&free.old[old], &free.new[new])?), old, new))
    };
    let mut ranked = cores.flat_map(&candidates, rank);
    ranked.sort_unstable();
    ranked
        .iter()
        .map(|&(_, old, new)| Sides { old: free.old[old].spot, new: free.new[new].spot })
        .collect()
}

fn sharing<K: std::hash::Hash + Eq>(
    free: &Sides<Vec<Leftover>>,
    key: impl Fn(&Leftover) -> Option<K>,
) -> Vec<(usize, usize)> {
    let keyed =
        |side: Side| free[side].iter().enumerate().filter_map(|(at, it)| Some((at, key(it)?)));
    pairs_by_key(Sides::from_fn(keyed), MOST_PAIRS)
}
