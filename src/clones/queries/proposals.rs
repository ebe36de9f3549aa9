//! Cuts alignments into runs of whole statements, which are the patterns to search for.
//!
//! ```text
//! alignment   … end of f } fn g() { a; b; c; } fn h() { start of h …
//! proposal                 fn g() { a; b; c; }
//! ```

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::corpus::Corpus;
use super::evidence::names_agree;
use super::extend::{Step, extend};
use super::links::{Link, Wanted, links};
use super::run::Run;
use crate::clones::index::{Outline, SegmentId, Statement, span};

/// What an unmatched node costs a run. The first gives the widest patterns, and the second their
/// cores, which are only searched for if the wide ones come to nothing.
const PENALTIES: [f64; 2] = [0.5, 4.0];
/// An alignment gives nothing for what a gap has in common, so it may fall short by this much.
const MARGIN: f64 = 0.05;
/// No link is followed from a segment that has been compared this often with one other file. Only
/// highly repetitive code gets there, and its first few alignments show all that there is.
const MAX_VISITS: u8 = 32;
/// A long alignment counts as several visits.
const LONG_ALIGNMENT: usize = 200;
const LONG_VISITS: u8 = 8;

/// How many steps, and how many levels above each, are looked at to choose where a search starts.
const LOOK: usize = 16;
/// A run stops growing when it is this many unmatched nodes below its best, so that long lists of
/// statements are not scored quadratically.
const HOPELESS_NODES: f64 = 100.0;
/// Two statements are of like size if they differ by one part in this many at most.
const SIZE_TOLERANCE: usize = 4;

/// A run that seems to have a twin.
#[derive(Clone)]
pub(super) struct Proposal<'a> {
    pub pattern: Run<'a>,
    pub twin: Option<Twin>,
}

/// Where the alignment puts a pattern's twin.
#[derive(Clone)]
pub(super) struct Twin {
    /// The seed from which to search: `from` is in the pattern.
    pub link: Link,
    pub segments: Range<u32>,
    pub nodes: Range<u32>,
}

/// The proposals for the wanted clones, largest first.
pub(super) fn proposals<'a>(corpus: &Corpus<'a>, wanted: Wanted) -> Vec<Proposal<'a>> {
    let links = tracing::debug_span!("link").in_scope(|| links(corpus, wanted));
    let _stage = tracing::debug_span!("propose").entered();
    let groups = links.par_chunk_by(|a, b| (a.from.file, a.to.file) == (b.from.file, b.to.file));
    let mut found: Vec<_> =
        groups.flat_map_iter(|links| between_two_files(corpus, wanted, links)).collect();
    found.par_sort_by_key(|proposal| {
        (Reverse(proposal.pattern.size()), proposal.pattern.position())
    });
    found
}

fn between_two_files<'a>(corpus: &Corpus<'a>, wanted: Wanted, links: &[Link]) -> Vec<Proposal<'a>> {
    let files = [links[0].from.file, links[0].to.file];
    let (from, to) = (corpus.outline(files[0]), corpus.outline(files[1]));
    let mut visits = vec![0_u8; from.segments.len()];
    let (mut found, mut steps, mut aligned) = (Vec::new(), Vec::new(), FxHashSet::default());
    for &link in links {
        if corpus.is_cancelled() {
            break;
        }
        if visits[link.from.segment as usize] >= MAX_VISITS
            || aligned.contains(&(link.from.segment, link.to.segment))
        {
            continue;
        }
        let visited = &mut visits[span(&extend(from, to, link, &mut steps))];
        let weight = if visited.len() < LONG_ALIGNMENT { 1 } else { LONG_VISITS };
        visited.iter_mut().for_each(|count| *count = count.saturating_add(weight));
        let credit: f32 = steps.iter().map(|step| step.credit).sum();
        if f64::from(credit)
            < f64::from(corpus.options.min_size) * (corpus.options.similarity - MARGIN)
        {
            continue;
        }
        aligned.extend(steps.iter().map(|step| (step.from, step.to)));
        if let Wanted::Within(focus) = wanted {
            steps.retain(|step| focus[&files[0]][step.from as usize]);
        }
        Alignment::new(corpus, files, &steps).propose(&mut found);
    }
    if let Wanted::Around(focus) = wanted {
        found.retain(|it| focus[&files[0]][span(&it.pattern.segment_range())].contains(&true));
    }
    found
}

