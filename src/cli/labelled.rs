//! Reads the source files and `.tree` files that `distance` and `find` compare.

use std::io::Write;
use std::path::Path;

use super::Failure;
use crate::report::escape::visible;
use crate::report::find::explain;
use crate::search::{Fault, is_bracket_file};
use crate::syntax::{Document, LanguageChoice};
use crate::workspace::{self, Settings};

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Refused(explain(&fault))
    }
}

/// Reads a file, or standard input for `-`. A `.tree` file has no language.
pub(super) fn read(
    path: &Path,
    language: LanguageChoice,
    settings: &Settings,
) -> Result<Document, Failure> {
    let bytes =
        if path == "-" { workspace::read_standard_input()? } else { workspace::read_file(path)? };
    let language = language.or(settings.language_of(path));
    let language = if is_bracket_file(path) { LanguageChoice::Text } else { language };
    let document = Document::from_bytes(path, bytes, language, settings.parse_limits());
    if document.is_binary() {
        return Err(refusal(&document, "it is binary; name a source file or a .tree file"));
    }
    Ok(document)
}

pub(super) fn refusal(document: &Document, problem: impl std::fmt::Display) -> Failure {
    Failure::Refused(format!("{}: {problem}", document.path().display()))
}

/// Tells of a fault that does not stop the command.
pub(super) fn warn(fault: &Failure) {
    // The result is still worth having if this cannot be written.
    let _ = writeln!(std::io::stderr(), "treelens: warning: {}", visible(&fault.to_string()));
}
