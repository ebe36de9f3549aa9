//! Cuts alignments into runs of whole statements, which are the patterns to search for.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::corpus::Corpus;
use super::extend::{Step, extend};
use super::index::Site;
use super::links::{Link, Scope, links};
use super::outline::{Outline, Statement, span};
use super::run::Run;

/// What an unmatched node costs a run. The first gives the widest patterns, and the second their
/// cores, which are only searched for if the wide ones come to nothing.
const PENALTIES: [f64; 2] = [0.5, 4.0];
/// An alignment gives nothing for what a gap has in common, so it may fall short by this much.
const MARGIN: f64 = 0.05;
/// The steps that two files may take for each segment. Only highly repetitive code comes near it.
const STEPS_PER_SEGMENT: usize = 100;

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

/// The proposals in a scope, largest first.
pub(super) fn proposals<'a>(corpus: &Corpus<'a>, scope: Scope) -> Vec<Proposal<'a>> {
    let links = tracing::debug_span!("link").in_scope(|| links(corpus, scope));
    let _stage = tracing::debug_span!("propose").entered();
    let groups = links.par_chunk_by(|a, b| (a.from.file, a.to.file) == (b.from.file, b.to.file));
    let mut found: Vec<_> =
        groups.flat_map_iter(|links| between_two_files(corpus, scope, links)).collect();
    found.par_sort_by_key(|proposal| {
        (Reverse(proposal.pattern.size()), proposal.pattern.position())
    });
    found
}

fn between_two_files<'a>(corpus: &Corpus<'a>, scope: Scope, links: &[Link]) -> Vec<Proposal<'a>> {
    let files = [links[0].from.file, links[0].to.file];
    let (from, to) = (corpus.outline(files[0]), corpus.outline(files[1]));
    let mut budget = STEPS_PER_SEGMENT * (from.segments.len() + to.segments.len());
    let (mut found, mut steps, mut aligned) = (Vec::new(), Vec::new(), FxHashSet::default());
    for &link in links {
        if budget == 0 || corpus.is_cancelled() {
            break;
        }
        if aligned.contains(&(link.from.segment, link.to.segment)) {
            continue;
        }
        budget = budget.saturating_sub(extend(from, to, link, &mut steps));
        let credit: f32 = steps.iter().map(|step| step.credit).sum();
        if f64::from(credit)
            < f64::from(corpus.options.min_size) * (corpus.options.similarity - MARGIN)
        {
            continue;
        }
        aligned.extend(steps.iter().map(|step| (step.from, step.to)));
        if let Scope::Within(focus) = scope {
            steps.retain(|step| focus[&files[0]][step.from as usize]);
        }
        Alignment::new(corpus, files, &steps).propose(&mut found);
    }
    if let Scope::Around(focus) = scope {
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
                    let proposal = self.proposal(run).filter(|_| length > 0);
                    let (taken, after) = rest.split_at(length.max(1));
                    rest = after;
                    match proposal {
                        Some(proposal) => found.push(proposal),
                        None => {
                            lists.extend(taken.iter().filter_map(|&parent| self.inside(parent)))
                        }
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
            let (credit, unmatched) = self.measure(self.corpus.run(self.files[0], list[0], last));
            let score = credit - penalty * unmatched;
            if score > best.0 {
                best = (score, at + 1);
            } else if score <= 0.0 || score < best.0 - 100.0 * penalty {
                break;
            }
        }
        best.1
    }

    fn steps_in(&self, segments: &Range<u32>) -> Range<usize> {
        let before = |segment| self.steps.partition_point(|step| step.from < segment);
        before(segments.start)..before(segments.end)
    }

    /// The nodes of a run that agree with its twin, and those of both that do not.
    fn measure(&self, run: Run) -> (f64, f64) {
        let steps = self.steps_in(&run.segment_range());
        let credit = self.credit_before[steps.end] - self.credit_before[steps.start];
        let twin_size = self.twin(&self.steps[steps]).map_or(0, |twin| twin.nodes.len());
        (credit, f64::from(run.size()) + twin_size as f64 - 2.0 * credit)
    }

    fn twin(&self, steps: &[Step]) -> Option<Twin> {
        let (first, last, outline) =
            (steps.first()?, steps.last()?, self.corpus.outline(self.files[1]));
        let middle = steps[steps.len() / 2];
        let site = |side: usize, segment| Site { file: self.files[side], segment };
        Some(Twin {
            link: Link { from: site(0, middle.from), to: site(1, middle.to) },
            segments: first.to..last.to + 1,
            nodes: outline.segment(first.to).start..outline.segment(last.to).nodes().end,
        })
    }

    fn proposal(&self, pattern: Run<'a>) -> Option<Proposal<'a>> {
        let (credit, unmatched) = self.measure(pattern);
        let is_promising = pattern.size() >= self.corpus.options.min_size
            && 2.0 * credit
                >= (self.corpus.options.similarity - MARGIN) * (2.0 * credit + unmatched);
        let twin = self.twin(&self.steps[self.steps_in(&pattern.segment_range())]);
        is_promising.then_some(Proposal { pattern, twin })
    }
}
