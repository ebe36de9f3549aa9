//! Draws lines into one column of the terminal: the gutter, colours, tabs, wide characters and wrapping.

use std::fmt::{self, Write};

use anstyle::Style;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::{Ink, Screen};
use crate::diff::{ChangeKind, Side};
use crate::report::escape::spelled;
use crate::report::line::{Aside, Line, Look, symbol};

/// However narrow the terminal, code gets this many columns.
const MIN_ROOM: usize = 8;

/// One row of the terminal within a column.
#[derive(Default)]
pub(super) struct Strip {
    pub text: String,
    pub width: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Gutter {
    pub digits: usize,
    /// Whether it has room for both sides' numbers, and a sign for the side.
    pub is_inline: bool,
}

impl Gutter {
    fn text(self, line: &Line, side: Side, numbers: [Option<usize>; 2]) -> String {
        let digits = self.digits;
        let [first, second] = numbers.map(|number| {
            fmt::from_fn(move |out| match number {
                Some(number) => write!(out, "{:digits$}", number + 1),
                None => write!(out, "{:digits$}", ""),
            })
        });
        let sign = if side == Side::Old { '-' } else { '+' };
        let mark = line.aside.map(Aside::symbol).or(line.kind.map(|kind| symbol(kind, side)));
        match (self.is_inline, mark) {
            (false, mark) => format!("{first} {} ", mark.unwrap_or(' ')),
            (true, None) => format!("{first} {second}    "),
            (true, Some(mark)) if line.kind.is_none() => format!("{first} {second}  {mark} "),
            (true, Some(mark)) if mark == sign => format!("{first} {second} {sign}  "),
            (true, Some(mark)) => format!("{first} {second} {sign}{mark} "),
        }
    }

    fn numbers(self) -> usize {
        if self.is_inline { 2 * self.digits + 1 } else { self.digits }
    }

    fn width(self) -> usize {
        self.numbers() + 3 + usize::from(self.is_inline)
    }
}

pub(super) struct Cell {
    screen: Screen,
    gutter: Gutter,
    /// The columns for text, or `None` for no wrapping.
    room: Option<usize>,
    done: Vec<Strip>,
    strip: Strip,
    style: Style,
    /// The style of the blanks that fill up a tinted row.
    fill: Style,
    /// The indentation that a wrapped line keeps.
    hang: usize,
    /// Without colour, the marks that go under this strip's changed tokens: one byte a column.
    carets: String,
}

impl Cell {
    /// A column of `width`, gutter included.
    pub(super) fn new(screen: Screen, gutter: Gutter, width: Option<usize>) -> Self {
        let room = width.map(|width| width.saturating_sub(gutter.width()).max(MIN_ROOM));
        Self {
            screen,
            gutter,
            room,
            done: Vec::new(),
            strip: Strip::default(),
            style: Style::new(),
            fill: Style::new(),
            hang: 0,
            carets: String::new(),
        }
    }

    pub(super) fn width(&self) -> usize {
        self.gutter.width() + self.room.unwrap_or_default()
    }

    /// Takes what has been drawn.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = Strip> {
        self.done.drain(..)
    }

    /// Draws a line under one number, or in an inline gutter the old and the new one.
    pub(super) fn line(&mut self, line: &Line, side: Side, numbers: [Option<usize>; 2]) {
        let ink = self.ink(line.kind.map_or(Ink::Faint, |kind| Ink::Accent(kind, side)));
        self.push(ink, &self.gutter.text(line, side, numbers), self.gutter.width());

        let palette = self.screen.palette;
        let style = |look, emphasis| {
            palette.map_or(Style::new(), |palette| palette.code(look, emphasis, line.tint, side))
        };
        self.fill = style(Look::Plain, None);
        self.hang = self.indentation(line).min(self.room.unwrap_or_default() / 2);
        let mut column = 0;
        for piece in &line.pieces {
            let caret = piece
                .emphasis
                .filter(|_| palette.is_none() && line.is_underlined)
                .map(|kind| if kind == ChangeKind::Rename { '^' } else { symbol(kind, side) });
            self.flow(&piece.text, style(piece.look, piece.emphasis), caret, &mut column);
        }
        self.end_strip();
        (self.fill, self.hang) = (Style::new(), 0);
    }

