//! The kernel: two smaller forests with the same distance, if that is within a threshold.
//!
//! Like that of Kociumaka and Shahali it matches pieces of the bracket strings and shrinks them,
//! but it tests each piece instead of trimming all to a worst-case size. It rests on this lemma.
//!
//! *Let some runs of a string alignment hold both brackets of each of their nodes, on both sides.
//! If a cheapest mapping, as a path in the alignment graph, touches every run, then a cheapest
//! mapping contains all the runs.* On either side of the point of contact, the brackets that the
//! mapping pairs with the run's either all use the old copy or all use the new one, or two pairs
//! would cross. By the triangle inequality none gains more than that copy's bracket does with its
//! twin. So drop these pairs and put in the runs: that crosses nothing and costs no more.
//!
//! A run is surely touched if every string alignment that avoids it has too many edits. Of each
//! such run the kernel keeps one node, a *pin*, which is too dear to leave unpaired.

use std::cell::OnceCell;
use std::ops::Range;

use super::detours::Detours;
use super::meter::Meter;
use super::nests::Shortened;
use super::tour::Tour;
use super::waves::{Run, Strings, Waves};
use crate::ted::{Costs, Error};
use crate::tree::{Forest, ForestBuilder, Label, NodeId};

/// Labels from here on name pins. Forests that use any go without a kernel.
const FIRST_PIN: u32 = 1 << 31;

/// The cost of the cheapest edit, if the costs and forests allow a kernel.
pub(super) fn least_edit<C: Costs + ?Sized>(old: &Forest, new: &Forest, costs: &C) -> Option<u64> {
    let least_relabel = Some(costs.least_relabel()).filter(|&least| least > 0)?;
    let least = |forest: &Forest, weight: &dyn Fn(Label) -> u32| {
        let usable = |label: Label| if label.0 < FIRST_PIN { weight(label) } else { 0 };
        forest.nodes().map(|node| usable(forest.label(node))).min().unwrap_or(least_relabel)
    };
    let least =
        least(old, &|label| costs.delete(label)).min(least(new, &|label| costs.insert(label)));
    let fits = old.len().max(new.len()) < FIRST_PIN as usize;
    (least > 0 && fits).then_some(least.min(least_relabel).into())
}

/// A cheapest alignment of the bracket strings, which need not be a mapping of nodes.
pub(super) struct Alignment<'a> {
    old: Tour<'a>,
    new: Tour<'a>,
    least_edit: u64,
    edits: isize,
    runs: Vec<Run>,
    /// The runs without the brackets whose mates it does not pair with each other.
    sound_runs: OnceCell<Vec<Run>>,
}

