//! Compares two sequences, and two texts word by word.

use std::hash::Hash;
use std::ops::Range;

use imara_diff::{Algorithm, InternedInput, Token};
use rustc_hash::FxHashMap;

use super::{Side, Sides};
use crate::mhdiff::heaviest_increasing;
use crate::syntax::{solid_len, unify_line_breaks, words};

/// Past this size, only the ends that two texts share are left out of their difference.
const MOST_WORD_BYTES: usize = 4 << 20;

/// About how many items of a long sequence are compared at a time, which bounds the work.
const PIECE: usize = 768;
/// A stretch up to this long is compared whole, since a cut in proportion may part equal items.
const LONGEST_PIECE: usize = 4 * PIECE;
/// This many items in a row mark a place, where single ones would all repeat.
const RUN: usize = 4;
/// Few enough that a piece can still end near its best length.
const RUNS_TOGETHER: u64 = 32;

/// Equal text between two edits of a line is a coincidence only if it has at most this many bytes.
/// Case: a short word between two edited words joins them.
const MOST_COINCIDENT: usize = 3;
/// Each of the edits must also be this many times as long.
/// Case: a word between two edited words stays.
const EDIT_TO_COINCIDENCE: usize = 8;

/// A stretch that differs. One side may be empty.
pub(super) type Hunk = Sides<Range<usize>>;

/// The indices at which two sequences differ, in order.
pub(super) fn differing<T: Hash + Eq>(
    old: impl Iterator<Item = T>,
    new: impl Iterator<Item = T>,
) -> Vec<Hunk> {
    let input = intern(old, new);
    let mut found = Vec::new();
    for piece in pieces(&input) {
        // Numbered afresh, since the library sizes its tables by the number of distinct items.
        let part =
            intern(input.before[piece.old.clone()].iter(), input.after[piece.new.clone()].iter());
        let mut diff = imara_diff::Diff::compute(Algorithm::Myers, &part);
        diff.postprocess_no_heuristic(&part);
        append(&mut found, &diff, &piece);
    }
    found
}

/// As [`differing`], but for lines, where blocks slide to where indentation suggests that they start.
pub(super) fn differing_lines<'a>(
    old: impl Iterator<Item = &'a str>,
    new: impl Iterator<Item = &'a str>,
) -> Vec<Hunk> {
    let input = intern(old, new);
    let mut found = Vec::new();
    for piece in pieces(&input) {
        let lines = |tokens: &'_ [Token]| {
            tokens.iter().map(|&token| input.interner[token]).collect::<Vec<_>>().into_iter()
        };
        let part =
            intern(lines(&input.before[piece.old.clone()]), lines(&input.after[piece.new.clone()]));
        let mut diff = imara_diff::Diff::compute(Algorithm::Histogram, &part);
        diff.postprocess_lines(&part);
        append(&mut found, &diff, &piece);
    }
    found
}

fn intern<T: Hash + Eq>(
    old: impl Iterator<Item = T>,
    new: impl Iterator<Item = T>,
) -> InternedInput<T> {
    let mut input = InternedInput {
        before: Vec::new(),
        after: Vec::new(),
        interner: imara_diff::Interner::new(old.size_hint().0.min(PIECE)),
    };
    input.update_before(old);
    input.update_after(new);
    input
}

/// Adds the hunks of one piece.
fn append(found: &mut Vec<Hunk>, diff: &imara_diff::Diff, piece: &Hunk) {
    for hunk in diff.hunks() {
        let within = Sides { old: hunk.before, new: hunk.after };
        let hunk = Sides::from_fn(|side| {
            piece[side].start + within[side].start as usize
                ..piece[side].start + within[side].end as usize
        });
        match found.last_mut() {
            Some(last) if last.old.end == hunk.old.start && last.new.end == hunk.new.start => {
                (last.old.end, last.new.end) = (hunk.old.end, hunk.new.end);
            }
            _ => found.push(hunk),
        }
    }
}

