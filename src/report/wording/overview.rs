//! The words of a view about itself: how much is left to read, and what it leaves out.

use super::phrases::counted;
use super::refactorings::refactoring;
use crate::diff::{Diff, Side, Subject};
use crate::refactor::{Refactoring, RefactoringKind};

pub(crate) const HOW_TO_UNFOLD: &str = "--full shows them";
pub(crate) const EDITS_IN_MOVED_CODE: &str = "edits in moved code";

/// Such as "84 files changed: 1 risk, 3 edits to read, 412 folded (--full shows them)".
pub(crate) fn headline(files: usize, risks: usize, left: usize, folded: usize) -> String {
    let files = counted(files, "file");
    let left = if left == 0 { "no edit".to_owned() } else { counted(left, "edit") };
    let left = if risks == 0 { left } else { format!("{}, {left}", counted(risks, "risk")) };
    match folded {
        0 => format!("{files} changed: {left} to read (--full lists every file)"),
        _ => format!("{files} changed: {left} to read, {folded} folded ({HOW_TO_UNFOLD})"),
    }
}

/// What a refactoring has in common with those that say the same of other places.
pub(crate) fn gist(diff: &Diff, found: &Refactoring) -> String {
    let subject = found.subject.name();
    match (found.kind, &found.old_name, &found.new_name) {
        (RefactoringKind::Rename, Some(old), Some(new)) => {
            format!("renamed {subject} `{old}` to `{new}`")
        }
        (RefactoringKind::Add, _, Some(new)) => format!("added {subject} `{new}`"),
        (RefactoringKind::Remove, Some(old), _) => format!("removed {subject} `{old}`"),
        (RefactoringKind::Extract, _, Some(new)) if found.subject == Subject::Function => {
            format!("extracted function `{new}`")
        }
        (RefactoringKind::Inline, Some(old), _) if found.subject == Subject::Function => {
            format!("inlined function `{old}`")
        }
        _ => refactoring(diff, found),
    }
}

pub(crate) fn repeated(gist: &str, count: usize) -> String {
    format!("{gist} ({count} times)")
}

pub(crate) fn more_refactorings(count: usize) -> String {
    format!("and {} (--format summary lists them)", counted(count, "more refactoring"))
}

/// For the lines of folded moves on one side, with the place of their other end if they have one.
pub(crate) fn absence(side: Side, lines: usize, other_end: Option<String>) -> String {
    let lines = counted(lines, "line");
    match (side, other_end) {
        (Side::Old, Some(place)) => format!("{lines} moved to {place}"),
        (Side::New, Some(place)) => format!("{lines} moved from {place}"),
        (Side::Old, None) => format!("{lines} moved to several files"),
        (Side::New, None) => format!("{lines} moved from several files"),
    }
}
