//! Decides what to paint in lines of text that were replaced: some words, or all of them.

use std::ops::Range;

use super::sequence::{Hunk, differing_words};
use super::{Side, Sides};
use crate::syntax::solid_len;

/// The words that differ, or the lines whole if they have little in common. It is never empty.
pub(super) fn words_or_lines(texts: Sides<&str>, lines: &Hunk) -> Vec<Hunk> {
    let without_last_break = |side: Side| -> Range<usize> {
        let text = &texts[side][lines[side].clone()];
        let text = text.strip_suffix('\n').unwrap_or(text);
        lines[side].start..lines[side].start + text.strip_suffix('\r').unwrap_or(text).len()
    };
    let words = differing_words(texts, &Sides::from_fn(without_last_break), |_, _| true);
    let solid = |side: Side, hunk: &Hunk| solid_len(&texts[side][hunk[side].clone()]);
    let kept =
        solid(Side::Old, lines) - words.iter().map(|hunk| solid(Side::Old, hunk)).sum::<usize>();
    match words.is_empty() || kept * 5 < solid(Side::Old, lines).min(solid(Side::New, lines)) {
        true => vec![lines.clone()],
        false => words,
    }
}
