//! The lists of `--format summary`: every risk and refactoring, and every change of a file.

use std::io::{self, Write};

use super::{Ink, Screen, header};
use crate::report::line::symbol;
use crate::report::model::File;
use crate::report::wording::{self, counted};
use crate::review::Review;

pub(super) fn write_overview(
    out: &mut dyn Write,
    review: &Review,
    screen: Screen,
) -> io::Result<()> {
    header::write_risks(out, review, screen)?;
    let all = review.refactorings().iter();
    let all: Vec<_> =
        all.map(|it| (wording::refactoring(&review.diff, it), review.site_of(it))).collect();
    if !all.is_empty() {
        writeln!(out, "{}", screen.ink(Ink::Bold, counted(all.len(), "refactoring")))?;
    }
    header::write_refactorings(out, review, &all, "", screen)?;
    header::write_findings(out, &review.findings, screen)
}

/// One line for each change in a file.
pub(super) fn write_changes(out: &mut dyn Write, file: File, screen: Screen) -> io::Result<()> {
    let changes = file.changes();
    let digits = changes
        .iter()
        .map(|(_, site)| (site.line + 1).ilog10() as usize + 1)
        .max()
        .unwrap_or(0)
        .max(3);
    for (index, site) in changes {
        let change = &file.report.diff.changes[index];
        let mark = screen.ink(Ink::Accent(change.kind, site.side), symbol(change.kind, site.side));
        let indent = if change.within.is_some() { "  " } else { "" };
        let number = format!("{:digits$}", site.line + 1);
        writeln!(
            out,
            "{} {indent}{mark} {}",
            screen.ink(Ink::Faint, number),
            screen.message(&wording::change(&file.report.diff, change))
        )?;
    }
    Ok(())
}
