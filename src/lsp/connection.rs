//! The handlers' way to the main loop and to the editor, for requests and commands alike.

use futures::future::join_all;
use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp_server::ls_types::{Location, Uri};

use super::bases;
use super::editor::Editor;
use super::event::{self, Event, EventSender, FileQuestion, Question, Reply, Update};
use super::indexer::Searcher;
use super::listing::{self, Listing};
use super::main_loop;
use super::protocol::{Bases, Changes, Clones, Marked, SeenParams, Similar, Step, StepParams};
use super::session::Session;

/// LSP's `RequestFailed`.
const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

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
            return Ok(Bases { bases: Vec::new(), reviews: Vec::new() });
        };
        Ok(in_background(move || bases::suggest(&git)).await?.unwrap_or_else(|error| {
            self.editor.log(format!("branches are not listed: {error}"));
            bases::usual()
        }))
    }

    pub(super) async fn changes(&self) -> Result<Changes> {
        self.with_listings(None, |listings| Changes {
            repositories: listings.iter().map(Listing::repository).collect(),
        })
        .await
    }

    pub(super) async fn step(&self, params: StepParams) -> Result<Step> {
        let uri = params.text_document.as_ref().map(|it| it.uri.clone());
        self.with_listings(uri, move |listings| listing::step(listings, &params)).await
    }

    pub(super) async fn mark(&self, params: SeenParams) -> Result<Marked> {
        let marked = self.with_listings(Some(params.uri.clone()), |listings| {
            let listing = listings.iter().find(|it| it.asked_about.is_some());
            listing.ok_or("this file is in no review")?.mark(params)
        });
        let refusal = |why: String| Error { code: REQUEST_FAILED, message: why.into(), data: None };
        let marked = marked.await?.map_err(refusal)?;
        self.editor.did_update(Vec::new());
        Ok(marked)
    }

    async fn with_listings<T: Send + 'static>(
        &self,
        uri: Option<Uri>,
        work: impl FnOnce(&[Listing]) -> T + Send + 'static,
    ) -> Result<T> {
        let listings = self.ask(|reply| Question::Listings(uri, reply)).await?;
        in_background(move || work(&listings)).await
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
