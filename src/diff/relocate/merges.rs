//! Finds the other callers' copies of what was extracted into one function, or inlined from it.
//!
//! A matching is one to one, so only one copy of a statement can have moved to the new function. The
//! rest went there as well, and belong in the mapping.

use rustc_hash::FxHashMap;

use super::open::{Open, State};
use super::relations::{Distance, Relations};
use crate::diff::map::Profile;
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::syntax::Roles;

const MOST_PAIRS: usize = 10_000;
/// A slighter statement, such as a bare `return`, counts only next to another that was merged.
const DISTINCTIVE: u32 = 14;

/// The pairs beyond the matching's own.
pub(super) fn find(
    matching: &Matching,
    all: &Sides<Vec<Open>>,
    relations: &Relations,
) -> Vec<Sides<Spot>> {
    let mut merged = Vec::new();
    for side in Side::BOTH {
        let mut best: FxHashMap<Spot, (u32, Spot, bool)> = FxHashMap::default();
        for &(scopes, _) in relations.scopes.iter().filter(|it| it.1 == Distance::Called(side)) {
            let (callee, origin) = (scopes[side], scopes[side.other()]);
            let (Some(tree), Ok(first)) = (
                matching.tree(side, callee.file),
                all[side.other()].binary_search_by_key(&origin, |it| it.spot),
            ) else {
                continue;
            };
            let inside = &all[side.other()][first..][..all[side.other()][first].size as usize];
            let is_loose = |it: &&Open| {
                it.scope == origin
                    && it.may_move()
                    && it.partner.is_none_or(|it| relations.call_sites[side].contains(&it))
            };
            let loose: Vec<_> = inside.iter().filter(is_loose).collect();
            if loose.is_empty() || loose.len() * tree.size(callee.node) > 20 * MOST_PAIRS {
                continue;
            }
            let targets = tree
                .subtree(callee.node)
                .skip(1)
                .filter(|&node| tree.is(node, Roles::UNIT))
                .map(|node| Spot { node, ..callee });
            for target in targets.filter(|&it| matching.partner(side, it).is_some()) {
                let theirs = Profile::of(tree, target.node);
                for unit in
                    loose.iter().filter(|it| it.tree.kind(it.spot.node) == tree.kind(target.node))
                {
                    let needed = if unit.state == State::Edited { 85 } else { 60 };
                    let likeness = unit.profile().likeness(&theirs).unwrap_or(0);
                    if likeness >= needed && best.get(&unit.spot).is_none_or(|it| likeness > it.0) {
                        best.insert(
                            unit.spot,
                            (likeness, target, theirs.bag.total() >= DISTINCTIVE),
                        );
                    }
                }
            }
        }
        let is_supported = |spot: Spot| {
            let Some(tree) = matching.tree(side.other(), spot.file) else { return false };
            let around = [
                units::previous(tree, spot.node),
                units::next(tree, spot.node),
                Some(units::enclosing(tree, spot.node)),
            ];
            around
                .into_iter()
                .flatten()
                .any(|node| best.get(&Spot { node, ..spot }).is_some_and(|it| it.2))
        };
        let kept = best.iter().filter(|&(&spot, found)| found.2 || is_supported(spot));
        merged.extend(
            kept.map(|(&spot, found)| Sides::from_fn(|it| if it == side { found.1 } else { spot })),
        );
    }
    merged.sort_unstable();
    merged
}
