//! What a reader should know about how a file was read and compared.

use std::fmt;

use crate::diff::{Engine, FileDiff, Note, Side};
use crate::syntax::ReadingNote;

const MEBIBYTE: u64 = 1 << 20;

pub(crate) fn notes(file: &FileDiff) -> Vec<String> {
    file.notes.iter().map(note).collect()
}

/// The same for a view of the changes, where a parse error matters only if it touches one.
pub(crate) fn notes_on_changes(file: &FileDiff) -> Vec<String> {
    let is_error =
        |note: &&Note| matches!(note, Note::Reading { note: ReadingNote::ParseError { .. }, .. });
    if file.engine == Engine::Text || !file.notes.iter().any(|note| is_error(&note)) {
        return notes(file);
    }
    let error = [Side::New, Side::Old].into_iter().find_map(|side| {
        let only = (side == Side::Old).then_some(side);
        Some(Note::Reading {
            only,
            note: ReadingNote::ParseError { line: file.error_near_change(side)? },
        })
    });
    error.iter().chain(file.notes.iter().filter(|note| !is_error(note))).map(note).collect()
}

fn note(note: &Note) -> String {
    match note {
        Note::Reading { only: None, note } => note.to_string(),
        Note::Reading { only: Some(Side::Old), note } => format!("old version: {note}"),
        Note::Reading { only: Some(Side::New), note } => format!("new version: {note}"),
        Note::OverBudget { line, work } => format!(
            "changes from line {} were matched by a cheaper method: over the budget of {work} (setting limits.match-work)",
            line + 1
        ),
        Note::Failed => {
            "compared as text after an internal error in treelens; please report it".to_owned()
        }
    }
}

/// The notes of one document, on one line.
pub(crate) fn reading_notes(notes: &[ReadingNote]) -> String {
    notes.iter().map(ReadingNote::to_string).collect::<Vec<_>>().join("; ")
}

impl fmt::Display for ReadingNote {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::DeclaredEncoding(name) => {
                write!(out, "not UTF-8: read as {name}, by its coding line")
            }
            Self::GuessedEncoding(name) => {
                write!(out, "not UTF-8: read as {name}, which is a guess")
            }
            Self::ParseError { line } => write!(out, "parse error at line {}", line + 1),
            Self::TooLarge { most_bytes } => {
                let limit = size(most_bytes);
                write!(out, "not parsed: larger than {limit} (setting limits.parse-size)")
            }
            Self::RecoveryAbandoned => out.write_str(
                "not parsed: recovery from its syntax errors took too long (setting limits.parse-work)",
            ),
            Self::ExceedsScanner => out.write_str(
                "not parsed: it nests too deeply for the grammar, or has too long a delimiter",
            ),
            Self::OverBudget { steps_per_byte } => write!(
                out,
                "not parsed: over the budget of {steps_per_byte} steps a byte (setting limits.parse-work)"
            ),
        }
    }
}

fn size(bytes: u64) -> String {
    match bytes % MEBIBYTE {
        0 => format!("{} MiB", bytes / MEBIBYTE),
        _ => format!("{bytes} bytes"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_is_given_in_the_largest_unit_that_is_exact() {
        let note = |most_bytes| ReadingNote::TooLarge { most_bytes }.to_string();
        assert_eq!(note(4), "not parsed: larger than 4 bytes (setting limits.parse-size)");
        assert_eq!(note(16 << 20), "not parsed: larger than 16 MiB (setting limits.parse-size)");
    }

    #[test]
    fn the_notes_of_a_document_share_a_line() {
        let notes = [ReadingNote::GuessedEncoding("UTF-16LE"), ReadingNote::ParseError { line: 0 }];
        assert_eq!(
            reading_notes(&notes),
            "not UTF-8: read as UTF-16LE, which is a guess; parse error at line 1"
        );
    }
}
