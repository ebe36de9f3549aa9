//! All that the server knows, and which project each folder and open file belongs to.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use serde_json::Value;
use tower_lsp_server::ls_types::notification::PublishDiagnostics;
use tower_lsp_server::ls_types::{
    DidChangeTextDocumentParams, MessageType, PublishDiagnosticsParams, TextDocumentItem, Uri,
};

use super::abilities::Abilities;
use super::analysis::OpenFile;
use super::editor::Editor;
use super::event::{EventSender, Outcome, ProjectId, Update};
use super::home::Home;
use super::project::Project;
use super::scanner::Ticket;
use super::settings::EditorSettings;
use super::uri::file_path;
use super::views::FileView;
use crate::review::live::Buffer;
use crate::syntax::Language;

pub(super) struct Session {
    editor: Editor,
    events: EventSender,
    initialization_options: Value,
    settings: EditorSettings,
    /// The base that was last set for all projects, by the setting or the command.
    base: String,
    folders: Vec<PathBuf>,
    /// By the key of its home.
    projects: BTreeMap<PathBuf, Project>,
    last_project: ProjectId,
    /// The key of the project of each open file, and the path in it.
    open: HashMap<Uri, (PathBuf, PathBuf)>,
    last_ticket: Ticket,
}

impl Session {
    pub(super) fn new(
        editor: Editor,
        events: EventSender,
        options: Value,
        folders: &[Uri],
    ) -> Self {
        let mut session = Self {
            editor,
            events,
            initialization_options: options,
            settings: EditorSettings::default(),
            base: EditorSettings::default().base,
            folders: folders.iter().filter_map(file_path).collect(),
            projects: BTreeMap::new(),
            last_project: ProjectId(0),
            open: HashMap::new(),
            last_ticket: Ticket::default(),
        };
        session.configure(None);
        session
    }

    pub(super) fn update(&mut self, update: Update) {
        match update {
            Update::Initialized => self.regroup(),
            Update::Settings(section) => self.configure(Some(&section)),
            Update::Base { base, uri } => self.set_base(base, uri.as_ref()),
            Update::Folders { added, removed } => self.change_folders(&added, &removed),
            Update::Files(uris) => self.files_changed(&uris),
            Update::Open(item) => self.open(item),
            Update::Edit(params) => self.edit(params),
            Update::Close(uri) => self.close(uri),
        }
    }

    pub(super) fn take_outcome(&mut self, id: ProjectId, outcome: Outcome) {
        let Some(project) = self.projects.values_mut().find(|it| it.id() == id) else { return };
        match outcome {
            Outcome::GitChanged => project.scanner.request(self.last_ticket.advance()),
            Outcome::Written(paths) => {
                if paths.is_empty() || paths.iter().any(|path| project.depends_on(path)) {
                    project.scanner.request(self.last_ticket.advance());
                }
            }
            Outcome::RangeSearched => project.take_range_findings(),
            Outcome::RisksFound { analysis, risks, is_final } => {
                project.take_risks(&analysis, risks, is_final);
            }
            Outcome::Scanned(scan) => project.take_scan(scan.map(|scan| *scan)),
            Outcome::Reparsed(documents) => project.take_reparsed(documents),
            Outcome::ClonesFound(clones) => project.take_clones(clones),
        }
    }

    /// Starts the scans that are due, and reviews and publishes what has changed.
    pub(super) fn refresh(&mut self, cancel: &AtomicBool) {
        self.projects.values_mut().for_each(|project| project.refresh(&self.settings, cancel));
    }

    pub(super) fn pause(&mut self) {
        self.projects.values_mut().for_each(|project| project.pause(&self.settings));
    }

    pub(super) fn finish_now(&mut self) {
        self.projects.values_mut().for_each(|project| project.finish_now(&self.settings));
    }

    /// Lays the editor's configuration over the options that it started with.
    fn configure(&mut self, section: Option<&Value>) {
        let mut settings = EditorSettings::default();
        let mut complaints = settings.apply(&self.initialization_options);
        if let Some(section) = section {
            complaints = settings.apply(section);
        }
        complaints.iter().for_each(|complaint| self.editor.tell(MessageType::WARNING, complaint));
        let earlier = std::mem::replace(&mut self.settings, settings);
        if earlier.base != self.settings.base {
            self.set_base(self.settings.base.clone(), None);
        }
        if earlier != self.settings {
            self.rescan(|_| true);
            self.projects.values_mut().for_each(Project::invalidate);
        }
    }

    fn set_base(&mut self, base: String, uri: Option<&Uri>) {
        let chosen: Vec<_> = self.scope(uri).map(Project::id).collect();
        for project in self.projects.values_mut().filter(|it| chosen.contains(&it.id())) {
            if project.base != base {
                project.scanner.cancel();
            }
            project.base.clone_from(&base);
            project.scanner.request(self.last_ticket.advance());
        }
        if uri.is_none() {
            self.base = base;
        }
    }

