//! Code actions, and the edit that reverts a change.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use serde::Serialize;
use tower_lsp_server::ls_types::{
    self as lsp, CodeAction, CodeActionKind, Command, CreateFile, DocumentChangeOperation,
    DocumentChanges, Location, OneOf, OptionalVersionedTextDocumentIdentifier, ResourceOp,
    TextDocumentEdit, TextEdit, Uri, WorkspaceEdit,
};

use super::file::FileView;
use crate::diff::{Change, Side};
use crate::lsp::abilities::Abilities;
use crate::lsp::inert;
use crate::lsp::protocol::{FIND_SIMILAR, REVERT, REVERT_ACTION, RevertParams, SIMILAR_ACTION};
use crate::report::wording;

const MAX_REVERTS: usize = 8;

impl<'a> FileView<'a> {
    pub(in crate::lsp) fn actions(
        self,
        uri: &Uri,
        range: lsp::Range,
        can_search: bool,
        abilities: Abilities,
    ) -> Vec<CodeAction> {
        let Some(document) = self.document(Side::New) else { return Vec::new() };
        let bytes = self.analysis.bytes(document, range);
        let changes = self.changes_at(&bytes).into_iter().take(MAX_REVERTS);
        let reverts = changes.filter_map(|index| self.revert_action(uri, index, abilities));
        let search = (can_search && !bytes.is_empty() && document.tree().is_some()).then(|| {
            action(
                "Find code like the selection".into(),
                SIMILAR_ACTION,
                FIND_SIMILAR,
                Location::new(uri.clone(), range),
            )
        });
        reverts.chain(search).collect()
    }

    /// A command, so that the edit is checked when it is chosen. A client that takes no edits from
    /// the server gets the edit in the action.
    fn revert_action(self, uri: &Uri, index: usize, abilities: Abilities) -> Option<CodeAction> {
        let change = &self.analysis.diff().changes[index];
        let title =
            format!("Revert: {}", inert::plain(&wording::change(self.analysis.diff(), change)));
        let params = RevertParams { uri: uri.clone(), fingerprint: self.fingerprint(change) };
        let action = action(title, REVERT_ACTION, REVERT, params);
        if abilities.applies_edits {
            return Some(action);
        }
        let edit = self.revert_edit(index, abilities).ok()?;
        Some(CodeAction { command: None, edit: Some(edit), ..action })
    }

    /// Differs as soon as the change, or any file that it touches, does.
    fn fingerprint(self, change: &'a Change) -> String {
        let mut hasher = DefaultHasher::new();
        let places = change.old.iter().chain(&change.new).cloned();
        let places = places.chain(
            self.renamed_places(change).filter(|place| self.analysis.version(place.file).is_some()),
        );
        for file in places.map(|place| place.file).collect::<BTreeSet<_>>() {
            let texts = Side::BOTH
                .map(|side| self.analysis.diff().document(side, file).map(|it| it.text()));
            (self.analysis.path(file), self.analysis.version(file), texts).hash(&mut hasher);
        }
        format!("{}:{:x}", outline(change), hasher.finish())
    }

    /// The change that still has this fingerprint.
    pub(in crate::lsp) fn change_with(self, fingerprint: &str) -> Option<usize> {
        let mut candidates =
            self.changes().filter(|(_, change)| fingerprint.starts_with(&outline(change)));
        let (index, _) = candidates.find(|(_, change)| self.fingerprint(change) == fingerprint)?;
        Some(index)
    }

    /// The edit that reverts a change, or why this client cannot make it.
    pub(in crate::lsp) fn revert_edit(
        self,
        index: usize,
        abilities: Abilities,
    ) -> Result<WorkspaceEdit, &'static str> {
        let diff = self.analysis.diff();
        let mut by_file = BTreeMap::<_, Vec<_>>::new();
        for (place, text) in diff.edits(Side::New, &[index].into()) {
            by_file.entry(place.file).or_default().push(
                match diff.document(Side::New, place.file) {
                    Some(document) => TextEdit::new(
                        self.analysis.range(document, &place.range),
                        with_line_breaks_of(document.text(), &text),
                    ),
                    None => TextEdit::new(lsp::Range::default(), text),
                },
            );
        }
        let uri = |file| self.analysis.uri(self.analysis.path(file)).ok_or("the file has no URI");
        let creates = by_file.keys().any(|&file| diff.document(Side::New, file).is_none());
        if creates && !abilities.creates_files {
            return Err("this editor cannot bring back a deleted file; restore it first");
        }
        if !creates && !abilities.versioned_edits {
            let changes = by_file.into_iter().map(|(file, edits)| Ok((uri(file)?, edits)));
            return changes.collect::<Result<_, _>>().map(WorkspaceEdit::new);
        }
        let mut operations = Vec::new();
        for (file, edits) in by_file {
            let uri = uri(file)?;
            if diff.document(Side::New, file).is_none() {
                let create = CreateFile { uri: uri.clone(), options: None, annotation_id: None };
                operations.push(DocumentChangeOperation::Op(ResourceOp::Create(create)));
            }
            operations.push(DocumentChangeOperation::Edit(TextDocumentEdit {
                text_document: OptionalVersionedTextDocumentIdentifier {
                    uri,
                    version: self.analysis.version(file),
                },
                edits: edits.into_iter().map(OneOf::Left).collect(),
            }));
        }
        Ok(WorkspaceEdit {
            document_changes: Some(DocumentChanges::Operations(operations)),
            ..Default::default()
        })
    }
}

/// The cheap part of a fingerprint. A change's index would not do, as it depends on the other files.
fn outline(change: &Change) -> String {
    let [old, new] = [&change.old, &change.new]
        .map(|place| place.as_ref().map_or(0..0, |place| place.range.clone()));
    format!("{}:{old:?}:{new:?}", change.kind.name())
}

fn action(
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

/// Text from the base brings no kind of line break into a buffer that lacks it.
fn with_line_breaks_of(buffer: &str, text: &str) -> String {
    let mut kinds = Vec::new();
    for (_, kind) in line_breaks(buffer) {
        if !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    if kinds.is_empty() {
        kinds = vec!["\n", "\r\n"];
    }
    let (mut converted, mut from) = (String::new(), 0);
    for (at, kind) in line_breaks(text) {
        converted += &text[from..at];
        converted += if kinds.contains(&kind) { kind } else { kinds[0] };
        from = at + kind.len();
    }
    converted + &text[from..]
}

/// Each line break that LSP knows, with its offset.
fn line_breaks(text: &str) -> impl Iterator<Item = (usize, &'static str)> {
    memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).filter_map(|at| {
        let kind = ["\r\n", "\r", "\n"].into_iter().find(|kind| text[at..].starts_with(kind))?;
        (kind != "\n" || !text[..at].ends_with('\r')).then_some((at, kind))
    })
}
