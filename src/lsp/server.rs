//! The LSP handlers. Each only hands work to the engine, before its first `await`.

use std::sync::{Arc, OnceLock};

use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{Client, ClientSocket, LanguageServer, LspService};

use super::abilities::Abilities;
use super::editor::Editor;
use super::engine::Engine;
use super::parent;
use super::protocol::{
    COMMANDS, DocumentParams, REVERT_ACTION, RangeParams, SIMILAR_ACTION, ScopeParams,
};
use super::requests::Link;
use super::session::Session;
use super::settings::{SECTION, Settings};
use super::transport::{JsonText, Output};
use super::views::FileView;
use crate::syntax::ColumnUnit;

pub(super) struct Server {
    client: Client,
    output: Output,
    /// Set by `initialize`, before which the service lets nothing through.
    link: OnceLock<Arc<Link>>,
}

pub(super) fn service(output: Output) -> (LspService<Server>, ClientSocket) {
    LspService::build(|client| Server { client, output, link: OnceLock::new() })
        .custom_method("treelens/spans", Server::spans)
        .custom_method("treelens/baseText", Server::base_text)
        .custom_method("treelens/alignment", Server::alignment)
        .custom_method("treelens/changes", Server::changes)
        .custom_method("treelens/bases", Server::bases)
        .custom_method("treelens/clones", Server::clones)
        .custom_method("treelens/similar", Server::similar)
        .finish()
}

impl Server {
    fn link(&self) -> Result<&Arc<Link>> {
        self.link.get().ok_or_else(Error::invalid_request)
    }

    fn update(&self, work: impl FnOnce(&mut Session) + Send + 'static) {
        if let Some(link) = self.link.get() {
            link.engine.update(work);
        }
    }

    fn interrupt(&self, work: impl FnOnce(&mut Session) + Send + 'static) {
        if let Some(link) = self.link.get() {
            link.engine.interrupt(work);
        }
    }

    async fn ask_file<T: Send + 'static>(
        &self,
        uri: Uri,
        question: impl FnOnce(FileView, &Settings) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let wanted = uri.clone();
        let is_ready =
            move |session: &Session| session.is_whole() || session.view(&wanted).is_some();
        self.link()?
            .engine
            .ask_when(is_ready, move |session| question(session.view(&uri)?, &session.settings))
            .await
    }

    async fn spans(&self, params: DocumentParams) -> Result<JsonText> {
        JsonText::of(self.ask_file(params.text_document.uri, |view, _| Some(view.spans())).await?)
    }

    async fn base_text(&self, params: DocumentParams) -> Result<JsonText> {
        JsonText::of(
            self.ask_file(params.text_document.uri, |view, _| Some(view.base_text())).await?,
        )
    }

    async fn alignment(&self, params: DocumentParams) -> Result<JsonText> {
        JsonText::of(
            self.ask_file(params.text_document.uri, |view, _| Some(view.alignment())).await?,
        )
    }

    async fn changes(&self, _: Value) -> Result<JsonText> {
        JsonText::of(self.link()?.changes().await?)
    }

    async fn bases(&self, params: ScopeParams) -> Result<JsonText> {
        JsonText::of(self.link()?.bases(params.text_document.map(|it| it.uri)).await?)
    }

    async fn clones(&self, params: ScopeParams) -> Result<JsonText> {
        JsonText::of(self.link()?.clones(params.text_document.map(|it| it.uri)).await?)
    }

    async fn similar(&self, params: RangeParams) -> Result<JsonText> {
        JsonText::of(
            self.link()?.similar(Location::new(params.text_document.uri, params.range)).await?,
        )
    }

    /// Asks for the settings outside any handler, as the client may take its time.
    fn pull_settings(&self) {
        let Some(link) =
            self.link.get().filter(|link| link.editor.abilities.has_configuration).cloned()
        else {
            return;
        };
        tokio::spawn(async move {
            let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) };
            if let Ok([section]) = link.editor.client.configuration(vec![item]).await.as_deref()
                && section.is_object()
            {
                link.configure(section);
            }
        });
    }
}

fn capabilities(abilities: Abilities) -> ServerCapabilities {
    ServerCapabilities {
        position_encoding: Some(match abilities.unit {
            ColumnUnit::Byte => PositionEncodingKind::UTF8,
            _ => PositionEncodingKind::UTF16,
        }),
        text_document_sync: Some(TextDocumentSyncCapability::Options(TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(TextDocumentSyncSaveOptions::Supported(true)),
            ..Default::default()
        })),
        hover_provider: Some(true.into()),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        code_action_provider: Some(match abilities.action_kinds {
            true => CodeActionProviderCapability::Options(CodeActionOptions {
                code_action_kinds: Some(
                    [REVERT_ACTION, SIMILAR_ACTION].map(CodeActionKind::new).into(),
                ),
                ..Default::default()
            }),
            false => true.into(),
        }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: COMMANDS.map(Into::into).into(),
            ..Default::default()
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                supported: Some(true),
                change_notifications: Some(OneOf::Left(true)),
            }),
            ..Default::default()
        }),
        ..Default::default()
    }
}

impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params.capabilities);
        // From a container or over ssh the editor's process cannot be seen, and the number means nothing.
        if let Some(process) = params.process_id.filter(|&process| parent::is_alive(process)) {
            self.output.close_with(process);
        }
        let runtime = tokio::runtime::Handle::current();
        let editor =
            Editor { abilities, client: self.client.clone(), output: self.output.clone(), runtime };
        #[expect(deprecated, reason = "clients without workspace folders send only this")]
        let root = params.root_uri;
        let folders = params
            .workspace_folders
            .map(|folders| folders.into_iter().map(|folder| folder.uri).collect());
        let options = params.initialization_options.unwrap_or_default();
        let link = Link::new(
            Engine::start(editor.clone()),
            editor,
            options,
            folders.unwrap_or(Vec::from_iter(root)),
        );
        self.link.get_or_init(|| Arc::new(link)).configure(&Value::Null);
        Ok(InitializeResult {
            capabilities: capabilities(abilities),
            server_info: Some(ServerInfo {
                name: "treelens".into(),
                version: Some(env!("CARGO_PKG_VERSION").into()),
            }),
            ..Default::default()
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        let Ok(link) = self.link() else { return };
        let (folders, abilities) = (link.first_folders.clone(), link.editor.abilities);
        self.update(move |session| session.change_folders(&folders, &[]));
        self.pull_settings();
        let wanted = [
            (
                abilities.registers_watchers,
                "workspace/didChangeWatchedFiles",
                json!({"watchers": [{"globPattern": "**/*"}]}),
            ),
            (
                abilities.registers_configuration,
                "workspace/didChangeConfiguration",
                json!({"section": SECTION}),
            ),
        ];
        for (_, method, options) in wanted.into_iter().filter(|(is_supported, ..)| *is_supported) {
            let registration = Registration {
                id: method.into(),
                method: method.into(),
                register_options: Some(options),
            };
            let client = self.client.clone();
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match self.link.get() {
            Some(link) if params.settings[SECTION].is_object() => link.configure(&params.settings),
            _ => self.pull_settings(),
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let [added, removed] = [params.event.added, params.event.removed]
            .map(|folders| folders.into_iter().map(|folder| folder.uri).collect::<Vec<_>>());
        self.update(move |session| session.change_folders(&added, &removed));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let uris: Vec<_> = params.changes.into_iter().map(|change| change.uri).collect();
        self.update(move |session| session.files_changed(&uris));
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.update(|session| session.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.interrupt(|session| session.edit(params));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.update(|session| session.files_changed(&[params.text_document.uri]));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.interrupt(|session| session.close(params.text_document.uri));
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let lenses = self.ask_file(params.text_document.uri, |view, settings| {
            settings.lenses.then(|| view.lenses())
        });
        Ok(Some(lenses.await?.unwrap_or_default()))
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } =
            params.text_document_position_params;
        let markdown = self.link()?.editor.abilities.prefers_markdown;
        self.ask_file(text_document.uri, move |view, settings| {
            settings.hover.then(|| view.hover(position, markdown))?
        })
        .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let CodeActionParams { text_document, range, context, .. } = params;
        // Otherwise a light bulb would follow the cursor through every changed line.
        if context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC) {
            return Ok(None);
        }
        let is_wanted = move |action: &CodeAction| {
            let kind = format!("{}.", action.kind.as_ref().map_or("", CodeActionKind::as_str));
            let holds = |only: &CodeActionKind| {
                only.as_str().is_empty() || kind.starts_with(&format!("{}.", only.as_str()))
            };
            context.only.as_ref().is_none_or(|only| only.iter().any(holds))
        };
        let abilities = self.link()?.editor.abilities;
        let convert = move |action: CodeAction| match abilities.action_literals {
            true => Some(action.into()),
            false => action.command.map(Into::into),
        };
        let uri = text_document.uri.clone();
        // An action that holds its edit must take in every file.
        let is_ready = move |session: &Session| {
            session.is_whole() || abilities.applies_edits && session.view(&uri).is_some()
        };
        let actions = move |session: &mut Session| {
            let (uri, can_search) = (&text_document.uri, session.settings.index_clones);
            let actions = session.view(uri)?.actions(uri, range, can_search, abilities);
            Some(actions.into_iter().filter(is_wanted).filter_map(convert).collect())
        };
        self.link()?.engine.ask_when(is_ready, actions).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.link()?.execute(&params.command, params.arguments).await.map(|()| None)
    }
}
