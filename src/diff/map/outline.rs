//! Maps the statements of two units, each statement being one node.

use super::Budget;
use super::region::{self, Item, Level};
use crate::diff::likeness::Bag;
use crate::diff::matching::{Pair, Pairing};
use crate::diff::{Side, Sides, units};

use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// What a unit is like, apart from the units in it.
pub(in crate::diff) struct Profile {
    pub bag: Bag,
    kind: u16,
    roles: Roles,
    is_token: bool,
    /// Equal for units that differ only in their names and values.
    shape: u64,
    /// The hashes of the first name that it binds and of the first thing that it calls.
    bound: Option<u64>,
    callee: Option<u64>,
}

impl Profile {
    pub(in crate::diff) fn of(tree: &SyntaxTree, unit: NodeId) -> Self {
        let own = units::surface(tree, unit)
            .take(64)
            .filter(|&it| it == unit || !tree.is(it, Roles::UNIT));
        let first =
            |roles| own.clone().find(|&it| tree.roles(it).contains(roles)).map(|it| tree.hash(it));
        Self {
            bound: first(Roles::BINDING | Roles::IDENTIFIER),
            callee: first(Roles::CALLEE),
            bag: Bag::of_unit(tree, unit),
            kind: tree.kind(unit),
            roles: tree.roles(unit),
            is_token: tree.is_leaf(unit),
            shape: units::own_tokens(tree, unit)
                .fold(0, |hash, it| units::combine(hash, tree.kind(it).into())),
        }
    }

    pub(in crate::diff) fn weight(&self) -> u32 {
        // Code outranks comments when the two disagree on the order.
        let most = if self.roles.contains(Roles::COMMENT) { 12 } else { 60 };
        30 + 2 * self.bag.total().min(most)
    }

    /// In percent, less a penalty if the kinds differ; `None` for units that cannot be a pair.
    pub(in crate::diff) fn likeness(&self, other: &Self) -> Option<u32> {
        const APART: Roles = Roles::COMMENT
            .union(Roles::ATTRIBUTE)
            .union(Roles::IMPORT)
            .union(Roles::FUNCTION)
            .union(Roles::TYPE);
        if self.is_token != other.is_token || self.roles & APART != other.roles & APART {
            return None;
        }
        let words = self.bag.likeness(&other.bag);
        // A statement is known above all by what it sets and calls, however its arguments grow.
        let agree = |ours: Option<u64>, theirs| u32::from(ours.is_some() && ours == theirs);
        let likeness = words
            + (100 - words)
                * (25 * agree(self.bound, other.bound) + 15 * agree(self.callee, other.callee))
                / 100;
        match self.kind == other.kind || self.is_token {
            true => Some(likeness),
            false if self.bag.total() == 0 => None,
            // The same tokens under another kind, as when a block's last expression gets a `;`.
            false if likeness == 100 => Some(95),
            false => (likeness >= 55).then(|| 20 + likeness / 4),
        }
    }
}

struct Outline<'a> {
    pairing: &'a Pairing<'a>,
    roots: Pair,
}

impl Level for Outline<'_> {
    type Profile = Profile;
    const DESCEND_ABOVE: usize = 4000;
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
            1 + 2 * u32::from(old.shape == new.shape)
                + (old.weight() + new.weight() - 4) * likeness * likeness / 10_000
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
    let inside = pairing.links.old.within(pairing.trees.old, pair.old).take(8);
    let holds_pair = inside.into_iter().any(|(_, link)| {
        link.partner.file == pairing.files.new
            && pairing.trees.new.contains(pair.new, link.partner.node)
    });
    holds_pair || old.likeness(&new).is_some_and(|likeness| likeness >= 45 || old.kind != new.kind)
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
    let same_neighbour =
        |neighbour: fn(&SyntaxTree, NodeId) -> Option<NodeId>| match Sides::from_fn(|side| {
            neighbour(pairing.trees[side], pair[side])
        }) {
            Sides { old: Some(old), new: Some(new) } => {
                pairing.partner(Side::Old, old) == Some(new)
            }
            Sides { old, new } => old == new,
        };
    let neighbours =
        [units::previous, units::next].into_iter().filter(|&it| same_neighbour(it)).count();
    let needed = match neighbours {
        _ if old.roles.contains(Roles::COMMENT) => 30,
        1 | 2 if old.shape == new.shape => 0,
        2 if old.is_token || old.roles.contains(Roles::RETURN) => 0,
        2 => 12,
        _ if old.roles.contains(Roles::RETURN) => 10,
        1 => 28,
        _ => 36,
    };
    old.likeness(&new).is_some_and(|likeness| likeness >= needed)
}
