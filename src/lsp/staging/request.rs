//! What the commands share: the review and the part that one is about, its edit, and its refusal.

use serde_json::json;
use tower_lsp_server::jsonrpc::Error;
use tower_lsp_server::ls_types::request::ApplyWorkspaceEdit;
use tower_lsp_server::ls_types::{ApplyWorkspaceEditParams, Uri, WorkspaceEdit};

use super::params::{Part, fingerprint, grain_of};
use crate::lsp::commands::failure;
use crate::lsp::connection::Connection;
use crate::lsp::event::{Question, Reviewed, Update};
use crate::lsp::inert;
use crate::lsp::views::stamp;
use crate::review::revert::{Grain, Offer, Offers};

/// Why nothing was done. It follows "nothing was reverted: ".
pub(super) type Reason = Box<dyn std::error::Error + Send + Sync>;
pub(super) type Outcome<T> = Result<T, Reason>;

/// The reason when the user pointed beside a change, which an editor need not show as an error.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct NoChange(pub &'static str);

pub(super) const NO_CHANGE: NoChange = NoChange("there is no change there");
pub(super) const STALE_TEXT: &str = "the text has changed since; ask again";

/// `done` is such as "reverted".
pub(super) fn refusal(done: &str, reason: Reason) -> Error {
    let data = reason.is::<NoChange>().then(|| json!({"noChange": true}));
    Error { data, ..failure(inert::notice(&format!("nothing was {done}: {reason}"))) }
}

/// The current review of the project that holds `uri`, if it can be edited.
pub(super) async fn reviewed(connection: &Connection, uri: &Uri) -> Outcome<Reviewed> {
    // A closed file that a command touches may have been written since.
    connection.update(Update::Files(vec![uri.clone()]));
    let reviewed = connection.ask(|reply| Question::Reviewed(uri.clone(), reply)).await?;
    let reviewed = reviewed.ok_or(NO_CHANGE)?;
    if reviewed.analysis.is_read_only() {
        return Err("a range of commits is read-only; check it out first".into());
    }
    Ok(reviewed)
}

pub(super) async fn apply(
    connection: &Connection,
    label: &str,
    edit: WorkspaceEdit,
) -> Outcome<()> {
    if !connection.editor.abilities.applies_edits {
        return Err("this editor takes no edits from a server".into());
    }
    let params = ApplyWorkspaceEditParams { label: Some(label.into()), edit };
    let answer = connection.editor.client.send_request::<ApplyWorkspaceEdit>(params).await?;
    if answer.applied {
        return Ok(());
    }
    Err(answer.failure_reason.unwrap_or("the editor did not apply the edit".into()).into())
}

/// The offer of a code action, if it would still do just the same.
pub(super) fn offered_again<'a>(offers: &mut Offers<'a>, expected: &str) -> Option<Offer<'a>> {
    offers.of(grain_of(expected)?).filter(|offer| fingerprint(offer) == expected)
}

/// The grain of the live review that an entry of a plugin's list stands for.
pub(super) fn listed(Reviewed { analysis, path, .. }: &Reviewed, part: &Part) -> Outcome<Grain> {
    let (expected, grain) = match part {
        Part::File { file: true } => return Ok(Grain::File(analysis.file(path).ok_or(NO_CHANGE)?)),
        Part::Changes { stamp, changes } => match Vec::from_iter(changes)[..] {
            [&only] => (stamp, Grain::Change(only)),
            _ => (stamp, Grain::Selection(changes.clone())),
        },
        Part::Group { stamp, group } => (stamp, Grain::Group(*group)),
        Part::Refactoring { stamp, refactoring } => (stamp, Grain::Refactoring(*refactoring)),
        _ => return Err(NO_CHANGE.into()),
    };
    if *expected == stamp(analysis) { Ok(grain) } else { Err(STALE_TEXT.into()) }
}
