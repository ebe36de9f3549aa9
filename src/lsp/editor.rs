//! The client as the worker threads see it: what it can do, and messages that wait for no answer.

use serde::Serialize;
use tokio::runtime::Handle;
use tokio::sync::watch;
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::notification::{LogMessage, Notification, ShowMessage};
use tower_lsp_server::ls_types::{
    LogMessageParams, MessageType, ProgressToken, ShowMessageParams, Uri,
};

use super::abilities::Abilities;
use super::inert;
use super::protocol::{DidUpdate, DidUpdateParams};
use super::transport::Output;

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
