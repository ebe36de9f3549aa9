//! Finds the functions that were renamed and rewritten at once, so that the diff did not pair them.
//!
//! ```text
//! before   def load_user(id): return db.get(id)    after   def fetch_user(id): (another body)
//!          show(load_user(7))                              show(fetch_user(7))
//! ```

use rustc_hash::FxHashMap;

use super::pairs::one_to_one;
use crate::diff::{Side, Sides, name_likeness};
use crate::refactor::items::{Inventory, Item, facing};
use crate::refactor::statements::Statements;
use crate::refactor::thresholds::{CLOSE_NAMES, MOST_NAMES, RELATED_NAMES};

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
    let replaced = |caller: Item, call| {
        let old = *by_name.old.get(caller.tree.text(call))?;
        let partner = matching.partner(Side::Old, caller.spot(call))?;
        let new = *by_name.new.get(matching.tree(Side::New, partner.file)?.text(partner.node))?;
        let pair = Sides { old: inventory.lone.old[old], new: inventory.lone.new[new] };
        let is_alike = name_likeness(pair.old.name(), pair.new.name()) >= RELATED_NAMES
            || pair.old.has_parameters_of(pair.new);
        (is_alike && pair.old.name() != pair.new.name() && inventory.has_stayed(pair))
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
        (is_renamed && likeness >= CLOSE_NAMES && shares_code()).then_some(Sides { old, new })
    });
    pairs.collect()
}

/// Whether a helper, which has the code of the function that calls it, is that function under another
/// name: it has the signature too, while the caller has another.
pub(in crate::refactor) fn is_heir(
    inventory: &Inventory,
    helper: Item,
    function: Sides<Item>,
) -> bool {
    let (caller, whole) = (function[helper.side], function[helper.side.other()]);
    helper.has_parameters_of(whole)
        && !caller.has_parameters_of(whole)
        && inventory.has_stayed(facing(helper.side, helper, whole))
}
