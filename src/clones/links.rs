//! Pairs up the places that share a seed, with a number of pairs in line with the number of places.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::corpus::Corpus;
use super::index::{Site, seeds};

/// How many other contexts of a seed each one is paired with, on either side.
const NEIGHBOURS: usize = 3;
/// The most pairs of different contexts for one seed. A seed with more is an idiom: its clones have
/// rarer seeds too, or else are so many that any one pair leads to the rest.
const MAX_PAIRS: usize = 128;
/// How many segments from one in focus a seed may start.
const REACH: usize = 12;

/// For some files, which segments are of interest.
pub(super) type Focus = BTreeMap<u32, Vec<bool>>;

/// Which clones are wanted.
#[derive(Clone, Copy)]
pub(super) enum Scope<'a> {
    Everything,
    /// Those with a member that holds a segment in focus.
    Around(&'a Focus),
    /// Those with a member that is made of segments in focus.
    Within(&'a Focus),
}

/// Two places with one seed. A pattern will be cut from `from`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Link {
    pub from: Site,
    pub to: Site,
}

/// The links of a scope, grouped by their two files.
pub(super) fn links(corpus: &Corpus, scope: Scope) -> Vec<Link> {
    let starts: Option<Focus> = match scope {
        Scope::Everything => None,
        Scope::Within(focus) => Some(focus.clone()),
        Scope::Around(focus) => {
            Some(focus.iter().map(|(&file, marks)| (file, widened(marks))).collect())
        }
    };
    let is_start = |site: Site| {
        starts.as_ref().is_none_or(|starts| {
            starts.get(&site.file).is_some_and(|marks| marks[site.segment as usize])
        })
    };
    let mut wanted = match &starts {
        None => corpus.repeated_seeds(),
        Some(starts) => (starts.iter())
            .flat_map(|(&file, marks)| {
                let all = seeds(corpus.outline(file), 0..marks.len() as u32, &corpus.options);
                all.filter(|&(_, segment)| marks[segment as usize]).map(|(seed, _)| seed)
            })
            .collect(),
    };
    wanted.par_sort_unstable();
    wanted.dedup();

    let link_sites = |seed| {
        let mut links = Vec::new();
        for_each_pair(corpus, seed, |a, b| {
            let (first, second) = (a.min(b), a.max(b));
            if is_start(first) {
                links.push(Link { from: first, to: second });
            }
            // Within a focus each side is cut to its own part of it, so each is needed.
            if is_start(second) && (!is_start(first) || starts.is_some()) {
                links.push(Link { from: second, to: first });
            }
        });
        links
    };
    let mut links: Vec<_> = wanted.into_par_iter().flat_map_iter(link_sites).collect();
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

/// Sorts a seed's sites by what follows them, as a suffix array would, so that the best partners are
/// neighbours. Sites with one context form a chain, and the ends of the chains are paired.
fn for_each_pair(corpus: &Corpus, seed: u64, mut pair: impl FnMut(Site, Site)) {
    let context = |site: Site| {
        let following = &corpus.outline(site.file).segments[site.segment as usize..];
        std::array::from_fn(|at| following.get(at).map_or(0, |segment| segment.gist as u8))
    };
    let mut sites: Vec<_> =
        corpus.sites(seed).map(|site| (u64::from_be_bytes(context(site)), site)).collect();
    sites.sort_unstable();
    let chains: Vec<_> = sites.chunk_by(|a, b| a.0 == b.0).collect();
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
