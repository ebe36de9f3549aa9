//! The parts of a review that a person can name, and the changes of each.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::diff::{ChangeKind, Choice, Footprints, Place, Side, Spot};
use crate::refactor::{Refactoring, RefactoringKind};
use crate::review::model::Review;
use crate::syntax::{DeclarationKind, Subject};

/// A menu holds no more single changes than this.
const MOST_SINGLE_CHANGES: usize = 8;

/// A part of a review, by its indices there.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Grain {
    Change(usize),
    Selection(BTreeSet<usize>),
    Refactoring(usize),
    Group(usize),
    /// By its index among those of the file's new version.
    Declaration {
        file: usize,
        index: usize,
    },
    File(usize),
}

/// Finds grains in a review, and what they consist of.
pub(super) struct Grains<'a> {
    pub review: &'a Review,
    pub footprints: &'a Footprints<'a>,
}

impl Grains<'_> {
    /// All that a cursor or a selection in the new version may mean, the most likely first.
    pub(super) fn at(&self, place: &Place) -> Vec<Grain> {
        let (changes, selected) = (self.changes_at(place), self.selected(place));
        let mut grains = Vec::new();
        if selected.len() > 1 {
            grains.push(Grain::Selection(selected));
        } else {
            grains.extend(selected.first().map(|&only| Grain::Change(only)));
        }
        grains.extend(changes.iter().take(MOST_SINGLE_CHANGES).map(|&it| Grain::Change(it)));
        if let Some(&first) = changes.first() {
            let mut refactorings = self.review.refactorings().iter();
            let holding = refactorings.position(|it| self.of_refactoring(it).contains(&first));
            grains.extend(holding.map(Grain::Refactoring));
            grains.extend(self.review.digest().group_of(first).map(Grain::Group));
        }
        let declaration = self.declaration_at(place);
        let has_changes = |it: &Grain| self.choice(it).is_some_and(|it| !it.changes.is_empty());
        grains.extend(declaration.filter(has_changes));
        grains.push(Grain::File(place.file));
        grains
    }

    /// The changes painted at a place, then the moves around those, then those that left a gap in
    /// its lines or are painted elsewhere in them.
    fn changes_at(&self, place: &Place) -> Vec<usize> {
        let (diff, footprints, Place { file, range }) = (&self.review.diff, self.footprints, place);
        let Some(document) = diff.document(Side::New, *file) else { return Vec::new() };
        let under = Place { file: *file, range: range.start..range.end.max(range.start + 1) };
        let touched = Place { file: *file, range: range.start.saturating_sub(1)..range.end + 1 };
        let painted = [under, touched].map(|it| footprints.painting(Side::New, &it));
        let painted: Vec<_> = painted.into_iter().flatten().collect();
        let around = painted.iter().filter_map(|&it| diff.changes[it].within);
        let [first, last] = [range.start, range.end].map(|it| document.line(document.line_of(it)));
        let lines = Place { file: *file, range: first.start..last.end };
        // An update of blanks, or of words, may paint nothing at the cursor.
        let updates = (0..diff.changes.len()).filter(|&it| {
            let change = &diff.changes[it];
            let is_here = |new: &Place| {
                new.file == *file && new.range.start <= range.end && range.start <= new.range.end
            };
            change.kind == ChangeKind::Update && change.new.as_ref().is_some_and(is_here)
        });
        let gaps = footprints.missing_at(Side::New, &lines);
        let mut seen = BTreeSet::new();
        let all = painted.iter().copied().chain(around).chain(updates).chain(gaps);
        let all = all.chain(footprints.painting(Side::New, &lines));
        all.filter(|&it| seen.insert(it)).collect()
    }

    /// The changes that a selection paints or has a gap of. A cursor selects nothing.
    fn selected(&self, place: &Place) -> BTreeSet<usize> {
        if place.range.is_empty() {
            return BTreeSet::new();
        }
        let is_rename = |&it: &usize| self.review.diff.changes[it].kind == ChangeKind::Rename;
        let mut selected = self.footprints.inside(Side::New, place);
        selected.retain(|&it| !self.has_only_its_comma_in(it, place));
        selected.extend(self.footprints.painting(Side::New, place).filter(is_rename));
        selected.extend(self.footprints.missing_at(Side::New, place));
        selected
    }

    /// An inserted element of a list may start with the comma at the end of the line above it.
    fn has_only_its_comma_in(&self, change: usize, place: &Place) -> bool {
        let diff = &self.review.diff;
        let Some(new) = diff.changes[change].new.as_ref() else { return false };
        let code = diff.code_of(Side::New, new);
        code != *new && code.file == place.file && code.range.start >= place.range.end
    }

    /// The innermost function, type or container around a place, or else whatever is declared there.
    fn declaration_at(&self, place: &Place) -> Option<Grain> {
        let tree = self.review.diff.matching.tree(Side::New, place.file as u32)?;
        let around: Vec<_> = tree.declarations_at(place.range.start).collect();
        let has_body = |kind| {
            matches!(
                kind,
                DeclarationKind::Function | DeclarationKind::Type | DeclarationKind::Container
            )
        };
        let found = around.iter().find(|it| has_body(it.kind)).or(around.last())?;
        let index = tree.declarations().iter().position(|it| it.node == found.node)?;
        Some(Grain::Declaration { file: place.file, index })
    }

    /// `None` if the review has no such part.
    pub(super) fn choice(&self, grain: &Grain) -> Option<Choice> {
        let (diff, mut choice) = (&self.review.diff, Choice::default());
        match *grain {
            Grain::Change(index) => _ = choice.changes.insert(index),
            Grain::Selection(ref changes) => choice.changes.clone_from(changes),
            Grain::Refactoring(index) => {
                choice.changes = self.of_refactoring(self.review.refactorings().get(index)?);
            }
            Grain::Group(index) => {
                let group = self.review.digest().groups.get(index)?;
                choice.changes.extend(&group.changes);
                group.files.iter().for_each(|&file| choice.add_file(self.footprints, file));
            }
            Grain::Declaration { file, index } => {
                let file = u32::try_from(file).ok()?;
                let node = diff.matching.tree(Side::New, file)?.declarations().get(index)?.node;
                let places = self.footprints.with_partner(Side::New, Spot { file, node });
                choice.add_code(self.footprints, &places);
            }
            // Without its changes, as the other end of a move or a rename may be in another file.
            Grain::File(file) if file < diff.files.len() => _ = choice.files.insert(file),
            Grain::File(_) => return None,
        }
        choice.changes.last().is_none_or(|&last| last < diff.changes.len()).then_some(choice)
    }

    /// The changes of each variable that was extracted or inlined.
    pub(super) fn of_variables(&self) -> Vec<BTreeSet<usize>> {
        let is_wanted = |it: &&Refactoring| {
            it.subject == Subject::Variable
                && matches!(it.kind, RefactoringKind::Extract | RefactoringKind::Inline)
        };
        let variables = self.review.refactorings().iter().filter(is_wanted);
        variables.map(|it| self.of_refactoring(it)).collect()
    }

    /// The changes at the heart of a refactoring. A plan adds those that depend on them.
    fn of_refactoring(&self, found: &Refactoring) -> BTreeSet<usize> {
        let (footprints, mut changes) = (self.footprints, BTreeSet::from_iter(found.change));
        let helper_side = match found.kind {
            RefactoringKind::Extract => Some(Side::New),
            RefactoringKind::Inline => Some(Side::Old),
            _ if !changes.is_empty() => return changes,
            _ => None,
        };
        let is_of_declaration = matches!(found.subject, Subject::Function | Subject::Type);
        for (side, place) in [(Side::Old, &found.old), (Side::New, &found.new)] {
            let is_whole = is_of_declaration
                && (helper_side == Some(side) || found.kind == RefactoringKind::Move);
            let declaration = found.declarations[side].filter(|_| is_whole);
            let whole = declaration.and_then(|it| footprints.with_partner(side, it)[side].clone());
            let place = whole.or_else(|| place.clone());
            changes.extend(place.iter().flat_map(|it| footprints.inside(side, it)));
        }
        if let Some(side) = helper_side {
            changes.extend(self.replaced_by_uses(side, found));
        }
        changes
    }

    /// The uses of an extracted or inlined helper, and the code that stands in their place.
    fn replaced_by_uses(&self, side: Side, found: &Refactoring) -> BTreeSet<usize> {
        let (name, place) = match side {
            Side::Old => (&found.old_name, &found.old),
            Side::New => (&found.new_name, &found.new),
        };
        let mut changes = BTreeSet::new();
        let Some((name, place)) = name.as_ref().zip(place.as_ref()) else { return changes };
        let is_local = found.subject == Subject::Variable;
        for (file, tree) in self.review.diff.matching.trees(side) {
            let file = file as usize;
            let scope = match found.declarations[side].filter(|_| is_local) {
                Some(_) if file != place.file => continue,
                Some(function) => tree.range(function.node),
                None => 0..tree.source().len(),
            };
            for (at, _) in tree.source()[scope.clone()].match_indices(name.as_str()) {
                let mention =
                    Place { file, range: scope.start + at..scope.start + at + name.len() };
                let is_token = tree.range(tree.covering(mention.range.clone())) == mention.range;
                let users = self.footprints.inside(side, &mention);
                if is_token && mention != *place && !users.is_empty() {
                    changes.extend(users);
                    changes.extend(self.footprints.missing_at(side, &mention));
                }
            }
        }
        changes
    }
}
