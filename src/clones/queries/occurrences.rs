//! Finds the places that are like one pattern: its seeds say where to look, and the search decides.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::compare::{self, Occurrence, OverBudget, correspond};
use super::corpus::Corpus;
use super::evidence::Evidence;
use super::links::Link;
use super::run::Run;
use crate::clones::index::{SegmentId, seeds};

/// Seeds are followed, rarest first, until they make up this share of those that repeat. A clone
/// that has none of them differs in too many places.
const SEED_SHARE: f64 = 0.6;
/// How many places may come to nothing, more than those that did not, before a pattern gives up.
const MAX_MISSES: usize = 200;
/// A window has room for what a copy has gained on either side of its seed: one part in this many,
/// and the nodes of a statement or two. Hits that are nearer than that part lead to one window.
const GROWTH: u32 = 4;
const SLACK: u32 = 24;

/// A pattern and its twin at a link, each cut to what is nearest to the other.
pub(in crate::clones) fn settle<'a>(
    corpus: &Corpus<'a>,
    pattern: Run<'a>,
    link: Link,
) -> Result<Option<(Run<'a>, Occurrence<'a>)>, OverBudget> {
    let Some(mut search) = CloneSearch::new(corpus, pattern) else { return Ok(None) };
    search.try_twin(link);
    search.try_window(link, false)?;
    let Some(&twin) = search.found.first() else { return Ok(None) };
    let ends = |run: Run| {
        [run.first, run.last]
            .map(|root| run.outline.segment(run.outline.statement(root).segments.start).shape)
    };
    if twin.distance == 0 || ends(pattern) == ends(twin.run) {
        return Ok(Some((pattern, twin)));
    }
    // The search chose where the twin ends. Asked the other way round, it trims the pattern too.
    let trimmed = compare::nearest(twin.run, pattern, corpus.options.similarity).ok().flatten();
    Ok(Some(match trimmed.filter(|it| it.run.size() >= corpus.options.min_size) {
        Some(it) => (it.run, Occurrence::new(it.run, twin.run, it.distance)),
        None => (pattern, twin),
    }))
}

/// The clones of a pattern, other than itself, that are `known` or at a segment that is not taken.
/// None overlaps another, or is silenced.
pub(in crate::clones) fn clones_of<'a>(
    corpus: &Corpus<'a>,
    pattern: Run<'a>,
    known: Option<Occurrence<'a>>,
    is_taken: impl Fn(SegmentId) -> bool,
) -> Result<Vec<Occurrence<'a>>, OverBudget> {
    let Some(mut search) = CloneSearch::new(corpus, pattern) else { return Ok(Vec::new()) };
    known.into_iter().for_each(|twin| search.accept(twin));
    let hits: Vec<_> = hits(corpus, pattern).into_iter().filter(|hit| !is_taken(hit.to)).collect();
    hits.iter().for_each(|&hit| search.try_twin(hit));
    for hit in hits {
        if search.misses > MAX_MISSES + search.found.len() || corpus.is_cancelled() {
            break;
        }
        // The pattern stands as long as its own twin could be measured.
        search.try_window(hit, true).or_else(|over| known.map(|_| ()).ok_or(over))?;
    }
    search.found.retain(|found| !found.run.is_silenced());
    Ok(search.found)
}

/// Where the pattern's rarer seeds stand, rarest first.
fn hits(corpus: &Corpus, pattern: Run) -> Vec<Link> {
    let own = usize::from(pattern.file != Run::NO_FILE);
    let mut seen = FxHashSet::default();
    let mut counted: Vec<_> = seeds(pattern.outline, pattern.segment_range(), &corpus.options)
        .filter(|&(seed, _)| seen.insert(seed))
        .map(|(seed, segment)| (corpus.starts(seed).count(), segment, seed))
        .filter(|&(count, ..)| count > own)
        .collect();
    counted.sort_unstable();
    counted.truncate((counted.len() as f64 * SEED_SHARE).ceil() as usize + 1);
    let mut hits = Vec::new();
    for (_, segment, seed) in counted {
        let (from, start) = (SegmentId { file: pattern.file, segment }, hits.len());
        hits.extend(corpus.starts(seed).map(|to| Link { from, to }));
        hits[start..].sort_unstable_by_key(|hit: &Link| hit.to);
    }
    hits
}

struct CloneSearch<'c, 'a> {
    corpus: &'c Corpus<'a>,
    pattern: Run<'a>,
    evidence: Evidence<'a>,
    found: Vec<Occurrence<'a>>,
    /// From the file and first node of the pattern and of each occurrence to its end.
    occupied: BTreeMap<(u32, u32), u32>,
    /// The file and node at which each window was expected to start.
    searched: BTreeSet<(u32, i64)>,
    misses: usize,
}

impl<'c, 'a> CloneSearch<'c, 'a> {
    /// `None` if not even an exact copy would be a clone.
    fn new(corpus: &'c Corpus<'a>, pattern: Run<'a>) -> Option<Self> {
        let evidence = Evidence::new(pattern, &corpus.options);
        let nodes = pattern.node_range();
        evidence.allows(pattern).then(|| Self {
            corpus,
            pattern,
            evidence,
            found: Vec::new(),
            occupied: BTreeMap::from([((pattern.file, nodes.start), nodes.end)]),
            searched: BTreeSet::new(),
            misses: 0,
        })
    }

