//! Picks matches best first, so that their extents do not overlap.
//!
//! A candidate waits under a lower bound on its distance, and is worked out only when it is the
//! most promising. If it turns out worse, or a match has taken part of it, it waits again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Match;
use super::problem::Problem;

pub(super) struct Selection<'a, C> {
    problem: Problem<'a>,
    waiting: BinaryHeap<Reverse<(u64, C)>>,
    /// The nodes in the extent of a match, and their ancestors.
    taken: Vec<bool>,
    matches: Vec<Match>,
}

impl<'a, C: Ord> Selection<'a, C> {
    pub(super) fn new(problem: Problem<'a>) -> Self {
        let taken = vec![false; problem.target.len()];
        Self { problem, waiting: BinaryHeap::new(), taken, matches: Vec::new() }
    }

    pub(super) fn offer(&mut self, bound: u64, candidate: C) {
        if bound <= self.problem.options.max_distance {
            self.waiting.push(Reverse((bound, candidate)));
        }
    }

    /// The most promising candidate and its bound, until there are enough matches.
    pub(super) fn next(&mut self) -> Option<(u64, C)> {
        let wanted = self.matches.len() < self.problem.options.top;
        self.waiting.pop().filter(|_| wanted).map(|Reverse(entry)| entry)
    }

    /// Whether the subtree of `node` has nothing in common with any match.
    pub(super) fn is_free(&self, node: usize) -> bool {
        !self.taken[node]
    }

    pub(super) fn accept(&mut self, found: Match) {
        let (first, last) = (found.first.index() + 1, found.last.index() + 1);
        self.taken[first..self.problem.after(last)].fill(true);
        let mut ancestor = self.problem.parent(first);
        while ancestor > 0 && !std::mem::replace(&mut self.taken[ancestor], true) {
            ancestor = self.problem.parent(ancestor);
        }
        self.matches.push(found);
    }

    pub(super) fn finish(self) -> Vec<Match> {
        self.matches
    }
}
