//! Finds functions that were extracted or inlined. Each is the other, read from the opposite side.
//!
//! A *helper* is a function that is on one side only. It was extracted or inlined if a function
//! calls it on that side, and on the other side has the helper's code instead.
//!
//! ```text
//! before   def save(user):                     after   def save(user):
//!              key = hex(user.id).zfill(8)                 key = key_of(user)
//!              store.put(key, user)                        store.put(key, user)
//!                                                      def key_of(person):
//!                                                          return hex(person.id).zfill(8)
//! ```

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::helpers::{Call, Helpers};
use super::items::{Definition, Inventory, facing};
use super::model::{Refactoring, RefactoringKind};
use super::renames;
use super::statements::Statements;
use super::surroundings::is_code;
use super::thresholds::{LEAST_MOVED_BYTES, LEAST_MOVED_PART, MOST_INDIRECT};
use crate::diff::{Bag, Side, Sides, Spot, Subject};

/// A helper whose code is in `function` on the other side.
struct Outsourcing<'d> {
    helper: Definition<'d>,
    /// The index of the function among the edited ones.
    function: usize,
    has_edits: bool,
}

fn outsourcings<'d>(inventory: &Inventory<'d>, side: Side) -> Vec<Outsourcing<'d>> {
    if inventory.lone[side].is_empty() {
        return Vec::new();
    }
    let (matching, helpers) = (&inventory.diff.matching, Helpers::of(&inventory.lone[side]));
    let addresses: FxHashSet<_> = helpers.all.iter().map(|it| it.address()).collect();
    let own_code = |item: Definition, calls: &[Call]| {
        let calls: FxHashSet<_> = calls.iter().map(|call| call.token).collect();
        Statements::leaving_out(item, |it| {
            calls.contains(&it) || addresses.contains(&item.spot(it))
        })
    };
    let known: Vec<_> = helpers.all.iter().map(|_| OnceLock::new()).collect();
    // What one function has outsourced, and the indices of all the helpers that it calls.
    let of_function = |&function: &usize| {
        let pair = inventory.edited[function];
        let (caller, whole) = (pair[side], pair[side.other()]);
        let (mut found, mut tried) = (Vec::new(), BTreeSet::new());
        let calls = helpers.called_by(matching, caller);
        if calls.is_empty() {
            return (found, tried);
        }
        let (had, has) = (Statements::of(whole), own_code(caller, &calls));
        let (lacking, mut words) = (had.without(&has), has.words);
        let mut called: Vec<_> = calls.iter().map(|call| call.helper).collect();
        let (mut next, most) = (0, called.len() + MOST_INDIRECT);
        while let Some(&index) = called.get(next) {
            next += 1;
            let helper = helpers.all[index];
            if helper.holds(caller.address()) || !tried.insert(index) {
                continue;
            }
            let (statements, calls) = known[index]
                .get_or_init(|| (Statements::of(helper), helpers.called_by(matching, helper)));
            if statements.are_from(&lacking) {
                words.extend(own_code(helper, calls).words);
                found.push(Outsourcing { helper, function, has_edits: false });
            }
            called.extend(calls.iter().map(|call| call.helper).take(most - called.len()));
        }
        // One helper may stand for the same code in several places, so counts do not matter.
        let [mut before, mut after] = [had.words, words].map(FxHashSet::from_iter);
        for words in [&mut before, &mut after] {
            words.retain(|it| !inventory.renamed_names.contains(it));
        }
        found.iter_mut().for_each(|it| it.has_edits = before != after);
        (found, tried)
    };
    let (mut found, mut was_called) = (Vec::new(), BTreeSet::new());
    let functions = Vec::from_iter(0..inventory.edited.len());
    for (outsourced, called) in matching.cores().map(&functions, of_function) {
        found.extend(outsourced);
        was_called.extend(called);
    }
    let explained: FxHashSet<_> = found.iter().map(|it| it.helper.address()).collect();
    let edited: FxHashMap<_, _> = inventory
        .edited
        .iter()
        .enumerate()
        .map(|(at, pair)| (pair[side.other()].address(), at))
        .collect();
    for helper in was_called.into_iter().map(|index| helpers.all[index]) {
        if !explained.contains(&helper.address())
            && let Some(function) = donor(inventory, helper, &edited)
        {
            let words = |item| Statements::of(item).words.into_iter().collect::<Bag>();
            let gained = words(helper).without(&words(inventory.edited[function][side.other()]));
            found.push(Outsourcing { helper, function, has_edits: gained.total() > 0 });
        }
    }
    found.sort_by_key(|it| it.function);
    found
}

