//! Arranges a file's hunks in one column or in two.

use std::io::{self, Write};
use std::ops::Range;

use super::cell::{Cell, Gutter, Strip};
use super::{Ink, Screen};
use crate::diff::{ChangeKind, Row, Side, Sides};
use crate::report::hunks::Layout;

/// The width of two columns where nothing says how wide they may be.
const DEFAULT_WIDTH: usize = 160;
const DIVIDER: &str = " │ ";

pub(super) struct Columns<'a> {
    out: &'a mut dyn Write,
    layout: &'a Layout<'a>,
    screen: Screen,
    cells: Sides<Cell>,
    arrangement: Arrangement,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Arrangement {
    SideBySide,
    Inline,
    /// The file has only this side.
    Single(Side),
}

impl<'a> Columns<'a> {
    pub(super) fn new(
        out: &'a mut dyn Write,
        layout: &'a Layout<'a>,
        mut screen: Screen,
        side_by_side: bool,
    ) -> Self {
        let arrangement = match &layout.sources {
            Sides { old: None, .. } => Arrangement::Single(Side::New),
            Sides { new: None, .. } => Arrangement::Single(Side::Old),
            _ if side_by_side => Arrangement::SideBySide,
            _ => Arrangement::Inline,
        };
        let gutter = Gutter {
            digits: layout.number_width().max(3),
            is_inline: arrangement == Arrangement::Inline,
        };
        let widths = match arrangement {
            Arrangement::SideBySide => {
                let widths = column_widths(&mut screen);
                Sides::from_fn(|side| Some(widths[side]))
            }
            _ => Sides::from_fn(|_| screen.width),
        };
        Self {
            out,
            layout,
            screen,
            cells: Sides::from_fn(|side| Cell::new(screen, gutter, widths[side])),
            arrangement,
        }
    }

    /// Where it `follows` other lines under the same heading, a rule always parts it from them.
    pub(super) fn write(mut self, context: usize, follows: bool) -> io::Result<()> {
        let (layout, mut shown) = (self.layout, None);
        for stretch in layout.stretches(context) {
            let gap = shown.map(|end| end..stretch.start);
            let gap = gap.filter(|gap| layout.is_within_transfer(gap.clone()));
            match gap.and_then(|gap| layout.folded_transfer(gap)) {
                Some((side, kind, text)) => self.left_out(side, kind, &text)?,
                None => match layout.scope(stretch.clone()) {
                    scope if scope.is_empty() && shown.is_none() && !follows => {}
                    scope => self.screen.rule(self.out, &scope)?,
                },
            }
            shown = Some(stretch.end);
            for part in layout.parts(stretch) {
                match layout.folded_move(layout.rows[part.start]) {
                    Some((side, text)) => self.left_out(side, ChangeKind::Move, &text)?,
                    None => self.hunk(part)?,
                }
            }
        }
        Ok(())
    }

    fn left_out(&mut self, side: Side, kind: ChangeKind, text: &str) -> io::Result<()> {
        self.cells[side].notice('⋮', text, Ink::Accent(kind, side));
        self.flush()
    }

    fn hunk(&mut self, hunk: Range<usize>) -> io::Result<()> {
        let layout = self.layout;
        if self.arrangement != Arrangement::Inline {
            return layout.rows[hunk]
                .iter()
                .try_for_each(|&row| self.row(row, &Side::BOTH, |side| [row[side], None]));
        }
        layout.in_one_column(hunk).into_iter().try_for_each(|row| {
            let side = if row.new.is_some() { Side::New } else { Side::Old };
            self.row(row, &[side], |_| [row.old, row.new])
        })
    }

    fn row(
        &mut self,
        row: Row,
        sides: &[Side],
        numbers: impl Fn(Side) -> [Option<usize>; 2],
    ) -> io::Result<()> {
        for &side in sides {
            for label in self.layout.labels(row, side) {
                self.cells[side].notice('╭', &label.text, Ink::Accent(label.kind, side));
            }
        }
        self.flush()?;
        for &side in sides {
            if let Some((_, line)) = self.layout.line(row, side) {
                self.cells[side].line(&line, side, numbers(side));
            }
        }
        self.flush()
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.arrangement == Arrangement::SideBySide {
            return write_beside(self.out, self.screen, &mut self.cells);
        }
        let mut strips = self.cells.old.drain().chain(self.cells.new.drain());
        strips.try_for_each(|strip| writeln!(self.out, "{}", strip.text.trim_end_matches(' ')))
    }
}

/// The widths of two columns. A screen without a width gets one.
pub(super) fn column_widths(screen: &mut Screen) -> Sides<usize> {
    let both = screen.width.get_or_insert(DEFAULT_WIDTH).saturating_sub(DIVIDER.chars().count());
    Sides { old: both / 2, new: both / 2 }
}

/// Writes what two cells hold, side by side.
pub(super) fn write_beside(
    out: &mut dyn Write,
    screen: Screen,
    cells: &mut Sides<Cell>,
) -> io::Result<()> {
    let width = cells.old.width();
    let (mut left, mut right) = (cells.old.drain(), cells.new.drain());
    loop {
        let (left, right): (Strip, Strip) = match (left.next(), right.next()) {
            (None, None) => return Ok(()),
            (left, right) => (left.unwrap_or_default(), right.unwrap_or_default()),
        };
        let (padding, right) = (width.saturating_sub(left.width), right.text.trim_end_matches(' '));
        let divider = if right.is_empty() { DIVIDER.trim_end() } else { DIVIDER };
        writeln!(out, "{}{:padding$}{}{right}", left.text, "", screen.ink(Ink::Rule, divider))?;
    }
}
