//! Names the refactorings that a diff amounts to.

mod assignments;
mod fields;
mod functions;
mod helpers;
mod items;
mod model;
mod moves;
mod objects;
mod parameters;
mod prints;
mod renames;
mod repeats;
mod statements;
mod surroundings;
#[cfg(test)]
mod tests;
mod thresholds;
mod variables;

use items::{Definition, Inventory};
pub(crate) use model::{Refactoring, RefactoringKind};
pub(crate) use moves::Paths;
use rustc_hash::FxHashMap;

use crate::diff::{Diff, Place, Side, Sides, Subject};
use crate::syntax::is_minified;

/// The refactorings in `diff`, in the order in which a reviewer should read them.
pub(crate) fn find(diff: &Diff, paths: Paths) -> Vec<Refactoring> {
    let _stage = tracing::debug_span!("refactor").entered();
    let mut inventory = Inventory::of(diff);
    let mut found = moves::find(&mut inventory, paths);
    found.extend(fields::find(&inventory, &found));
    found.extend(renames::of_declarations(&inventory, &found));
    found.extend(renames::of_functions(&mut inventory));
    for side in Side::BOTH {
        found.extend(functions::find(&mut inventory, side));
    }
    let (inventory, cores) = (&inventory, diff.matching.cores());
    found.extend(cores.flat_map(&inventory.edited, |&function| inside(inventory, function)));
    found.extend(parameters::of_types(inventory, &found));
    found.extend(cores.flat_map(&inventory.outsourced, |&pair| across(inventory, pair)));
    found.retain(|it| !diff.is_misread(Side::Old, &it.old) && !diff.is_misread(Side::New, &it.new));
    leave_out_minified(diff, &mut found);
    found.sort_by_key(Refactoring::rank);
    repeats::each_once(found)
}

/// A minifier deals out the names anew each time, so they say nothing of what a person did.
fn leave_out_minified(diff: &Diff, found: &mut Vec<Refactoring>) {
    let mut verdicts = Sides::<FxHashMap<usize, bool>>::default();
    let mut is_in_minified = |side: Side, place: &Option<Place>| {
        let judge =
            |&file: &usize| diff.document(side, file).is_some_and(|it| is_minified(it.text()));
        place.as_ref().is_some_and(|it| *verdicts[side].entry(it.file).or_insert_with_key(judge))
    };
    found.retain(|it| !is_in_minified(Side::Old, &it.old) && !is_in_minified(Side::New, &it.new));
}

/// What became of the variables and parameters of one function.
fn inside<'d>(inventory: &Inventory<'d>, function: Sides<Definition<'d>>) -> Vec<Refactoring> {
    let mut found = variables::find(inventory, function);
    let renamed = renames::of_locals(inventory, function, &found);
    found.extend(parameters::find(inventory, function, &renamed));
    found.extend(renamed.into_iter().map(|symbols| renames::local(function, symbols)));
    found
}

/// What became of the variables in code that went to a helper, or came from one.
fn across<'d>(inventory: &Inventory<'d>, pair: Sides<Definition<'d>>) -> Vec<Refactoring> {
    let mut found = variables::find(inventory, pair);
    let renamed = renames::of_locals(inventory, pair, &found);
    found.extend(renamed.into_iter().map(|symbols| renames::local(pair, symbols)));
    found.retain(|it| it.subject == Subject::Variable);
    found
}
