//! A project's review as a list to work through. It is put together away from the main loop, so
//! that no keystroke waits for it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tower_lsp_server::ls_types::Uri;

use super::analysis::{Analysis, CloneReport};
use super::marks;
use super::protocol::{Marked, Repository, SeenParams, Step, StepParams};
use super::views::{self, Checklist, Item, Topic};
use crate::report::wording::checklist as words;
use crate::risks::Risk;
use crate::workspace::git;

pub(super) struct Listing {
    pub uri: Uri,
    pub error: Option<String>,
    pub awaits_findings: bool,
    pub analysis: Arc<Analysis>,
    pub clones: Arc<CloneReport>,
    pub risks: Arc<[Risk]>,
    pub git: Option<git::Repository>,
    /// The file or folder that the question named, if it lies in this project.
    pub asked_about: Option<PathBuf>,
}

impl Listing {
    /// Marks that cannot be read are none. Setting one says why.
    fn checklist(&self) -> Checklist<'_> {
        let seen = self.git.as_ref().and_then(|git| marks::read(git).ok());
        self.checklist_with(seen.unwrap_or_default())
    }

    /// Implied marks are stored, so that each part of a run keeps its own when another is edited.
    fn checklist_with(&self, seen: HashSet<String>) -> Checklist<'_> {
        let mut list = Checklist::new(&self.analysis, seen);
        let implied = list.inherit_marks();
        if let Some(git) = self.git.as_ref().filter(|_| !implied.is_empty()) {
            // If they cannot be stored, they are implied again the next time.
            drop(marks::set(git, &implied, true));
        }
        list
    }

    pub(super) fn repository(&self) -> Repository {
        let (uri, error) = (self.uri.clone(), self.error.as_deref());
        let repository =
            views::repository(uri, error, &self.checklist(), &self.clones, &self.risks);
        Repository { pending: self.awaits_findings, ..repository }
    }

    /// Sets or takes away the marks of some ids, of a line, or of a file.
    pub(super) fn mark(&self, params: SeenParams) -> Result<Marked, String> {
        let git = self.git.as_ref().ok_or("marks are kept only in a git repository")?;
        let seen = marks::read(git).map_err(|error| error.to_string())?;
        let mut list = self.checklist_with(seen);
        let file = self.asked_about.as_ref().and_then(|path| self.analysis.file(path));
        let items = match (file, params.position) {
            (None, _) => Vec::new(),
            (Some(file), None) => list.of_file(file),
            (Some(file), Some(at)) => list.on_line(file, params.side.into(), at.line),
        };
        let mut ids = params.ids.unwrap_or_else(|| items.iter().map(|it| it.id.clone()).collect());
        if ids.is_empty() {
            return Err("there is nothing to read here".into());
        }
        let seen = params.seen.unwrap_or_else(|| !ids.iter().all(|id| list.seen.contains(id)));
        if !seen {
            let given: HashSet<_> = ids.iter().cloned().collect();
            let items = list.items.iter().filter(|item| given.contains(&item.id));
            ids.extend(items.flat_map(|item| item.implied_by.iter().cloned()));
        }
        marks::set(git, &ids, seen).map_err(|error| error.to_string())?;
        let ids: HashSet<_> = ids.into_iter().collect();
        list.seen = if seen { &list.seen | &ids } else { &list.seen - &ids };
        let left = list.left().count();
        Ok(Marked { seen, left, message: words::marked(seen, left, list.items.len()) })
    }
}

/// The next or previous line with something left to read, in any project, round the end.
pub(super) fn step(listings: &[Listing], params: &StepParams) -> Step {
    type Order<'a> = (usize, &'a Path, usize);
    let lists: Vec<_> = listings.iter().map(Listing::checklist).collect();
    let mut left: Vec<(Order, &Item)> = Vec::new();
    let mut here: Option<Order> = None;
    for (number, (listing, list)) in listings.iter().zip(&lists).enumerate() {
        left.extend(list.left().map(|item| ((number, list.path(item), item.stop.line), item)));
        if let (Some(path), Some(at)) = (&listing.asked_about, params.position) {
            let (line, file) = (at.line as usize, listing.analysis.file(path));
            let line = file.map_or(line, |it| list.line_in_order(it, params.side.into(), line));
            here = Some((number, path, line));
        }
    }
    let mut lines: Vec<_> = left.chunk_by(|a, b| a.0 == b.0).collect();
    if params.backward {
        lines.reverse();
    }
    let is_ahead = |order: Order| {
        here.is_none_or(|here| if params.backward { order < here } else { order > here })
    };
    let next = lines.iter().position(|line| is_ahead(line[0].0)).unwrap_or(0);
    let further = params.count.unwrap_or(1).max(1) - 1;
    let reached = lines.iter().cycle().nth(next + further % lines.len().max(1));
    let total = lists.iter().map(|list| list.items.len()).sum();
    let Some([((number, ..), item), others @ ..]) = reached.copied() else {
        return Step { id: None, target: None, message: words::progress(0, total), left: 0 };
    };
    // Marking the line marks all on it, and the paint does not show a group's sentence.
    let list = &lists[*number];
    let (groups, rest): (Vec<_>, Vec<_>) =
        others.iter().map(|it| it.1).partition(|it| matches!(it.topic, Topic::Group(_)));
    let mut messages = vec![words::and_more(&list.message(item), rest.len())];
    messages.extend(groups.into_iter().map(|it| list.message(it)));
    let (id, message) = (Some(item.id.clone()), messages.join("; "));
    Step { id, target: list.target(item), message, left: left.len() }
}
