//! Shortens periodic nests of ancestors: the reduction of contexts in the kernel of Kociumaka and
//! Shahali (Lemma 5.9), which is that of Das, Gilbert, Hajiaghayi, Kociumaka and Saha.
//!
//! A *context* is a tree with a hole, and so two strings of brackets. A *nest* is many copies of one,
//! each in the hole of the last: `(a(b) (a(b) (a(b) … ) ) )`. No mapping is sure to pair any copy with
//! a given one, so the [`super::kernel`] cannot pin them.
//!
//! *Let both strings of a nest stand in the new forest too, on diagonals that `k` edits can reach.
//! With more than `6k` copies, their number makes no difference to a distance of at most `k` edits.*
//! An edit touches two brackets, so it spoils at most two copies, and all of them shift a bracket by
//! at most `2k`. Some copy that is `2k` brackets from either end is thus paired whole, with brackets
//! of the periodic part of the new forest. Doubling or dropping that copy on both sides gives a
//! mapping of the same cost, and in a periodic string it does not matter where that is done.

use std::ops::Range;

use super::meter::Meter;
use super::periods::{Slope, slopes};
use super::tour::Tour;
use super::waves::Run;
use crate::ted::Error;
use crate::tree::{Forest, ForestBuilder, NodeId};

/// Two forests with the same distance as two longer ones, if that is within a threshold.
pub(super) struct Shortened<'a> {
    pub old: Forest,
    pub new: Forest,
    whole: [&'a Tour<'a>; 2],
    /// Their places are those in the shortened old forest.
    nests: Vec<Nest>,
    limit: usize,
}

/// The copies of a context in the old forest.
#[derive(Clone, Copy)]
struct Nest {
    /// The first bracket, and the one past the last.
    start: usize,
    end: usize,
    /// The brackets of one copy, before and after its hole.
    lengths: [usize; 2],
    copies: usize,
}

impl Nest {
    /// The brackets of some copies, counted from the outside, before and after their hole.
    fn halves(&self, copies: Range<usize>) -> [Range<usize>; 2] {
        let [left, right] = self.lengths;
        [
            self.start + copies.start * left..self.start + copies.end * left,
            self.end - copies.end * right..self.end - copies.start * right,
        ]
    }

    /// The copies at either end that `limit` edits of brackets could shift out of the nest.
    fn margin(&self, limit: usize) -> usize {
        limit.div_ceil(self.lengths[0].min(self.lengths[1]))
    }

    /// The fewest copies of which one is sure to be paired whole.
    fn enough(&self, limit: usize) -> usize {
        2 * self.margin(limit) + limit + 1
    }
}

/// Whether two ranges of brackets are a context: the first and the next are the mates of the last and
/// of the one before.
fn is_context(tour: &Tour, [left, right]: &[Range<usize>; 2]) -> bool {
    left.end < right.start
        && tour.mate(left.start) == right.end - 1
        && tour.mate(left.end) == right.start - 1
}

