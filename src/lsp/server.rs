//! The LSP handlers. Each only hands work to the main loop, before its first `await`.

use std::sync::OnceLock;

use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{Client, ClientSocket, LanguageServer, LspService};

use super::abilities::Abilities;
use super::base_copies::BaseCopies;
use super::commands::{Commands, parse};
use super::connection::{Connection, in_background};
use super::editor::Editor;
use super::event::{FileQuestion, Question, Update};
use super::parent;
use super::protocol::{
    COMMANDS, DocumentParams, RESTORE, REVERT_ACTION, RangeParams, SIMILAR_ACTION, STAGE_ACTION,
    ScopeParams, UNSTAGE_ACTION,
};
use super::protocol::{SeenParams, StepParams};
use super::settings::SECTION;
use super::staging;
use super::transport::{JsonText, Output};
use crate::syntax::ColumnUnit;

pub(super) struct Server {
    client: Client,
    output: Output,
    /// Set by `initialize`, before which the service lets nothing through.
    connection: OnceLock<Connection>,
    base_copies: BaseCopies,
}

pub(super) fn service(output: Output) -> (LspService<Server>, ClientSocket) {
    LspService::build(|client| Server {
        client,
        output,
        connection: OnceLock::new(),
        base_copies: BaseCopies::default(),
    })
    .custom_method("treelens/spans", Server::spans)
    .custom_method("treelens/baseText", Server::base_text)
    .custom_method("treelens/alignment", Server::alignment)
    .custom_method("treelens/changes", Server::changes)
    .custom_method("treelens/newText", Server::new_text)
    .custom_method("treelens/lenses", Server::lenses)
    .custom_method("treelens/step", Server::step)
    .custom_method("treelens/seen", Server::seen)
    .custom_method("treelens/bases", Server::bases)
    .custom_method("treelens/clones", Server::clones)
    .custom_method("treelens/similar", Server::similar)
    .finish()
}

impl Server {
    fn connection(&self) -> Result<&Connection> {
        self.connection.get().ok_or_else(Error::invalid_request)
    }

    fn update(&self, update: Update) {
        if let Some(connection) = self.connection.get() {
            connection.update(update);
        }
    }

    async fn spans(&self, params: DocumentParams) -> Result<JsonText> {
        let uri = params.text_document.uri;
        JsonText::of(self.connection()?.ask_about(uri, FileQuestion::Spans).await?)
    }

    async fn base_text(&self, params: DocumentParams) -> Result<JsonText> {
        let uri = params.text_document.uri;
        JsonText::of(self.connection()?.ask_about(uri, FileQuestion::BaseText).await?)
    }

    async fn alignment(&self, params: DocumentParams) -> Result<JsonText> {
        let uri = params.text_document.uri;
        JsonText::of(self.connection()?.ask_about(uri, FileQuestion::Alignment).await?)
    }

    async fn changes(&self, _: Value) -> Result<JsonText> {
        JsonText::of(self.connection()?.changes().await?)
    }

    async fn new_text(&self, params: DocumentParams) -> Result<JsonText> {
        let uri = params.text_document.uri;
        JsonText::of(self.connection()?.ask(|reply| Question::NewText(uri, reply)).await?)
    }

    async fn lenses(&self, params: DocumentParams) -> Result<JsonText> {
        let uri = params.text_document.uri;
        JsonText::of(self.connection()?.ask_about(uri, FileQuestion::NewLenses).await?)
    }

    async fn step(&self, params: StepParams) -> Result<JsonText> {
        JsonText::of(self.connection()?.step(params).await?)
    }

    async fn seen(&self, params: SeenParams) -> Result<JsonText> {
        JsonText::of(self.connection()?.mark(params).await?)
    }

    async fn bases(&self, params: ScopeParams) -> Result<JsonText> {
        JsonText::of(self.connection()?.bases(params.text_document.map(|it| it.uri)).await?)
    }

    async fn clones(&self, params: ScopeParams) -> Result<JsonText> {
        JsonText::of(self.connection()?.clones(params.text_document.map(|it| it.uri)).await?)
    }

