//! Finds the comments that a program reads, and the lines that they speak of.
//!
//! ```text
//! load(a)  # noqa        load(a)          the comment has left its line
//!                        # noqa
//! ```

use std::ops::Range;

use super::zones::{Counts, Zones, whole_lines};
use crate::syntax::{MARKS, Roles, SyntaxTree, trim_blanks};

/// A head directive counts in this many lines.
const HEAD_LINES: usize = 2;

/// The line that names a script's interpreter, or would if nothing came before it.
pub(super) fn shebang(text: &str) -> Option<Range<usize>> {
    let first = text.len() - text.trim_ascii_start().len();
    let (start, marks) = (&text[first..], &MARKS.comments);
    let is_shebang =
        start.starts_with(&marks.shebang) && !start.starts_with(&marks.inner_attribute);
    is_shebang.then(|| trim_blanks(text, whole_lines(text, first..first)))
}

pub(super) fn add_directives(tree: &SyntaxTree, zones: &mut Zones) {
    let (text, traits) = (tree.source(), &tree.language().rules().traits);
    if let Some(line) = shebang(text) {
        zones.add(Counts::Everything, 0..line.end - 1);
        zones.add(Counts::LineBreak, line);
    }
    for line in lines_with(tree, &traits.directives) {
        add_line(tree, line, zones);
    }
    for line in lines_with(tree, &traits.next_line_directives) {
        let next = trim_blanks(text, line.end..text.len()).start;
        zones.add(Counts::Lines, line.end..line.end);
        zones.add(Counts::LineBreak, trim_blanks(text, whole_lines(text, next..next)));
        add_line(tree, line, zones);
    }
    for line in lines_with(tree, &traits.margin_directives) {
        zones.add(Counts::Margin, line.start..line.start);
        add_line(tree, line, zones);
    }
    for line in lines_with(tree, &traits.head_directives) {
        if text[..line.start].matches('\n').nth(HEAD_LINES - 1).is_none() {
            zones.add(Counts::Lines, 0..line.start);
            add_line(tree, line, zones);
        }
    }
    for (code, _) in traits.preambles.iter().flat_map(|it| text.match_indices(it)) {
        let end = text[..code].trim_ascii_end().len();
        if let Some(comment) = comment_at(tree, end.saturating_sub(1)) {
            zones.add(Counts::Everything, comment.start + 1..code);
        }
    }
}

/// The line must keep its ends, and the comment on it must keep its blanks.
fn add_line(tree: &SyntaxTree, line: Range<usize>, zones: &mut Zones) {
    for comment in tree.leaves_in(line.clone()).filter(|&it| tree.is(it, Roles::COMMENT)) {
        let Range { start, end } = tree.range(comment);
        zones.add(Counts::Everything, start.max(line.start) + 1..end.min(line.end) - 1);
    }
    zones.add(Counts::LineBreak, line);
}

/// The lines on which a comment holds one of `marks`, without the blanks at their ends.
fn lines_with(tree: &SyntaxTree, marks: &[String]) -> Vec<Range<usize>> {
    let (text, mut lines) = (tree.source(), Vec::<Range<usize>>::new());
    for mark in marks {
        for at in memchr::memmem::find_iter(text.as_bytes(), mark) {
            let is_known = lines.last().is_some_and(|line| line.contains(&at));
            if !is_known && comment_at(tree, at).is_some() {
                lines.push(trim_blanks(text, whole_lines(text, at..at)));
            }
        }
    }
    lines
}

fn comment_at(tree: &SyntaxTree, offset: usize) -> Option<Range<usize>> {
    let token = tree.leaves_in(offset..offset + 1).next()?;
    tree.is(token, Roles::COMMENT).then(|| tree.range(token))
}
