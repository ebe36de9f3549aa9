//! Compares two versions of a string, a comment or a paragraph, word by word.
//!
//! ```text
//! before   // Waits until the queue is «empty».
//! after    // Waits until the queue is «drained».
//! ```

use std::ops::Range;

use crate::diff::blanks::without_shared_lines;
use crate::diff::matching::Pair;
use crate::diff::sequence::{Hunk, differing_lines, differing_words, line_starts};
use crate::diff::words::words_or_lines;
use crate::diff::{Side, Sides};
use crate::syntax::{MARKS, Roles, SyntaxTree, is_blank, solid_len, trim_blanks};

/// A text that keeps less than one in this many of its bytes reads better replaced as a whole.
/// Case: a string that keeps little is replaced whole.
const KEPT_ONE_IN: usize = 5;
/// In a text of no more bytes than this, even the quotes are worth keeping.
/// Case: a short string keeps its quotes.
const SHORT_TEXT: usize = 12;

/// Between two edits of a paragraph, this many bytes are a word or two that any sentences share.
/// Test: `words_that_any_sentences_share_do_not_part_an_edit`.
const COMMON_WORDS: usize = 8;

/// How two paired tokens differ.
#[derive(Default)]
pub(super) struct Differences {
    pub edits: Vec<Hunk>,
    /// Quotes and comment markers that changed to no effect.
    pub formatting: Sides<Vec<Range<usize>>>,
}

impl Differences {
    pub(super) fn whole(trees: Sides<&SyntaxTree>, pair: Pair) -> Self {
        Self {
            edits: vec![Sides::from_fn(|side| trees[side].range(pair[side]))],
            ..Self::default()
        }
    }

    pub(super) fn by_words(trees: Sides<&SyntaxTree>, pair: Pair) -> Self {
        let texts = Sides::from_fn(|side| trees[side].source());
        let ranges = Sides::from_fn(|side| trees[side].range(pair[side]));
        let both = |roles| Side::BOTH.iter().all(|&side| trees[side].is(pair[side], roles));
        if both(Roles::DRAWN)
            && outline(trees.old.text(pair.old)) == outline(trees.new.text(pair.new))
        {
            return Self { formatting: ranges.map(|range| vec![range.clone()]), ..Self::default() };
        }
        if Side::BOTH.iter().any(|&side| trees[side].is(pair[side], Roles::EXACT | Roles::DRAWN)) {
            return Self { edits: by_lines(texts, &ranges), ..Self::default() };
        }
        if both(Roles::PROSE) {
            return Self::of_paragraphs(trees, pair);
        }
        let means_the_same = trees.old.meaning(pair.old) == trees.new.meaning(pair.new);
        let markers = Sides::from_fn(|side| {
            if both(Roles::COMMENT) {
                later_markers(texts[side], ranges[side].clone())
            } else {
                Vec::new()
            }
        });
        // Blanks count in a string, but new indentation would bury the words that changed.
        let ignores_blanks =
            both(Roles::COMMENT | Roles::INDENTED_TEXT | Roles::FLOWED_TEXT) || means_the_same;
        let counts = |side: Side, at: usize| {
            let marker =
                markers[side].get(markers[side].partition_point(|marker| marker.end <= at));
            !(ignores_blanks && is_blank(texts[side].as_bytes()[at]))
                && marker.is_none_or(|it| at < it.start)
        };
        let mut found = Self { edits: differing_words(texts, &ranges, counts), ..Self::default() };
        if both(Roles::INDENTED_TEXT) && !means_the_same {
            found.add_blanks_of_lines(trees, pair);
        }
        if found.edits.is_empty() && !means_the_same {
            return Self { edits: differing_blanks(texts, &ranges), ..Self::default() };
        }
        found.add_shifted_markers(texts, &ranges, &markers);
        let is_mark = |byte: u8| byte.is_ascii() && !byte.is_ascii_alphanumeric();
        let is_wordless = |hunk: &Hunk| {
            Side::BOTH.iter().all(|&side| texts[side][hunk[side].clone()].bytes().all(is_mark))
        };
        if means_the_same && found.edits.iter().all(is_wordless) {
            for hunk in found.edits.drain(..) {
                Side::BOTH
                    .into_iter()
                    .for_each(|side| found.formatting[side].push(hunk[side].clone()));
            }
        }
        found.or_whole(trees, pair)
    }

