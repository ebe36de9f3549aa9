//! Maps the statements of two units, each statement being one node.
//!
//! ```text
//! before   open(path)    after   open(path, "w")    alike enough to be a pair anywhere
//!          size = 1              count = 0          a pair only because it takes the other's place
//!          close()               close()
//! ```

use super::region::{self, Item, Level};
use super::{Budget, Profile};
use crate::diff::likeness::ALIKE;
use crate::diff::matching::{Pair, Pairing};
use crate::diff::{Side, Sides, units};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// Units that share nothing but their place may be a pair too, and a gain of 0 would forbid that.
const ANY_PAIR: u32 = 1;
/// Of two partners that are as alike, the one that differs only in names and values wins.
/// Case: of two partners, the one of the same shape wins.
const SAME_SHAPE: u32 = 2;
/// The part of two units' weights that likeness cannot gain, so that an edited pair is never free.
const WITHHELD: u32 = ANY_PAIR + SAME_SHAPE + 1;

/// Units this alike are a pair wherever RTED finds them.
/// Case: a statement between new ones shares too little.
pub(in crate::diff) const CONVINCING: u32 = 45;
/// A pair inside two units is looked for among this many. This only bounds the work.
const INNER_PAIRS: usize = 8;

// The likeness that is needed of two units in the same parent, by how many neighbours they keep.
/// With none, the parent alone speaks for them.
/// Case: a statement between new ones shares too little.
const BY_PARENT: u32 = 36;
/// With one, they are still at the same end of what changed.
/// Case: a statement next to a neighbour shares too little.
const BY_ONE_NEIGHBOUR: u32 = 28;
/// With both, one took the other's place, and a shared word or so is enough.
/// Case: an unrelated statement takes the place.
const BY_BOTH_NEIGHBOURS: u32 = 12;
/// A block has few returns, so one is likely to be the other.
/// Case: a return is rewritten.
const AS_RETURN: u32 = 10;
/// A comment that was written anew reads better whole than word by word, whatever its place.
/// Case: a comment is written anew.
const AS_COMMENT: u32 = 30;

struct Outline<'a> {
    pairing: &'a Pairing<'a>,
    roots: Pair,
}

impl Level for Outline<'_> {
    type Profile = Profile;
    /// An outline has few of its subtree's nodes, so RTED can afford a large one.
    const DESCEND_ABOVE: usize = 4000;
    /// A statement that both sides have is never a coincidence.
    const COLLAPSE_FROM: usize = 1;

    fn pairing(&self) -> &Pairing<'_> {
        self.pairing
    }

    fn children(&self, side: Side, node: NodeId) -> Vec<Item> {
        let tree = self.pairing.trees[side];
        let item = |unit| match self.pairing.is_free(side, unit) {
            true => {
                units::landmark(tree, unit).is_none().then(|| Item::free(self.pairing, side, unit))
            }
            false => Item::marker(self.pairing, side, unit, self.roots[side.other()]),
        };
        units::nested(tree, node).filter_map(item).collect()
    }

    fn profile(&self, side: Side, node: NodeId) -> Profile {
        Profile::of(self.pairing.trees[side], node)
    }

    fn label(&self, side: Side, node: NodeId) -> u64 {
        units::own_hash(self.pairing.trees[side], node)
    }

    fn weight(profile: &Profile) -> u32 {
        profile.weight()
    }

    /// It grows with the square of the likeness, so that one good pair beats two poor ones.
    fn gain(old: &Profile, new: &Profile) -> u32 {
        old.likeness(new).map_or(0, |likeness| {
            let at_stake = old.weight() + new.weight() - WITHHELD;
            ANY_PAIR
                + SAME_SHAPE * u32::from(old.shape == new.shape)
                + at_stake * likeness.pow(2) / ALIKE.pow(2)
        })
    }
}

/// Pairs the free units under `roots`, and returns pairs whose insides are still to be mapped.
pub(super) fn map(pairing: &mut Pairing, roots: Pair, budget: &mut Budget) -> Vec<Pair> {
    let mapped = region::map(&Outline { pairing, roots }, roots, budget);
    for &pair in &mapped.equal {
        pairing.pair_whole(pair);
    }
    let mut candidates = mapped.paired;
    // Inner units first, since a unit may be known by what it holds.
    candidates.sort_unstable_by_key(|pair| std::cmp::Reverse(pair.old));
    let mut doubtful = Vec::new();
    let mut unfinished = Vec::new();
    for pair in candidates {
        match is_convincing(pairing, pair) {
            true if pairing.pair(pair) && has_free_keys(pairing, pair) => unfinished.push(pair),
            true => {}
            false => doubtful.push(pair),
        }
    }
    for pair in doubtful.into_iter().rev() {
        if takes_the_place(pairing, pair) {
            pairing.pair(pair);
        }
    }
    unfinished
}

fn is_convincing(pairing: &Pairing, pair: Pair) -> bool {
    let Sides { old, new } = Sides::from_fn(|side| Profile::of(pairing.trees[side], pair[side]));
    // Units of two kinds have a likeness only if they share most of their words.
    let is_alike = |likeness| likeness >= CONVINCING || old.kind != new.kind;
    holds_a_pair(pairing, pair) || old.likeness(&new).is_some_and(is_alike)
}

fn holds_a_pair(pairing: &Pairing, pair: Pair) -> bool {
    pairing.links.old.within(pairing.trees.old, pair.old).take(INNER_PAIRS).any(|(_, link)| {
        link.partner.file == pairing.files.new
            && pairing.trees.new.contains(pair.new, link.partner.node)
    })
}

/// Whether both hold members that an ordered mapping missed, and that their names may still pair.
fn has_free_keys(pairing: &Pairing, pair: Pair) -> bool {
    !pairing.trees.old.language().is_code()
        && Side::BOTH.iter().all(|&side| {
            let tree = pairing.trees[side];
            units::nested(tree, pair[side])
                .any(|unit| tree.is(unit, Roles::ENTRY) && pairing.is_free(side, unit))
        })
}

/// Whether two units that share little stand in the same place, so that one was rewritten as the other.
fn takes_the_place(pairing: &Pairing, pair: Pair) -> bool {
    let Sides { old, new } = Sides::from_fn(|side| Profile::of(pairing.trees[side], pair[side]));
    let parents = Sides::from_fn(|side| units::enclosing(pairing.trees[side], pair[side]));
    if pairing.partner(Side::Old, parents.old) != Some(parents.new) {
        return false;
    }
    let is_return = old.roles.contains(Roles::RETURN);
    let needed = match kept_neighbours(pairing, pair) {
        _ if old.roles.contains(Roles::COMMENT) => AS_COMMENT,
        1 | 2 if old.shape == new.shape => 0,
        2 if old.is_token || is_return => 0,
        2 => BY_BOTH_NEIGHBOURS,
        _ if is_return => AS_RETURN,
        1 => BY_ONE_NEIGHBOUR,
        _ => BY_PARENT,
    };
    old.likeness(&new).is_some_and(|likeness| likeness >= needed)
}

/// How many of the two neighbours are pairs. The edge of a block counts as one.
fn kept_neighbours(pairing: &Pairing, pair: Pair) -> usize {
    let is_kept = |step: fn(&SyntaxTree, NodeId) -> Option<NodeId>| {
        let beside = Sides::from_fn(|side| step(pairing.trees[side], pair[side]));
        match beside.transposed() {
            Some(Sides { old, new }) => pairing.partner(Side::Old, old) == Some(new),
            None => beside.old == beside.new,
        }
    };
    [units::previous, units::next].into_iter().filter(|&step| is_kept(step)).count()
}
