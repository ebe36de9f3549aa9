//! The few words that an editor shows beside code or a file, where the place says the rest.

use std::path::Path;

use super::phrases::counted;
use crate::diff::{ChangeKind, Sides, Subject};
use crate::refactor::{Refactoring, RefactoringKind};
use crate::risks::Risk;
use crate::workspace::Mode;

// The links from a diagnostic to its other places.
pub(crate) const DECLARED_HERE: &str = "declared here";
pub(crate) const USED_HERE: &str = "the old name is used here";
pub(crate) const OTHER_COPY: &str = "the other copy";
pub(crate) const ALSO_RENAMED: &str = "also renamed here";
pub(crate) const MOVED_FROM: &str = "moved from here";
pub(crate) const MOVED_TO: &str = "moved here";
pub(crate) const COPIED_FROM: &str = "copied from here";
pub(crate) const STAYING_TWIN: &str = "the twin that stays";

/// The other end of a move, copy or merge, as seen from the file that is shown.
#[derive(Clone, Copy)]
pub(crate) struct FarEnd<'a> {
    pub shown: &'a Path,
    pub path: &'a Path,
    /// Counted from 0.
    pub line: u32,
}

impl FarEnd<'_> {
    fn is_in_shown_file(self) -> bool {
        self.path == self.shown
    }

    /// A line of the file that is shown, or the name of another.
    fn whereabouts(self) -> String {
        match self.path.file_name() {
            _ if self.is_in_shown_file() => format!("line {}", self.line + 1),
            Some(name) if Some(name) != self.shown.file_name() => name.display().to_string(),
            _ => self.path.display().to_string(),
        }
    }
}

/// Above a declaration that was renamed or, if `are_local`, in which names were.
pub(crate) fn renames(names: &[&Sides<String>], are_local: bool) -> String {
    match (are_local, names) {
        (false, [names]) => format!("renamed from `{}`", names.old),
        (true, [names]) => format!("`{}` renamed from `{}`", names.new, names.old),
        _ => format!("{} renamed", counted(names.len(), "name")),
    }
}

/// Above a declaration that was moved or copied here. The `original` of a copy has another name.
pub(crate) fn arrival(
    kind: ChangeKind,
    original: Option<&str>,
    source: FarEnd,
    edits: usize,
) -> String {
    let verb = if kind == ChangeKind::Move { "moved" } else { "copied" };
    let whence = match original {
        Some(name) if source.is_in_shown_file() => format!("`{name}`"),
        Some(name) => format!("`{name}` in {}", source.whereabouts()),
        None => source.whereabouts(),
    };
    match edits {
        0 => format!("{verb} from {whence}"),
        _ => format!("{verb} from {whence}, {}", counted(edits, "edit")),
    }
}

/// In the gap of a declaration that was moved away, or merged into its twin.
pub(crate) fn departure(kind: ChangeKind, name: &str, destination: FarEnd) -> String {
    let verb = if kind == ChangeKind::Move { "moved to" } else { "merged into" };
    format!("`{name}` {verb} {}", destination.whereabouts())
}

/// Above the function that a refactoring is about. Renames and moves have captions of their own.
pub(crate) fn refactoring(found: &Refactoring) -> Option<String> {
    let (old_name, new_name) = (found.old_name.as_deref(), found.new_name.as_deref());
    Some(match (found.kind, found.subject) {
        (RefactoringKind::Extract, Subject::Function) => format!("extracted from `{}`", old_name?),
        (RefactoringKind::Inline, Subject::Function) => format!("inlined `{}`", old_name?),
        (RefactoringKind::Add, _) => format!("added parameter `{}`", new_name?),
        (RefactoringKind::Remove, _) => format!("removed parameter `{}`", old_name?),
        (RefactoringKind::Reorder, Subject::Parameter) => "reordered parameters".into(),
        _ => return None,
    })
}

/// Above a declaration that has `count` twins.
pub(crate) fn clones(count: usize) -> String {
    counted(count, "clone")
}

/// What became of a file as a whole.
#[derive(Clone, Copy)]
pub(crate) enum FileFate<'a> {
    Added,
    Deleted,
    Changed,
    RenamedFrom(&'a Path),
}

/// Beside a file in a list, with its old and new mode if they differ.
pub(crate) fn file(fate: Option<FileFate>, modes: Option<(Mode, Mode)>) -> Option<String> {
    let fate = fate.map(|fate| match fate {
        FileFate::Added => "added".into(),
        FileFate::Deleted => "deleted".into(),
        FileFate::Changed => "changed".into(),
        FileFate::RenamedFrom(path) => format!("renamed from {}", path.display()),
    });
    let mode =
        modes.map(|(old, new)| format!("mode changed from {} to {}", old.name(), new.name()));
    fate.into_iter().chain(mode).reduce(|fate, mode| format!("{fate}, {mode}"))
}

/// For the declaration of a name whose stale use is in another file.
pub(crate) fn risk_elsewhere(risk: &Risk) -> String {
    let (path, line) = (risk.location.document.path().display(), risk.location.lines().start + 1);
    format!("in {path}:{line}, {}", super::risks::risk(risk))
}
