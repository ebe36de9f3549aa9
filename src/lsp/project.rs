//! One repository or folder: decides when its review is made again, and publishes it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use tower_lsp_server::ls_types::{DidChangeTextDocumentParams, MessageType};

use super::analysis::{Analysis, CloneReport, OpenFile, position};
use super::editor::Editor;
use super::event::{Outcome, ProjectId, Reporter};
use super::home::Home;
use super::ignored::is_rule_file;
use super::indexer::{Indexer, Searcher};
use super::panics::survive;
use super::protocol;
use super::publisher::Publisher;
use super::scan::Scan;
use super::scanner::Scanner;
use super::settings::EditorSettings;
use super::uri::file_uri;
use super::views::{self, FileView};
use crate::review::Review;
use crate::review::live::{Buffer, LiveReview};
use crate::syntax::Document;

pub(super) struct Project {
    pub home: Home,
    /// The base that the next scan reads.
    pub base: String,
    pub scanner: Scanner,
    scan: Scan,
    open: BTreeMap<PathBuf, OpenFile>,
    live: LiveReview,
    analysis: Arc<Analysis>,
    clones: CloneReport,
    indexer: Option<Indexer>,
    editor: Editor,
    reporter: Reporter,
    publisher: Publisher,
    is_reparsing: bool,
    due: Due,
}

bitflags::bitflags! {
    /// Work that has yet to be done. The first two are done at once, and the rest in a pause.
    #[derive(Clone, Copy)]
    struct Due: u8 {
        const REVIEW = 1;
        const DIAGNOSTICS = 2;
        const LENSES = 4;
        const CLONES = 8;
        const FILE_LIST = 16;
    }
}

impl Due {
    /// Clears it before the work starts, so that work that fails is not tried for ever.
    fn take(&mut self, work: Self) -> bool {
        let was_due = self.contains(work);
        self.remove(work);
        was_due
    }
}

impl Project {
    pub(super) fn new(home: Home, base: String, editor: Editor, reporter: Reporter) -> Self {
        let (root, unit) = (home.root.clone(), editor.abilities.unit);
        let analysis = Analysis::new(Review::default(), base.clone(), root, unit, BTreeMap::new());
        Self {
            home,
            base,
            scanner: Scanner::new(reporter.clone()),
            scan: Scan::default(),
            open: BTreeMap::new(),
            live: LiveReview::default(),
            analysis: Arc::new(analysis),
            clones: CloneReport::default(),
            indexer: None,
            publisher: Publisher::new(editor.clone()),
            editor,
            reporter,
            is_reparsing: false,
            due: Due::empty(),
        }
    }

    pub(super) fn id(&self) -> ProjectId {
        self.reporter.project()
    }

    pub(super) fn open(&mut self, path: PathBuf, file: OpenFile, buffer: Buffer) {
        self.live.open(path.clone(), buffer);
        self.open.insert(path, file);
    }

    pub(super) fn edit(&mut self, path: &Path, params: DidChangeTextDocumentParams) {
        let (Some(file), Some(buffer)) = (self.open.get_mut(path), self.live.buffer(path)) else {
            return;
        };
        file.version = params.text_document.version;
        for change in params.content_changes {
            let range = change.range.map(|range| position(range.start)..position(range.end));
            buffer.edit(range, self.editor.abilities.unit, change.text);
        }
        self.invalidate();
    }

    pub(super) fn close(&mut self, path: &Path) -> Option<(OpenFile, Buffer)> {
        self.invalidate();
        self.publisher.forget(path);
        self.open.remove(path).zip(self.live.close(path))
    }

    pub(super) fn is_open(&self, path: &Path) -> bool {
        self.open.contains_key(path)
    }

    pub(super) fn has_open_files(&self) -> bool {
        !self.open.is_empty()
    }

    pub(super) fn invalidate(&mut self) {
        self.due |= Due::REVIEW;
        self.indexer.iter().for_each(Indexer::cancel_report);
    }

    pub(super) fn is_stale(&self) -> bool {
        self.due.contains(Due::REVIEW)
    }

    /// Whether the analysis takes in every changed file.
    pub(super) fn is_whole(&self) -> bool {
        self.live.is_whole()
    }

    /// Whether a change to a file on disk could change the review or the clones.
    pub(super) fn depends_on(&self, location: &Path) -> bool {
        let Some(path) = self.home.relative(location) else {
            let is_above = |folder: &Path| self.home.root.starts_with(folder);
            return is_rule_file(location) && location.parent().is_some_and(is_above);
        };
        if path.starts_with(".git") {
            return !self.scanner.is_watching();
        }
        let is_ignored = self.scan.ignored.as_ref().is_some_and(|ignored| ignored.covers(&path));
        !is_ignored || self.scan.snapshot.has(&path)
    }

    pub(super) fn take_scan(&mut self, scan: Option<Scan>) {
        self.scanner.finish();
        let Some(scan) = scan else { return };
        for error in scan.new_errors(&self.scan) {
            self.editor.tell(MessageType::WARNING, error);
        }
        scan.new_warnings(&self.scan).for_each(|warning| self.editor.log(warning));
        self.set_scan(scan);
        self.due |= Due::FILE_LIST;
        self.invalidate();
    }

    fn set_scan(&mut self, scan: Scan) {
        self.live.set_snapshot(scan.snapshot.clone());
        self.scan = scan;
    }