    /// Only the words are compared here. Which blanks between them count is judged afterwards.
    fn of_paragraphs(trees: Sides<&SyntaxTree>, pair: Pair) -> Self {
        let texts = Sides::from_fn(|side| trees[side].source());
        let ranges = Sides::from_fn(|side| trees[side].range(pair[side]));
        let margins = Sides::from_fn(|side| trees[side].margins(pair[side]));
        let counts = |side: Side, at: usize| {
            !is_blank(texts[side].as_bytes()[at])
                && margins[side].binary_search_by_key(&at, |it| it.start).is_err()
        };
        let mut found = Self { edits: differing_words(texts, &ranges, counts), ..Self::default() };
        found.edits.dedup_by(|next, last| {
            let kept = Sides::from_fn(|side| &texts[side][last[side].end..next[side].start]);
            let size = |hunk: &Hunk| hunk.old.len().max(hunk.new.len());
            let is_chance = solid_len(kept.old) <= COMMON_WORDS.min(size(last).min(size(next)) / 2)
                && kept.all(|it| !it.contains(['\n', '\r']));
            if is_chance {
                *last = Sides::from_fn(|side| last[side].start..next[side].end);
            }
            is_chance
        });
        found.add_shifted_markers(texts, &ranges, &margins);
        found.or_whole(trees, pair)
    }

    /// These differences, or both tokens as a whole if they keep little.
    fn or_whole(self, trees: Sides<&SyntaxTree>, pair: Pair) -> Self {
        let text = trees.old.source();
        let edited: usize = self.edits.iter().map(|hunk| solid_len(&text[hunk.old.clone()])).sum();
        let weights = Sides::from_fn(|side| trees[side].weight(pair[side]) as usize);
        let shorter = weights.old.min(weights.new);
        if shorter > SHORT_TEXT && (weights.old - edited) * KEPT_ONE_IN < shorter {
            Self::whole(trees, pair)
        } else {
            self
        }
    }

    /// Adds the lines that differ in blanks alone, but for the indentation that all lines share.
    fn add_blanks_of_lines(&mut self, trees: Sides<&SyntaxTree>, pair: Pair) {
        let texts = Sides::from_fn(|side| trees[side].source());
        let meanings = Sides::from_fn(|side| trees[side].meaning(pair[side]));
        let starts = Sides::from_fn(|side| {
            let Range { start, end } = trees[side].range(pair[side]);
            let later = texts[side][start..end].match_indices('\n').map(|(at, _)| start + at + 1);
            std::iter::once(start).chain(later).chain([end]).collect::<Vec<_>>()
        });
        let lines = |side: Side| meanings[side].split('\n');
        if Side::BOTH.iter().any(|&side| lines(side).count() + 1 != starts[side].len()) {
            return;
        }
        let of_words = self.edits.len();
        for hunk in differing_lines(lines(Side::Old), lines(Side::New)) {
            let bytes =
                Sides::from_fn(|side| starts[side][hunk[side].start]..starts[side][hunk[side].end]);
            let has_edit = |side: Side| {
                let edits = &self.edits[..of_words];
                let next = edits.partition_point(|edit| edit[side].end < bytes[side].start);
                edits.get(next).is_some_and(|edit| edit[side].start <= bytes[side].end)
            };
            let solid = |side: Side| texts[side][bytes[side].clone()].split_ascii_whitespace();
            if !Side::BOTH.into_iter().any(has_edit) && solid(Side::Old).eq(solid(Side::New)) {
                self.edits.extend(differing_blanks(texts, &bytes));
            }
        }
        self.edits.sort_by_key(|edit| (edit.old.start, edit.new.start));
    }

