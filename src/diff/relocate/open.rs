//! Collects the units whose fate is still open, and relates the functions that they are in.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diff::map::Profile;
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::syntax::{DeclarationKind, Roles, SyntaxTree};
use crate::tree::NodeId;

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
    /// Unchanged code that something may have been copied from or glued to.
    Twin,
}

/// A node of the graph. They are listed in preorder.
pub(super) struct Open<'a> {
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

impl<'a> Open<'a> {
    pub(super) fn twin(tree: &'a SyntaxTree, spot: Spot) -> Self {
        Self {
            tree,
            spot,
            state: State::Twin,
            partner: None,
            size: 1,
            parent: None,
            scope: spot,
            profile: OnceCell::new(),
        }
    }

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

    /// The cost of leaving it unpaired.
    pub(super) fn cost(&self) -> u32 {
        match (self.state, self.profile.get()) {
            (State::Context, _) => 10_000,
            (State::Edited | State::Free, Some(profile)) => profile.weight(),
            _ => 40 + 2 * self.weight().min(1 << 16),
        }
    }
}

/// Every unit that is not inside a pair of equal subtrees.
pub(super) fn find(matching: &Matching) -> Sides<Vec<Open<'_>>> {
    let all = Sides::from_fn(|side| walk(matching, side, &FxHashSet::default()));
    let hashes =
        |side: Side| all[side].iter().filter(|unit| unit.state == State::Free).map(Open::hash);
    let old: FxHashSet<_> = hashes(Side::Old).collect();
    let twins: FxHashSet<_> = hashes(Side::New).filter(|hash| old.contains(hash)).collect();
    if twins.is_empty() { all } else { Sides::from_fn(|side| walk(matching, side, &twins)) }
}

fn walk<'a>(matching: &'a Matching, side: Side, twins: &FxHashSet<u64>) -> Vec<Open<'a>> {
    let mut found: Vec<Open> = Vec::new();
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
                Some(_) if is_landmark() || tree.declaration_of(node).is_some() => State::Context,
                Some((other, partner))
                    if units::own_hash(other, partner) == units::own_hash(tree, node) =>
                {
                    State::Context
                }
                Some((other, partner)) if holds_code(tree, node) || holds_code(other, partner) => {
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
            found.push(Open { state, partner, parent, scope, ..Open::twin(tree, spot) });
        }
    }
    for at in (0..found.len()).rev() {
        if let Some(parent) = found[at].parent {
            found[parent].size += found[at].size;
        }
    }
    found
}

fn holds_code(tree: &SyntaxTree, unit: NodeId) -> bool {
    units::nested(tree, unit).any(|it| !tree.is(it, Roles::COMMENT | Roles::ATTRIBUTE))
}

/// The old and new scopes between which even small code is likely to move: the two versions of one,
/// and a function with the new ones that it now calls, or the lost ones that it used to call.
pub(super) fn related_scopes(matching: &Matching, units: &Sides<Vec<Open>>) -> Vec<Sides<Spot>> {
    /// A helper may have helpers of its own.
    const CALL_DEPTH: usize = 2;
    let scopes = units.old.iter().filter(|unit| unit.scope == unit.spot);
    let mut related: Vec<_> =
        scopes.filter_map(|unit| Some(Sides { old: unit.spot, new: unit.partner? })).collect();
    for side in Side::BOTH {
        let calls = calls_to_lost_functions(&units[side]);
        let mut callers: Vec<_> = calls
            .keys()
            .filter_map(|&caller| Some((caller, matching.partner(side, caller)?)))
            .collect();
        for _ in 0..CALL_DEPTH {
            let callees = |&(caller, origin): &(Spot, Spot)| {
                calls.get(&caller).into_iter().flatten().map(move |&it| (it, origin))
            };
            callers = callers.iter().flat_map(callees).take(4 * units[side].len()).collect();
            related.extend(callers.iter().map(|&(callee, origin)| {
                Sides::from_fn(|it| if it == side { callee } else { origin })
            }));
        }
    }
    related.sort_unstable_by_key(|pair| (pair.old, pair.new));
    related.dedup();
    related
}

/// From each scope to the functions without a partner that its open units name.
fn calls_to_lost_functions(all: &[Open]) -> FxHashMap<Spot, Vec<Spot>> {
    const MOST_NAMESAKES: usize = 4;
    let mut lost: FxHashMap<u64, Vec<Spot>> = FxHashMap::default();
    for unit in all.iter().filter(|unit| unit.state == State::Lost) {
        if let Some(function) = unit
            .tree
            .declaration_of(unit.spot.node)
            .filter(|it| it.kind == DeclarationKind::Function)
        {
            lost.entry(unit.tree.hash(function.name)).or_default().push(unit.spot);
        }
    }
    lost.retain(|_, namesakes| namesakes.len() <= MOST_NAMESAKES);
    let mut calls: FxHashMap<Spot, Vec<Spot>> = FxHashMap::default();
    for unit in all.iter().filter(|unit| !lost.is_empty() && unit.scope != unit.spot) {
        let named = units::own_tokens(unit.tree, unit.spot.node)
            .filter_map(|token| lost.get(&unit.tree.hash(token)));
        for &callee in named.flatten() {
            let callees = calls.entry(unit.scope).or_default();
            if callees.len() < 64 && !callees.contains(&callee) {
                callees.push(callee);
            }
        }
    }
    calls
}
