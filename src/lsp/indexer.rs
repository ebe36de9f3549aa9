//! The thread that keeps a project's clone index current and searches it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, LazyLock};
use std::time::SystemTime;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::analysis::{Analysis, Site};
use super::editor::Editor;
use super::engine::survive;
use super::home::Home;
use crate::clones::{Index, Location, Outline};
use crate::report::wording;
use crate::syntax::{Document, Language, LanguageChoice};
use crate::workspace::{self, read_file, walk};

/// The index takes a few times as much memory as the code in it.
const MAX_INDEXED_BYTES: u64 = 128 << 20;
/// Files parsed between two reports of progress. Fewer than this are not worth a progress bar.
const BATCH: usize = 32;

/// Threads apart from the diff's, and one fewer than the cores, so that typing never queues behind the index.
static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    ThreadPoolBuilder::new().num_threads((cores - 1).max(1)).build().ok()
});

pub(super) struct Finding {
    pub kind: &'static str,
    pub message: String,
    pub site: Site,
    pub related: Vec<Site>,
}

#[derive(Default)]
pub(super) struct CloneReport {
    pub findings: Vec<Finding>,
    /// The members of each class that reaches into an open file, by that file.
    pub classes: HashMap<PathBuf, Vec<Vec<Site>>>,
}

impl CloneReport {
    pub(super) fn is_empty(&self) -> bool {
        self.findings.is_empty() && self.classes.values().all(Vec::is_empty)
    }
}

impl From<Location> for Site {
    fn from(location: Location) -> Self {
        Self { document: location.document, range: location.range }
    }
}

type Question = Box<dyn FnOnce(&Index) + Send>;

enum Job {
    Relist(Box<(Home, workspace::Settings)>),
    Review(Review),
    Ask(Question),
}

struct Review {
    analysis: Arc<Analysis>,
    open: Vec<PathBuf>,
    is_outdated: Arc<AtomicBool>,
}

/// A handle to the thread, which ends with it.
pub(super) struct Indexer {
    jobs: Sender<Job>,
    is_dropped: Arc<AtomicBool>,
    /// Of the last review.
    is_outdated: Arc<AtomicBool>,
}

impl Drop for Indexer {
    fn drop(&mut self) {
        self.is_dropped.store(true, Ordering::Relaxed);
        self.interrupt();
    }
}

impl Indexer {
    pub(super) fn start(editor: Editor, report: impl Fn(CloneReport) + Send + 'static) -> Self {
        let (sender, jobs) = mpsc::channel();
        let is_dropped = Arc::<AtomicBool>::default();
        let worker = Worker {
            editor,
            is_dropped: is_dropped.clone(),
            root: PathBuf::new(),
            settings: workspace::Settings::default(),
            index: Index::new(Default::default()),
            on_disk: HashMap::new(),
            indexed: HashMap::new(),
        };
        std::thread::spawn(move || worker.run(&jobs, report));
        Self { jobs: sender, is_dropped, is_outdated: Arc::default() }
    }

    /// Files may have been added, written or removed.
    pub(super) fn relist(&self, home: Home, settings: workspace::Settings) {
        drop(self.jobs.send(Job::Relist(Box::new((home, settings)))));
    }

    /// Brings the index up to date, and reports on the change and on the open files.
    pub(super) fn review(&mut self, analysis: Arc<Analysis>, open: Vec<PathBuf>) {
        self.interrupt();
        self.is_outdated = Arc::default();
        drop(self.jobs.send(Job::Review(Review {
            analysis,
            open,
            is_outdated: self.is_outdated.clone(),
        })));
    }

    /// Stops the running review, as another will follow.
    pub(super) fn interrupt(&self) {
        self.is_outdated.store(true, Ordering::Relaxed);
    }

    /// Runs after all that was sent before.
    pub(super) fn ask(&self, question: impl FnOnce(&Index) + Send + 'static) {
        drop(self.jobs.send(Job::Ask(Box::new(question))));
    }
}

/// Which version of a file the index holds.
#[derive(Clone)]
enum Source {
    Disk { size: u64, modified: Option<SystemTime> },
    Buffer(Arc<Document>),
}

impl Source {
    fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Disk { size, modified }, Self::Disk { size: other_size, modified: other }) => {
                (size, modified) == (other_size, other)
            }
            (Self::Buffer(document), Self::Buffer(other)) => Arc::ptr_eq(document, other),
            _ => false,
        }
    }
}

struct Worker {
    editor: Editor,
    is_dropped: Arc<AtomicBool>,
    root: PathBuf,
    settings: workspace::Settings,
    index: Index,
    on_disk: HashMap<PathBuf, Source>,
    indexed: HashMap<PathBuf, Source>,
}

fn in_pool<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    survive(|| match &*POOL {
        Some(pool) => pool.install(work),
        None => work(),
    })
}

impl Worker {
    fn run(mut self, jobs: &Receiver<Job>, report: impl Fn(CloneReport)) {
        while let Ok(first) = jobs.recv() {
            let (mut listing, mut review, mut questions) = (None, None, Vec::new());
            for job in std::iter::once(first).chain(jobs.try_iter()) {
                match job {
                    Job::Relist(latest) => listing = Some(*latest),
                    Job::Review(latest) => review = Some(latest),
                    Job::Ask(question) => questions.push(question),
                }
            }
            if let Some((home, settings)) = listing {
                survive(|| self.relist(&home, settings));
            }
            if let Some(Review { analysis, open, is_outdated }) = review {
                let has_changed = self.update(&analysis, &open);
                in_pool(|| self.review(&analysis, &open, &is_outdated))
                    .flatten()
                    .into_iter()
                    .for_each(&report);
                if has_changed {
                    self.editor.did_update(Vec::new());
                }
            }
            questions.into_iter().for_each(|question| _ = in_pool(|| question(&self.index)));
        }
    }

