//! Compares two sequences, and two texts word by word.

use std::hash::Hash;
use std::ops::Range;

use imara_diff::{Algorithm, InternedInput};

use super::{Side, Sides};
use crate::syntax::{solid_len, unify_line_breaks, words};

/// Past this size, only the ends that two texts share are left out of their difference.
const MOST_WORD_BYTES: usize = 4 << 20;

/// A stretch that differs. One side may be empty.
pub(super) type Hunk = Sides<Range<usize>>;

/// The indices at which two sequences differ, in order.
pub(super) fn differing<T: Hash + Eq>(
    old: impl Iterator<Item = T>,
    new: impl Iterator<Item = T>,
) -> Vec<Hunk> {
    let input = intern(old, new);
    let mut diff = imara_diff::Diff::compute(Algorithm::Myers, &input);
    diff.postprocess_no_heuristic(&input);
    hunks(&diff)
}

/// As [`differing`], but for lines, where blocks slide to where indentation suggests that they start.
pub(super) fn differing_lines<'a>(
    old: impl Iterator<Item = &'a str>,
    new: impl Iterator<Item = &'a str>,
) -> Vec<Hunk> {
    let input = intern(old, new);
    let mut diff = imara_diff::Diff::compute(Algorithm::Histogram, &input);
    diff.postprocess_lines(&input);
    hunks(&diff)
}

fn intern<T: Hash + Eq>(
    old: impl Iterator<Item = T>,
    new: impl Iterator<Item = T>,
) -> InternedInput<T> {
    let mut input = InternedInput {
        before: Vec::new(),
        after: Vec::new(),
        interner: imara_diff::Interner::new(16),
    };
    input.update_before(old);
    input.update_after(new);
    input
}

fn hunks(diff: &imara_diff::Diff) -> Vec<Hunk> {
    let widen = |range: Range<u32>| range.start as usize..range.end as usize;
    diff.hunks().map(|hunk| Sides { old: widen(hunk.before), new: widen(hunk.after) }).collect()
}

/// The runs of equal items around `hunks`, in sequences of these lengths.
pub(super) fn common(hunks: &[Hunk], lengths: Sides<usize>) -> impl Iterator<Item = Hunk> {
    let run = move |index: usize| {
        Sides::from_fn(|side| {
            let start = index.checked_sub(1).map_or(0, |before| hunks[before][side].end);
            start..hunks.get(index).map_or(lengths[side], |hunk| hunk[side].start)
        })
    };
    (0..=hunks.len()).map(run).filter(|run| !run.old.is_empty())
}

/// The bytes at which two stretches of text differ, in whole words. Line endings never differ,
/// and a word is passed over unless it `counts`, by its offset.
pub(super) fn differing_words(
    texts: Sides<&str>,
    within: &Hunk,
    counts: impl Fn(Side, usize) -> bool,
) -> Vec<Hunk> {
    if within.old.len() + within.new.len() > MOST_WORD_BYTES {
        return vec![without_common_ends(texts, within)];
    }
    let all = Sides::from_fn(|side| {
        words(texts[side], within[side].clone())
            .filter(|word| counts(side, word.start))
            .collect::<Vec<_>>()
    });
    let keys = |side: Side| {
        all[side].iter().map(move |word| unify_line_breaks(&texts[side][word.clone()]))
    };
    let mut found: Vec<Hunk> = Vec::new();
    for hunk in differing(keys(Side::Old), keys(Side::New)) {
        let bytes = Sides::from_fn(|side| match &all[side][hunk[side].clone()] {
            [] => {
                let at = hunk[side]
                    .start
                    .checked_sub(1)
                    .map_or(within[side].start, |before| all[side][before].end);
                at..at
            }
            words => words[0].start..words[words.len() - 1].end,
        });
        match found.last_mut() {
            Some(last) if is_coincidence(texts, last, &bytes) => {
                (last.old.end, last.new.end) = (bytes.old.end, bytes.new.end);
            }
            _ => found.push(bytes),
        }
    }
    found
}

/// Whether what two hunks leave between them is so little that it only makes them harder to read.
fn is_coincidence(texts: Sides<&str>, before: &Hunk, after: &Hunk) -> bool {
    let between = &texts.old[before.old.end..after.old.start];
    let size = |hunk: &Hunk| hunk.old.len().max(hunk.new.len());
    solid_len(between) <= size(before).min(size(after)).min(24) / 8 && !between.contains('\n')
}

fn without_common_ends(texts: Sides<&str>, within: &Hunk) -> Hunk {
    let (old, new) = (&texts.old[within.old.clone()], &texts.new[within.new.clone()]);
    let head =
        old.floor_char_boundary(old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count());
    let equal_tail = old[head..]
        .bytes()
        .rev()
        .zip(new[head..].bytes().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let tail = old.len() - old.ceil_char_boundary(old.len() - equal_tail);
    Sides::from_fn(|side| within[side].start + head..within[side].end - tail)
}
