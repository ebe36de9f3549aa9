//! Decides what to paint in lines of text that were replaced: some words, or all of them.
//!
//! Lines that are alike are paired first and compared on their own, so that the `/` of one line
//! never pairs with that of a stranger. Only text that was filled anew is compared across lines.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use super::sequence::{Hunk, differing_words};
use super::{Side, Sides};
use crate::mhdiff::heaviest_increasing;
use crate::syntax::{solid_len, words};

/// How many lines up and down a line's like is looked for, so that the work stays linear.
const REACH: usize = 16;
/// Two lines are alike if they share this much of the shorter one, in percent.
/// Case: lines that share little are replaced.
const LEAST_SHARED_PERCENT: usize = 40;
/// Text was filled anew if comparing it across lines paints this many times less.
/// Case: lines that share much are compared by words.
const REFILL_GAIN: usize = 2;

/// The words that differ, and whole lines where they have no like. It is never empty.
pub(super) fn words_or_lines(texts: Sides<&str>, within: &Hunk) -> Vec<Hunk> {
    let lines = Sides::from_fn(|side| lines(texts[side], within[side].clone()));
    let by_line = line_by_line(texts, within, &lines);
    if by_line.is_empty() {
        return vec![within.clone()];
    }
    if lines.old.len() == 1 && lines.new.len() == 1 {
        return by_line;
    }
    let painted = |hunks: &[Hunk]| -> usize {
        let size = |hunk: &Hunk| Side::BOTH.map(|side| solid_len(&texts[side][hunk[side].clone()]));
        hunks.iter().flat_map(size).sum()
    };
    let across = words_in(texts, within);
    let is_refilled = !across.is_empty() && painted(&across) * REFILL_GAIN < painted(&by_line);
    if is_refilled { across } else { by_line }
}

fn line_by_line(texts: Sides<&str>, within: &Hunk, lines: &Sides<Vec<Line>>) -> Vec<Hunk> {
    let (mut found, mut from) = (Vec::new(), Sides::from_fn(|side| within[side].start));
    let unpaired = |from: Sides<usize>, to: Sides<usize>| {
        (from != to).then(|| Sides::from_fn(|side| from[side]..to[side]))
    };
    for pair in pair_lines(lines) {
        let bytes = Sides::from_fn(|side| lines[side][pair[side]].range.clone());
        found.extend(unpaired(from, Sides::from_fn(|side| bytes[side].start)));
        found.extend(words_in(texts, &bytes));
        from = Sides::from_fn(|side| bytes[side].end);
    }
    found.extend(unpaired(from, Sides::from_fn(|side| within[side].end)));
    found
}

fn words_in(texts: Sides<&str>, lines: &Hunk) -> Vec<Hunk> {
    let without_last_break = |side: Side| -> Range<usize> {
        let text = &texts[side][lines[side].clone()];
        let text = text.strip_suffix('\n').unwrap_or(text);
        lines[side].start..lines[side].start + text.strip_suffix('\r').unwrap_or(text).len()
    };
    differing_words(texts, &Sides::from_fn(without_last_break), |_, _| true)
}

/// The pairs of lines that are alike and in order, and that share the most.
fn pair_lines(lines: &Sides<Vec<Line>>) -> Vec<Sides<usize>> {
    let (mut pairs, mut weights) = (Vec::new(), Vec::new());
    for (old, line) in lines.old.iter().enumerate() {
        let level = old * lines.new.len() / lines.old.len();
        // Last first, so that an increasing run takes each old line once at most.
        for new in (level.saturating_sub(REACH)..lines.new.len().min(level + REACH + 1)).rev() {
            if let Some(shared) = line.shared_with(&lines.new[new]) {
                pairs.push(Sides { old, new });
                weights.push((new as u64, shared as u64 + 1));
            }
        }
    }
    heaviest_increasing(&weights).into_iter().map(|at| pairs[at]).collect()
}

struct Line {
    /// With its line break.
    range: Range<usize>,
    /// The hash and the size of each word that is not blank, sorted.
    words: Vec<(u64, usize)>,
    size: usize,
}

fn lines(text: &str, within: Range<usize>) -> Vec<Line> {
    let mut end = within.start;
    let line = |line: &str| {
        end += line.len();
        let solid = words(line, 0..line.len()).map(|it| &line[it]).filter(|it| solid_len(it) > 0);
        let mut words: Vec<_> = solid.map(|it| (FxBuildHasher.hash_one(it), it.len())).collect();
        words.sort_unstable();
        Line { range: end - line.len()..end, words, size: solid_len(line) }
    };
    text[within].split_inclusive('\n').map(line).collect()
}

impl Line {
    /// The bytes of the words that both lines have, if they are alike. A blank line is like another.
    fn shared_with(&self, other: &Self) -> Option<usize> {
        let (mut shared, mut theirs) = (0, other.words.iter().peekable());
        for word in &self.words {
            while theirs.next_if(|&it| it < word).is_some() {}
            shared += theirs.next_if_eq(&word).map_or(0, |&(_, size)| size);
        }
        let is_alike = (self.size == 0) == (other.size == 0)
            && shared * 100 >= self.size.min(other.size) * LEAST_SHARED_PERCENT;
        is_alike.then_some(shared)
    }
}
