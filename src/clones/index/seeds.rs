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

/// The seeds that lie wholly in some segments, each with the segment that it starts at.
///
/// A seed hashes the fewest segments that reach a size. There are two kinds, of gists and of
/// shapes. One of shapes says less, so it is twice as long.
pub(in crate::clones) fn seeds<'a>(
    outline: &'a Outline,
    segments: Range<u32>,
    options: &Options,
) -> impl Iterator<Item = (u64, u32)> + use<'a> {
    let size = (options.min_size / SEEDS_IN_LEAST_CLONE).clamp(LEAST_SEED_NODES, MOST_SEED_NODES);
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
