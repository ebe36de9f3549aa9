//! Pairs up the places that share a seed, with a number of pairs in line with the number of places.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::corpus::Corpus;
use crate::clones::index::{SegmentId, seeds};

/// How many other contexts of a seed each one is paired with, on either side. They are sorted, so
/// the best partners are the nearest.
const NEIGHBOURS: usize = 3;
/// The most pairs of different contexts for one seed. A seed with more is an idiom: its clones have
/// rarer seeds too, or else are so many that any one pair leads to the rest.
const MAX_PAIRS: usize = 128;
/// How many segments from one in focus a seed may start, as the edited segments share no seed.
const REACH: usize = 12;

/// For some files, which segments are of interest.
pub(in crate::clones) type Focus = BTreeMap<u32, Vec<bool>>;

/// Which clones are to_link.
#[derive(Clone, Copy)]
pub(in crate::clones) enum Wanted<'a> {
    Everything,
    /// Those with a member that holds a segment in focus.
    Around(&'a Focus),
    /// Those with a member that is made of segments in focus.
    Within(&'a Focus),
}

/// Two places with one seed. A pattern will be cut from `from`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::clones) struct Link {
    pub from: SegmentId,
    pub to: SegmentId,
}

/// The links that can lead to the wanted clones, grouped by their two files.
pub(in crate::clones) fn links(corpus: &Corpus, wanted: Wanted) -> Vec<Link> {
    let focused: Option<Focus> = match wanted {
        Wanted::Everything => None,
        Wanted::Within(focus) => Some(focus.clone()),
        Wanted::Around(focus) => {
            Some(focus.iter().map(|(&file, marks)| (file, widened(marks))).collect())
        }
    };
    let is_focused = |id: SegmentId| {
        focused.as_ref().is_none_or(|focused| {
            focused.get(&id.file).is_some_and(|marks| marks[id.segment as usize])
        })
    };
    let mut to_link = match &focused {
        None => corpus.repeated_seeds(),
        Some(focused) => (focused.iter())
            .flat_map(|(&file, marks)| {
                let all = seeds(corpus.outline(file), 0..marks.len() as u32, &corpus.options);
                all.filter(|&(_, segment)| marks[segment as usize]).map(|(seed, _)| seed)
            })
            .collect(),
    };
    to_link.par_sort_unstable();
    to_link.dedup();

    let links_of = |seed| {
        let mut links = Vec::new();
        for_each_pair(corpus, seed, |a, b| {
            let (first, second) = (a.min(b), a.max(b));
            if is_focused(first) {
                links.push(Link { from: first, to: second });
            }
            // Within a focus each side is cut to its own part of it, so each is needed.
            if is_focused(second) && (!is_focused(first) || focused.is_some()) {
                links.push(Link { from: second, to: first });
            }
        });
        links
    };
    let mut links: Vec<_> = to_link.into_par_iter().flat_map_iter(links_of).collect();
    links.par_sort_unstable_by_key(|link| {
        (link.from.file, link.to.file, link.from.segment, link.to.segment)
    });
    links.dedup();
    links
}

fn widened(marks: &[bool]) -> Vec<bool> {
    let near = |at: usize| {
        marks[at.saturating_sub(REACH)..marks.len().min(at + REACH + 1)].contains(&true)
    };
    (0..marks.len()).map(near).collect()
}

/// Sorts the starts of a seed by what follows them, as a suffix array would, so that the best partners are
/// neighbours. Starts with one context form a chain, and the ends of the chains are paired.
fn for_each_pair(corpus: &Corpus, seed: u64, mut pair: impl FnMut(SegmentId, SegmentId)) {
    let mut starts: Vec<_> = corpus.starts(seed).map(|id| (corpus.context(id), id)).collect();
    starts.sort_unstable();
    let chains: Vec<_> = starts.chunk_by(|a, b| a.0 == b.0).collect();
    let mut ends = Vec::new();
    for (number, chain) in chains.iter().enumerate() {
        chain.windows(2).for_each(|both| pair(both[0].1, both[1].1));
        ends.extend(chains[number + 1..].iter().take(NEIGHBOURS).map(|other| [chain[0], other[0]]));
    }
    if ends.len() > MAX_PAIRS {
        // The contexts that agree for longest come first.
        ends.sort_by_key(|[a, b]| a.0 ^ b.0);
        ends.truncate(MAX_PAIRS);
    }
    ends.into_iter().for_each(|[a, b]| pair(a.1, b.1));
}
