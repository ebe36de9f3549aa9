//! Code actions, and the edit that reverts a change.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use serde::Serialize;
use tower_lsp_server::ls_types::{
    self as lsp, CodeAction, CodeActionKind, Command, CreateFile, DocumentChangeOperation,
    DocumentChanges, Location, OneOf, OptionalVersionedTextDocumentIdentifier, ResourceOp,
    TextDocumentEdit, TextEdit, Uri, WorkspaceEdit,
};

use super::FileView;
use crate::diff::{Change, Side};
use crate::lsp::protocol::{FIND_SIMILAR, REVERT, REVERT_ACTION, RevertParams, SIMILAR_ACTION};

const MAX_REVERTS: usize = 8;

impl<'a> FileView<'a> {
    pub(in crate::lsp) fn actions(
        self,
        uri: &Uri,
        range: lsp::Range,
        can_search: bool,
    ) -> Vec<CodeAction> {
        let Some(document) = self.document(Side::New) else { return Vec::new() };
        let bytes = self.analysis.bytes(document, range);
        let reverts = self.changes_at(&bytes).into_iter().take(MAX_REVERTS).map(|index| {
            let change = &self.analysis.diff.changes[index];
            let fingerprint = self.fingerprint(change);
            action(
                format!("Revert: {}", change.message),
                REVERT_ACTION,
                REVERT,
                RevertParams { uri: uri.clone(), fingerprint },
            )
        });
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

    /// Differs as soon as the change, or any file that it touches, does.
    fn fingerprint(self, change: &'a Change) -> String {
        let mut hasher = DefaultHasher::new();
        let places = change.old.iter().chain(&change.new).cloned();
        let places = places.chain(
            self.renamed_places(change).filter(|place| self.analysis.version(place.file).is_some()),
        );
        for file in places.map(|place| place.file).collect::<BTreeSet<_>>() {
            let texts =
                Side::BOTH.map(|side| self.analysis.diff.document(side, file).map(|it| it.text()));
            (self.analysis.path(file), self.analysis.version(file), texts).hash(&mut hasher);
        }
        format!("{}:{:x}", outline(change), hasher.finish())
    }

    /// The edit that reverts the change with this fingerprint; `None` if it is no longer there.
    pub(in crate::lsp) fn revert(
        self,
        fingerprint: &str,
        with_versions: bool,
    ) -> Option<WorkspaceEdit> {
        let diff = &self.analysis.diff;
        let mut candidates =
            self.changes().filter(|(_, change)| fingerprint.starts_with(&outline(change)));
        let (index, _) = candidates.find(|(_, change)| self.fingerprint(change) == fingerprint)?;
        let mut by_file = BTreeMap::<_, Vec<_>>::new();
        for (place, text) in diff.revert(index) {
            by_file.entry(place.file).or_default().push(
                match diff.document(Side::New, place.file) {
                    Some(document) => TextEdit::new(
                        self.analysis.range(document, &place.range),
                        with_line_breaks_of(document.text(), text),
                    ),
                    None => TextEdit::new(lsp::Range::default(), text),
                },
            );
        }
        let uri = |file| self.analysis.uri(self.analysis.path(file));
        if !with_versions && by_file.keys().all(|&file| diff.document(Side::New, file).is_some()) {
            let changes = by_file.into_iter().map(|(file, edits)| Some((uri(file)?, edits)));
            return Some(WorkspaceEdit::new(changes.collect::<Option<_>>()?));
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
        Some(WorkspaceEdit {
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

/// Text from the base must not bring the base's line endings into the buffer.
fn with_line_breaks_of(buffer: &str, text: String) -> String {
    match buffer.find('\n').map(|at| buffer[..at].ends_with('\r')) {
        Some(true) => text.replace("\r\n", "\n").replace('\n', "\r\n"),
        Some(false) => text.replace("\r\n", "\n"),
        None => text,
    }
}
