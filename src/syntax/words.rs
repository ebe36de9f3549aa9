//! What counts as a blank and as a word in any text.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;

use aho_corasick::AhoCorasick;

/// Whether a byte is an ASCII blank. Other spaces, such as U+00A0, are text: they often break code.
#[inline]
pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The number of bytes that are not blank.
#[inline]
pub(crate) fn solid_len(text: &str) -> usize {
    text.bytes().filter(|&byte| !is_blank(byte)).count()
}

/// `range` without the blanks at its ends.
#[inline]
pub(crate) fn trim_blanks(text: &str, mut range: Range<usize>) -> Range<usize> {
    let bytes = text.as_bytes();
    while range.start < range.end && is_blank(bytes[range.start]) {
        range.start += 1;
    }
    while range.start < range.end && is_blank(bytes[range.end - 1]) {
        range.end -= 1;
    }
    range
}

/// `text` with LF for every line break.
pub(crate) fn unify_line_breaks(text: &str) -> Cow<'_, str> {
    match text.bytes().fold(false, |found, byte| found | (byte == b'\r')) {
        true => text.replace("\r\n", "\n").replace('\r', "\n").into(),
        false => text.into(),
    }
}

/// Cuts `range` into runs of letters and digits, runs of blanks, and single other characters.
pub(crate) fn words(text: &str, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut at = range.start;
    std::iter::from_fn(move || {
        let mut rest = text.get(at..range.end)?.char_indices();
        let class = Class::of(rest.next()?.1);
        let next =
            rest.find(|&(_, character)| class == Class::Single || Class::of(character) != class);
        let start = at;
        at = next.map_or(range.end, |(offset, _)| start + offset);
        Some(start..at)
    })
}

/// Finds many names in a text in one pass.
pub(crate) struct WordFinder(Option<AhoCorasick>);

impl WordFinder {
    pub(crate) fn new<'a>(words: impl IntoIterator<Item = &'a str>) -> Self {
        let words: BTreeSet<_> = words.into_iter().filter(|it| !it.is_empty()).collect();
        Self((!words.is_empty()).then(|| AhoCorasick::new(words).ok()).flatten())
    }

    /// Each place where one of them stands, and is no part of a longer name.
    pub(crate) fn find<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
        let is_in_name = |it: char| it.is_alphanumeric() || it == '_';
        let hits = self.0.iter().flat_map(move |it| it.find_overlapping_iter(text));
        hits.map(|hit| hit.range()).filter(move |it| {
            !text[..it.start].ends_with(is_in_name) && !text[it.end..].starts_with(is_in_name)
        })
    }
}

/// Whether a character is Chinese or Japanese, which put no blanks between words.
pub(super) fn is_unspaced(character: char) -> bool {
    matches!(character, '\u{3000}'..='\u{9FFF}' | '\u{FF00}'..='\u{FF65}')
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Word,
    Blank,
    Single,
}

impl Class {
    fn of(character: char) -> Self {
        match character {
            ' ' | '\t'..='\r' => Self::Blank,
            // A run of these would be a whole sentence.
            _ if is_unspaced(character) => Self::Single,
            '_' | '\u{300}'..='\u{36F}' => Self::Word,
            _ if character.is_alphanumeric() => Self::Word,
            _ => Self::Single,
        }
    }
}
