//! Strips from a token what only a formatter cares about.

use std::borrow::Cow;

use super::here_documents::is_joined;
use super::marks::StringMarks;
use super::words::is_unspaced;
use super::{MARKS, Roles, SyntaxTree, unify_line_breaks};
use crate::tree::NodeId;

impl SyntaxTree {
    /// A token's text in a form that two tokens share exactly when they mean the same.
    pub(crate) fn meaning(&self, leaf: NodeId) -> Cow<'_, str> {
        if let Some((region, leaf)) = self.region_of(leaf) {
            return region.tree.meaning(leaf);
        }
        let mut text = unify_line_breaks(self.text(leaf));
        if self.is(leaf, Roles::COMMENT) {
            let traits = &self.language().rules().traits;
            let is_exact = traits.exact_comments.iter().any(|mark| text.contains(mark))
                || is_read_by_programs(&text)
                || traits.doc_comments.iter().any(|marker| has_indented_code(&text, marker));
            return match is_exact {
                true => text.lines().map(str::trim_ascii).collect::<Vec<_>>().join("\n").into(),
                false => comment_words(&text, &traits.comment_tags).into(),
            };
        }
        if self.is(leaf, Roles::SPACED) {
            return squeeze(&text).into();
        }
        // A digit in the header of a block fixes its indentation, and so may a backslash.
        let is_fixed = || {
            if self.language().rules().traits.joins_indented_text && text.lines().any(is_joined) {
                return true;
            }
            let header = text.lines().next().unwrap_or_default();
            self.is(leaf, Roles::TEXT_BLOCK) && header.contains(|c: char| c.is_ascii_digit())
        };
        if self.is(leaf, Roles::INDENTED_TEXT) && text.contains('\n') && !is_fixed() {
            text = dedent(&text).into();
        }
        if self.is(leaf, Roles::FLOWED_TEXT) && text.contains('\n') {
            text = flow(&text).into();
        }
        let has_either_quote = match self.is(leaf, Roles::PLAIN_QUOTES) {
            true => {
                let body = MARKS.unquoted(&text);
                !MARKS.has_quote(body)
                    && !body.contains(MARKS.strings.escape)
                    && body.len() + 2 == text.len()
            }
            false => self.is(leaf, Roles::EITHER_QUOTE),
        };
        if has_either_quote && text.ends_with(MARKS.strings.other_quote) {
            text = with_usual_quotes(&text).into();
        }
        text
    }
}

/// Whether a comment has fenced code, an annotation with arguments such as `@Route("/a")`, or fields.
fn is_read_by_programs(comment: &str) -> bool {
    let marks = &MARKS.comments;
    let has_arguments = |after_tag: &str| {
        let is_in_name = |it: char| it.is_alphanumeric() || it == '_' || it == MARKS.strings.escape;
        after_tag.starts_with(char::is_alphabetic)
            && after_tag.trim_start_matches(is_in_name).starts_with(&MARKS.group_opener)
    };
    let is_margin = |it: char| it.is_ascii_whitespace() || marks.marker_signs.contains(&it);
    comment.contains(&marks.code_fence)
        || comment.split(marks.tag).skip(1).any(has_arguments)
        || has_fields(comment.lines().map(|line| line.trim_start_matches(is_margin)))
}

/// Whether two lines in a row start with a short name and a colon, as `Plugin Name: Owls` does.
pub(super) fn has_fields<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    const MOST_WORDS: usize = 3;
    let is_field = |line: &str| {
        let Some((name, value)) = line.split_once(MARKS.comments.field) else { return false };
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|it| it.is_alphanumeric() || matches!(it, ' ' | '-' | '_'))
            && name.split(' ').count() <= MOST_WORDS
            && value.starts_with([' ', '\t'])
    };
    let mut follows_field = false;
    lines.map(is_field).any(|is_field| std::mem::replace(&mut follows_field, is_field) && is_field)
}

/// Whether a comment has a block of code in Markdown's way: indented, at its start or after an
/// empty line.
fn has_indented_code(text: &str, marker: &str) -> bool {
    let lines = text.lines().filter_map(|line| line.trim_ascii_start().strip_prefix(marker));
    let before = std::iter::once("").chain(lines.clone());
    before
        .zip(lines)
        .any(|(before, line)| before.trim_ascii().is_empty() && line.starts_with("     "))
}

