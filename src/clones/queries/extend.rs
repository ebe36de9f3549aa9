//! Grows a link into an alignment of segments, greedily in both directions, as BLAST grows a hit.
//!
//! This only guesses which statements are worth a search. It decides no extent and no distance.
//!
//! ```text
//! from   a b [c] d   e f x        the link is at c
//! to     a b [c] d y e f z        the steps are a b c d e f, with a gap for y
//! ```

use std::ops::Range;

use super::links::Link;
use crate::clones::index::{Outline, Segment, span};

/// How many segments a gap may span: an inserted block, and not a function.
const GAP_SEGMENTS: u32 = 10;
/// What a node in a gap costs, where an equal node earns 1. It is less, so that code which mostly
/// agrees keeps gaining.
const GAP_COST: f32 = 0.5;
/// The extension ends when its score has fallen this far below its best, which a gap the size
/// of the least clone does not reach.
const DROP: f32 = 30.0;
/// What a node earns in a segment that has the other's shape and not its words. It is less than
/// 1, so that of two partners the one with the same words wins.
const RENAMED_CREDIT: f32 = 0.85;
/// How far back a segment's shape counts as a repetition: lists often alternate between a few shapes.
const RECENT: usize = 4;
/// What a node of a repetition costs. It is small, so that a short list inside a clone is crossed.
const REPETITION_COST: f32 = 0.1;
/// How many pairs are weighed to choose between going on and a gap. One pair may agree by chance.
const LOOK_AHEAD: u32 = 3;

/// Two segments that are alike, and how many of their nodes agree.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub from: u32,
    pub to: u32,
    pub credit: f32,
}

/// Fills in the alignment through a link, in order, and returns the segments of `from` that it looked
/// at. Its two sides never overlap.
pub(super) fn extend(
    from: &Outline,
    to: &Outline,
    link: Link,
    steps: &mut Vec<Step>,
) -> Range<u32> {
    let (a, b) = (link.from.segment, link.to.segment);
    let mut ranges = [0..from.segments.len() as u32, 0..to.segments.len() as u32];
    let same_file = link.from.file == link.to.file;
    let (earlier, later) = (usize::from(a > b), usize::from(a <= b));
    if same_file {
        ranges[earlier].end = a.max(b);
    }
    steps.clear();
    let forward =
        Direction::<true> { outlines: [from, to], ranges: [a..ranges[0].end, b..ranges[1].end] };
    let end = a + forward.walk(steps);
    if same_file {
        ranges[later].start = steps.last().map_or(a.min(b), |last| last.from.min(last.to)) + 1;
    }
    let ahead = steps.len();
    let backward = Direction::<false> {
        outlines: [from, to],
        ranges: [ranges[0].start..a, ranges[1].start..b],
    };
    let start = a - backward.walk(steps);
    steps[ahead..].reverse();
    steps.rotate_left(ahead);
    start..end
}

/// The segments on one side of a link, numbered away from it.
struct Direction<'a, const FORWARD: bool> {
    outlines: [&'a Outline; 2],
    ranges: [Range<u32>; 2],
}

impl<'a, const FORWARD: bool> Direction<'a, FORWARD> {
    #[inline]
    fn index(&self, side: usize, offset: u32) -> u32 {
        if FORWARD { self.ranges[side].start + offset } else { self.ranges[side].end - 1 - offset }
    }

