//! Turns the plan of a revert into one edit of the workspace.

use std::collections::HashMap;

use tower_lsp_server::ls_types::{
    CreateFile, DeleteFile, DeleteFileOptions, DocumentChangeOperation, DocumentChanges, OneOf,
    OptionalVersionedTextDocumentIdentifier, Range, RenameFile, ResourceOp, TextDocumentEdit,
    TextEdit, WorkspaceEdit,
};

use super::trash;
use crate::diff::{Plan, Sides, edits_between};
use crate::lsp::abilities::Abilities;
use crate::lsp::analysis::Analysis;
use crate::syntax::{Document, Form};

type Outcome<T> = Result<T, &'static str>;

/// The edit, or why this client cannot make it.
pub(super) fn workspace_edit(
    analysis: &Analysis,
    plan: &Plan,
    abilities: Abilities,
) -> Outcome<WorkspaceEdit> {
    let mut operations = Vec::new();
    for (&file, text) in &plan.texts {
        let is_whole = plan.choice.files.contains(&file);
        operations.extend(of_file(analysis, file, text, is_whole, abilities)?);
    }
    if operations.is_empty() {
        return Err("an editor cannot change a file's mode; use `git restore`");
    }
    let mut changes = HashMap::new();
    for operation in &operations {
        match operation {
            DocumentChangeOperation::Edit(edit) if !abilities.versioned_edits => {
                let edits = edit.edits.iter().cloned().map(|edit| match edit {
                    OneOf::Left(plain) => plain,
                    OneOf::Right(annotated) => annotated.text_edit,
                });
                changes.insert(edit.text_document.uri.clone(), edits.collect());
            }
            _ => {
                let document_changes = Some(DocumentChanges::Operations(operations));
                return Ok(WorkspaceEdit { document_changes, ..Default::default() });
            }
        }
    }
    Ok(WorkspaceEdit::new(changes))
}

fn of_file(
    analysis: &Analysis,
    file: usize,
    text: &str,
    is_whole: bool,
    abilities: Abilities,
) -> Outcome<Vec<DocumentChangeOperation>> {
    let uri = |it: &Document| analysis.uri(it.path()).ok_or("the file has no URI");
    // Git does not list a file that it ignores, and an editor would write over it.
    let is_free = |it: &Document| !trash::exists(&analysis.location(it.path()));
    let Sides { old, new } = Sides::from_fn(|side| analysis.diff().document(side, file));
    if let (None, Some(new), true) = (old, new, is_whole) {
        require(abilities.deletes_files, "this editor cannot delete a file; delete it yourself")?;
        // A buffer that was never saved has no file.
        let options = DeleteFileOptions { recursive: None, ignore_if_not_exists: Some(true) };
        let delete = DeleteFile { uri: uri(new)?, options: Some(options), annotation_id: None };
        return Ok(vec![DocumentChangeOperation::Op(ResourceOp::Delete(delete))]);
    }
    let facts = analysis.review().facts[file];
    let is_text = facts.is_compared()
        && facts.modes.old.iter().chain(&facts.modes.new).all(|it| it.is_regular())
        && !old.into_iter().chain(new).any(Document::is_binary);
    require(is_text, "only text can be reverted in an editor; use `git restore`")?;
    let Some(today) = new.or(old) else { return Ok(Vec::new()) };
    let (mut operations, version) = (Vec::new(), analysis.version(file));
    // The editor might read a closed file in another encoding, and then count other columns.
    let is_misplaced = version.is_none() && new.is_some_and(|it| it.form().is_legacy());
    require(!is_misplaced, "a file that is not in UTF-8 must be open; open it first")?;
    let edits: Vec<_> = match new {
        Some(new) => (edits_between(file, new.text(), text).into_iter())
            .map(|(place, text)| TextEdit::new(analysis.range(new, &place.range), text))
            .collect(),
        None => {
            let lack = "this editor cannot bring back a deleted file; restore it first";
            require(abilities.creates_files, lack)?;
            let is_plain = today.form() == Form::Plain;
            require(is_plain, "an editor would not give the file its encoding; use `git restore`")?;
            require(is_free(today), "another file has the name of the deleted one")?;
            let create = CreateFile { uri: uri(today)?, options: None, annotation_id: None };
            operations.push(DocumentChangeOperation::Op(ResourceOp::Create(create)));
            vec![TextEdit::new(Range::default(), text.into())]
        }
    };
    if !edits.is_empty() {
        operations.push(DocumentChangeOperation::Edit(TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri: uri(today)?, version },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        }));
    }
    if let Some(old) = old.filter(|old| is_whole && old.path() != today.path()) {
        require(abilities.renames_files, "this editor cannot rename a file; use `git mv`")?;
        // On a disk that ignores case, the file itself answers to its old name.
        let is_itself = old.path().as_os_str().eq_ignore_ascii_case(today.path());
        require(is_itself || is_free(old), "another file has the old name")?;
        let (old_uri, new_uri) = (uri(today)?, uri(old)?);
        let rename = RenameFile { old_uri, new_uri, options: None, annotation_id: None };
        operations.push(DocumentChangeOperation::Op(ResourceOp::Rename(rename)));
    }
    Ok(operations)
}

fn require(holds: bool, lack: &'static str) -> Outcome<()> {
    holds.then_some(()).ok_or(lack)
}
