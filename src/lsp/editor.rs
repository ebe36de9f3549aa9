//! The client as the worker threads see it: what it can do, and messages that wait for no answer.

use serde::Serialize;
use tokio::runtime::Handle;
use tokio::sync::watch;
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::notification::{LogMessage, Notification, ShowMessage};
use tower_lsp_server::ls_types::{
    ClientCapabilities, LogMessageParams, MarkupKind, MessageType, PositionEncodingKind,
    ProgressToken, ShowMessageParams, Uri,
};

use super::protocol::{DidUpdate, DidUpdateParams};
use super::transport::Output;
use crate::syntax::ColumnUnit;

/// The client's capabilities that matter here.
#[derive(Clone, Copy)]
pub(super) struct Abilities {
    pub unit: ColumnUnit,
    pub is_plugin: bool,
    pub markdown: bool,
    pub refreshes_lenses: bool,
    pub shows_progress: bool,
    pub shows_documents: bool,
    pub versioned_edits: bool,
    pub creates_files: bool,
    pub has_configuration: bool,
    pub registers_configuration: bool,
    pub registers_watchers: bool,
}

impl Abilities {
    pub(super) fn of(capabilities: &ClientCapabilities) -> Self {
        let json = serde_json::to_value(capabilities).unwrap_or_default();
        let has = |path| json.pointer(path).is_some_and(|value| value == true);
        let encodings =
            capabilities.general.as_ref().and_then(|general| general.position_encodings.as_ref());
        let hover = capabilities
            .text_document
            .as_ref()
            .and_then(|it| it.hover.as_ref()?.content_format.as_ref());
        Self {
            unit: match encodings
                .is_some_and(|offered| offered.contains(&PositionEncodingKind::UTF8))
            {
                true => ColumnUnit::Byte,
                false => ColumnUnit::Utf16,
            },
            is_plugin: has("/experimental/treelens"),
            markdown: hover.is_some_and(|formats| formats.contains(&MarkupKind::Markdown)),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            shows_progress: has("/window/workDoneProgress"),
            shows_documents: has("/window/showDocument/support"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            creates_files: json["workspace"]["workspaceEdit"]["resourceOperations"]
                .as_array()
                .is_some_and(|all| all.contains(&"create".into())),
            has_configuration: has("/workspace/configuration"),
            registers_configuration: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            registers_watchers: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
        }
    }
}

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
            message: format!("treelens: {message}"),
        });
    }

    pub(super) fn log(&self, message: String) {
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
