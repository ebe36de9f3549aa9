//! A few numbered lines of one file.

use std::io::{self, Write};
use std::ops::Range;

use super::Screen;
use super::cell::{Cell, Gutter};
use crate::diff::Side;
use crate::report::line::Source;

impl Screen {
    /// Numbered lines of code with their marks. `lines` count from 0.
    pub(crate) fn excerpt(
        self,
        out: &mut dyn Write,
        source: &Source,
        lines: Range<usize>,
    ) -> io::Result<()> {
        let gutter =
            Gutter { digits: (lines.end.max(1).ilog10() as usize + 1).max(4), is_inline: false };
        let mut cell = Cell::new(self, gutter, self.width);
        for number in lines {
            cell.line(&source.line(number), Side::New, [Some(number), None]);
            cell.drain().try_for_each(|strip| writeln!(out, "{}", strip.text))?;
        }
        Ok(())
    }
}