/// Steps, with the running totals by which runs are scored.
struct Alignment<'c, 'a> {
    corpus: &'c Corpus<'a>,
    files: [u32; 2],
    outline: &'a Outline,
    steps: &'c [Step],
    credit_before: Vec<f64>,
}

impl<'c, 'a> Alignment<'c, 'a> {
    fn new(corpus: &'c Corpus<'a>, files: [u32; 2], steps: &'c [Step]) -> Self {
        let mut credit_before = vec![0.0];
        steps
            .iter()
            .enumerate()
            .for_each(|(at, step)| credit_before.push(credit_before[at] + f64::from(step.credit)));
        Self { corpus, files, outline: corpus.outline(files[0]), steps, credit_before }
    }

    fn propose(&self, found: &mut Vec<Proposal<'a>>) {
        let start = found.len();
        for penalty in PENALTIES {
            let mut lists = vec![self.outermost()];
            while let Some(list) = lists.pop() {
                let mut rest = &list[..];
                while let Some(&first) = rest.first() {
                    let length = self.best_run(rest, penalty);
                    let run = self.corpus.run(self.files[0], first, rest[length.max(1) - 1]);
                    let is_best =
                        length > 1 || length == 1 && !self.is_better_inside(first, penalty);
                    let proposal = self.proposal(run).filter(|_| is_best);
                    let (taken, after) = rest.split_at(length.max(1));
                    rest = after;
                    match proposal {
                        Some(proposal) if self.names_agree(&proposal) => found.push(proposal),
                        Some(_) if taken.len() > 1 => {
                            let is_plain = |&it: &u32| !self.outline.statement(it).has_signature;
                            let parts = taken.chunk_by(|a, b| is_plain(a) && is_plain(b));
                            parts.for_each(|part| match part.len() < taken.len() {
                                true => lists.push(part.to_vec()),
                                false => lists.extend(part.iter().map(|&it| vec![it])),
                            });
                        }
                        _ => lists.extend(taken.iter().filter_map(|&parent| self.inside(parent))),
                    }
                }
            }
        }
        let mut seen = FxHashSet::default();
        let new: Vec<_> = found
            .drain(start..)
            .filter(|it| seen.insert((it.pattern.first, it.pattern.last)))
            .collect();
        found.extend(new);
    }

    fn names_agree(&self, Proposal { pattern, twin }: &Proposal) -> bool {
        twin.as_ref().is_none_or(|twin| {
            names_agree(*pattern, self.corpus.outline(self.files[1]), &twin.nodes)
        })
    }

    /// The statements that start within the alignment and are in no other that does.
    fn outermost(&self) -> Vec<u32> {
        let (Some(first), Some(last)) = (self.steps.first(), self.steps.last()) else {
            return Vec::new();
        };
        let (mut node, end) =
            (self.outline.segment(first.from).start, self.outline.segment(last.from).start);
        std::iter::from_fn(|| {
            let index = self.outline.statement_from(node);
            node = self
                .outline
                .statements
                .get(index as usize)
                .filter(|it| it.nodes.start <= end)?
                .nodes
                .end;
            Some(index)
        })
        .collect()
    }

    /// The statements in one that could still hold a pattern.
    fn inside(&self, parent: u32) -> Option<Vec<u32>> {
        let Statement { segments, .. } = self.outline.statement(parent);
        let steps = self.steps_in(segments);
        let credit = self.credit_before[steps.end] - self.credit_before[steps.start];
        (2.0 * credit >= self.corpus.options.min_size.into())
            .then(|| self.outline.children(parent).collect())
    }

