//! All that the server knows, and which project each folder and open file belongs to.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use tower_lsp_server::ls_types::notification::PublishDiagnostics;
use tower_lsp_server::ls_types::{
    DidChangeTextDocumentParams, PublishDiagnosticsParams, TextDocumentItem, Uri,
};

use super::buffer::Buffer;
use super::editor::Editor;
use super::engine::Engine;
use super::home::Home;
use super::project::Project;
use super::settings::Settings;
use super::uri::file_path;
use super::views::FileView;

pub(super) struct Session {
    editor: Editor,
    engine: Engine,
    pub settings: Settings,
    /// The base that was last set for all projects, by the setting or the command.
    base: String,
    folders: Vec<PathBuf>,
    projects: BTreeMap<PathBuf, Project>,
    /// The project and the path in it of each open file.
    open: HashMap<Uri, (PathBuf, PathBuf)>,
    /// Numbers the requests for scans, so that a question waits only for those before it.
    scan_ticket: u64,
}

impl Session {
    pub(super) fn new(editor: Editor, engine: Engine) -> Self {
        let settings = Settings::default();
        let (base, projects, open) = (settings.base.clone(), BTreeMap::new(), HashMap::new());
        Self { editor, engine, settings, base, folders: Vec::new(), projects, open, scan_ticket: 0 }
    }

    pub(super) fn configure(&mut self, settings: Settings) {
        let earlier = std::mem::replace(&mut self.settings, settings);
        if earlier.base != self.settings.base {
            self.set_base(self.settings.base.clone(), None);
        }
        if earlier != self.settings {
            self.rescan(|_| true);
            self.projects.values_mut().for_each(Project::invalidate);
        }
    }

    /// Sets the base of the project with this key, or of all.
    pub(super) fn set_base(&mut self, base: String, only: Option<&Path>) {
        let is_chosen = |project: &Project| only.is_none_or(|key| project.home.key == key);
        for project in self.projects.values_mut().filter(|project| is_chosen(project)) {
            project.base.clone_from(&base);
        }
        if only.is_none() {
            self.base = base;
        }
        self.rescan(is_chosen);
    }

    pub(super) fn change_folders(&mut self, added: &[Uri], removed: &[Uri]) {
        let removed: Vec<_> = removed.iter().filter_map(file_path).collect();
        self.folders.retain(|folder| !removed.contains(folder));
        self.folders.extend(added.iter().filter_map(file_path));
        self.regroup();
    }

    /// Gives each folder a project, moves open files to where they now belong, and drops the rest.
    fn regroup(&mut self) {
        self.projects.values_mut().for_each(|project| project.home.is_workspace = false);
        for folder in self.folders.clone() {
            self.project_at(Home::of_folder(&folder));
        }
        for (uri, (key, _)) in self.open.clone() {
            let (home, _) = Home::of_file(&uri, &self.folders);
            if home.key == key {
                self.project_at(home);
            } else if let Some(buffer) = self.take_buffer(&uri) {
                self.place(buffer);
            }
        }
        self.drop_unused();
    }

    fn project_at(&mut self, home: Home) -> &mut Project {
        self.scan_ticket += 1;
        let is_workspace = home.is_workspace;
        let new = || {
            Project::new(
                self.scan_ticket,
                home.clone(),
                self.base.clone(),
                self.editor.clone(),
                self.engine.clone(),
            )
        };
        let project = self.projects.entry(home.key.clone()).or_insert_with(new);
        project.home.is_workspace |= is_workspace;
        project.home.git = project.home.git.take().or(home.git);
        project.request_scan(self.scan_ticket);
        project
    }

    fn drop_unused(&mut self) {
        let before = self.projects.len();
        let is_in_folder = |home: &Home| self.folders.iter().any(|folder| home.overlaps(folder));
        self.projects.retain(|_, project| {
            !project.buffers.is_empty() || project.home.is_workspace && is_in_folder(&project.home)
        });
        if self.projects.len() < before {
            self.editor.did_update(Vec::new());
        }
    }

    pub(super) fn open(&mut self, item: TextDocumentItem) {
        self.take_buffer(&item.uri);
        self.place(Buffer::new(item));
    }

    fn place(&mut self, mut buffer: Buffer) {
        let (mut home, mut path) = Home::of_file(&buffer.uri, &self.folders);
        // Through a symbolic link, one file can be open twice.
        if self.projects.get(&home.key).is_some_and(|project| project.buffers.contains_key(&path)) {
            (home, path) = Home::alone(&buffer.uri);
        }
        buffer.forget_documents();
        self.open.insert(buffer.uri.clone(), (home.key.clone(), path.clone()));
        self.project_at(home).buffers.insert(path, buffer);
    }

