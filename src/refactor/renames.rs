//! Finds the renames that are not one change, because the declaration was rewritten or moved too.
//!
//! A name that is gone and one that is new are the same thing if they are used in the same places.

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{Item, Survey};
use super::likeness::{Surroundings, name_likeness};
use super::parameters::parameters;
use super::statements::Statements;
use super::{End, Refactoring, RefactoringKind, facing};
use crate::diff::{Side, Sides, Spot, Subject, is_split};
use crate::syntax::{Roles, Symbol};

/// How many of a function's names that are gone, or new, are compared.
const MOST_NAMES: usize = 24;
/// How many uses of each are compared.
const MOST_USES: usize = 6;

pub(super) fn describe(subject: Subject, ends: Sides<End>) -> Refactoring {
    let Sides { old, new } = Sides::from_fn(|side| ends[side].name.as_deref().unwrap_or_default());
    let message = format!("renamed {} `{old}` to `{new}`", subject.name());
    Refactoring::new(RefactoringKind::Rename, subject, ends, message)
}

/// The unpaired functions that are one, as indices. Mostly, the new is called where the old was.
pub(super) fn of_functions(survey: &Survey) -> Vec<Sides<usize>> {
    let by_name = Sides::from_fn(|side| {
        let lone = survey.lone[side].iter().enumerate();
        lone.map(|(index, item)| (item.name(), index)).collect::<FxHashMap<_, _>>()
    });
    if by_name.old.is_empty() || by_name.new.is_empty() {
        return Vec::new();
    }
    let matching = &survey.diff.matching;
    let replaced = |caller: Item, call| {
        let old = *by_name.old.get(caller.tree.text(call))?;
        let partner = matching.partner(Side::Old, caller.spot(call))?;
        let new = *by_name.new.get(matching.tree(Side::New, partner.file)?.text(partner.node))?;
        let pair = Sides { old: survey.lone.old[old], new: survey.lone.new[new] };
        let is_alike = name_likeness(pair.old.name(), pair.new.name()) >= 0.5
            || pair.old.has_parameters_of(pair.new);
        (is_alike && pair.old.name() != pair.new.name() && survey.has_stayed(pair))
            .then_some(Sides { old, new })
    };
    let callers = survey.edited.iter().map(|function| function.old);
    let pairs =
        callers.flat_map(|caller| caller.calls().filter_map(move |call| replaced(caller, call)));
    one_to_one(pairs.chain(grown_or_shrunk(survey)))
}

/// The unpaired functions of one place with nearly the same name, of which one has the other's code.
fn grown_or_shrunk<'d>(survey: &Survey<'d>) -> Vec<Sides<usize>> {
    let lone = &survey.lone;
    let home = |item: Item<'d>| (item.file, item.parent().map(Item::name));
    let mut by_home = FxHashMap::<_, Vec<_>>::default();
    lone.new
        .iter()
        .enumerate()
        .for_each(|(new, &item)| by_home.entry(home(item)).or_default().push(new));
    let pairs = (0..lone.old.len()).filter_map(|old| {
        let near = by_home.get(&home(lone.old[old]))?.iter().take(MOST_NAMES);
        let ranked =
            near.map(|&new| (name_likeness(lone.old[old].name(), lone.new[new].name()), new));
        let (likeness, new) = ranked.max_by(|first, second| first.0.total_cmp(&second.0))?;
        let shares_code = || {
            let [old, new] = [lone.old[old], lone.new[new]].map(Statements::of);
            old.are_from(&new.pool()) || new.are_from(&old.pool())
        };
        let is_renamed = lone.old[old].name() != lone.new[new].name();
        (is_renamed && likeness >= 0.75 && shares_code()).then_some(Sides { old, new })
    });
    pairs.collect()
}

/// The parameters and variables of `function` that were renamed, but for those that are `taken`.
pub(super) fn of_locals<'d>(
    survey: &Survey<'d>,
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
            survey.lone_symbols(function, side).into_iter().filter(is_free).take(MOST_NAMES);
        symbols.map(|symbol| Usage::of(survey, function[side], symbol)).collect::<Vec<_>>()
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
        found.extend(left.filter_map(|(_, it)| split_off(survey, function, side, it.symbol)));
    }
    found
}

/// A variable on `side` alone, and the one on the other side of which it is a part: that one is
/// assigned more than once, and only the assignment that they share has another name.
fn split_off<'d>(
    survey: &Survey<'d>,
    function: Sides<Item<'d>>,
    side: Side,
    symbol: &'d Symbol,
) -> Option<Sides<&'d Symbol>> {
    let (here, there) = (function[side], function[side.other()]);
    let matching = &survey.diff.matching;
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

/// Keeps each pair whose ends no earlier one has taken.
fn one_to_one(pairs: impl Iterator<Item = Sides<usize>>) -> Vec<Sides<usize>> {
    let mut taken = Sides::<FxHashSet<usize>>::default();
    pairs
        .filter(|pair| {
            !taken.old.contains(&pair.old)
                && taken.new.insert(pair.new)
                && taken.old.insert(pair.old)
        })
        .collect()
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
    fn of(survey: &Survey, function: Item<'d>, symbol: &'d Symbol) -> Self {
        let tree = function.tree;
        // The list around a parameter says nothing of what it is for.
        let is_telling =
            |&token: &_| symbol.subject != Subject::Parameter || !tree.is(token, Roles::BINDING);
        let tokens = tree.scopes().mentions(symbol).filter(is_telling).take(MOST_USES);
        let mentions: Vec<_> = tokens.clone().map(|token| function.spot(token)).collect();
        let partners =
            mentions.iter().filter_map(|&spot| survey.diff.matching.partner(function.side, spot));
        Self {
            symbol,
            name: tree.text(symbol.name),
            position: parameters(function).position(|name| name == symbol.name),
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
        // A parameter that keeps its place or default needs less, unless nothing else of it is left.
        let score = fit + name + 0.25 * paired.min(2) as f32;
        let needed = match self.position {
            Some(_)
                if self.position == other.position
                    && (name > 0.0 || self.default == other.default) =>
            {
                0.75
            }
            Some(_) if self.default.is_some() && self.default == other.default => 1.0,
            _ => 1.25,
        };
        (score >= needed).then_some(score)
    }
}
