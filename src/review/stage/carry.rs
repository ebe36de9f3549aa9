//! Finds a place or a choice of the live review again in a review of the index.

use std::collections::BTreeSet;
use std::collections::btree_map::{BTreeMap, Entry};
use std::ops::Range;
use std::path::Path;

use super::reviews::{Direction, IndexReview, file_named};
use crate::diff::{Choice, Footprint, Footprints, Place, Side};
use crate::review::model::Review;

type Carrier = Box<dyn Fn(&Range<usize>) -> Range<usize>>;

/// Takes places from the live files to the new version of an index review.
struct Passage<'a> {
    review: &'a IndexReview<'a>,
    /// Those of the review from the index to the live files, if the way leads back through it.
    unstaged: Option<Footprints<'a>>,
    carriers: BTreeMap<usize, Carrier>,
}

impl<'a> Passage<'a> {
    fn new(review: &'a IndexReview<'a>) -> Self {
        let is_back = review.direction == Direction::Unstage;
        let unstaged = is_back.then(|| Footprints::new(&review.index.unstaged().diff));
        Self { review, unstaged, carriers: BTreeMap::new() }
    }

    /// The place there, and whether all of it is text that the index lacks.
    fn carry(&mut self, place: &Place) -> Option<(Place, bool)> {
        let index = self.review.index;
        let file = self.review.file(place.file)?;
        let Some(unstaged) = &self.unstaged else {
            return Some((Place { file, range: place.range.clone() }, false));
        };
        let between = file_named(index.unstaged(), path(index.live, place.file)?)?;
        let carrier = match self.carriers.entry(between) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(free) => free.insert(Box::new(unstaged.carrier(between, Side::New))),
        };
        let spans = &index.unstaged().diff.files[between].spans.new;
        let next = spans.get(spans.partition_point(|it| it.range.end < place.range.end));
        let is_unstaged =
            next.is_some_and(|it| it.change.is_some() && it.range.start <= place.range.start);
        Some((Place { file, range: carrier(&place.range) }, is_unstaged))
    }
}

fn path(review: &Review, file: usize) -> Option<&Path> {
    Some(review.diff.document(Side::New, file).or(review.diff.document(Side::Old, file))?.path())
}

impl IndexReview<'_> {
    /// A file of the live review, in this one.
    pub(crate) fn file(&self, live: usize) -> Option<usize> {
        let named =
            |side| file_named(self.review(), self.index.live.diff.document(side, live)?.path());
        named(Side::New).or_else(|| named(Side::Old))
    }

    /// A cursor or a selection in a live file, in the new version of this review.
    pub(crate) fn place(&self, live: &Place) -> Option<Place> {
        let (mut place, _) = Passage::new(self).carry(live)?;
        if live.range.is_empty() {
            // A cursor in text that the index lacks is carried to a gap, which starts with blanks.
            let text =
                self.review().diff.document(Side::New, place.file).map_or("", |it| it.text());
            let gap = text.get(place.range.clone()).unwrap_or_default();
            let blanks = gap.find(|it: char| !it.is_ascii_whitespace()).unwrap_or(0);
            place.range = place.range.start + blanks..place.range.start + blanks;
        }
        Some(place)
    }

    /// The changes of this review that make up a choice of the live one. `footprints` are this review's.
    pub(crate) fn choice(&self, live: &Choice, footprints: &Footprints) -> Choice {
        if std::ptr::eq(self.review(), self.index.live) {
            return live.clone();
        }
        let (mut passage, theirs) = (Passage::new(self), Footprints::new(&self.index.live.diff));
        let mut changes = BTreeSet::new();
        for &change in &live.changes {
            let Footprint { painted, gaps } = theirs.of(Side::New, change);
            for (place, is_unstaged) in painted.iter().filter_map(|it| passage.carry(it)) {
                changes.extend(footprints.painting(Side::New, &place).filter(|_| !is_unstaged));
            }
            for (place, _) in gaps.iter().filter_map(|it| passage.carry(it)) {
                changes.extend(footprints.missing_at(Side::New, &place));
            }
        }
        let mut choice = Choice::of(changes);
        choice.files.extend(live.files.iter().filter_map(|&it| self.file(it)));
        choice
    }
}