    async fn similar(&self, params: RangeParams) -> Result<JsonText> {
        JsonText::of(
            self.connection()?
                .similar(Location::new(params.text_document.uri, params.range))
                .await?,
        )
    }

    /// Asks for the settings outside any handler, as the client may take its time.
    fn pull_settings(&self) {
        let connection = self.connection.get().filter(|it| it.editor.abilities.has_configuration);
        let Some(connection) = connection.cloned() else { return };
        tokio::spawn(async move {
            let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) };
            if let Ok([section]) =
                connection.editor.client.configuration(vec![item]).await.as_deref()
                && section.is_object()
            {
                connection.update(Update::Settings(section.clone()));
            }
        });
    }
}

fn capabilities(abilities: Abilities) -> ServerCapabilities {
    ServerCapabilities {
        position_encoding: Some(match abilities.counting.unit {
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
                    [REVERT_ACTION, STAGE_ACTION, UNSTAGE_ACTION, SIMILAR_ACTION]
                        .map(CodeActionKind::new)
                        .into(),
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
        let abilities = Abilities::of(&params);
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
        let folders = folders.unwrap_or(Vec::from_iter(root));
        self.connection.get_or_init(|| Connection::open(editor, options, &folders));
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
        let Ok(connection) = self.connection() else { return };
        let abilities = connection.editor.abilities;
        self.update(Update::Initialized);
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
        match params.settings[SECTION].is_object() {
            true => self.update(Update::Settings(params.settings)),
            false => self.pull_settings(),
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let [added, removed] = [params.event.added, params.event.removed]
            .map(|folders| folders.into_iter().map(|folder| folder.uri).collect());
        self.update(Update::Folders { added, removed });
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.update(Update::Files(params.changes.into_iter().map(|change| change.uri).collect()));
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.update(Update::Open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.update(Update::Edit(params));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.update(Update::Files(vec![params.text_document.uri]));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.update(Update::Close(params.text_document.uri));
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let lenses = self.connection()?.ask_about(params.text_document.uri, FileQuestion::Lenses);
        Ok(Some(lenses.await?.unwrap_or_default()))
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } =
            params.text_document_position_params;
        let question = |reply| FileQuestion::Hover(position, reply);
        self.connection()?.ask_about(text_document.uri, question).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let CodeActionParams { text_document, range, context, .. } = params;
        // Otherwise a light bulb would follow the cursor through every changed line.
        if context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC) {
            return Ok(None);
        }
        let connection = self.connection()?;
        let (abilities, at) =
            (connection.editor.abilities, Location::new(text_document.uri, range));
        let reviewed = connection.ask(|reply| Question::Reviewed(at.uri.clone(), reply)).await?;
        let find =
            move || staging::actions(&reviewed?, &at, abilities, |it| is_wanted(it, &context));
        let Some(wanted) = in_background(find).await?.map(Vec::into_iter) else { return Ok(None) };
        Ok(Some(match abilities.action_literals {
            true => wanted.map(Into::into).collect(),
            false => wanted.filter_map(|action| Some(action.command?.into())).collect(),
        }))
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        if let Some(verb) = staging::verb_of(&params.command) {
            let part = parse(params.arguments.first())?;
            return staging::execute(self.connection()?, verb, part).await.map(Some);
        }
        if params.command == RESTORE {
            let scope = parse(params.arguments.first())?;
            return staging::restore(self.connection()?, scope).await.map(Some);
        }
        let commands = Commands { connection: self.connection()?, base_copies: &self.base_copies };
        commands.execute(&params.command, params.arguments).await.map(|()| None)
    }
}

/// Kinds form a tree: `refactor` holds `refactor.rewrite`, and the empty kind holds all.
fn is_wanted(kind: &str, context: &CodeActionContext) -> bool {
    let kind = format!("{kind}.");
    let holds = |only: &CodeActionKind| {
        only.as_str().is_empty() || kind.starts_with(&format!("{}.", only.as_str()))
    };
    context.only.as_ref().is_none_or(|only| only.iter().any(holds))
}
