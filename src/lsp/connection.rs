//! The handlers' way to the main loop and to the editor, for requests and commands alike.

use futures::future::join_all;
use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{Location, Uri};

use super::editor::Editor;
use super::event::{self, Event, EventSender, FileQuestion, Question, Reply, Update};
use super::indexer::Searcher;
use super::main_loop;
use super::protocol::{Bases, Clones, Similar};
use super::session::Session;

const USUAL_BASES: [&str; 3] = ["HEAD", "index", "HEAD~1"];
/// A picker takes any revision that is typed, so it need only list the recent branches.
const MAX_BRANCHES: usize = 50;

#[derive(Clone)]
pub(super) struct Connection {
    pub editor: Editor,
    events: EventSender,
}

impl Connection {
    /// Starts the main loop.
    pub(super) fn open(editor: Editor, options: Value, folders: &[Uri]) -> Self {
        let (events, receiver) = event::queue();
        let session = Session::new(editor.clone(), events.clone(), options, folders);
        std::thread::spawn(move || main_loop::run(session, &receiver));
        Self { editor, events }
    }

    pub(super) fn update(&self, update: Update) {
        self.events.send(Event::Update(update));
    }

    pub(super) async fn ask<T>(&self, question: impl FnOnce(Reply<T>) -> Question) -> Result<T> {
        let (reply, answer) = oneshot::channel();
        self.events.send(Event::Question(question(Reply(reply))));
        answer.await.map_err(|_| Error::internal_error())
    }

    pub(super) async fn ask_about<T>(
        &self,
        uri: Uri,
        question: impl FnOnce(Reply<T>) -> FileQuestion,
    ) -> Result<T> {
        self.ask(|reply| Question::File(uri, question(reply))).await
    }

    pub(super) async fn bases(&self, uri: Option<Uri>) -> Result<Bases> {
        let repositories = self.ask(|reply| Question::Repositories(uri, reply)).await?;
        let Some(git) = repositories.into_iter().next() else {
            return Ok(Bases { bases: Vec::new() });
        };
        let mut bases = Vec::from(USUAL_BASES.map(String::from));
        match in_background(move || git.branches()).await? {
            Ok(branches) => {
                let recent = branches.into_iter().take(MAX_BRANCHES);
                bases.extend(recent.flat_map(|branch| [format!("{branch}..."), branch]));
            }
            Err(error) => self.editor.log(format!("branches are not listed: {error}")),
        }
        Ok(Bases { bases })
    }

    pub(super) async fn clones(&self, uri: Option<Uri>) -> Result<Clones> {
        Ok(Clones { classes: self.search(uri, Searcher::classes).await? })
    }

    pub(super) async fn similar(&self, Location { uri, range }: Location) -> Result<Similar> {
        Ok(Similar { matches: self.search(Some(uri), |it| it.similar(range)).await? })
    }

    /// Searches the index of the project that holds `uri`, or all, once they are current.
    async fn search<T, Answer: Future<Output = Option<Vec<T>>>>(
        &self,
        uri: Option<Uri>,
        search: impl FnMut(Searcher) -> Answer,
    ) -> Result<Vec<T>> {
        let searchers = self.ask(|reply| Question::Searchers(uri, reply)).await?;
        let mut all = Vec::new();
        for answer in join_all(searchers.into_iter().map(search)).await {
            all.extend(answer.ok_or_else(Error::internal_error)?);
        }
        // The findings that came with the answer are published before it.
        self.ask(Question::Published).await?;
        Ok(all)
    }
}

/// Runs git without holding up the other handlers.
pub(super) async fn in_background<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|_| Error::internal_error())
}
