//! Cuts a text into comments, strings, words and signs, by the marks that its rules list.

use std::ops::Range;

use super::kinds::Kind;
use super::rules::Tokens;
use crate::syntax::{MARKS, is_blank};

pub(super) struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
    /// A string or comment that the text ends in.
    pub is_unclosed: bool,
}

pub(super) fn cut(text: &str, rules: &Tokens) -> Vec<Token> {
    let (mut tokens, mut from) = (Vec::new(), 0);
    while let Some(start) = (from..text.len()).find(|&at| !is_blank(text.as_bytes()[at])) {
        let (kind, length) = first_token(&text[start..], rules);
        from = length.map_or(text.len(), |length| start + length);
        tokens.push(Token { kind, range: start..from, is_unclosed: length.is_none() });
    }
    tokens
}

/// The length is `None` if the token is never closed.
fn first_token(text: &str, rules: &Tokens) -> (Kind, Option<usize>) {
    if let Some(found) = enclosed(text, rules) {
        return found;
    }
    let is_operator = |it: char| rules.operator_signs.contains(it);
    let is_letter = |it: char| {
        it.is_ascii_alphanumeric()
            || !it.is_ascii()
            || it == MARKS.strings.escape
            || rules.word_signs.contains(it)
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
        let is_other = || !next.is_alphanumeric() && opens_something(&text[at..], rules);
        if next.is_ascii_whitespace() || !is_escaped && (!belongs || is_other()) {
            return (kind, Some(at));
        }
        is_escaped = !is_escaped && next == MARKS.strings.escape;
    }
    (kind, Some(text.len()))
}

fn opens_something(text: &str, rules: &Tokens) -> bool {
    let pairs = rules.block_comments.iter().chain(&rules.strings).map(|[opener, _]| opener);
    pairs.chain(&rules.line_comments).any(|opener| text.starts_with(opener))
}

/// The comment or string that starts `text`.
fn enclosed(text: &str, rules: &Tokens) -> Option<(Kind, Option<usize>)> {
    let opens = |[opener, _]: &&[String; 2]| {
        text.get(..opener.len()).is_some_and(|it| it.eq_ignore_ascii_case(opener))
    };
    if rules.line_comments.iter().any(|opener| text.starts_with(opener)) {
        return Some((Kind::Comment, Some(text.find(['\n', '\r']).unwrap_or(text.len()))));
    }
    if let Some([opener, closer]) = rules.block_comments.iter().find(opens) {
        return Some((Kind::Comment, end_of(text, opener.len(), closer, false)));
    }
    let is_bare = |[opener, _]: &&[String; 2]| {
        let inside = text[opener.len()..].trim_ascii_start();
        !rules.strings.iter().any(|[quote, _]| inside.starts_with(quote))
    };
    let bare = rules.bare_strings.iter().find(opens).filter(is_bare);
    if let Some([opener, closer]) = rules.strings.iter().find(opens).or(bare) {
        return Some((
            Kind::String,
            end_of(text, opener.len(), closer, rules.strings_have_escapes),
        ));
    }
    let quote = rules.tag_quote?;
    let after_tag =
        text.strip_prefix(quote)?.trim_start_matches(|it: char| it.is_alphanumeric() || it == '_');
    let opener = &text[..text.len() - after_tag.strip_prefix(quote)?.len()];
    Some((Kind::String, end_of(text, opener.len(), opener, false)))
}

fn end_of(text: &str, from: usize, closer: &str, has_escapes: bool) -> Option<usize> {
    let is_escaped = |at: usize| {
        let escapes = text[from..at].chars().rev().take_while(|&it| it == MARKS.strings.escape);
        has_escapes && escapes.count() % 2 == 1
    };
    let mut places = text[from..].match_indices(closer).map(|(at, _)| from + at);
    places.find(|&at| !is_escaped(at)).map(|at| at + closer.len())
}
