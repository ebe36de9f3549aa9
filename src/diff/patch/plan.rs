//! Widens a choice of changes until making them leaves valid code.
//!
//! ```text
//! old: Some(a + b)      new: a.checked_add(b)      Taking back only `+` gives `a+ b)`, which does
//!                                                  not parse, so `Some(` comes back with it.
//! ```
//!
//! A choice first gains what it `needs`. While its result has `faults`, it gains one nearby change
//! that mends them, or else the statement around each fault, the one around that, and at last the
//! whole file, which is then the other version as it stands.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::breaks::with_line_breaks_of;
use super::faults::Judge;
use super::footprints::{Footprints, distance};
use super::needs::Needs;
use super::texts::edits_between;
use crate::diff::{ChangeKind, Diff, Place, Side, Sides, Spot};
use crate::syntax::Roles;

/// Each costs a parse. A change that mends a fault alone is nearly always one of the closest.
const MOST_NEIGHBOURS: usize = 4;
/// After so many widenings, a file that still has a fault is taken whole.
const MOST_ROUNDS: usize = 8;

/// What is to become as the other version has it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Choice {
    pub changes: BTreeSet<usize>,
    /// Code that also takes the other version's formatting.
    pub laid_out: Vec<(Side, Place)>,
    /// Files that take everything: their text, their path and their mode.
    pub files: BTreeSet<usize>,
}

impl Choice {
    pub(crate) fn of(changes: impl IntoIterator<Item = usize>) -> Self {
        Self { changes: changes.into_iter().collect(), ..Self::default() }
    }

    /// Adds a piece of code, by its places in the two versions.
    pub(crate) fn add_code(&mut self, footprints: &Footprints, places: &Sides<Option<Place>>) {
        for side in Side::BOTH {
            let Some(place) = &places[side] else { continue };
            self.changes.extend(footprints.inside(side, place));
            self.laid_out.push((side, place.clone()));
        }
    }

    pub(crate) fn add_file(&mut self, footprints: &Footprints, file: usize) {
        let whole = Place { file, range: 0..usize::MAX };
        self.changes.extend(Side::BOTH.iter().flat_map(|&side| footprints.painting(side, &whole)));
        self.files.insert(file);
    }
}

/// A choice that leaves valid code, and its result.
#[derive(Debug)]
pub(crate) struct Plan {
    pub choice: Choice,
    /// The new text of each file that gets one, in the line breaks that the file has.
    pub texts: BTreeMap<usize, String>,
}

