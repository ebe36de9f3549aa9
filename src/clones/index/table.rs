//! The table from seeds to where they start, kept current one file at a time.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::Outline;
use super::seeds::{SegmentId, seeds};
use super::shelf::Shelf;
use crate::clones::options::Options;

/// The outlines of a set of files. No answer depends on the order in which they came.
#[derive(Debug)]
pub(crate) struct Index {
    pub(in crate::clones) options: Options,
    /// Each with the number that its segments have in `starts`.
    pub(in crate::clones) files: BTreeMap<PathBuf, (u32, Arc<Outline>)>,
    free_numbers: Vec<u32>,
    pub(in crate::clones) starts: FxHashMap<u64, Vec<SegmentId>>,
    /// More files, at other paths, which only the search for findings sees.
    pub(in crate::clones) shelf: Shelf,
}

impl Index {
    pub(crate) fn new(options: Options) -> Self {
        Self::with_shelf(options, Shelf::default())
    }

    pub(crate) fn with_shelf(options: Options, shelf: Shelf) -> Self {
        Self {
            options,
            shelf,
            files: BTreeMap::new(),
            free_numbers: Vec::new(),
            starts: FxHashMap::default(),
        }
    }

    /// Adds a file, in place of any with the same path.
    pub(crate) fn insert(&mut self, outline: Outline) {
        self.remove(outline.path());
        let file = self.free_numbers.pop().unwrap_or(self.files.len() as u32);
        for (seed, segment) in all_seeds(&outline, &self.options) {
            self.starts
                .entry(seed)
                .or_insert_with(|| Vec::with_capacity(1))
                .push(SegmentId { file, segment });
        }
        self.files.insert(outline.path().to_owned(), (file, Arc::new(outline)));
    }

    pub(crate) fn remove(&mut self, path: &Path) {
        let Some((file, outline)) = self.files.remove(path) else { return };
        let seeds: FxHashSet<_> =
            all_seeds(&outline, &self.options).map(|(seed, _)| seed).collect();
        for seed in seeds {
            if let Entry::Occupied(mut starts) = self.starts.entry(seed) {
                starts.get_mut().retain(|id| id.file != file);
                if starts.get().is_empty() {
                    starts.remove();
                }
            }
        }
        self.free_numbers.push(file);
    }

    /// How many numbers of files have been in use at once.
    pub(in crate::clones) fn numbers(&self) -> usize {
        self.files.len() + self.free_numbers.len()
    }
}

fn all_seeds<'a>(
    outline: &'a Outline,
    options: &Options,
) -> impl Iterator<Item = (u64, u32)> + use<'a> {
    seeds(outline, 0..outline.segments.len() as u32, options)
}
