//! For languages in which so many blanks count that the rules say where they do not.
//!
//! ```text
//! total = a        total = a +      In Kotlin, Ruby and Swift the first is two statements.
//!     + b              b            A line break is free only next to a token that allows it.
//!
//! take [1]         take[1]          In Ruby the first is a call, and the second an index.
//! ```

use std::ops::Range;

use super::zones::{Counts, LINE_BREAKS, Zones};
use crate::syntax::{MARKS, Roles, SyntaxTree, unify_line_breaks};
use crate::tree::NodeId;

const MINDS_BLANKS: Roles = Roles::BLANK_BEFORE
    .union(Roles::BLANK_AFTER)
    .union(Roles::BALANCED)
    .union(Roles::VERBATIM)
    .union(Roles::NO_EMPTY_LINE);

/// Adds the places where the blanks beside a node count.
pub(super) fn add_blanks(tree: &SyntaxTree, zones: &mut Zones) {
    let (text, rules) = (tree.source(), tree.language().rules());
    if !rules.assigned.intersects(MINDS_BLANKS) {
        return;
    }
    for node in tree.nodes().filter(|&node| tree.is(node, MINDS_BLANKS)) {
        let Range { start, end } = tree.range(node);
        let (before, after) = (&text[..start], &text[end..]);
        let is_doubtful = tree.is(node, Roles::BALANCED) && !is_plainly_binary(before, after);
        if is_doubtful || tree.is(node, Roles::BLANK_BEFORE) && start > 0 {
            zones.add(Counts::Blank, start..start);
        }
        if is_doubtful || tree.is(node, Roles::BLANK_AFTER) {
            zones.add(Counts::Blank, end..end);
        }
        if tree.is(node, Roles::VERBATIM) {
            zones.add(Counts::Everything, start..end.saturating_sub(1));
        }
        if tree.is(node, Roles::NO_EMPTY_LINE) {
            let blanks_before = &before[before.trim_ascii_end().len()..];
            let blanks_after = &after[..after.len() - after.trim_ascii_start().len()];
            let sides = if tree.is_leaf(node) { 2 } else { 1 };
            for (blanks, at) in
                [(blanks_before, start), (blanks_after, end)].into_iter().take(sides)
            {
                if unify_line_breaks(blanks).matches('\n').nth(1).is_some() {
                    zones.add(Counts::Lines, at..at);
                }
            }
        }
    }
    if rules.traits.joins_lines {
        // Such a backslash makes text of the blank after it.
        let ends = text.match_indices(&MARKS.layout.line_joiner).map(|(at, it)| at + it.len());
        for end in ends.filter(|&end| text[end..].starts_with([' ', '\t'])) {
            zones.add(Counts::Everything, end..end);
        }
    }
}

/// Whether an operator has blanks on both sides, or touches its operands and no other sign.
fn is_plainly_binary(before: &str, after: &str) -> bool {
    let sides = [before.chars().next_back(), after.chars().next()];
    let is_operand =
        |it: char| it.is_alphanumeric() || it == '_' || MARKS.layout.lone_signs.contains(&it);
    sides.iter().flatten().all(char::is_ascii_whitespace)
        || sides.into_iter().flatten().all(is_operand)
}

/// The tokens that follow blanks at the end of a verbatim node's line, in order.
pub(super) fn trailing_blanks(tree: &SyntaxTree) -> Vec<usize> {
    let (text, mut found) = (tree.source(), Vec::new());
    if !tree.language().rules().assigned.contains(Roles::VERBATIM) {
        return found;
    }
    let is_open_ended = |&it: &NodeId| {
        tree.roles(it).contains(Roles::VERBATIM | Roles::NAMED) && !tree.is(it, Roles::BLANK_AFTER)
    };
    for node in tree.nodes().filter(is_open_ended) {
        let rest = &text[tree.range(node).end..];
        if rest.starts_with([' ', '\t']) {
            found.push(text.len() - rest.trim_ascii_start().len());
        }
    }
    found.sort_unstable();
    found
}

