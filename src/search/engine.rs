//! Searches documents in parallel. The best matches so far bound the search of the others, which
//! saves work and never changes the result.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::fault::{Fault, Problem};
use super::labelled::Labelled;
use super::pattern::{Pattern, Query};
use crate::subforest::{self, Match, Shape};
use crate::syntax::Document;

/// Which matches are wanted.
pub(crate) struct Search {
    pub shape: Shape,
    /// At least 1.
    pub top: usize,
    pub max: MaxDistance,
}

/// How far from the pattern a match may be.
#[derive(Clone, Copy)]
pub(crate) enum MaxDistance {
    /// Code that needs more edits than this has little to do with the pattern.
    HalfOfPattern,
    Edits(u64),
}

/// A document to search, which has not been parsed yet.
pub(crate) struct Candidate {
    document: Document,
    pattern: Arc<Pattern>,
    least_distance: u64,
    /// It is parsed even if it cannot hold a match, so that its faults are always reported.
    is_required: bool,
}

impl Candidate {
    /// `None` if the query cannot be read in its language.
    pub(crate) fn new(query: &Query, document: Document) -> Option<Self> {
        let pattern = query.read_as(document.language())?.clone();
        let least_distance = pattern.least_distance(document.text());
        Some(Self { document, pattern, least_distance, is_required: false })
    }

    /// Makes a fault in it end the search, where it would only be listed.
    pub(crate) fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    /// Whether the query has a parse error in this document's language.
    pub(crate) fn has_broken_pattern(&self) -> bool {
        self.pattern.is_broken
    }
}

/// A part of a document that is like the pattern.
pub(crate) struct Found {
    pub(super) pattern: Arc<Pattern>,
    pub target: Arc<Labelled>,
    pub part: Match,
}

impl Found {
    pub(crate) fn document(&self) -> &Document {
        &self.target.document
    }

    pub(crate) fn range(&self) -> Range<usize> {
        self.target.range(self.part.first).start..self.target.range(self.part.last).end
    }

    /// One less the distance over the number of nodes in the pattern or the match, whichever is more.
    pub(crate) fn similarity(&self) -> f64 {
        let (forest, Match { first, last, cuts, distance, .. }) = (&self.target.forest, &self.part);
        let cut: usize = cuts.iter().map(|&root| forest.size(root)).sum();
        let nodes =
            self.pattern.forest.len().max(forest.after(*last).index() - first.index() - cut);
        nodes.saturating_sub(*distance as usize) as f64 / nodes as f64
    }
}

pub(crate) struct Results {
    /// Best first, then by path and position.
    pub matches: Vec<Found>,
    /// Why documents were left out.
    pub faults: Vec<Fault>,
}

impl Search {
    /// Calls `step` after each candidate. Once `cancel` is set, some matches are missing.
    pub(crate) fn run(
        &self,
        mut candidates: Vec<Candidate>,
        step: impl Fn() + Sync,
        cancel: &AtomicBool,
    ) -> Result<Results, Fault> {
        // The likeliest documents go first, so that the bound is soon tight.
        candidates.sort_by_key(|candidate| candidate.least_distance);
        let best = Mutex::new(Vec::new());
        let waiting = candidates.into_iter().take_while(|_| !cancel.load(Ordering::Relaxed));
        let searched = waiting.enumerate().par_bridge().filter_map(|(order, candidate)| {
            let is_required = candidate.is_required;
            let outcome = self.search(candidate, &best);
            step();
            Some((order, is_required, outcome.err()?))
        });
        let mut failed: Vec<_> = searched.collect();
        failed.sort_by_key(|&(order, ..)| order);
        let mut faults = Vec::new();
        for (_, is_required, fault) in failed {
            if is_required {
                return Err(fault);
            }
            faults.push(fault);
        }
        let mut matches = best.into_inner().unwrap_or_else(PoisonError::into_inner);
        self.rank(&mut matches);
        Ok(Results { matches, faults })
    }

    fn search(&self, candidate: Candidate, best: &Mutex<Vec<Found>>) -> Result<(), Fault> {
        let Candidate { document, pattern, least_distance, is_required } = candidate;
        let best = || best.lock().unwrap_or_else(PoisonError::into_inner);
        let max = match self.max {
            MaxDistance::HalfOfPattern => pattern.forest.len() as u64 / 2,
            MaxDistance::Edits(edits) => edits,
        };
        let max = best().get(self.top - 1).map_or(max, |worst| max.min(worst.part.distance));
        if least_distance > max && !is_required {
            return Ok(());
        }
        let target = Arc::new(Labelled::new(document, &mut pattern.labels.clone())?);
        let options = subforest::Options::default()
            .shape(self.shape)
            .top(self.top)
            .max_distance(max)
            .mapping(true);
        let parts = tracing::debug_span!("search")
            .in_scope(|| subforest::search_filtered(&pattern.forest, &target.forest, &options))
            .map_err(|error| Fault::new(&target.document, Problem::OverLimit(error)))?;
        let found = |part| Found { pattern: pattern.clone(), target: target.clone(), part };
        let mut best = best();
        best.extend(parts.into_iter().map(found));
        if best.len() >= self.top {
            self.rank(&mut best);
        }
        Ok(())
    }

    fn rank(&self, matches: &mut Vec<Found>) {
        matches.sort_by(|a, b| {
            let [a, b] = [a, b].map(|it| (it.part.distance, it.document().path(), it.part.first));
            a.cmp(&b)
        });
        matches.truncate(self.top);
    }
}
