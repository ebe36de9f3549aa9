//! Cuts a text into comments, strings, words and signs, by the marks that its rules list.

use std::ops::Range;

use super::kinds::Kind;
use super::rules::{Dialect, Tokens};
use crate::syntax::{MARKS, is_blank};

pub(super) struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
    /// A string or comment that the text ends in.
    pub is_unclosed: bool,
}

pub(super) fn cut(text: &str, rules: &Tokens, dialect: &Dialect) -> Vec<Token> {
    let (lexer, mut tokens, mut from) = (Lexer { rules, dialect }, Vec::new(), 0);
    while let Some(start) = (from..text.len()).find(|&at| !is_blank(text.as_bytes()[at])) {
        let (kind, length) = lexer.first_token(&text[start..]);
        from = length.map_or(text.len(), |length| start + length);
        tokens.push(Token { kind, range: start..from, is_unclosed: length.is_none() });
    }
    tokens
}

/// There are none if one of them is never closed, since the text is not of this dialect then.
pub(in crate::syntax) fn comments_and_strings(
    text: &str,
    rules: &Tokens,
    dialect: &Dialect,
) -> Vec<Range<usize>> {
    let tokens = cut(text, rules, dialect);
    if tokens.last().is_some_and(|it| it.is_unclosed) {
        return Vec::new();
    }
    let wanted = tokens.into_iter().filter(|it| matches!(it.kind, Kind::Comment | Kind::String));
    wanted.map(|it| it.range).collect()
}

#[derive(Clone, Copy)]
struct Lexer<'a> {
    rules: &'a Tokens,
    dialect: &'a Dialect,
}

/// A comment, string or interpolation that is open.
#[derive(Clone, Copy)]
struct Enclosure<'a> {
    opener: &'a str,
    closer: &'a str,
    content: Content,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Comment,
    Text,
    EscapedText,
    Code,
}

pub(in crate::syntax) fn starts_in_any_case(text: &str, start: &str) -> bool {
    text.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start))
}

/// The longest opener among `pairs` that starts `text`, in any case.
fn opened<'a>(text: &str, pairs: &[(&'a [[String; 2]], Content)]) -> Option<Enclosure<'a>> {
    let all = pairs.iter().flat_map(|&(pairs, content)| {
        pairs.iter().map(move |[opener, closer]| Enclosure { opener, closer, content })
    });
    all.filter(|it| starts_in_any_case(text, it.opener)).max_by_key(|it| it.opener.len())
}

impl<'a> Lexer<'a> {
    /// The length is `None` if the token is never closed.
    fn first_token(self, text: &'a str) -> (Kind, Option<usize>) {
        if self.opens_line_comment(text) {
            return (Kind::Comment, Some(text.find(['\n', '\r']).unwrap_or(text.len())));
        }
        if let Some((start, closer)) = self.chosen_quote(text) {
            return (Kind::String, text[start..].find(&closer).map(|at| start + at + closer.len()));
        }
        let enclosure = self.enclosure(text).or_else(|| self.bare_string(text));
        if let Some(enclosure) = enclosure.or_else(|| self.tagged_string(text)) {
            let is_comment = enclosure.content == Content::Comment;
            let kind = if is_comment { Kind::Comment } else { Kind::String };
            return (kind, self.end_of(text, enclosure));
        }
        if let Some(length) = self.listed_operator(text) {
            return (Kind::Mark, Some(length));
        }
        let is_operator = |it: char| self.rules.operator_signs.contains(it);
        let is_letter = |it: char| {
            it.is_ascii_alphanumeric()
                || !it.is_ascii()
                || it == MARKS.strings.escape
                || self.rules.word_signs.contains(it)
        };
        let first = text.chars().next().unwrap_or_default();
        let kind = match first {
            '0'..='9' => Kind::Number,
            _ if is_letter(first) => Kind::Word,
            _ if is_operator(first) => Kind::Mark,
            _ => return (Kind::Mark, Some(first.len_utf8())),
        };
        let mut is_escaped = first == MARKS.strings.escape;
        for (at, next) in text.char_indices().skip(1) {
            let belongs = if kind == Kind::Mark { is_operator(next) } else { is_letter(next) };
            let is_other = || !next.is_alphanumeric() && self.starts_token(&text[at..]);
            if next.is_ascii_whitespace() || !is_escaped && (!belongs || is_other()) {
                return (kind, Some(at));
            }
            is_escaped = !is_escaped && next == MARKS.strings.escape;
        }
        (kind, Some(text.len()))
    }

