//! Strips from a token what only a formatter cares about.

use std::borrow::Cow;

use super::{Roles, SyntaxTree, is_blank, words};
use crate::tree::NodeId;

impl SyntaxTree {
    /// A token's text in a form that two tokens share exactly when they mean the same.
    pub(crate) fn meaning(&self, leaf: NodeId) -> Cow<'_, str> {
        let mut text = unify_line_breaks(self.text(leaf));
        if self.is(leaf, Roles::COMMENT) {
            return comment_words(&text).into();
        }
        if self.is(leaf, Roles::INDENTED_TEXT) && text.contains('\n') {
            text = dedent(&text).into();
        }
        if self.is(leaf, Roles::FLOWED_TEXT) && text.contains('\n') {
            text = flow(&text).into();
        }
        if self.is(leaf, Roles::EITHER_QUOTE) && text.ends_with('\'') {
            text = with_double_quotes(&text).into();
        }
        text
    }
}

/// `text` with LF for every line break.
pub(crate) fn unify_line_breaks(text: &str) -> Cow<'_, str> {
    match text.contains('\r') {
        true => text.replace("\r\n", "\n").replace('\r', "\n").into(),
        false => text.into(),
    }
}

/// The words of a comment, without the markers that start its later lines, so that it can be refilled.
fn comment_words(text: &str) -> String {
    let marker_len = text.bytes().take_while(u8::is_ascii_punctuation).count();
    let marker = &text[..marker_len];
    let mut kept = String::with_capacity(text.len());
    for (number, line) in text.lines().map(str::trim_ascii_start).enumerate() {
        let line = line.strip_prefix(marker).filter(|_| number > 0).unwrap_or(line);
        for word in words(line, 0..line.len()).filter(|word| !is_blank(line.as_bytes()[word.start]))
        {
            kept.push_str(&line[word]);
            kept.push(' ');
        }
    }
    kept
}

fn dedent(text: &str) -> String {
    let indent_of = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let later = text.split('\n').skip(1).filter(|line| indent_of(line) < line.len());
    let common = later.map(indent_of).min().unwrap_or(0);
    let strip = |(number, line): (usize, &str)| match number {
        0 => line.to_owned(),
        _ => line[indent_of(line).min(common)..].to_owned(),
    };
    text.split('\n').enumerate().map(strip).collect::<Vec<_>>().join("\n")
}

/// Joins lines with a space. An empty line is kept, since it may stand for a line break.
fn flow(text: &str) -> String {
    let last = text.matches('\n').count();
    let trim = |(number, line): (usize, &str)| {
        let line = if number > 0 { line.trim_ascii_start() } else { line };
        let line = if number < last { line.trim_ascii_end() } else { line };
        match line {
            "" if number == 0 || number == last => None,
            "" => Some("\n".to_owned()),
            _ => Some(line.to_owned()),
        }
    };
    text.split('\n').enumerate().filter_map(trim).collect::<Vec<_>>().join(" ")
}

/// Changes the quotes at both ends, and none between them.
fn with_double_quotes(text: &str) -> String {
    let (prefix, quoted) = text.split_at(text.find('\'').unwrap_or(0));
    let quotes = if quoted.len() >= 6 && quoted.starts_with("'''") { 3 } else { 1 };
    match quoted.get(quotes..quoted.len().saturating_sub(quotes)) {
        Some(inner) => format!("{prefix}{0}{inner}{0}", "\"".repeat(quotes)),
        None => text.replace('\'', "\""),
    }
}
