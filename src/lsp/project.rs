//! One repository or folder: keeps the diff of its buffers and files current, and publishes it.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tower_lsp_server::ls_types::MessageType;

use super::analysis::Analysis;
use super::buffer::Buffer;
use super::editor::Editor;
use super::engine::{Engine, survive};
use super::home::Home;
use super::ignored::is_rule_file;
use super::indexer::{CloneReport, Indexer};
use super::publisher::Publisher;
use super::scan::{Snapshot, Stored, scan};
use super::settings::Settings;
use super::views::FileView;
use super::watch::watch;
use crate::diff::{self, Diff, FilePair};
use crate::syntax::{Document, MAX_INPUT_BYTES};

/// With more changed files than this, a keystroke does not wait for those unrelated to the open ones.
const FEW_CLOSED_FILES: usize = 8;

pub(super) struct Project {
    /// Tells it from an earlier project in the same place, whose threads may still answer.
    pub id: u64,
    pub home: Home,
    pub base: String,
    pub buffers: BTreeMap<PathBuf, Buffer>,
    pub snapshot: Arc<Snapshot>,
    pub analysis: Arc<Analysis>,
    pub clones: CloneReport,
    pub indexer: Option<Indexer>,
    editor: Editor,
    engine: Engine,
    publisher: Publisher,
    watcher: Option<notify::Result<notify::RecommendedWatcher>>,
    /// The tickets of the oldest requests that the next scan and the running one will meet.
    wanted_scan: Option<u64>,
    running_scan: Option<u64>,
    is_reparsing: bool,
    /// In a large change, the closed files that a keystroke's diff takes in. The rest wait for a pause.
    focus: Option<HashSet<PathBuf>>,
    /// Whether the analysis was made with a focus.
    pub is_partial: bool,
    due: Due,
}

bitflags::bitflags! {
    /// Work that has yet to be done.
    #[derive(Clone, Copy)]
    struct Due: u8 {
        const DIFF = 1;
        const DIAGNOSTICS = 2;
        const LENSES = 4;
        const CLONES = 8;
        const FILE_LIST = 16;
    }
}

impl Project {
    pub(super) fn new(id: u64, home: Home, base: String, editor: Editor, engine: Engine) -> Self {
        let analysis = Analysis::new(
            Diff::default(),
            base.clone(),
            home.root.clone(),
            editor.abilities.unit,
            HashMap::new(),
        );
        Self {
            id,
            home,
            base,
            buffers: BTreeMap::new(),
            snapshot: Arc::default(),
            analysis: Arc::new(analysis),
            clones: CloneReport::default(),
            indexer: None,
            publisher: Publisher::new(editor.clone()),
            editor,
            engine,
            watcher: None,
            wanted_scan: None,
            running_scan: None,
            is_reparsing: false,
            focus: None,
            is_partial: false,
            due: Due::empty(),
        }
    }