impl<'a> Shortened<'a> {
    /// `runs` are those of an alignment with at most `limit` edits of brackets, which is as many as
    /// the threshold allows. `None` if no nest is long enough.
    pub(super) fn new(
        whole @ [old, new]: [&'a Tour<'a>; 2],
        runs: &[Run],
        limit: usize,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Error> {
        if old.depth <= limit + 1 {
            return Ok(None);
        }
        // The paper's bound. A longer period cannot shift onto itself.
        let slopes = slopes(old, runs, 2 * limit.max(1), meter)?;
        let (mut nests, mut old_cuts, mut new_cuts) = (Vec::new(), Vec::new(), Vec::new());
        for rising in slopes.iter().filter(|slope| slope.rise > 0) {
            let mut start = rising.run.old.start;
            while start < rising.run.old.end {
                let Some((nest, falling)) = nest_at(old, start, rising, &slopes) else {
                    start += 1;
                    continue;
                };
                start += nest.copies * nest.lengths[0];
                let spare = nest.copies.saturating_sub(nest.enough(limit));
                if let Some(twin) = twin(&nest, spare, [&rising.run, &falling.run], new) {
                    old_cuts.extend(nest.halves(0..spare));
                    new_cuts.extend(twin);
                    nests.push(nest);
                }
            }
        }
        if nests.is_empty() {
            return Ok(None);
        }
        let (old_cuts, new_cuts) = (Cuts::new(old_cuts), Cuts::new(new_cuts));
        for nest in &mut nests {
            (nest.start, nest.end) = (old_cuts.moved(nest.start), old_cuts.moved(nest.end));
        }
        Ok(Some(Self { old: old_cuts.rest(old), new: new_cuts.rest(new), whole, nests, limit }))
    }

    /// The mapping of the whole forests, from one within the threshold. Each nest gets its copies
    /// back beside one that is paired whole. `None` if the costs have broken their promise.
    pub(super) fn lift(&self, mapping: &[(NodeId, NodeId)]) -> Option<Vec<(NodeId, NodeId)>> {
        let (old, new) = (Tour::new(&self.old), Tour::new(&self.new));
        let images = images(&old, &new, mapping);
        let is_paired_whole = |brackets: &Range<usize>| {
            images[brackets.start].is_some_and(|first| {
                let mut pairs = brackets.clone().zip(first..);
                pairs.all(|(at, to)| images[at] == Some(to) && old.symbols[at] == new.symbols[to])
            })
        };
        // How many brackets come back before each one.
        let mut restored = vec![0; old.len()];
        for nest in &self.nests {
            let (margin, kept) = (nest.margin(self.limit), nest.enough(self.limit));
            let mut copies = (margin..kept - margin).map(|copy| nest.halves(copy..copy + 1));
            for half in copies.find(|halves| halves.iter().all(is_paired_whole))? {
                restored[half.start] = (nest.copies - kept) * half.len();
            }
        }
        let ([whole_old, whole_new], mut shift) = (self.whole, 0);
        let mut lifted = Vec::with_capacity(whole_old.forest.len());
        for (at, (image, restored)) in images.into_iter().zip(restored).enumerate() {
            let Some(to) = image else { continue };
            let opening = (shift..=shift + restored).filter(|by| whole_old.opens(at + by));
            lifted.extend(opening.map(|by| (whole_old.node(at + by), whole_new.node(to + by))));
            shift += restored;
        }
        Some(lifted)
    }
}

/// The nest whose first bracket is `start` in a rising slope, and the slope that closes it.
fn nest_at<'s>(
    tour: &Tour,
    start: usize,
    rising: &Slope,
    slopes: &'s [Slope],
) -> Option<(Nest, &'s Slope)> {
    let last = Some(tour.mate(start)).filter(|&last| last >= rising.run.old.end)?;
    let falling = slopes.get(slopes.partition_point(|slope| slope.run.old.end <= last))?;
    if falling.rise > 0 || last < falling.run.old.start {
        return None;
    }
    // One copy is the least depth that both periods divide.
    let (up, down) = (rising.rise.unsigned_abs(), falling.rise.unsigned_abs());
    let depth = (1..=down).map(|periods| periods * up).find(|depth| depth % down == 0)?;
    let lengths = [depth / up * rising.period, depth / down * falling.period];
    let room = ((rising.run.old.end - start) / lengths[0])
        .min((last + 1 - falling.run.old.start) / lengths[1]);
    let nest = Nest { start, end: last + 1, lengths, copies: 0 };
    let copies = (0..room).take_while(|&it| is_context(tour, &nest.halves(it..it + 1))).count();
    (copies > 0).then_some((Nest { copies, ..nest }, falling))
}

/// The brackets of `spare` copies in the new forest. The runs need not pair a node's two brackets
/// with those of one node, so the copies are taken from the middle, where a shift does no harm.
fn twin(nest: &Nest, spare: usize, runs: [&Run; 2], new: &Tour) -> Option<[Range<usize>; 2]> {
    if spare == 0 {
        return None;
    }
    let [left, right] = nest.halves(0..nest.copies);
    let start = runs[0].image(left.start) + (nest.copies - spare) / 2 * nest.lengths[0];
    let (end, right) = (new.mate(start) + 1, runs[1].image(right.start)..runs[1].image(right.end));
    let is_inside = right.start + spare * nest.lengths[1] <= end && end <= right.end;
    let halves = is_inside.then(|| Nest { start, end, ..*nest }.halves(0..spare));
    halves.filter(|halves| is_context(new, halves))
}

/// The new bracket that a mapping pairs with each old one.
fn images(old: &Tour, new: &Tour, mapping: &[(NodeId, NodeId)]) -> Vec<Option<usize>> {
    let openings = |tour: &Tour| Vec::from_iter((0..tour.len()).filter(|&it| tour.opens(it)));
    let (ours, theirs, mut images) = (openings(old), openings(new), vec![None; old.len()]);
    for &(from, to) in mapping {
        let (from, to) = (ours[from.index()], theirs[to.index()]);
        (images[from], images[old.mate(from)]) = (Some(to), Some(new.mate(to)));
    }
    images
}

/// Disjoint ranges of brackets in order, each with the length of all up to its end.
struct Cuts(Vec<(Range<usize>, usize)>);

impl Cuts {
    fn new(mut cuts: Vec<Range<usize>>) -> Self {
        cuts.sort_unstable_by_key(|cut| cut.start);
        let mut total = 0;
        let with_total = |cut: Range<usize>| {
            total += cut.len();
            (cut, total)
        };
        Self(cuts.into_iter().map(with_total).collect())
    }

    /// Where a position that is not inside a cut ends up.
    fn moved(&self, position: usize) -> usize {
        let before = &self.0[..self.0.partition_point(|(cut, _)| cut.end <= position)];
        position - before.last().map_or(0, |&(_, total)| total)
    }

    /// The forest of the brackets that are left.
    fn rest(&self, tour: &Tour) -> Forest {
        let starts = [0].into_iter().chain(self.0.iter().map(|(cut, _)| cut.end));
        let ends = self.0.iter().map(|(cut, _)| cut.start).chain([tour.len()]);
        let mut builder = ForestBuilder::new();
        for bracket in starts.zip(ends).flat_map(|(start, end)| start..end) {
            match tour.opens(bracket) {
                true => _ = builder.open(tour.forest.label(tour.node(bracket))),
                false => builder.close(),
            }
        }
        builder.finish()
    }
}
