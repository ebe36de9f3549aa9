//! Everything that can happen to the session, as data, and the queue that takes it to the main loop.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Instant;

use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp_server::ls_types::{
    CodeLens, DidChangeTextDocumentParams, Hover, Position, TextDocumentItem, Uri,
};

use super::analysis::{Analysis, CloneReport};
use super::indexer::Searcher;
use super::listing::Listing;
use super::protocol::{Alignment, BaseText, Spans};
use super::scan::Scan;
use crate::risks::Risk;
use crate::syntax::Document;
use crate::workspace::git::Repository;

pub(super) enum Event {
    Update(Update),
    Question(Question),
    Background(ProjectId, Outcome),
    /// Nothing has changed for a moment.
    Pause,
}

/// What the editor says has changed.
pub(super) enum Update {
    /// The editor is ready for messages.
    Initialized,
    /// Our section of the editor's configuration.
    Settings(Value),
    /// For the project that holds `uri`, or for all.
    Base {
        base: String,
        uri: Option<Uri>,
    },
    Folders {
        added: Vec<Uri>,
        removed: Vec<Uri>,
    },
    /// These changed on disk; with none named, anything may have.
    Files(Vec<Uri>),
    Open(TextDocumentItem),
    Edit(DidChangeTextDocumentParams),
    Close(Uri),
}

/// It is answered once every update before it has been taken in. A URI that is optional narrows
/// it to the project that holds that file.
pub(super) enum Question {
    File(Uri, FileQuestion),
    /// Those of all projects. The one that holds the file says so.
    Listings(Option<Uri>, Reply<Vec<Listing>>),
    /// The text of a file at the tip of a range, or today.
    NewText(Uri, Reply<Option<BaseText>>),
    /// Waits for a review of every changed file, as an edit may reach into any.
    Reviewed(Uri, Reply<Option<Reviewed>>),
    Repositories(Option<Uri>, Reply<Vec<Repository>>),
    /// Does not wait for a pause, but does that work at once.
    Searchers(Option<Uri>, Reply<Vec<Searcher>>),
    /// Says only that all before it has been published.
    Published(Reply<()>),
}

/// The answer is `None` for a file that is no part of any review.
pub(super) enum FileQuestion {
    Spans(Reply<Option<Spans>>),
    BaseText(Reply<Option<BaseText>>),
    Alignment(Reply<Option<Alignment>>),
    /// Those of the new side, also where the buffer has another text.
    NewLenses(Reply<Option<Vec<CodeLens>>>),
    Lenses(Reply<Option<Vec<CodeLens>>>),
    Hover(Position, Reply<Option<Hover>>),
}

/// The project that holds a file or folder, for work that is done away from the main loop.
pub(super) struct Reviewed {
    pub analysis: Arc<Analysis>,
    pub git: Option<Repository>,
    /// Of that file or folder, in the project.
    pub path: PathBuf,
    pub can_search: bool,
}

/// What a project's threads report.
pub(super) enum Outcome {
    GitChanged,
    /// These changed on disk; with none named, anything may have.
    Written(Vec<PathBuf>),
    /// `None` if the scan failed.
    Scanned(Option<Box<Scan>>),
    Reparsed(Vec<Arc<Document>>),
    ClonesFound(CloneReport),
    RangeSearched,
    RisksFound {
        analysis: Arc<Analysis>,
        risks: Vec<Risk>,
        is_final: bool,
    },
}

/// Tells a project from an earlier one in the same place, whose threads may still report.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ProjectId(pub u64);

pub(super) struct Reply<T>(pub oneshot::Sender<T>);

impl<T> Reply<T> {
    /// The answer to a cancelled request is never worked out.
    pub(super) fn with(self, answer: impl FnOnce() -> T) {
        if !self.0.is_closed() {
            drop(self.0.send(answer()));
        }
    }
}

pub(super) fn queue() -> (EventSender, EventReceiver) {
    let (sender, receiver) = mpsc::channel();
    let has_edit = Arc::<AtomicBool>::default();
    (EventSender { sender, has_edit: has_edit.clone() }, EventReceiver { receiver, has_edit })
}

#[derive(Clone)]
pub(super) struct EventSender {
    sender: Sender<Event>,
    has_edit: Arc<AtomicBool>,
}

impl EventSender {
    pub(super) fn send(&self, event: Event) {
        let is_edit = matches!(event, Event::Update(Update::Edit(_) | Update::Close(_)));
        drop(self.sender.send(event));
        if is_edit {
            self.has_edit.store(true, Ordering::Relaxed);
        }
    }

    /// A way for another thread to report to one project.
    pub(super) fn reporter(&self, project: ProjectId) -> Reporter {
        Reporter { events: self.clone(), project }
    }
}

#[derive(Clone)]
pub(super) struct Reporter {
    events: EventSender,
    project: ProjectId,
}

impl Reporter {
    pub(super) fn report(&self, outcome: Outcome) {
        self.events.send(Event::Background(self.project, outcome));
    }

    pub(super) fn project(&self) -> ProjectId {
        self.project
    }
}

pub(super) struct EventReceiver {
    receiver: Receiver<Event>,
    has_edit: Arc<AtomicBool>,
}

impl EventReceiver {
    /// Waits for an event, which is a pause if none has come by `pause_at`.
    pub(super) fn wait(&self, pause_at: Option<Instant>) -> Option<Event> {
        let Some(time) = pause_at else { return self.receiver.recv().ok() };
        match self.receiver.recv_timeout(time.saturating_duration_since(Instant::now())) {
            Err(RecvTimeoutError::Timeout) => Some(Event::Pause),
            received => received.ok(),
        }
    }

    /// The events that have come, without waiting for more.
    pub(super) fn drain(&self) -> impl Iterator<Item = Event> {
        self.has_edit.store(false, Ordering::Relaxed);
        self.receiver.try_iter()
    }

    /// Set by an edit that came after the last [`Self::drain`], which makes a running diff useless.
    pub(super) fn has_edit(&self) -> &AtomicBool {
        &self.has_edit
    }
}
