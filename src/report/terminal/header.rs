//! What leads a view in the terminal: the risks, the groups, the refactorings and the findings.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Ink, Screen};
use crate::clones::Finding;
use crate::diff::{ChangeKind, Place, Side};
use crate::digest::Summary;
use crate::report::clones::twin::twin_lines;
use crate::report::escape::visible;
use crate::report::folds::{Folds, Said};
use crate::report::model::{MAX_RELATED, Site, address};
use crate::report::risks;
use crate::report::wording::{self, counted, overview};
use crate::report::worth::lines_of;
use crate::review::Review;

/// Addresses are aligned up to this width.
const MAX_ADDRESS_WIDTH: usize = 40;
/// A longer list would push the code, which shows the same, off the first screen.
const MAX_REFACTORINGS: usize = 8;
/// The columns for the numbers of a risk's lines, which so stand in under its sentence.
const RISK_GUTTER: usize = 7;
/// Where an example's lines hold more bytes than this besides it, they are left out.
const MAX_SURROUNDINGS: usize = 200;

pub(super) fn write(out: &mut dyn Write, folds: &Folds, screen: Screen) -> io::Result<()> {
    write_risks(out, folds.review, screen)?;
    for said in folds.groups() {
        write_group(out, folds.review, said, screen)?;
    }
    let all = folds.refactorings();
    // One row takes no more room than the notice that it is left out.
    let is_cut = folds.options.fold && all.len() > MAX_REFACTORINGS + 1;
    let (shown, rest) = all.split_at(if is_cut { MAX_REFACTORINGS } else { all.len() });
    write_refactorings(out, folds.review, shown, &folds.review.shared_folder(), screen)?;
    if !rest.is_empty() {
        writeln!(out, "    {}", screen.ink(Ink::Faint, overview::more_refactorings(rest.len())))?;
    }
    write_findings(out, &folds.review.findings, screen)
}

pub(super) fn write_risks(out: &mut dyn Write, review: &Review, screen: Screen) -> io::Result<()> {
    for risk in review.risks() {
        let head = screen.ink(Ink::Warning, format!("! {}", address(&risk.location)));
        let kind = screen.ink(Ink::Faint, format!("[{}]", risk.kind.name()));
        writeln!(out, "  {head}  {} {kind}", screen.message(&wording::risk(risk)))?;
        screen.lines(out, risks::lines(risk), RISK_GUTTER)?;
    }
    Ok(())
}

fn write_group(
    out: &mut dyn Write,
    review: &Review,
    said: &Said,
    screen: Screen,
) -> io::Result<()> {
    let (Said { group, text }, faint) = (said, |text| screen.ink(Ink::Faint, text));
    let kind =
        if matches!(group.summary, Summary::Move) { ChangeKind::Move } else { ChangeKind::Rename };
    let bullet = screen.ink(Ink::Accent(kind, Side::New), '▸');
    write!(out, "  {bullet} {}", screen.message(&text.sentence))?;
    if !text.extent.is_empty() {
        write!(out, " {} {}", faint("·"), screen.message(&text.extent))?;
    }
    writeln!(out)?;
    for detail in &text.details {
        match detail.starts_with('!') {
            true => writeln!(out, "      {}", screen.ink(Ink::Warning, visible(detail)))?,
            false => writeln!(out, "      {}", screen.message(detail))?,
        }
    }
    let Some(example) = &text.example else { return Ok(()) };
    for (side, sign, kind) in
        [(Side::Old, '-', ChangeKind::Delete), (Side::New, '+', ChangeKind::Insert)]
    {
        for line in example_lines(review, side, &example[side], screen.tab_width) {
            let row = format!("{sign} {}", visible(&line));
            writeln!(out, "      {}", screen.ink(Ink::Accent(kind, side), row.trim_end()))?;
        }
    }
    Ok(())
}

/// The lines of a place, without the indentation that they share.
fn example_lines(review: &Review, side: Side, place: &Place, tab_width: usize) -> Vec<String> {
    let lines = lines_of(&review.diff, side, place);
    let Some(document) = review.diff.document(side, place.file) else { return Vec::new() };
    let cut = |line| {
        let (whole, text) = (document.line(line), document.text());
        let own = whole.start.max(place.range.start)..whole.end.min(place.range.end);
        let is_lost = whole.len() - own.len() > MAX_SURROUNDINGS;
        let shown = text.get(if is_lost { own } else { whole }).unwrap_or_default();
        shown.replace('\t', &" ".repeat(tab_width))
    };
    let lines: Vec<_> = lines.map(cut).collect();
    let depths = lines.iter().filter_map(|line| line.find(|it| it != ' '));
    let shared = depths.min().unwrap_or(0);
    lines.iter().map(|line| line.get(shared..).unwrap_or_default().to_owned()).collect()
}

/// Their addresses leave out `folder`.
pub(super) fn write_refactorings(
    out: &mut dyn Write,
    review: &Review,
    refactorings: &[(String, Option<Site>)],
    folder: &str,
    screen: Screen,
) -> io::Result<()> {
    let place = |site: Site| match review.diff.files.len() {
        1 => format!("line {}", site.line + 1),
        _ => review.address(site).replacen(folder, "", 1),
    };
    let places: Vec<_> =
        refactorings.iter().map(|it| it.1.map(place).unwrap_or_default()).collect();
    let widths = places.iter().map(|place| place.width());
    let width = widths.filter(|&width| width <= MAX_ADDRESS_WIDTH).max().unwrap_or(0);
    for ((sentence, _), place) in refactorings.iter().zip(places) {
        let bullet = screen.ink(Ink::Accent(ChangeKind::Move, Side::New), '●');
        let padding = width.saturating_sub(place.width());
        let (place, sentence) = (screen.ink(Ink::Faint, place), screen.message(sentence));
        writeln!(out, "  {bullet} {place}{:padding$}  {sentence}", "")?;
    }
    Ok(())
}

pub(super) fn write_findings(
    out: &mut dyn Write,
    findings: &[Finding],
    screen: Screen,
) -> io::Result<()> {
    if !findings.is_empty() {
        writeln!(out, "{}", screen.ink(Ink::Bold, counted(findings.len(), "finding")))?;
    }
    for finding in findings {
        let (kind, place) = (format!("▲ {}", finding.kind.name()), address(&finding.location));
        writeln!(
            out,
            "  {} {}  {}",
            screen.ink(Ink::Warning, kind),
            screen.ink(Ink::Faint, place),
            screen.message(&wording::finding(finding))
        )?;
        for line in twin_lines(finding) {
            writeln!(out, "      {line}")?;
        }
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
