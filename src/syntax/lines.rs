//! Converts between byte offsets and lines and columns.

use std::ops::Range;

/// The distance between the checkpoints that keep a column on a very long line cheap.
const STRIDE: usize = 256;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ColumnUnit {
    Byte,
    Utf16,
    Character,
}

/// How an editor counts lines and columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Counting {
    pub unit: ColumnUnit,
    /// Whether a CR is a character like any other, in a text that has an LF.
    pub only_lf_ends_lines: bool,
}

impl From<ColumnUnit> for Counting {
    fn from(unit: ColumnUnit) -> Self {
        Self { unit, only_lf_ends_lines: false }
    }
}

/// A line and a column, both counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub line: usize,
    pub column: usize,
}

/// The lines of a text. As in LSP, LF, CRLF and a lone CR each end one.
#[derive(Clone, Debug)]
pub(crate) struct LineIndex {
    starts: Vec<u32>,
    /// The lines that follow a lone CR; empty if the text has no LF.
    after_lone_cr: Vec<usize>,
    /// Characters and UTF-16 units before each multiple of [`STRIDE`]; empty for ASCII.
    checkpoints: Vec<[u32; 2]>,
}

impl LineIndex {
    pub(crate) fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'));
        let (mut starts, mut after_lone_cr) = (vec![0], Vec::new());
        for at in ends {
            if bytes[at] == b'\r' {
                after_lone_cr.push(starts.len());
            }
            starts.push(at as u32 + 1);
        }
        if after_lone_cr.len() == starts.len() - 1 {
            after_lone_cr = Vec::new();
        }
        let mut checkpoints = Vec::new();
        if !text.is_ascii() {
            let mut total = [0, 0];
            checkpoints.push(total);
            for chunk in bytes.chunks_exact(STRIDE) {
                total[0] += count(chunk, ColumnUnit::Character) as u32;
                total[1] += count(chunk, ColumnUnit::Utf16) as u32;
                checkpoints.push(total);
            }
        }
        Self { starts, after_lone_cr, checkpoints }
    }

    /// The number of lines that a reader sees: nothing follows a last line break.
    pub(crate) fn count(&self, text: &str) -> usize {
        self.starts.len() - usize::from(self.starts.last() == Some(&(text.len() as u32)))
    }

    /// The line that holds `offset`.
    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start as usize <= offset) - 1
    }

    /// The same in a sweep through the text, which has come to `line` and needs no search.
    pub(crate) fn line_from(&self, line: usize, offset: usize) -> usize {
        line + self.starts[line + 1..].iter().take_while(|&&start| start as usize <= offset).count()
    }

    /// The bytes of a line without its line break. Past the last line, the end of the text.
    pub(crate) fn line(&self, text: &str, line: usize) -> Range<usize> {
        let start_of =
            |line| self.starts.get(line).map_or(text.len(), |&start: &u32| start as usize);
        let (start, next) = (start_of(line), start_of(line.saturating_add(1)));
        start..start + text[start..next].trim_end_matches(['\r', '\n']).len()
    }

    /// Where `offset` is. An offset past the end counts as the end.
    pub(crate) fn position(
        &self,
        text: &str,
        offset: usize,
        counting: impl Into<Counting>,
    ) -> Position {
        let Counting { unit, only_lf_ends_lines } = counting.into();
        let offset = text.floor_char_boundary(offset);
        let (mut line, mut joined) = (self.line_of(offset), 0);
        if only_lf_ends_lines {
            while self.after_lone_cr.binary_search(&line).is_ok() {
                line -= 1;
            }
            joined = self.after_lone_cr.partition_point(|&it| it < line);
        }
        let start = self.starts[line] as usize;
        let column = self.before(text, offset, unit) - self.before(text, start, unit);
        Position { line: line - joined, column }
    }

    /// The bytes of a line up to its LF, where only an LF ends one.
    fn line_up_to_lf(&self, text: &str, mut line: usize) -> Range<usize> {
        for &joined in &self.after_lone_cr {
            line = line.saturating_add(usize::from(joined <= line));
        }
        let own = self.line(text, line);
        match text[own.start..].find('\n') {
            Some(length) => own.start..own.start + length,
            None if self.after_lone_cr.is_empty() => own,
            None => own.start..text.len(),
        }
    }

    /// The offset of a position, drawn back to the end of its line or the start of its character.
    pub(crate) fn offset(
        &self,
        text: &str,
        position: Position,
        counting: impl Into<Counting>,
    ) -> usize {
        let Counting { unit, only_lf_ends_lines } = counting.into();
        let line = match only_lf_ends_lines {
            true => self.line_up_to_lf(text, position.line),
            false => self.line(text, position.line),
        };
        let mut column = 0;
        for (offset, character) in text[line.clone()].char_indices() {
            column += count(character.encode_utf8(&mut [0; 4]).as_bytes(), unit);
            if column > position.column {
                return line.start + offset;
            }
        }
        line.end
    }

    /// The number of units before `offset` in the whole text.
    fn before(&self, text: &str, offset: usize, unit: ColumnUnit) -> usize {
        match self.checkpoints.get(offset / STRIDE) {
            Some(totals) if unit != ColumnUnit::Byte => {
                let rest = &text.as_bytes()[offset - offset % STRIDE..offset];
                totals[usize::from(unit == ColumnUnit::Utf16)] as usize + count(rest, unit)
            }
            _ => offset,
        }
    }
}

/// Counts each character at its first byte, so `bytes` may be cut anywhere.
fn count(bytes: &[u8], unit: ColumnUnit) -> usize {
    let units = |&byte: &u8| match (unit, byte) {
        (ColumnUnit::Byte, _) => 1,
        (_, 0x80..=0xBF) => 0,
        (ColumnUnit::Utf16, 0xF0..) => 2,
        _ => 1,
    };
    bytes.iter().map(units).sum()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn where_only_lf_ends_lines_a_cr_is_a_column(text in "[aé\r\n]{0,12}\n[a\r]{0,3}") {
            let counting = Counting { unit: ColumnUnit::Byte, only_lf_ends_lines: true };
            let lines = LineIndex::new(&text);
            for offset in (0..=text.len()).filter(|&it| text.is_char_boundary(it)) {
                let line = text[..offset].matches('\n').count();
                let column = offset - text[..offset].rfind('\n').map_or(0, |at| at + 1);
                prop_assert_eq!(lines.position(&text, offset, counting), Position { line, column });
                prop_assert_eq!(lines.offset(&text, Position { line, column }, counting), offset);
            }
        }
    }
}
