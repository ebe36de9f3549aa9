//! The views that have one row for each file, like git's `--stat` and `--name-only`.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Ink, Screen};
use crate::diff::Side;
use crate::report::escape::visible_path;
use crate::review::Review;

/// One long path does not push all the counts to the right.
const MAX_TITLE_WIDTH: usize = 60;

pub(crate) fn write_names(out: &mut dyn Write, review: &Review) -> io::Result<()> {
    let files = review.files().filter(|file| file.differs());
    let mut documents = files.filter_map(|it| it.document(Side::New).or(it.document(Side::Old)));
    documents.try_for_each(|document| writeln!(out, "{}", visible_path(document.path())))
}

/// git's external diff is called for each file, so the totals of one file would only repeat its row.
pub(crate) fn write_stat(out: &mut dyn Write, review: &Review, screen: Screen) -> io::Result<()> {
    let files = review.files().filter(|file| file.differs());
    let rows: Vec<_> = files.map(|it| (it.short_title(), it.changes().len(), it)).collect();
    let widths = rows.iter().map(|(title, ..)| title.width());
    let width = widths.filter(|&width| width <= MAX_TITLE_WIDTH).max().unwrap_or(0);
    let digits = rows.iter().map(|(_, count, _)| count.to_string().len()).max().unwrap_or(0);
    for (title, count, file) in &rows {
        let (padding, bar) = (width.saturating_sub(title.width()), screen.ink(Ink::Faint, '|'));
        let labels = screen.ink(Ink::Faint, file.labels().join(" · "));
        writeln!(out, " {title}{:padding$} {bar} {count:digits$}  {labels}", "")?;
    }
    if rows.len() != 1 || review.ignored > 0 || review.risks().next().is_some() {
        writeln!(out, " {}", screen.ink(Ink::Bold, review.totals()))?;
    }
    Ok(())
}
