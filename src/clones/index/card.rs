//! A file's seeds without its outline: enough to tell whether a search has to look at the file.

use super::outline::Outline;
use super::seeds::{context, seed_size, seeds_at};
use crate::clones::options::Options;

const SEED_BYTES: usize = size_of::<u64>();
/// For each segment: its two seeds, and one byte of its gist.
const ROW_BYTES: usize = 2 * SEED_BYTES + 1;
const NO_SEED: u64 = 0;

/// The size of the seeds in one byte, and then the rows. It is used just as it is stored.
#[derive(Debug)]
pub(crate) struct Card(Vec<u8>);

impl Card {
    /// Without an outline, it is the card of a file that is not searched.
    pub(crate) fn new(outline: Option<&Outline>, options: &Options) -> Self {
        let (segments, size) = (outline.map_or(&[][..], |it| &it.segments), seed_size(options));
        let mut bytes = Vec::with_capacity(1 + ROW_BYTES * segments.len());
        bytes.push(size as u8);
        for (start, segment) in segments.iter().enumerate() {
            for seed in seeds_at(&segments[start..], size) {
                bytes.extend_from_slice(&seed.unwrap_or(NO_SEED).to_le_bytes());
            }
            bytes.push(segment.gist as u8);
        }
        Self(bytes)
    }

    /// `None` unless it was made for the seeds of these options.
    pub(crate) fn from_bytes(bytes: Vec<u8>, options: &Options) -> Option<Self> {
        let fits = u32::from(*bytes.first()?) == seed_size(options) && bytes.len() % ROW_BYTES == 1;
        fits.then_some(Self(bytes))
    }

    pub(crate) fn into_bytes(self) -> Vec<u8> {
        self.0
    }

    fn rows(&self) -> &[[u8; ROW_BYTES]] {
        self.0[1..].as_chunks().0
    }

    /// There are two slots to a segment, one for each kind of seed.
    pub(super) fn slots(&self) -> usize {
        2 * self.rows().len()
    }

    #[inline]
    pub(super) fn seed(&self, slot: usize) -> Option<u64> {
        let bytes = self.0[1 + slot / 2 * ROW_BYTES + slot % 2 * SEED_BYTES..].first_chunk()?;
        Some(u64::from_le_bytes(*bytes)).filter(|&seed| seed != NO_SEED)
    }

    pub(super) fn context(&self, segment: u32) -> u64 {
        context(self.rows()[segment as usize..].iter().map(|row| row[ROW_BYTES - 1].into()))
    }
}
