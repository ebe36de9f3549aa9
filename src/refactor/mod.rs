//! Names the refactorings that a diff amounts to.

mod functions;
mod items;
mod likeness;
mod moves;
mod parameters;
mod renames;
mod statements;
#[cfg(test)]
mod tests;
mod variables;

use crate::report::wording;
use items::{Item, Survey};
use rustc_hash::FxHashSet;

use crate::diff::{Diff, Place, Side, Sides, Subject};
use crate::tree::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum RefactoringKind {
    Rename,
    Move,
    Extract,
    Inline,
    Add,
    Remove,
    Reorder,
}

impl RefactoringKind {
    /// Its name in JSON.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Rename => "rename",
            Self::Move => "move",
            Self::Extract => "extract",
            Self::Inline => "inline",
            Self::Add => "add",
            Self::Remove => "remove",
            Self::Reorder => "reorder",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Refactoring {
    pub kind: RefactoringKind,
    pub subject: Subject,
    pub old_name: Option<String>,
    pub new_name: Option<String>,
    /// The name or code on each side that it is about.
    pub old: Option<Place>,
    pub new: Option<Place>,
    pub message: String,
    /// The change that says the same, if there is one, so that a summary need not say it twice.
    pub change: Option<usize>,
}

impl Refactoring {
    fn new(kind: RefactoringKind, subject: Subject, ends: Sides<End>, message: String) -> Self {
        let Sides { old, new } = ends;
        let (old_name, new_name) = (old.name, new.name);
        Self {
            kind,
            subject,
            old_name,
            new_name,
            old: old.place,
            new: new.place,
            message,
            change: None,
        }
    }

    /// What changes the shape of the program comes first, and what stays inside a function last.
    fn rank(&self) -> (u8, Option<(usize, usize)>) {
        let rank = match (self.kind, self.subject) {
            (RefactoringKind::Reorder, Subject::Function) | (_, Subject::Variable) => 3,
            (_, Subject::Parameter) => 2,
            (RefactoringKind::Move | RefactoringKind::Rename, _) => 0,
            _ => 1,
        };
        (rank, self.new.as_ref().or(self.old.as_ref()).map(|place| (place.file, place.range.start)))
    }
}

/// What a refactoring is about on one side.
#[derive(Default)]
struct End {
    name: Option<String>,
    place: Option<Place>,
}

impl End {
    fn of_token(item: Item, token: NodeId) -> Self {
        Self { name: Some(item.tree.text(token).to_owned()), place: Some(item.place(token)) }
    }
}

impl From<Item<'_>> for End {
    fn from(item: Item) -> Self {
        match item.is_top_level() {
            true => {
                Self { name: None, place: Some(Place { file: item.file as usize, range: 0..0 }) }
            }
            false => Self::of_token(item, item.declaration.name),
        }
    }
}

/// Puts `here` on `side`, for the refactorings that are each other's mirror images.
fn facing<T>(side: Side, here: T, there: T) -> Sides<T> {
    match side {
        Side::Old => Sides { old: here, new: there },
        Side::New => Sides { old: there, new: here },
    }
}

/// The refactorings in `diff`, in the order in which a reviewer should read them.
pub(crate) fn find(diff: &Diff) -> Vec<Refactoring> {
    let _stage = tracing::debug_span!("refactor").entered();
    let mut survey = Survey::of(diff);
    let mut found = moves::find(&survey);
    found.extend(renames_among_changes(diff, &found));
    for pair in survey.pair(&renames::of_functions(&survey)) {
        found.push(renames::describe(Subject::Function, Sides::from_fn(|side| pair[side].into())));
    }
    for side in Side::BOTH {
        found.extend(functions::find(&mut survey, side));
    }
    for &function in &survey.edited {
        let variables = Side::BOTH.map(|side| variables::find(&survey, function, side)).concat();
        let renamed = renames::of_locals(&survey, function, &variables);
        found.extend(variables);
        found.extend(parameters::find(&survey, function, &renamed));
        for symbols in renamed {
            let ends = Sides::from_fn(|side| End::of_token(function[side], symbols[side].name));
            found.push(renames::describe(symbols.new.subject, ends));
        }
    }
    found.sort_by_key(Refactoring::rank);
    found
}

/// The renames, but for those that one of `moves` already tells of.
fn renames_among_changes(diff: &Diff, moves: &[Refactoring]) -> Vec<Refactoring> {
    let moves = moves.iter().filter(|found| found.kind == RefactoringKind::Move);
    let moved: FxHashSet<_> = moves.map(|found| &found.new).collect();
    let changes =
        diff.changes.iter().enumerate().filter(|(_, change)| !moved.contains(&change.new));
    let renames = changes.filter_map(|(index, change)| {
        let rename = change.rename()?;
        let place = Sides { old: &change.old, new: &change.new };
        let ends = Sides::from_fn(|side| End {
            name: Some(rename.names[side].clone()),
            place: place[side].clone(),
        });
        let found = Refactoring::new(
            RefactoringKind::Rename,
            rename.subject,
            ends,
            wording::change(diff, change),
        );
        Some(Refactoring { change: Some(index), ..found })
    });
    renames.collect()
}
