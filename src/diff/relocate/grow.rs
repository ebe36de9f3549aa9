//! Extends each move to the code in and around it that was too slight to be a candidate itself.
//!
//! ```text
//! before   def load():  n = 0;  rows = parse(read(path), strict=True)
//! after    def sync():  n = 0;  rows = parse(read(path), strict=True)     `n = 0` goes along.
//! ```

use crate::diff::map::{Budget, CONVINCING, Profile, map_units};
use crate::diff::matching::{Pair, Pairing};
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::syntax::SyntaxTree;
use crate::tree::NodeId;

/// The likeness for a neighbour to go along. It is less than a move needs, as the place is evidence.
/// Case: an unlike neighbour does not go along.
const BESIDE: u32 = 60;
/// The same for the unit around a move, which holds a pair and so needs less again.
/// Case: the block around a move goes along.
const AROUND: u32 = CONVINCING;

type Step = fn(&SyntaxTree, NodeId) -> Option<NodeId>;

pub(super) fn pair_and_grow(matching: &mut Matching, pairs: &[Sides<Spot>], budget: &mut Budget) {
    // Inner units first, so that mapping what is left in an outer one does not overrule the cover.
    let mut pairs = pairs.to_vec();
    pairs.sort_unstable_by_key(|pair| std::cmp::Reverse(pair.old));
    let mut each = |visit: &mut dyn FnMut(&mut Pairing, Pair)| {
        for pair in &pairs {
            if let Some(mut pairing) = matching.pairing(Sides::from_fn(|side| pair[side].file)) {
                visit(&mut pairing, Sides::from_fn(|side| pair[side].node));
            }
        }
    };
    each(&mut |pairing, pair| map_units(pairing, pair, budget));
    each(&mut |pairing, pair| grow(pairing, pair, budget));
}

fn grow(pairing: &mut Pairing, seed: Pair, budget: &mut Budget) {
    let outward: Step = |tree, unit| Some(units::enclosing(tree, unit));
    let steps: [(Step, u32); 3] =
        [(units::previous, BESIDE), (units::next, BESIDE), (outward, AROUND)];
    let mut pending = vec![seed];
    while let Some(pair) = pending.pop() {
        for (step, needed) in steps {
            let reached = Sides::from_fn(|side| step(pairing.trees[side], pair[side])).transposed();
            if let Some(reached) = reached.filter(|&it| may_go_along(pairing, it, needed)) {
                map_units(pairing, reached, budget);
                pending.push(reached);
            }
        }
    }
}

fn may_go_along(pairing: &Pairing, pair: Pair, needed: u32) -> bool {
    let is_available = |side: Side| {
        pair[side] != SyntaxTree::ROOT
            && pairing.is_free(side, pair[side])
            && units::landmark(pairing.trees[side], pair[side]).is_none()
    };
    let profile = |side: Side| Profile::of(pairing.trees[side], pair[side]);
    Side::BOTH.into_iter().all(is_available)
        && profile(Side::Old).likeness(&profile(Side::New)) >= Some(needed)
}
