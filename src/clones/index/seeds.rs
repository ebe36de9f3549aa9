//! Hashes a few adjacent segments into a seed, which two copies are likely to share.

use std::ops::Range;

use super::outline::{Outline, Segment};
use crate::clones::hash::mix;
use crate::clones::options::Options;

/// The least clone holds this many seeds end to end, so that an edit or two leave one whole.
const SEEDS_IN_LEAST_CLONE: u32 = 4;
/// A seed of one node is everywhere. One of more than a long statement is too easily broken.
const LEAST_SEED_NODES: u32 = 2;
const MOST_SEED_NODES: u32 = 16;

/// One segment of one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::clones) struct SegmentId {
    pub file: u32,
    pub segment: u32,
}

/// The seeds that lie wholly in some segments, each with the segment that it starts at.
///
/// A seed hashes the fewest segments that reach a size. There are two kinds, of gists and of
/// shapes. One of shapes says less, so it is twice as long.
pub(in crate::clones) fn seeds<'a>(
    outline: &'a Outline,
    segments: Range<u32>,
    options: &Options,
) -> impl Iterator<Item = (u64, u32)> + use<'a> {
    let size = seed_size(options);
    segments.clone().flat_map(move |start| {
        let both = seeds_at(&outline.segments[start as usize..segments.end as usize], size);
        both.into_iter().flatten().map(move |seed| (seed, start))
    })
}

pub(super) fn seed_size(options: &Options) -> u32 {
    (options.min_size / SEEDS_IN_LEAST_CLONE).clamp(LEAST_SEED_NODES, MOST_SEED_NODES)
}

/// The seeds of both kinds that start at the first of some segments.
pub(super) fn seeds_at(segments: &[Segment], size: u32) -> [Option<u64>; 2] {
    [
        seed(segments, size, |segment| segment.gist.into()),
        seed(segments, 2 * size, |segment| !u64::from(segment.shape)),
    ]
}

/// What follows a seed: a byte of each of the next gists, so that like places sort together.
pub(in crate::clones) fn context(mut gists: impl Iterator<Item = u32>) -> u64 {
    u64::from_be_bytes(std::array::from_fn(|_| gists.next().unwrap_or(0) as u8))
}

fn seed(segments: &[Segment], size: u32, hash_of: impl Fn(&Segment) -> u64) -> Option<u64> {
    let (mut hash, mut covered) = (0, 0);
    segments.iter().take_while(|segment| !segment.is_silent).find_map(|segment| {
        (hash, covered) = (mix(hash, hash_of(segment)), covered + segment.size);
        (covered >= size).then_some(hash)
    })
}
