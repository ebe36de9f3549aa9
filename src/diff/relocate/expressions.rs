//! Pairs expressions that went, unchanged, from one statement to another.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Duplicate;
use super::open::Open;
use super::relations::{Distance, Relations};
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::syntax::Roles;

/// The fewest bytes for an expression to move between related functions, and between any others.
const NEAR_WEIGHT: u32 = 16;
const FAR_WEIGHT: u32 = 80;
const MOST_TWINS: usize = 16;

/// An expression, and the scope that it is in.
type Loose = (Spot, Spot);

/// The equal expressions, largest first so that an expression goes with the one around it if it can.
pub(super) fn find(
    matching: &Matching,
    all: &Sides<Vec<Open>>,
    relations: &Relations,
    duplicates: &Sides<Vec<Duplicate>>,
) -> Vec<Sides<Spot>> {
    let mut groups: FxHashMap<(Reverse<u32>, u64), Sides<Vec<Loose>>> = FxHashMap::default();
    for side in Side::BOTH {
        for unit in all[side].iter().filter(|unit| !is_in(&duplicates[side], unit)) {
            for node in lost_expressions(matching, side, unit) {
                let key = (Reverse(unit.tree.weight(node)), unit.tree.hash(node));
                if side == Side::Old || groups.contains_key(&key) {
                    groups.entry(key).or_default()[side]
                        .push((Spot { node, ..unit.spot }, unit.scope));
                }
            }
        }
        groups.retain(|_, group| (1..=MOST_TWINS).contains(&group[side].len()));
        if groups.is_empty() {
            return Vec::new();
        }
    }

    let language = |side, spot: Spot| matching.tree(side, spot.file).map(|tree| tree.language());
    let mut ranked = Vec::new();
    for (&(weight, _), group) in &groups {
        for (&(old, old_scope), &(new, new_scope)) in
            group.old.iter().flat_map(|old| group.new.iter().map(move |new| (old, new)))
        {
            let is_near =
                relations.distance(Sides { old: old_scope, new: new_scope }) != Distance::Far;
            if (is_near || weight.0 >= FAR_WEIGHT)
                && language(Side::Old, old) == language(Side::New, new)
            {
                ranked.push((weight, !is_near, old, new));
            }
        }
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, _, old, new)| Sides { old, new }).collect()
}

fn is_in(duplicates: &[Duplicate], unit: &Open) -> bool {
    let before = duplicates[..duplicates.partition_point(|it| it.spot <= unit.spot)].last();
    before.is_some_and(|it| {
        it.spot.file == unit.spot.file && unit.tree.contains(it.spot.node, unit.spot.node)
    })
}

/// The large expressions of a unit that its partner does not have.
fn lost_expressions(matching: &Matching, side: Side, unit: &Open) -> Vec<crate::tree::NodeId> {
    const NEVER: Roles = Roles::UNIT
        .union(Roles::BLOCK)
        .union(Roles::PARAMETERS)
        .union(Roles::ARGUMENTS)
        .union(Roles::IDENTIFIER)
        .union(Roles::BINDING);
    let tree = unit.tree;
    if unit.is(Roles::IMPORT | Roles::ATTRIBUTE | Roles::FUNCTION | Roles::TYPE | Roles::CONTAINER)
    {
        return Vec::new();
    }
    let is_large = |&node: &_| tree.weight(node) >= NEAR_WEIGHT && !tree.is(node, NEVER);
    let mut large: Vec<_> = units::surface(tree, unit.spot.node).filter(is_large).collect();
    if let Some((other, partner)) =
        unit.partner.and_then(|it| Some((matching.tree(side.other(), it.file)?, it.node)))
        && !large.is_empty()
    {
        let kept: FxHashSet<_> =
            units::surface(other, partner).map(|node| other.hash(node)).collect();
        let holds_unit = |node| tree.subtree(node).take(200).any(|it| tree.is(it, Roles::UNIT));
        large.retain(|&node| !kept.contains(&tree.hash(node)) && !holds_unit(node));
    }
    large
}
