//! The answers that span projects or wait for the clone index, for requests and commands alike.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use serde_json::Value;
use tempfile::TempDir;
use tokio::sync::oneshot;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{Location, MessageType, Uri};

use super::analysis::{Analysis, Site};
use super::editor::Editor;
use super::engine::Engine;
use super::project::Project;
use super::protocol::{Bases, Changes, CloneClass, Clones, Match, Similar};
use super::session::Session;
use super::settings::Settings;
use super::uri::file_uri;
use super::views;
use crate::clones::{Class, Index};
use crate::diff::Side;
use crate::search;

const MAX_MATCHES: usize = 20;
const MAX_BRANCHES: usize = 50;

/// What the handlers share once the client has introduced itself.
pub(super) struct Link {
    pub engine: Engine,
    pub editor: Editor,
    pub first_folders: Vec<Uri>,
    initialization_options: Value,
    scratch: OnceLock<TempDir>,
}

/// Sets its flag when the request that owns it is cancelled.
#[derive(Default)]
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Link {
    pub(super) fn new(
        engine: Engine,
        editor: Editor,
        initialization_options: Value,
        first_folders: Vec<Uri>,
    ) -> Self {
        Self { engine, editor, first_folders, initialization_options, scratch: OnceLock::new() }
    }

    /// Lays the editor's configuration over the options that it started with.
    pub(super) fn configure(&self, section: &Value) {
        let mut settings = Settings::default();
        let earlier_complaints = settings.apply(&self.initialization_options);
        let complaints =
            if section.is_null() { earlier_complaints } else { settings.apply(section) };
        complaints.iter().for_each(|complaint| self.editor.tell(MessageType::WARNING, complaint));
        self.engine.update(|session| session.configure(settings));
    }

    /// A private folder that is removed when the server ends.
    pub(super) fn scratch_folder(&self) -> std::io::Result<&Path> {
        if let Some(folder) = self.scratch.get() {
            return Ok(folder.path());
        }
        let folder = tempfile::Builder::new().prefix("treelens-base-").tempdir()?;
        Ok(self.scratch.get_or_init(|| folder).path())
    }

    pub(super) async fn changes(&self) -> Result<Changes> {
        let describe = |project: &Project| {
            let uri = match project.home.key.is_absolute() {
                true => file_uri(&project.home.root)?,
                false => project.buffers.values().next()?.uri.clone(),
            };
            Some(views::repository(
                uri,
                project.snapshot.error.clone(),
                &project.analysis,
                &project.clones,
            ))
        };
        self.engine
            .ask_when(Session::is_whole, move |session| Changes {
                repositories: session.projects().filter_map(describe).collect(),
            })
            .await
    }

    pub(super) async fn bases(&self, uri: Option<Uri>) -> Result<Bases> {
        let repository = self.engine.ask(move |session| {
            session.scope(uri.as_ref()).iter().find_map(|it| it.home.git.clone())
        });
        let Some(git) = repository.await? else { return Ok(Bases { bases: Vec::new() }) };
        let branches = tokio::task::spawn_blocking(move || git.branches())
            .await
            .map_err(|_| Error::internal_error())?
            .inspect_err(|error| self.editor.log(format!("branches are not listed: {error}")))
            .unwrap_or_default();
        let of_branches = branches
            .into_iter()
            .take(MAX_BRANCHES)
            .flat_map(|branch| [format!("{branch}..."), branch]);
        Ok(Bases {
            bases: ["HEAD", "index", "HEAD~1"]
                .map(String::from)
                .into_iter()
                .chain(of_branches)
                .collect(),
        })
    }

    pub(super) async fn clones(&self, uri: Option<Uri>) -> Result<Clones> {
        let is_for_file = uri.is_some();
        let classes = self.search(uri, move |index, analysis, path, cancel| {
            let classes =
                if is_for_file { index.classes_of(path, cancel) } else { index.classes(cancel) };
            let convert = |class: Class| CloneClass {
                kind: class.kind.name(),
                similarity: class.similarity,
                members: class
                    .members
                    .into_iter()
                    .filter_map(|it| analysis.site_target(&it.location.into()))
                    .collect(),
            };
            classes.into_iter().map(convert).collect()
        });
        Ok(Clones { classes: classes.await? })
    }

    pub(super) async fn similar(&self, location: Location) -> Result<Similar> {
        let matches = self.search(Some(location.uri), move |index, analysis, path, cancel| {
            let Some(document) =
                analysis.file(path).and_then(|file| analysis.diff.document(Side::New, file))
            else {
                return Vec::new();
            };
            let range = analysis.bytes(document, location.range);
            let convert = |found: search::Found| {
                let document = Arc::new(found.document().read_as(None));
                let target = analysis.site_target(&Site { document, range: found.range() })?;
                Some(Match { similarity: found.similarity(), target })
            };
            let found = search::similar(index, document, range, MAX_MATCHES, cancel);
            found.into_iter().filter_map(convert).collect()
        });
        Ok(Similar { matches: matches.await? })
    }

    /// Puts a question to the index of the project that holds `uri`, or to all, once they are current.
    async fn search<T: Send + 'static>(
        &self,
        uri: Option<Uri>,
        question: impl Fn(&Index, &Analysis, &Path, &AtomicBool) -> Vec<T> + Clone + Send + 'static,
    ) -> Result<Vec<T>> {
        let guard = CancelOnDrop::default();
        let cancel = guard.0.clone();
        let answers = self.engine.ask(move |session| {
            session.settle_now();
            let path = uri
                .as_ref()
                .and_then(|uri| session.find(uri))
                .map(|(_, path)| path)
                .unwrap_or_default();
            let ask = |project: &Project| {
                let (sender, answer) = oneshot::channel();
                let (question, analysis, path, cancel) =
                    (question.clone(), project.analysis.clone(), path.clone(), cancel.clone());
                project.indexer.as_ref()?.ask(move |index| {
                    drop(sender.send(question(index, &analysis, &path, &cancel)))
                });
                Some(answer)
            };
            session.scope(uri.as_ref()).into_iter().filter_map(ask).collect::<Vec<_>>()
        });
        let mut all = Vec::new();
        for answer in answers.await? {
            all.extend(answer.await.map_err(|_| Error::internal_error())?);
        }
        // The findings that came with the answer are published before it.
        self.engine.ask(|_| ()).await?;
        Ok(all)
    }
}
