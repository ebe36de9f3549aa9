//! Maps the tokens and expressions of two paired units.
//!
//! ```text
//! before   send(max_size, "ok")
//! after    send(retries, maxSize, "ok")      `max_size` became `maxSize`, and `retries` is new.
//! ```

use super::region::{self, Item, Level, Mapped};
use super::{Budget, punctuation};
use crate::diff::likeness::{ALIKE, Bag};
use crate::diff::matching::{Pair, Pairing};
use crate::diff::{Side, Sides, units};
use crate::syntax::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

// What it costs to leave a node unpaired.
/// Punctuation and inner nodes, which a reader hardly sees.
/// Case: a statement is rewritten in its place.
const STRUCTURE: u32 = 3;
/// Any other token costs more, even before its bytes.
/// Case: a long argument changes places.
const TOKEN: u32 = 2 * STRUCTURE;
/// So that the mapping keeps the most text.
/// Case: a long name stays and a short one moves.
const PER_BYTE: u32 = 2;
/// Bytes beyond these add nothing, so that one long string does not outweigh the code around it.
/// Case: a long string does not outweigh the code.
const MOST_BYTES: u32 = 40;

// What a pair gains.
/// Two tokens of one class, so that one is shown as replaced by the other.
/// Case: a variable becomes a field.
const SAME_CLASS: u32 = 2;
/// Of two partners, the one that plays the same part wins. It only breaks ties.
const SAME_ROLES: u32 = 1;
/// Two inner nodes of one kind. With the same roles, that is still just short of their cost.
/// Case: a variable with another kind of value and other uses.
const SAME_KIND: u32 = 2 * STRUCTURE - SAME_ROLES - 1;
/// The part of two tokens' weights that likeness cannot gain, so that an edited pair is never free.
/// Case: a variable becomes a field.
const WITHHELD: u32 = SAME_CLASS + SAME_ROLES + 1;
/// The likeness at which all the rest would be gained. It is out of reach, so that an equal token
/// wins over a similar one that is longer.
/// Case: a name that was set is not the name that is now called.
const FULL_GAIN: u32 = ALIKE + ALIKE / 10;

/// A name or a string that is this much like its partner is reason to show two statements as one.
/// Case: statements that share only self are not paired.
const RESPELLED: u32 = 30;

/// Only nodes of one class can be a pair.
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
    /// Every token takes part, so RTED is soon too slow.
    const DESCEND_ABOVE: usize = 100;
    /// A smaller expression, such as `self.size`, recurs by chance.
    /// Case: a name that was set is not the name that is now called.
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
            Class::Inner | Class::Punctuation => STRUCTURE,
            _ => TOKEN + PER_BYTE * tree.weight(node).min(MOST_BYTES),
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
        let for_roles = SAME_ROLES * u32::from(old.roles == new.roles);
        match old.class {
            class if class != new.class => 0,
            Class::Inner if old.kind == new.kind => SAME_KIND + for_roles,
            Class::Inner | Class::Punctuation => 0,
            Class::Name | Class::Text => {
                SAME_CLASS + for_roles + at_stake(old, new) * old.bag.likeness(&new.bag) / FULL_GAIN
            }
            Class::Constant | Class::Word | Class::Operator => SAME_CLASS,
        }
    }

    /// A name that is set is not the same thing as a name that is used.
    fn friction(old: &Profile, new: &Profile) -> u32 {
        let differs = old.class == Class::Name && (old.roles ^ new.roles).contains(Roles::BINDING);
        u32::from(differs) * at_stake(old, new)
    }
}

fn at_stake(old: &Profile, new: &Profile) -> u32 {
    old.weight + new.weight - WITHHELD
}

fn class(tree: &SyntaxTree, node: NodeId) -> Class {
    match tree.roles(node) {
        _ if !tree.is_leaf(node) => Class::Inner,
        roles if roles.contains(Roles::IDENTIFIER) => Class::Name,
        roles if roles.intersects(Roles::STRING | Roles::EITHER_QUOTE) => Class::Text,
        roles if roles.contains(Roles::LITERAL) => Class::Constant,
        _ => match tree.text(node) {
            text if MARKS.punctuation.contains(text) => Class::Punctuation,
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
            if !hides_a_new_shape(pairing, roots, &mapped) && !is_confetti(pairing, roots, &mapped)
            {
                let whole = mapped.equal.into_iter().chain(mapped.displaced);
                whole.for_each(|pair| _ = pairing.pair_whole(pair));
                mapped.paired.into_iter().for_each(|pair| _ = pairing.pair(pair));
            }
        }
    }
}

/// Whether two statements of different shapes keep nothing but punctuation and `self`. They read
/// better as a whole line that went and a whole line that came.
fn is_confetti(pairing: &Pairing, roots: Pair, mapped: &Mapped) -> bool {
    let trees = pairing.trees;
    let is_plain = |side: Side| {
        let (tree, root) = (trees[side], roots[side]);
        tree.language().is_code()
            && !tree.is(root, Roles::DECLARATION | Roles::RETURN | Roles::IMPORT | Roles::ATTRIBUTE)
            && units::nested(tree, root).next().is_none()
    };
    let is_word = |token| !matches!(class(trees.old, token), Class::Punctuation | Class::Operator);
    let tells = |pair: &Pair| {
        trees.old.leaves(pair.old).any(|token| is_word(token) && !trees.old.is_receiver(token))
    };
    let is_respelled = |pair: &Pair| {
        let bag = |side: Side| Bag::of_unit(trees[side], pair[side]);
        trees.old.is_leaf(pair.old) && bag(Side::Old).likeness(&bag(Side::New)) >= RESPELLED
    };
    let shape =
        |side: Side| trees[side].leaves(roots[side]).map(move |token| class(trees[side], token));
    Side::BOTH.into_iter().all(is_plain)
        && !mapped.equal.iter().chain(&mapped.displaced).any(tells)
        && !mapped.paired.iter().any(is_respelled)
        && !shape(Side::Old).eq(shape(Side::New))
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
