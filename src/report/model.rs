//! The words for a review and its files that all formats share.

use std::collections::BTreeMap;
use std::path::Path;

use super::escape::{visible, visible_path};
use super::paths;
use crate::diff::{Change, ChangeKind, Engine, FileDiff, Side, Sides, Verdict};
use crate::refactor::{Refactoring, RefactoringKind};
use crate::report::wording::counted;
use crate::review::Review;
use crate::syntax::{Document, Location, MAX_INPUT_BYTES};
use crate::workspace::{EntryFacts, Mode};

/// The length at which a commit's name is cut.
const SHORT_ID: usize = 10;
/// How many of its related places a finding lists, where a person reads it.
pub(super) const MAX_RELATED: usize = 5;

/// One file of a report.
#[derive(Clone, Copy)]
pub(crate) struct File<'a> {
    pub report: &'a Review,
    pub index: usize,
    pub diff: &'a FileDiff,
    pub facts: EntryFacts,
}

/// A line in one version of one of the report's files, counted from 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub file: usize,
    pub side: Side,
    pub line: usize,
}

impl Review {
    pub(crate) fn files(&self) -> impl Iterator<Item = File<'_>> {
        (0..self.diff.files.len()).map(|index| self.file(index))
    }

    pub(super) fn file(&self, index: usize) -> File<'_> {
        File { report: self, index, diff: &self.diff.files[index], facts: self.facts[index] }
    }

    pub(super) fn site(&self, side: Side, file: usize, offset: usize) -> Site {
        Site {
            file,
            side,
            line: self.diff.document(side, file).map_or(0, |document| document.line_of(offset)),
        }
    }

    /// Where a reader should look for a refactoring: in the new version, if anything is left there.
    pub(super) fn site_of(&self, refactoring: &Refactoring) -> Option<Site> {
        let mut places = [(Side::New, &refactoring.new), (Side::Old, &refactoring.old)];
        if refactoring.kind == RefactoringKind::Remove {
            places.reverse();
        }
        places.into_iter().find_map(|(side, place)| {
            place.as_ref().map(|place| self.site(side, place.file, place.range.start))
        })
    }

    /// `path:line`, which terminals and editors can open.
    pub(super) fn address(&self, site: Site) -> String {
        let path = self.diff.document(site.side, site.file).map_or(Path::new(""), Document::path);
        format!("{}:{}", visible_path(path), site.line + 1)
    }

    /// The folders that the paths of all its files start with.
    pub(super) fn shared_folder(&self) -> String {
        let documents = self.files().flat_map(|file| Side::BOTH.map(|side| file.document(side)));
        let all: Vec<_> =
            documents.flatten().map(|it| visible_path(it.path()).to_string()).collect();
        paths::shared_folder(all.iter().map(String::as_str)).to_owned()
    }

    /// Such as "2 files changed: 3 inserts, 1 move".
    pub(super) fn totals(&self) -> String {
        let changed = self.files().filter(|file| file.differs()).count();
        let kinds = match (self.risks().count(), tally(self.diff.changes.iter())) {
            (0, kinds) => kinds,
            (risks, kinds) => format!("{}, {kinds}", counted(risks, "risk")),
        };
        let totals = match (changed, kinds) {
            (0, _) => "No changes".into(),
            (_, kinds) if kinds.is_empty() => format!("{} changed", counted(changed, "file")),
            (_, kinds) => format!("{} changed: {kinds}", counted(changed, "file")),
        };
        self.with_ignored(totals)
    }

    pub(super) fn with_ignored(&self, totals: String) -> String {
        match self.ignored {
            0 => totals,
            ignored => format!("{totals} (the settings ignore {})", counted(ignored, "other file")),
        }
    }
}

/// `path:line` for a place that a risk or a finding names.
pub(super) fn address(location: &Location) -> String {
    format!(
        "{}:{}",
        visible_path(location.document.path()),
        location.document.line_of(location.range.start) + 1
    )
}

fn tally<'a>(changes: impl Iterator<Item = &'a Change>) -> String {
    let mut counts: BTreeMap<ChangeKind, usize> = BTreeMap::new();
    changes.for_each(|change| *counts.entry(change.kind).or_default() += 1);
    counts
        .into_iter()
        .map(|(kind, count)| counted(count, kind.name()))
        .collect::<Vec<_>>()
        .join(", ")
}

