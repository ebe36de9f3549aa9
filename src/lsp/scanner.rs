//! Runs a project's scans in the background, one at a time, and watches git for the need of one.

use std::path::PathBuf;
use std::sync::Arc;

use super::editor::Editor;
use super::event::{Outcome, Reporter};
use super::home::Home;
use super::panics::survive;
use super::scan::Scan;
use super::watch::watch;
use crate::review::live::Snapshot;

/// Numbers the requests for scans, so that a question waits only for those before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ticket(u64);

impl Ticket {
    pub(super) fn advance(&mut self) -> Self {
        self.0 += 1;
        *self
    }
}

pub(super) struct Scanner {
    reporter: Reporter,
    watcher: Option<notify::Result<notify::RecommendedWatcher>>,
    /// The oldest request that the next scan will meet.
    wanted: Option<Ticket>,
    /// The same for the scan that runs.
    running: Option<Ticket>,
}

impl Scanner {
    pub(super) fn new(reporter: Reporter) -> Self {
        Self { reporter, watcher: None, wanted: None, running: None }
    }

    pub(super) fn request(&mut self, ticket: Ticket) {
        self.wanted.get_or_insert(ticket);
    }

    pub(super) fn has_met(&self, ticket: Ticket) -> bool {
        self.running.or(self.wanted).is_none_or(|oldest| oldest > ticket)
    }

    pub(super) fn is_due(&self) -> bool {
        self.wanted.is_some() && self.running.is_none()
    }

    /// It ends with [`Outcome::Scanned`], on which [`Self::finish`] must be called.
    pub(super) fn start(
        &mut self,
        home: Home,
        base: String,
        open: Vec<PathBuf>,
        earlier: Arc<Snapshot>,
    ) {
        self.running = self.wanted.take();
        let reporter = self.reporter.clone();
        std::thread::spawn(move || {
            let scan = survive(|| Scan::read(&home, base, &open, &earlier));
            reporter.report(Outcome::Scanned(scan.map(Box::new)));
        });
    }

    pub(super) fn finish(&mut self) {
        self.running = None;
    }

    pub(super) fn stop(&mut self) {
        (self.wanted, self.watcher) = (None, None);
    }

    /// Starts to watch git, unless that has been tried.
    pub(super) fn watch(&mut self, home: &Home, editor: &Editor) {
        let (None, Some(git)) = (&self.watcher, &home.git) else { return };
        let reporter = self.reporter.clone();
        let changed = move || reporter.report(Outcome::GitChanged);
        let watcher = watch(&[&git.git_dir, &git.common_dir], changed);
        if let Err(error) = &watcher {
            editor.log(format!("commits are noticed only on saving: {error}"));
        }
        self.watcher = Some(watcher);
    }

    pub(super) fn is_watching(&self) -> bool {
        matches!(self.watcher, Some(Ok(_)))
    }
}
