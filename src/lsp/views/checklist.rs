//! What a reviewer has to read, in order, and what of it they have marked as seen.

use std::collections::HashSet;
use std::path::Path;

use tower_lsp_server::ls_types::{Position, Range};

use super::file::FileView;
use super::files;
use super::identity::{self, ChangeIds};
use super::stops::{self, Stop};
use crate::diff::Side;
use crate::lsp::analysis::{Analysis, CloneReport};
use crate::lsp::inert;
use crate::lsp::protocol::Target;
use crate::report::reading::Reading;
use crate::report::{ViewOptions, wording};

/// One thing to read.
pub(in crate::lsp) struct Item {
    pub id: String,
    /// Marks that, all together, also say that it was seen.
    pub implied_by: Vec<String>,
    pub topic: Topic,
    pub stop: Stop,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::lsp) enum Topic {
    /// A change that is not folded, by its index.
    Change(usize),
    /// What happened to a file besides its changes.
    File,
    /// A group that is folded, by its index.
    Group(usize),
}

/// A group of the digest, whether or not it is folded.
pub(super) struct ListedGroup {
    pub id: String,
    /// See [`stops::of_group`].
    pub places: Vec<(Stop, Option<usize>)>,
    /// The one of them that the review visits.
    pub stop: Option<Stop>,
}

pub(in crate::lsp) struct Checklist<'a> {
    pub analysis: &'a Analysis,
    pub seen: HashSet<String>,
    /// By path, then from top to bottom.
    pub items: Vec<Item>,
    /// The files of the review, by path.
    pub(super) files: Vec<usize>,
    pub(super) groups: Vec<ListedGroup>,
    pub(super) reading: Reading,
}

impl<'a> Checklist<'a> {
    pub(in crate::lsp) fn new(analysis: &'a Analysis, seen: HashSet<String>) -> Self {
        let view = analysis.snapshot().settings.view;
        let options =
            ViewOptions { context: view.context, fold: view.fold, show_formatting: false };
        let (reading, files) = (Reading::of(analysis.review(), options), files::listed(analysis));
        let mut list =
            Self { analysis, seen, items: Vec::new(), files, groups: Vec::new(), reading };
        let ids = identity::of_changes(analysis.diff());
        list.add_fates();
        list.add_changes(&ids);
        list.add_groups(&ids);
        list.items.sort_by_key(|item| (analysis.path(item.stop.place.file), item.stop.line));
        list
    }

    fn add_fates(&mut self) {
        let analysis = self.analysis;
        for &file in &self.files {
            if (self.reading.has_heading[file] || !files::markers(analysis, file).is_empty())
                && files::fate(analysis, file).is_some()
            {
                self.items.push(Item {
                    id: identity::of_file(analysis, file),
                    implied_by: Vec::new(),
                    topic: Topic::File,
                    stop: Stop::new(analysis, files::start(analysis, file)),
                });
            }
        }
    }

    fn add_changes(&mut self, ids: &[ChangeIds]) {
        for (index, change) in self.analysis.diff().changes.iter().enumerate() {
            if !self.reading.is_folded[index]
                && let Some(stop) = Stop::of_change(self.analysis, change)
            {
                let ChangeIds { own, run } = ids[index].clone();
                let implied_by = Vec::from_iter((run != own).then_some(run));
                self.items.push(Item { id: own, implied_by, topic: Topic::Change(index), stop });
            }
        }
    }

    /// A group stops on the first of its lines that no other item has, so that it is read alone.
    fn add_groups(&mut self, ids: &[ChangeIds]) {
        let (analysis, line) = (self.analysis, |it: &Stop| (it.place.file, it.line));
        let mut taken: HashSet<_> = self.items.iter().map(|item| line(&item.stop)).collect();
        for (index, group) in analysis.review().digest().groups.iter().enumerate() {
            let mut members: Vec<_> = group.changes.iter().map(|&it| ids[it].run.clone()).collect();
            members.dedup();
            members.extend(group.files.iter().map(|&file| identity::of_file(analysis, file)));
            let (id, places) = (identity::of_group(&members), stops::of_group(analysis, group));
            let free = places.iter().find(|(stop, _)| !taken.contains(&line(stop)));
            let stop = free.or(places.first()).map(|(stop, _)| stop.clone());
            if let Some(stop) = stop.clone().filter(|_| self.reading.is_said[index]) {
                taken.insert(line(&stop));
                let topic = Topic::Group(index);
                self.items.push(Item { id: id.clone(), implied_by: members, topic, stop });
            }
            self.groups.push(ListedGroup { id, places, stop });
        }
    }

