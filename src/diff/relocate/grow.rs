//! Extends each move to the code in and around it that was too slight to be a candidate itself.

use crate::diff::map::{Budget, Profile, map_units};
use crate::diff::matching::{Pair, Pairing};
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::syntax::SyntaxTree;
use crate::tree::NodeId;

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
    let outward: fn(&SyntaxTree, NodeId) -> Option<NodeId> =
        |tree, unit| Some(units::enclosing(tree, unit));
    let mut pending = vec![seed];
    while let Some(pair) = pending.pop() {
        for (step, needed) in
            [(units::previous as fn(&_, _) -> _, 60), (units::next, 60), (outward, 45)]
        {
            let Sides { old: Some(old), new: Some(new) } =
                Sides::from_fn(|side| step(pairing.trees[side], pair[side]))
            else {
                continue;
            };
            let beside = Sides { old, new };
            let is_open = |side: Side| {
                let node = beside[side];
                node != SyntaxTree::ROOT
                    && pairing.is_free(side, node)
                    && units::landmark(pairing.trees[side], node).is_none()
            };
            if Side::BOTH.into_iter().all(is_open)
                && Profile::of(pairing.trees.old, old)
                    .likeness(&Profile::of(pairing.trees.new, new))
                    >= Some(needed)
            {
                map_units(pairing, beside, budget);
                pending.push(beside);
            }
        }
    }
}