/// Whether a statement starts after `gap`, in a language whose statements end with their lines. `None`
/// in any other, and if the gap has brackets that only one version needs.
pub(super) fn starts_statement(tree: &SyntaxTree, gap: &Range<usize>) -> Option<bool> {
    let is_bracket = |it: char| MARKS.depth_change(it.encode_utf8(&mut [0; 4])) != 0;
    if !tree.language().rules().traits.lines_count
        || tree.source()[gap.clone()].contains(is_bracket)
    {
        return None;
    }
    let token = tree.leaves_in(gap.end..gap.end + 1).next()?;
    let around = std::iter::once(token).chain(tree.ancestors(token));
    let mut begun = around.take_while(|&it| tree.parser_range(it).start >= gap.start);
    Some(begun.any(|it| it != SyntaxTree::ROOT && tree.is(it, Roles::UNIT)))
}

/// What lies between one token and the next, where comments and optional signs are no tokens.
#[derive(Default)]
struct Gap {
    /// The roles of the token before and of the nodes that end with it.
    ended: Roles,
    /// The roles of the token after and of the nodes that begin with it.
    begun: Roles,
    follows_terminator: bool,
    has_terminator: bool,
    has_line_break: bool,
    /// A version that has this comment too has the line break too.
    has_line_comment: bool,
    /// A line with only a backslash is no empty line, and may end the statement before it.
    has_lone_joiner: bool,
}

impl Gap {
    fn is_unusual(&self) -> bool {
        let ends_statement = self.has_line_break || self.has_terminator;
        let is_free = self.has_line_comment
            || self.follows_terminator
            || self.begun.contains(Roles::MAY_START_LINE);
        self.has_lone_joiner
            || match self.ended.contains(Roles::CONTINUES_LINE) {
                true => self.has_terminator,
                false => !is_free && ends_statement != self.begun.contains(Roles::UNIT),
            }
    }
}

/// The tokens before which the lines break in an unusual way: within a statement, or not between two.
pub(super) fn unusual_breaks(tree: &SyntaxTree) -> Vec<usize> {
    let (text, mut flaws) = (tree.source(), Vec::new());
    if !tree.language().rules().traits.lines_count {
        return flaws;
    }
    let mut gap = Gap { ended: Roles::CONTINUES_LINE, ..Gap::default() };
    let (mut open, mut end, mut is_joined) = (Vec::<NodeId>::new(), 0, false);
    for node in tree.nodes().skip(1) {
        while let Some(closed) = open.pop_if(|it| tree.after(*it) <= node) {
            gap.ended |= tree.roles(closed);
        }
        let is_code = !tree.is(node, Roles::COMMENT | Roles::OPTIONAL);
        if is_code {
            gap.begun |= tree.roles(node);
        }
        if !tree.is_leaf(node) {
            open.push(node);
            continue;
        }
        let (range, token) = (tree.range(node), tree.text(node));
        let blanks = &text[end..range.start];
        let joined = ["\r\n", "\n", "\r"].into_iter().find_map(|it| blanks.strip_prefix(it));
        gap.has_line_break |= joined.filter(|_| is_joined).unwrap_or(blanks).contains(LINE_BREAKS);
        let is_terminator = token == MARKS.terminator;
        (end, is_joined) = (range.end, !is_code && token == MARKS.layout.line_joiner);
        if is_code {
            flaws.extend(gap.is_unusual().then_some(range.start));
            let ended = tree.roles(node);
            gap = Gap { ended, follows_terminator: is_terminator, ..Gap::default() };
        } else {
            gap.has_terminator |= is_terminator;
            gap.has_lone_joiner |= is_joined && blanks.contains(LINE_BREAKS);
            gap.has_line_comment |=
                tree.is(node, Roles::COMMENT) && !token.ends_with(&MARKS.comments.block_closer);
        }
    }
    flaws
}