    /// The length of the best run at the start of `list`, which may be 0.
    fn best_run(&self, list: &[u32], penalty: f64) -> usize {
        let mut best = (0.0, 0);
        for (at, &last) in list.iter().enumerate() {
            if at > 0 && self.outline.statement(last).previous != Some(list[at - 1]) {
                break;
            }
            let score = self.score(list[0], last, penalty);
            if score > best.0 {
                best = (score, at + 1);
            } else if score <= 0.0 || score < best.0 - HOPELESS_NODES * penalty {
                break;
            }
        }
        best.1
    }

    /// Whether what agrees in a statement is a run inside it, which its head adds too little to.
    fn is_better_inside(&self, parent: u32, penalty: f64) -> bool {
        let children: Vec<_> = self.outline.children(parent).collect();
        let is_matched = |&child: &u32| self.score(child, child, penalty) > 0.0;
        let matched = children
            .iter()
            .copied()
            .find(is_matched)
            .zip(children.iter().copied().rfind(is_matched));
        matched.is_some_and(|(first, last)| {
            self.score(first, last, 1.0) > self.score(parent, parent, 1.0)
        })
    }

    fn score(&self, first: u32, last: u32, penalty: f64) -> f64 {
        let (credit, unmatched) = self.measure(self.corpus.run(self.files[0], first, last));
        credit - penalty * unmatched
    }

    fn steps_in(&self, segments: &Range<u32>) -> Range<usize> {
        let before = |segment| self.steps.partition_point(|step| step.from < segment);
        before(segments.start)..before(segments.end)
    }

    /// The nodes of a run that agree with its twin, and those of both that do not.
    fn measure(&self, run: Run) -> (f64, f64) {
        let steps = self.steps_in(&run.segment_range());
        let credit = self.credit_before[steps.end] - self.credit_before[steps.start];
        let twin_size = self.twin_nodes(&self.steps[steps]).map_or(0, |nodes| nodes.len());
        (credit, f64::from(run.size()) + twin_size as f64 - 2.0 * credit)
    }

    fn twin_nodes(&self, steps: &[Step]) -> Option<Range<u32>> {
        let outline = self.corpus.outline(self.files[1]);
        Some(
            outline.segment(steps.first()?.to).start..outline.segment(steps.last()?.to).nodes().end,
        )
    }

    fn twin(&self, steps: &[Step]) -> Option<Twin> {
        let (first, last) = (steps.first()?, steps.last()?);
        let id = |side: usize, segment| SegmentId { file: self.files[side], segment };
        // The search starts from statements of like size, and as high up as it can, since deeper down
        // the two sides may be nested differently.
        let badness = |step: &&Step| {
            let theirs = self.corpus.outline(self.files[1]);
            let owners =
                [self.outline.segment(step.from).statement, theirs.segment(step.to).statement];
            let sizes = [
                self.outline.statement(owners[0]).nodes.len(),
                theirs.statement(owners[1]).nodes.len(),
            ];
            (
                SIZE_TOLERANCE * sizes[0].abs_diff(sizes[1]) > sizes[0],
                self.outline.chain(owners[0]).take(LOOK).count(),
            )
        };
        let candidates = steps[steps.len() / 2..].iter().take(LOOK).chain(steps.iter().take(LOOK));
        let anchor = candidates.min_by_key(badness)?;
        Some(Twin {
            link: Link { from: id(0, anchor.from), to: id(1, anchor.to) },
            segments: first.to..last.to + 1,
            nodes: self.twin_nodes(steps)?,
        })
    }

    fn proposal(&self, pattern: Run<'a>) -> Option<Proposal<'a>> {
        let (credit, unmatched) = self.measure(pattern);
        let is_promising = pattern.size() >= self.corpus.options.min_size
            && 2.0 * credit
                >= (self.corpus.options.similarity - MARGIN) * (2.0 * credit + unmatched);
        let twin = || self.twin(&self.steps[self.steps_in(&pattern.segment_range())]);
        is_promising.then(|| Proposal { pattern, twin: twin() })
    }
}
