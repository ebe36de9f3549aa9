//! Finds functions that were extracted or inlined. Each is the other, read from the opposite side.
//!
//! A *helper* is a function that is on one side only. It was extracted or inlined if a function
//! calls it on that side, and on the other side has the helper's code instead.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{Item, Survey};
use super::likeness::is_code;
use super::statements::Statements;
use super::{Refactoring, RefactoringKind, facing, renames};
use crate::diff::{Side, Sides, Spot, Subject};

/// How many helpers of one name are tried for a call.
const MOST_NAMESAKES: usize = 8;
/// How many helpers are tried for a caller through other helpers.
const MOST_INDIRECT: usize = 16;
/// Less moved code than this is too common to tell where a helper came from.
const LEAST_MOVED_BYTES: u32 = 32;

/// A helper whose code is in `function` on the other side.
struct Outsourcing<'d> {
    helper: Item<'d>,
    /// The index of the function among the edited ones.
    function: usize,
}

fn outsourcings<'d>(survey: &Survey<'d>, side: Side) -> Vec<Outsourcing<'d>> {
    if survey.lone[side].is_empty() {
        return Vec::new();
    }
    let helpers = Helpers::of(&survey.lone[side]);
    let mut statements = FxHashMap::default();
    let (mut found, mut was_called) = (Vec::new(), BTreeSet::new());
    for (function, pair) in survey.edited.iter().enumerate() {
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
    let edited: FxHashMap<_, _> = survey
        .edited
        .iter()
        .enumerate()
        .map(|(at, pair)| (pair[side.other()].address(), at))
        .collect();
    for helper in was_called.into_iter().map(|index| helpers.all[index]) {
        if !explained.contains(&helper.address())
            && let Some(function) = donor(survey, helper, &edited)
        {
            found.push(Outsourcing { helper, function });
        }
    }
    found.sort_by_key(|it| it.function);
    found
}

/// The edited function from which the diff shows a good part of a helper to have moved. It covers
/// a helper that has grown much since, and one that is called from another place.
fn donor(survey: &Survey, helper: Item, edited: &FxHashMap<Spot, usize>) -> Option<usize> {
    let matching = &survey.diff.matching;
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
    (bytes >= LEAST_MOVED_BYTES && 6 * bytes >= total).then_some(function)
}

/// The functions that were extracted, if `side` is the new one, or else inlined.
///
/// A helper that has the signature too, while its caller has another, is the function itself under
/// a new name. It takes the caller's place in the survey.
pub(super) fn find(survey: &mut Survey, side: Side) -> Vec<Refactoring> {
    let mut found = Vec::new();
    for group in
        outsourcings(survey, side).chunk_by(|first, second| first.function == second.function)
    {
        let pair = survey.edited[group[0].function];
        let (caller, whole) = (pair[side], pair[side.other()]);
        let helpers = group.iter().map(|it| it.helper);
        let is_heir = |&helper: &Item| {
            helper.has_parameters_of(whole)
                && !caller.has_parameters_of(whole)
                && survey.has_stayed(facing(side, helper, whole))
        };
        match helpers.clone().find(is_heir) {
            Some(heir) => {
                let pair = facing(side, heir, whole);
                survey.edited[group[0].function] = pair;
                found.push(renames::describe(
                    Subject::Function,
                    Sides::from_fn(|side| pair[side].into()),
                ));
            }
            None => found.extend(helpers.map(|helper| describe(side, helper, whole))),
        }
    }
    found
}

fn describe(side: Side, helper: Item, whole: Item) -> Refactoring {
    let (name, host) = (helper.name(), whole.title());
    let (kind, message) = match side {
        Side::New => (RefactoringKind::Extract, format!("extracted function `{name}` from {host}")),
        Side::Old => (RefactoringKind::Inline, format!("inlined function `{name}` into {host}")),
    };
    Refactoring::new(kind, Subject::Function, facing(side, helper.into(), whole.into()), message)
}

struct Helpers<'s, 'd> {
    all: &'s [Item<'d>],
    /// In the order of the files.
    by_name: FxHashMap<&'d str, Vec<usize>>,
}

impl<'s, 'd> Helpers<'s, 'd> {
    fn of(all: &'s [Item<'d>]) -> Self {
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
    fn called_by(&self, caller: Item<'d>) -> impl Iterator<Item = usize> {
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
