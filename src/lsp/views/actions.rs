//! The shape of a code action, and the stamp that ties a list's indices to one review.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde::Serialize;
use tower_lsp_server::ls_types::{CodeAction, CodeActionKind, Command};

use crate::diff::Side;
use crate::lsp::analysis::Analysis;

/// It holds a command, so that it is checked again when it is chosen.
pub(in crate::lsp) fn action(
    title: String,
    kind: &'static str,
    command: &str,
    argument: impl Serialize,
) -> CodeAction {
    let arguments = serde_json::to_value(argument).ok().map(|argument| vec![argument]);
    CodeAction {
        command: Some(Command::new(title.clone(), command.into(), arguments)),
        kind: Some(CodeActionKind::new(kind)),
        title,
        ..CodeAction::default()
    }
}

/// Differs as soon as a changed file does. Opening an unchanged one leaves it.
pub(in crate::lsp) fn stamp(analysis: &Analysis) -> String {
    let (diff, mut hasher) = (analysis.diff(), DefaultHasher::new());
    for file in 0..diff.files.len() {
        let [old, new] =
            Side::BOTH.map(|side| diff.document(side, file).map(|it| (it.path(), it.text())));
        if old != new {
            (old, new).hash(&mut hasher);
        }
    }
    format!("{:x}", hasher.finish())
}