impl<'a> Alignment<'a> {
    /// `None` if the strings alone show that the distance is above `max_distance`.
    pub(super) fn new(
        old: &'a Forest,
        new: &'a Forest,
        least_edit: u64,
        max_distance: u64,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Error> {
        let (old, new) = (Tour::new(old), Tour::new(new));
        let this =
            Self { old, new, least_edit, edits: 0, runs: Vec::new(), sound_runs: OnceCell::new() };
        let (strings, most) = (this.strings(), this.most_edits(max_distance));
        let (skew, mut excess) = (strings.skew().abs(), 16);
        if skew > most {
            return Ok(None);
        }
        let (edits, runs) = loop {
            let mut waves = Waves::new(strings, most.min(skew + excess));
            match waves.spread_to_end(meter)? {
                Some(edits) => break (edits, waves.runs()),
                None if skew + excess >= most => return Ok(None),
                None => excess *= 2,
            }
        };
        Ok(Some(Self { edits, runs, ..this }))
    }

    /// The alignment of two other forests under the same costs.
    pub(super) fn of<'b>(
        &self,
        old: &'b Forest,
        new: &'b Forest,
        max_distance: u64,
        meter: &mut Meter,
    ) -> Result<Option<Alignment<'b>>, Error> {
        Alignment::new(old, new, self.least_edit, max_distance, meter)
    }

    fn sound_runs(&self) -> &[Run] {
        self.sound_runs.get_or_init(|| {
            let strays: Vec<_> = self.runs.iter().flat_map(|run| self.strays(run)).collect();
            self.runs.iter().flat_map(|run| split(run, &strays)).collect()
        })
    }

    pub(super) fn forests(&self) -> [&'a Forest; 2] {
        [self.old.forest, self.new.forest]
    }

    fn strings(&self) -> Strings<'_> {
        Strings { old: &self.old.symbols, new: &self.new.symbols, backward: false }
    }

    /// Editing a node edits two brackets.
    fn most_edits(&self, distance: u64) -> isize {
        (distance / self.least_edit).saturating_mul(2).min((self.old.len() + self.new.len()) as u64)
            as isize
    }

    pub(super) fn least_distance(&self) -> u64 {
        (self.edits as u64).div_ceil(2) * self.least_edit
    }

    /// The brackets of a run whose mates are not paired with each other.
    fn strays(&self, run: &Run) -> impl Iterator<Item = usize> {
        let runs = &self.runs;
        self.old.straddling(run.old.clone()).filter(move |&bracket| {
            let mate = self.old.mate(bracket);
            let other = runs.get(runs.partition_point(|run| run.old.end <= mate));
            !other.is_some_and(|other| {
                other.old.contains(&mate) && other.image(mate) == self.new.mate(run.image(bracket))
            })
        })
    }

    /// The forests with their periodic nests cut short; `None` if they have none.
    pub(super) fn shortened(
        &self,
        threshold: u64,
        meter: &mut Meter,
    ) -> Result<Option<Shortened<'_>>, Error> {
        let limit = self.most_edits(threshold).max(self.edits) as usize;
        Shortened::new([&self.old, &self.new], &self.runs, limit, meter)
    }

    /// `None` if no run is sure to be touched, or if finding out would cost as much as the band.
    pub(super) fn kernel(
        &self,
        threshold: u64,
        meter: &mut Meter,
    ) -> Result<Option<Kernel<'_>>, Error> {
        let Ok(pin_weight) = u32::try_from(threshold + 1) else { return Ok(None) };
        let limit = self.most_edits(threshold);
        let detours = Detours::new(self.strings(), limit, meter)?;
        let give_up = meter
            .subproblems
            .saturating_add((self.old.len() as u64).saturating_mul(8 * limit as u64 + 8));
        let (mut sure, mut untested) = (Vec::new(), self.sound_runs().to_vec());
        while !untested.is_empty() {
            // A run that goes takes the mates of its brackets out of the others.
            let mut cuts = Vec::new();
            for run in untested.drain(..) {
                let mut steps = 1;
                if detours.exist(&run, &mut steps) {
                    cuts.extend(self.old.straddling(run.old).map(|bracket| self.old.mate(bracket)));
                } else {
                    sure.push(run);
                }
                meter.spend_steps(steps)?;
                if meter.subproblems > give_up {
                    return Ok(None);
                }
            }
            cuts.sort_unstable();
            meter.spend_steps(sure.len() as u64)?;
            for run in sure.extract_if(.., |run| !within(&cuts, &run.old).is_empty()) {
                untested.extend(split(&run, &cuts));
            }
        }
        sure.sort_unstable_by_key(|run| run.old.start);
        Ok((!sure.is_empty()).then(|| Kernel::new(self, sure, pin_weight)))
    }
}

fn within<'a>(sorted: &'a [usize], range: &Range<usize>) -> &'a [usize] {
    let before = |end: usize| sorted.partition_point(|&position| position < end);
    &sorted[before(range.start)..before(range.end)]
}

/// What is left of a run without the brackets in `cuts`, which is sorted.
fn split(run: &Run, cuts: &[usize]) -> impl Iterator<Item = Run> {
    let cuts = within(cuts, &run.old).iter().copied();
    let starts = [run.old.start].into_iter().chain(cuts.clone().map(|cut| cut + 1));
    let pieces = starts.zip(cuts.chain([run.old.end])).filter(|(start, end)| start < end);
    pieces.map(|(start, end)| Run { old: start..end, diagonal: run.diagonal })
}

