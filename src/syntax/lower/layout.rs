//! Finds the blanks that mean something although a grammar skips them.
//!
//! Each becomes a token, but only in the layout that is unusual, so that ordinary code has none.

use std::ops::Range;

use crate::syntax::rules::BlockHeader;
use crate::syntax::{MARKS, Roles, unify_line_breaks};

const LINE_BREAKS: [char; 2] = ['\n', '\r'];

/// Watches the gaps in which it matters where the lines break.
#[derive(Default)]
pub(super) struct LineWatch {
    /// What is usual after the last token, and where that ends.
    expected: Option<(Gap, usize)>,
    /// The end of the last node that has to be on one line.
    one_line_end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Gap {
    LineBreak,
    NoLineBreak,
    NoEmptyLine,
}

impl LineWatch {
    #[inline]
    pub(super) fn note_token(&mut self, roles: Roles, end: usize) {
        if roles.contains(Roles::ENDS_LINE) {
            self.expected = Some((Gap::LineBreak, end));
        } else if roles.contains(Roles::JOINS_LINE) {
            self.expected = Some((Gap::NoLineBreak, end));
        }
    }

    pub(super) fn note_attached_comment(&mut self, end: usize) {
        self.expected = Some((Gap::NoEmptyLine, end));
    }

    /// A token that ends its node has nothing to be joined to.
    #[inline]
    pub(super) fn note_node_end(&mut self) {
        self.expected.take_if(|(gap, _)| *gap == Gap::NoLineBreak);
    }

    /// Whether the next node is on an unusual line. The last token ends at `from`.
    #[inline]
    pub(super) fn is_unusual(
        &mut self,
        text: &str,
        roles: Roles,
        from: usize,
        node: &Range<usize>,
    ) -> bool {
        let gap = |from| text.get(from..node.start).unwrap_or_default();
        if roles.contains(Roles::ONE_LINE) {
            self.one_line_end = node.end;
        }
        if node.start < self.one_line_end
            && line_breaks(gap(from)) > gap(from).matches(&MARKS.layout.line_joiner).count()
        {
            return true;
        }
        let is_comment = roles.contains(Roles::COMMENT);
        match self.expected.take_if(|(gap, _)| !is_comment || *gap == Gap::NoEmptyLine) {
            None => false,
            Some((Gap::LineBreak, end)) => line_breaks(gap(end)) == 0,
            Some((Gap::NoLineBreak, end)) => {
                line_breaks(gap(end)) > 0 && !roles.contains(Roles::OPTIONAL)
            }
            Some((Gap::NoEmptyLine, end)) => line_breaks(gap(end)) > 1,
        }
    }
}

pub(super) fn line_breaks(text: &str) -> usize {
    unify_line_breaks(text).matches('\n').count()
}

/// Whether the line that `rest` starts with ends in a header such as `|2`, which counts the
/// indentation of its block from that of the line.
pub(super) fn fixes_indentation(rest: &str, marks: &BlockHeader) -> bool {
    let line = rest.split(LINE_BREAKS).next().unwrap_or_default();
    let code = line.split(&marks.comment).next().unwrap_or_default();
    let header = code
        .split_ascii_whitespace()
        .next_back()
        .and_then(|word| word.strip_prefix(&marks.openers[..]));
    header.is_some_and(|it| {
        matches!(it.trim_matches([marks.keep, marks.strip]).as_bytes(), [b'1'..=b'9'])
    })
}

/// The blanks before `start` and their width, if nothing else is before it on its line.
pub(super) fn indentation(text: &str, start: usize) -> Option<(Range<usize>, usize)> {
    let before = text.get(..start)?.trim_end_matches([' ', '\t']);
    let advance = |width: usize, blank| if blank == b'\t' { width / 8 * 8 + 8 } else { width + 1 };
    let starts_line = before.is_empty() || before.ends_with(LINE_BREAKS);
    starts_line.then(|| (before.len()..start, text[before.len()..start].bytes().fold(0, advance)))
}

/// Where a block of lines under a header ends. The parser's end depends on what follows the block.
pub(super) fn end_of_text_block(text: &str, block: Range<usize>, marks: &BlockHeader) -> usize {
    let solid = text[block.clone()].trim_ascii_end();
    let mut end = block.start + solid.len();
    let mut lines = solid.split(LINE_BREAKS);
    let keeps_empty_lines = lines.next().is_some_and(|header| header.contains(marks.keep));
    let indent_of = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let indent = match fixes_indentation(solid, marks) {
        // It is counted from a parent that is out of sight here, so any blank may be text.
        true => 0,
        false => lines.find(|line| indent_of(line) < line.len()).map_or(usize::MAX, indent_of),
    };
    let rest = &text[end..];
    let mut at = end;
    for (number, line) in
        rest[..rest.len() - rest.trim_ascii_start().len()].split_inclusive(LINE_BREAKS).enumerate()
    {
        let blanks = line.trim_end_matches(LINE_BREAKS).len();
        let is_whole = blanks < line.len() || at + blanks == text.len();
        if is_whole && keeps_empty_lines {
            end = at + line.len();
        } else if is_whole && indent < usize::MAX && (number == 0 || blanks > indent) {
            end = at + blanks;
        }
        at += line.len();
    }
    end
}
