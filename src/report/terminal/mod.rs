//! The views of a change in the terminal.

mod cell;
pub(crate) mod clones;
mod columns;
mod palette;
mod screen;
mod summary;

use std::io::{self, Write};

pub(crate) use palette::{Ink, Palette};
pub(crate) use screen::Screen;

use super::escape::visible;
use super::hunks::Layout;
use super::{Report, ViewOptions};
use columns::Columns;

/// From this width on, two columns each hold most lines of code.
const WIDE: usize = 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    Auto,
    SideBySide,
    Inline,
    Summary,
}

impl View {
    fn is_side_by_side(self, screen: Screen) -> bool {
        self == Self::SideBySide
            || self == Self::Auto && screen.width.is_some_and(|width| width >= WIDE)
    }
}

pub(crate) fn write(
    out: &mut dyn Write,
    report: &Report,
    screen: Screen,
    view: View,
    options: ViewOptions,
) -> io::Result<()> {
    let side_by_side = view.is_side_by_side(screen);
    summary::write_overview(out, report, screen)?;
    for file in report.files() {
        screen.heading(out, &file.title(), &file.labels())?;
        if !file.diff.notes.is_empty() {
            let notes = super::wording::notes(file.diff).join("; ");
            writeln!(
                out,
                "   {}",
                screen.ink(Ink::Warning, format_args!("note: {}", visible(&notes)))
            )?;
        }
        match view {
            _ if !file.has_code() => {}
            View::Summary => summary::write_changes(out, file, screen)?,
            _ => Columns::new(
                out,
                &Layout::new(file, screen.palette.is_some()),
                screen,
                side_by_side,
            )
            .write(options.context)?,
        }
    }
    Ok(())
}
