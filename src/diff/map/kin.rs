//! Pairs the declarations that were renamed or moved, in any file, by the likeness of their code.

use std::cmp::Reverse;

use super::{Budget, map_units};
use crate::diff::likeness::{Bag, spelling_likeness};
use crate::diff::shortlist::{likely_pairs, pairs_by_key};
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::syntax::{Declaration, DeclarationKind, SyntaxTree};

/// A group with more pairs than this is searched through its rare words alone.
const MOST_PAIRS: usize = 2500;

struct Leftover<'a> {
    spot: Spot,
    tree: &'a SyntaxTree,
    declaration: &'a Declaration,
    bag: Bag,
    /// The old version of what it is declared in.
    home: Option<Spot>,
    /// The old versions of the nearest paired declarations before and after it.
    neighbours: [Option<Spot>; 2],
}

impl Leftover<'_> {
    /// As a constructor is in Java or C++.
    fn is_named_as_its_type(&self) -> bool {
        let around = self.declaration.parent.map(|index| self.tree.declarations()[index].name);
        around.is_some_and(|name| self.tree.text(name) == self.tree.text(self.declaration.name))
    }

    /// The hash of its parameters, if they are enough to tell anything.
    fn signature(&self) -> Option<u64> {
        self.declaration
            .parameters
            .filter(|&list| self.tree.weight(list) > 8)
            .map(|list| self.tree.hash(list))
    }
}

/// Types come before functions, so that the members of a renamed type are still paired by name.
pub(in crate::diff) fn pair_leftover_declarations(matching: &mut Matching, budget: &mut Budget) {
    for kind in [DeclarationKind::Container, DeclarationKind::Type, DeclarationKind::Function] {
        for pair in ranked_pairs(matching, kind) {
            if let Some(mut pairing) = matching.pairing(Sides::from_fn(|side| pair[side].file)) {
                map_units(&mut pairing, Sides::from_fn(|side| pair[side].node), budget);
            }
        }
    }
}

/// The plausible pairs of free declarations, best first.
fn ranked_pairs(matching: &Matching, kind: DeclarationKind) -> Vec<Sides<Spot>> {
    let mut free = Sides { old: leftovers(matching, Side::Old, kind), new: Vec::new() };
    if !free.old.is_empty() {
        free.new = leftovers(matching, Side::New, kind);
    }
    if free.new.is_empty() {
        return Vec::new();
    }
    for leftover in free.old.iter_mut().chain(&mut free.new) {
        leftover.bag = Bag::of_subtree(leftover.tree, leftover.spot.node);
    }
    let bags = Sides::from_fn(|side| free[side].iter().map(|it| &it.bag).collect::<Vec<_>>());
    let mut candidates = likely_pairs(&bags.old, &bags.new);
    candidates.extend(sharing(&free, |it| Some(it.tree.hash(it.spot.node))));
    candidates.extend(sharing(&free, |it| Some(it.tree.hash(it.declaration.name))));
    candidates.extend(sharing(&free, |it| it.home));
    candidates.sort_unstable();
    candidates.dedup();
    let rank = |(old, new): (usize, usize)| {
        Some((Reverse(score(&free.old[old], &free.new[new])?), old, new))
    };
    let mut ranked: Vec<_> = candidates.into_iter().filter_map(rank).collect();
    ranked.sort_unstable();
    ranked
        .iter()
        .map(|&(_, old, new)| Sides { old: free.old[old].spot, new: free.new[new].spot })
        .collect()
}

fn leftovers(matching: &Matching, side: Side, kind: DeclarationKind) -> Vec<Leftover<'_>> {
    let mut found = Vec::new();
    for (file, tree) in matching.trees(side) {
        let in_old = |node| {
            let partner = matching.partner(side, Spot { file, node })?;
            Some(if side == Side::Old { Spot { file, node } } else { partner })
        };
        let all = tree.declarations();
        let (mut previous, mut waiting) = (None, found.len());
        for declaration in all.iter().filter(|it| it.kind == kind) {
            if !units::is_landmark(tree, declaration) {
                continue;
            }
            if let Some(paired) = in_old(declaration.node) {
                found[waiting..]
                    .iter_mut()
                    .for_each(|it: &mut Leftover| it.neighbours[1] = Some(paired));
                (previous, waiting) = (Some(paired), found.len());
                continue;
            }
            let home = in_old(declaration.parent.map_or(SyntaxTree::ROOT, |index| all[index].node));
            let spot = Spot { file, node: declaration.node };
            found.push(Leftover {
                spot,
                tree,
                declaration,
                bag: Bag::default(),
                home,
                neighbours: [previous, None],
            });
        }
    }
    found
}

fn sharing<K: std::hash::Hash + Eq>(
    free: &Sides<Vec<Leftover>>,
    key: impl Fn(&Leftover) -> Option<K>,
) -> Vec<(usize, usize)> {
    let keyed =
        |side: Side| free[side].iter().enumerate().filter_map(|(at, it)| Some((at, key(it)?)));
    pairs_by_key(Sides::from_fn(keyed), MOST_PAIRS)
}

/// How good a pair is, if it is one at all. The more of name and place it keeps, the less alike it need be.
fn score(old: &Leftover, new: &Leftover) -> Option<u32> {
    let name = old.tree.text(old.declaration.name);
    let same_name = name == new.tree.text(new.declaration.name)
        || old.is_named_as_its_type() && new.is_named_as_its_type();
    let is_constructor =
        old.tree.language().rules().traits.constructors.iter().any(|it| it == name);
    let same_home = old.home.is_some() && old.home == new.home;
    let kept_neighbours =
        (0..2).filter(|&at| same_home && old.neighbours[at] == new.neighbours[at]).count() as u32;
    let weight = old.tree.weight(old.spot.node).min(new.tree.weight(new.spot.node));
    let name_likeness = spelling_likeness(name, new.tree.text(new.declaration.name));
    let needed = match (same_name && !is_constructor, same_home) {
        (true, true) => 20,
        (false, true) if name_likeness >= 85 => 25,
        // Blocks of methods for different types are often alike.
        (false, true) if old.declaration.kind == DeclarationKind::Container => {
            85 - 15 * kept_neighbours
        }
        (false, true) if old.signature().is_some_and(|it| Some(it) == new.signature()) => {
            50 - 10 * kept_neighbours
        }
        (false, true) => 58 - 8 * kept_neighbours,
        (true, false) if weight >= 24 => 50,
        (false, false) if weight >= 60 => 72,
        _ => return None,
    };
    if old.tree.language() != new.tree.language() || !old.bag.may_reach(&new.bag, needed) {
        return None;
    }
    let likeness = old.bag.likeness(&new.bag);
    let place =
        8 * u32::from(same_home) + 3 * kept_neighbours + u32::from(old.spot.file == new.spot.file);
    // The name outweighs the body, which may have gone to a helper or come from one.
    let naming = match name_likeness {
        _ if same_name && !same_home => 20,
        85.. if same_home => 50,
        _ => name_likeness / 8,
    };
    (likeness >= needed).then_some(likeness + naming + place)
}
