//! Maps the tokens and expressions of two paired units.

use super::region::{self, Item, Level, Mapped};
use super::{Budget, punctuation};
use crate::diff::likeness::Bag;
use crate::diff::matching::{Pair, Pairing};
use crate::diff::{Side, Sides, units};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Inner,
    Name,
    Text,
    Constant,
    Word,
    Operator,
    Punctuation,
}

struct Profile {
    class: Class,
    kind: u16,
    roles: Roles,
    weight: u32,
    /// The words of a name or a string.
    bag: Bag,
}

struct Tokens<'a> {
    pairing: &'a Pairing<'a>,
    roots: Pair,
}

impl Level for Tokens<'_> {
    type Profile = Profile;
    const DESCEND_ABOVE: usize = 100;
    const COLLAPSE_FROM: usize = 7;

    fn pairing(&self) -> &Pairing<'_> {
        self.pairing
    }

    fn children(&self, side: Side, node: NodeId) -> Vec<Item> {
        let tree = self.pairing.trees[side];
        let item = |child| match tree.is(child, Roles::UNIT) || !self.pairing.is_free(side, child) {
            true => Item::marker(self.pairing, side, child, self.roots[side.other()]),
            false => Some(Item::free(self.pairing, side, child)),
        };
        tree.children(node).filter_map(item).collect()
    }

    fn profile(&self, side: Side, node: NodeId) -> Profile {
        let tree = self.pairing.trees[side];
        let class = class(tree, node);
        let weight = match class {
            Class::Inner | Class::Punctuation => 3,
            _ => 6 + 2 * tree.weight(node).min(40),
        };
        let has_words = matches!(class, Class::Name | Class::Text);
        let bag = if has_words { Bag::of_unit(tree, node) } else { Bag::default() };
        Profile { class, kind: tree.kind(node), roles: tree.roles(node), weight, bag }
    }

    fn label(&self, side: Side, node: NodeId) -> u64 {
        let tree = self.pairing.trees[side];
        if tree.is_leaf(node) { tree.hash(node) } else { tree.kind(node).into() }
    }

    fn weight(profile: &Profile) -> u32 {
        profile.weight
    }

    #[inline]
    fn gain(old: &Profile, new: &Profile) -> u32 {
        match old.class {
            class if class != new.class => 0,
            Class::Inner => {
                u32::from(old.kind == new.kind) * (4 + u32::from(old.roles == new.roles))
            }
            Class::Punctuation => 0,
            Class::Name | Class::Text => {
                2 + u32::from(old.roles == new.roles)
                    + (old.weight + new.weight - 4) * old.bag.likeness(&new.bag) / 110
            }
            Class::Constant | Class::Word | Class::Operator => 2,
        }
    }

    /// A name that is set is not the same thing as a name that is used.
    fn friction(old: &Profile, new: &Profile) -> u32 {
        let differs = old.class == Class::Name && (old.roles ^ new.roles).contains(Roles::BINDING);
        u32::from(differs) * (old.weight + new.weight - 4)
    }
}

fn class(tree: &SyntaxTree, node: NodeId) -> Class {
    match tree.roles(node) {
        _ if !tree.is_leaf(node) => Class::Inner,
        roles if roles.contains(Roles::IDENTIFIER) => Class::Name,
        roles if roles.intersects(Roles::STRING | Roles::EITHER_QUOTE) => Class::Text,
        roles if roles.contains(Roles::LITERAL) => Class::Constant,
        _ => match tree.text(node) {
            text if punctuation::is_punctuation(text) => Class::Punctuation,
            text if text.contains(char::is_alphanumeric)
                && tree.is(node, Roles::NAMED)
                && text.len() > 12 =>
            {
                Class::Text
            }
            text if text.contains(char::is_alphanumeric) => Class::Word,
            _ => Class::Operator,
        },
    }
}

/// Pairs what each pair of units between these two trees has of its own.
pub(in crate::diff) fn map_tokens(pairing: &mut Pairing, budget: &mut Budget) {
    let tree = pairing.trees.old;
    let links = pairing.links.old.within(tree, SyntaxTree::ROOT);
    let changed = links.filter(|&(node, link)| {
        link.partner.file == pairing.files.new && (link.nodes as usize) < tree.size(node)
    });
    let changed = changed.filter(|&(node, _)| tree.is(node, Roles::UNIT));
    let pairs: Vec<_> = changed.map(|(old, link)| Sides { old, new: link.partner.node }).collect();
    for roots in pairs {
        if Side::BOTH
            .iter()
            .all(|&side| units::own_tokens(pairing.trees[side], roots[side]).next().is_some())
        {
            let mut mapped = region::map(&Tokens { pairing, roots }, roots, budget);
            punctuation::follow_parents(pairing.trees, roots, &mut mapped);
            if !hides_a_new_shape(pairing, roots, &mapped) {
                let whole = mapped.equal.into_iter().chain(mapped.displaced);
                whole.for_each(|pair| _ = pairing.pair_whole(pair));
                mapped.paired.into_iter().for_each(|pair| _ = pairing.pair(pair));
            }
        }
    }
}

/// Whether the tokens are all the same and yet make another tree, as `#define F (x)` and
/// `#define F(x)` do. Left unpaired, they show that something changed.
fn hides_a_new_shape(pairing: &Pairing, roots: Pair, mapped: &Mapped) -> bool {
    let trees = pairing.trees;
    let is_plain = |side: Side| !trees[side].is(roots[side], Roles::BROKEN);
    if !Side::BOTH.into_iter().all(is_plain) || !mapped.displaced.is_empty() {
        return false;
    }
    // A node with one child adds nothing to the shape.
    let shape = |side: Side| {
        let (tree, root) = (trees[side], roots[side]);
        let forks = units::surface(tree, root).filter(move |&node| {
            (node == root || !tree.is(node, Roles::UNIT | Roles::BLOCK))
                && tree.children(node).nth(1).is_some()
        });
        forks.map(move |node| (tree.kind(node), tree.weight(node)))
    };
    let tokens =
        |side: Side| trees[side].leaves(roots[side]).map(move |token| trees[side].hash(token));
    Side::BOTH.iter().all(|&side| units::nested(trees[side], roots[side]).next().is_none())
        && tokens(Side::Old).eq(tokens(Side::New))
        && !shape(Side::Old).eq(shape(Side::New))
}