    fn take_buffer(&mut self, uri: &Uri) -> Option<Buffer> {
        let (key, path) = self.open.remove(uri)?;
        self.scan_ticket += 1;
        let project = self.projects.get_mut(&key)?;
        project.request_scan(self.scan_ticket);
        project.close(&path)
    }

    pub(super) fn close(&mut self, uri: Uri) {
        if self.take_buffer(&uri).is_some() {
            self.editor.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(
                uri,
                Vec::new(),
                None,
            ));
            self.drop_unused();
        }
    }

    pub(super) fn edit(&mut self, params: DidChangeTextDocumentParams) {
        if let Some((key, path)) = self.open.get(&params.text_document.uri)
            && let Some(project) = self.projects.get_mut(key)
            && let Some(buffer) = project.buffers.get_mut(path)
        {
            buffer.edit(
                params.text_document.version,
                params.content_changes,
                self.editor.abilities.unit,
            );
            project.invalidate();
        }
    }

    /// These files changed on disk; with none named, anything may have.
    pub(super) fn files_changed(&mut self, uris: &[Uri]) {
        if self
            .projects
            .values()
            .any(|project| project.home.is_workspace && project.home.may_gain_git())
        {
            self.regroup();
        }
        let paths: Vec<_> = uris.iter().filter_map(file_path).collect();
        self.rescan(|project| uris.is_empty() || paths.iter().any(|path| project.depends_on(path)));
    }

    pub(super) fn rescan(&mut self, is_chosen: impl Fn(&Project) -> bool) {
        self.scan_ticket += 1;
        let chosen = self.projects.values_mut().filter(|project| is_chosen(project));
        chosen.for_each(|project| project.request_scan(self.scan_ticket));
    }

    pub(super) fn last_scan_ticket(&self) -> u64 {
        self.scan_ticket
    }

    pub(super) fn has_scanned(&self, ticket: u64) -> bool {
        self.projects.values().all(|project| project.has_scanned(ticket))
    }

    /// Whether the diffs take in every changed file.
    pub(super) fn is_whole(&self) -> bool {
        self.projects.values().all(|project| !project.is_partial)
    }

    pub(super) fn is_stale(&self) -> bool {
        self.projects.values().any(Project::is_stale)
    }

    /// Starts the scans that are due, and diffs and publishes what has changed.
    pub(super) fn refresh(&mut self, interrupt: &AtomicBool) {
        self.projects.values_mut().for_each(|project| project.refresh(&self.settings, interrupt));
    }

    /// Does the work that was put off while the user typed.
    pub(super) fn settle(&mut self) {
        for project in self.projects.values_mut() {
            project.reparse_in_background();
            project.settle(&self.settings);
        }
    }

    /// The same for a question that needs the final answer, whatever it takes.
    pub(super) fn settle_now(&mut self) {
        for project in self.projects.values_mut() {
            project.reparse();
            project.refresh(&self.settings, &AtomicBool::new(false));
            project.widen();
            project.refresh(&self.settings, &AtomicBool::new(false));
            project.settle(&self.settings);
        }
    }

    pub(super) fn projects(&self) -> impl Iterator<Item = &Project> {
        self.projects.values()
    }

    /// The project with this identity, unless it has been dropped.
    pub(super) fn project_mut(&mut self, id: u64) -> Option<&mut Project> {
        self.projects.values_mut().find(|project| project.id == id)
    }

    /// The innermost project that holds a file or folder, and the path in it.
    pub(super) fn find(&self, uri: &Uri) -> Option<(&Project, PathBuf)> {
        if let Some((key, path)) = self.open.get(uri) {
            return Some((self.projects.get(key)?, path.clone()));
        }
        let path = file_path(uri)?;
        let inside =
            self.projects().filter_map(|project| Some((project, project.home.relative(&path)?)));
        inside.min_by_key(|(_, path)| path.components().count())
    }

    /// The project that holds `uri`, or all of them.
    pub(super) fn scope(&self, uri: Option<&Uri>) -> Vec<&Project> {
        match uri {
            Some(uri) => self.find(uri).map(|(project, _)| project).into_iter().collect(),
            None => self.projects().collect(),
        }
    }

    pub(super) fn view(&self, uri: &Uri) -> Option<FileView<'_>> {
        let (project, path) = self.find(uri)?;
        project.view(&path)
    }
}
