//! Cuts text into tokens without a grammar: well enough to see where a grammar needs help.

use std::ops::Range;

use serde::Deserialize;

use crate::syntax::{MARKS, is_blank};

/// The tag of a raw string is at most this long.
const LONGEST_TAG: usize = 16;

/// How a language spells its comments, strings and signs.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Spelling {
    line_comment: Option<String>,
    pub(super) block_comment: Option<[String; 2]>,
    quotes: Vec<char>,
    /// Directly after a word, this quote is a part of some prose and opens no string.
    apostrophe: Option<char>,
    /// The end of a raw string's prefix, and the brackets inside its tags: `R"tag(text)tag"`.
    raw_string: Option<(String, char, char)>,
    /// It may stand between two digits.
    digit_separator: Option<char>,
    /// Those of more than one character, each before any that it starts with.
    signs: Vec<String>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(rename_all = "lowercase")]
pub(in crate::syntax) enum Class {
    Word,
    Number,
    String,
    Comment,
    Sign,
    /// A backslash at the end of a line.
    Joiner,
}

#[derive(Clone, Debug)]
pub(in crate::syntax) struct Lexeme {
    pub range: Range<usize>,
    pub class: Class,
    /// A line break that no backslash joins comes directly before it.
    pub starts_line: bool,
}

pub(super) fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

fn is_line_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

impl Spelling {
    /// The tokens in `range`, which hold all of its bytes that are not blank.
    pub(in crate::syntax) fn lex<'a>(
        &'a self,
        text: &'a str,
        range: Range<usize>,
    ) -> impl Iterator<Item = Lexeme> + 'a {
        let (text, mut at, mut is_joined) = (&text[..range.end], range.start, false);
        let (bytes, joiner) = (text.as_bytes(), MARKS.layout.line_joiner.as_str());
        std::iter::from_fn(move || {
            let (mut breaks, is_first) = (0, at == range.start);
            while is_blank(*bytes.get(at)?) {
                let is_first_half = bytes[at] == b'\r' && bytes.get(at + 1) == Some(&b'\n');
                breaks += usize::from(is_line_break(bytes[at]) && !is_first_half);
                at += 1;
            }
            let (class, length) = self.token(&text[at..], joiner);
            let starts_line = is_first || breaks > usize::from(is_joined);
            (at, is_joined) = (at + length, class == Class::Joiner);
            Some(Lexeme { range: at - length..at, class, starts_line })
        })
    }

    fn token(&self, rest: &str, joiner: &str) -> (Class, usize) {
        let bytes = rest.as_bytes();
        if bytes[0].is_ascii_digit() {
            return (Class::Number, self.number(bytes));
        }
        let word = bytes.iter().take_while(|&&it| is_in_word(it)).count();
        if word > 0 && self.apostrophe.is_some_and(|it| rest[word..].starts_with(it)) {
            return (Class::Word, word + 1);
        }
        if let Some(length) = self.string(rest, word) {
            return (Class::String, length);
        }
        if word > 0 {
            return (Class::Word, word);
        }
        let is_joiner = |it: &str| it.bytes().next().is_some_and(is_line_break);
        match bytes.get(1) {
            _ if rest.strip_prefix(joiner).is_some_and(is_joiner) => (Class::Joiner, joiner.len()),
            _ if self.line_comment.as_ref().is_some_and(|it| rest.starts_with(it)) => {
                (Class::Comment, memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len()))
            }
            Some(next) if next.is_ascii_punctuation() => match &self.block_comment {
                Some([opener, closer]) if rest.starts_with(opener) => {
                    let inner = rest[opener.len()..].find(closer);
                    (
                        Class::Comment,
                        inner.map_or(rest.len(), |it| opener.len() + it + closer.len()),
                    )
                }
                _ => {
                    let is_next =
                        |it: &&String| it.as_bytes()[0] == bytes[0] && rest.starts_with(*it);
                    (Class::Sign, self.signs.iter().find(is_next).map_or(1, String::len))
                }
            },
            _ => (Class::Sign, 1),
        }
    }

    fn number(&self, bytes: &[u8]) -> usize {
        let separates = |at: usize| {
            Some(char::from(bytes[at])) == self.digit_separator
                && bytes.get(at + 1).is_some_and(u8::is_ascii_hexdigit)
        };
        let belongs = |&at: &usize| is_in_word(bytes[at]) || bytes[at] == b'.' || separates(at);
        (0..bytes.len()).take_while(belongs).count()
    }

    /// The length of the string whose quote follows a prefix. One that its line leaves open is none.
    fn string(&self, rest: &str, prefix: usize) -> Option<usize> {
        const LONGEST_PREFIX: usize = 3;
        let bytes = rest.as_bytes();
        let quote = *bytes.get(prefix).filter(|&&it| self.quotes.contains(&it.into()))?;
        if prefix > LONGEST_PREFIX {
            return None;
        }
        if let Some((raw, opener, closer)) = &self.raw_string
            && rest[..=prefix].ends_with(raw)
        {
            let after = &rest[prefix + 1..];
            let tag = after[..after.floor_char_boundary(LONGEST_TAG + 1)].split_once(*opener)?.0;
            let end = format!("{closer}{tag}{}", char::from(quote));
            return Some(after.find(&end).map_or(rest.len(), |at| prefix + 1 + at + end.len()));
        }
        let (mut at, escape) = (prefix + 1, MARKS.strings.escape);
        loop {
            at += match *bytes.get(at)? {
                byte if byte == quote => return Some(at + 1),
                byte if is_line_break(byte) => return None,
                byte if char::from(byte) == escape => {
                    2 + usize::from(bytes[at + 1..].starts_with(b"\r\n"))
                }
                _ => 1,
            };
        }
    }
}
