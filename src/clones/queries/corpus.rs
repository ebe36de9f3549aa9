//! The files that one search sees: an index, perhaps with other versions of some files laid over it.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::run::Run;
use crate::clones::index::{Index, Outline, SegmentId, Shelved, context};
use crate::clones::options::Options;

/// Files are numbered in the order of their paths, so that no answer depends on an index's history.
pub(in crate::clones) struct Corpus<'a> {
    pub options: Options,
    files: Vec<File<'a>>,
    layers: Vec<Layer<'a>>,
    cancel: &'a AtomicBool,
}

#[derive(Clone, Copy)]
enum File<'a> {
    Held(&'a Arc<Outline>),
    Shelved(&'a Shelved),
}

impl<'a> File<'a> {
    fn path(self) -> &'a Path {
        match self {
            Self::Held(outline) => outline.path(),
            Self::Shelved(file) => file.path(),
        }
    }
}

/// An index, with our number for each of its files that is not hidden.
struct Layer<'a> {
    index: &'a Index,
    held: Vec<Option<u32>>,
    shelved: Vec<Option<u32>>,
}

impl<'a> Corpus<'a> {
    pub(in crate::clones) fn new(index: &'a Index, cancel: &'a AtomicBool) -> Self {
        Self::of_layers(&[index], &|_, _| true, cancel)
    }

    /// `top`, and the files of `base` that are not hidden. All that `top` replaces must be.
    pub(in crate::clones) fn overlaid(
        base: &'a Index,
        top: &'a Index,
        is_hidden: &dyn Fn(&Path) -> bool,
        cancel: &'a AtomicBool,
    ) -> Self {
        let shows = |layer, path: &Path| layer == 1 || !is_hidden(path);
        Self::of_layers(&[base, top], &shows, cancel)
    }

    fn of_layers(
        indices: &[&'a Index],
        shows: &dyn Fn(usize, &Path) -> bool,
        cancel: &'a AtomicBool,
    ) -> Self {
        let mut shown = Vec::new();
        for (layer, index) in indices.iter().enumerate() {
            let held = index.files.values().map(|(number, outline)| (*number, File::Held(outline)));
            let shelved = (0..).zip(index.shelf.files().iter().map(File::Shelved));
            let files = held.chain(shelved).filter(|(_, file)| shows(layer, file.path()));
            shown.extend(files.map(|(number, file)| (file, layer, number)));
        }
        shown.sort_by_key(|&(file, ..)| file.path());
        let layer = |&index: &&'a Index| Layer {
            index,
            held: vec![None; index.numbers()],
            shelved: vec![None; index.shelf.files().len()],
        };
        let mut layers: Vec<_> = indices.iter().map(layer).collect();
        for (ours, &(file, layer, theirs)) in (0..).zip(&shown) {
            let numbers = match file {
                File::Held(_) => &mut layers[layer].held,
                File::Shelved(_) => &mut layers[layer].shelved,
            };
            numbers[theirs as usize] = Some(ours);
        }
        let files = shown.into_iter().map(|(file, ..)| file).collect();
        Self { options: indices[0].options, files, layers, cancel }
    }

    pub(in crate::clones) fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    #[inline]
    pub(in crate::clones) fn outline(&self, file: u32) -> &'a Arc<Outline> {
        match self.files[file as usize] {
            File::Held(outline) => outline,
            File::Shelved(file) => file.outline(),
        }
    }

    /// The [`context`] of a seed that starts at a segment. No outline is taken from a shelf for it.
    pub(in crate::clones) fn context(&self, id: SegmentId) -> u64 {
        match self.files[id.file as usize] {
            File::Held(outline) => {
                context(outline.segments[id.segment as usize..].iter().map(|it| it.gist))
            }
            File::Shelved(file) => file.context(id.segment),
        }
    }

    pub(in crate::clones) fn file_at(&self, path: &Path) -> Option<u32> {
        self.files.binary_search_by(|file| file.path().cmp(path)).ok().map(|file| file as u32)
    }

    pub(in crate::clones) fn run(&self, file: u32, first: u32, last: u32) -> Run<'a> {
        Run { outline: self.outline(file), file, first, last }
    }

    /// The seeds that stand in more than one place, and perhaps some others.
    pub(in crate::clones) fn repeated_seeds(&self) -> Vec<u64> {
        let all = self.layers.iter().flat_map(|layer| &layer.index.starts);
        let repeated = all.filter(|(_, starts)| starts.len() > 1 || self.layers.len() > 1);
        repeated.map(|(&seed, _)| seed).collect()
    }

    /// Where a seed stands, in no order.
    pub(in crate::clones) fn starts(&self, seed: u64) -> impl Iterator<Item = SegmentId> {
        let ours = |numbers: &[Option<u32>], id: SegmentId| {
            Some(SegmentId { file: numbers[id.file as usize]?, ..id })
        };
        self.layers.iter().flat_map(move |Layer { index, held, shelved }| {
            let starts = index.starts.get(&seed).into_iter().flatten();
            let on_shelf = index.shelf.starts(seed).filter_map(move |id| ours(shelved, id));
            starts.filter_map(move |&id| ours(held, id)).chain(on_shelf)
        })
    }
}
