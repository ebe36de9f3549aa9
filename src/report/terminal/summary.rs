//! The terminal's lists: refactorings and findings, which lead every view, and the changes of a file.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Ink, Screen};
use crate::diff::Side;
use crate::report::Report;
use crate::report::line::{color_of, symbol};
use crate::report::model::{File, MAX_RELATED, address};
use crate::report::wording::{self, counted};

/// Addresses are aligned up to this width.
const MAX_ADDRESS_WIDTH: usize = 40;

pub(super) fn write_overview(
    out: &mut dyn Write,
    report: &Report,
    screen: Screen,
) -> io::Result<()> {
    let has_totals = report.diff.files.len() != 1 || report.ignored > 0;
    if has_totals {
        writeln!(out, "{}", screen.ink(Ink::Bold, report.totals()))?;
    }
    let heading = |out: &mut dyn Write, count, noun| match count {
        0 => Ok(()),
        _ => writeln!(out, "{}", screen.ink(Ink::Bold, counted(count, noun))),
    };
    heading(out, report.refactorings().len(), "refactoring")?;
    let place =
        |site| if has_totals { report.address(site) } else { format!("line {}", site.line + 1) };
    let places: Vec<_> = report
        .refactorings()
        .iter()
        .map(|it| report.site_of(it).map(place).unwrap_or_default())
        .collect();
    let width = places
        .iter()
        .map(|place| place.width())
        .filter(|&width| width <= MAX_ADDRESS_WIDTH)
        .max()
        .unwrap_or(0);
    for (refactoring, place) in report.refactorings().iter().zip(places) {
        let (bullet, padding) = (
            screen.ink(Ink::Accent(color_of(refactoring), Side::New), '●'),
            width.saturating_sub(place.width()),
        );
        writeln!(
            out,
            "  {bullet} {}{:padding$}  {}",
            screen.ink(Ink::Faint, place),
            "",
            screen.message(&wording::refactoring(&report.diff, refactoring))
        )?;
    }
    heading(out, report.findings.len(), "finding")?;
    for finding in &report.findings {
        let (kind, place) = (format!("▲ {}", finding.kind.name()), address(&finding.location));
        writeln!(
            out,
            "  {} {}  {}",
            screen.ink(Ink::Warning, kind),
            screen.ink(Ink::Faint, place),
            screen.message(&wording::finding(finding))
        )?;
        let related = finding.related.iter().take(MAX_RELATED).map(address);
        for place in related.filter(|place| {
            !wording::finding(finding).split([' ', ',', ';']).any(|word| word == place)
        }) {
            writeln!(out, "      {}", screen.ink(Ink::Faint, format_args!("see {place}")))?;
        }
        if let more @ 1.. = finding.related.len().saturating_sub(MAX_RELATED) {
            writeln!(out, "      {}", screen.ink(Ink::Faint, format_args!("and {more} more")))?;
        }
    }
    Ok(())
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