    fn is_free(&self, file: u32, nodes: &Range<u32>) -> bool {
        let last = self.occupied.range((file, 0)..(file, nodes.end)).next_back();
        last.is_none_or(|(_, &end)| end <= nodes.start)
    }

    fn accept(&mut self, found: Occurrence<'a>) {
        let nodes = found.run.node_range();
        self.occupied.insert((found.run.file, nodes.start), nodes.end);
        self.found.push(found);
    }

    /// Takes a place that differs only in variables and numbers. Its distance is 0, so no search
    /// could do better.
    fn try_twin(&mut self, hit: Link) {
        let (pattern, outline) = (self.pattern, self.corpus.outline(hit.to.file));
        let twin = || {
            let start =
                hit.to.segment.checked_sub(hit.from.segment - pattern.segment_range().start)?;
            let (ours, theirs) = (pattern.segments(), outline.segments.get(start as usize..)?);
            let nodes = theirs[0].start..theirs[0].start + pattern.size();
            if !self.is_free(hit.to.file, &nodes)
                || !ours.iter().zip(theirs).all(|(a, b)| a.gist == b.gist)
            {
                return None;
            }
            let first = theirs[0].statement;
            let last = self
                .corpus
                .run(hit.to.file, first, u32::MAX)
                .roots()
                .nth(pattern.roots().count() - 1)?;
            let run = self.corpus.run(hit.to.file, first, last);
            (run.node_range() == nodes
                && correspond(pattern.nodes(), run.nodes(), |a, b| a.gist() == b.gist()))
            .then_some(run)
        };
        let found = twin().map(|run| Occurrence::new(pattern, run, 0));
        if let Some(found) = found.filter(|found| self.evidence.supports(found)) {
            self.accept(found);
        }
    }

    /// Searches the statements around a hit, if they are new and, with `screen`, look promising.
    fn try_window(&mut self, hit: Link, screen: bool) -> Result<(), OverBudget> {
        let (pattern, file) = (self.pattern, hit.to.file);
        let segment = self.corpus.outline(file).segment(hit.to.segment);
        let offset = pattern.outline.segment(hit.from.segment).start - pattern.node_range().start;
        let (start, near) =
            (i64::from(segment.start) - i64::from(offset), i64::from(pattern.size() / GROWTH));
        if !self.is_free(file, &segment.nodes())
            || self.searched.range((file, start - near)..=(file, start + near)).next().is_some()
        {
            return Ok(());
        }
        self.searched.insert((file, start));
        let window = self.window(hit).filter(|&window| {
            (!screen || self.shares_half(window)) && self.evidence.allows(window)
        });
        let nearest = window
            .map(|window| compare::nearest(pattern, window, self.corpus.options.similarity))
            .transpose()?;
        match nearest.flatten().filter(|found| self.evidence.supports(found)) {
            Some(found) => self.accept(found),
            None => self.misses += 1,
        }
        Ok(())
    }

    /// The free siblings that stand around a hit as the pattern stands around its seed.
    fn window(&self, hit: Link) -> Option<Run<'a>> {
        let (pattern, file) = (self.pattern, hit.to.file);
        let (ours, theirs, nodes) =
            (pattern.outline, self.corpus.outline(file), pattern.node_range());
        let room = |size: u32| size + size / GROWTH + SLACK;
        let our_chain = ours
            .chain(ours.segment(hit.from.segment).statement)
            .take_while(|&it| it >= pattern.first);
        let their_chain =
            theirs.chain(theirs.segment(hit.to.segment).statement).take_while(|&it| {
                let nodes = &theirs.statement(it).nodes;
                nodes.len() as u32 <= 2 * room(pattern.size()) && self.is_free(file, nodes)
            });
        let (root, anchor) = our_chain.zip(their_chain).last()?;
        let (root, centre) = (&ours.statement(root).nodes, &theirs.statement(anchor).nodes);
        let bounds = centre.start.saturating_sub(room(root.start - nodes.start))
            ..centre.end + room(nodes.end - root.end);
        let fits = |&it: &u32| {
            let nodes = &theirs.statement(it).nodes;
            bounds.start <= nodes.start && nodes.end <= bounds.end && self.is_free(file, nodes)
        };
        let first =
            std::iter::successors(Some(anchor), |&it| theirs.statement(it).previous.filter(fits))
                .last()?;
        let last =
            std::iter::successors(Some(anchor), |&it| theirs.statement(it).next.filter(fits))
                .last()?;
        Some(self.corpus.run(file, first, last))
    }

    /// Whether half of the pattern is in segments whose shapes the window has too.
    fn shares_half(&self, window: Run) -> bool {
        let mut theirs: Vec<_> = window.segments().iter().map(|segment| segment.shape).collect();
        theirs.sort_unstable();
        let shared = self
            .pattern
            .segments()
            .iter()
            .filter(|segment| theirs.binary_search(&segment.shape).is_ok());
        2 * shared.map(|segment| segment.size).sum::<u32>() >= self.pattern.size()
    }
}
