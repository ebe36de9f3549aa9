//! The files of a review, with what happened to each besides the changes in its text.

use crate::diff::{Place, Side, Sides, Verdict};
use crate::lsp::analysis::Analysis;
use crate::lsp::inert;
use crate::lsp::protocol::{FileStatus, ListedFile};
use crate::report;
use crate::report::wording::captions::{self, FileFate};
use crate::workspace::Mode;

pub(super) fn files(analysis: &Analysis) -> Vec<ListedFile> {
    let listed = analysis.review().files().filter(|&file| differs(analysis, file));
    listed.filter_map(|file| describe(analysis, file)).collect()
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

fn describe(analysis: &Analysis, file: report::File) -> Option<ListedFile> {
    let uri = |side| analysis.uri(analysis.diff().document(side, file.index)?.path());
    let status = status(file);
    let side = if status == FileStatus::Deleted { Side::Old } else { Side::New };
    Some(ListedFile {
        old_uri: uri(Side::Old),
        new_uri: uri(Side::New),
        status,
        message: message(file).as_deref().map(inert::plain),
        target: analysis.target(side, &Place { file: file.index, range: 0..0 })?,
    })
}

fn status(file: report::File) -> FileStatus {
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
fn message(file: report::File) -> Option<String> {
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
