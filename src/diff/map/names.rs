//! Pairs the declarations of two scopes by name, before anything is paired by content.
//!
//! After a function is extracted, the helper has more of the old body than the function that kept
//! the name. Going by content first would pair the wrong two.
//!
//! ```text
//! before   def show(rows): BODY
//! after    def show(rows): pad(rows)      `show` stays `show`,
//!          def pad(rows): BODY            and its body moves to `pad`.
//! ```

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::diff::likeness::Bag;
use crate::diff::matching::{Pair, Pairing};
use crate::diff::units::{self, combine};
use crate::diff::{Side, Sides, sequence};
use crate::syntax::{Declaration, DeclarationKind, MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// More namesakes than this are paired in order, as comparing all with all is quadratic.
const MOST_NAMESAKES: usize = 24;
/// Overloads have much the same heads, so all their code counts this many times as much.
/// Case: overloads are told apart by their bodies.
const WHOLE_TO_HEAD: u32 = 2;

/// The free declarations directly in `scope` that have the same name on both sides.
pub(super) fn by_name(pairing: &Pairing, scope: Pair) -> Vec<Pair> {
    let mut namesakes: FxHashMap<u64, Sides<Vec<&Declaration>>> = FxHashMap::default();
    for side in Side::BOTH {
        let tree = pairing.trees[side];
        for declaration in members(tree, scope[side]).filter(|it| pairing.is_free(side, it.node)) {
            namesakes.entry(identity(tree, declaration)).or_default()[side].push(declaration);
        }
    }
    let mut pairs = Vec::with_capacity(namesakes.len());
    for group in namesakes.values() {
        match (&group.old[..], &group.new[..]) {
            ([old], [new]) => pairs.push(Sides { old: old.node, new: new.node }),
            ([old, ..], [_, ..]) if units::is_landmark(pairing.trees.old, old) => {
                pairs.extend(overloads(pairing.trees, group));
            }
            _ => {}
        }
    }
    pairs.sort_unstable_by_key(|pair| pair.old);
    pairs
}

/// The declarations that are nested directly in `scope`, and the landmarks under its statements.
fn members(tree: &SyntaxTree, scope: NodeId) -> impl Iterator<Item = &Declaration> {
    let all = tree.declarations();
    let from = move |node| all.get(all.partition_point(|it| it.node < node));
    let is_declared = scope == SyntaxTree::ROOT || tree.declaration_of(scope).is_some();
    let direct = units::nested(tree, scope).map(move |unit| (unit, tree.declaration_of(unit)));
    direct.flat_map(move |(unit, declared)| {
        let first = declared.or_else(|| is_declared.then(|| from(unit))?);
        let outermost = std::iter::successors(first, move |it| {
            from(tree.after(it.node)).filter(|_| it.node != unit)
        });
        outermost.take_while(move |it| tree.contains(unit, it.node)).filter(move |it| {
            it.node == unit || tree.is(it.node, Roles::UNIT) && units::is_landmark(tree, it)
        })
    })
}

fn identity(tree: &SyntaxTree, declaration: &Declaration) -> u64 {
    // A receiver's own name is no part of it: `(s *Stack)` and `(stack *Stack)` qualify alike.
    let qualifiers = declaration.qualifier.into_iter().flat_map(|node| tree.leaves(node));
    let qualifiers = qualifiers
        .filter(|&leaf| tree.is(leaf, Roles::IDENTIFIER) && !tree.is(leaf, Roles::BINDING));
    // A block of methods stays itself when its type gains a parameter.
    let is_container = declaration.kind == DeclarationKind::Container;
    let opens_parameters = |leaf| is_container && tree.text(leaf) == MARKS.type_parameters_opener;
    let names = tree.leaves(declaration.name).take_while(|&leaf| !opens_parameters(leaf));
    names
        .chain(qualifiers)
        .fold(declaration.kind as u64, |hash, leaf| combine(hash, tree.hash(leaf)))
}

/// Pairs declarations of one name: equal ones, then equal signatures, then the most alike.
fn overloads(trees: Sides<&SyntaxTree>, group: &Sides<Vec<&Declaration>>) -> Vec<Pair> {
    let nodes =
        |old: usize, new: usize| Sides { old: group.old[old].node, new: group.new[new].node };
    if group.old.len().max(group.new.len()) > MOST_NAMESAKES {
        let hashes = |side: Side| group[side].iter().map(move |it| trees[side].hash(it.node));
        let hunks = sequence::differing(hashes(Side::Old), hashes(Side::New));
        let equal = sequence::common(&hunks, Sides::from_fn(|side| group[side].len()));
        let in_order = equal.chain(hunks.iter().cloned()).flat_map(|run| run.old.zip(run.new));
        return in_order.map(|(old, new)| nodes(old, new)).collect();
    }
    let bags = Sides::from_fn(|side| {
        let bags = |it: &&Declaration| {
            (Bag::of_unit(trees[side], it.node), Bag::of_subtree(trees[side], it.node))
        };
        group[side].iter().map(bags).collect::<Vec<_>>()
    });
    let signature = |side: Side, at: usize| {
        let tokens =
            group[side][at].parameters.into_iter().flat_map(|list| trees[side].leaves(list));
        let types = tokens.filter(|&token| !trees[side].is(token, Roles::BINDING));
        types.fold(0, |hash, token| combine(hash, trees[side].hash(token)))
    };
    let mut scored = Vec::new();
    for (old, new) in
        (0..group.old.len()).flat_map(|old| (0..group.new.len()).map(move |new| (old, new)))
    {
        let likeness = bags.old[old].0.likeness(&bags.new[new].0)
            + WHOLE_TO_HEAD * bags.old[old].1.likeness(&bags.new[new].1);
        let same_signature = signature(Side::Old, old) == signature(Side::New, new);
        scored.push((Reverse((same_signature, likeness)), old.abs_diff(new), old, new));
    }
    scored.sort_unstable();
    let mut taken = Sides::from_fn(|side| vec![false; group[side].len()]);
    let mut pairs = Vec::new();
    for (_, _, old, new) in scored {
        if !taken.old[old] && !taken.new[new] {
            (taken.old[old], taken.new[new]) = (true, true);
            pairs.push(nodes(old, new));
        }
    }
    pairs
}
