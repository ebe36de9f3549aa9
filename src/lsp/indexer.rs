//! The thread that keeps a project's clone index current and searches it.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, LazyLock};

use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::sync::oneshot;
use tower_lsp_server::ls_types::Range;

use super::analysis::{Analysis, CloneReport};
use super::editor::Editor;
use super::panics::survive;
use super::protocol::{CloneClass, Match};
use super::views;
use crate::review::live::{LiveIndex, Worktree};
use crate::workspace::Settings;

/// Threads apart from the diff's, and one fewer than the cores, so that typing never queues behind the index.
static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    ThreadPoolBuilder::new().num_threads((cores - 1).max(1)).build().ok()
});

enum Job {
    List(Box<(Worktree, Settings)>),
    Report(Arc<Analysis>, Arc<AtomicBool>),
    Search(Search),
}

struct Search {
    analysis: Arc<Analysis>,
    path: Option<PathBuf>,
    query: Query,
    cancel: Arc<AtomicBool>,
}

enum Query {
    Classes(oneshot::Sender<Vec<CloneClass>>),
    Similar(Range, oneshot::Sender<Vec<Match>>),
}

/// Cancels a piece of work when it is dropped.
#[derive(Default)]
struct Cancel(Arc<AtomicBool>);

impl Cancel {
    fn now(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Drop for Cancel {
    fn drop(&mut self) {
        self.now();
    }
}

/// A handle to the thread, which ends with it.
pub(super) struct Indexer {
    jobs: Sender<Job>,
    _indexing: Cancel,
    last_report: Cancel,
}

impl Indexer {
    pub(super) fn start(editor: Editor, report: impl Fn(CloneReport) + Send + 'static) -> Self {
        let (sender, jobs) = mpsc::channel();
        let indexing = Cancel::default();
        let worker = Worker { editor, index: LiveIndex::default(), is_dropped: indexing.0.clone() };
        std::thread::spawn(move || worker.run(&jobs, report));
        Self { jobs: sender, _indexing: indexing, last_report: Cancel::default() }
    }

    /// Files may have been added, written or removed.
    pub(super) fn list(&self, worktree: Worktree, settings: Settings) {
        drop(self.jobs.send(Job::List(Box::new((worktree, settings)))));
    }

    /// Brings the index up to date, and reports on the change and on the open files.
    pub(super) fn report_on(&mut self, analysis: Arc<Analysis>) {
        self.last_report = Cancel::default();
        drop(self.jobs.send(Job::Report(analysis, self.last_report.0.clone())));
    }

    pub(super) fn cancel_report(&self) {
        self.last_report.now();
    }

    pub(super) fn searcher(&self, analysis: Arc<Analysis>, path: Option<PathBuf>) -> Searcher {
        Searcher { jobs: self.jobs.clone(), analysis, path }
    }
}

/// Lets a request search the index, after all the jobs before it. An answer is `None` after a failure.
pub(super) struct Searcher {
    jobs: Sender<Job>,
    analysis: Arc<Analysis>,
    /// The file that the request is about.
    path: Option<PathBuf>,
}

impl Searcher {
    pub(super) async fn classes(self) -> Option<Vec<CloneClass>> {
        self.search(Query::Classes).await
    }

    pub(super) async fn similar(self, range: Range) -> Option<Vec<Match>> {
        self.search(|reply| Query::Similar(range, reply)).await
    }

    async fn search<T>(self, query: impl FnOnce(oneshot::Sender<T>) -> Query) -> Option<T> {
        let Self { jobs, analysis, path } = self;
        let ((reply, answer), cancel) = (oneshot::channel(), Cancel::default());
        let search = Search { analysis, path, query: query(reply), cancel: cancel.0.clone() };
        jobs.send(Job::Search(search)).ok()?;
        answer.await.ok()
    }
}

struct Worker {
    editor: Editor,
    index: LiveIndex,
    is_dropped: Arc<AtomicBool>,
}

impl Worker {
    fn run(mut self, jobs: &Receiver<Job>, report: impl Fn(CloneReport)) {
        while let Ok(first) = jobs.recv() {
            let (mut listing, mut wanted, mut searches) = (None, None, Vec::new());
            for job in std::iter::once(first).chain(jobs.try_iter()) {
                match job {
                    Job::List(latest) => listing = Some(*latest),
                    Job::Report(analysis, cancel) => wanted = Some((analysis, cancel)),
                    Job::Search(search) => searches.push(search),
                }
            }
            if let Some((worktree, settings)) = listing
                && let Some(Err(warning)) = survive(|| self.index.list(&worktree, settings))
            {
                self.editor.log(warning.to_string());
            }
            if let Some((analysis, cancel)) = wanted {
                let has_changed = in_pool(|| self.update(&analysis));
                if let Some(Some(clones)) = in_pool(|| self.clones(&analysis, &cancel)) {
                    report(clones);
                }
                if has_changed == Some(true) {
                    self.editor.did_update(Vec::new());
                }
            }
            for search in searches {
                in_pool(|| self.search(search));
            }
        }
    }

    fn update(&mut self, analysis: &Analysis) -> bool {
        let mut bar = None;
        let show = |percentage| {
            let bar = bar.get_or_insert_with(|| self.editor.progress("Indexing clones"));
            bar.send_if_modified(|shown| std::mem::replace(shown, percentage) != percentage);
        };
        self.index.update(analysis.open_documents(), show, &self.is_dropped)
    }

    /// `None` if an edit came in between.
    fn clones(&self, analysis: &Analysis, cancel: &AtomicBool) -> Option<CloneReport> {
        let findings = self.index.findings(analysis.review(), cancel).ok()?;
        let paths = analysis.open_documents().map(|document| document.path());
        let classes = paths.map(|path| (path.into(), self.index.clones().classes_of(path, cancel)));
        let report = CloneReport { findings, classes: classes.collect() };
        (!cancel.load(Ordering::Relaxed)).then_some(report)
    }

    fn search(&self, Search { analysis, path, query, cancel }: Search) {
        let (index, path) = (self.index.clones(), path.as_deref());
        match query {
            Query::Classes(reply) => {
                drop(reply.send(views::classes(index, &analysis, path, &cancel)))
            }
            Query::Similar(range, reply) => {
                let matches =
                    path.and_then(|it| views::similar(index, &analysis, it, range, &cancel));
                drop(reply.send(matches.unwrap_or_default()));
            }
        }
    }
}

fn in_pool<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    survive(|| match &*POOL {
        Some(pool) => pool.install(work),
        None => work(),
    })
}
