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
use crate::syntax::{Roles, SyntaxTree};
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
        let open: Vec<_> = all[side].iter().filter(|it| !is_in(&duplicates[side], it)).collect();
        let lost = matching.cores().map(&open, |unit| lost_expressions(matching, side, unit));
        for (unit, nodes) in open.iter().zip(lost) {
            for node in nodes {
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
            let ends = |holds: fn(&SyntaxTree, NodeId) -> bool| {
                [(Side::Old, old), (Side::New, new)].iter().all(|&(side, it)| {
                    matching.tree(side, it.file).is_some_and(|tree| holds(tree, it.node))
                })
            };
            // Whether one statement is another was decided before.
            if (is_near && !ends(is_start_of_a_chain) || weight.0 >= FAR_WEIGHT)
                && !ends(|tree, node| tree.is(node, Roles::UNIT))
                && matching.are_akin(Sides { old: old.file, new: new.file })
            {
                ranked.push((weight, !is_near, old, new));
            }
        }
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, _, old, new)| Sides { old, new }).collect()
}

/// Whether it is the `a.b` of `a.b.c`, or the `a.b` of `a.b()`. Many statements start alike.
fn is_start_of_a_chain(tree: &SyntaxTree, node: NodeId) -> bool {
    let is_path = || !tree.subtree(node).take(INNER_NODES).any(|it| tree.is(it, Roles::ARGUMENTS));
    let goes_on = tree.parent(node).is_some_and(|parent| {
        parent.0 + 1 == node.0 && tree.child_with(parent, Roles::MEMBER).is_some()
    });
    (goes_on || tree.is(node, Roles::CALLEE)) && is_path()
}

/// Pairs the commas of elements that went from one list to another together.
pub(super) fn take_commas_along(matching: &mut Matching, moved: &[Sides<Spot>]) {
    let is_made = |pair: &&Sides<Spot>| matching.partner(Side::Old, pair.old) == Some(pair.new);
    let moved: FxHashSet<_> = moved.iter().filter(is_made).copied().collect();
    let beside = |pair: Sides<Spot>| {
        Sides::from_fn(|side| {
            let (tree, node) = (matching.tree(side, pair[side].file)?, pair[side].node);
            let next = tree.siblings(tree.after(node), tree.after(tree.parent(node)?)).next()?;
            Some(Spot { node: next, ..pair[side] })
        })
        .transposed()
    };
    let are_commas = |pair: &Sides<Spot>| {
        Side::BOTH.iter().all(|&side| {
            let tree = matching.tree(side, pair[side].file);
            tree.is_some_and(|tree| units::is_comma(tree, pair[side].node))
        })
    };
    let mut commas = Vec::new();
    for comma in moved.iter().filter_map(|&pair| beside(pair)).filter(are_commas) {
        if let Some(next) = beside(comma).filter(|next| moved.contains(next)) {
            commas.push(comma);
            commas.extend(beside(next).filter(are_commas));
        }
    }
    for pair in commas {
        if let Some(mut pairing) = matching.pairing(pair.map(|it| it.file)) {
            pairing.pair_whole(pair.map(|it| it.node));
        }
    }
}

fn is_in(duplicates: &[Duplicate], unit: &Unsettled) -> bool {
    let before = duplicates[..duplicates.partition_point(|it| it.spot <= unit.spot)].last();
    before.is_some_and(|it| {
        it.spot.file == unit.spot.file && unit.tree.contains(it.spot.node, unit.spot.node)
    })
}

/// The large expressions of a unit that its partner does not have.
fn lost_expressions(matching: &Matching, side: Side, unit: &Unsettled) -> Vec<NodeId> {
    const NEVER: Roles = Roles::STATEMENT
        .union(Roles::COMMENT)
        .union(Roles::DECLARATION)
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
    // The last expression of a block may be a unit itself.
    let is_own = |node| match node == unit.spot.node {
        true => unit.partner.is_none() && unit.parent.is_some(),
        false => !tree.is(node, Roles::UNIT),
    };
    let is_large = |&node: &_| {
        let is_assignment = || tree.is(node, Roles::VARIABLE) && !tree.is(node, Roles::UNIT);
        tree.weight(node) >= NEAR_WEIGHT
            && is_own(node)
            && (!tree.is(node, NEVER) || is_assignment())
    };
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
