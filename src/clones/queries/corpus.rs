//! The files that one search sees: an index, perhaps with other versions of some files laid over it.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::run::Run;
use crate::clones::index::{Index, Outline, SegmentId};
use crate::clones::options::Options;

/// Files are numbered in the order of their paths, so that no answer depends on an index's history.
pub(in crate::clones) struct Corpus<'a> {
    pub options: Options,
    files: Vec<&'a Arc<Outline>>,
    /// Each index, with our number for each of its files that is not hidden.
    layers: Vec<(&'a Index, Vec<Option<u32>>)>,
    cancel: &'a AtomicBool,
}

impl<'a> Corpus<'a> {
    pub(in crate::clones) fn new(index: &'a Index, cancel: &'a AtomicBool) -> Self {
        Self::of_layers(&[index], &|_, _| true, cancel)
    }

    /// `top`, and the files of `base` that it does not replace and that are not hidden.
    pub(in crate::clones) fn overlaid(
        base: &'a Index,
        top: &'a Index,
        is_hidden: &dyn Fn(&Path) -> bool,
        cancel: &'a AtomicBool,
    ) -> Self {
        let shows =
            |layer, path: &Path| layer == 1 || !top.files.contains_key(path) && !is_hidden(path);
        Self::of_layers(&[base, top], &shows, cancel)
    }

    fn of_layers(
        indices: &[&'a Index],
        shows: &dyn Fn(usize, &Path) -> bool,
        cancel: &'a AtomicBool,
    ) -> Self {
        let mut shown = Vec::new();
        for (layer, index) in indices.iter().enumerate() {
            let files = index.files.iter().filter(|(path, _)| shows(layer, path));
            shown.extend(files.map(|(path, (number, outline))| (path, layer, *number, outline)));
        }
        shown.sort_by_key(|file| file.0);
        let mut layers: Vec<_> =
            indices.iter().map(|&index| (index, vec![None; index.numbers()])).collect();
        for (file, &(_, layer, number, _)) in shown.iter().enumerate() {
            layers[layer].1[number as usize] = Some(file as u32);
        }
        let files = shown.into_iter().map(|file| file.3).collect();
        Self { options: indices[0].options, files, layers, cancel }
    }

    pub(in crate::clones) fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    #[inline]
    pub(in crate::clones) fn outline(&self, file: u32) -> &'a Arc<Outline> {
        self.files[file as usize]
    }

    pub(in crate::clones) fn file_at(&self, path: &Path) -> Option<u32> {
        self.files.binary_search_by(|outline| outline.path().cmp(path)).ok().map(|file| file as u32)
    }

    pub(in crate::clones) fn run(&self, file: u32, first: u32, last: u32) -> Run<'a> {
        Run { outline: self.outline(file), file, first, last }
    }

    /// The seeds that stand in more than one place, and perhaps some others.
    pub(in crate::clones) fn repeated_seeds(&self) -> Vec<u64> {
        let all = self.layers.iter().flat_map(|(index, _)| &index.starts);
        let repeated = all.filter(|(_, starts)| starts.len() > 1 || self.layers.len() > 1);
        repeated.map(|(&seed, _)| seed).collect()
    }

    /// Where a seed stands, in no order.
    pub(in crate::clones) fn starts(&self, seed: u64) -> impl Iterator<Item = SegmentId> {
        self.layers.iter().flat_map(move |(index, numbers)| {
            let starts = index.starts.get(&seed).into_iter().flatten();
            starts.filter_map(|id| Some(SegmentId { file: numbers[id.file as usize]?, ..*id }))
        })
    }
}
