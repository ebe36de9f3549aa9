//! Lays the buffers over a snapshot, and reviews the result.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::buffer::Buffer;
use super::conflicts;
use super::focus::Focus;
use super::snapshot::{Snapshot, Stored};
use crate::review::engine::compare;
use crate::review::files::{File, Files};
use crate::review::model::Review;
use crate::review::options::{Cancelled, Options};
use crate::syntax::{Document, ParseLimits};
use crate::workspace::Mode;

#[derive(Default)]
pub(crate) struct LiveReview {
    snapshot: Arc<Snapshot>,
    buffers: BTreeMap<PathBuf, Buffer>,
    focus: Focus,
    /// Whether a buffer with no grammar and no base in git, such as a commit message, is left out.
    pub skips_untracked_text: bool,
}

impl LiveReview {
    /// The file is reviewed once a snapshot has read its base.
    pub(crate) fn open(&mut self, path: PathBuf, mut buffer: Buffer) {
        buffer.forget_documents();
        self.buffers.insert(path, buffer);
    }

    pub(crate) fn close(&mut self, path: &Path) -> Option<Buffer> {
        self.buffers.remove(path)
    }

    pub(crate) fn buffer(&mut self, path: &Path) -> Option<&mut Buffer> {
        self.buffers.get_mut(path)
    }

    pub(crate) fn set_snapshot(&mut self, snapshot: Arc<Snapshot>) {
        if snapshot.settings.limits != self.snapshot.settings.limits {
            self.buffers.values_mut().for_each(Buffer::forget_documents);
        }
        if snapshot.range.is_some() {
            self.focus = Focus::default();
        }
        self.snapshot = snapshot;
        self.focus.widen();
    }

    pub(crate) fn review(&mut self, cancel: &AtomicBool) -> Result<Review, Cancelled> {
        let mut files = self.files();
        let has_conflict = conflicts::set_aside(&mut files.files);
        let options = Options { cancel, ..Options::new(&self.snapshot.settings) };
        let mut outcome = compare(files, &options);
        match &mut outcome {
            Ok(review) => {
                conflicts::drop_changes(&mut review.diff, &has_conflict);
                self.focus.after_review(&review.diff, |it| self.buffers.contains_key(it));
            }
            Err(Cancelled) => self.focus.after_cancel(),
        }
        outcome
    }

    fn files(&mut self) -> Files {
        let limits = self.snapshot.settings.parse_limits();
        self.buffers.iter_mut().for_each(|(path, it)| it.choose(self.snapshot.choices.of(path)));
        let file = |(path, stored): (&PathBuf, &Stored)| match (self.buffers.get_mut(path), stored)
        {
            (Some(buffer), Stored::Ignored) if self.skips_untracked_text => {
                let has_grammar =
                    |it: &File| it.documents.new.iter().any(|it| it.language().is_some());
                overlaid(path, stored, buffer, limits).filter(has_grammar)
            }
            (Some(buffer), _) => overlaid(path, stored, buffer, limits),
            (None, Stored::Changed(file)) if self.focus.takes(path) => Some(file.clone()),
            (None, _) => None,
        };
        self.snapshot.files.iter().filter_map(file).collect()
    }

    /// Whether the last review took in every changed file.
    pub(crate) fn is_whole(&self) -> bool {
        !self.focus.is_partial()
    }

    /// If the last review left files out, makes the next one take them in, and says so.
    pub(crate) fn widen(&mut self) -> bool {
        if self.focus.is_partial() {
            self.focus.widen();
        }
        self.focus.is_partial()
    }

    /// The buffers for which a parse from scratch might give another tree, not yet parsed.
    pub(crate) fn to_reparse(&self) -> Vec<Arc<Document>> {
        self.buffers.values().filter_map(Buffer::to_reparse).collect()
    }

    /// Takes documents from [`Self::to_reparse`], and says whether any was still of use.
    pub(crate) fn adopt(&mut self, documents: Vec<Arc<Document>>) -> bool {
        let mut has_adopted = false;
        for document in documents {
            if let Some(buffer) = self.buffers.get_mut(document.path()) {
                has_adopted |= buffer.adopt(document);
            }
        }
        has_adopted
    }
}

fn overlaid(
    path: &Path,
    stored: &Stored,
    buffer: &mut Buffer,
    limits: ParseLimits,
) -> Option<File> {
    let mut file = match stored {
        _ if buffer.is_too_large() => return None,
        Stored::LeftOut => return None,
        Stored::Changed(file) | Stored::Unchanged(file) => file.clone(),
        Stored::Unsaved | Stored::Ignored => File::default(),
    };
    file.documents.old = buffer.base(&file.documents);
    if let Stored::Ignored = stored {
        file.documents.old = Some(buffer.opened(path, limits));
        file.facts.modes.old = Some(Mode::File);
    }
    Some(file.with_buffer(buffer.document(path, limits)))
}
