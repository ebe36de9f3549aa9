//! Puts the result of a plan into the index.

use std::path::Path;

use super::bytes::shows;
use super::reviews::{Direction, IndexReview};
use crate::diff::Plan;
use crate::syntax::Document;
use crate::workspace::git::index::{Content, Refusal, Update};
use crate::workspace::{EntryFacts, Mode};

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
                update(document.path(), self.edited(file, document, mode, text)?);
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
        if !facts.is_compared() || !mode.is_regular() {
            return Ok(Content::WorkingFile);
        }
        match self.saved(theirs) {
            Some(saved) if shows(theirs, &saved) => Ok(Content::WorkingFile),
            // Nothing tells how the editor has made text of those bytes.
            Some(saved) if saved.is_binary() => Err(Refusal::Encoding(theirs.path().into())),
            _ => self.edited(file, theirs, mode, text),
        }
    }

    fn edited(
        &self,
        file: usize,
        named: &Document,
        mode: Mode,
        text: &str,
    ) -> Result<Content, Refusal> {
        let bytes =
            self.encoded(file, text).ok_or_else(|| Refusal::Encoding(named.path().into()))?;
        Ok(Content::Edited(mode, bytes))
    }
}
