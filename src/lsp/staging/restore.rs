//! Brings back the files that a revert deleted, and the text that their buffers had not saved.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::{TextEdit, Uri, WorkspaceEdit};

use super::request::{Outcome, apply, refusal};
use super::trash::{self, Deletion};
use crate::diff::Side;
use crate::lsp::analysis::Analysis;
use crate::lsp::connection::{Connection, in_background};
use crate::lsp::event::{Question, Update};
use crate::lsp::inert;
use crate::lsp::uri::file_uri;
use crate::report::wording::offers::named_files;

const NOTHING_KEPT: &str = "no file that a revert deleted is left to bring back";

#[derive(Default, Deserialize)]
pub(in crate::lsp) struct Params {
    /// A deleted file, or a folder that held some. Without it, all repositories count.
    uri: Option<Uri>,
}

pub(in crate::lsp) async fn execute(
    connection: &Connection,
    params: Option<Params>,
) -> Result<Value> {
    let message = restore(connection, params.unwrap_or_default().uri).await;
    Ok(json!({"message": inert::notice(&message.map_err(|it| refusal("restored", it))?)}))
}

async fn restore(connection: &Connection, uri: Option<Uri>) -> Outcome<String> {
    let Some(deletion) = chosen(connection, uri).await? else {
        return Ok("Nothing was restored".into());
    };
    let root = file_uri(&deletion.root).ok_or(NOTHING_KEPT)?;
    let reviewed = connection.ask(|reply| Question::Reviewed(root, reply)).await?;
    let (analysis, copies) = (reviewed.ok_or(NOTHING_KEPT)?.analysis, deletion.clone());
    let written = in_background(move || put_back(&copies, &analysis)).await?;
    connection.update(Update::Files(Vec::new()));
    let (edits, names) = (written?, named_files(&deletion.paths));
    if !edits.is_empty() {
        let edit = WorkspaceEdit::new(edits.into_iter().collect::<HashMap<_, _>>());
        if let Err(reason) = apply(connection, "Restore", edit).await {
            let folder = deletion.folder.display();
            return Ok(format!("Restored {names} as saved; {reason}. The rest is in {folder}"));
        }
    }
    // A copy that stays behind does no harm.
    in_background(move || deletion.paths.iter().for_each(|it| drop(deletion.forget(it)))).await?;
    Ok(format!("Restored {names}"))
}

/// The latest deletion of a named file, or else the one that the user picks. `None` if they pick none.
async fn chosen(connection: &Connection, uri: Option<Uri>) -> Outcome<Option<Deletion>> {
    let mut scope = PathBuf::new();
    if let Some(uri) = uri.clone() {
        let reviewed = connection.ask(|reply| Question::Reviewed(uri, reply)).await?;
        scope = reviewed.ok_or(NOTHING_KEPT)?.path;
    }
    let repositories = connection.ask(|reply| Question::Repositories(uri, reply)).await?;
    let within = scope.clone();
    let list = move || -> Outcome<Vec<Deletion>> {
        let mut found = Vec::new();
        for git in &repositories {
            for mut deletion in trash::deletions(git)? {
                let paths = std::mem::take(&mut deletion.paths).into_iter();
                let missed = paths.filter(|it| it.starts_with(&within) && is_missed(&deletion, it));
                deletion.paths = missed.collect();
                found.extend(Some(deletion).filter(|it| !it.paths.is_empty()));
            }
        }
        Ok(found)
    };
    let mut found = in_background(list).await??;
    let latest = found.first().ok_or(NOTHING_KEPT)?;
    if found.len() == 1 || latest.paths == [scope] {
        return Ok(Some(found.swap_remove(0)));
    }
    let title = |it: &Deletion| format!("{} (revert {})", named_files(&it.paths), it.number);
    let titles: Vec<_> = found.iter().map(title).collect();
    // An editor that offers no choices gets the latest, and the one before it the next time.
    let choice = connection.editor.choose("bring back", &titles).await.unwrap_or(Some(0));
    Ok(choice.map(|index| found.swap_remove(index)))
}

/// Whether the copy has anything that the working tree lacks.
fn is_missed(deletion: &Deletion, path: &Path) -> bool {
    match deletion.unsaved(path) {
        Ok(None) => !deletion.is_on_disk(path),
        Ok(Some(text)) => !trash::has_text(&deletion.root.join(path), &text),
        Err(_) => true,
    }
}

/// Writes the files, unless one would replace other work, and returns the edits for their buffers.
fn put_back(deletion: &Deletion, analysis: &Analysis) -> Outcome<Vec<(Uri, Vec<TextEdit>)>> {
    let (mut missing, mut edits) = (Vec::new(), Vec::new());
    for path in &deletion.paths {
        let (saved, unsaved) = (deletion.saved(path), deletion.unsaved(path)?);
        let open = analysis.file(path).filter(|&file| analysis.version(file).is_some());
        let buffer = open.and_then(|file| analysis.diff().document(Side::New, file));
        let buffer = buffer.map(|it| it.text()).filter(|text| !text.trim_ascii().is_empty());
        let has_other_text = buffer
            .is_some_and(|text| Some(text) != unsaved.as_deref() && !trash::has_text(&saved, text));
        let exists = trash::exists(&deletion.root.join(path));
        if has_other_text || exists && !deletion.is_on_disk(path) {
            let (path, folder) = (path.display(), deletion.folder.display());
            return Err(format!("{path} exists; move it away, or see the copy in {folder}").into());
        }
        if !exists {
            missing.push(path);
        }
        if let Some(text) = unsaved.filter(|text| Some(text.as_str()) != buffer) {
            let saved = trash::read(&saved)?;
            let mut all = analysis.range(&saved, &(0..saved.text().len()));
            if saved.is_binary() {
                // Only the editor knows its lines, and it draws a position back to the last one.
                all.end.line = i32::MAX as u32;
            }
            let uri = analysis.uri(path).ok_or("the file has no URI")?;
            edits.push((uri, vec![TextEdit::new(all, text)]));
        }
    }
    for path in missing {
        let failure = |error| format!("cannot write {}: {error}", path.display());
        deletion.put_back(path).map_err(failure)?;
    }
    Ok(edits)
}
