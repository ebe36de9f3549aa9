//! Collects the units whose fate is still open: those outside the pairs of equal subtrees.
//!
//! ```text
//! before   def run():        after   def run():        Context
//!              load(a)                   load(a)       settled, and not listed
//!              check(a, 1)               check(a, 2)   Edited
//!              log(a)                                  Free
//! ```

use std::sync::OnceLock;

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
    /// The tree has these too, but far apart in memory, and each is asked for once for each rival.
    hash: u64,
    weight: u32,
    roles: Roles,
    pub kind: u16,
    profile: OnceLock<Box<Profile>>,
}

impl Unsettled<'_> {
    pub(super) fn profile(&self) -> &Profile {
        self.profile.get_or_init(|| Box::new(Profile::of(self.tree, self.spot.node)))
    }

    pub(super) fn hash(&self) -> u64 {
        self.hash
    }

    pub(super) fn weight(&self) -> u32 {
        self.weight
    }

    pub(super) fn is(&self, roles: Roles) -> bool {
        self.roles.intersects(roles)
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
    let cores = matching.cores();
    let by_file = Sides::from_fn(|side| {
        let trees: Vec<_> = matching.trees(side).collect();
        cores.map(&trees, |&(file, tree)| walk(matching, side, file, tree))
    });
    let hashes = |side: Side| {
        let free = by_file[side].iter().flatten().filter(|unit| unit.state == State::Free);
        free.map(Unsettled::hash)
    };
    let old: FxHashSet<_> = hashes(Side::Old).collect();
    let twins: FxHashSet<_> = hashes(Side::New).filter(|hash| old.contains(hash)).collect();
    Sides {
        old: collapsed(matching, Side::Old, by_file.old, &twins),
        new: collapsed(matching, Side::New, by_file.new, &twins),
    }
}

/// The units of one file. Their parents are indices among these, and their sizes are not yet known.
fn walk<'a>(
    matching: &Matching,
    side: Side,
    file: u32,
    tree: &'a SyntaxTree,
) -> Vec<Unsettled<'a>> {
    let mut found: Vec<Unsettled> = Vec::new();
    let links = &matching.links[side][file as usize];
    let mut pending: Vec<(NodeId, Option<usize>)> = vec![(SyntaxTree::ROOT, None)];
    while let Some((node, parent)) = pending.pop() {
        let partner = links.partner(node);
        let theirs = partner.and_then(|it| Some((matching.tree(side.other(), it.file)?, it.node)));
        if theirs.is_some_and(|(other, partner)| other.hash(partner) == tree.hash(node)) {
            continue;
        }
        let is_landmark = node == SyntaxTree::ROOT || units::landmark(tree, node).is_some();
        let is_for_good = |(other, partner)| {
            is_landmark
                || units::own_hash(other, partner) == units::own_hash(tree, node)
                || holds_unchanged(tree, node, links, other, partner)
                || keeps_its_key(tree, node, other, partner)
        };
        let state = match theirs.map(is_for_good) {
            Some(true) => State::Context,
            Some(false) => State::Edited,
            None if is_landmark => State::Lost,
            None => State::Free,
        };
        let spot = Spot { file, node };
        let first = pending.len();
        pending.extend(units::nested(tree, node).map(|unit| (unit, Some(found.len()))));
        pending[first..].reverse();
        found.push(Unsettled {
            tree,
            spot,
            state,
            partner,
            size: 1,
            parent,
            scope: parent.filter(|_| !is_landmark).map_or(spot, |parent| found[parent].scope),
            hash: tree.hash(node),
            weight: tree.weight(node),
            roles: tree.roles(node),
            kind: tree.kind(node),
            profile: OnceLock::new(),
        });
    }
    found
}

/// Joins the files' units into one list, without those inside a free unit that has a twin.
fn collapsed<'a>(
    matching: &Matching,
    side: Side,
    by_file: Vec<Vec<Unsettled<'a>>>,
    twins: &FxHashSet<u64>,
) -> Vec<Unsettled<'a>> {
    let mut found: Vec<Unsettled> = Vec::with_capacity(by_file.iter().map(Vec::len).sum());
    for units in by_file {
        let (mut index_of, mut skipped_to) = (Vec::with_capacity(units.len()), SyntaxTree::ROOT);
        for mut unit in units {
            index_of.push(found.len());
            if unit.spot.node < skipped_to {
                continue;
            }
            if unit.state == State::Free
                && twins.contains(&unit.hash)
                && matching.is_untouched(side, unit.spot)
            {
                (unit.state, skipped_to) = (State::Collapsed, unit.tree.after(unit.spot.node));
            }
            unit.parent = unit.parent.map(|parent| index_of[parent]);
            found.push(unit);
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
