//! What a reviewer has to read, in order, and what of it they have marked as seen.

use std::collections::HashSet;
use std::path::Path;

use super::file::FileView;
use super::{files, identity};
use crate::diff::{Change, ChangeKind, Place, Side};
use crate::lsp::analysis::{Analysis, CloneReport};
use crate::lsp::inert;
use crate::lsp::protocol::Target;
use crate::report::reading::Reading;
use crate::report::{ViewOptions, wording};

/// One thing to read: a change that is not folded, or what else happened to a file.
pub(in crate::lsp) struct Item {
    pub id: String,
    /// `None` for what happened to the file.
    pub change: Option<usize>,
    pub side: Side,
    pub place: Place,
    pub line: usize,
}

pub(in crate::lsp) struct Checklist<'a> {
    pub analysis: &'a Analysis,
    pub seen: HashSet<String>,
    /// By path, then from top to bottom.
    pub items: Vec<Item>,
    /// The files of the review, by path.
    pub(super) files: Vec<usize>,
    pub(super) change_ids: Vec<String>,
    pub(super) reading: Reading,
}

impl<'a> Checklist<'a> {
    pub(in crate::lsp) fn new(analysis: &'a Analysis, seen: HashSet<String>) -> Self {
        let view = analysis.snapshot().settings.view;
        let options =
            ViewOptions { context: view.context, fold: view.fold, show_formatting: false };
        let reading = Reading::of(analysis.review(), options);
        let (files, change_ids) = (files::listed(analysis), identity::of_changes(analysis.diff()));
        let item = |id, change, (side, place): (Side, Place)| {
            let line = line_of(analysis, side, &place);
            Item { id, change, side, place, line }
        };
        let changes = analysis.diff().changes.iter().enumerate();
        let unfolded = changes.filter(|(index, _)| !reading.is_folded[*index]);
        let changes = unfolded.filter_map(|(index, change)| {
            Some(item(change_ids[index].clone(), Some(index), stop(analysis, change)?))
        });
        let fates = files.iter().filter(|&&file| {
            (reading.has_heading[file] || !files::markers(analysis, file).is_empty())
                && files::fate(analysis, file).is_some()
        });
        let fates = fates.map(|&file| {
            item(identity::of_file(analysis, file), None, files::start(analysis, file))
        });
        let mut items: Vec<_> = fates.chain(changes).collect();
        items.sort_by_key(|item| (analysis.path(item.place.file), item.line));
        Self { analysis, seen, items, files, change_ids, reading }
    }

    pub(in crate::lsp) fn is_seen(&self, item: &Item) -> bool {
        self.seen.contains(&item.id)
    }

    pub(in crate::lsp) fn left(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(|item| !self.is_seen(item))
    }

    pub(in crate::lsp) fn path(&self, item: &Item) -> &'a Path {
        self.analysis.path(item.place.file)
    }

    pub(in crate::lsp) fn in_file(&self, file: usize) -> &[Item] {
        let path = self.analysis.path(file);
        let rest = &self.items[self.items.partition_point(|item| self.path(item) < path)..];
        &rest[..rest.partition_point(|item| self.path(item) == path)]
    }

    pub(in crate::lsp) fn target(&self, item: &Item) -> Option<Target> {
        self.analysis.target(item.side, &item.place)
    }

    pub(in crate::lsp) fn message(&self, item: &Item) -> String {
        let diff = self.analysis.diff();
        inert::plain(&match item.change {
            Some(index) => wording::change(diff, &diff.changes[index]),
            None => files::fate(self.analysis, item.place.file).unwrap_or_default(),
        })
    }

    /// The line that the items of a file are counted in, for a line on either side.
    pub(in crate::lsp) fn line_in_order(&self, file: usize, side: Side, line: usize) -> usize {
        let diff = &self.analysis.diff().files[file];
        if side == Side::New || diff.documents.new.is_none() {
            return line;
        }
        let rows = diff.rows();
        let from_here = rows.iter().skip_while(|row| row.old != Some(line));
        from_here.filter_map(|row| row.new).next().unwrap_or(usize::MAX)
    }

    /// The items that start on a line, or else those that paint it.
    pub(in crate::lsp) fn on_line(&self, file: usize, side: Side, line: usize) -> Vec<&Item> {
        let starts = self.in_file(file).iter().filter(|it| it.side == side && it.line == line);
        let starts: Vec<_> = starts.collect();
        let document = self.analysis.diff().document(side, file);
        let Some(document) = document.filter(|it| starts.is_empty() && line < it.line_count())
        else {
            return starts;
        };
        let view = FileView { analysis: self.analysis, clones: &CloneReport::default(), file };
        let painted = view.painted_in(side, &document.line(line)).iter();
        let painted: HashSet<_> = painted.filter_map(|span| span.change).collect();
        self.items.iter().filter(|it| it.change.is_some_and(|it| painted.contains(&it))).collect()
    }
}

/// Where a change is read: in today's text, unless its file is gone.
pub(super) fn stop(analysis: &Analysis, change: &Change) -> Option<(Side, Place)> {
    let own = change.pieces.new.first().filter(|_| change.kind == ChangeKind::Update);
    let new = own.or(change.altered(Side::New)).cloned().or_else(|| analysis.anchor(change));
    new.map(|place| (Side::New, place)).or_else(|| Some((Side::Old, change.old.clone()?)))
}

/// A place at the very end of a text is on its last line, as not every editor can go past that.
pub(super) fn line_of(analysis: &Analysis, side: Side, place: &Place) -> usize {
    analysis.diff().document(side, place.file).map_or(0, |document| {
        let text = document.text();
        document.line_of(place.range.start.min(text.floor_char_boundary(text.len().max(1) - 1)))
    })
}
