//! Gets a long file past a grammar that counts lines in 16 bits.
//!
//! Where that count overflows, the grammar misses a line break and reports an error, unless the
//! next token is a comment. So the parser is given empty lines up to the overflow and then a
//! comment, and both are cut out of its tree again.

use tree_sitter::{InputEdit, Point, Tree};

use super::Language;

/// The count at which the first overflow comes. It counts CR and LF alike.
const FIRST_OVERFLOW: usize = 1 << 15;
/// Among this many lines before an overflow, the least indented is outside any string.
const LINES_TO_CHOOSE_FROM: usize = 1 << 13;

/// A text with the padding in it.
pub(super) struct Padded {
    pub text: String,
    /// The edits that take the padding out, last first.
    removals: Vec<InputEdit>,
}

impl Padded {
    /// `None` if the text needs no padding.
    pub(super) fn of(text: &str, language: &Language) -> Option<Self> {
        let breaks = || memchr::memchr2_iter(b'\n', b'\r', text.as_bytes());
        if text.len() < FIRST_OVERFLOW || breaks().count() < FIRST_OVERFLOW {
            return None;
        }
        let comment = language.rules().traits.overflow_comment.as_ref()?;
        let starts: Vec<_> = std::iter::once(0).chain(breaks().map(|at| at + 1)).collect();
        let indentation = |line: usize| {
            let rest = &text[starts[line]..];
            let code = rest.trim_start_matches(' ');
            let is_empty = code.starts_with(['\n', '\r']);
            if is_empty { usize::MAX } else { rest.len() - code.len() }
        };
        let mut padded = Self { text: String::new(), removals: Vec::new() };
        let (mut copied, mut overflow) = (0, FIRST_OVERFLOW);
        while overflow < starts.len() {
            let candidates = overflow - LINES_TO_CHOOSE_FROM..=overflow;
            let line = candidates.rev().min_by_key(|&line| indentation(line))?;
            padded.text.push_str(&text[copied..starts[line]]);
            padded.pad(overflow - line, comment);
            (copied, overflow) = (starts[line], line + 2 * FIRST_OVERFLOW - 1);
        }
        padded.text.push_str(&text[copied..]);
        Some(padded)
    }

    fn pad(&mut self, empty_lines: usize, comment: &str) {
        let start = self.text.len();
        let row = memchr::memchr_iter(b'\n', self.text.as_bytes()).count();
        self.text.extend([&"\n".repeat(empty_lines), comment, "\n"]);
        let removal = InputEdit {
            start_byte: start,
            old_end_byte: self.text.len(),
            new_end_byte: start,
            start_position: Point::new(row, 0),
            old_end_position: Point::new(row + empty_lines + 1, 0),
            new_end_position: Point::new(row, 0),
        };
        self.removals.insert(0, removal);
    }

    /// Makes the tree of the padded text that of the original.
    pub(super) fn strip(&self, mut tree: Tree) -> Tree {
        self.removals.iter().for_each(|removal| tree.edit(removal));
        tree
    }
}