    fn relist(&mut self, home: &Home, settings: workspace::Settings) {
        if (settings.clone_options(), settings.limits)
            != (self.settings.clone_options(), self.settings.limits)
        {
            self.index = Index::new(settings.clone_options());
            self.indexed.clear();
        }
        (self.root, self.settings) = (home.key.clone(), settings);
        let paths = match &home.git {
            _ if !home.is_workspace => Ok(Vec::new()),
            Some(git) => git.working_files(),
            None => walk(&self.root, &self.settings, true)
                .map(|walk| walk.files.iter().filter_map(|file| home.relative(file)).collect()),
        };
        let paths =
            paths.inspect_err(|error| self.editor.log(format!("clones are not searched: {error}")));
        let mut total = 0;
        self.on_disk.clear();
        for path in paths.unwrap_or_default() {
            let is_code = Language::detect(&path, "").is_some_and(Language::is_code)
                && !self.is_ignored(&path);
            let metadata = is_code.then(|| self.root.join(&path).symlink_metadata().ok()).flatten();
            let Some(metadata) =
                metadata.filter(|it| it.is_file() && it.len() <= self.settings.limits.parse_size)
            else {
                continue;
            };
            total += metadata.len();
            if total > MAX_INDEXED_BYTES {
                return self.editor.log(format!(
                    "only the first {} MiB of code are searched for clones; narrow it with `ignore` in .treelens.toml",
                    MAX_INDEXED_BYTES >> 20
                ));
            }
            self.on_disk.insert(
                path,
                Source::Disk { size: metadata.len(), modified: metadata.modified().ok() },
            );
        }
    }

    fn is_ignored(&self, path: &Path) -> bool {
        self.settings.ignores_clones_in(&self.root.join(path), false)
    }

    /// Makes the index hold the buffers and the other files on disk, and says whether it had to change.
    fn update(&mut self, analysis: &Analysis, open: &[PathBuf]) -> bool {
        let buffer =
            |path: &PathBuf| analysis.diff.files[analysis.file(path)?].documents.new.clone();
        let buffers: HashMap<_, _> =
            open.iter().filter_map(|path| Some((path, Source::Buffer(buffer(path)?)))).collect();
        let on_disk = self.on_disk.iter().filter(|(path, _)| !buffers.contains_key(path));
        let wanted = on_disk.chain(buffers.iter().map(|(&path, source)| (path, source)));
        let due: Vec<_> = wanted
            .filter(|(path, source)| !self.indexed.get(*path).is_some_and(|held| held.is(source)))
            .collect();
        let is_gone =
            |path: &&PathBuf| !self.on_disk.contains_key(*path) && !buffers.contains_key(path);
        let gone: Vec<_> = self.indexed.keys().filter(is_gone).cloned().collect();
        for path in &gone {
            self.index.remove(path);
            self.indexed.remove(path);
        }

        let progress = (due.len() > BATCH).then(|| self.editor.progress("Indexing clones"));
        for (number, batch) in
            due.chunks(BATCH).enumerate().take_while(|_| !self.is_dropped.load(Ordering::Relaxed))
        {
            let outline = |&(path, source): &(&PathBuf, &Source)| {
                survive(|| outline(&self.root, path, source, &self.settings)).flatten()
            };
            let outlines: Vec<_> =
                in_pool(|| batch.par_iter().map(outline).collect()).unwrap_or_default();
            for (&(path, source), outline) in batch.iter().zip(outlines) {
                match outline {
                    Some(outline) => self.index.insert(outline),
                    None => self.index.remove(path),
                }
                self.indexed.insert(path.clone(), source.clone());
            }
            let percentage = (100 * (number * BATCH + batch.len()) / due.len()) as u32;
            progress.iter().for_each(|bar| {
                _ = bar.send_if_modified(|shown| std::mem::replace(shown, percentage) != percentage)
            });
        }
        !due.is_empty() || !gone.is_empty()
    }

    /// `None` if an edit came in between.
    fn review(
        &self,
        analysis: &Analysis,
        open: &[PathBuf],
        cancel: &AtomicBool,
    ) -> Option<CloneReport> {
        let findings = self.index.findings(&analysis.diff, &|path| self.is_ignored(path), cancel);
        let findings = findings.into_iter().map(|finding| Finding {
            kind: finding.kind.name(),
            message: wording::finding(&finding),
            site: finding.location.into(),
            related: finding.related.into_iter().map(Site::from).collect(),
        });
        let classes = open.iter().map(|path| {
            let classes = self.index.classes_of(path, cancel).into_iter();
            (
                path.clone(),
                classes
                    .map(|class| {
                        class.members.into_iter().map(|member| member.location.into()).collect()
                    })
                    .collect(),
            )
        });
        let report = CloneReport { findings: findings.collect(), classes: classes.collect() };
        (!cancel.load(Ordering::Relaxed)).then_some(report)
    }
}

fn outline(
    root: &Path,
    path: &Path,
    source: &Source,
    settings: &workspace::Settings,
) -> Option<Outline> {
    let options = settings.clone_options();
    match source {
        Source::Buffer(document) => Outline::new(document, &options).ok(),
        Source::Disk { .. } => {
            let bytes = read_file(&root.join(path)).ok()?;
            Outline::new(
                &Document::from_bytes(path, bytes, LanguageChoice::Detect, settings.parse_limits()),
                &options,
            )
            .ok()
        }
    }
}