pub(super) struct Kernel<'a> {
    pub old: Forest,
    pub new: Forest,
    /// The node of the whole forest for each node of `old`, and of `new`.
    origins: [Vec<NodeId>; 2],
    alignment: &'a Alignment<'a>,
    runs: Vec<Run>,
    pin_weight: u32,
}

impl<'a> Kernel<'a> {
    fn new(alignment: &'a Alignment<'a>, runs: Vec<Run>, pin_weight: u32) -> Self {
        let pin = |run: &Run| Label(FIRST_PIN + alignment.old.node(run.old.start).0);
        let in_new = |run: &Run| run.image(run.old.start)..run.image(run.old.end);
        let (old, old_origins) =
            shrink(&alignment.old, runs.iter().map(|run| (run.old.clone(), pin(run))));
        let (new, new_origins) =
            shrink(&alignment.new, runs.iter().map(|run| (in_new(run), pin(run))));
        Self { old, new, origins: [old_origins, new_origins], alignment, runs, pin_weight }
    }

    pub(super) fn costs<'c, C: Costs + ?Sized>(&self, costs: &'c C) -> Pinned<'c, C> {
        Pinned { costs, pin_weight: self.pin_weight }
    }

    /// The mapping of the whole forests, from one of the kernel that pairs every pin.
    pub(super) fn lift(&self, mapping: &[(NodeId, NodeId)]) -> Vec<(NodeId, NodeId)> {
        let Alignment { old, new, .. } = self.alignment;
        let mut partners = vec![None; old.forest.len()];
        for &(from, to) in mapping {
            partners[self.origins[0][from.index()].index()] = Some(self.origins[1][to.index()]);
        }
        for run in &self.runs {
            for bracket in run.old.clone() {
                partners[old.node(bracket).index()] = Some(new.node(run.image(bracket)));
            }
        }
        old.forest
            .nodes()
            .zip(partners)
            .filter_map(|(node, partner)| Some((node, partner?)))
            .collect()
    }
}

/// The forest of the nodes outside some runs and one pin for each run, and where they came from.
fn shrink(tour: &Tour, runs: impl Iterator<Item = (Range<usize>, Label)>) -> (Forest, Vec<NodeId>) {
    let outside = |brackets: Range<usize>| {
        let nodes =
            brackets.filter(|&bracket| tour.opens(bracket)).map(|bracket| tour.node(bracket));
        nodes.map(|node| (node, tour.forest.label(node)))
    };
    let (mut kept, mut end) = (Vec::new(), 0);
    for (brackets, pin) in runs {
        kept.extend(outside(end..brackets.start));
        kept.push((tour.node(brackets.start), pin));
        end = brackets.end;
    }
    kept.extend(outside(end..tour.len()));
    kept.sort();
    kept.dedup();
    let (mut builder, mut ends) = (ForestBuilder::new(), Vec::new());
    for &(node, label) in &kept {
        while ends.pop_if(|end| *end <= node).is_some() {
            builder.close();
        }
        builder.open(label);
        ends.push(tour.forest.after(node));
    }
    (builder.finish(), kept.into_iter().map(|(node, _)| node).collect())
}

/// Costs under which any edit of a pin exceeds the threshold.
pub(super) struct Pinned<'a, C: ?Sized> {
    costs: &'a C,
    pin_weight: u32,
}

impl<C: Costs + ?Sized> Costs for Pinned<'_, C> {
    fn delete(&self, label: Label) -> u32 {
        if label.0 < FIRST_PIN { self.costs.delete(label) } else { self.pin_weight }
    }

    fn insert(&self, label: Label) -> u32 {
        if label.0 < FIRST_PIN { self.costs.insert(label) } else { self.pin_weight }
    }

    fn relabel(&self, old: Label, new: Label) -> u32 {
        if old.0.max(new.0) < FIRST_PIN { self.costs.relabel(old, new) } else { u32::MAX }
    }
}
