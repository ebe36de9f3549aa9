//! What a terminal can show, and the pieces that every command's view is built from.

use std::fmt::{self, Display};
use std::io::{self, Write};

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::{Ink, Palette};
use crate::report::escape::{quoted_parts, visible};

/// The length of rules when lines may be of any length.
const DEFAULT_RULE: usize = 80;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Screen {
    /// `None` for no colour.
    pub palette: Option<Palette>,
    /// `None` where lines are not to be wrapped, as in a pipe.
    pub width: Option<usize>,
    pub tab_width: usize,
}

impl Screen {
    /// `text` in a style. Whatever comes from a file or its name must be made [`visible`] first.
    pub(crate) fn ink(self, ink: Ink, text: impl Display) -> impl Display {
        let style = self.palette.map_or(Style::new(), |palette| palette.ink(ink));
        fmt::from_fn(move |formatter| write!(formatter, "{style}{text}{style:#}"))
    }

    /// A message, made visible, in which what stands between backticks is bold.
    pub(crate) fn message(self, message: &str) -> impl Display {
        fmt::from_fn(move |formatter| {
            quoted_parts(&visible(message)).into_iter().enumerate().try_for_each(|(index, part)| {
                let ink = if index % 2 == 1 { Ink::Bold } else { Ink::Plain };
                write!(
                    formatter,
                    "{}{}",
                    self.ink(Ink::Faint, if index > 0 { "`" } else { "" }),
                    self.ink(ink, part)
                )
            })
        })
    }

    /// A heavy rule that holds a title and a few labels. What does not fit goes on lines below.
    pub(crate) fn heading(
        self,
        out: &mut dyn Write,
        title: &str,
        labels: &[String],
    ) -> io::Result<()> {
        let title = visible(title);
        write!(out, "{} {}", self.ink(Ink::Faint, "━━"), self.ink(Ink::Bold, &title))?;
        let mut used = 3 + title.width();
        for label in labels.iter().map(|label| visible(label)) {
            if self.width.is_some_and(|width| used + 3 + label.width() > width) {
                write!(out, "\n  ")?;
                used = 2;
            }
            write!(out, " {} {label}", self.ink(Ink::Faint, '·'))?;
            used += 3 + label.width();
        }
        self.finish_rule(out, Ink::Faint, "━", used)
    }

    /// A light rule, with a title unless that is empty.
    pub(crate) fn rule(self, out: &mut dyn Write, title: &str) -> io::Result<()> {
        if title.is_empty() {
            return writeln!(
                out,
                "{}",
                self.ink(Ink::Rule, "─".repeat(self.width.unwrap_or(DEFAULT_RULE)))
            );
        }
        let title = visible(title);
        write!(out, "{} {title}", self.ink(Ink::Rule, "──"))?;
        self.finish_rule(out, Ink::Rule, "─", 3 + title.width())
    }

    fn finish_rule(
        self,
        out: &mut dyn Write,
        ink: Ink,
        stroke: &str,
        used: usize,
    ) -> io::Result<()> {
        match self.width.unwrap_or(DEFAULT_RULE).saturating_sub(used + 1) {
            0 => writeln!(out),
            rest => writeln!(out, " {}", self.ink(ink, stroke.repeat(rest))),
        }
    }
}
