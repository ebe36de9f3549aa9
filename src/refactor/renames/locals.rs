//! Proposes the parameters and variables that may have been renamed, and measures their uses.

use super::pairs::one_to_one;
use crate::diff::renames::locals::{self as rules, Agreement, Local};
use crate::diff::{Side, Sides, Spot, Subject};
use crate::refactor::items::{Definition, Inventory, facing};
use crate::refactor::model::Refactoring;
use crate::refactor::surroundings::Surroundings;
use crate::refactor::thresholds::{MOST_NAMES, MOST_USES};
use crate::syntax::{Roles, Symbol};

/// The parameters and variables of `function` that were renamed, but for those that are `taken`.
pub(in crate::refactor) fn find<'d>(
    inventory: &Inventory<'d>,
    function: Sides<Definition<'d>>,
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
        for (new_index, new) in lone.new.iter().enumerate() {
            let locals = Sides { old: old.local, new: new.local };
            let evidence = rules::evidence(locals, || old.agreement(new));
            ranked.extend(evidence.map(|score| (score, Sides { old: old_index, new: new_index })));
        }
    }
    ranked.sort_by(|first, second| second.0.total_cmp(&first.0));
    let pairs = one_to_one(ranked.into_iter().map(|(_, pair)| pair));
    let mut found: Vec<_> = pairs
        .iter()
        .map(|pair| Sides::from_fn(|side| lone[side][pair[side]].local.symbol))
        .collect();
    for side in Side::BOTH {
        let left = lone[side]
            .iter()
            .enumerate()
            .filter(|(at, _)| pairs.iter().all(|pair| pair[side] != *at));
        for symbol in left.map(|(_, it)| it.local.symbol) {
            let (matching, function) =
                (&inventory.diff.matching, function.map(Definition::address));
            let whole = rules::split_from(matching, function, side, symbol);
            let pair = whole.map(|whole| facing(side, symbol, whole));
            let names = |pair: &Sides<&Symbol>| pair.map(|it| it.name);
            found.extend(pair.filter(|pair| found.iter().all(|it| names(it) != names(pair))));
        }
    }
    found
}

/// Where a symbol is used.
struct Usage<'d> {
    local: Local<'d>,
    mentions: Vec<Spot>,
    /// What the mentions are paired with.
    partners: Vec<Spot>,
    surroundings: Vec<Surroundings>,
}

impl<'d> Usage<'d> {
    fn of(inventory: &Inventory, function: Definition<'d>, symbol: &'d Symbol) -> Self {
        let tree = function.tree;
        // The list around a parameter says nothing of what it is for.
        let is_telling =
            |&token: &_| symbol.subject != Subject::Parameter || !tree.is(token, Roles::BINDING);
        let tokens = tree.scopes().mentions(symbol).filter(is_telling).take(MOST_USES);
        let mentions: Vec<_> = tokens.clone().map(|token| function.spot(token)).collect();
        let partners = mentions
            .iter()
            .filter_map(|&spot| inventory.diff.matching.partner(function.side, spot));
        let position = function.parameters().position(|name| name == symbol.name);
        Self {
            local: Local { tree, symbol, position },
            partners: partners.collect(),
            surroundings: tokens.map(|token| Surroundings::of(tree, token)).collect(),
            mentions,
        }
    }

    fn agreement(&self, other: &Self) -> Agreement {
        let fit = |here: &Surroundings| {
            other.surroundings.iter().map(|there| here.likeness(there)).fold(0.0, f32::max)
        };
        let fit = self.surroundings.iter().map(fit).fold(0.0, f32::max);
        let paired =
            self.partners.iter().filter(|&partner| other.mentions.contains(partner)).count();
        Agreement { fit, paired }
    }
}
