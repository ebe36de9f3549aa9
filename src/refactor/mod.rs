//! Names the refactorings that a diff amounts to.

mod assignments;
mod fields;
mod functions;
mod helpers;
mod items;
mod model;
mod moves;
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

use items::Inventory;
pub(crate) use model::{Refactoring, RefactoringKind};
pub(crate) use moves::Paths;

use crate::diff::{Diff, Side, Subject};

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
    for &function in &inventory.edited {
        let variables = variables::find(&inventory, function);
        let renamed = renames::of_locals(&inventory, function, &variables);
        found.extend(variables);
        found.extend(parameters::find(&inventory, function, &renamed));
        found.extend(renamed.into_iter().map(|symbols| renames::local(function, symbols)));
    }
    found.extend(parameters::of_types(&inventory, &found));
    for &function in &inventory.outsourced {
        let variables = variables::find(&inventory, function);
        let renamed = renames::of_locals(&inventory, function, &variables);
        let renamed = renamed.into_iter().map(|symbols| renames::local(function, symbols));
        found.extend(
            variables.into_iter().chain(renamed).filter(|it| it.subject == Subject::Variable),
        );
    }
    found.retain(|it| !diff.is_misread(Side::Old, &it.old) && !diff.is_misread(Side::New, &it.new));
    found.sort_by_key(Refactoring::rank);
    repeats::each_once(found)
}