    pub(super) fn view(&self, path: &Path) -> Option<FileView<'_>> {
        Some(FileView {
            analysis: &self.analysis,
            clones: &self.clones,
            file: self.analysis.file(path)?,
        })
    }

    pub(super) fn invalidate(&mut self) {
        self.due |= Due::DIFF;
        self.indexer.iter().for_each(Indexer::interrupt);
    }

    pub(super) fn is_stale(&self) -> bool {
        self.due.contains(Due::DIFF)
    }

    pub(super) fn close(&mut self, path: &Path) -> Option<Buffer> {
        self.invalidate();
        self.publisher.forget(path);
        self.buffers.remove(path)
    }

    /// Whether a change to a file on disk could change the diff or the clones.
    pub(super) fn depends_on(&self, location: &Path) -> bool {
        let Some(path) = self.home.relative(location) else {
            let is_above = |folder: &Path| self.home.root.starts_with(folder);
            return is_rule_file(location) && location.parent().is_some_and(is_above);
        };
        match path.starts_with(".git") {
            true => !matches!(self.watcher, Some(Ok(_))),
            false => {
                self.snapshot.files.contains_key(&path)
                    || !self.snapshot.ignored.as_ref().is_some_and(|it| it.covers(&path))
            }
        }
    }

    pub(super) fn request_scan(&mut self, ticket: u64) {
        self.wanted_scan.get_or_insert(ticket);
    }

    pub(super) fn has_scanned(&self, ticket: u64) -> bool {
        self.running_scan.or(self.wanted_scan).is_none_or(|oldest| oldest > ticket)
    }

    /// A way for another thread to come back to this project, if it still exists.
    fn callback<T: Send + 'static>(&self, work: fn(&mut Self, T)) -> impl Fn(T) + Send + use<T> {
        let (engine, id) = (self.engine.clone(), self.id);
        move |value| {
            engine.update(move |session| {
                if let Some(project) = session.project_mut(id) {
                    work(project, value);
                }
            })
        }
    }

    fn start_scan(&mut self) {
        if let (None, Some(git)) = (&self.watcher, &self.home.git) {
            let (engine, id) = (self.engine.clone(), self.id);
            let changed =
                move || engine.update(move |session| session.rescan(|project| project.id == id));
            let watcher = watch(&[&git.git_dir, &git.common_dir], changed);
            let warn = |error: &notify::Error| {
                self.editor.log(format!("commits are noticed only on saving: {error}"))
            };
            self.watcher = Some(watcher.inspect_err(warn));
        }
        self.running_scan = self.wanted_scan.take();
        let (home, base, earlier) = (self.home.clone(), self.base.clone(), self.snapshot.clone());
        let (open, finish) =
            (Vec::from_iter(self.buffers.keys().cloned()), self.callback(Self::finish_scan));
        std::thread::spawn(move || finish(survive(|| scan(&home, base, &open, &earlier))));
    }

    fn finish_scan(&mut self, snapshot: Option<Snapshot>) {
        self.running_scan = None;
        let Some(snapshot) = snapshot else { return };
        let earlier = std::mem::replace(&mut self.snapshot, Arc::new(snapshot));
        let errors = [
            (&self.snapshot.error, &earlier.error),
            (&self.snapshot.settings_error, &earlier.settings_error),
        ];
        for error in errors
            .into_iter()
            .filter_map(|(error, earlier)| error.as_ref().filter(|_| error != earlier))
        {
            self.editor.tell(MessageType::WARNING, error);
        }
        let warnings =
            self.snapshot.warnings.iter().filter(|warning| !earlier.warnings.contains(warning));
        warnings.for_each(|warning| self.editor.log(warning.clone()));
        if earlier.settings.limits != self.snapshot.settings.limits {
            self.buffers.values_mut().for_each(Buffer::forget_documents);
        }
        self.due |= Due::FILE_LIST;
        self.focus = None;
        self.invalidate();
    }

    /// The work that a keystroke waits for.
    pub(super) fn refresh(&mut self, settings: &Settings, interrupt: &AtomicBool) {
        if !settings.enabled {
            (self.wanted_scan, self.watcher) = (None, None);
            self.snapshot = Arc::new(Snapshot { base: self.base.clone(), ..Snapshot::default() });
        } else if self.wanted_scan.is_some() && self.running_scan.is_none() {
            self.start_scan();
        }
        if !(settings.enabled && settings.index_clones) {
            (self.indexer, self.clones) = (None, CloneReport::default());
        }
        if self.is_stale() {
            // Cleared first, so that a diff that fails is not tried for ever.
            self.due.remove(Due::DIFF);
            let pairs = self.pairs();
            let diff = self.diff(pairs, interrupt);
            if interrupt.load(Ordering::Relaxed) {
                // The typing goes on, so the whole change must wait for the next pause.
                self.focus = self
                    .focus
                    .take()
                    .or_else(|| self.is_partial.then(|| self.analysis.related_files()));
                return self.due.insert(Due::DIFF);
            }
            let open = self
                .buffers
                .iter()
                .map(|(path, buffer)| (path.clone(), (buffer.uri.clone(), buffer.version)));
            let (base, root) = (self.snapshot.base.clone(), self.home.root.clone());
            self.analysis = Arc::new(Analysis::new(
                diff,
                base,
                root,
                self.editor.abilities.unit,
                open.collect(),
            ));
            self.is_partial = self.focus.is_some();
            if !self.is_partial
                && self.analysis.diff.files.len() > self.buffers.len() + FEW_CLOSED_FILES
            {
                self.focus = Some(self.analysis.related_files());
            }
            self.due |= Due::DIAGNOSTICS | Due::LENSES | Due::CLONES;
        }
        if self.due.contains(Due::DIAGNOSTICS) {
            self.due.remove(Due::DIAGNOSTICS);
            // A file that was just opened has nothing to show until its base has been read.
            let known = self
                .buffers
                .iter()
                .filter(|(path, _)| !settings.enabled || self.snapshot.files.contains_key(*path));
            self.publisher.publish(known, &self.analysis, &self.clones, settings);
        }
    }

    /// The whole change: the files on disk, with the buffers laid over them.
    fn pairs(&mut self) -> Vec<FilePair> {
        let limits = self.snapshot.settings.parse_limits();
        let pair = |(path, stored): (&PathBuf, &Stored)| match (stored, self.buffers.get_mut(path))
        {
            (_, None) if self.focus.as_ref().is_some_and(|focus| !focus.contains(path)) => None,
            (Stored::Compared(pair), None) => {
                Some(pair.clone()).filter(|pair| pair.old.is_some() || pair.new.is_some())
            }
            (Stored::LeftOut, _) | (_, None) => None,
            (_, Some(buffer)) if buffer.len() as u64 > MAX_INPUT_BYTES => None,
            (Stored::Compared(pair), Some(buffer)) => {
                Some(FilePair { old: pair.old.clone(), new: Some(buffer.document(path, limits)) })
            }
            (Stored::Untracked, Some(buffer)) => Some(FilePair {
                old: Some(buffer.opened(path, limits)),
                new: Some(buffer.document(path, limits)),
            }),
        };
        self.snapshot.files.iter().filter_map(pair).collect()
    }

    /// After a failure, leaves out the files that fail on their own.
    fn diff(&self, mut pairs: Vec<FilePair>, interrupt: &AtomicBool) -> Diff {
        let options = diff::Options {
            work: self.snapshot.settings.limits.match_work,
            cancel: Some(interrupt),
            ..Default::default()
        };
        survive(|| diff::diff(&pairs, &options)).unwrap_or_else(|| {
            self.editor.log(
                "internal error: some files are not compared; see the server's standard error"
                    .into(),
            );
            pairs.retain(|pair| {
                survive(|| diff::diff(std::slice::from_ref(pair), &options)).is_some()
            });
            survive(|| diff::diff(&pairs, &options)).unwrap_or_default()
        })
    }

    /// Makes the next diff take in every file, if the last one did not.
    pub(super) fn widen(&mut self) {
        if self.is_partial {
            self.focus = None;
            self.due |= Due::DIFF;
        }
    }

    /// Broken code that was parsed edit by edit gets the tree that a fresh diff would give it.
    pub(super) fn reparse(&mut self) {
        for buffer in self.buffers.values_mut() {
            if buffer.to_reparse().is_some_and(|fresh| buffer.adopt(fresh)) {
                self.due |= Due::DIFF;
            }
        }
    }

    pub(super) fn reparse_in_background(&mut self) {
        let fresh: Vec<_> = self.buffers.values().filter_map(Buffer::to_reparse).collect();
        if fresh.is_empty() || std::mem::replace(&mut self.is_reparsing, true) {
            return;
        }
        let finish = self.callback(|project, fresh: Vec<Arc<Document>>| {
            project.is_reparsing = false;
            for document in fresh {
                if project
                    .buffers
                    .get_mut(document.path())
                    .is_some_and(|buffer| buffer.adopt(document))
                {
                    project.invalidate();
                }
            }
        });
        std::thread::spawn(move || {
            survive(|| fresh.iter().for_each(|document| _ = document.tree()));
            finish(fresh);
        });
    }

    /// The work that waits for a pause in the typing.
    pub(super) fn settle(&mut self, settings: &Settings) {
        if self.is_partial {
            return self.widen();
        }
        if settings.enabled && settings.index_clones && self.due.contains(Due::CLONES) {
            let finish = self.callback(|project, clones: CloneReport| {
                if !(clones.is_empty() && project.clones.is_empty()) {
                    project.due |= Due::DIAGNOSTICS | Due::LENSES;
                }
                project.clones = clones;
            });
            let is_new = self.indexer.is_none();
            let indexer =
                self.indexer.get_or_insert_with(|| Indexer::start(self.editor.clone(), finish));
            if is_new || self.due.contains(Due::FILE_LIST) {
                indexer.relist(self.home.clone(), self.snapshot.settings.clone());
            }
            indexer.review(self.analysis.clone(), self.buffers.keys().cloned().collect());
            self.due.remove(Due::CLONES | Due::FILE_LIST);
        }
        if self.due.contains(Due::LENSES) {
            self.due.remove(Due::LENSES);
            let views =
                self.buffers.keys().filter(|_| settings.lenses).filter_map(|path| self.view(path));
            let lenses = views.flat_map(FileView::lenses).collect();
            self.publisher.refresh_lenses(lenses);
        }
    }
}
