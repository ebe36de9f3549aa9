//! Pairs expressions that went, unchanged, from one statement to another.
//!
//! ```text
//! before   open(join(folder, name + suffix))
//! after    path = join(folder, name + suffix)
//!          open(path)
//! ```

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::duplicates::Duplicate;
use super::relations::Distance;
use super::survey::Survey;
use super::unsettled::Unsettled;
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::syntax::Roles;
use crate::tree::NodeId;

/// The fewest bytes for an expression to move between related functions. A shorter one is retyped.
/// Case: an expression is extracted.
const NEAR_WEIGHT: u32 = 16;
/// The same between any others, where it has to be about a line long to be no coincidence.
/// Case: an expression does not move to an unrelated function.
const FAR_WEIGHT: u32 = 80;
/// An expression that went from or came to more places is an idiom, and pairing them is quadratic.
const MOST_TWINS: usize = 16;
/// A unit in an expression is looked for among this many nodes. This only bounds the work.
const INNER_NODES: usize = 200;

/// An expression, and the scope that it is in.
type Loose = (Spot, Spot);

/// The equal expressions, largest first so that an expression goes with the one around it if it can.
pub(super) fn find(
    matching: &Matching,
    Survey { units: all, relations }: &Survey,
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

    let mut ranked = Vec::new();
    for (&(weight, _), group) in &groups {
        for (&(old, old_scope), &(new, new_scope)) in
            group.old.iter().flat_map(|old| group.new.iter().map(move |new| (old, new)))
        {
            let is_near =
                relations.distance(Sides { old: old_scope, new: new_scope }) != Distance::Far;
            if (is_near || weight.0 >= FAR_WEIGHT)
                && matching.are_akin(Sides { old: old.file, new: new.file })
            {
                ranked.push((weight, !is_near, old, new));
            }
        }
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, _, old, new)| Sides { old, new }).collect()
}

fn is_in(duplicates: &[Duplicate], unit: &Unsettled) -> bool {
    let before = duplicates[..duplicates.partition_point(|it| it.spot <= unit.spot)].last();
    before.is_some_and(|it| {
        it.spot.file == unit.spot.file && unit.tree.contains(it.spot.node, unit.spot.node)
    })
}

/// The large expressions of a unit that its partner does not have.
fn lost_expressions(matching: &Matching, side: Side, unit: &Unsettled) -> Vec<NodeId> {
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
        let holds_unit =
            |node| tree.subtree(node).take(INNER_NODES).any(|it| tree.is(it, Roles::UNIT));
        large.retain(|&node| !kept.contains(&tree.hash(node)) && !holds_unit(node));
    }
    large
}
