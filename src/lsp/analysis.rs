//! One finished review of a project, and the way from its bytes to the editor's URIs and positions.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use tower_lsp_server::ls_types::{self as lsp, Uri};

use super::inert;
use super::protocol::{Target, TargetSide};
use super::uri::file_uri;
use crate::clones::{Class, Finding};
use crate::diff::{Anchors, Change, Diff, Place, Row, Side};
use crate::review::Review;
use crate::review::live::Snapshot;
use crate::syntax::{Counting, Document, Location, Position, Stretch};

/// What the editor calls a file that it has open.
#[derive(Clone)]
pub(super) struct OpenFile {
    pub uri: Uri,
    pub version: i32,
}

/// What the clone index says of an analysis. It comes later, and may be of an earlier one.
#[derive(Default)]
pub(super) struct CloneReport {
    pub findings: Vec<Finding>,
    /// The classes that reach into each open file.
    pub classes: HashMap<PathBuf, Vec<Class>>,
}

impl CloneReport {
    pub(super) fn is_empty(&self) -> bool {
        self.findings.is_empty() && self.classes.values().all(Vec::is_empty)
    }
}

pub(super) fn position(position: lsp::Position) -> Position {
    Position { line: position.line as usize, column: position.character as usize }
}

pub(super) struct Analysis {
    review: Arc<Review>,
    snapshot: Arc<Snapshot>,
    /// What the user calls the base.
    pub base: String,
    root: PathBuf,
    counting: Counting,
    /// Each file's index in the diff, by today's path.
    files: HashMap<PathBuf, usize>,
    open: BTreeMap<PathBuf, OpenFile>,
    anchors: Mutex<Anchors>,
    /// By the address of each earlier document that a location lies in, which is kept alive here.
    edits_since: Mutex<HashMap<usize, (Arc<Document>, Stretch)>>,
}

impl Analysis {
    pub(super) fn new(
        review: impl Into<Arc<Review>>,
        base: String,
        root: PathBuf,
        counting: Counting,
        open: BTreeMap<PathBuf, OpenFile>,
    ) -> Self {
        let mut analysis = Self {
            review: review.into(),
            snapshot: Arc::default(),
            base,
            root,
            counting,
            files: HashMap::new(),
            open,
            anchors: Mutex::default(),
            edits_since: Mutex::default(),
        };
        analysis.files = (0..analysis.review.diff.files.len())
            .map(|file| (analysis.path(file).to_owned(), file))
            .collect();
        analysis
    }

    pub(super) fn made_from(self, snapshot: Arc<Snapshot>) -> Self {
        Self { snapshot, ..self }
    }

    pub(super) fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    /// Whether the new side is the tip of a range. Only a buffer with the tip's text then counts as open.
    pub(super) fn is_read_only(&self) -> bool {
        self.snapshot.range.is_some()
    }

    pub(super) fn diff(&self) -> &Diff {
        &self.review.diff
    }

    pub(super) fn open_documents(&self) -> impl Iterator<Item = &Arc<Document>> {
        self.open
            .keys()
            .filter_map(|path| self.review.diff.files[self.file(path)?].documents.new.as_ref())
    }

    pub(super) fn review(&self) -> &Review {
        &self.review
    }

    pub(super) fn file(&self, path: &Path) -> Option<usize> {
        self.files.get(path).copied()
    }

    /// Today's path of a file, or the last one of a deleted file.
    pub(super) fn path(&self, file: usize) -> &Path {
        let document =
            self.diff().document(Side::New, file).or(self.diff().document(Side::Old, file));
        document.map_or(Path::new(""), Document::path)
    }

    /// The version of a file that is open.
    pub(super) fn version(&self, file: usize) -> Option<i32> {
        self.open.get(self.path(file)).map(|file| file.version)
    }

    /// Where a path of the project is on disk.
    pub(super) fn location(&self, path: &Path) -> PathBuf {
        self.root.join(path)
    }

    pub(super) fn uri(&self, path: &Path) -> Option<Uri> {
        self.open.get(path).map(|file| file.uri.clone()).or_else(|| file_uri(&self.location(path)))
    }

    pub(super) fn range(&self, document: &Document, range: &Range<usize>) -> lsp::Range {
        let [start, end] = [range.start, range.end].map(|offset| {
            // LSP has no position between the two bytes of a CRLF.
            let offset = offset.min(document.line(document.line_of(offset)).end);
            let at = document.position(offset, self.counting);
            lsp::Position::new(at.line as u32, at.column as u32)
        });
        lsp::Range::new(start, end)
    }

    pub(super) fn bytes(&self, document: &Document, range: lsp::Range) -> Range<usize> {
        let [start, end] =
            [range.start, range.end].map(|at| document.offset(position(at), self.counting));
        start.min(end)..end.max(start)
    }

    /// Every line of both versions of a file, as the editor counts them.
    pub(super) fn rows(&self, file: usize) -> Vec<Row> {
        let mut rows = self.diff().files[file].rows();
        if self.counting.only_lf_ends_lines {
            let counted = |side: Side, line: usize| {
                let document = self.diff().document(side, file)?;
                let start = document.position(document.line(line).start, self.counting);
                (start.column == 0).then_some(start.line)
            };
            rows.retain_mut(|row| {
                *row = Row::from_fn(|side| counted(side, row[side]?));
                row.old.is_some() || row.new.is_some()
            });
        }
        rows
    }

    pub(super) fn target(&self, side: Side, place: &Place) -> Option<Target> {
        self.target_in(
            self.path(place.file),
            side,
            self.review.diff.document(side, place.file)?,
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
        let is_deleted = |file| self.diff().document(Side::New, file).is_none();
        Some(Target {
            uri: self.uri(path)?,
            range,
            side,
            label: inert::plain(&label),
            read_only: self.is_read_only(),
            deleted: self.file(path).is_some_and(is_deleted),
        })
    }

    /// See [`Anchors::of`].
    pub(super) fn anchor(&self, change: &Change) -> Option<Place> {
        self.anchors.lock().unwrap_or_else(PoisonError::into_inner).of(&self.review.diff, change)
    }

    /// A location in today's text. Clones are found a moment after an edit, and until then what was
    /// found before moves along with the text instead of blinking.
    pub(super) fn follow(&self, location: &Location) -> Option<Location> {
        let latest = self
            .file(location.document.path())
            .and_then(|file| self.review.diff.files[file].documents.new.as_ref());
        let Some(latest) = latest else { return Some(location.clone()) };
        let mut edits = self.edits_since.lock().unwrap_or_else(PoisonError::into_inner);
        let compare = || {
            (location.document.clone(), Stretch::between(location.document.text(), latest.text()))
        };
        let (_, edit) = edits.entry(Arc::as_ptr(&location.document).addr()).or_insert_with(compare);
        let range = Some(edit.forward(location.range.clone())).filter(|range| !range.is_empty())?;
        Some(Location { document: latest.clone(), range })
    }

    pub(super) fn target_of(&self, location: &Location) -> Option<Target> {
        let location = self.follow(location)?;
        self.target_in(location.document.path(), Side::New, &location.document, &location.range)
    }
}
