//! One repository or folder: decides when its review is made again, and publishes it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use tower_lsp_server::ls_types::{DidChangeTextDocumentParams, MessageType};

use super::analysis::{Analysis, CloneReport, OpenFile, position};
use super::editor::Editor;
use super::event::{Outcome, ProjectId, Reporter, Reviewed};
use super::home::Home;
use super::ignored::is_rule_file;
use super::indexer::{Indexer, Searcher};
use super::listing::Listing;
use super::panics::survive;
use super::protocol::BaseText;
use super::publisher::Publisher;
use super::range_search::RangeSearch;
use super::risk_search::{Keystroke, RiskSearch, Running, Users};
use super::scan::Scan;
use super::scanner::Scanner;
use super::settings::EditorSettings;
use super::uri::file_uri;
use super::views::FileView;
use crate::diff::Side;
use crate::review::Review;
use crate::review::live::{Buffer, LiveReview};
use crate::risks::Risk;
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
    clones: Arc<CloneReport>,
    /// Whether the clones are of an earlier text, and a search for this one's will end.
    awaits_clones: bool,
    /// They may be of an earlier text, like the clones.
    risks: Arc<[Risk]>,
    risk_search: Option<Running>,
    users: Users,
    keystroke: Option<Keystroke>,
    indexer: Option<Indexer>,
    range_search: Option<RangeSearch>,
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
        const RISKS = 32;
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
        let (root, counting) = (home.root.clone(), editor.abilities.counting);
        let analysis =
            Analysis::new(Review::default(), base.clone(), root, counting, BTreeMap::new());
        Self {
            home,
            base,
            scanner: Scanner::new(reporter.clone()),
            scan: Scan::default(),
            open: BTreeMap::new(),
            live: LiveReview::default(),
            analysis: Arc::new(analysis),
            clones: Arc::default(),
            awaits_clones: false,
            risks: Arc::default(),
            risk_search: None,
            users: Users::default(),
            keystroke: None,
            indexer: None,
            range_search: None,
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
            let position =
                range.as_ref().map(|range| (range.start, self.editor.abilities.counting));
            self.keystroke = Some(Keystroke { path: path.into(), position, time: Instant::now() });
            buffer.edit(range, self.editor.abilities.counting, change.text);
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
        self.risk_search = None;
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
        let [before, now] =
            [&self.scan, &scan].map(|it| it.snapshot.range.as_ref().map(Arc::as_ptr));
        if before != now {
            (self.range_search, self.clones, self.risks) = (None, Arc::default(), Arc::default());
        }
        self.users = Users::default();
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
        if self.scan.snapshot.range.is_none() {
            self.set_clones(clones);
        }
    }

    pub(super) fn take_range_findings(&mut self) {
        if let Some(search) = &self.range_search {
            self.set_clones(search.report());
        }
    }

    pub(super) fn take_risks(
        &mut self,
        analysis: &Arc<Analysis>,
        risks: Vec<Risk>,
        is_final: bool,
    ) {
        if !Arc::ptr_eq(analysis, &self.analysis) {
            return;
        }
        let was_awaited = self.risk_search.take_if(|_| is_final).is_some();
        let has_news = !(risks.is_empty() && self.risks.is_empty());
        if has_news {
            self.due |= Due::DIAGNOSTICS;
        } else if was_awaited {
            self.editor.did_update(Vec::new());
        }
        self.risks = risks.into();
    }

    fn set_clones(&mut self, clones: CloneReport) {
        if !(clones.is_empty() && self.clones.is_empty()) {
            self.due |= Due::DIAGNOSTICS | Due::LENSES;
        } else if self.awaits_clones {
            self.editor.did_update(Vec::new());
        }
        self.awaits_clones &= self.due.contains(Due::CLONES) && self.range_search.is_none();
        self.clones = Arc::new(clones);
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
                self.editor.clone(),
            );
        }
        if !settings.searches_clones() {
            (self.indexer, self.range_search, self.clones) = (None, None, Arc::default());
        }
        if self.due.take(Due::REVIEW) {
            self.live.skips_untracked_text = !settings.untracked_text;
            self.review(cancel);
            // An edit leaves the findings of a range as they are.
            self.awaits_clones |= self.range_search.is_none();
            self.awaits_clones &= settings.searches_clones();
        }
        if !self.is_stale() && self.due.take(Due::DIAGNOSTICS) {
            // A file that was just opened has nothing to show until its base has been read.
            let is_known = |path| !settings.enabled || self.scan.snapshot.has(path);
            let known = self.open.iter().filter(|(path, _)| is_known(path));
            self.publisher.publish(known, &self.analysis, &self.clones, &self.risks, settings);
        }
    }

    fn review(&mut self, cancel: &AtomicBool) {
        if let Some(review) = self.scan.snapshot.range.as_ref().map(|it| it.review.clone()) {
            let open = self.open_at_tip(&review);
            return self.set_review(review, open);
        }
        // What is known of the last text would be wrong for this one.
        let outcome = survive(|| self.live.review(cancel)).unwrap_or_else(|| {
            self.editor
                .log("internal error: nothing is compared; see the server's standard error".into());
            Ok(Review::default())
        });
        let Ok(review) = outcome else { return self.due.insert(Due::REVIEW) };
        self.set_review(Arc::new(review), self.open.clone());
    }

    /// The open files that have the text of a range's tip. What is said of it fits no other.
    fn open_at_tip(&mut self, review: &Review) -> BTreeMap<PathBuf, OpenFile> {
        let at_tip = review.diff.files.iter().filter_map(|file| {
            let document = file.documents.new.as_ref()?;
            let (path, open) = self.open.get_key_value(document.path())?;
            let is_same = self.live.buffer(path)?.text() == document.text();
            is_same.then(|| (path.clone(), open.clone()))
        });
        at_tip.collect()
    }

    fn set_review(&mut self, review: Arc<Review>, open: BTreeMap<PathBuf, OpenFile>) {
        let (base, root) = (self.scan.base.clone(), self.home.root.clone());
        let analysis = Analysis::new(review, base, root, self.editor.abilities.counting, open);
        self.analysis = Arc::new(analysis.made_from(self.scan.snapshot.clone()));
        self.due |= Due::DIAGNOSTICS | Due::LENSES | Due::CLONES | Due::RISKS;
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
        if self.due.take(Due::RISKS) {
            self.search_risks();
        }
        if self.due.take(Due::LENSES) {
            let views = self.open.keys().filter_map(|it| self.view(it)?.in_buffer());
            let lenses = views.flat_map(|view| view.lenses(settings)).collect();
            self.publisher.refresh_lenses(lenses);
        }
    }

    fn search_risks(&mut self) {
        let search = RiskSearch {
            analysis: self.analysis.clone(),
            git: self.home.git.clone().filter(|_| !self.analysis.is_read_only()),
            users: self.users.clone(),
            shown: self.risks.iter().map(Risk::fingerprint).collect(),
            keystroke: self.keystroke.clone(),
        };
        if search.is_idle() {
            return self.take_risks(&search.analysis, Vec::new(), true);
        }
        self.risk_search = Some(search.start(self.editor.clone(), self.reporter.clone()));
    }

    fn search_clones(&mut self) {
        if let Some(range) = &self.scan.snapshot.range {
            let (editor, reporter) = (self.editor.clone(), self.reporter.clone());
            self.range_search
                .get_or_insert_with(|| RangeSearch::start(range.clone(), editor, reporter));
            return;
        }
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

    /// The new side of a file in the review, or of one that a risk or a finding names.
    pub(super) fn new_text(&self, path: &Path) -> Option<BaseText> {
        let related = self.clones.findings.iter().flat_map(|finding| &finding.related);
        let related = related.chain(self.risks.iter().map(|risk| &risk.location));
        let text = match self.analysis.file(path) {
            Some(file) => self.analysis.diff().document(Side::New, file).map_or("", Document::text),
            None => related.map(|it| &it.document).find(|it| it.path() == path)?.text(),
        };
        Some(BaseText { base: self.analysis.base.clone(), text: text.into() })
    }

    pub(super) fn listing(&self, asked_about: Option<PathBuf>) -> Option<Listing> {
        let uri = match self.home.key.is_absolute() {
            true => file_uri(&self.home.root)?,
            false => self.open.values().next()?.uri.clone(),
        };
        Some(Listing {
            uri,
            error: self.scan.error.clone(),
            awaits_findings: self.awaits_clones || self.risk_search.is_some(),
            risks: self.risks.clone(),
            analysis: self.analysis.clone(),
            clones: self.clones.clone(),
            git: self.home.git.clone(),
            asked_about,
        })
    }

    pub(super) fn reviewed(&self, path: PathBuf, settings: &EditorSettings) -> Reviewed {
        let (analysis, git) = (self.analysis.clone(), self.home.git.clone());
        Reviewed { analysis, git, path, can_search: settings.index_clones }
    }

    pub(super) fn searcher(&self, path: Option<PathBuf>) -> Option<Searcher> {
        let indexer = self.indexer.as_ref().filter(|_| !self.analysis.is_read_only())?;
        Some(indexer.searcher(self.analysis.clone(), path))
    }
}
