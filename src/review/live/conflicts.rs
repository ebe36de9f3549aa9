//! Keeps the markers of an unfinished merge from being explained as edits.
//!
//! Both versions of a function, one under the other, would parse as a copy and a few moves. So such
//! a file is only said to have a conflict, until the markers are gone.

use std::ops::Range;
use std::sync::Arc;

use memchr::memmem;

use crate::diff::{Change, Diff, FilePair, Side};
use crate::review::files::File;

const OURS: &str = "<<<<<<<";
const DIVIDER: &str = "=======";
const THEIRS: &str = ">>>>>>>";

/// The marker that opens each conflict in the new version. In a file that git calls unmerged, a
/// conflict that is half resolved counts too. Markers that the base has are content.
pub(crate) fn conflict_markers(documents: &FilePair, is_unmerged: bool) -> Vec<Range<usize>> {
    let text = |side: Side| documents[side].as_ref().map_or("", |document| document.text());
    let found = conflicts(text(Side::New), is_unmerged);
    let is_new = !found.is_empty() && found.len() > conflicts(text(Side::Old), is_unmerged).len();
    if is_new { found } else { Vec::new() }
}

fn conflicts(text: &str, is_unmerged: bool) -> Vec<Range<usize>> {
    let mut starts = lines_with(text, OURS);
    if starts.is_empty() && is_unmerged {
        starts = lines_with(text, THEIRS);
    } else if !starts.is_empty() && !is_unmerged {
        let (dividers, ends) = (lines_with(text, DIVIDER), lines_with(text, THEIRS));
        let after = |lines: &[usize], at: usize| {
            lines.get(lines.partition_point(|&line| line < at)).copied()
        };
        starts.retain(|&start| after(&dividers, start).and_then(|it| after(&ends, it)).is_some());
    }
    starts.into_iter().map(|start| start..start + OURS.len()).collect()
}

/// The offsets of the lines whose first word is `marker`.
fn lines_with(text: &str, marker: &str) -> Vec<usize> {
    let bytes = text.as_bytes();
    let is_first_word = |&at: &usize| {
        (at == 0 || bytes[at - 1] == b'\n')
            && bytes.get(at + marker.len()).is_none_or(u8::is_ascii_whitespace)
    };
    memmem::find_iter(bytes, marker).filter(is_first_word).collect()
}

/// Makes text of the files that have markers, so that they share no change with another file.
/// Says for each file whether it has any.
pub(super) fn set_aside(files: &mut [File]) -> Vec<bool> {
    let set_aside = |file: &mut File| {
        let has_markers = !conflict_markers(&file.documents, file.facts.is_conflicted).is_empty();
        if has_markers {
            file.facts.is_conflicted = true;
            for document in file.documents.old.iter_mut().chain(&mut file.documents.new) {
                *document = Arc::new(document.read_as(None));
            }
        }
        has_markers
    };
    files.iter_mut().map(set_aside).collect()
}

/// Takes out the changes of the files that were [set aside](set_aside). Their lines stay aligned.
pub(super) fn drop_changes(diff: &mut Diff, is_aside: &[bool]) {
    if !is_aside.contains(&true) {
        return;
    }
    let stays = |change: &Change| change.old.iter().chain(&change.new).any(|it| !is_aside[it.file]);
    let mut numbers = 0..;
    let number = |change| stays(change).then(|| numbers.next()).flatten();
    let renumbered: Vec<Option<usize>> = diff.changes.iter().map(number).collect();
    diff.changes.retain(stays);
    for change in &mut diff.changes {
        change.within = change.within.and_then(|outer| renumbered[outer]);
    }
    for file in &mut diff.files {
        for span in file.spans.old.iter_mut().chain(&mut file.spans.new) {
            span.change = span.change.and_then(|change| renumbered[change]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_conflict_counts_unless_git_reports_one() {
        let whole = "a\n<<<<<<< ours\nb\n=======\nc\n>>>>>>> theirs\n";
        assert_eq!(conflicts(whole, false).first(), Some(&(2..9)));
        assert_eq!(conflicts(&whole.replace('\n', "\r\n"), false).len(), 1);
        for part in ["<<<<<<< ours\nb\n", "c\n>>>>>>> theirs\n"] {
            assert_eq!((conflicts(part, false).len(), conflicts(part, true).len()), (0, 1));
        }
        for text in ["Heading\n=======\n", "a <<<<<<< b\n", "<<<<<<<<<<\n"] {
            assert!(conflicts(text, true).is_empty(), "{text}");
        }
    }
}
