//! What the short review says once, and what it leaves to be read. All views that fold share this.

use rustc_hash::FxHashSet;

use super::hidden::Hidden;
use super::hunks::Layout;
use super::model::{File, Site};
use super::options::ViewOptions;
use super::passage::Passage;
use super::wording::{self, GroupText, overview};
use super::{refactorings, worth};
use crate::diff::{Side, Verdict};
use crate::digest::{Files, Group, Summary};
use crate::review::Review;

/// A group that is worth its rows, with its words.
pub(super) struct Said<'a> {
    pub group: &'a Group,
    pub text: GroupText,
}

pub(super) struct Folds<'a> {
    pub review: &'a Review,
    pub options: ViewOptions,
    groups: Vec<Said<'a>>,
    hidden: Hidden,
    /// The files that a group stands for as a whole.
    covered: FxHashSet<usize>,
}

impl<'a> Folds<'a> {
    pub(super) fn new(review: &'a Review, options: ViewOptions) -> Self {
        let mut groups = Vec::new();
        if options.fold {
            let savings = worth::rows_hidden(&review.diff, review.digest(), options.context);
            for (group, saving) in review.digest().groups.iter().zip(savings) {
                if options.show_formatting
                    && matches!(group.summary, Summary::Files(Files::Formatted))
                {
                    continue;
                }
                let text = wording::group(review, group);
                if !group.files.is_empty() || saving >= worth::rows_taken(&review.diff, &text) {
                    groups.push(Said { group, text });
                }
            }
        }
        let said: Vec<_> = groups.iter().map(|it| it.group).collect();
        let hidden = Hidden::new(&review.diff, &said, &review.digest().context);
        let covered = groups.iter().flat_map(|it| &it.group.files).copied().collect();
        Self { review, options, groups, hidden, covered }
    }

    pub(super) fn groups(&self) -> &[Said<'a>] {
        &self.groups
    }

    /// Whether the change with this index makes no line show.
    pub(super) fn hides(&self, change: usize) -> bool {
        self.hidden.hides(change)
    }

    /// The first line of a view: how much there is, and how much of it is left to read.
    pub(super) fn headline(&self) -> String {
        if self.groups.is_empty() {
            return self.review.totals();
        }
        let files = self.review.files().filter(|file| file.differs()).count();
        let all = self.review.diff.changes.len();
        let folded = (0..all).filter(|&it| self.hides(it)).count();
        let risks = self.review.risks().count();
        self.review.with_ignored(overview::headline(files, risks, all - folded, folded))
    }

    /// Each refactoring that no group says, once, and where to look for it.
    pub(super) fn refactorings(&self) -> Vec<(String, Option<Site>)> {
        let groups: Vec<_> = self.groups.iter().map(|it| it.group).collect();
        refactorings::each_once(self.review, &groups)
    }

    /// A few words each on what a file is, and on what is left to read in it.
    pub(super) fn labels(&self, file: File) -> Vec<String> {
        file.labels_without(|change| self.hides(change))
    }

    /// Whether there is anything to show of a file, in its own lines or in code that moved into it.
    pub(super) fn lists(&self, file: File<'a>) -> bool {
        self.needs_heading(file) || !self.edited_moves(file).is_empty()
    }

    /// Whether a file has lines of its own to show, or something happened to it that no group says.
    pub(super) fn needs_heading(&self, file: File<'a>) -> bool {
        let modes = file.facts.modes.transposed();
        if self.has_rows(file)
            || file.facts.is_conflicted
            || modes.is_some_and(|it| it.old != it.new)
        {
            return true;
        }
        let has_both_sides = file.diff.documents.all(Option::is_some);
        match self.covered.contains(&file.index) {
            // The only group that tells of a new path is that of files which kept their content.
            true => has_both_sides && file.fate().is_some() && file.verdict() != Verdict::Identical,
            false => !file.has_code() || file.fate().is_some(),
        }
    }

    /// Whether [`Self::layout`] is to be shown.
    pub(super) fn has_rows(&self, file: File<'a>) -> bool {
        let is_shown = file.has_code() && !self.covered.contains(&file.index);
        if self.options.show_formatting {
            return is_shown || file.verdict() == Verdict::Formatting;
        }
        is_shown && self.has_open_change(&Passage::of_file(file))
    }

    /// The lines of a file. Folded moves are in none of its hunks: see [`Self::edited_moves`].
    pub(super) fn layout(&self, file: File<'a>, with_syntax: bool) -> Layout<'a> {
        self.layout_of(Passage::of_file(file), with_syntax)
    }

    pub(super) fn layout_of(&self, passage: Passage<'a>, with_syntax: bool) -> Layout<'a> {
        Layout::folded(passage, &self.hidden, self.options.show_formatting, with_syntax)
    }

    /// The folded moves into a file that have something to read, by the file that they came from.
    pub(super) fn edited_moves(&self, file: File<'a>) -> Vec<Passage<'a>> {
        let blocks = self.hidden.blocks(Side::New, file.index).iter();
        let passages = blocks.filter_map(|it| Passage::of_move(self.review, it.change));
        let is_shown = |it: &Passage| {
            self.has_open_change(it) || self.options.show_formatting && it.has_two_texts()
        };
        let mut passages: Vec<_> = passages.filter(is_shown).collect();
        passages.sort_by_key(|it| it.files.old.index);
        passages
    }

    /// Whether a change that is not folded paints a line of the passage outside its folded moves.
    fn has_open_change(&self, passage: &Passage) -> bool {
        Side::BOTH.into_iter().any(|side| {
            let (file, lines) = (passage.files[side].index, passage.lines[side].clone());
            let blocks = self.hidden.blocks_in(side, file, lines, passage.carrier);
            let away: FxHashSet<_> = blocks.iter().flat_map(|it| it.lines.clone()).collect();
            let open = passage.spans(side).filter(|it| it.change.is_some_and(|it| !self.hides(it)));
            open.flat_map(|span| passage.lines_of(side, &span)).any(|line| !away.contains(&line))
        })
    }
}
