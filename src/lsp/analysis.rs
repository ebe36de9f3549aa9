//! One finished diff of a project, and the way from its bytes to the editor's URIs and positions.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use tower_lsp_server::ls_types::{self as lsp, Uri};

use super::buffer::position;
use super::inert;
use super::protocol::{Target, TargetSide};
use super::uri::file_uri;
use crate::diff::{Anchors, Change, Diff, Place, Side};
use crate::refactor::{self, Refactoring};
use crate::syntax::{ColumnUnit, Document, Stretch};

/// Bytes in a version of a file that may no longer be the latest.
#[derive(Clone)]
pub(super) struct Site {
    pub document: Arc<Document>,
    pub range: Range<usize>,
}

pub(super) struct Analysis {
    pub diff: Diff,
    /// What the user calls the base.
    pub base: String,
    root: PathBuf,
    unit: ColumnUnit,
    /// Each file's index in the diff, by today's path.
    files: HashMap<PathBuf, usize>,
    open: HashMap<PathBuf, (Uri, i32)>,
    refactorings: OnceLock<Vec<Refactoring>>,
    anchors: Mutex<Anchors>,
    /// By the address of each earlier document that a site lies in, which is kept alive here.
    edits_since: Mutex<HashMap<usize, (Arc<Document>, Stretch)>>,
}

impl Analysis {
    pub(super) fn new(
        diff: Diff,
        base: String,
        root: PathBuf,
        unit: ColumnUnit,
        open: HashMap<PathBuf, (Uri, i32)>,
    ) -> Self {
        let mut analysis = Self {
            diff,
            base,
            root,
            unit,
            files: HashMap::new(),
            open,
            refactorings: OnceLock::new(),
            anchors: Mutex::default(),
            edits_since: Mutex::default(),
        };
        analysis.files = (0..analysis.diff.files.len())
            .map(|file| (analysis.path(file).to_owned(), file))
            .collect();
        analysis
    }

    pub(super) fn refactorings(&self) -> &[Refactoring] {
        self.refactorings.get_or_init(|| refactor::find(&self.diff, refactor::Paths::InOneTree))
    }

    pub(super) fn file(&self, path: &Path) -> Option<usize> {
        self.files.get(path).copied()
    }

    /// Today's path of a file, or the last one of a deleted file.
    pub(super) fn path(&self, file: usize) -> &Path {
        let document = self.diff.document(Side::New, file).or(self.diff.document(Side::Old, file));
        document.map_or(Path::new(""), Document::path)
    }

    /// The version of a file that is open.
    pub(super) fn version(&self, file: usize) -> Option<i32> {
        self.open.get(self.path(file)).map(|(_, version)| *version)
    }

    pub(super) fn uri(&self, path: &Path) -> Option<Uri> {
        self.open.get(path).map(|(uri, _)| uri.clone()).or_else(|| file_uri(&self.root.join(path)))
    }

    pub(super) fn range(&self, document: &Document, range: &Range<usize>) -> lsp::Range {
        let [start, end] = [range.start, range.end].map(|offset| {
            let at = document.position(offset, self.unit);
            // LSP has no position between the two bytes of a CRLF.
            let at = document.position(offset.min(document.line(at.line).end), self.unit);
            lsp::Position::new(at.line as u32, at.column as u32)
        });
        lsp::Range::new(start, end)
    }

    pub(super) fn bytes(&self, document: &Document, range: lsp::Range) -> Range<usize> {
        let [start, end] =
            [range.start, range.end].map(|at| document.offset(position(at), self.unit));
        start.min(end)..end.max(start)
    }

    pub(super) fn target(&self, side: Side, place: &Place) -> Option<Target> {
        self.target_in(
            self.path(place.file),
            side,
            self.diff.document(side, place.file)?,
            &place.range,
        )
    }

    fn target_in(
        &self,
        path: &Path,
        side: Side,
        document: &Document,
        range: &Range<usize>,
    ) -> Option<Target> {
        let range = self.range(document, range);
        let label = format!("{}:{}", document.path().display(), range.start.line + 1);
        let (side, label) = match side {
            Side::Old => (TargetSide::Old, format!("{label} ({})", self.base)),
            Side::New => (TargetSide::New, label),
        };
        Some(Target { uri: self.uri(path)?, range, side, label: inert::plain(&label) })
    }

    /// See [`Anchors::of`].
    pub(super) fn anchor(&self, change: &Change) -> Option<Place> {
        self.anchors.lock().unwrap_or_else(PoisonError::into_inner).of(&self.diff, change)
    }

    /// A site in today's text. Clones are found a moment after an edit, and until then what was
    /// found before moves along with the text instead of blinking.
    pub(super) fn follow(&self, site: &Site) -> Option<Site> {
        let latest = self
            .file(site.document.path())
            .and_then(|file| self.diff.files[file].documents.new.as_ref());
        let Some(latest) = latest else { return Some(site.clone()) };
        let mut edits = self.edits_since.lock().unwrap_or_else(PoisonError::into_inner);
        let compare =
            || (site.document.clone(), Stretch::between(site.document.text(), latest.text()));
        let (_, edit) = edits.entry(Arc::as_ptr(&site.document).addr()).or_insert_with(compare);
        let range = Some(edit.forward(site.range.clone())).filter(|range| !range.is_empty())?;
        Some(Site { document: latest.clone(), range })
    }

    /// The files that share a change with an open one.
    pub(super) fn related_files(&self) -> HashSet<PathBuf> {
        let mut related = HashSet::new();
        for change in &self.diff.changes {
            let tokens = change
                .rename()
                .into_iter()
                .flat_map(|rename| &rename.tokens)
                .map(|token| token.new.file as usize);
            let ends = change.old.iter().chain(&change.new).map(|place| place.file);
            if ends.clone().chain(tokens).any(|file| self.version(file).is_some()) {
                related.extend(ends.map(|file| self.path(file).to_owned()));
            }
        }
        related
    }

    pub(super) fn site_target(&self, site: &Site) -> Option<Target> {
        let site = self.follow(site)?;
        self.target_in(site.document.path(), Side::New, &site.document, &site.range)
    }
}
