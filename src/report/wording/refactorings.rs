//! One sentence for each refactoring.

use super::changes::change;
use super::phrases::{declaration, listed, verbatim};
use crate::diff::{Diff, Side, Sides, Subject};
use crate::refactor::{Refactoring, RefactoringKind};
use crate::report::paths::shared_folder;
use crate::syntax::{Declaration, DeclarationKind, SyntaxTree};

const TOP_LEVEL: &str = "the top level";

/// Such as "extracted function `Pool::grow` from `Pool::take`".
pub(crate) fn refactoring(diff: &Diff, found: &Refactoring) -> String {
    let sentence = without_edits(diff, found);
    match found {
        Refactoring { has_other_value: true, .. } => format!("{sentence}, and changed its value"),
        Refactoring { has_edits: true, .. } => format!("{sentence}, with edits"),
        _ => sentence,
    }
}

/// Such as "added parameters `host` and `port` to `connect`". All are of one kind and function.
pub(crate) fn parameters(diff: &Diff, all: &[&Refactoring]) -> String {
    let Some(first) = all.first() else { return String::new() };
    let names = all.iter().filter_map(|it| it.new_name.as_ref().or(it.old_name.as_ref()));
    let (names, function) =
        (listed(names.map(|it| verbatim(it))), function(diff, first, Side::New));
    match first.kind {
        RefactoringKind::Add => format!("added parameters {names} to {function}"),
        _ => format!("removed parameters {names} from {function}"),
    }
}

fn without_edits(diff: &Diff, found: &Refactoring) -> String {
    use RefactoringKind::{Add, Extract, Inline, Move, Remove, Rename, Reorder};

    if let (Rename, Some(index), 1) = (found.kind, found.change, found.scopes) {
        return change(diff, &diff.changes[index]);
    }
    let subject = found.subject.name();
    let [old, new] = [&found.old_name, &found.new_name].map(|it| it.as_deref().unwrap_or_default());
    let Sides { old: before, new: after } = Sides::from_fn(|side| function(diff, found, side));
    match (found.kind, found.subject) {
        (Rename, Subject::Function) => format!("renamed function {before} to `{new}`"),
        (Rename, _) if found.scopes > 1 => {
            let places = found.places.map(|it| format!("{it} places ")).unwrap_or_default();
            format!("renamed {subject} `{old}` to `{new}` ({places}in {} scopes)", found.scopes)
        }
        (Rename, _) => format!("renamed {subject} `{old}` to `{new}`"),
        (Move, _) => {
            let Sides { old: from, new: to } = homes(diff, found);
            let renamed = if old == new { String::new() } else { format!(" as `{new}`") };
            format!("moved {subject} `{old}` from {from} to {to}{renamed}")
        }
        (Extract, Subject::Function) if after == before => {
            format!("extracted function {after} from an overload")
        }
        (Inline, Subject::Function) if after == before => {
            format!("inlined function {before} into an overload")
        }
        (Extract, Subject::Function) => format!("extracted function {after} from {before}"),
        (Extract, Subject::Parameter) => format!("made variable `{new}` a parameter of {after}"),
        (Extract, _) if after == TOP_LEVEL => format!("extracted {subject} `{new}`"),
        (Extract, _) => format!("extracted {subject} `{new}` from {before}"),
        (Inline, Subject::Function) => format!("inlined function {before} into {after}"),
        (Inline, Subject::Parameter) => {
            format!("made parameter `{old}` of {after} a local variable")
        }
        (Inline, _) if before == TOP_LEVEL => format!("inlined {subject} `{old}`"),
        (Inline, _) => format!("inlined {subject} `{old}` into {after}"),
        (Add, _) => format!("added {subject} `{new}` to {after}"),
        (Remove, _) => format!("removed {subject} `{old}` from {after}"),
        (Reorder, Subject::Parameter) => {
            format!("reordered the parameters of {after}: now ({})", found.order.join(", "))
        }
        (Reorder, _) => match found.order.first() {
            Some(neighbour) => format!("reordered {subject} {after}: now after `{neighbour}`"),
            None => format!("reordered {subject} {after}: now first"),
        },
    }
}

/// The function that it is about, or lies in.
fn function(diff: &Diff, found: &Refactoring, side: Side) -> String {
    declared(diff, found, side).map_or(TOP_LEVEL.into(), |(tree, it)| title(tree, it))
}

/// `None` for the top level of a file.
fn declared<'d>(
    diff: &'d Diff,
    found: &Refactoring,
    side: Side,
) -> Option<(&'d SyntaxTree, &'d Declaration)> {
    let spot = found.declarations[side]?;
    let tree = diff.matching.tree(side, spot.file)?;
    Some((tree, tree.declaration_of(spot.node)?))
}

/// Its name with its owner. A type has a block of methods for each trait, so that shows its header.
fn title(tree: &SyntaxTree, declared: &Declaration) -> String {
    match (declared.kind, declared.qualifier) {
        (DeclarationKind::Container, Some(_)) => declaration(tree, declared),
        _ => format!("`{}`", tree.qualified_name(declared)),
    }
}

/// Where something that moved stands on each side, with its file if nothing else tells them apart
/// or the file is another.
fn homes(diff: &Diff, found: &Refactoring) -> Sides<String> {
    let containers = Sides::from_fn(|side| {
        let (tree, moved) = declared(diff, found, side)?;
        match moved.qualifier.and(tree.owner(moved)) {
            _ if matches!(found.subject, Subject::Field | Subject::Variable) => {
                Some(title(tree, moved))
            }
            Some(owner) => Some(format!("`{}`", tree.text(owner))),
            None => Some(title(tree, &tree.declarations()[moved.parent?])),
        }
    });
    let files = found.declarations.map(|spot| spot.map(|it| it.file as usize));
    let paths = Sides::from_fn(|side| Some(diff.document(side, files[side]?)?.path()));
    let spelled = paths.map(|path| path.map(|it| it.display().to_string()).unwrap_or_default());
    let shared = shared_folder([spelled.old.as_str(), spelled.new.as_str()].into_iter()).len();
    let names_files = files.old != files.new || containers.all(Option::is_none);
    Sides::from_fn(|side| {
        // A type that gives its name to its file tells where that is.
        let is_plain = |container: &str| {
            let stem = paths[side].and_then(|it| it.file_stem());
            containers.old != containers.new
                && stem.is_some_and(|it| it == container.trim_matches('`'))
        };
        let path = &spelled[side][shared..];
        match &containers[side] {
            Some(container) if !names_files || is_plain(container) => container.clone(),
            Some(container) => format!("{container} in {path}"),
            None if names_files => path.to_owned(),
            None => TOP_LEVEL.into(),
        }
    })
}