impl<'a> File<'a> {
    pub(super) fn document(self, side: Side) -> Option<&'a Document> {
        self.diff.documents[side].as_deref()
    }

    /// Its path, or both if they differ.
    pub(super) fn title(self) -> String {
        let mut paths: Vec<_> =
            Side::BOTH.iter().filter_map(|&side| self.document(side).map(Document::path)).collect();
        paths.dedup();
        paths.into_iter().map(visible_path).collect::<Vec<_>>().join(" → ")
    }

    /// Its title, in which two paths name the folders that they share once.
    pub(super) fn short_title(self) -> String {
        match Sides::from_fn(|side| self.document(side).map(Document::path)).transposed() {
            Some(Sides { old, new }) if old != new => {
                paths::pair(&visible_path(old), &visible_path(new))
            }
            _ => self.title(),
        }
    }

    pub(super) fn verdict(self) -> Verdict {
        if self.facts.is_compared() { self.diff.verdict } else { Verdict::Binary }
    }

    /// What happened to it as a file, if anything.
    pub(super) fn fate(self) -> Option<&'static str> {
        match (self.document(Side::Old), self.document(Side::New)) {
            (None, _) => Some("added"),
            (_, None) => Some("deleted"),
            _ if self.facts.is_copy => Some("copied"),
            (Some(old), Some(new)) => {
                (self.report.follows_paths && old.path() != new.path()).then_some("renamed")
            }
        }
    }

    /// Whether anything but its formatting changed.
    pub(crate) fn is_changed(self) -> bool {
        matches!(self.verdict(), Verdict::Changed | Verdict::Binary)
            || self.fate().is_some()
            || self.facts.is_conflicted
            || self.facts.modes.old != self.facts.modes.new
    }

    pub(super) fn differs(self) -> bool {
        self.is_changed() || self.verdict() != Verdict::Identical
    }

    /// Whether it has lines worth showing. For a link or a submodule, a note says it all.
    pub(crate) fn has_code(self) -> bool {
        let Sides { old, new } = self.facts.modes;
        self.verdict() == Verdict::Changed
            && old.into_iter().chain(new).any(Mode::is_regular)
            && !(self.diff.spans.old.is_empty() && self.diff.spans.new.is_empty())
    }

    /// A few words each on what it is and what happened to it.
    pub(super) fn labels(self) -> Vec<String> {
        self.labels_without(|_| false)
    }

    /// Its labels, with the folded changes counted apart from the others.
    pub(super) fn labels_without(self, is_folded: impl Fn(usize) -> bool) -> Vec<String> {
        let is_whole = self.diff.documents.old.is_none() || self.diff.documents.new.is_none();
        let language = match (self.diff.language, self.diff.engine) {
            (Some(language), Engine::Text) => format!("{} as text", language.name()),
            (language, _) => language.map_or("text", |language| language.name()).into(),
        };
        let content = match self.verdict() {
            _ if self.has_code() => {
                let changes = self.changes().into_iter().map(|(index, _)| index);
                let (folded, left): (Vec<_>, Vec<_>) = changes.partition(|&it| is_folded(it));
                let left = tally(left.iter().map(|&index| &self.report.diff.changes[index]));
                let folded = (!folded.is_empty()).then(|| format!("{} folded", folded.len()));
                vec![language, left, folded.unwrap_or_default()]
            }
            _ if !self.facts.is_compared() => vec![],
            Verdict::Binary if is_whole => vec!["binary".into()],
            Verdict::Binary => vec!["binary files differ".into()],
            Verdict::Formatting if !is_whole => vec!["only formatting changed".into()],
            Verdict::Identical
                if !self.is_changed()
                    && self.document(Side::New).is_some_and(Document::is_binary) =>
            {
                vec!["binary files are identical".into()]
            }
            Verdict::Identical if !self.is_changed() => vec!["no changes".into()],
            Verdict::Identical if !is_whole && !self.facts.is_conflicted => {
                vec!["same content".into()]
            }
            _ if is_whole
                && self.facts.modes.old.or(self.facts.modes.new).is_some_and(Mode::is_regular) =>
            {
                vec!["empty".into()]
            }
            _ => vec![],
        };
        let labels =
            self.fate().map(String::from).into_iter().chain(self.entry_notes()).chain(content);
        labels.filter(|label| !label.is_empty()).map(|label| visible(&label).into()).collect()
    }

    /// What is known of it that its text does not tell.
    pub(super) fn entry_notes(self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.facts.is_conflicted {
            notes.push("unmerged: it has a conflict to resolve".into());
        }
        let pointer = |side| {
            let text = self.document(side)?.text();
            match self.facts.modes[side]? {
                Mode::Symlink => Some(text.to_owned()),
                Mode::Submodule if text.is_empty() => Some("no commit".into()),
                Mode::Submodule => {
                    let (id, state) = text.split_at(text.find('-').unwrap_or(text.len()));
                    Some(format!("{}{state}", &id[..id.floor_char_boundary(SHORT_ID)]))
                }
                Mode::File | Mode::Executable => None,
            }
        };
        match (self.facts.modes.old, self.facts.modes.new) {
            (Some(old), Some(new)) if old != new => {
                notes.push(format!("mode changed from {} to {}", old.name(), new.name()))
            }
            (old, new) => match (old.or(new), pointer(Side::Old), pointer(Side::New)) {
                (Some(mode), Some(old), Some(new)) => {
                    notes.push(format!("{} changed from {old} to {new}", mode.name()))
                }
                (Some(Mode::Symlink), Some(target), _) | (Some(Mode::Symlink), _, Some(target)) => {
                    notes.push(format!("symlink to {target}"))
                }
                (_, Some(commit), _) | (_, _, Some(commit)) => {
                    notes.push(format!("submodule at {commit}"))
                }
                (Some(Mode::Executable), ..) if old.is_none() => notes.push("executable".into()),
                _ => {}
            },
        }
        if self.facts.is_too_large {
            notes.push(format!(
                "not compared: larger than the limit of {} MiB",
                MAX_INPUT_BYTES >> 20
            ));
        }
        if let Some(withheld) = self.facts.withheld {
            notes.push(format!("not shown: it has the attribute {}", withheld.attribute()));
        }
        notes
    }

    /// The changes that paint it, by index, each with the first line painted: a new one, if there is one.
    pub(super) fn changes(self) -> Vec<(usize, Site)> {
        let painted = |side| {
            self.diff.spans[side]
                .iter()
                .filter_map(move |span| Some((span.change?, side, span.range.start)))
        };
        let mut found: Vec<_> = painted(Side::New).chain(painted(Side::Old)).collect();
        found.sort_by_key(|&(change, ..)| change);
        found.dedup_by_key(|&mut (change, ..)| change);
        found
            .into_iter()
            .map(|(change, side, offset)| (change, self.report.site(side, self.index, offset)))
            .collect()
    }
}
