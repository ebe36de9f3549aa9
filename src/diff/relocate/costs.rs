//! The costs that the edge cover weighs: of a unit without a partner, of a pair, and of a move.
//!
//! ```text
//! before   def run():     send(body, limit)
//! after    def run():     finish(body, limit)     This pair is in order, but it is doubted,
//!          def finish():  send(body, limit)       so this one is cheaper, move included.
//! ```

use super::relations::Distance;
use super::unsettled::{State, Unsettled};
use crate::diff::likeness::ALIKE;
use crate::diff::map::profile::{LIGHTEST, PER_POINT};
use crate::diff::units;
use crate::mhdiff::Prices;
use crate::syntax::SyntaxTree;
use crate::tree::NodeId;

/// Less than the lightest unit, so that even that is rather moved than deleted and inserted.
/// Case: a statement that is edited in place stays, though a helper has one like it.
const MOVE: u32 = 3 * LIGHTEST / 4;
/// A copy or a glue costs the same. Where code could have moved, a copy would leave it unpaired too.
pub(super) const PRICES: Prices = Prices { moving: MOVE, copy: MOVE, glue: MOVE };

/// Leaving a unit that is paired for good costs more than any rival could gain.
const FOR_GOOD: u32 = 10_000;
/// A subtree that goes as a whole costs a little more than one unit, before its bytes.
/// Case: a run of short statements is copied.
const SUBTREE: u32 = LIGHTEST + 10;
/// Bytes beyond these add nothing, so that no sum overflows.
const MOST_BYTES: u32 = 1 << 16;

// What is added to a pair that the ordered mapping made of two units that differ.
/// It makes up for most of the move that a rival must pay, so that a clearly better one wins.
/// Case: a statement stays beside a new lookalike.
const DOUBT: u32 = MOVE - NEAR;
/// A call of a new function looks much like the statement that went into it.
/// Case: the call of a helper looks like what went into it.
const DOUBT_OF_A_CALL: u32 = 70;

// What is added to any other pair, by how far apart its units are.
/// Of two partners that are as good, the one that it has already wins.
/// Case: a statement goes to a helper and gains an argument.
const NEAR: u32 = 6;
/// Then the one in its own function, before that in a helper.
/// Case: a statement that is edited in place stays, though a helper has one like it.
const CALLED: u32 = NEAR + 2;
/// Between unrelated functions, the weight of the two units is divided by this and added too.
/// Case: a long statement moves to an unrelated function and is edited.
const FAR_DIVISOR: u32 = 5;
/// Among equal statements, those with equal neighbours belong together.
/// Case: of equal statements, the one with the same neighbour moved.
const PER_OTHER_NEIGHBOUR: u32 = 2;

/// Of leaving a unit unpaired.
pub(super) fn unpaired(unit: &Unsettled) -> u32 {
    match unit.state {
        State::Context => FOR_GOOD,
        State::Edited | State::Free => unit.profile().weight(),
        State::Lost | State::Collapsed => unpaired_subtree(unit.weight()),
    }
}

/// Of leaving a subtree of this many bytes unpaired.
pub(super) fn unpaired_subtree(bytes: u32) -> u32 {
    SUBTREE + PER_POINT * bytes.min(MOST_BYTES)
}

/// Of keeping a pair whose units differ. That is always cheaper than leaving both unpaired.
pub(super) fn kept_pair(old: &Unsettled, new: &Unsettled, is_call: bool) -> u32 {
    let likeness = old.profile().likeness(new.profile()).unwrap_or(0);
    let doubt = if is_call { DOUBT_OF_A_CALL } else { DOUBT };
    (edit(old, new, likeness) + doubt).min(both(old, new) - 1)
}

/// Of making a pair of two units.
pub(super) fn new_pair(old: &Unsettled, new: &Unsettled, likeness: u32, distance: Distance) -> u32 {
    let remoteness = match distance {
        Distance::Near => NEAR,
        Distance::Called(_) => CALLED,
        Distance::Far => CALLED + both(old, new) / FAR_DIVISOR,
    };
    edit(old, new, likeness) + remoteness + PER_OTHER_NEIGHBOUR * other_neighbours(old, new)
}

/// A pair saves no more than its lighter unit has to give, or a long lookalike would beat an equal.
fn edit(old: &Unsettled, new: &Unsettled, likeness: u32) -> u32 {
    let lighter = old.profile().weight().min(new.profile().weight());
    both(old, new) - 2 * lighter * likeness / ALIKE
}

fn both(old: &Unsettled, new: &Unsettled) -> u32 {
    old.profile().weight() + new.profile().weight()
}

fn other_neighbours(old: &Unsettled, new: &Unsettled) -> u32 {
    let differs = |step: fn(&SyntaxTree, NodeId) -> Option<NodeId>| {
        let hash = |unit: &Unsettled| step(unit.tree, unit.spot.node).map(|it| unit.tree.hash(it));
        u32::from(hash(old) != hash(new))
    };
    differs(units::previous) + differs(units::next)
}
