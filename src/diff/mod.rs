//! Compares two versions of a set of files, and says what changed.

mod alignment;
mod describe;
mod mapping;
mod matching;
mod model;
mod options;
mod renames;
mod sequence;
mod text;

pub(crate) use alignment::Row;
pub(crate) use describe::quoted;
pub(crate) use mapping::MappedPair;
pub(crate) use matching::Matching;
pub(crate) use model::*;
pub(crate) use options::Options;

/// The difference between the old and the new versions of `files`.
pub(crate) fn diff(files: &[FilePair], _options: &Options) -> Diff {
    let mut diff = Diff { matching: Matching::new(files.to_vec()), ..Diff::default() };
    for (file, documents) in files.iter().enumerate() {
        let present = || documents.old.iter().chain(&documents.new);
        let is_binary = present().any(|it| it.is_binary());
        let spans = if is_binary {
            Sides::default()
        } else {
            text::compare(file, documents, &mut diff.changes)
        };
        let verdict = match (&documents.old, &documents.new) {
            (Some(old), Some(new)) if old.has_same_bytes(new) => Verdict::Identical,
            _ if is_binary => Verdict::Binary,
            (Some(_), Some(_)) if spans == Sides::default() => Verdict::Formatting,
            _ => Verdict::Changed,
        };
        let language = present().last().and_then(|it| it.language());
        let notes = present().flat_map(|it| it.notes()).collect();
        diff.files.push(FileDiff {
            documents: documents.clone(),
            language,
            verdict,
            engine: Engine::Text,
            notes,
            spans,
        });
    }
    diff
}
