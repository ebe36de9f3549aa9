//! Names the refactorings that a diff amounts to.

mod functions;
mod items;
mod model;
mod moves;
mod parameters;
mod renames;
mod statements;
mod surroundings;
#[cfg(test)]
mod tests;
mod thresholds;
mod variables;

use items::Inventory;
pub(crate) use model::{Refactoring, RefactoringKind};
pub(crate) use moves::Paths;

use crate::diff::{Diff, Side};

/// The refactorings in `diff`, in the order in which a reviewer should read them.
pub(crate) fn find(diff: &Diff, paths: Paths) -> Vec<Refactoring> {
    let _stage = tracing::debug_span!("refactor").entered();
    let mut inventory = Inventory::of(diff);
    let mut found = moves::find(&inventory, paths);
    found.extend(renames::among_changes(diff, &found));
    found.extend(renames::of_functions(&mut inventory));
    for side in Side::BOTH {
        found.extend(functions::find(&mut inventory, side));
    }
    for &function in &inventory.edited {
        let variables = Side::BOTH.map(|side| variables::find(&inventory, function, side)).concat();
        let renamed = renames::of_locals(&inventory, function, &variables);
        found.extend(variables);
        found.extend(parameters::find(&inventory, function, &renamed));
        found.extend(renamed.into_iter().map(|symbols| renames::local(function, symbols)));
    }
    found.sort_by_key(Refactoring::rank);
    found
}
