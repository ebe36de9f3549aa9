//! A project's review as a list to work through. It is put together away from the main loop, so
//! that no keystroke waits for it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tower_lsp_server::ls_types::Uri;

use super::analysis::{Analysis, CloneReport};
use super::marks;
use super::protocol::{Marked, Repository, SeenParams, Step, StepParams};
use super::views::{self, Checklist, Item};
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
        Checklist::new(&self.analysis, seen.unwrap_or_default())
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
        let mut list = Checklist::new(&self.analysis, seen);
        let file = self.asked_about.as_ref().and_then(|path| self.analysis.file(path));
        let items = match (file, params.position) {
            (None, _) => Vec::new(),
            (Some(file), None) => list.in_file(file).iter().collect(),
            (Some(file), Some(at)) => list.on_line(file, params.side.into(), at.line as usize),
        };
        let ids = params.ids.unwrap_or_else(|| items.iter().map(|it| it.id.clone()).collect());
        if ids.is_empty() {
            return Err("there is nothing to read here".into());
        }
        let seen = params.seen.unwrap_or_else(|| !ids.iter().all(|id| list.seen.contains(id)));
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
        left.extend(list.left().map(|item| ((number, list.path(item), item.line), item)));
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
        return Step { target: None, message: words::progress(0, total), left: 0 };
    };
    let message = words::and_more(&lists[*number].message(item), others.len());
    Step { target: lists[*number].target(item), message, left: left.len() }
}
