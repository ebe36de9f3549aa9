//! In a large change, which closed files a keystroke waits for.
//!
//! With a function moved from the open `a.py` to `b.py`, and 70 other files changed, a key in
//! `a.py` compares only those two. The other 70 come back when the typing pauses.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::diff::{Diff, Side};

/// Up to this many closed files cost a keystroke little, and it takes them all in.
const FEW_CLOSED_FILES: usize = 8;

#[derive(Default)]
pub(super) struct Focus {
    /// The files that shared a change with an open one in the last whole review, if that was large.
    related: Option<HashSet<PathBuf>>,
    wants_whole: bool,
    is_partial: bool,
}

impl Focus {
    /// Whether the next review takes in a closed file.
    pub(super) fn takes(&self, path: &Path) -> bool {
        self.wants_whole || self.related.as_ref().is_none_or(|related| related.contains(path))
    }

    /// Whether the last review left files out.
    pub(super) fn is_partial(&self) -> bool {
        self.is_partial
    }

    pub(super) fn widen(&mut self) {
        self.wants_whole = true;
    }

    /// The typing goes on, so what was left out can wait for the next pause.
    pub(super) fn after_cancel(&mut self) {
        self.wants_whole &= !self.is_partial;
    }

    pub(super) fn after_review(&mut self, diff: &Diff, is_open: impl Fn(&Path) -> bool) {
        self.is_partial = !std::mem::take(&mut self.wants_whole) && self.related.is_some();
        if !self.is_partial {
            let closed = (0..diff.files.len()).filter(|&file| !is_open(path(diff, file))).count();
            self.related = (closed > FEW_CLOSED_FILES).then(|| related_files(diff, is_open));
        }
    }
}

fn path(diff: &Diff, file: usize) -> &Path {
    let document = diff.document(Side::New, file).or(diff.document(Side::Old, file));
    document.map_or(Path::new(""), |document| document.path())
}

fn related_files(diff: &Diff, is_open: impl Fn(&Path) -> bool) -> HashSet<PathBuf> {
    let mut related = HashSet::new();
    for change in &diff.changes {
        let ends = change.old.iter().chain(&change.new).map(|place| place.file);
        let tokens = change.rename().into_iter().flat_map(|rename| &rename.tokens);
        let mut touched = ends.clone().chain(tokens.map(|token| token.new.file as usize));
        if touched.any(|file| is_open(path(diff, file))) {
            related.extend(ends.map(|file| path(diff, file).to_owned()));
        }
    }
    related
}