/// The edited function from which the diff shows a good part of a helper to have moved. It covers
/// a helper that has grown much since, and one that is called from another place.
fn donor(
    inventory: &Inventory,
    helper: Definition,
    edited: &FxHashMap<Spot, usize>,
) -> Option<usize> {
    let matching = &inventory.diff.matching;
    let (mut total, mut given) = (0, BTreeMap::<usize, u32>::new());
    for token in helper.own_nodes().filter(|&node| is_code(helper.tree, node)) {
        let source = matching.partner(helper.side, helper.spot(token)).and_then(|spot| {
            let tree = matching.tree(helper.side.other(), spot.file)?;
            let mut around = tree.declarations_at(tree.range(spot.node).start);
            let function = around.find_map(|it| edited.get(&Spot { node: it.node, ..spot }))?;
            (tree.hash(spot.node) == helper.tree.hash(token)).then_some(*function)
        });
        total += helper.tree.weight(token);
        if let Some(function) = source {
            *given.entry(function).or_default() += helper.tree.weight(token);
        }
    }
    let (function, bytes) = given.into_iter().max_by_key(|&(_, bytes)| bytes)?;
    (bytes >= LEAST_MOVED_BYTES && LEAST_MOVED_PART * bytes >= total).then_some(function)
}

/// The functions that were extracted, if `side` is the new one, or else inlined.
///
/// A helper that is the function itself under a new name takes the caller's place in the inventory.
pub(super) fn find(inventory: &mut Inventory, side: Side) -> Vec<Refactoring> {
    let mut found = Vec::new();
    for group in
        outsourcings(inventory, side).chunk_by(|first, second| first.function == second.function)
    {
        let pair = inventory.edited[group[0].function];
        let whole = pair[side.other()];
        let heir = group.iter().find(|it| renames::is_heir(inventory, it.helper, pair));
        if let Some(&Outsourcing { helper, function, .. }) = heir {
            let pair = facing(side, helper, whole);
            inventory.edited[function] = pair;
            let words = pair.map(|it| Statements::of(it).words);
            found.push(Refactoring {
                has_edits: words.old != words.new,
                ..renames::declaration(pair)
            });
            continue;
        }
        let helpers = group.iter().map(|it| it.helper);
        let heirs = helpers.clone().chain([pair[side]]).collect();
        inventory.heirs[side.other()].insert(whole.address(), heirs);
        inventory.outsourced.extend(helpers.map(|helper| facing(side, helper, whole)));
        found.extend(group.iter().map(|it| refactoring(it.helper, whole, it.has_edits)));
    }
    found.extend(into_overrides(inventory, side));
    found
}

/// The methods that the constructor of a base type calls on `side`, and whose code their own type has
/// in a constructor on the other.
fn into_overrides(inventory: &Inventory, side: Side) -> Vec<Refactoring> {
    let home = |item: Definition| item.parent().map(Definition::address);
    let mut overrides = FxHashMap::<_, Vec<_>>::default();
    for &item in inventory.lone[side.other()].iter().filter(|it| it.is_constructor()) {
        let partner = item.parent().and_then(|it| inventory.partner(it));
        overrides.entry(partner.map(Definition::address)).or_default().push(item);
    }
    overrides.remove(&None);
    if overrides.is_empty() {
        return Vec::new();
    }
    let constructors =
        inventory.edited.iter().map(|pair| pair[side]).filter(|it| it.is_constructor());
    let called: FxHashSet<_> =
        constructors.flat_map(|it| it.calls().map(move |call| it.tree.text(call))).collect();
    let helpers = inventory.lone[side].iter().filter(|it| called.contains(it.name()));
    let outsourced = helpers.filter_map(|&helper| {
        let mut wholes = overrides.get(&home(helper))?.iter().take(MOST_INDIRECT);
        let code = Statements::of(helper);
        let whole = wholes.find(|&&it| code.are_from(&Statements::of(it).pool()))?;
        Some(refactoring(helper, *whole, true))
    });
    outsourced.collect()
}

fn refactoring(helper: Definition, whole: Definition, has_edits: bool) -> Refactoring {
    let ends: Sides<_> = facing(helper.side, helper.into(), whole.into());
    let kind = RefactoringKind::of_helper_on(helper.side);
    Refactoring { has_edits, ..Refactoring::new(kind, Subject::Function, ends) }
}
