//! The files of a review, with what happened to each besides the changes in its text.

use std::ops::Range;

use crate::diff::{Place, Side, Sides, Verdict};
use crate::lsp::analysis::Analysis;
use crate::lsp::protocol::FileStatus;
use crate::report;
use crate::report::wording::captions::{self, FileFate};
use crate::report::wording::checklist as words;
use crate::review::live::conflict_markers;
use crate::workspace::Mode;

/// The indices of the files that `treelens review` lists, by path.
pub(super) fn listed(analysis: &Analysis) -> Vec<usize> {
    let files = analysis.review().files().filter(|&file| differs(analysis, file));
    let mut files: Vec<_> = files.map(|file| file.index).collect();
    files.sort_by_key(|&file| analysis.path(file));
    files
}

pub(super) fn file(analysis: &Analysis, index: usize) -> report::File<'_> {
    let report = analysis.review();
    report::File { report, index, diff: &report.diff.files[index], facts: report.facts[index] }
}

pub(super) fn markers(analysis: &Analysis, index: usize) -> Vec<Range<usize>> {
    let file = file(analysis, index);
    conflict_markers(&file.diff.documents, file.facts.is_conflicted)
}

/// The first conflict of a file, or else its start.
pub(super) fn start(analysis: &Analysis, file: usize) -> (Side, Place) {
    let side =
        if analysis.diff().document(Side::New, file).is_some() { Side::New } else { Side::Old };
    (side, Place { file, range: markers(analysis, file).into_iter().next().unwrap_or(0..0) })
}

/// All that is to be said of a file besides its changes.
pub(super) fn fate(analysis: &Analysis, index: usize) -> Option<String> {
    let file = file(analysis, index);
    let content = match file.diff.verdict {
        _ if !file.facts.is_compared() => Some(words::NOT_COMPARED),
        Verdict::Binary => Some(words::BINARY),
        Verdict::Formatting if file.diff.documents.all(Option::is_some) => {
            Some(words::ONLY_FORMATTING)
        }
        _ => None,
    };
    let parts = message(analysis, index).into_iter().chain(content.map(String::from));
    parts.reduce(|first, second| format!("{first}, {second}"))
}

/// An open file is in the review also when it has not changed.
fn differs(analysis: &Analysis, file: report::File) -> bool {
    let is_open = analysis.version(file.index).is_some();
    let text = |side| analysis.diff().document(side, file.index).map(|it| it.text());
    // A buffer does not tell its encoding, so that cannot be what differs.
    file.is_changed()
        || file.diff.verdict != Verdict::Identical
            && !(is_open && text(Side::Old) == text(Side::New))
}

pub(super) fn status(file: report::File) -> FileStatus {
    let has_same_content = file.facts.is_compared() && file.diff.verdict == Verdict::Identical;
    match &file.diff.documents {
        Sides { old: None, .. } => FileStatus::Added,
        Sides { new: None, .. } => FileStatus::Deleted,
        Sides { old: Some(old), new: Some(new) } if old.path() != new.path() => FileStatus::Renamed,
        _ if has_same_content && changed_modes(file).is_some() => FileStatus::Mode,
        _ => FileStatus::Modified,
    }
}

fn changed_modes(file: report::File) -> Option<(Mode, Mode)> {
    file.facts.modes.old.zip(file.facts.modes.new).filter(|(old, new)| old != new)
}

/// What a list of the changes alone would not tell.
pub(super) fn message(analysis: &Analysis, index: usize) -> Option<String> {
    let file = file(analysis, index);
    if !markers(analysis, index).is_empty() {
        return Some(words::HAS_MARKERS.into());
    } else if file.facts.is_conflicted {
        return Some(words::UNMERGED.into());
    }
    let has_changes = file.facts.is_compared()
        && file.diff.verdict == Verdict::Changed
        && !(file.diff.spans.old.is_empty() && file.diff.spans.new.is_empty());
    let fate = match status(file) {
        FileStatus::Renamed => {
            Some(FileFate::RenamedFrom(file.diff.documents.old.as_ref()?.path()))
        }
        _ if has_changes || !file.is_changed() => None,
        FileStatus::Added => Some(FileFate::Added),
        FileStatus::Deleted => Some(FileFate::Deleted),
        FileStatus::Modified => Some(FileFate::Changed),
        FileStatus::Mode => None,
    };
    captions::file(fate, changed_modes(file))
}
