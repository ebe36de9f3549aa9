//! Works out what making a grain would do.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use super::grains::{Grain, Grains};
use crate::diff::{Choice, Footprints, Place, Plan, Planner, Side, Sides};
use crate::review::model::Review;

/// A grain, with a plan that makes it and leaves valid code.
pub(crate) struct Offer<'a> {
    pub review: &'a Review,
    /// The version that is edited.
    pub base: Side,
    pub grain: Grain,
    /// The grain alone. The plan's choice holds it, and may hold more.
    pub wanted: Choice,
    pub plan: Plan,
}

impl Offer<'_> {
    /// Differs as soon as what it does, or a file that it touches, does.
    pub(crate) fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        for (&file, text) in &self.plan.texts {
            let documents = Sides::from_fn(|side| self.review.diff.document(side, file));
            (documents.map(|it| it.map(|it| (it.path(), it.text()))), text).hash(&mut hasher);
        }
        hasher.finish()
    }

    /// The files that only the edited version has, and that it takes away whole.
    pub(crate) fn deleted_files(&self) -> impl Iterator<Item = usize> {
        let is_new = |&file: &usize| self.review.diff.document(self.base.other(), file).is_none();
        self.plan.choice.files.iter().copied().filter(is_new)
    }

    /// Whether valid code needs more than the grain.
    pub(crate) fn takes_more(&self) -> bool {
        self.plan.choice.changes != self.wanted.changes
            || self.plan.choice.files != self.wanted.files
    }

    /// Whether it takes new text away from lines that a selection does not touch. A cursor has no bounds.
    pub(crate) fn exceeds(&self, selection: &Place) -> bool {
        let diff = &self.review.diff;
        let Some(document) = diff.document(Side::New, selection.file) else { return false };
        if selection.range.is_empty() {
            return false;
        }
        let lines =
            |range: &Range<usize>| [range.start, range.end - 1].map(|it| document.line_of(it));
        let [first, last] = lines(&selection.range);
        let pieces = self.wanted.changes.iter().flat_map(|&it| &diff.changes[it].pieces.new);
        pieces.filter(|it| it.file == selection.file && !it.range.is_empty()).any(|piece| {
            let [start, end] = lines(&diff.code_of(Side::New, piece).range);
            start < first || last < end
        })
    }

    /// Whether it alters a file's text, or anything else about one.
    fn has_effect(&self) -> bool {
        self.plan.texts.iter().any(|(&file, text)| {
            let facts = self.review.facts[file];
            let documents = Sides::from_fn(|side| self.review.diff.document(side, file));
            let Some(documents) = documents.transposed() else { return true };
            text != documents[self.base].text()
                || documents.old.path() != documents.new.path()
                || documents.old.is_binary() && !documents.old.has_same_bytes(documents.new)
                || facts.modes.old != facts.modes.new
                || !facts.is_compared()
        })
    }

    /// The same in a form that tells offers with one result from others.
    fn result(&self) -> (Vec<(&usize, &String)>, BTreeSet<usize>) {
        let path = |side, file| self.review.diff.document(side, file).map(|it| it.path());
        let files = self.plan.choice.files.iter().copied();
        let relocated = files.filter(|&it| path(Side::Old, it) != path(Side::New, it));
        (self.plan.texts.iter().collect(), relocated.collect())
    }
}

/// Makes the offers of one review, for one of its versions.
pub(crate) struct Offers<'a> {
    review: &'a Review,
    base: Side,
    planner: Planner<'a>,
    /// The changes of each extracted or inlined variable. A part of them would compute its value twice.
    variables: Vec<BTreeSet<usize>>,
}

impl<'a> Offers<'a> {
    pub(crate) fn new(review: &'a Review, base: Side) -> Self {
        let planner = Planner::new(&review.diff, base);
        let variables = Grains { review, footprints: &planner.footprints }.of_variables();
        Self { review, base, planner, variables }
    }

    pub(crate) fn footprints(&self) -> &Footprints<'a> {
        &self.planner.footprints
    }

    fn grains(&self) -> Grains<'_> {
        Grains { review: self.review, footprints: &self.planner.footprints }
    }

    /// What a grain consists of; `None` if the review has no such part.
    pub(crate) fn choice(&self, grain: &Grain) -> Option<Choice> {
        self.grains().choice(grain)
    }

    /// The offer for the change at a cursor, or for those in a selection, of the new version.
    pub(crate) fn first_at(&mut self, place: &Place) -> Option<Offer<'a>> {
        let first = self.grains().at(place).into_iter().next();
        self.of(first.filter(|it| matches!(it, Grain::Change(_) | Grain::Selection(_)))?)
    }

    /// All that can be done at a place of the new version, the most likely first. No two do the same.
    pub(crate) fn at(&mut self, place: &Place) -> Vec<Offer<'a>> {
        let mut offers: Vec<Offer> = Vec::new();
        let grains = self.grains().at(place);
        // Far from any change, a menu has nothing to say about the file.
        let is_near_change = grains.len() > 1;
        for grain in grains.into_iter().filter(|_| is_near_change) {
            let Some(wanted) = self.choice(&grain) else { continue };
            if offers.iter().all(|it| it.wanted != wanted && it.plan.choice != wanted)
                && let Some(offer) = self.of_choice(grain, wanted)
                && offers.iter().all(|it| it.result() != offer.result())
            {
                offers.push(offer);
            }
        }
        offers
    }

    /// `None` if there is no such grain, or it would alter nothing.
    pub(crate) fn of(&mut self, grain: Grain) -> Option<Offer<'a>> {
        let wanted = self.choice(&grain)?;
        self.of_choice(grain, wanted)
    }

    pub(crate) fn of_choice(&mut self, grain: Grain, wanted: Choice) -> Option<Offer<'a>> {
        let mut whole = wanted.clone();
        for changes in &self.variables {
            if !changes.is_disjoint(&wanted.changes) {
                whole.changes.extend(changes);
            }
        }
        let plan = self.planner.plan(whole);
        Some(Offer { review: self.review, base: self.base, grain, wanted, plan })
            .filter(Offer::has_effect)
    }
}
