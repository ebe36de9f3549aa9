//! Proposes the functions that may have been renamed although the diff did not pair them.

use rustc_hash::FxHashMap;

use super::pairs::one_to_one;
use crate::diff::renames::functions as rules;
use crate::diff::{Side, Sides};
use crate::refactor::items::{Definition, Inventory, facing};
use crate::refactor::statements::Statements;
use crate::refactor::thresholds::MOST_NAMES;

/// The unpaired functions that are one, as indices. Mostly, the new is called where the old was.
pub(super) fn find(inventory: &Inventory) -> Vec<Sides<usize>> {
    let by_name = Sides::from_fn(|side| {
        let lone = inventory.lone[side].iter().enumerate();
        lone.map(|(index, item)| (item.name(), index)).collect::<FxHashMap<_, _>>()
    });
    if by_name.old.is_empty() || by_name.new.is_empty() {
        return Vec::new();
    }
    let matching = &inventory.diff.matching;
    let replaced = |caller: Definition, call| {
        let old = *by_name.old.get(caller.tree.text(call))?;
        let partner = matching.partner(Side::Old, caller.spot(call))?;
        let new = *by_name.new.get(matching.tree(Side::New, partner.file)?.text(partner.node))?;
        let pair = Sides { old: inventory.lone.old[old], new: inventory.lone.new[new] };
        (rules::is_successor(pair.map(Definition::signature)) && inventory.has_stayed(pair))
            .then_some(Sides { old, new })
    };
    let callers = inventory.edited.iter().map(|function| function.old);
    let pairs =
        callers.flat_map(|caller| caller.calls().filter_map(move |call| replaced(caller, call)));
    one_to_one(pairs.chain(grown_or_shrunk(inventory)))
}

/// The unpaired functions of one place with nearly the same name, of which one has the other's code.
fn grown_or_shrunk<'d>(inventory: &Inventory<'d>) -> Vec<Sides<usize>> {
    let lone = &inventory.lone;
    let home = |item: Definition<'d>| (item.file, item.parent().map(Definition::name));
    let mut by_home = FxHashMap::<_, Vec<_>>::default();
    lone.new
        .iter()
        .enumerate()
        .for_each(|(new, &item)| by_home.entry(home(item)).or_default().push(new));
    let pairs = (0..lone.old.len()).filter_map(|old| {
        let near = by_home.get(&home(lone.old[old]))?.iter().take(MOST_NAMES);
        let near = near.map(|&new| (new, lone.new[new].signature()));
        let shares_code = |new: usize| {
            let [old, new] = [lone.old[old], lone.new[new]].map(Statements::of);
            old.are_from(&new.pool()) || new.are_from(&old.pool())
        };
        let new = rules::successor_among(lone.old[old].signature(), near, shares_code)?;
        Some(Sides { old, new })
    });
    pairs.collect()
}

/// Whether a helper, which has the code of the function that calls it, is that function renamed.
pub(in crate::refactor) fn is_heir(
    inventory: &Inventory,
    helper: Definition,
    function: Sides<Definition>,
) -> bool {
    let (caller, whole) = (function[helper.side], function[helper.side.other()]);
    let rules = [rules::is_heir, rules::leaves_an_alias];
    rules.iter().any(|rule| rule(helper.signature(), caller.signature(), whole.signature()))
        && inventory.has_stayed(facing(helper.side, helper, whole))
}