    fn starts_token(self, text: &str) -> bool {
        self.opens_line_comment(text)
            || self.enclosure(text).is_some()
            || self.listed_operator(text).is_some()
    }

    fn opens_line_comment(self, text: &str) -> bool {
        self.dialect.line_comments.iter().any(|opener| text.starts_with(opener))
    }

    fn listed_operator(self, text: &str) -> Option<usize> {
        self.rules.operators.iter().filter(|it| text.starts_with(*it)).map(String::len).max()
    }

    fn enclosure(self, text: &str) -> Option<Enclosure<'a>> {
        let dialect = self.dialect;
        let pairs = [
            (&self.rules.block_comments[..], Content::Comment),
            (&dialect.strings[..], Content::Text),
            (&dialect.escaped_strings[..], Content::EscapedText),
            (&dialect.interpolations[..], Content::Code),
        ];
        opened(text, &pairs)
    }

    fn bare_string(self, text: &str) -> Option<Enclosure<'a>> {
        let found = opened(text, &[(&self.rules.bare_strings, Content::EscapedText)])?;
        let first = self.enclosure(text[found.opener.len()..].trim_ascii_start());
        first
            .is_none_or(|it| matches!(it.content, Content::Code | Content::Comment))
            .then_some(found)
    }

    /// Where the text of a string such as `q'[it's]'` starts, and what closes it.
    fn chosen_quote(self, text: &str) -> Option<(usize, String)> {
        let opener = self.dialect.chosen_quotes.iter().find(|it| starts_in_any_case(text, it))?;
        let sign = text[opener.len()..].chars().next()?;
        let layout = &MARKS.layout;
        let mut pairs = layout.list_openers.iter().zip(&layout.list_closers);
        let mate = pairs.find(|(opener, _)| opener.starts_with(sign)).map(|it| it.1.clone());
        let mut closer = mate.unwrap_or_else(|| sign.to_string());
        closer.extend(opener.chars().next_back());
        Some((opener.len() + sign.len_utf8(), closer))
    }

    fn tagged_string(self, text: &'a str) -> Option<Enclosure<'a>> {
        let quote = self.rules.tag_quote?;
        let is_in_tag = |it: char| it.is_alphanumeric() || it == '_';
        let after_tag = text.strip_prefix(quote)?.trim_start_matches(is_in_tag);
        let opener = &text[..text.len() - after_tag.strip_prefix(quote)?.len()];
        Some(Enclosure { opener, closer: opener, content: Content::Text })
    }

    /// Code in a string may hold strings of its own, to any depth.
    fn end_of(self, text: &str, outermost: Enclosure<'a>) -> Option<usize> {
        let (mut open, mut at) = (vec![outermost], outermost.opener.len());
        while let Some(&innermost) = open.last() {
            let rest = &text[at..];
            let first = rest.chars().next()?;
            if rest.starts_with(innermost.closer) {
                open.pop();
                at += innermost.closer.len();
            } else if first == MARKS.strings.escape && innermost.content == Content::EscapedText {
                at = text.ceil_char_boundary(at + first.len_utf8() + 1);
            } else if let Some(inner) = self.nested(rest, innermost) {
                open.push(inner);
                at += inner.opener.len();
            } else {
                at += first.len_utf8();
            }
        }
        Some(at)
    }

    fn nested(self, text: &str, outer: Enclosure<'a>) -> Option<Enclosure<'a>> {
        match outer.content {
            Content::Code => self.enclosure(text),
            Content::Comment if self.dialect.comments_nest => {
                text.starts_with(outer.opener).then_some(outer)
            }
            _ => opened(text, &[(&self.dialect.interpolations, Content::Code)]),
        }
    }
}