    /// Where a comment was filled anew, the same words have their markers in other places.
    fn add_shifted_markers(
        &mut self,
        texts: Sides<&str>,
        ranges: &Hunk,
        markers: &Sides<Vec<Range<usize>>>,
    ) {
        for index in 0..=self.edits.len() {
            let between = Sides::from_fn(|side| {
                let start = index
                    .checked_sub(1)
                    .map_or(ranges[side].start, |before| self.edits[before][side].end);
                start..self.edits.get(index).map_or(ranges[side].end, |hunk| hunk[side].start)
            });
            let solid = |side: Side| {
                texts[side][between[side].clone()].bytes().filter(|&byte| !is_blank(byte))
            };
            if !solid(Side::Old).eq(solid(Side::New)) {
                for side in Side::BOTH {
                    let from =
                        markers[side].partition_point(|marker| marker.start < between[side].start);
                    let inside = markers[side][from..]
                        .iter()
                        .take_while(|marker| marker.end <= between[side].end);
                    self.formatting[side].extend(inside.cloned());
                }
            }
        }
    }
}

/// The signs of a drawn line, without their repetitions.
fn outline(line: &str) -> Vec<u8> {
    let mut signs: Vec<_> = line.bytes().filter(|&byte| !is_blank(byte)).collect();
    signs.dedup();
    signs
}

/// Compares text in which every blank counts as a file without a tree is compared.
fn by_lines(texts: Sides<&str>, within: &Hunk) -> Vec<Hunk> {
    let parts = Sides::from_fn(|side| &texts[side][within[side].clone()]);
    let starts = parts.map(line_starts);
    let in_hunk = |lines: Hunk| {
        let offset = |side: Side, line: usize| within[side].start + starts[side][line];
        let mut bytes =
            Sides::from_fn(|side| offset(side, lines[side].start)..offset(side, lines[side].end));
        if bytes.all(|it| !it.is_empty()) {
            return words_or_lines(texts, &bytes);
        }
        // The last line has no line break, so one that is added or removed there takes the one before it.
        for side in Side::BOTH {
            let before = &texts[side][within[side].start..bytes[side].start];
            if bytes[side].end == within[side].end {
                let before = before.strip_suffix('\n').unwrap_or(before);
                bytes[side].start =
                    within[side].start + before.strip_suffix('\r').unwrap_or(before).len();
            }
        }
        vec![bytes]
    };
    differing_lines(parts.old.lines(), parts.new.lines()).into_iter().flat_map(in_hunk).collect()
}

/// The words and blanks that differ. A run of blanks may reach over lines that did not change.
fn differing_blanks(texts: Sides<&str>, within: &Hunk) -> Vec<Hunk> {
    let hunks = differing_words(texts, within, |_, _| true);
    hunks.into_iter().map(|hunk| without_shared_lines(texts, hunk)).collect()
}

/// The `//` or `#` that repeats a comment's own at the start of each line after the first, or the
/// margins of a block comment.
fn later_markers(text: &str, comment: Range<usize>) -> Vec<Range<usize>> {
    let (whole, mut start, mut margins) = (&text[comment.clone()], comment.start, Vec::new());
    for line in whole.split_inclusive(['\n', '\r']) {
        let solid = trim_blanks(text, start..start + line.len());
        let [first, last] = MARKS.block_margins(whole, &text[solid.clone()]);
        margins.extend([solid.start..solid.start + first, solid.end - last..solid.end]);
        start += line.len();
    }
    margins.retain(|margin| !margin.is_empty());
    if !margins.is_empty() {
        return margins;
    }
    let length = text[comment.clone()]
        .bytes()
        .take_while(|&byte| byte.is_ascii_punctuation() && byte != b'_')
        .count();
    let marker = &text[comment.start..comment.start + length];
    let line_starts =
        text[comment.clone()].match_indices(['\n', '\r']).map(|(at, _)| comment.start + at + 1);
    let indented = line_starts
        .map(|start| comment.end - text[start..comment.end].trim_start_matches([' ', '\t']).len());
    indented
        .filter(|&at| length > 0 && text[at..comment.end].starts_with(marker))
        .map(|at| at..at + length)
        .collect()
}
