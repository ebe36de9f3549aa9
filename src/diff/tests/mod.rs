//! Tests of the whole pipeline: source text in, changes out.

mod cases;
mod extremes;
mod random;

use crate::report::wording;
use std::fmt::Write;
use std::sync::Arc;

use super::{Diff, FilePair, Options, Side, Sides, diff};
use crate::syntax::{Document, LanguageChoice, ParseLimits};

pub(super) fn pair(path: &str, old: &str, new: &str) -> FilePair {
    let read = |text: &str| {
        Some(Arc::new(Document::from_bytes(
            path,
            text.into(),
            LanguageChoice::Detect,
            ParseLimits::default(),
        )))
    };
    Sides { old: read(old), new: read(new) }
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

/// The messages, then each side with its spans marked as `«kind text»`.
fn rendered(diff: &Diff) -> String {
    let mut out = String::new();
    for change in &diff.changes {
        writeln!(out, "{}", wording::change(diff, change)).unwrap();
    }
    for file in &diff.files {
        for side in Side::BOTH.into_iter().filter(|&side| !file.spans[side].is_empty()) {
            let text = file.documents[side].as_ref().unwrap().text();
            let mut at = 0;
            writeln!(out, "--- {side:?}").unwrap();
            for span in &file.spans[side] {
                let kind = diff.kind_of(span).map_or("format", |kind| kind.name());
                write!(
                    out,
                    "{}«{kind} {}»",
                    &text[at..span.range.start],
                    &text[span.range.clone()]
                )
                .unwrap();
                at = span.range.end;
            }
            writeln!(out, "{}", text[at..].trim_end()).unwrap();
        }
        writeln!(out, "=== {:?}", file.verdict).unwrap();
    }
    out
}
