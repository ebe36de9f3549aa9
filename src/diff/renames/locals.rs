//! Decides whether a parameter or variable was renamed while the code around it changed too.
//!
//! A name that is gone and one that is new are the same thing if they are used in like places.
//!
//! ```text
//! before   def score(guesses, answers):    after   def score(answer_lists, guesses):
//!              return mean(answers)                    return mean(answer_lists)
//! ```

use super::drafts::subject;
use super::thresholds::{
    CLOSE_NAMES, MOST_PAIRED_USES, PAIRED_USE, RELATED_NAMES, RENAME_EVIDENCE, SAME_DEFAULT,
    SAME_POSITION, SAME_VALUE,
};
use super::types::Types;
use super::verdict::{are_strangers, is_split};
use crate::diff::{Bag, Matching, Side, Sides, Spot, name_likeness};
use crate::syntax::{Roles, Subject, Symbol, SyntaxTree};
use crate::tree::NodeId;

/// A parameter or variable that only one version of a function has.
#[derive(Clone, Copy)]
pub(crate) struct Local<'t> {
    pub tree: &'t SyntaxTree,
    pub symbol: &'t Symbol,
    /// Its index among the parameters.
    pub position: Option<usize>,
}

/// How well the uses of two locals agree.
pub(crate) struct Agreement {
    /// From 0 to 1, for the two uses whose surroundings are most alike.
    pub fit: f32,
    /// The uses of the one that the diff pairs with uses of the other.
    pub paired: usize,
}

/// How much speaks for a rename of the one to the other, if that is enough.
pub(crate) fn evidence(pair: Sides<Local>, uses: impl FnOnce() -> Agreement) -> Option<f32> {
    let symbols = pair.map(|it| (it.tree, it.symbol));
    let subjects = symbols.map(|(tree, symbol)| subject(tree, symbol));
    if subjects.old != subjects.new || subjects.old == Subject::Function || is_split(symbols) {
        return None;
    }
    let is_closure = pair.map(|it| it.symbol.value.map(|value| it.tree.is(value, Roles::CLOSURE)));
    if subjects.old == Subject::Variable
        && is_closure.transposed().is_some_and(|it| it.old != it.new)
    {
        return None;
    }
    let names = pair.map(|it| it.tree.text(it.symbol.name));
    let (Agreement { fit, paired }, name) = (uses(), name_likeness(names.old, names.new));
    let score = fit + name + PAIRED_USE * paired.min(MOST_PAIRED_USES) as f32;
    let types = Types::of(symbols);
    let values = pair.map(|it| it.symbol.value.map(|value| Bag::of_names(it.tree, value)));
    let value = values.transposed().map(|it| it.old.share(&it.new));
    if types == Types::Different && name < RELATED_NAMES && value < Some(RELATED_NAMES) {
        return None;
    }
    let kinds = pair.map(|it| it.symbol.value.map(|value| it.tree.kind(value)));
    let is_other_value = kinds.old != kinds.new && value == Some(0.0);
    if subjects.old == Subject::Variable && is_other_value && name < CLOSE_NAMES && fit < 1.0 {
        return None;
    }
    let score = score + SAME_VALUE * value.filter(|_| kinds.old == kinds.new).unwrap_or(0.0);
    let score = if subjects.old == Subject::Variable { score - SAME_VALUE / 3.0 } else { score };
    let is_enough = score >= RENAME_EVIDENCE - credit_as_parameter(pair, name);
    (is_enough && !are_strangers(symbols)).then_some(score)
}

/// A parameter that keeps its place or default needs less, unless nothing else of it is left.
fn credit_as_parameter(pair: Sides<Local>, name_likeness: f32) -> f32 {
    let defaults = pair.map(|it| it.symbol.value.map(|value| it.tree.hash(value)));
    let keeps_default = defaults.old == defaults.new;
    let keeps_position = pair.old.position == pair.new.position;
    match pair.old.position {
        None => 0.0,
        Some(_) if keeps_position && (name_likeness > 0.0 || keeps_default) => SAME_POSITION,
        Some(_) if keeps_default && defaults.old.is_some() => SAME_DEFAULT,
        Some(_) => 0.0,
    }
}

/// For a variable that `function` has on `side` alone, the one on the other side of which it is a
/// part: that one is assigned more than once, and only the assignment that they share has another name.
pub(crate) fn split_from<'m>(
    matching: &'m Matching,
    function: Sides<Spot>,
    side: Side,
    symbol: &Symbol,
) -> Option<&'m Symbol> {
    let trees = Sides::from_fn(|side| matching.tree(side, function[side].file)).transposed()?;
    let (here, there) = (trees[side], trees[side.other()]);
    let partner_in_function = |side: Side, node| {
        let partner = matching.partner(side, Spot { node, ..function[side] })?;
        let home = function[side.other()];
        (partner.file == home.file && trees[side.other()].contains(home.node, partner.node))
            .then_some(partner.node)
    };
    let (token, scopes) = (partner_in_function(side, symbol.name)?, there.scopes());
    let whole =
        scopes.symbol(token).filter(|it| it.subject == Subject::Variable && scopes.binds(token))?;
    let holder = partner_in_function(side, symbol.holder)?;
    let others = |tree: &'m SyntaxTree, holder, name: NodeId| {
        tree.leaves(holder).filter(move |&it| it != name).map(move |it| tree.hash(it))
    };
    let is_kept = |next| {
        partner_in_function(side.other(), next).is_some_and(|it| here.hash(it) == there.hash(next))
    };
    let next = scopes.mentions(whole).find(|&it| it >= there.after(holder));
    let is_renamed = symbol.subject == Subject::Variable
        && here.is(symbol.holder, Roles::VARIABLE)
        && others(here, symbol.holder, symbol.name).eq(others(there, holder, token))
        && next.is_none_or(|next| scopes.binds(next) || !is_kept(next));
    is_renamed.then_some(whole)
}
