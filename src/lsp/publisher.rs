//! Tells the editor about a new analysis, and says nothing where nothing has changed.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use tower_lsp_server::ls_types::notification::PublishDiagnostics;
use tower_lsp_server::ls_types::{CodeLens, PublishDiagnosticsParams};

use super::analysis::{Analysis, CloneReport, OpenFile};
use super::editor::Editor;
use super::settings::EditorSettings;
use super::views::FileView;
use crate::diff::Verdict;
use crate::risks::Risk;

/// What the editor was last told of a file.
struct Shown {
    diagnostics: PublishDiagnosticsParams,
    /// The base that the file was equal to, if it was.
    equal_to: Option<String>,
}

pub(super) struct Publisher {
    editor: Editor,
    shown: HashMap<PathBuf, Shown>,
    lenses: Vec<CodeLens>,
}

impl Publisher {
    pub(super) fn new(editor: Editor) -> Self {
        Self { editor, shown: HashMap::new(), lenses: Vec::new() }
    }

    pub(super) fn forget(&mut self, path: &Path) {
        self.shown.remove(path);
    }

    pub(super) fn publish<'a>(
        &mut self,
        files: impl Iterator<Item = (&'a PathBuf, &'a OpenFile)>,
        analysis: &Analysis,
        clones: &CloneReport,
        risks: &[Risk],
        settings: &EditorSettings,
    ) {
        let mut updated = Vec::new();
        for (path, open) in files {
            let file = analysis.file(path);
            let view = file.and_then(|file| FileView { analysis, clones, file }.in_buffer());
            let diagnostics =
                view.map(|view| view.diagnostics(risks, settings, self.editor.abilities));
            let diagnostics = PublishDiagnosticsParams::new(
                open.uri.clone(),
                diagnostics.unwrap_or_default(),
                Some(open.version),
            );
            let is_identical =
                file.is_some_and(|file| analysis.diff().files[file].verdict == Verdict::Identical);
            let equal_to = is_identical.then(|| analysis.base.clone());
            let earlier = self.shown.get(path).filter(|shown| shown.diagnostics == diagnostics);
            if earlier.is_none() {
                let version =
                    diagnostics.version.filter(|_| self.editor.abilities.diagnostic_versions);
                self.editor.notify::<PublishDiagnostics>(PublishDiagnosticsParams {
                    version,
                    ..diagnostics.clone()
                });
            }
            if !(is_identical && earlier.is_some_and(|shown| shown.equal_to == equal_to)) {
                updated.push(open.uri.clone());
            }
            self.shown.insert(path.clone(), Shown { diagnostics, equal_to });
        }
        self.editor.did_update(updated);
    }

    /// Asks the editor to fetch its lenses again, if those of any open file have changed.
    pub(super) fn refresh_lenses(&mut self, lenses: Vec<CodeLens>) {
        if lenses != self.lenses {
            self.lenses = lenses;
            self.editor.refresh_lenses();
        }
    }
}
