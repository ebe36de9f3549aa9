//! Turns the new text of an index entry into bytes, so that what nobody edited stays as it is.

use std::sync::Arc;

use super::reviews::{Direction, IndexReview};
use crate::diff::{edits_between, with_line_ends_kept};
use crate::review::files::File;
use crate::review::options::Options;
use crate::syntax::{Document, Form, unify_line_breaks};
use crate::workspace::git::Tracked;
use crate::workspace::{Entry, Mode};

impl IndexReview<'_> {
    /// The bytes of an entry that is to have `text`; `None` if a character has no certain bytes.
    pub(super) fn encoded(&self, file: usize, text: &str) -> Option<Vec<u8>> {
        let diff = &self.review().diff;
        let ours = diff.document(self.base(), file);
        let (before, form) = ours.map_or(("", Form::Plain), |it| (it.text(), it.form()));
        // An editor may give every line of a file one kind of line break.
        let text = with_line_ends_kept(before, text);
        let Some(theirs) = diff.document(self.base().other(), file) else {
            return form.encode(&text);
        };
        let mut their_form = theirs.form();
        // A text in ASCII is in many encodings, and an empty one in all.
        if form == Form::Plain && before.is_ascii() {
            // The review has not read a working file that git is told to leave alone.
            if self.direction == Direction::Stage && their_form == Form::Plain && !text.is_ascii() {
                their_form =
                    self.saved(theirs).map_or(their_form, |it| it.form_shown(theirs.text()));
            }
            if before.is_empty() || their_form.is_legacy() {
                return their_form.encode(&text);
            }
        }
        let mut edits = edits_between(file, before, &text).into_iter();
        if edits.any(|(_, arriving)| their_form.encode(&arriving).is_none()) {
            return None;
        }
        form.encode(&text)
    }

    /// The working file of a document, as it is on disk.
    pub(super) fn saved(&self, document: &Document) -> Option<Arc<Document>> {
        let file = Tracked { path: document.path().into(), mode: Mode::File, id: None };
        let version = self.index.git.read(&[&file]).ok()?.pop();
        let file = File::open(Entry::new(None, version), &Options::new(&self.index.settings));
        file.documents.new
    }
}

/// Whether a buffer has the text of the `saved` file, as an editor would show that.
pub(super) fn shows(buffer: &Document, saved: &Arc<Document>) -> bool {
    let is_shown = |text: &str| unify_line_breaks(text) == unify_line_breaks(buffer.text());
    let saved = saved.read_like(buffer);
    // An editor that takes every file for UTF-8 shows a mark for what it cannot read.
    is_shown(saved.text()) || is_shown(&String::from_utf8_lossy(&saved.bytes()))
}