    pub(super) fn take_reparsed(&mut self, documents: Vec<Arc<Document>>) {
        self.is_reparsing = false;
        if self.live.adopt(documents) {
            self.invalidate();
        }
    }

    pub(super) fn take_clones(&mut self, clones: CloneReport) {
        if !(clones.is_empty() && self.clones.is_empty()) {
            self.due |= Due::DIAGNOSTICS | Due::LENSES;
        }
        self.clones = clones;
    }

    /// The work that a keystroke waits for.
    pub(super) fn refresh(&mut self, settings: &EditorSettings, cancel: &AtomicBool) {
        if !settings.enabled {
            self.scanner.stop();
            self.set_scan(Scan { base: self.base.clone(), ..Scan::default() });
        } else if self.scanner.is_due() {
            self.scanner.watch(&self.home, &self.editor);
            let (home, earlier) = (self.home.clone(), self.scan.snapshot.clone());
            self.scanner.start(
                home,
                self.base.clone(),
                self.open.keys().cloned().collect(),
                earlier,
            );
        }
        if !settings.searches_clones() {
            (self.indexer, self.clones) = (None, CloneReport::default());
        }
        if self.due.take(Due::REVIEW) {
            self.review(cancel);
        }
        if !self.is_stale() && self.due.take(Due::DIAGNOSTICS) {
            // A file that was just opened has nothing to show until its base has been read.
            let is_known = |path| !settings.enabled || self.scan.snapshot.has(path);
            let known = self.open.iter().filter(|(path, _)| is_known(path));
            self.publisher.publish(known, &self.analysis, &self.clones, settings);
        }
    }

    fn review(&mut self, cancel: &AtomicBool) {
        // What is known of the last text would be wrong for this one.
        let outcome = survive(|| self.live.review(cancel)).unwrap_or_else(|| {
            self.editor
                .log("internal error: nothing is compared; see the server's standard error".into());
            Ok(Review::default())
        });
        let Ok(review) = outcome else { return self.due.insert(Due::REVIEW) };
        let (base, root) = (self.scan.base.clone(), self.home.root.clone());
        let unit = self.editor.abilities.unit;
        self.analysis = Arc::new(Analysis::new(review, base, root, unit, self.open.clone()));
        self.due |= Due::DIAGNOSTICS | Due::LENSES | Due::CLONES;
    }

    /// The work that was put off while the user typed.
    pub(super) fn pause(&mut self, settings: &EditorSettings) {
        self.reparse_in_background();
        match self.live.widen() {
            true => self.due |= Due::REVIEW,
            false => self.start_slow_views(settings),
        }
    }

    /// The same for a question that needs the final answer, whatever it takes.
    pub(super) fn finish_now(&mut self, settings: &EditorSettings) {
        let has_reparsed = self.live.adopt(self.live.to_reparse());
        if self.live.widen() || has_reparsed {
            self.due |= Due::REVIEW;
        }
        self.refresh(settings, &AtomicBool::new(false));
        if self.live.widen() {
            self.due |= Due::REVIEW;
            self.refresh(settings, &AtomicBool::new(false));
        }
        self.start_slow_views(settings);
    }

    /// Broken code that was parsed edit by edit gets the tree that a fresh diff would give it.
    fn reparse_in_background(&mut self) {
        let documents = self.live.to_reparse();
        if documents.is_empty() || std::mem::replace(&mut self.is_reparsing, true) {
            return;
        }
        let reporter = self.reporter.clone();
        std::thread::spawn(move || {
            survive(|| documents.iter().for_each(|document| _ = document.tree()));
            reporter.report(Outcome::Reparsed(documents));
        });
    }

    fn start_slow_views(&mut self, settings: &EditorSettings) {
        if settings.searches_clones() && self.due.take(Due::CLONES) {
            self.search_clones();
        }
        if self.due.take(Due::LENSES) {
            let views = self.open.keys().filter(|_| settings.lenses).filter_map(|it| self.view(it));
            let lenses = views.flat_map(FileView::lenses).collect();
            self.publisher.refresh_lenses(lenses);
        }
    }

    fn search_clones(&mut self) {
        let must_list = self.due.take(Due::FILE_LIST) || self.indexer.is_none();
        let indexer = self.indexer.get_or_insert_with(|| {
            let reporter = self.reporter.clone();
            Indexer::start(self.editor.clone(), move |it| reporter.report(Outcome::ClonesFound(it)))
        });
        if must_list {
            indexer.list(self.home.worktree(), self.scan.snapshot.settings.clone());
        }
        indexer.report_on(self.analysis.clone());
    }

    pub(super) fn view(&self, path: &Path) -> Option<FileView<'_>> {
        let file = self.analysis.file(path)?;
        Some(FileView { analysis: &self.analysis, clones: &self.clones, file })
    }

    pub(super) fn summary(&self) -> Option<protocol::Repository> {
        let uri = match self.home.key.is_absolute() {
            true => file_uri(&self.home.root)?,
            false => self.open.values().next()?.uri.clone(),
        };
        Some(views::repository(uri, self.scan.error.as_deref(), &self.analysis, &self.clones))
    }

    pub(super) fn searcher(&self, path: Option<PathBuf>) -> Option<Searcher> {
        Some(self.indexer.as_ref()?.searcher(self.analysis.clone(), path))
    }
}
