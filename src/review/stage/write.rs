//! Puts the result of a plan into the index.

use std::path::Path;
use std::sync::Arc;

use super::reviews::{Direction, IndexReview};
use crate::diff::{Plan, Side};
use crate::review::files::File;
use crate::review::options::Options;
use crate::syntax::Document;
use crate::workspace::git::Tracked;
use crate::workspace::git::index::{Content, Refusal, Update};
use crate::workspace::{Entry, EntryFacts, Mode};

impl IndexReview<'_> {
    /// Refuses if the index is no longer as it was read for a file that the plan touches.
    pub(crate) fn write(&self, plan: &Plan) -> Result<(), Refusal> {
        let (review, base) = (self.review(), self.base());
        let mut updates = Vec::new();
        for (&file, text) in &plan.texts {
            let [ours, theirs] = [base, base.other()].map(|side| review.diff.document(side, file));
            let EntryFacts { modes, is_conflicted, .. } = review.facts[file];
            if let Some(document) = theirs.or(ours).filter(|_| is_conflicted) {
                return Err(Refusal::Conflicted(document.path().into()));
            }
            let is_whole = plan.choice.files.contains(&file)
                || theirs.is_none() && text.trim_ascii().is_empty()
                || modes.old.iter().chain(&modes.new).any(|it| !it.is_regular());
            let mut update = |path: &Path, content| {
                let expected = self.index.entries.get(path).cloned();
                let takes_all_edits = is_whole && self.direction == Direction::Stage;
                updates.push(Update { path: path.into(), expected, content, takes_all_edits });
            };
            if is_whole {
                if let Some(ours) = ours.filter(|it| Some(it.path()) != theirs.map(Document::path))
                {
                    update(ours.path(), Content::Removed);
                }
                if let Some(theirs) = theirs {
                    update(theirs.path(), self.whole(file, theirs, text)?);
                }
            } else if let Some(document) = ours.or(theirs) {
                let mode = modes[base].or(modes[base.other()]).unwrap_or(Mode::File);
                update(document.path(), Content::Edited(mode, self.encoded(file, document, text)?));
            }
        }
        self.index.git.update_index(&updates)
    }

    /// The content that makes the index's file the other version, which is `theirs`.
    fn whole(&self, file: usize, theirs: &Document, text: &str) -> Result<Content, Refusal> {
        let facts = self.review().facts[file];
        if self.direction == Direction::Unstage {
            let committed = self.committed.get(theirs.path());
            let stored = committed.and_then(|it| Some(Content::Stored(it.mode, it.id.clone()?)));
            return stored.ok_or_else(|| Refusal::Changed(theirs.path().into()));
        }
        let mode = facts.modes.new.unwrap_or(Mode::File);
        let is_saved = || self.saved(file).is_some_and(|it| it.text() == theirs.text());
        if !facts.is_compared() || !mode.is_regular() || is_saved() {
            return Ok(Content::WorkingFile);
        }
        let model = self.review().diff.document(Side::Old, file).unwrap_or(theirs);
        Ok(Content::Edited(mode, self.encoded(file, model, text)?))
    }

    /// `text` in the encoding of `model`. A buffer has none, and a file in ASCII has many, so there the
    /// working file tells.
    fn encoded(&self, file: usize, model: &Document, text: &str) -> Result<Vec<u8>, Refusal> {
        let is_new = self.review().diff.document(Side::Old, file).is_none();
        let agrees = |saved: &Arc<Document>| {
            is_new || saved.encoded(model.text()) == model.encoded(model.text())
        };
        let is_undecided = is_new || model.text().is_ascii() && !text.is_ascii();
        let saved = is_undecided.then(|| self.saved(file)).flatten().filter(agrees);
        let bytes = saved.as_deref().unwrap_or(model).encoded(text);
        bytes.ok_or_else(|| Refusal::Encoding(model.path().into()))
    }

    /// The working file, as it is on disk.
    fn saved(&self, file: usize) -> Option<Arc<Document>> {
        let path = self.review().diff.document(Side::New, file)?.path().to_owned();
        let version =
            self.index.git.read(&[&Tracked { path, mode: Mode::File, id: None }]).ok()?.pop();
        File::open(Entry::new(None, version), &Options::new(&self.index.settings)).documents.new
    }
}
