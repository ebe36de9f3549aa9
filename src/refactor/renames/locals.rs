//! Finds the parameters and variables that were renamed while the code around them changed too.
//!
//! A name that is gone and one that is new are the same thing if they are used in like places.
//!
//! ```text
//! before   def score(guesses, answers):    after   def score(answer_lists, guesses):
//!              return mean(answers)                    return mean(answer_lists)
//! ```

use super::pairs::one_to_one;
use crate::diff::{Side, Sides, Spot, Subject, is_split, name_likeness};
use crate::refactor::items::{Inventory, Item, facing};
use crate::refactor::model::Refactoring;
use crate::refactor::surroundings::Surroundings;
use crate::refactor::thresholds::{
    MOST_NAMES, MOST_PAIRED_USES, MOST_USES, PAIRED_USE, RENAME_EVIDENCE, SAME_DEFAULT,
    SAME_POSITION,
};
use crate::syntax::{Roles, Symbol};

/// The parameters and variables of `function` that were renamed, but for those that are `taken`.
pub(in crate::refactor) fn find<'d>(
    inventory: &Inventory<'d>,
    function: Sides<Item<'d>>,
    taken: &[Refactoring],
) -> Vec<Sides<&'d Symbol>> {
    let lone = Sides::from_fn(|side| {
        let is_free = |symbol: &&Symbol| {
            let place = Some(function[side].place(symbol.name));
            !taken
                .iter()
                .take(MOST_NAMES)
                .any(|found| (if side == Side::Old { &found.old } else { &found.new }) == &place)
        };
        let symbols =
            inventory.lone_symbols(function, side).into_iter().filter(is_free).take(MOST_NAMES);
        symbols.map(|symbol| Usage::of(inventory, function[side], symbol)).collect::<Vec<_>>()
    });
    let mut ranked = Vec::new();
    for (old_index, old) in lone.old.iter().enumerate() {
        let may_be = |new: &Usage| {
            let symbols = Sides { old: old.symbol, new: new.symbol };
            new.symbol.subject == old.symbol.subject
                && !is_split(Sides::from_fn(|side| (function[side].tree, symbols[side])))
        };
        let alike = lone.new.iter().enumerate().filter(|(_, new)| may_be(new));
        for (new_index, new) in alike {
            ranked.extend(
                old.likeness(new).map(|score| (score, Sides { old: old_index, new: new_index })),
            );
        }
    }
    ranked.sort_by(|first, second| second.0.total_cmp(&first.0));
    let pairs = one_to_one(ranked.into_iter().map(|(_, pair)| pair));
    let mut found: Vec<_> =
        pairs.iter().map(|pair| Sides::from_fn(|side| lone[side][pair[side]].symbol)).collect();
    for side in Side::BOTH {
        let left = lone[side]
            .iter()
            .enumerate()
            .filter(|(at, _)| pairs.iter().all(|pair| pair[side] != *at));
        found.extend(left.filter_map(|(_, it)| split_off(inventory, function, side, it.symbol)));
    }
    found
}

/// A variable on `side` alone, and the one on the other side of which it is a part: that one is
/// assigned more than once, and only the assignment that they share has another name.
fn split_off<'d>(
    inventory: &Inventory<'d>,
    function: Sides<Item<'d>>,
    side: Side,
    symbol: &'d Symbol,
) -> Option<Sides<&'d Symbol>> {
    let (here, there) = (function[side], function[side.other()]);
    let matching = &inventory.diff.matching;
    let token = matching.partner(side, here.spot(symbol.name)).filter(|&it| there.holds(it))?.node;
    let scopes = there.tree.scopes();
    let whole =
        scopes.symbol(token).filter(|it| it.subject == Subject::Variable && scopes.binds(token))?;
    let holder =
        matching.partner(side, here.spot(symbol.holder)).filter(|&it| there.holds(it))?.node;
    let others = |item: Item<'d>, holder, name| {
        item.tree.leaves(holder).filter(move |&it| it != name).map(move |it| item.tree.hash(it))
    };
    let is_kept = |next| {
        let partner = matching.partner(side.other(), there.spot(next)).filter(|&it| here.holds(it));
        partner.is_some_and(|it| here.tree.hash(it.node) == there.tree.hash(next))
    };
    let next = scopes.mentions(whole).find(|&it| it >= there.tree.after(holder));
    let is_renamed = symbol.subject == Subject::Variable
        && here.tree.is(symbol.holder, Roles::VARIABLE)
        && others(here, symbol.holder, symbol.name).eq(others(there, holder, token))
        && next.is_none_or(|next| scopes.binds(next) || !is_kept(next));
    is_renamed.then(|| facing(side, symbol, whole))
}

/// Where a symbol is used.
struct Usage<'d> {
    symbol: &'d Symbol,
    name: &'d str,
    /// Its index among the parameters, and the hash of its default.
    position: Option<usize>,
    default: Option<u64>,
    mentions: Vec<Spot>,
    /// What the mentions are paired with.
    partners: Vec<Spot>,
    surroundings: Vec<Surroundings>,
}

impl<'d> Usage<'d> {
    fn of(inventory: &Inventory, function: Item<'d>, symbol: &'d Symbol) -> Self {
        let tree = function.tree;
        // The list around a parameter says nothing of what it is for.
        let is_telling =
            |&token: &_| symbol.subject != Subject::Parameter || !tree.is(token, Roles::BINDING);
        let tokens = tree.scopes().mentions(symbol).filter(is_telling).take(MOST_USES);
        let mentions: Vec<_> = tokens.clone().map(|token| function.spot(token)).collect();
        let partners = mentions
            .iter()
            .filter_map(|&spot| inventory.diff.matching.partner(function.side, spot));
        Self {
            symbol,
            name: tree.text(symbol.name),
            position: function.parameters().position(|name| name == symbol.name),
            default: symbol.value.map(|value| tree.hash(value)),
            partners: partners.collect(),
            surroundings: tokens.map(|token| Surroundings::of(tree, token)).collect(),
            mentions,
        }
    }

    /// How well the uses and the names agree, if that is enough for a rename.
    fn likeness(&self, other: &Self) -> Option<f32> {
        let fit = |here: &Surroundings| {
            other.surroundings.iter().map(|there| here.likeness(there)).fold(0.0, f32::max)
        };
        let fit = self.surroundings.iter().map(fit).fold(0.0, f32::max);
        let paired =
            self.partners.iter().filter(|&partner| other.mentions.contains(partner)).count();
        let name = name_likeness(self.name, other.name);
        let score = fit + name + PAIRED_USE * paired.min(MOST_PAIRED_USES) as f32;
        (score >= RENAME_EVIDENCE - self.credit_as_parameter(other, name)).then_some(score)
    }

    /// A parameter that keeps its place or default needs less, unless nothing else of it is left.
    fn credit_as_parameter(&self, other: &Self, name_likeness: f32) -> f32 {
        let keeps_default = self.default == other.default;
        match self.position {
            None => 0.0,
            position if position == other.position && (name_likeness > 0.0 || keeps_default) => {
                SAME_POSITION
            }
            Some(_) if keeps_default && self.default.is_some() => SAME_DEFAULT,
            Some(_) => 0.0,
        }
    }
}
