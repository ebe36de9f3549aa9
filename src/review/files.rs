//! The files of a change, read and decoded. They are cheap to copy, and copies share their trees.

use std::sync::Arc;

use super::options::Options;
use crate::diff::FilePair;
use crate::syntax::{Document, Language};
use crate::workspace::{Entry, EntryFacts, Mode};

/// Both versions of one file.
#[derive(Clone, Debug, Default)]
pub(crate) struct File {
    pub documents: FilePair,
    pub facts: EntryFacts,
}

impl File {
    pub(crate) fn open(mut entry: Entry, options: &Options) -> Self {
        entry.withheld.take_if(|_| !options.respects_attributes);
        let (documents, facts) = entry.open(options.language, options.settings.parse_limits());
        Self { documents, facts }
    }

    /// The same file with an editor's buffer as its new version. One that is not compared stays so.
    pub(crate) fn with_buffer(&self, buffer: Arc<Document>) -> Self {
        let mut file = self.clone();
        if file.facts.is_compared() {
            file.documents.new = Some(buffer);
            // A file that is not on disk will be saved with the mode that it had.
            let modes = &mut file.facts.modes;
            modes.new = modes.new.or(modes.old).or(Some(Mode::File));
        }
        file
    }
}

/// All that is compared as one change.
#[derive(Clone, Debug)]
pub(crate) struct Files {
    pub files: Vec<File>,
    /// Whether two paths of one file mean that it was renamed.
    pub follows_paths: bool,
    /// How many changed files the settings left out.
    pub ignored: usize,
}

impl Files {
    /// The language of each version of each file that has new text.
    pub(super) fn languages(&self) -> impl Iterator<Item = &'static Language> {
        let has_new_text = |pair: &&FilePair| {
            let is_as_before = |new| pair.old.as_ref().is_some_and(|old| old.has_same_bytes(new));
            pair.new.as_deref().is_some_and(|new| !is_as_before(new))
        };
        let pairs = self.files.iter().map(|file| &file.documents).filter(has_new_text);
        pairs.flat_map(|pair| pair.old.iter().chain(&pair.new)).filter_map(|it| it.language())
    }
}

impl FromIterator<File> for Files {
    fn from_iter<I: IntoIterator<Item = File>>(files: I) -> Self {
        Self { files: files.into_iter().collect(), follows_paths: true, ignored: 0 }
    }
}
