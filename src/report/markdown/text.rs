//! Writes any text so that a forge makes no link, mention or markup of it.
//!
//! Escaping cannot do that: GitHub looks for `@name`, `#12` and addresses after it has undone the
//! escapes. It leaves only code spans alone, so each word that could be anything goes into one.

use crate::diff::Sides;
use crate::report::escape::{quoted_parts, visible};

/// Longer code is cut, so that no one item crowds out the others.
const MAX_CODE_BYTES: usize = 1000;
/// From this many hexadecimal digits on, a word is linked to the commit of that name.
const SHORTEST_COMMIT_NAME: usize = 7;

/// Any text as a code span.
pub(crate) fn code(text: &str) -> String {
    let text = shortened(text);
    let longest_run = most_backticks(&text);
    let fence = "`".repeat(longest_run + 1);
    // Markdown takes one blank off each end, if both have one.
    let needs_padding = text.is_empty() || longest_run > 0 || text.starts_with(' ');
    let padding = if needs_padding { " " } else { "" };
    format!("{fence}{padding}{text}{padding}{fence}")
}

/// Old and new lines as a fenced block, without the indentation that they share.
pub(super) fn diff_block(lines: &Sides<Vec<&str>>) -> String {
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let solid = lines.old.iter().chain(&lines.new).filter(|line| !line.trim().is_empty());
    let shared = solid.map(|line| indentation(line)).min().unwrap_or(0);
    let mut body = String::new();
    for (sign, lines) in [('-', &lines.old), ('+', &lines.new)] {
        for line in lines {
            let line = line[shared.min(indentation(line))..].replace('\t', "    ");
            body += &format!("{sign} {}\n", shortened(&line));
        }
    }
    let fence = "`".repeat(most_backticks(&body).max(2) + 1);
    format!("{fence}diff\n{body}{fence}")
}

fn shortened(text: &str) -> String {
    let text = visible(text);
    match text.floor_char_boundary(MAX_CODE_BYTES) {
        end if end < text.len() => format!("{}…", &text[..end]),
        _ => text.into_owned(),
    }
}

/// The length of the longest run of them.
fn most_backticks(text: &str) -> usize {
    text.split(|it| it != '`').map(str::len).max().unwrap_or(0)
}

/// A message. What it quotes in backticks is code, and so is each word that is not plain.
pub(crate) fn prose(message: &str) -> String {
    let mut markdown = String::new();
    for (index, part) in quoted_parts(message).into_iter().enumerate() {
        if index % 2 == 1 {
            push_code(&mut markdown, part);
        } else {
            part.split_inclusive(' ').for_each(|word| push_word(&mut markdown, word));
        }
    }
    markdown
}

/// Markdown as the cell of a table, where a bar would end the cell even inside a code span.
pub(crate) fn cell(markdown: &str) -> String {
    markdown.replace('|', "\\|")
}

fn push_word(markdown: &mut String, word: &str) {
    let rest = word.trim_start_matches('(');
    let core = rest.trim_end_matches([' ', ',', ';', ':', '.', ')']);
    if is_plain(core) {
        return markdown.push_str(word);
    }
    markdown.push_str(&word[..word.len() - rest.len()]);
    push_code(markdown, core);
    markdown.push_str(&rest[core.len()..]);
}

fn push_code(markdown: &mut String, text: &str) {
    // Two fences that touch would be read as one.
    if markdown.ends_with('`') {
        markdown.push(' ');
    }
    markdown.push_str(&code(text));
}

fn is_plain(word: &str) -> bool {
    let is_commit_name = |part: &str| {
        part.len() >= SHORTEST_COMMIT_NAME && part.bytes().all(|it| it.is_ascii_hexdigit())
    };
    let is_number = word.chars().all(|it| it.is_ascii_digit() || it == '%');
    // A word with a digit may be a reference, such as `GH-12`.
    let is_letters = word.chars().all(|it| it.is_alphabetic() || "-'·→".contains(it));
    (is_number || is_letters) && !word.split(|it: char| !it.is_alphanumeric()).any(is_commit_name)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// What a Markdown reader sees outside code spans. `None` if a span is left open.
    fn outside_code(markdown: &str) -> Option<String> {
        let (mut outside, mut fence, mut rest) = (String::new(), None, markdown);
        while let Some(character) = rest.chars().next() {
            let run = rest.len() - rest.trim_start_matches('`').len();
            match fence {
                None if run == 0 => outside.push(character),
                None => fence = Some(run),
                Some(open) if open == run => fence = None,
                Some(_) => {}
            }
            rest = &rest[run.max(character.len_utf8())..];
        }
        fence.is_none().then_some(outside)
    }

    #[test]
    fn what_could_be_a_link_a_mention_or_markup_is_code() {
        for (message, expected) in [
            ("moved `__a__` to *b*/[c](d).py", "moved `__a__` to `*b*/[c](d).py`"),
            (
                "copy of www.example.com/a.py:1, and 2 more",
                "copy of `www.example.com/a.py:1`, and 2 more",
            ),
            ("to (@octocat) #1 GH-2 :x: deadbeef", "to (`@octocat`) `#1` `GH-2` `:x`: `deadbeef`"),
            ("inserted `a`b` \x1b", r"inserted `` `a`b` `` `\x1b`"),
            ("`a`.py is 91% alike", "`a` `.py` is 91% alike"),
        ] {
            assert_eq!(prose(message), expected);
        }
        assert_eq!(cell(&code("a|<b>")), r"`a\|<b>`");
    }

    #[test]
    fn no_line_ends_its_block() {
        let lines = Sides { old: vec!["  ```", ""], new: vec!["   @a\r"] };
        assert_eq!(diff_block(&lines), "````diff\n- ```\n- \n+  @a\\r\n````");
    }

    proptest! {
        #[test]
        fn no_sign_is_left_outside_code(text in "(www.|a|7| |`|\n|[ -~]){0,24}") {
            prop_assert_eq!(outside_code(&code(&text)), Some(String::new()));
            let outside = outside_code(&prose(&text)).unwrap();
            let is_harmless = |it: char| it.is_alphanumeric() || " (),;:.-'%".contains(it);
            prop_assert!(outside.chars().all(is_harmless), "{outside}");
        }
    }
}
