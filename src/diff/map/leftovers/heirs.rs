//! Finds the declarations that a name paired wrongly, because the name went from one to another.
//!
//! ```text
//! before   def base(): FIRST       after   def opts(): FIRST       `base` became `opts`,
//!          def opts(): SECOND              def tabbed(): SECOND    and `opts` became `tabbed`.
//! ```
//!
//! A function whose code went to a helper looks the same, but it calls the helper and has no
//! successor in its file. Nor does a name leave what is only the remainder of its code.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::leftover::Leftover;
use crate::diff::shortlist::likely_pairs;
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::syntax::DeclarationKind;

/// The likeness that overrules a name.
/// Case: a name is passed along.
const HEIR: u32 = 75;
/// The same for a type, which is too large to be alike by chance.
/// Case: a class takes over the name of another.
const HEIR_OF_TYPE: u32 = 65;
/// By how much it must exceed that of the pair which the name made.
/// Case: a function is edited while a copy keeps its old code.
const MARGIN: u32 = 30;
/// The likeness at which the declaration that loses its name has a successor.
/// Case: a name is passed along.
const SUCCESSOR: u32 = 55;
/// Slighter declarations are alike by chance.
const LEAST_WEIGHT: u32 = 24;

/// A landmark that has no partner, or one with which it shares little.
struct Claimant<'a> {
    item: Leftover<'a>,
    /// Its index on the other side.
    partner: Option<usize>,
}

/// The pairs that should replace those of their ends.
pub(super) fn find(matching: &Matching, kind: DeclarationKind) -> Vec<Sides<Spot>> {
    let all = claimants(matching, kind);
    let is_contested =
        |it: &Vec<Claimant>| it.len() > 1 && it.iter().any(|it| it.partner.is_some());
    if !is_contested(&all.old) && !is_contested(&all.new) {
        return Vec::new();
    }
    let cores = matching.cores();
    let bags = Sides::from_fn(|side| cores.map(&all[side], |it| it.item.bag()));
    let likeness = |pair: Sides<usize>| {
        let has_body = |side: Side| all[side][pair[side]].item.declaration.body.is_some();
        // A prototype is no rival to the definition that takes its place.
        let is_comparable = has_body(Side::Old) == has_body(Side::New);
        if is_comparable { bags.old[pair.old].likeness(bags.new[pair.new]) } else { 0 }
    };
    let mut rivals: Vec<_> = likely_pairs(&bags.old, &bags.new, cores)
        .into_iter()
        .filter(|&(old, new)| all.old[old].partner != Some(new))
        .map(|(old, new)| (Reverse(likeness(Sides { old, new })), Sides { old, new }))
        .collect();
    rivals.sort_unstable();
    let mut best_rival = Sides::from_fn(|side| vec![0; all[side].len()]);
    let mut best_in_file = best_rival.clone();
    for &(Reverse(likeness), pair) in rivals.iter().rev() {
        let is_one_file = all.old[pair.old].item.spot.file == all.new[pair.new].item.spot.file;
        for side in Side::BOTH {
            best_rival[side][pair[side]] = likeness;
            if is_one_file {
                best_in_file[side][pair[side]] = likeness;
            }
        }
    }
    let free_names = Sides::from_fn(|side| {
        let free = all[side].iter().filter(|it| it.partner.is_none());
        free.map(|it| it.item.tree.hash(it.item.declaration.name)).collect::<FxHashSet<_>>()
    });
    let may_leave_partner = |side: Side, pair: Sides<usize>, offered: u32| {
        let Some(loser) = all[side][pair[side]].partner else { return true };
        let other = side.other();
        let has = likeness(Sides::from_fn(|it| if it == side { pair[side] } else { loser }));
        let (item, heir) = (&all[other][loser].item, &all[other][pair[other]].item);
        let mut tokens = item.tree.leaves(item.spot.node).filter(|&it| it != item.declaration.name);
        let is_overload = item.name() == heir.name() && item.spot.file == heir.spot.file;
        let has_successor = best_in_file[other][loser] >= SUCCESSOR.max(has + 1);
        let ours = all[side][pair[side]].item.body();
        // A prototype or an interface is a part of what defines it, but none of its code.
        let is_remainder = !item.is_abstract()
            && 2 * item.body().shared(ours) >= item.body().total()
            && best_rival[other][loser] < HEIR;
        offered >= has + MARGIN
            && !is_remainder
            && !is_overload
            && (has_successor || !tokens.any(|it| free_names[other].contains(&item.tree.hash(it))))
    };
    let needed = if kind == DeclarationKind::Function { HEIR } else { HEIR_OF_TYPE };
    let mut taken = Sides::<FxHashSet<usize>>::default();
    let mut found = Vec::new();
    for (Reverse(offered), pair) in rivals.into_iter().take_while(|it| it.0.0 >= needed) {
        let ends = Sides::from_fn(|side| &all[side][pair[side]]);
        let is_open = |side: Side| {
            !taken[side].contains(&pair[side]) && may_leave_partner(side, pair, offered)
        };
        if Side::BOTH.into_iter().all(is_open) && may_be_one(ends.map(|it| &it.item)) {
            Side::BOTH.into_iter().for_each(|side| _ = taken[side].insert(pair[side]));
            // Two that are free overrule nothing, and are paired with the other leftovers.
            if !ends.all(|it| it.partner.is_none()) {
                found.push(ends.map(|it| it.item.spot));
            }
        }
    }
    found
}