    fn change_folders(&mut self, added: &[Uri], removed: &[Uri]) {
        let removed: Vec<_> = removed.iter().filter_map(file_path).collect();
        self.folders.retain(|folder| !removed.contains(folder));
        self.folders.extend(added.iter().filter_map(file_path));
        self.regroup();
    }

    fn files_changed(&mut self, uris: &[Uri]) {
        if self.projects.values().any(|it| it.home.is_workspace && it.home.may_gain_git()) {
            self.regroup();
        }
        let paths: Vec<_> = uris.iter().filter_map(file_path).collect();
        self.rescan(|project| uris.is_empty() || paths.iter().any(|path| project.depends_on(path)));
    }

    fn rescan(&mut self, is_chosen: impl Fn(&Project) -> bool) {
        for project in self.projects.values_mut().filter(|project| is_chosen(project)) {
            project.scanner.request(self.last_ticket.advance());
        }
    }

    fn open(&mut self, item: TextDocumentItem) {
        self.take_out(&item.uri);
        let buffer = Buffer::new(item.text, Language::named(&item.language_id));
        self.place(OpenFile { uri: item.uri, version: item.version }, buffer);
    }

    fn edit(&mut self, params: DidChangeTextDocumentParams) {
        if let Some((key, path)) = self.open.get(&params.text_document.uri)
            && let Some(project) = self.projects.get_mut(key)
        {
            project.edit(path, params);
        }
    }

    fn close(&mut self, uri: Uri) {
        if self.take_out(&uri).is_some() {
            let none = PublishDiagnosticsParams::new(uri, Vec::new(), None);
            self.editor.notify::<PublishDiagnostics>(none);
            self.drop_unused();
        }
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
            } else if let Some((file, buffer)) = self.take_out(&uri) {
                self.place(file, buffer);
            }
        }
        self.drop_unused();
    }

    fn project_at(&mut self, home: Home) -> &mut Project {
        let project = self.projects.entry(home.key.clone()).or_insert_with(|| {
            self.last_project.0 += 1;
            let reporter = self.events.reporter(self.last_project);
            Project::new(home.clone(), self.base.clone(), self.editor.clone(), reporter)
        });
        project.home.is_workspace |= home.is_workspace;
        project.home.git = project.home.git.take().or(home.git);
        project.scanner.request(self.last_ticket.advance());
        project
    }

    fn drop_unused(&mut self) {
        let before = self.projects.len();
        let is_in_folder = |home: &Home| self.folders.iter().any(|folder| home.overlaps(folder));
        self.projects.retain(|_, project| {
            project.has_open_files() || project.home.is_workspace && is_in_folder(&project.home)
        });
        if self.projects.len() < before {
            self.editor.did_update(Vec::new());
        }
    }

    fn place(&mut self, file: OpenFile, buffer: Buffer) {
        let (mut home, mut path) = Home::of_file(&file.uri, &self.folders);
        // Through a symbolic link, one file can be open twice.
        if self.projects.get(&home.key).is_some_and(|project| project.is_open(&path)) {
            (home, path) = Home::alone(&file.uri);
        }
        self.open.insert(file.uri.clone(), (home.key.clone(), path.clone()));
        self.project_at(home).open(path, file, buffer);
    }

    fn take_out(&mut self, uri: &Uri) -> Option<(OpenFile, Buffer)> {
        let (key, path) = self.open.remove(uri)?;
        let project = self.projects.get_mut(&key)?;
        project.scanner.request(self.last_ticket.advance());
        project.close(&path)
    }

    pub(super) fn settings(&self) -> &EditorSettings {
        &self.settings
    }

    pub(super) fn abilities(&self) -> Abilities {
        self.editor.abilities
    }

    pub(super) fn last_ticket(&self) -> Ticket {
        self.last_ticket
    }

    pub(super) fn has_scanned(&self, ticket: Ticket) -> bool {
        self.projects.values().all(|project| project.scanner.has_met(ticket))
    }

    pub(super) fn is_whole(&self) -> bool {
        self.projects.values().all(Project::is_whole)
    }

    pub(super) fn is_stale(&self) -> bool {
        self.projects.values().any(Project::is_stale)
    }

    /// The innermost project that holds a file or folder, and the path in it.
    pub(super) fn find(&self, uri: &Uri) -> Option<(&Project, PathBuf)> {
        if let Some((key, path)) = self.open.get(uri) {
            return Some((self.projects.get(key)?, path.clone()));
        }
        let path = file_path(uri)?;
        let inside = self.projects.values().filter_map(|it| Some((it, it.home.relative(&path)?)));
        inside.min_by_key(|(_, path)| path.components().count())
    }

    /// The project that holds `uri`, or all of them.
    pub(super) fn scope(&self, uri: Option<&Uri>) -> impl Iterator<Item = &Project> + use<'_> {
        let only = uri.map(|uri| self.find(uri).map(|(project, _)| project.id()));
        self.projects.values().filter(move |it| only.is_none_or(|id| id == Some(it.id())))
    }

    pub(super) fn view(&self, uri: &Uri) -> Option<FileView<'_>> {
        let (project, path) = self.find(uri)?;
        project.view(&path)
    }
}
