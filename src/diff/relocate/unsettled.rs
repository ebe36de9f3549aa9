//! Collects the units whose fate is still open: those outside the pairs of equal subtrees.
//!
//! ```text
//! before   def run():        after   def run():        Context
//!              load(a)                   load(a)       settled, and not listed
//!              check(a, 1)               check(a, 2)   Edited
//!              log(a)                                  Free
//! ```

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use crate::diff::map::Profile;
use crate::diff::matching::Links;
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::syntax::{DeclarationKind, Roles, SyntaxTree};
use crate::tree::NodeId;

/// Equal statements of this many bytes, in two blocks, are more than a coincidence.
/// Case: a block that holds the same code keeps its partner.
pub(super) const TELLING_BYTES: u32 = 24;
/// They are looked for among this many pairs. This only bounds the work.
const INNER_PAIRS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    /// Paired for good. It is there to show which of its children would have to move.
    Context,
    /// A landmark without a partner, which can only be a duplicate.
    Lost,
    /// Paired with a unit whose own tokens differ.
    Edited,
    Free,
    /// Free, and with an equal free subtree on the other side, so that it stands for all of its own.
    Collapsed,
}

/// A node of the graph. They are listed in preorder.
pub(super) struct Unsettled<'a> {
    pub tree: &'a SyntaxTree,
    pub spot: Spot,
    pub state: State,
    pub partner: Option<Spot>,
    /// The number of listed units in its subtree.
    pub size: u32,
    pub parent: Option<usize>,
    /// The landmark or root that it is in.
    pub scope: Spot,
    profile: OnceCell<Profile>,
}

impl Unsettled<'_> {
    pub(super) fn profile(&self) -> &Profile {
        self.profile.get_or_init(|| Profile::of(self.tree, self.spot.node))
    }

    pub(super) fn hash(&self) -> u64 {
        self.tree.hash(self.spot.node)
    }

    pub(super) fn weight(&self) -> u32 {
        self.tree.weight(self.spot.node)
    }

    pub(super) fn is(&self, roles: Roles) -> bool {
        self.tree.is(self.spot.node, roles)
    }

    pub(super) fn may_move(&self) -> bool {
        matches!(self.state, State::Edited | State::Free | State::Collapsed)
    }

    /// Whether it is a landmark or a root.
    pub(super) fn is_scope(&self) -> bool {
        self.scope == self.spot
    }
}

/// Every unit that is not inside a pair of equal subtrees.
pub(super) fn find(matching: &Matching) -> Sides<Vec<Unsettled<'_>>> {
    let all = Sides::from_fn(|side| walk(matching, side, &FxHashSet::default()));
    let hashes =
        |side: Side| all[side].iter().filter(|unit| unit.state == State::Free).map(Unsettled::hash);
    let old: FxHashSet<_> = hashes(Side::Old).collect();
    let twins: FxHashSet<_> = hashes(Side::New).filter(|hash| old.contains(hash)).collect();
    if twins.is_empty() { all } else { Sides::from_fn(|side| walk(matching, side, &twins)) }
}

fn walk<'a>(matching: &'a Matching, side: Side, twins: &FxHashSet<u64>) -> Vec<Unsettled<'a>> {
    let mut found: Vec<Unsettled> = Vec::new();
    for (file, tree) in matching.trees(side) {
        let links = &matching.links[side][file as usize];
        let mut pending: Vec<(NodeId, Option<usize>)> = vec![(SyntaxTree::ROOT, None)];
        while let Some((node, parent)) = pending.pop() {
            let partner = links.partner(node);
            let theirs =
                partner.and_then(|it| Some((matching.tree(side.other(), it.file)?, it.node)));
            let is_landmark = || node == SyntaxTree::ROOT || units::landmark(tree, node).is_some();
            let state = match theirs {
                Some((other, partner)) if other.hash(partner) == tree.hash(node) => continue,
                Some(_) if is_landmark() => State::Context,
                Some((other, partner))
                    if units::own_hash(other, partner) == units::own_hash(tree, node) =>
                {
                    State::Context
                }
                Some((other, partner)) if holds_unchanged(tree, node, links, other, partner) => {
                    State::Context
                }
                Some((other, partner)) if keeps_its_key(tree, node, other, partner) => {
                    State::Context
                }
                Some(_) => State::Edited,
                None if is_landmark() => State::Lost,
                None if twins.contains(&tree.hash(node)) && links.is_untouched(tree, node) => {
                    State::Collapsed
                }
                None => State::Free,
            };
            let spot = Spot { file, node };
            let scope =
                parent.filter(|_| !is_landmark()).map_or(spot, |parent| found[parent].scope);
            if state != State::Collapsed {
                let first = pending.len();
                pending.extend(units::nested(tree, node).map(|unit| (unit, Some(found.len()))));
                pending[first..].reverse();
            }
            found.push(Unsettled {
                tree,
                spot,
                state,
                partner,
                size: 1,
                parent,
                scope,
                profile: OnceCell::new(),
            });
        }
    }
    for at in (0..found.len()).rev() {
        if let Some(parent) = found[at].parent {
            found[parent].size += found[at].size;
        }
    }
    found
}

/// Whether a unit and its partner declare the same name, so that it was edited in place.
fn keeps_its_key(tree: &SyntaxTree, unit: NodeId, other: &SyntaxTree, partner: NodeId) -> bool {
    let declared = tree.declaration_of(unit).zip(other.declaration_of(partner));
    declared.is_some_and(|(ours, theirs)| {
        matches!(ours.kind, DeclarationKind::Entry | DeclarationKind::Field)
            && tree.hash(ours.name) == other.hash(theirs.name)
    })
}

/// Whether a unit and its partner have the same statement in them, which is more than a coincidence.
fn holds_unchanged(
    tree: &SyntaxTree,
    unit: NodeId,
    links: &Links,
    other: &SyntaxTree,
    partner: NodeId,
) -> bool {
    let whole = links
        .within(tree, unit)
        .take(INNER_PAIRS)
        .filter(|&(node, link)| link.nodes as usize == tree.size(node));
    let inside = whole.filter(|&(node, link)| {
        other.contains(partner, link.partner.node) && !tree.is(node, Roles::COMMENT)
    });
    inside.map(|(node, _)| tree.weight(node)).sum::<u32>() >= TELLING_BYTES
}
