//! Pairs the declarations that were renamed or moved, in any file, by the likeness of their code.
//!
//! ```text
//! before   def tally(rows): return sum(row.size for row in rows)
//! after    def count(rows): return sum(row.size for row in rows)
//! ```
//!
//! The more of its name and place a declaration keeps, the less alike its code need be.

use std::cmp::Reverse;

use super::{Budget, map_units};
use crate::diff::likeness::{Bag, spelling_likeness};
use crate::diff::shortlist::{likely_pairs, pairs_by_key};
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::syntax::{Declaration, DeclarationKind, SyntaxTree};

/// A group with more pairs than this is searched through its rare words alone.
const MOST_PAIRS: usize = 2500;

// The likeness that a pair needs. A declaration's home is the file or type that it is in.
/// The same name in the same home, which turned out to be that only when the homes were paired.
/// Case: a constructor follows its renamed class.
const NAMESAKE: u32 = 20;
/// Nearly the same name in the same home is nearly as telling.
/// Case: a near name with a new body.
const RESPELLED: u32 = NAMESAKE + 5;
/// Another name in the same home, with the same parameters.
/// Case: a function is known by its parameters.
const SAME_SIGNATURE: Needed = Needed { alone: 50, per_neighbour: 10 };
/// Another name in the same home.
/// Case: a function gives way to an unrelated one.
const RENAMED: Needed = Needed { alone: 58, per_neighbour: 8 };
/// Blocks of methods for different types are often alike.
/// Case: the methods of another type are new.
const RENAMED_CONTAINER: Needed = Needed { alone: 85, per_neighbour: 15 };
/// The same name in another home.
/// Case: a namesake in another file is unrelated.
const MOVED: u32 = 50;
/// Another name in another home, where nothing but the code speaks for the pair.
/// Case: a function in another file is only similar.
const MOVED_AND_RENAMED: u32 = 72;

/// Names that are spelled this much alike are nearly the same.
/// Case: a near name outweighs the body.
const NEAR_NAME: u32 = 85;
/// Parameters of no more bytes than this, such as `(self)`, tell nothing.
/// Case: a lone self is no signature.
const COMMON_SIGNATURE: u32 = 8;
/// Slighter declarations of one name are everywhere, and do not count as moved.
/// Case: a tiny function does not move to another file.
const LEAST_MOVED: u32 = 24;
/// Slighter declarations are often alike by chance, as getters are.
/// Case: getters in two files are alike by chance.
const LEAST_MOVED_AND_RENAMED: u32 = 60;

// What is added to the likeness to rank rival pairs.
/// The name outweighs the body, which may have gone to a helper or come from one.
/// Case: a near name outweighs the body.
const FOR_NEAR_NAME_AT_HOME: u32 = 50;
/// In another home a name tells less, since many types have a `new` or a `close`.
/// Case: of two copies, the one with the name is the function.
const FOR_NAME_ELSEWHERE: u32 = 20;
/// Any other likeness of names is divided by this, so that it only decides a close race.
/// Case: of two copies, the one with the closer name is the function.
const SPELLING_DIVISOR: u32 = 8;
/// Of two that are about as alike, the one that stayed in its home wins.
/// Case: of two copies, the one at home is the function.
const FOR_HOME: u32 = 8;
/// Then the one that stayed between its neighbours. Both together count less than the home.
/// Case: of two copies, the one in the same place is the function.
const FOR_NEIGHBOUR: u32 = (FOR_HOME - 1) / 2;
/// Then the one that stayed in its file.
/// Case: of two copies, the one in the same file is the function.
const FOR_FILE: u32 = 1;

/// A likeness that is lower for each neighbour that the declaration keeps.
struct Needed {
    alone: u32,
    per_neighbour: u32,
}

impl Needed {
    fn with(&self, neighbours: u32) -> u32 {
        self.alone - self.per_neighbour * neighbours
    }
}

/// A landmark that has no partner yet.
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
    fn name(&self) -> &str {
        self.tree.text(self.declaration.name)
    }

    fn weight(&self) -> u32 {
        self.tree.weight(self.spot.node)
    }

    /// Whether the language gives it its name, which then says nothing of what it is.
    fn has_a_constructors_name(&self) -> bool {
        self.tree.language().rules().traits.constructors.iter().any(|it| it == self.name())
    }

    /// As a constructor is in Java or C++.
    fn is_named_as_its_type(&self) -> bool {
        let around = self.declaration.parent.map(|index| self.tree.declarations()[index].name);
        around.is_some_and(|name| self.tree.text(name) == self.name())
    }

    /// The hash of its parameters, if they are enough to tell anything.
    fn signature(&self) -> Option<u64> {
        self.declaration
            .parameters
            .filter(|&list| self.tree.weight(list) > COMMON_SIGNATURE)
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

/// How good a pair is, if it is one at all.
fn score(old: &Leftover, new: &Leftover) -> Option<u32> {
    if !old.tree.language().is_akin(new.tree.language()) {
        return None;
    }
    let kept = Kept::between(old, new);
    let needed = kept.likeness_needed(old, new).filter(|&it| old.bag.may_reach(&new.bag, it))?;
    let likeness = old.bag.likeness(&new.bag);
    (likeness >= needed).then(|| likeness + kept.for_name() + kept.for_place())
}

/// What a pair keeps, apart from its code.
struct Kept {
    name: bool,
    /// The likeness of the two names.
    spelling: u32,
    home: bool,
    neighbours: u32,
    file: bool,
}

impl Kept {
    fn between(old: &Leftover, new: &Leftover) -> Self {
        let are_constructors = old.is_named_as_its_type() && new.is_named_as_its_type();
        let home = old.home.is_some() && old.home == new.home;
        let neighbours = old.neighbours.iter().zip(&new.neighbours).filter(|(a, b)| home && a == b);
        Self {
            name: old.name() == new.name() || are_constructors,
            spelling: spelling_likeness(old.name(), new.name()),
            home,
            neighbours: neighbours.count() as u32,
            file: old.spot.file == new.spot.file,
        }
    }

    fn likeness_needed(&self, old: &Leftover, new: &Leftover) -> Option<u32> {
        let has_its_name = self.name && !old.has_a_constructors_name();
        let is_container = old.declaration.kind == DeclarationKind::Container;
        let has_its_signature = old.signature().is_some_and(|it| Some(it) == new.signature());
        let weight = old.weight().min(new.weight());
        match (has_its_name, self.home) {
            (true, true) => Some(NAMESAKE),
            (false, true) if self.spelling >= NEAR_NAME => Some(RESPELLED),
            (false, true) if is_container => Some(RENAMED_CONTAINER.with(self.neighbours)),
            (false, true) if has_its_signature => Some(SAME_SIGNATURE.with(self.neighbours)),
            (false, true) => Some(RENAMED.with(self.neighbours)),
            (true, false) => (weight >= LEAST_MOVED).then_some(MOVED),
            (false, false) => (weight >= LEAST_MOVED_AND_RENAMED).then_some(MOVED_AND_RENAMED),
        }
    }

    fn for_name(&self) -> u32 {
        match self.home {
            true if self.spelling >= NEAR_NAME => FOR_NEAR_NAME_AT_HOME,
            false if self.name => FOR_NAME_ELSEWHERE,
            _ => self.spelling / SPELLING_DIVISOR,
        }
    }

    fn for_place(&self) -> u32 {
        FOR_HOME * u32::from(self.home)
            + FOR_NEIGHBOUR * self.neighbours
            + FOR_FILE * u32::from(self.file)
    }
}
