//! Turns proposals into classes, largest first, so that each class is maximal and says something new.
//!
//! A class is a pattern with the places that are like it. Members are not chained through one
//! another, since the ends of such a chain need have nothing in common.

use std::collections::VecDeque;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::compare::{Occurrence, OverBudget};
use super::corpus::Corpus;
use super::coverage::Coverage;
use super::links::Wanted;
use super::occurrences::{clones_of, settle};
use super::proposals::{Proposal, proposals};
use super::run::{Run, gist};
use crate::clones::index::{SegmentId, span};

/// How many proposals are searched for at once. More keep the threads busy, but do not see what the
/// others of their batch find.
const MIN_BATCH: usize = 2;
const MAX_BATCH: usize = 64;
/// Batches start small again once they find this many members a proposal that were known already.
const TOLERATED_WASTE: usize = 4;
/// From this many clones in a row, the row is a repetition of them and no clone of its own.
const LONG_ROW: usize = 8;

/// The wanted classes. The first member of each is its pattern, unless that is silenced.
pub(in crate::clones) fn find<'a>(corpus: &Corpus<'a>, wanted: Wanted) -> Vec<Vec<Occurrence<'a>>> {
    let mut waiting = VecDeque::from(proposals(corpus, wanted));
    let _stage = tracing::debug_span!("verify").entered();
    let mut found = Classes {
        corpus,
        classes: Vec::new(),
        coverage: Coverage::default(),
        by_pattern: FxHashMap::default(),
    };
    let (mut tried, mut batch_size) = (FxHashSet::default(), MIN_BATCH);
    while !waiting.is_empty() && !corpus.is_cancelled() {
        let is_new = |it: &Proposal| !found.explains(it) && tried.insert(found.key(it));
        let batch: Vec<_> =
            std::iter::from_fn(|| waiting.pop_front()).filter(is_new).take(batch_size).collect();
        let results: Vec<_> = batch.par_iter().map(|proposal| found.search(proposal)).collect();
        let mut wasted = 0;
        for (proposal, result) in batch.iter().zip(results) {
            match result {
                Ok(members) if found.explains(proposal) => wasted += members.len(),
                Ok(members) => found.add(members),
                Err(OverBudget) => {
                    let parts = proposal.pattern.split().into_iter().rev();
                    let large = parts.filter(|part| part.size() >= corpus.options.min_size);
                    large.for_each(|pattern| waiting.push_front(Proposal { pattern, twin: None }));
                }
            }
        }
        // The proposals of one large class come together, and the first makes the rest needless.
        batch_size = if wasted > TOLERATED_WASTE * batch_size {
            MIN_BATCH
        } else {
            MAX_BATCH.min(2 * batch_size)
        };
    }
    found.without_repetitions()
}

struct Classes<'c, 'a> {
    corpus: &'c Corpus<'a>,
    classes: Vec<Vec<Occurrence<'a>>>,
    coverage: Coverage,
    /// The class of each pattern, since two proposals may be trimmed to the same one.
    by_pattern: FxHashMap<((u32, u32), u32), usize>,
}

impl<'a> Classes<'_, 'a> {
    /// Equal for proposals that would find the same.
    fn key(&self, proposal: &Proposal) -> (u64, Option<u64>) {
        let twin = proposal.twin.as_ref();
        let segments =
            twin.map(|twin| &self.corpus.outline(twin.link.to.file).segments[span(&twin.segments)]);
        (proposal.pattern.gist(), segments.map(gist))
    }

    fn explains(&self, Proposal { pattern, twin }: &Proposal) -> bool {
        let explains = |file, nodes| {
            self.coverage.explains((pattern.file, pattern.node_range()), (file, nodes))
        };
        twin.as_ref().is_some_and(|twin| explains(twin.link.to.file, twin.nodes.clone()))
    }

    /// The members of a proposal's class, if it has one.
    fn search(&self, proposal: &Proposal<'a>) -> Result<Vec<Occurrence<'a>>, OverBudget> {
        let (pattern, twin) = match &proposal.twin {
            None => (proposal.pattern, None),
            Some(twin) => match settle(self.corpus, proposal.pattern, twin.link)? {
                Some((pattern, twin)) => (pattern, Some(twin)),
                None => return Ok(Vec::new()),
            },
        };
        let is_taken = |id: SegmentId| {
            let node = self.corpus.outline(id.file).segment(id.segment).start;
            self.coverage.is_taken(id.file, node, pattern.size())
        };
        let mut members = clones_of(self.corpus, pattern, twin, is_taken)?;
        members.sort_by_key(|member| member.run.position());
        if !pattern.is_silenced() {
            members.insert(0, Occurrence::new(pattern, pattern, 0));
        }
        Ok(members)
    }

    fn add(&mut self, mut members: Vec<Occurrence<'a>>) {
        let Some(&first) = members.first() else { return };
        // Others of the batch may have taken members since the search. The nearest stay, as the reason
        // for this class.
        let is_taken = |run: Run| {
            let nodes = run.node_range();
            self.coverage.is_taken(run.file, nodes.start.midpoint(nodes.end), first.run.size())
        };
        let nearest = members[1..].iter().filter(|it| is_taken(it.run)).map(|it| it.distance).min();
        members.retain(|it| it.distance <= nearest.unwrap_or(0) || !is_taken(it.run));
        let place = |run: Run| (run.file, run.node_range());
        if members[1..].iter().all(|it| self.coverage.explains(place(first.run), place(it.run))) {
            return;
        }
        let key = (first.run.position(), first.run.last);
        let number = *self.by_pattern.entry(key).or_insert(self.classes.len());
        if number == self.classes.len() {
            self.classes.push(Vec::new());
        }
        members.retain(|it| !self.coverage.touches(number, it.run.file, it.run.node_range()));
        self.coverage.add(number, &members);
        self.classes[number].extend(members);
        self.classes[number][1..].sort_by_key(|member| member.run.position());
    }

    /// Of ten like blocks in a row, the first five are like the last five. That is no news, and neither
    /// is a second such row. A few like blocks that were copied together to another place are.
    fn without_repetitions(self) -> Vec<Vec<Occurrence<'a>>> {
        let is_repetition = |members: &[Occurrence]| {
            let home = |run: Run| (run.file, run.outline.statement(run.first).parent);
            let homes: FxHashSet<_> = members.iter().map(|it| home(it.run)).collect();
            let count = if homes.len() < members.len() { 2 } else { LONG_ROW };
            let mut tilings = members
                .iter()
                .map(|it| self.coverage.tiling(it.run.file, it.run.node_range(), count));
            let mut common = tilings.next().unwrap_or_default();
            while let Some(tiling) = tilings.next().filter(|_| !common.is_empty()) {
                common.retain(|class| tiling.contains(class));
            }
            !common.is_empty()
        };
        self.classes.into_iter().filter(|members| !is_repetition(members)).collect()
    }
}
