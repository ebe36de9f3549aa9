//! What a reader should know about how a file was compared.

use crate::diff::{FileDiff, Note, Side};

pub(crate) fn notes(file: &FileDiff) -> Vec<String> {
    file.notes.iter().map(note).collect()
}

fn note(note: &Note) -> String {
    match note {
        Note::Reading { only: None, note } => note.clone(),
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