/// A comment's marker and words, without the markers of its later lines, so that it can be refilled.
/// A line that starts with a tag keeps its line break. On a line with a tag, strings keep their blanks.
fn comment_words(text: &str, tags: &[String]) -> String {
    let marks = &MARKS.comments;
    let (marker, rest) =
        text.split_at(text.len() - text.trim_start_matches(&marks.marker_signs[..]).len());
    let continuation =
        if marker.starts_with(&marks.block_opener) { &marks.block_margin } else { marker };
    let mut kept = format!("{marker} ");
    for (number, line) in rest.lines().map(str::trim_ascii_start).enumerate() {
        let line = line
            .strip_prefix(continuation)
            .filter(|_| number > 0 && line != marks.block_closer)
            .unwrap_or(line);
        let line = &line[..line.len() - MARKS.block_margins(text, line)[1]];
        let line = line.strip_suffix(&marks.block_closer).unwrap_or(line).trim_ascii();
        let is_tagged = line.starts_with(marks.tag) || tags.iter().any(|it| line.starts_with(it));
        if is_tagged && kept.len() > marker.len() + 1 {
            kept.push('\n');
        }
        let (has_tag, mut is_in_string) = (is_tagged || line.contains(marks.tag), false);
        for part in line.split_inclusive([' ', '\t']) {
            let word = part.trim_ascii_end();
            is_in_string ^= has_tag && quotes_around(word) % 2 == 1;
            if is_in_string {
                kept.push_str(part);
            } else if !word.is_empty() {
                // Where words have no blanks between them, a line may break anywhere.
                let before = kept.strip_suffix(' ').unwrap_or_default();
                let needs_no_blank = word.starts_with(is_unspaced) || before.ends_with(is_unspaced);
                if needs_no_blank && before.len() > marker.len() {
                    kept.pop();
                }
                kept.extend([word, " "]);
            }
        }
    }
    kept
}

/// How many quotes a word has that are no apostrophe between two letters.
fn quotes_around(word: &str) -> usize {
    let StringMarks { usual_quote, other_quote, .. } = MARKS.strings;
    let is_apostrophe = |at: usize| {
        word[at..].starts_with(other_quote)
            && word[..at].ends_with(char::is_alphabetic)
            && word[at + 1..].starts_with(char::is_alphabetic)
    };
    word.match_indices([usual_quote, other_quote]).filter(|&(at, _)| !is_apostrophe(at)).count()
}

/// Strips the indentation that all lines but the first share. A tab after spaces is text.
fn dedent(text: &str) -> String {
    let later = text.split('\n').skip(1).filter(|line| !line.trim_ascii().is_empty());
    let blank = later
        .clone()
        .find_map(|line| line.chars().next())
        .filter(|&first| first == '\t')
        .unwrap_or(' ');
    let indent_of = |line: &str| line.len() - line.trim_start_matches(blank).len();
    let common = later.map(indent_of).min().unwrap_or(0);
    let strip = |(number, line): (usize, &str)| match number {
        0 => line.to_owned(),
        _ => line[indent_of(line).min(common)..].to_owned(),
    };
    text.split('\n').enumerate().map(strip).collect::<Vec<_>>().join("\n")
}

/// Keeps the blanks in quotes, and one wherever two words or two signs would run together.
fn squeeze(text: &str) -> String {
    let (strings, layout) = (&MARKS.strings, &MARKS.layout);
    let is_quote = |it: char| it == strings.usual_quote || it == strings.other_quote;
    let is_word = |it: char| it.is_alphanumeric() || it == '_' || is_quote(it);
    let is_sign = |character: char| !is_word(character) && !layout.lone_signs.contains(&character);
    let mut kept = String::with_capacity(text.len());
    let (mut quote, mut is_escaped, mut has_gap) = (None, false, false);
    for character in text.replace(&[&layout.line_joiner, "\n"].concat(), "").chars() {
        if quote.is_none() && character.is_ascii_whitespace() {
            has_gap = true;
            continue;
        }
        let would_join =
            |last| is_word(last) && is_word(character) || is_sign(last) && is_sign(character);
        if std::mem::take(&mut has_gap) && kept.ends_with(would_join) {
            kept.push(' ');
        }
        kept.push(character);
        quote = match quote {
            Some(open) if open == character && !is_escaped => None,
            None if is_quote(character) => Some(character),
            _ => quote,
        };
        is_escaped = character == strings.escape && !is_escaped;
    }
    kept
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
fn with_usual_quotes(text: &str) -> String {
    let StringMarks { usual_quote, other_quote, long_quotes, .. } = &MARKS.strings;
    let (prefix, quoted) = text.split_at(text.find(*other_quote).unwrap_or(0));
    let encloses = |quote: &&String| quoted.len() >= 2 * quote.len() && quoted.starts_with(*quote);
    let width = long_quotes.iter().find(encloses).map_or(1, String::len);
    let usual = usual_quote.to_string();
    match quoted.get(width..quoted.len().saturating_sub(width)) {
        Some(inner) => format!("{prefix}{0}{inner}{0}", usual.repeat(width)),
        None => text.replace(*other_quote, &usual),
    }
}