    /// Marks the items that other marks imply, and returns their ids.
    pub(in crate::lsp) fn inherit_marks(&mut self) -> Vec<String> {
        let is_implied = |item: &&Item| {
            !item.implied_by.is_empty() && item.implied_by.iter().all(|it| self.seen.contains(it))
        };
        let ids: Vec<_> = self.left().filter(is_implied).map(|item| item.id.clone()).collect();
        self.seen.extend(ids.iter().cloned());
        ids
    }

    pub(in crate::lsp) fn is_seen(&self, item: &Item) -> bool {
        self.seen.contains(&item.id)
    }

    pub(in crate::lsp) fn left(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(|item| !self.is_seen(item))
    }

    pub(in crate::lsp) fn path(&self, item: &Item) -> &'a Path {
        self.analysis.path(item.stop.place.file)
    }

    /// The items that stop in a file.
    pub(super) fn in_file(&self, file: usize) -> &[Item] {
        let path = self.analysis.path(file);
        let rest = &self.items[self.items.partition_point(|item| self.path(item) < path)..];
        &rest[..rest.partition_point(|item| self.path(item) == path)]
    }

    /// The same without the groups that reach into other files.
    pub(in crate::lsp) fn of_file(&self, file: usize) -> Vec<&Item> {
        let is_own = |item: &&Item| match item.topic {
            Topic::Group(index) => {
                let diff = self.analysis.diff();
                let changes = self.analysis.review().digest().groups[index].changes.iter();
                let mut origins = changes.filter_map(|&it| diff.changes[it].old.as_ref());
                origins.all(|it| it.file == file)
                    && self.groups[index].places.iter().all(|(stop, _)| stop.place.file == file)
            }
            _ => true,
        };
        self.in_file(file).iter().filter(is_own).collect()
    }

    pub(in crate::lsp) fn target(&self, item: &Item) -> Option<Target> {
        self.analysis.target(item.stop.side, &item.stop.place)
    }

    pub(in crate::lsp) fn message(&self, item: &Item) -> String {
        let (review, diff) = (self.analysis.review(), self.analysis.diff());
        inert::plain(&match item.topic {
            Topic::Change(index) => wording::change(diff, &diff.changes[index]),
            Topic::File => files::fate(self.analysis, item.stop.place.file).unwrap_or_default(),
            Topic::Group(index) => wording::group(review, &review.digest().groups[index]).message(),
        })
    }

    /// The line that the items of a file are counted in, for a line on either side.
    pub(in crate::lsp) fn line_in_order(&self, file: usize, side: Side, line: usize) -> usize {
        if side == Side::New || self.analysis.diff().document(Side::New, file).is_none() {
            return line;
        }
        let rows = self.analysis.rows(file);
        let from_here = rows.iter().skip_while(|row| row.old != Some(line));
        from_here.filter_map(|row| row.new).next().unwrap_or(usize::MAX)
    }

    /// The items that stop on a line, or else the changes that paint it, or else their groups.
    pub(in crate::lsp) fn on_line(&self, file: usize, side: Side, line: u32) -> Vec<&Item> {
        let is_here = |it: &&Item| it.stop.side == side && it.stop.line == line as usize;
        let stops: Vec<_> = self.in_file(file).iter().filter(is_here).collect();
        let document = self.analysis.diff().document(side, file);
        let is_due = stops.is_empty();
        let Some(document) = document.filter(|it| is_due && (line as usize) < it.line_count())
        else {
            return stops;
        };
        let whole = Range::new(Position::new(line, 0), Position::new(line, u32::MAX));
        let view = FileView { analysis: self.analysis, clones: &CloneReport::default(), file };
        let painted = view.painted_in(side, &self.analysis.bytes(document, whole)).iter();
        let painted: Vec<_> = painted.filter_map(|span| span.change).collect();
        let about = |topics: Vec<Topic>| -> Vec<_> {
            self.items.iter().filter(|item| topics.contains(&item.topic)).collect()
        };
        let changes = about(painted.iter().map(|&it| Topic::Change(it)).collect());
        if !changes.is_empty() {
            return changes;
        }
        let digest = self.analysis.review().digest();
        about(painted.iter().filter_map(|&it| digest.group_of(it)).map(Topic::Group).collect())
    }
}