/// Makes plans that edit one version of a diff.
pub(crate) struct Planner<'a> {
    pub footprints: Footprints<'a>,
    diff: &'a Diff,
    base: Side,
    needs: Needs<'a>,
    judges: FxHashMap<usize, Option<Judge<'a>>>,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(diff: &'a Diff, base: Side) -> Self {
        let (footprints, needs) = (Footprints::new(diff), Needs::new(diff, base));
        Self { footprints, diff, base, needs, judges: FxHashMap::default() }
    }

    pub(crate) fn plan(&mut self, wanted: Choice) -> Plan {
        let (mut plan, mut faults) = self.attempt(wanted);
        if let Some(mended) = faults.first().and_then(|it| self.with_a_neighbour(&plan.choice, it))
        {
            return mended;
        }
        let (mut levels, mut rounds) = (FxHashMap::<_, usize>::default(), 0);
        // A file that is taken whole has no faults, so this ends.
        while !faults.is_empty() {
            let mut choice = plan.choice.clone();
            let culprits: BTreeMap<_, _> =
                faults.iter().map(|fault| (self.nearest(&plan.choice, fault), fault)).collect();
            for (culprit, fault) in culprits {
                let level = levels.entry(culprit).or_default();
                match culprit.filter(|_| rounds < MOST_ROUNDS) {
                    Some(culprit) => self.widen(&mut choice, culprit, fault, *level),
                    None => choice.add_file(&self.footprints, fault.file),
                }
                *level += 1;
            }
            rounds += 1;
            (plan, faults) = self.attempt(choice);
        }
        plan
    }

    /// The result of a choice and of what it needs, and the places of its faults in the base.
    fn attempt(&mut self, mut choice: Choice) -> (Plan, Vec<Place>) {
        let (diff, base) = (self.diff, self.base);
        self.needs.complete(&mut choice.changes);
        let mut texts = BTreeMap::from_iter(diff.laid_out(base, &choice.changes, &choice.laid_out));
        texts.extend(choice.files.iter().map(|&it| (it, diff.text(base.other(), it).to_owned())));
        texts.retain(|&file, text| {
            *text = with_line_breaks_of(diff.text(base, file), diff.text(base.other(), file), text);
            text != diff.text(base, file) || choice.files.contains(&file)
        });
        let mut faults = Vec::new();
        for (&file, text) in texts.iter().filter(|(file, _)| !choice.files.contains(file)) {
            if text != diff.text(base.other(), file) && !text.trim_ascii().is_empty() {
                faults.extend(self.faults(file, text));
            }
        }
        // Changes that alter nothing would be offered for ever.
        if texts.is_empty() {
            let places =
                choice.changes.iter().flat_map(|&it| self.footprints.of(base, it).places());
            faults.extend(places.take(1).cloned());
        }
        (Plan { choice, texts }, faults)
    }

    fn faults(&mut self, file: usize, text: &str) -> Vec<Place> {
        let diff = self.diff;
        let judge =
            self.judges.entry(file).or_insert_with(|| Judge::new(&diff.files[file].documents));
        let offsets = judge.as_ref().map(|it| it.faults(text)).unwrap_or_default();
        if offsets.is_empty() {
            return Vec::new();
        }
        let back = edits_between(file, text, diff.text(self.base, file));
        let in_base = |offset: usize| {
            let mut at = offset;
            for (place, restored) in back.iter().take_while(|it| it.0.range.start < offset) {
                at = at + restored.len() - (place.range.end.min(offset) - place.range.start);
            }
            Place { file, range: at..at }
        };
        offsets.into_iter().map(in_base).collect()
    }

    fn distance(&self, change: usize, fault: &Place) -> Option<usize> {
        self.footprints.of(self.base, change).places().filter_map(|it| distance(it, fault)).min()
    }

    /// The chosen change that is closest to a fault.
    fn nearest(&self, choice: &Choice, fault: &Place) -> Option<usize> {
        let distances =
            choice.changes.iter().filter_map(|&it| Some((self.distance(it, fault)?, it)));
        distances.min().map(|(_, change)| change)
    }

    fn with_a_neighbour(&mut self, choice: &Choice, fault: &Place) -> Option<Plan> {
        let others = (0..self.diff.changes.len()).filter(|it| !choice.changes.contains(it));
        // A rename is everywhere, and never changes how code is parsed.
        let others = others.filter(|&it| self.diff.changes[it].kind != ChangeKind::Rename);
        let mut others: Vec<_> =
            others.filter_map(|it| Some((self.distance(it, fault)?, it))).collect();
        others.sort_unstable();
        others.into_iter().take(MOST_NEIGHBOURS).find_map(|(_, neighbour)| {
            let mut wider = choice.clone();
            wider.changes.insert(neighbour);
            let (plan, faults) = self.attempt(wider);
            faults.is_empty().then_some(plan)
        })
    }

    /// Adds the unit that lies `level` units further out than the innermost one around `culprit`.
    fn widen(&self, choice: &mut Choice, culprit: usize, fault: &Place, level: usize) {
        let change = &self.diff.changes[culprit];
        let mut has_unit = false;
        for side in Side::BOTH {
            let place = match change.kind {
                ChangeKind::Rename if side == self.base => Some(fault),
                ChangeKind::Rename => None,
                _ => change.altered(side),
            };
            if let Some(unit) = place.and_then(|place| self.unit_around(side, place, level)) {
                choice.add_code(&self.footprints, &self.footprints.with_partner(side, unit));
                has_unit = true;
            }
        }
        if !has_unit {
            choice.add_file(&self.footprints, fault.file);
        }
    }

    fn unit_around(&self, side: Side, place: &Place, level: usize) -> Option<Spot> {
        let file = place.file as u32;
        let tree = self.diff.matching.tree(side, file)?;
        let innermost = tree.covering(place.range.clone());
        let around = std::iter::once(innermost).chain(tree.ancestors(innermost));
        around.filter(|&it| tree.is(it, Roles::UNIT)).nth(level).map(|node| Spot { file, node })
    }
}
