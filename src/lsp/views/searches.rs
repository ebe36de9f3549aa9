//! The answers that come from the clone index.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use tower_lsp_server::ls_types::Range;

use crate::clones::{Class, Index};
use crate::diff::Side;
use crate::lsp::analysis::Analysis;
use crate::lsp::protocol::{CloneClass, Match};
use crate::search;
use crate::syntax::Location;

/// As many as a picker shows without scrolling.
const MAX_MATCHES: usize = 20;

/// The classes that reach into a file, or all.
pub(in crate::lsp) fn classes(
    index: &Index,
    analysis: &Analysis,
    path: Option<&Path>,
    cancel: &AtomicBool,
) -> Vec<CloneClass> {
    let classes = match path {
        Some(path) => index.classes_of(path, cancel),
        None => index.classes(cancel),
    };
    let convert = |class: Class| CloneClass {
        kind: class.kind.name(),
        similarity: class.similarity,
        members: class.members.iter().filter_map(|it| analysis.target_of(&it.location)).collect(),
    };
    classes.into_iter().map(convert).collect()
}

pub(in crate::lsp) fn similar(
    index: &Index,
    analysis: &Analysis,
    path: &Path,
    range: Range,
    cancel: &AtomicBool,
) -> Option<Vec<Match>> {
    let document = analysis.diff().document(Side::New, analysis.file(path)?)?;
    let found =
        search::similar(index, document, analysis.bytes(document, range), MAX_MATCHES, cancel);
    let convert = |found: search::Found| {
        let document = Arc::new(found.document().read_as(None));
        let target = analysis.target_of(&Location { document, range: found.range() })?;
        Some(Match { similarity: found.similarity(), target })
    };
    Some(found.into_iter().filter_map(convert).collect())
}