    fn indentation(&self, line: &Line) -> usize {
        let bytes = line.pieces.iter().flat_map(|piece| piece.text.bytes());
        let width = |byte| match byte {
            b' ' => Some(1),
            b'\t' => Some(self.screen.tab_width),
            _ => None,
        };
        bytes.map_while(width).sum()
    }

    /// Draws words of ours after a symbol in the gutter.
    pub(super) fn notice(&mut self, symbol: char, text: &str, ink: Ink) {
        let (style, indent) = (self.ink(ink), self.gutter.width() - 2);
        self.push(style, &format!("{:indent$}{symbol} ", ""), self.gutter.width());
        self.flow(text, style, None, &mut 0);
        self.end_strip();
    }

    fn ink(&self, ink: Ink) -> Style {
        self.screen.palette.map_or(Style::new(), |palette| palette.ink(ink))
    }

    fn free(&self) -> Option<usize> {
        self.room.map(|_| self.width().saturating_sub(self.strip.width))
    }

    /// `column` counts from the start of the line, so that tab stops do not depend on wrapping.
    fn flow(&mut self, text: &str, style: Style, caret: Option<char>, column: &mut usize) {
        for (index, run) in text.split('\t').enumerate() {
            if index > 0 {
                let blanks = " ".repeat(self.screen.tab_width - *column % self.screen.tab_width);
                *column += self.flow_ascii(&blanks, style, caret);
            }
            if run.is_ascii() {
                *column += self.flow_ascii(run, style, caret);
                continue;
            }
            for cluster in run.graphemes(true) {
                *column += match cluster.width() {
                    // A mark or joiner with nothing to attach to would not be seen.
                    0 => self.flow_ascii(
                        &cluster.chars().map(spelled).collect::<String>(),
                        style,
                        caret,
                    ),
                    width => {
                        self.put(cluster, width, style, caret);
                        width
                    }
                };
            }
        }
    }

    /// Breaks between words where it can. Returns the columns taken.
    fn flow_ascii(&mut self, text: &str, style: Style, caret: Option<char>) -> usize {
        let mut rest = text;
        while let (Some(free), Some(room)) =
            (self.free().filter(|&free| free < rest.len()), self.room)
        {
            let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
            let cut_word = rest.as_bytes()[..=free]
                .iter()
                .rev()
                .take_while(|byte| is_word(byte))
                .count()
                .saturating_sub(1);
            let (head, tail) =
                rest.split_at(if cut_word <= room / 3 { free - cut_word } else { free });
            self.put(head, head.len(), style, caret);
            self.continue_below();
            rest = tail;
        }
        self.put(rest, rest.len(), style, caret);
        text.len()
    }

    fn put(&mut self, text: &str, width: usize, style: Style, caret: Option<char>) {
        if self.free().is_some_and(|free| free < width) {
            self.continue_below();
        }
        if let Some(caret) = caret.filter(|_| width > 0) {
            self.carets.extend(std::iter::repeat_n(' ', self.strip.width - self.carets.len()));
            self.carets.extend(std::iter::repeat_n(caret, width));
        }
        self.push(style, text, width);
    }

    fn continue_below(&mut self) {
        self.end_strip();
        let (numbers, rest) = (self.gutter.numbers(), self.gutter.width() - self.gutter.numbers());
        self.push(
            self.ink(Ink::Faint),
            &format!("{:>numbers$}{:rest$}", '↪', ""),
            self.gutter.width(),
        );
        self.push(self.fill, &" ".repeat(self.hang), self.hang);
    }

    fn push(&mut self, style: Style, text: &str, width: usize) {
        if !text.is_empty() {
            self.set_style(style);
            self.strip.text.push_str(text);
            self.strip.width += width;
        }
    }

    fn set_style(&mut self, style: Style) {
        if style != self.style {
            // Writing to a string cannot fail.
            let _ = write!(self.strip.text, "{:#}{style}", self.style);
            self.style = style;
        }
    }

    fn end_strip(&mut self) {
        if let Some(free) = self.free().filter(|_| self.fill.get_bg_color().is_some()) {
            self.push(self.fill, &" ".repeat(free), free);
        }
        self.set_style(Style::new());
        self.done.push(std::mem::take(&mut self.strip));
        if !self.carets.is_empty() {
            self.done
                .push(Strip { width: self.carets.len(), text: std::mem::take(&mut self.carets) });
        }
    }
}
