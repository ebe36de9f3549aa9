//! Finds the blanks that mean something although a grammar skips them.
//!
//! Each becomes a token, but only in the layout that is unusual, so that ordinary code has none.

use std::ops::Range;

use super::Roles;

const LINE_BREAKS: [char; 2] = ['\n', '\r'];

/// Watches the gap after a token whose line matters.
#[derive(Default)]
pub(super) struct LineWatch(Option<(Roles, usize)>);

impl LineWatch {
    #[inline]
    pub(super) fn note_token(&mut self, roles: Roles, end: usize) {
        if roles.intersects(Roles::ENDS_LINE | Roles::JOINS_LINE) {
            self.0 = Some((roles, end));
        }
    }

    /// A token that ends its node has nothing to be joined to.
    #[inline]
    pub(super) fn note_node_end(&mut self) {
        self.0.take_if(|(roles, _)| roles.contains(Roles::JOINS_LINE));
    }

    /// Whether the next node, which begins at `start`, is on the unusual line.
    #[inline]
    pub(super) fn is_unusual(&mut self, text: &str, roles: Roles, start: usize) -> bool {
        let Some((token, end)) = self.0.take_if(|_| !roles.contains(Roles::COMMENT)) else {
            return false;
        };
        let breaks_line = text.get(end..start).is_some_and(|gap| gap.contains(LINE_BREAKS));
        match token.contains(Roles::ENDS_LINE) {
            true => !breaks_line,
            false => breaks_line && !roles.contains(Roles::OPTIONAL),
        }
    }
}

/// The blanks before `start` and their width, if nothing else is before it on its line.
pub(super) fn indentation(text: &str, start: usize) -> Option<(Range<usize>, usize)> {
    let before = text.get(..start)?.trim_end_matches([' ', '\t']);
    let advance = |width: usize, blank| if blank == b'\t' { width / 8 * 8 + 8 } else { width + 1 };
    let starts_line = before.is_empty() || before.ends_with(LINE_BREAKS);
    starts_line.then(|| (before.len()..start, text[before.len()..start].bytes().fold(0, advance)))
}

/// Where a block of lines under a header ends. The parser's end depends on what follows the block.
pub(super) fn end_of_text_block(text: &str, block: Range<usize>) -> usize {
    let solid = text[block.clone()].trim_ascii_end();
    let mut end = block.start + solid.len();
    let mut lines = solid.split(LINE_BREAKS);
    let keeps_empty_lines = lines.next().is_some_and(|header| header.contains('+'));
    let indent_of = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let indent = lines.find(|line| indent_of(line) < line.len()).map_or(usize::MAX, indent_of);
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
