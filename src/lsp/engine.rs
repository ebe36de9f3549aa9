//! The thread that owns the session. It takes in all that is waiting and then diffs once, so a burst
//! of edits costs one diff and a single edit waits for nothing.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use tokio::sync::oneshot;
use tower_lsp_server::jsonrpc::{Error, Result};

use super::editor::Editor;
use super::session::Session;

/// After this long without an edit, the work that can wait is done: clones and lenses.
const PAUSE: Duration = Duration::from_millis(150);

type Work = Box<dyn FnOnce(&mut Session) + Send>;

type Condition = Box<dyn Fn(&Session) -> bool + Send>;

enum Job {
    Update(Work),
    /// Waits until everything before it has been taken in and diffed, and the condition holds.
    Question(Condition, Work),
}

/// A handle to the thread.
#[derive(Clone)]
pub(super) struct Engine {
    jobs: Sender<Job>,
    interrupt: Arc<AtomicBool>,
}

impl Engine {
    pub(super) fn start(editor: Editor) -> Self {
        let (sender, jobs) = mpsc::channel();
        let engine = Self { jobs: sender, interrupt: Arc::default() };
        let own = engine.clone();
        std::thread::spawn(move || run(Session::new(editor, own.clone()), &jobs, &own.interrupt));
        engine
    }

    pub(super) fn update(&self, work: impl FnOnce(&mut Session) + Send + 'static) {
        drop(self.jobs.send(Job::Update(Box::new(work))));
    }

    /// An update that makes the running diff useless, and so stops it.
    pub(super) fn interrupt(&self, work: impl FnOnce(&mut Session) + Send + 'static) {
        self.update(work);
        self.interrupt.store(true, Ordering::Relaxed);
    }

    /// Queues the question at once. If the request is cancelled meanwhile, it is never worked out.
    pub(super) async fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Session) -> T + Send + 'static,
    ) -> Result<T> {
        self.ask_when(|_| true, question).await
    }

    /// The same, once `is_ready`. That must come true when the typing pauses.
    pub(super) async fn ask_when<T: Send + 'static>(
        &self,
        is_ready: impl Fn(&Session) -> bool + Send + 'static,
        question: impl FnOnce(&mut Session) -> T + Send + 'static,
    ) -> Result<T> {
        let (sender, answer) = oneshot::channel();
        drop(self.jobs.send(Job::Question(
            Box::new(is_ready),
            Box::new(move |session| {
                if !sender.is_closed() {
                    drop(sender.send(question(session)));
                }
            }),
        )));
        answer.await.map_err(|_| Error::internal_error())
    }
}

fn run(mut session: Session, jobs: &Receiver<Job>, interrupt: &AtomicBool) {
    let mut questions: Vec<(u64, Condition, Work)> = Vec::new();
    let mut settle_at: Option<Instant> = None;
    loop {
        let first = match settle_at {
            _ if session.is_stale() => None,
            None => jobs.recv().ok(),
            Some(time) => match jobs.recv_timeout(time.saturating_duration_since(Instant::now())) {
                Err(RecvTimeoutError::Timeout) => {
                    settle_at = None;
                    survive(|| session.settle());
                    continue;
                }
                received => received.ok(),
            },
        };
        interrupt.store(false, Ordering::Relaxed);
        let mut was_updated = session.is_stale();
        for job in first.into_iter().chain(jobs.try_iter()) {
            match job {
                Job::Update(work) => {
                    was_updated = true;
                    survive(|| work(&mut session));
                }
                Job::Question(is_ready, work) => {
                    questions.push((session.last_scan_ticket(), is_ready, work))
                }
            }
        }
        survive(|| session.refresh(interrupt));
        if was_updated {
            settle_at = Some(Instant::now() + PAUSE);
        }
        if !session.is_stale() {
            for (ticket, is_ready, work) in std::mem::take(&mut questions) {
                match session.has_scanned(ticket) && is_ready(&session) {
                    true => _ = survive(|| work(&mut session)),
                    false => questions.push((ticket, is_ready, work)),
                }
            }
        }
    }
}

/// A bug must cost one answer and not the server. The panic is reported on standard error.
pub(super) fn survive<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}
