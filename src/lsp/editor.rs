//! The client as the worker threads see it: what it can do, its messages and its questions.

use serde::Serialize;
use tokio::runtime::Handle;
use tokio::sync::watch;
use tower_lsp_server::Client;
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::notification::{LogMessage, Notification, ShowMessage};
use tower_lsp_server::ls_types::{
    LogMessageParams, MessageActionItem, MessageType, ProgressToken, ShowMessageParams, Uri,
};

use super::abilities::Abilities;
use super::inert;
use super::protocol::{DidUpdate, DidUpdateParams};
use super::transport::Output;

/// A message with buttons cannot hold a long list.
const MAX_CHOICES: usize = 30;

#[derive(Clone)]
pub(super) struct Editor {
    pub abilities: Abilities,
    pub client: Client,
    pub output: Output,
    pub runtime: Handle,
}

impl Editor {
    /// Writes at once, so notifications keep their order with the answers that follow them.
    pub(super) fn notify<N: Notification>(&self, params: N::Params) {
        #[derive(Serialize)]
        struct Message<P> {
            jsonrpc: &'static str,
            method: &'static str,
            params: P,
        }
        self.output.send(&Message { jsonrpc: "2.0", method: N::METHOD, params });
    }

    pub(super) fn tell(&self, typ: MessageType, message: &str) {
        self.notify::<ShowMessage>(ShowMessageParams {
            typ,
            message: format!("treelens: {}", inert::notice(message)),
        });
    }

    /// The index of the title that the user picks. It fails in an editor that offers no choices.
    pub(super) async fn choose(&self, what: &str, titles: &[String]) -> Result<Option<usize>> {
        let message = match titles.len() {
            ..=MAX_CHOICES => what.into(),
            all => format!("{what} (the first {MAX_CHOICES} of {all})"),
        };
        self.ask(MessageType::INFO, &message, &titles[..titles.len().min(MAX_CHOICES)]).await
    }

    /// Whether the user answers with the button `consent`. It fails like [`Self::choose`].
    pub(super) async fn confirm(&self, question: &str, consent: &str) -> Result<bool> {
        let buttons = [consent.into(), "Cancel".into()];
        Ok(self.ask(MessageType::WARNING, question, &buttons).await? == Some(0))
    }

    async fn ask(
        &self,
        typ: MessageType,
        message: &str,
        titles: &[String],
    ) -> Result<Option<usize>> {
        let titles: Vec<_> = titles.iter().map(|title| inert::notice(title)).collect();
        let item = |title: &String| MessageActionItem {
            title: title.clone(),
            properties: Default::default(),
        };
        let (message, items) =
            (format!("treelens: {}", inert::notice(message)), titles.iter().map(item).collect());
        let choice = self.client.show_message_request(typ, message, Some(items)).await?;
        Ok(choice.and_then(|choice| titles.iter().position(|title| *title == choice.title)))
    }

    pub(super) fn log(&self, message: String) {
        let message = inert::notice(&message);
        self.notify::<LogMessage>(LogMessageParams { typ: MessageType::WARNING, message });
    }

    pub(super) fn did_update(&self, uris: Vec<Uri>) {
        if self.abilities.is_plugin {
            self.notify::<DidUpdate>(DidUpdateParams { uris });
        }
    }

    pub(super) fn refresh_lenses(&self) {
        if self.abilities.refreshes_lenses {
            let client = self.client.clone();
            self.runtime.spawn(async move { client.code_lens_refresh().await });
        }
    }

    /// Shows a progress bar that follows the percentages sent, until the sender is dropped.
    pub(super) fn progress(&self, title: &'static str) -> watch::Sender<u32> {
        let (sender, mut percentage) = watch::channel(0);
        if self.abilities.shows_progress {
            let client = self.client.clone();
            self.runtime.spawn(async move {
                let token = ProgressToken::String(format!("treelens/{}", client.next_request_id()));
                client.create_work_done_progress(token.clone()).await.ok()?;
                let bar = client.progress(token, title).with_percentage(0).begin().await;
                while percentage.changed().await.is_ok() {
                    let reached = *percentage.borrow_and_update();
                    bar.report(reached).await;
                }
                bar.finish().await;
                Some(())
            });
        }
        sender
    }
}
