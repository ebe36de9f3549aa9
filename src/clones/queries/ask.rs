//! The questions that can be put to an index.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashSet;

use super::classes;
use super::corpus::Corpus;
use super::links::Wanted;
use super::model::Class;
use crate::clones::index::{Index, Outline, Segment};
use crate::clones::options::Options;
use crate::syntax::Document;

/// Any long file has most shapes, so a segment that has the same gist too counts this many times.
const SAME_GIST_WEIGHT: u32 = 3;

impl Index {
    /// Every class, in the order of [`Class::ranked`]. Once `cancel` is set, some are missing.
    pub(crate) fn classes(&self, cancel: &AtomicBool) -> Vec<Class> {
        let corpus = Corpus::new(self, cancel);
        Class::ranked(&corpus, &classes::find(&corpus, Wanted::Everything), self.shared_folder())
    }

    /// The classes that have a member in one file, at a cost that goes with the size of that file.
    pub(crate) fn classes_of(&self, path: &Path, cancel: &AtomicBool) -> Vec<Class> {
        let corpus = Corpus::new(self, cancel);
        let Some(file) = corpus.file_at(path) else { return Vec::new() };
        let focus = BTreeMap::from([(file, vec![true; corpus.outline(file).segments.len()])]);
        let mut found = classes::find(&corpus, Wanted::Around(&focus));
        found.retain(|class| class.iter().any(|member| member.run.file == file));
        Class::ranked(&corpus, &found, self.shared_folder())
    }

    /// The innermost folder that holds all the files.
    fn shared_folder(&self) -> &Path {
        let ends = self.files.keys().next().zip(self.files.keys().next_back());
        let folder = ends
            .and_then(|(first, last)| first.ancestors().skip(1).find(|it| last.starts_with(it)));
        folder.unwrap_or(Path::new(""))
    }

    /// The `most` other files in a document's language that share the most with the code in `bytes`.
    pub(crate) fn files_like(
        &self,
        document: &Document,
        bytes: Range<usize>,
        most: usize,
    ) -> Vec<&Document> {
        let Ok(ours) = Outline::new(document, &Options { generated: true, ..self.options }) else {
            return Vec::new();
        };
        let mut wanted: Vec<_> = ours.leaves_in(bytes).map(|leaf| ours.segment_of(leaf)).collect();
        wanted.dedup();
        let shared = |theirs: &Outline| -> u32 {
            let shapes: FxHashSet<_> = theirs.segments.iter().map(|it| it.shape).collect();
            let gists: FxHashSet<_> = theirs.segments.iter().map(|it| it.gist).collect();
            let worth = |segment: &Segment| match gists.contains(&segment.gist) {
                true => SAME_GIST_WEIGHT * segment.size,
                false => u32::from(shapes.contains(&segment.shape)) * segment.size,
            };
            wanted.iter().map(|&segment| worth(ours.segment(segment))).sum()
        };
        let is_candidate = |theirs: &&Outline| {
            let languages = document.language().zip(theirs.document.language());
            theirs.path() != document.path() && languages.is_some_and(|(a, b)| a.is_akin(b))
        };
        let mut files: Vec<_> = self.files.values().map(|it| &*it.1).filter(is_candidate).collect();
        files.sort_by_cached_key(|theirs| Reverse(shared(theirs)));
        files.into_iter().take(most).map(|outline| &**outline.document).collect()
    }
}