/// Cuts two long sequences into pieces to be compared apart, as the library takes quadratic time at
/// worst. It cuts where both have the same unique run of items, and failing that in proportion.
fn pieces<T>(input: &InternedInput<T>) -> Vec<Hunk> {
    let all = Sides { old: &input.before[..], new: &input.after[..] };
    if all.old.len().max(all.new.len()) <= LONGEST_PIECE {
        return vec![Sides::from_fn(|side| 0..all[side].len())];
    }
    let head = all.old.iter().zip(all.new).take_while(|(a, b)| a == b).count();
    let tail = all.old[head..]
        .iter()
        .rev()
        .zip(all.new[head..].iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let middle = Sides::from_fn(|side| &all[side][head..all[side].len() - tail]);
    let unique = unique_runs(middle);
    let weighted: Vec<_> = unique.iter().map(|&(at, count)| (at.new as u64, count)).collect();
    let in_order = heaviest_increasing(&weighted);
    let end = Sides::from_fn(|side| middle[side].len());
    let (mut pieces, mut from) = (Vec::new(), Sides { old: 0, new: 0 });
    for to in in_order.into_iter().map(|at| unique[at].0).chain([end]) {
        let longer = (to.old - from.old).max(to.new - from.new);
        if longer >= PIECE || to == end {
            let parts = if longer <= LONGEST_PIECE { 1 } else { longer / PIECE };
            let cut = |side: Side, part: usize| {
                head + from[side] + (to[side] - from[side]) * part / parts
            };
            pieces.extend(
                (0..parts).map(|part| Sides::from_fn(|side| cut(side, part)..cut(side, part + 1))),
            );
            from = to;
        }
    }
    pieces
}

/// The middles of the runs that each side has once, in the old order. Runs that follow one another
/// on both sides come as the first of them and their number.
fn unique_runs(items: Sides<&[Token]>) -> Vec<(Sides<usize>, u64)> {
    let key = |run: &[Token]| run.iter().fold(0, |key, it| key << u32::BITS | u128::from(it.0));
    let mut places = FxHashMap::<u128, Sides<(u32, u32)>>::default();
    places.reserve(items.old.len());
    for side in Side::BOTH {
        for (at, run) in (0..).zip(items[side].windows(RUN)) {
            let place = &mut places.entry(key(run)).or_default()[side];
            *place = (place.0 + 1, at);
        }
    }
    let mut found: Vec<(Sides<usize>, u64)> = Vec::new();
    for place in items.old.windows(RUN).map(|run| places[&key(run)]) {
        let at = place.map(|it| it.1 as usize + RUN / 2);
        match found.last_mut() {
            _ if !place.all(|it| it.0 == 1) => {}
            Some((first, count))
                if *count < RUNS_TOGETHER && first.map(|it| it + *count as usize) == at =>
            {
                *count += 1;
            }
            _ => found.push((at, 1)),
        }
    }
    found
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
            .flat_map(|word| within_lines(texts[side], word))
            .filter(|word| counts(side, word.start))
            .collect::<Vec<_>>()
    });
    let keys = |side: Side| {
        all[side].iter().map(move |word| unify_line_breaks(&texts[side][word.clone()]))
    };
    let mut found: Vec<Hunk> = Vec::new();
    let mut free = 0;
    for hunk in differing(keys(Side::Old), keys(Side::New)) {
        let hunk = slid_to_whole_lines(texts, &all, &hunk, hunk.old.start - free).unwrap_or(hunk);
        free = hunk.old.end;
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

/// Words that only one side has, moved up by at most `room` equal ones to where they are whole lines.
fn slid_to_whole_lines(
    texts: Sides<&str>,
    words: &Sides<Vec<Range<usize>>>,
    hunk: &Hunk,
    room: usize,
) -> Option<Hunk> {
    let side = Side::BOTH.into_iter().find(|side| hunk[side.other()].is_empty())?;
    let (text, words, Range { start, end }) = (texts[side], &words[side], hunk[side].clone());
    let is_border = |at: usize| {
        at == 0 || at == words.len() || text[words[at - 1].start..words[at].start].contains('\n')
    };
    let can_pass =
        |&by: &usize| by == 0 || text[words[start - by].clone()] == text[words[end - by].clone()];
    let by =
        (0..=room).take_while(can_pass).find(|by| is_border(start - by) && is_border(end - by))?;
    Some(Sides::from_fn(|side| hunk[side].start - by..hunk[side].end - by))
}

/// Cuts blanks at their line breaks, so that an edit of one line's blanks touches no other line.
fn within_lines(text: &str, word: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut at = word.start;
    std::iter::from_fn(move || {
        let rest = &text[at..word.end];
        let length = match rest.find(['\n', '\r']) {
            Some(0) if rest.starts_with("\r\n") => 2,
            Some(0) => 1,
            Some(before) => before,
            None => rest.len(),
        };
        at += length;
        (length > 0).then_some(at - length..at)
    })
}

/// Whether what two hunks leave between them is so little that it only makes them harder to read.
fn is_coincidence(texts: Sides<&str>, before: &Hunk, after: &Hunk) -> bool {
    let between = &texts.old[before.old.end..after.old.start];
    let size = |hunk: &Hunk| hunk.old.len().max(hunk.new.len());
    let most = (size(before).min(size(after)) / EDIT_TO_COINCIDENCE).min(MOST_COINCIDENT);
    solid_len(between) <= most && !between.contains('\n')
}

pub(super) fn without_common_ends(texts: Sides<&str>, within: &Hunk) -> Hunk {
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

/// Where each line starts, and where the last one ends.
pub(super) fn line_starts(text: &str) -> Vec<usize> {
    let breaks = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1);
    let last_end = (!text.is_empty() && !text.ends_with('\n')).then_some(text.len());
    std::iter::once(0).chain(breaks).chain(last_end).collect()
}
