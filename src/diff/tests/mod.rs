//! Tests of the whole pipeline: source text in, changes out.

mod cases;
mod extremes;
mod files;
mod random;

use std::fmt::Write;
use std::sync::Arc;

use super::{Diff, FileDiff, FilePair, Options, Side, Sides, diff};
use crate::report::wording;
use crate::syntax::{Document, LanguageChoice, ParseLimits};

fn document(path: &str, text: &str) -> Arc<Document> {
    Arc::new(Document::from_bytes(
        path,
        text.into(),
        LanguageChoice::Detect,
        ParseLimits::default(),
    ))
}

pub(super) fn pair(path: &str, old: &str, new: &str) -> FilePair {
    Sides { old, new }.map(|text| Some(document(path, text)))
}

/// Diffs `files`, and holds the result to the promises.
pub(super) fn checked(files: &[FilePair], options: &Options) -> Diff {
    let diff = diff(files, options);
    if let Err(fault) = super::promises::check(&diff) {
        let texts =
            files.iter().flat_map(|file| file.old.iter().chain(&file.new)).map(|it| it.text());
        panic!("{fault}\n{}", texts.collect::<Vec<_>>().join("\n==========\n"));
    }
    diff
}

/// The messages, then each side that has spans.
fn rendered(diff: &Diff) -> String {
    let mut out = String::new();
    for change in &diff.changes {
        writeln!(out, "{}", wording::change(diff, change)).unwrap();
    }
    for file in &diff.files {
        for side in Side::BOTH.into_iter().filter(|&side| !file.spans[side].is_empty()) {
            writeln!(out, "--- {side:?}\n{}", marked(diff, file, side)).unwrap();
        }
        writeln!(out, "=== {:?}", file.verdict).unwrap();
    }
    out
}

/// One version without its last line breaks, and with its spans marked as `«kind text»`.
fn marked(diff: &Diff, file: &FileDiff, side: Side) -> String {
    let text = file.documents[side].as_ref().unwrap().text().trim_end_matches('\n');
    let (mut out, mut at) = (String::new(), 0);
    for span in &file.spans[side] {
        let kind = diff.kind_of(span).map_or("format", |kind| kind.name());
        let (start, end) = (span.range.start.min(text.len()), span.range.end.min(text.len()));
        write!(out, "{}«{kind} {}»", &text[at..start], &text[start..end]).unwrap();
        at = end;
    }
    out + &text[at..]
}
