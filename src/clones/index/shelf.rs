//! Files of which only the cards are at hand. An outline is fetched when a search first looks at it.

use std::fmt;
use std::iter::successors;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::card::Card;
use super::outline::Outline;
use super::seeds::SegmentId;
use crate::clones::options::Options;

/// A bucket holds about this many slots. Fewer would make the table slower to fill, which every
/// review does, and a small change looks up only a few hundred seeds.
const SLOTS_IN_BUCKET: usize = 4;
const NO_SLOT: u32 = u32::MAX;

pub(crate) struct Shelved {
    path: PathBuf,
    card: Card,
    outline: OnceLock<Arc<Outline>>,
    fetch: Box<dyn Fn() -> Arc<Outline> + Send + Sync>,
}

impl Shelved {
    /// `fetch` gives the very outline that the card was made from, or else unwinds.
    pub(crate) fn new(
        path: PathBuf,
        card: Card,
        fetch: impl Fn() -> Outline + Send + Sync + 'static,
    ) -> Self {
        Self { path, card, outline: OnceLock::new(), fetch: Box::new(move || Arc::new(fetch())) }
    }

    pub(in crate::clones) fn at_hand(outline: Outline, options: &Options) -> Self {
        let (path, card) = (outline.path().to_owned(), Card::new(Some(&outline), options));
        let outline = Arc::new(outline);
        Self { path, card, outline: OnceLock::new(), fetch: Box::new(move || outline.clone()) }
    }

    pub(in crate::clones) fn path(&self) -> &Path {
        &self.path
    }

    #[inline]
    pub(in crate::clones) fn outline(&self) -> &Arc<Outline> {
        self.outline.get_or_init(&self.fetch)
    }

    pub(in crate::clones) fn context(&self, segment: u32) -> u64 {
        self.card.context(segment)
    }
}

impl fmt::Debug for Shelved {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.path.fmt(formatter)
    }
}

/// A hash table over the slots of all the cards, which are numbered through from file to file.
#[derive(Debug, Default)]
pub(crate) struct Shelf {
    files: Vec<Shelved>,
    /// The number of each file's first slot.
    first_slots: Vec<u32>,
    /// The last slot of each bucket, and for each slot the one before it in its bucket.
    buckets: Vec<u32>,
    earlier: Vec<u32>,
}

impl Shelf {
    pub(crate) fn new(files: Vec<Shelved>) -> Self {
        let slots: usize = files.iter().map(|file| file.card.slots()).sum();
        let mut buckets = vec![NO_SLOT; (slots / SLOTS_IN_BUCKET).next_power_of_two()];
        let (mut first_slots, mut earlier) = (Vec::new(), Vec::with_capacity(slots));
        let mask = buckets.len() - 1;
        for Shelved { card, .. } in &files {
            first_slots.push(earlier.len() as u32);
            for slot in 0..card.slots() {
                let number = earlier.len() as u32;
                let file_it = |seed| std::mem::replace(&mut buckets[seed as usize & mask], number);
                earlier.push(card.seed(slot).map_or(NO_SLOT, file_it));
            }
        }
        Self { files, first_slots, buckets, earlier }
    }

    pub(in crate::clones) fn files(&self) -> &[Shelved] {
        &self.files
    }

    /// Where a seed stands, with files numbered as in [`Self::files`].
    pub(in crate::clones) fn starts(&self, seed: u64) -> impl Iterator<Item = SegmentId> {
        let some = |slot: &u32| Some(*slot).filter(|&slot| slot != NO_SLOT);
        let last = self.buckets.get(seed as usize & self.buckets.len().saturating_sub(1));
        let bucket = successors(last.and_then(some), move |&it| some(&self.earlier[it as usize]));
        bucket.filter_map(move |number| {
            let file = self.first_slots.partition_point(|&first| first <= number) - 1;
            let slot = number - self.first_slots[file];
            let id = SegmentId { file: file as u32, segment: slot / 2 };
            (self.files[file].card.seed(slot as usize) == Some(seed)).then_some(id)
        })
    }
}