fn may_be_one(pair: Sides<&Leftover>) -> bool {
    pair.old.tree.language().is_akin(pair.new.tree.language())
        && pair.all(|it| it.weight() >= LEAST_WEIGHT && !it.is_constructor())
        && pair.all(|it| it.declaration.body.is_some())
        && pair.old.body().shared(pair.new.body()) > 0
}

fn claimants(matching: &Matching, kind: DeclarationKind) -> Sides<Vec<Claimant<'_>>> {
    let mut all = Sides::<Vec<Claimant>>::default();
    let mut doubtful = FxHashMap::default();
    for side in Side::BOTH {
        for (file, tree) in matching.trees(side) {
            for declaration in tree.declarations().iter().filter(|it| it.kind == kind) {
                let item = Leftover::new(file, tree, declaration);
                let mut partner = None;
                match (side, matching.partner(side, item.spot)) {
                    (_, None) if units::is_landmark(tree, declaration) => {}
                    (Side::Old, Some(new)) if keeps_little(matching, &item) => {
                        doubtful.insert(new, all.old.len());
                    }
                    (Side::New, Some(_)) if doubtful.contains_key(&item.spot) => {
                        partner = Some(doubtful[&item.spot]);
                        all.old[doubtful[&item.spot]].partner = Some(all.new.len());
                    }
                    _ => continue,
                }
                all[side].push(Claimant { item, partner });
            }
        }
        if doubtful.is_empty() {
            return Sides::default();
        }
    }
    all
}

/// Whether less than half of an old landmark, or of its partner, is known to be in both.
fn keeps_little(matching: &Matching, old: &Leftover) -> bool {
    if matching.is_unchanged(Side::Old, old.spot) || !old.is_landmark() {
        return false;
    }
    let partner = matching.partner(Side::Old, old.spot).and_then(|spot| {
        let tree = matching.tree(Side::New, spot.file)?;
        let is_same_kind = tree.declaration_of(spot.node)?.kind == old.declaration.kind;
        is_same_kind.then(|| tree.weight(spot.node))
    });
    let links = matching.links.old[old.spot.file as usize].within(old.tree, old.spot.node);
    let whole = links.filter(|&(node, link)| link.nodes as usize == old.tree.size(node));
    let kept: u32 = whole.map(|(node, _)| old.tree.weight(node)).sum();
    partner.is_some_and(|weight| kept < old.weight().max(weight) / 2)
}
