//! What the client can be sent, read once from its capabilities.
//!
//! What came with LSP 3.8 or earlier is sent unless the client declines it, as small clients use
//! it without declaring it. All that is newer is sent only on request.

use tower_lsp_server::ls_types::InitializeParams;

use crate::syntax::{ColumnUnit, Counting};

#[derive(Clone, Copy)]
pub(super) struct Abilities {
    pub counting: Counting,
    pub is_plugin: bool,
    pub prefers_markdown: bool,
    pub related_information: bool,
    pub diagnostic_versions: bool,
    /// Whether a code action may be more than a bare command.
    pub action_literals: bool,
    pub action_kinds: bool,
    pub applies_edits: bool,
    pub versioned_edits: bool,
    pub creates_files: bool,
    pub renames_files: bool,
    pub deletes_files: bool,
    pub refreshes_lenses: bool,
    pub shows_progress: bool,
    pub shows_documents: bool,
    pub has_configuration: bool,
    pub registers_configuration: bool,
    pub registers_watchers: bool,
}

impl Abilities {
    pub(super) fn of(params: &InitializeParams) -> Self {
        let json = serde_json::to_value(&params.capabilities).unwrap_or_default();
        let describes = |path| json.pointer(path).is_some_and(|value| !value.is_null());
        let has = |path| json.pointer(path).is_some_and(|value| value == true);
        let declines = |path| json.pointer(path).is_some_and(|value| value == false);
        let list = |path| json.pointer(path).and_then(|it| it.as_array()).into_iter().flatten();
        let offers_bytes = list("/general/positionEncodings").any(|it| it == "utf-8");
        let action_kinds = describes("/textDocument/codeAction/codeActionLiteralSupport");
        let takes = |operation: &str| {
            !declines("/workspace/workspaceEdit/documentChanges")
                && list("/workspace/workspaceEdit/resourceOperations").any(|it| it == operation)
        };
        Self {
            counting: Counting {
                unit: if offers_bytes { ColumnUnit::Byte } else { ColumnUnit::Utf16 },
                // LSP says that a lone CR ends a line. Neovim shows `^M`, and counts its own lines.
                only_lf_ends_lines: params
                    .client_info
                    .as_ref()
                    .is_some_and(|it| it.name == "Neovim"),
            },
            is_plugin: has("/experimental/treelens"),
            prefers_markdown: list("/textDocument/hover/contentFormat")
                .next()
                .is_some_and(|first| first == "markdown"),
            related_information: !declines("/textDocument/publishDiagnostics/relatedInformation"),
            diagnostic_versions: !declines("/textDocument/publishDiagnostics/versionSupport"),
            // This capability has no `false`: a client declines by describing its actions without it.
            action_literals: action_kinds || !describes("/textDocument/codeAction"),
            action_kinds,
            applies_edits: !declines("/workspace/applyEdit"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            creates_files: takes("create"),
            renames_files: takes("rename"),
            deletes_files: takes("delete"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            shows_progress: has("/window/workDoneProgress"),
            shows_documents: has("/window/showDocument/support"),
            has_configuration: has("/workspace/configuration"),
            registers_configuration: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            registers_watchers: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
        }
    }
}