    #[inline]
    fn get(&self, side: usize, offset: u32) -> Option<&'a Segment> {
        let is_inside = (offset as usize) < self.ranges[side].len();
        is_inside
            .then(|| self.outlines[side].segment(self.index(side, offset)))
            .filter(|it| !it.is_silent)
    }

    /// Adds the steps up to the best score, and returns how many segments of `from` were passed.
    fn walk(&self, steps: &mut Vec<Step>) -> u32 {
        let mut kept = steps.len();
        // The score counts from its best so far.
        let (mut at, mut score) = ([0, 0], 0.0);
        while let Some((next, gap, credit)) = self.next_pair(at) {
            score += self.gain(next, credit) - gap;
            if score < -DROP {
                break;
            }
            steps.push(Step { from: self.index(0, next[0]), to: self.index(1, next[1]), credit });
            if score > 0.0 {
                (score, kept) = (0.0, steps.len());
            }
            at = [next[0] + 1, next[1] + 1];
        }

        steps.truncate(kept);
        at[0]
    }

    /// A shape that has just been seen says nothing new: one list of calls is like any other.
    fn gain(&self, at: [u32; 2], credit: f32) -> f32 {
        let (Some(a), Some(b)) = (self.get(0, at[0]), self.get(1, at[1])) else { return 0.0 };
        let mut recent = (0..at[0]).rev().take(RECENT).filter_map(|offset| self.get(0, offset));
        match a.gist != b.gist && recent.any(|earlier| earlier.shape == a.shape) {
            true => -REPETITION_COST * credit,
            false => credit,
        }
    }

    /// The next pair to align, what it costs to get there, and its credit.
    fn next_pair(&self, at: [u32; 2]) -> Option<([u32; 2], f32, f32)> {
        let (a, b) = (self.get(0, at[0])?, self.get(1, at[1])?);
        if a.gist == b.gist {
            return Some((at, 0.0, a.size as f32));
        }
        let credit = self.likeness(a, b);
        let unmatched = (a.size + b.size) as f32 - 2.0 * credit;
        let mut best = (credit >= unmatched * GAP_COST).then(|| {
            let gap = unmatched * GAP_COST;
            (
                credit - gap + self.prospect([at[0] + 1, at[1] + 1], LOOK_AHEAD - 1),
                (at, gap, credit),
            )
        });
        if a.shape == b.shape && self.prospect([at[0] + 1, at[1] + 1], 1) > 0.0 {
            return best.map(|(_, pair)| pair);
        }
        for (i, x, skipped) in self.within_gap(0, at[0], 0) {
            for (j, y, skipped) in self.within_gap(1, at[1], skipped) {
                if x.shape == y.shape {
                    let gap = skipped as f32 * GAP_COST;
                    let value = self.prospect([i, j], LOOK_AHEAD) - gap;
                    if best.is_none_or(|best| value > best.0) {
                        best = Some((value, ([i, j], gap, credit_of_equal_shapes(x, y))));
                    }
                }
            }
        }
        best.map(|(_, pair)| pair)
    }

    /// The segments that a gap can reach, each with the nodes skipped before it.
    #[inline]
    fn within_gap(
        &self,
        side: usize,
        start: u32,
        mut skipped: u32,
    ) -> impl Iterator<Item = (u32, &'a Segment, u32)> {
        (start..=start + GAP_SEGMENTS).map_while(move |offset| {
            let segment =
                self.get(side, offset).filter(|_| skipped as f32 * GAP_COST <= 2.0 * DROP)?;
            skipped += segment.size;
            Some((offset, segment, skipped - segment.size))
        })
    }

    /// The credit of the next few pairs, as far as their shapes agree.
    fn prospect(&self, at: [u32; 2], pairs: u32) -> f32 {
        let credit = |ahead| {
            let (a, b) = (self.get(0, at[0] + ahead)?, self.get(1, at[1] + ahead)?);
            (a.shape == b.shape).then(|| credit_of_equal_shapes(a, b))
        };
        (0..pairs).map_while(credit).sum()
    }

    /// What two segments share at their two ends, which is all but one edit.
    fn likeness(&self, a: &Segment, b: &Segment) -> f32 {
        if a.shape == b.shape {
            return credit_of_equal_shapes(a, b);
        }
        let (ours, theirs) =
            (&self.outlines[0].nodes[span(&a.nodes())], &self.outlines[1].nodes[span(&b.nodes())]);
        let head = ours.iter().zip(theirs).take_while(|(x, y)| x.gist() == y.gist()).count();
        let tails = ours[head..].iter().rev().zip(theirs[head..].iter().rev());
        (head + tails.take_while(|(x, y)| x.gist() == y.gist()).count()) as f32
    }
}

fn credit_of_equal_shapes(a: &Segment, b: &Segment) -> f32 {
    a.size as f32 * if a.gist == b.gist { 1.0 } else { RENAMED_CREDIT }
}
