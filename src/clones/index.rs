//! The index from hashes of statements to where they stand, kept current one file at a time.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::{FxHashMap, FxHashSet};

use super::corpus::Corpus;
use super::hash::mix;
use super::links::Scope;
use super::outline::Segment;
use super::{Class, Options, Outline, classes};
use crate::syntax::Document;

/// Any long file has most shapes, so a statement that has the same words too counts this many times.
const SAME_WORDS_WEIGHT: u32 = 3;

/// Where a seed starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Site {
    pub file: u32,
    pub segment: u32,
}

/// The outlines of a set of files. No answer depends on the order in which they came.
#[derive(Debug)]
pub(crate) struct Index {
    pub(super) options: Options,
    /// Each with the number that its sites carry.
    pub(super) files: BTreeMap<PathBuf, (u32, Arc<Outline>)>,
    free_numbers: Vec<u32>,
    pub(super) sites: FxHashMap<u64, Vec<Site>>,
}

impl Index {
    pub(crate) fn new(options: Options) -> Self {
        Self {
            options,
            files: BTreeMap::new(),
            free_numbers: Vec::new(),
            sites: FxHashMap::default(),
        }
    }

    /// Adds a file, in place of any with the same path.
    pub(crate) fn insert(&mut self, outline: Outline) {
        self.remove(outline.path());
        let file = self.free_numbers.pop().unwrap_or(self.files.len() as u32);
        for (seed, segment) in all_seeds(&outline, &self.options) {
            self.sites
                .entry(seed)
                .or_insert_with(|| Vec::with_capacity(1))
                .push(Site { file, segment });
        }
        self.files.insert(outline.path().to_owned(), (file, Arc::new(outline)));
    }

    pub(crate) fn remove(&mut self, path: &Path) {
        let Some((file, outline)) = self.files.remove(path) else { return };
        let seeds: FxHashSet<_> =
            all_seeds(&outline, &self.options).map(|(seed, _)| seed).collect();
        for seed in seeds {
            if let Entry::Occupied(mut sites) = self.sites.entry(seed) {
                sites.get_mut().retain(|site| site.file != file);
                if sites.get().is_empty() {
                    sites.remove();
                }
            }
        }
        self.free_numbers.push(file);
    }

    /// How many numbers of files have been in use at once.
    pub(super) fn numbers(&self) -> usize {
        self.files.len() + self.free_numbers.len()
    }

    /// Every class, those that repeat the most code first. Once `cancel` is set, some are missing.
    pub(crate) fn classes(&self, cancel: &AtomicBool) -> Vec<Class> {
        let corpus = Corpus::new(self, cancel);
        Class::ranked(&corpus, &classes::find(&corpus, Scope::Everything))
    }

    /// The classes that have a member in one file, at a cost that goes with the size of that file.
    pub(crate) fn classes_of(&self, path: &Path, cancel: &AtomicBool) -> Vec<Class> {
        let corpus = Corpus::new(self, cancel);
        let Some(file) = corpus.file_at(path) else { return Vec::new() };
        let focus = BTreeMap::from([(file, vec![true; corpus.outline(file).segments.len()])]);
        let mut found = classes::find(&corpus, Scope::Around(&focus));
        found.retain(|class| class.iter().any(|member| member.run.file == file));
        Class::ranked(&corpus, &found)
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
                true => SAME_WORDS_WEIGHT * segment.size,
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
        files.into_iter().take(most).map(|outline| &*outline.document).collect()
    }
}

fn all_seeds<'a>(
    outline: &'a Outline,
    options: &Options,
) -> impl Iterator<Item = (u64, u32)> + use<'a> {
    seeds(outline, 0..outline.segments.len() as u32, options)
}

/// The seeds that lie wholly in some segments, each with the segment that it starts at.
///
/// A seed hashes the fewest segments that reach a size. There are two kinds. One that keeps words is
/// telling at a quarter of the least clone, and one of shapes alone needs twice that.
pub(super) fn seeds<'a>(
    outline: &'a Outline,
    segments: Range<u32>,
    options: &Options,
) -> impl Iterator<Item = (u64, u32)> + use<'a> {
    let size = (options.min_size / 4).clamp(2, 16);
    segments.clone().flat_map(move |start| {
        let rest = &outline.segments[start as usize..segments.end as usize];
        let by_gist = seed(rest, size, |segment| segment.gist.into());
        let by_shape = seed(rest, 2 * size, |segment| !u64::from(segment.shape));
        by_gist.into_iter().chain(by_shape).map(move |seed| (seed, start))
    })
}

fn seed(segments: &[Segment], size: u32, hash_of: impl Fn(&Segment) -> u64) -> Option<u64> {
    let (mut hash, mut covered) = (0, 0);
    segments.iter().take_while(|segment| !segment.is_silent).find_map(|segment| {
        (hash, covered) = (mix(hash, hash_of(segment)), covered + segment.size);
        (covered >= size).then_some(hash)
    })
}
