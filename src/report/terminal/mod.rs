//! The views of a change in the terminal.

mod cell;
pub(crate) mod clones;
mod columns;
mod excerpt;
mod header;
pub(crate) mod late;
mod listing;
mod palette;
mod screen;
mod summary;

use std::io::{self, Write};

pub(crate) use listing::{write_names, write_stat};
pub(crate) use palette::{Ink, Palette};
pub(crate) use screen::Screen;

use super::escape::visible;
use super::folds::Folds;
use super::wording::{self, overview};
use super::{File, ViewOptions};
use crate::review::Review;
use columns::Columns;

/// From this width on, two columns each hold most lines of code.
const WIDE: usize = 120;
/// Enough files to share among the cores, and few enough that a pager soon has its first page.
const FILES_AT_ONCE: usize = 32;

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
    review: &Review,
    screen: Screen,
    view: View,
    options: ViewOptions,
) -> io::Result<()> {
    let folds =
        Folds::new(review, ViewOptions { fold: options.fold && view != View::Summary, ..options });
    let is_alone = review.diff.files.len() == 1 && review.ignored == 0;
    if !is_alone {
        writeln!(out, "{}", screen.ink(Ink::Bold, folds.headline()))?;
    }
    if view == View::Summary {
        summary::write_overview(out, review, screen)?;
        return review.files().try_for_each(|file| {
            write_heading(out, file, &file.labels(), screen)?;
            if file.has_code() { summary::write_changes(out, file, screen) } else { Ok(()) }
        });
    }
    if is_alone {
        // git prints one such view after another, so each starts with the name of its file.
        let mut labels = folds.labels(review.file(0));
        if let risks @ 1.. = review.risks().count() {
            labels.insert(0, wording::counted(risks, "risk"));
        }
        labels.extend((!folds.groups().is_empty()).then(|| overview::HOW_TO_UNFOLD.to_owned()));
        write_heading(out, review.file(0), &labels, screen)?;
    }
    header::write(out, &folds, screen)?;
    let render = |&file: &_| {
        let mut text = Vec::new();
        if !is_alone && folds.needs_heading(file) {
            write_heading(&mut text, file, &folds.labels(file), screen)?;
        }
        write_code(&mut text, &folds, file, screen, view.is_side_by_side(screen)).map(|()| text)
    };
    for batch in Vec::from_iter(review.files()).chunks(FILES_AT_ONCE) {
        for text in review.diff.matching.cores().map(batch, render) {
            out.write_all(&text?)?;
        }
    }
    Ok(())
}

fn write_heading(
    out: &mut dyn Write,
    file: File,
    labels: &[String],
    screen: Screen,
) -> io::Result<()> {
    screen.heading(out, &file.title(), labels)?;
    let notes = wording::notes_on_changes(file.diff).join("; ");
    if notes.is_empty() {
        return Ok(());
    }
    writeln!(out, "   {}", screen.ink(Ink::Warning, format_args!("note: {}", visible(&notes))))
}

/// A file's hunks, and then those of the code that moved into it, under the paths of both its ends.
fn write_code<'a>(
    out: &mut dyn Write,
    folds: &Folds<'a>,
    file: File<'a>,
    screen: Screen,
    side_by_side: bool,
) -> io::Result<()> {
    let (context, with_syntax) = (folds.options.context, screen.palette.is_some());
    if folds.has_rows(file) {
        let layout = folds.layout(file, with_syntax);
        Columns::new(out, &layout, screen, side_by_side).write(context, false)?;
    }
    let mut source = None;
    for passage in folds.edited_moves(file) {
        let follows = source.replace(passage.files.old.index) == Some(passage.files.old.index);
        if !follows {
            screen.heading(out, &passage.title(), &[overview::EDITS_IN_MOVED_CODE.to_owned()])?;
        }
        let layout = folds.layout_of(passage, with_syntax);
        Columns::new(out, &layout, screen, side_by_side).write(context, follows)?;
    }
    Ok(())
}
