//! The diff of a file without a tree: by lines, then by words. Blanks count, and line endings do not.

use super::sequence::differing_lines;
use super::words::words_or_lines;
use super::{Change, ChangeKind, Detail, FilePair, Place, Side, Sides, Span};
use crate::syntax::Document;

/// Adds the changes of one file to `changes`, and returns its spans.
pub(super) fn compare(
    file: usize,
    documents: &FilePair,
    changes: &mut Vec<Change>,
) -> Sides<Vec<Span>> {
    let documents = Sides::from_fn(|side| documents[side].as_deref());
    let texts = Sides::from_fn(|side| documents[side].map_or("", Document::text));
    let lines = |side: Side| {
        let each =
            |it: &'_ Document| (0..it.line_count()).map(|line| it.line(line)).collect::<Vec<_>>();
        documents[side]
            .map(each)
            .unwrap_or_default()
            .into_iter()
            .map(move |line| &texts[side][line])
    };
    let mut spans = Sides::<Vec<Span>>::default();
    for hunk in differing_lines(lines(Side::Old), lines(Side::New)) {
        let bytes = Sides::from_fn(|side| match documents[side] {
            Some(document) => {
                document.line(hunk[side].start).start..document.line(hunk[side].end).start
            }
            None => 0..0,
        });
        let (kind, painted) = match (bytes.old.is_empty(), bytes.new.is_empty()) {
            (true, _) => (ChangeKind::Insert, vec![bytes.clone()]),
            (_, true) => (ChangeKind::Delete, vec![bytes.clone()]),
            _ => (ChangeKind::Update, words_or_lines(texts, &bytes)),
        };
        for side in Side::BOTH {
            let ranges =
                painted.iter().map(|hunk| hunk[side].clone()).filter(|range| !range.is_empty());
            spans[side].extend(ranges.map(|range| Span { range, change: Some(changes.len()) }));
        }
        let extent =
            Sides::from_fn(|side| painted[0][side].start..painted[painted.len() - 1][side].end);
        let place = |side: Side| {
            (!bytes[side].is_empty()).then(|| Place { file, range: extent[side].clone() })
        };
        let pieces = Sides::from_fn(|side| {
            painted.iter().map(|hunk| Place { file, range: hunk[side].clone() }).collect()
        });
        let lines = Detail::Lines(hunk.map(|lines| lines.len()));
        changes.push(Change { pieces, ..Change::new(kind, "text", Sides::from_fn(place), lines) });
    }
    spans
}
