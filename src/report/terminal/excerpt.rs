//! A few numbered lines of one file.

use std::io::{self, Write};
use std::ops::Range;

use super::Screen;
use super::cell::{Cell, Gutter};
use crate::diff::Side;
use crate::report::line::{Line, Source};

impl Screen {
    /// Numbered lines of code with their marks. `lines` count from 0.
    pub(crate) fn excerpt(
        self,
        out: &mut dyn Write,
        source: &Source,
        lines: Range<usize>,
    ) -> io::Result<()> {
        let digits = (lines.end.max(1).ilog10() as usize + 1).max(4);
        self.lines(out, lines.map(|number| (number, source.line(number))), digits)
    }

    /// Lines with their indices, whose numbers take `digits` columns.
    pub(super) fn lines<'a>(
        self,
        out: &mut dyn Write,
        lines: impl IntoIterator<Item = (usize, Line<'a>)>,
        digits: usize,
    ) -> io::Result<()> {
        let mut cell = Cell::new(self, Gutter { digits, is_inline: false }, self.width);
        for (number, line) in lines {
            cell.line(&line, Side::New, [Some(number), None]);
            cell.drain().try_for_each(|strip| writeln!(out, "{}", strip.text))?;
        }
        Ok(())
    }
}
