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

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{Definition, Inventory, facing};
use super::model::{Refactoring, RefactoringKind};
use super::renames;
use super::statements::Statements;
use super::surroundings::is_code;
use super::thresholds::{LEAST_MOVED_BYTES, LEAST_MOVED_PART, MOST_INDIRECT, MOST_NAMESAKES};
use crate::diff::{Side, Spot, Subject};

/// A helper whose code is in `function` on the other side.
struct Outsourcing<'d> {
    helper: Definition<'d>,
    /// The index of the function among the edited ones.
    function: usize,
}

fn outsourcings<'d>(inventory: &Inventory<'d>, side: Side) -> Vec<Outsourcing<'d>> {
    if inventory.lone[side].is_empty() {
        return Vec::new();
    }
    let helpers = Helpers::of(&inventory.lone[side]);
    let mut statements = FxHashMap::default();
    let (mut found, mut was_called) = (Vec::new(), BTreeSet::new());
    for (function, pair) in inventory.edited.iter().enumerate() {
        let (caller, whole) = (pair[side], pair[side.other()]);
        let mut called: Vec<_> = helpers.called_by(caller).collect();
        if called.is_empty() {
            continue;
        }
        let lacking = Statements::of(whole).without(&Statements::of(caller));
        let (mut tried, mut next, most) = (FxHashSet::default(), 0, called.len() + MOST_INDIRECT);
        while let Some(&index) = called.get(next) {
            next += 1;
            let helper = helpers.all[index];
            if !tried.insert(index) || helper.holds(caller.address()) {
                continue;
            }
            was_called.insert(index);
            if statements.entry(index).or_insert_with(|| Statements::of(helper)).are_from(&lacking)
            {
                found.push(Outsourcing { helper, function });
            }
            called.extend(helpers.called_by(helper).take(most - called.len()));
        }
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
            found.push(Outsourcing { helper, function });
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
        let helpers = group.iter().map(|it| it.helper);
        match helpers.clone().find(|&helper| renames::is_heir(inventory, helper, pair)) {
            Some(heir) => {
                let pair = facing(side, heir, whole);
                inventory.edited[group[0].function] = pair;
                found.push(renames::function(pair));
            }
            None => found.extend(helpers.map(|helper| refactoring(side, helper, whole))),
        }
    }
    found
}

fn refactoring(side: Side, helper: Definition, whole: Definition) -> Refactoring {
    let kind = RefactoringKind::of_helper_on(side);
    Refactoring::new(kind, Subject::Function, facing(side, helper.into(), whole.into()))
}

struct Helpers<'s, 'd> {
    all: &'s [Definition<'d>],
    /// In the order of the files.
    by_name: FxHashMap<&'d str, Vec<usize>>,
}

impl<'s, 'd> Helpers<'s, 'd> {
    fn of(all: &'s [Definition<'d>]) -> Self {
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        for (index, &helper) in
            all.iter().enumerate().filter(|(_, helper)| helper.declaration.body.is_some())
        {
            by_name.entry(helper.name()).or_default().push(index);
            let constructors = &helper.tree.language().rules().traits.constructors;
            if let Some(parent) =
                helper.parent().filter(|_| constructors.iter().any(|name| name == helper.name()))
            {
                by_name.entry(parent.name()).or_default().push(index);
            }
        }
        Self { all, by_name }
    }

    /// The helpers that `caller` may call, going by their names. One in its own file hides the others.
    fn called_by(&self, caller: Definition<'d>) -> impl Iterator<Item = usize> {
        let tree = caller.tree;
        caller.calls().filter_map(move |call| self.by_name.get(tree.text(call))).flat_map(
            move |namesakes| {
                let before = |file| namesakes.partition_point(|&index| self.all[index].file < file);
                let near = &namesakes[before(caller.file)..before(caller.file + 1)];
                (if near.is_empty() { namesakes } else { near })
                    .iter()
                    .copied()
                    .take(MOST_NAMESAKES)
            },
        )
    }
}
