//! What a unit is like, what it costs to leave it unpaired, and how alike two of them are.
//!
//! ```text
//! before   job = Job()
//! after    job = Job(name=name, rank=rank)     Few of the words, but it sets and calls the same.
//! ```

use std::ops::Range;

use crate::diff::likeness::{ALIKE, Bag};
use crate::diff::units;
use crate::syntax::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// What the slightest unit costs if it stays unpaired. The costs of pairs and moves are on this scale.
/// Case: a very short statement goes to a helper.
pub(in crate::diff) const LIGHTEST: u32 = 30;
/// What each point of a unit's bag adds to that.
/// Case: a statement goes to a helper and leaves its call.
pub(in crate::diff) const PER_POINT: u32 = 2;
/// Points beyond these add nothing, so that one long statement does not outweigh several short ones.
/// Case: a statement goes to a helper and leaves its call.
const MOST_POINTS: u32 = 60;
/// Code outranks comments when the two disagree on the order.
const MOST_COMMENT_POINTS: u32 = MOST_POINTS / 5;

/// What a unit sets and calls is among its first nodes. This only bounds the work.
const HEAD_NODES: usize = 64;
/// A statement is known above all by what it sets, however its arguments grow: this percentage of
/// the difference in words is forgiven.
/// Case: a statement is known by what it sets.
const SAME_BINDING: u32 = 25;
/// The same for what it calls, which more statements share.
/// Case: a statement is known by what it calls.
const SAME_CALLEE: u32 = 15;

/// The likeness of the same tokens under another kind, as when a block's last expression gets a `;`.
/// Case: a last expression becomes a statement beside a lookalike.
const RECAST: u32 = 95;
/// Units of two kinds that are less alike than this are no pair: `f(x)` may become `return f(x)`,
/// but not `if x`.
/// Case: a statement of another kind shares too little.
const LEAST_ACROSS_KINDS: u32 = 55;
/// Their likeness is squeezed into a low range, so that a fair partner of the same kind wins.
const ACROSS_KINDS: Range<u32> = 20..45;

/// A unit with one of these roles pairs only with another that has it.
const APART: Roles = Roles::COMMENT
    .union(Roles::ATTRIBUTE)
    .union(Roles::IMPORT)
    .union(Roles::FUNCTION)
    .union(Roles::TYPE);

/// What a unit is like, apart from the units in it.
pub(in crate::diff) struct Profile {
    pub bag: Bag,
    pub(super) kind: u16,
    pub(super) roles: Roles,
    pub(super) is_token: bool,
    /// Equal for units that differ only in their names and values.
    pub(super) shape: u64,
    /// The hashes of the first name that it binds and of the first thing that it calls.
    bound: Option<u64>,
    callee: Option<u64>,
    /// Equal for units that differ only in whether they return their value.
    core: u64,
}

impl Profile {
    pub(in crate::diff) fn of(tree: &SyntaxTree, unit: NodeId) -> Self {
        let own = units::surface(tree, unit)
            .take(HEAD_NODES)
            .filter(|&it| it == unit || !tree.is(it, Roles::UNIT));
        let first =
            |roles| own.clone().find(|&it| tree.roles(it).contains(roles)).map(|it| tree.hash(it));
        Self {
            bound: first(Roles::BINDING | Roles::IDENTIFIER),
            callee: first(Roles::CALLEE),
            bag: Bag::of_unit(tree, unit),
            core: core(tree, unit),
            kind: kind(tree, unit),
            roles: tree.roles(unit),
            is_token: tree.is_leaf(unit),
            shape: units::own_tokens(tree, unit)
                .fold(0, |hash, it| units::combine(hash, tree.kind(it).into())),
        }
    }

    /// The cost of leaving it unpaired.
    pub(in crate::diff) fn weight(&self) -> u32 {
        let is_comment = self.roles.contains(Roles::COMMENT);
        let most = if is_comment { MOST_COMMENT_POINTS } else { MOST_POINTS };
        LIGHTEST + PER_POINT * self.bag.total().min(most)
    }

    /// In percent, less a penalty if the kinds differ; `None` for units that cannot be a pair.
    pub(in crate::diff) fn likeness(&self, other: &Self) -> Option<u32> {
        if self.is_token != other.is_token || self.roles & APART != other.roles & APART {
            return None;
        }
        let words = self.bag.likeness(&other.bag);
        let agree = |ours: Option<u64>, theirs| u32::from(ours.is_some() && ours == theirs);
        let forgiven = SAME_BINDING * agree(self.bound, other.bound)
            + SAME_CALLEE * agree(self.callee, other.callee);
        let likeness = words + (ALIKE - words) * forgiven / ALIKE;
        match self.kind == other.kind || self.is_token {
            true => Some(likeness),
            false if self.bag.total() == 0 => None,
            false if likeness == ALIKE => Some(RECAST),
            false if self.core == other.core && self.callee.is_some() => Some(RECAST),
            false if likeness < LEAST_ACROSS_KINDS => None,
            false => Some(ACROSS_KINDS.start + likeness * ACROSS_KINDS.len() as u32 / ALIKE),
        }
    }
}

/// Where `if` and `while` are expressions, the statements that hold them have one kind with all others.
fn kind(tree: &SyntaxTree, unit: NodeId) -> u16 {
    let is_all_of_it = |&child: &NodeId| tree.weight(child) + 1 >= tree.weight(unit);
    let inner = tree.children(unit).next().filter(is_all_of_it);
    tree.kind(inner.filter(|&it| tree.child_with(it, Roles::BLOCK).is_some()).unwrap_or(unit))
}

fn core(tree: &SyntaxTree, unit: NodeId) -> u64 {
    let is_keyword = |token: NodeId| tree.is(NodeId(token.0 - 1), Roles::RETURN);
    units::own_tokens(tree, unit)
        .filter(|&token| !is_keyword(token) && tree.text(token) != MARKS.terminator)
        .fold(0, |hash, token| units::combine(hash, tree.hash(token)))
}
