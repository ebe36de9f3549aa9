//! Runs a project's scans in the background, one at a time, and watches for the need of one.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::disk_watch::DiskWatch;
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
    /// The scans keep it up with new folders.
    disk: Arc<Mutex<Option<DiskWatch>>>,
    /// That of the scan that runs.
    cancel: Arc<AtomicBool>,
    /// The oldest request that the next scan will meet.
    wanted: Option<Ticket>,
    /// The same for the scan that runs.
    running: Option<Ticket>,
}

impl Scanner {
    pub(super) fn new(reporter: Reporter) -> Self {
        Self {
            reporter,
            watcher: None,
            disk: Arc::default(),
            cancel: Arc::default(),
            wanted: None,
            running: None,
        }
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
        editor: Editor,
    ) {
        self.running = self.wanted.take();
        self.cancel = Arc::default();
        let (reporter, disk, cancel) =
            (self.reporter.clone(), self.disk.clone(), self.cancel.clone());
        std::thread::spawn(move || {
            if home.is_workspace && home.git.is_some() && !editor.abilities.registers_watchers {
                survive(|| watch_disk(&disk, &home, &reporter, &editor));
            }
            let scan = survive(|| Scan::read(&home, base, &open, &earlier, &cancel));
            let scan = scan.filter(|_| !cancel.load(Ordering::Relaxed));
            reporter.report(Outcome::Scanned(scan.map(Box::new)));
        });
    }

    /// Gives up the scan that runs, which is for another base. The next one meets its request.
    pub(super) fn cancel(&mut self) {
        self.cancel.store(true, Ordering::Relaxed);
        self.wanted = self.running.or(self.wanted);
    }

    pub(super) fn finish(&mut self) {
        self.running = None;
    }

    pub(super) fn stop(&mut self) {
        (self.wanted, self.watcher, self.disk) = (None, None, Arc::default());
    }

    /// Starts to watch git, unless that has been tried.
    pub(super) fn watch(&mut self, home: &Home, editor: &Editor) {
        let (None, Some(git)) = (&self.watcher, &home.git) else { return };
        let reporter = self.reporter.clone();
        let changed = move || reporter.report(Outcome::GitChanged);
        let plugin = editor.clone();
        let marked = move || plugin.did_update(Vec::new());
        let watcher = watch(&[&git.git_dir, &git.common_dir], changed, marked);
        if let Err(error) = &watcher {
            editor.log(format!("commits are noticed only on saving: {error}"));
        }
        self.watcher = Some(watcher);
    }

    pub(super) fn is_watching(&self) -> bool {
        matches!(self.watcher, Some(Ok(_)))
    }
}

fn watch_disk(disk: &Mutex<Option<DiskWatch>>, home: &Home, reporter: &Reporter, editor: &Editor) {
    let mut disk = disk.lock().unwrap_or_else(PoisonError::into_inner);
    if disk.is_none() {
        let reporter = reporter.clone();
        *disk = DiskWatch::new(&home.key, move |it| reporter.report(Outcome::Written(it))).ok();
    }
    if disk.as_mut().is_some_and(|disk| !disk.cover()) {
        editor.log("too many folders to watch: a write to some is noticed only on saving".into());
    }
}
