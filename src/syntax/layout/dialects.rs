//! Finds what one dialect of a format reads otherwise than another, and the lines that none reads.
//!
//! ```text
//! select a // b          a comment in one database, and a division in another
//! .mode csv              a command for the database's client, which ends with its line
//! ```

use std::ops::Range;

use super::zones::{Counts, LINE_BREAKS, Zones, whole_lines};
use crate::syntax::formats::{Tokens, comments_and_strings, starts_in_any_case};
use crate::syntax::{Roles, SyntaxTree, trim_blanks};
use crate::tree::NodeId;

pub(super) fn add_disputes(tree: &SyntaxTree, zones: &mut Zones) {
    let Some(rules) = tree.language().format().map(|it| &it.tokens) else { return };
    for dialect in &rules.dialects {
        for range in comments_and_strings(tree.source(), rules, dialect) {
            let Range { start, end } = trim_blanks(tree.source(), range.clone());
            if tree.leaves_in(start..end).next().is_some_and(|it| tree.range(it) == (start..end)) {
                continue;
            }
            zones.add(Counts::Everything, start + 1..end - 1);
            if dialect.line_comments.iter().any(|it| tree.source()[range.clone()].starts_with(it)) {
                zones.add(Counts::LineBreak, end..end);
            }
        }
    }
    if !rules.statements.is_empty() {
        add_commands(tree, rules, zones);
    }
}

/// A statement is understood from the first of its lines that starts with a known word.
fn add_commands(tree: &SyntaxTree, rules: &Tokens, zones: &mut Zones) {
    let text = tree.source();
    let is_among = |words: &[String], token: NodeId| {
        words.iter().any(|it| it.eq_ignore_ascii_case(tree.text(token)))
    };
    let (mut is_understood, mut line, mut command_end) = (false, 0..0, 0);
    for node in tree.nodes().skip(1).filter(|&it| !tree.is(it, Roles::COMMENT)) {
        is_understood &= tree.parent(node) != Some(SyntaxTree::ROOT);
        if !tree.is_leaf(node) {
            continue;
        }
        let start = tree.range(node).start;
        if start >= line.end {
            line = trim_blanks(text, whole_lines(text, start..start));
            is_understood &= !is_command(&text[start..line.end], rules);
        }
        if is_understood || start < command_end {
            continue;
        }
        if is_among(&rules.statements, node) {
            is_understood = true;
            continue;
        }
        command_end = line.end;
        zones.add(Counts::LineBreak, start..line.end);
        if is_among(&rules.line_statements, node) {
            continue;
        }
        zones.add(Counts::Everything, start + 1..line.end - 1);
        if !text[start..].starts_with(char::is_alphabetic) {
            zones.add(Counts::Margin, start..start);
        }
        // To the client, a quote on this line may open no string.
        let last = tree.last_leaf_in(start..line.end);
        if last.is_some_and(|it| tree.text(it).contains(LINE_BREAKS)) {
            return zones.add(Counts::Everything, start + 1..text.len());
        }
    }
}

/// Whether a client takes the line for its own even in the midst of a statement.
fn is_command(line: &str, rules: &Tokens) -> bool {
    let starts = |mark: &String| {
        let is_word = |it: char| it.is_alphanumeric() || it == '_';
        starts_in_any_case(line, mark)
            && !(mark.ends_with(is_word) && line[mark.len()..].starts_with(is_word))
    };
    rules.commands.iter().any(starts) || rules.lone_commands.iter().any(|it| it == line)
}
