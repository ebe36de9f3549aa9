//! The summary of a change in Markdown, for a pull request.

pub(super) mod lists;
pub(super) mod text;

use std::io::{self, Write};

use super::ViewOptions;
use super::clones::twin::twin_lines;
use super::escape::visible_path;
use super::folds::Folds;
use super::line::Aside;
use super::model::{File, Site, address};
use super::paths::shared_folder;
use super::risks;
use super::wording::{self, GroupText, overview};
use crate::diff::{Place, Side, Sides};
use crate::review::Review;
use crate::risks::Risk;
use lists::{List, write_lists};
use text::{cell, code, diff_block, prose};

/// A list is cut after this many items, as nobody reads more in a comment.
const MAX_ITEMS: usize = 100;

pub(crate) fn write(out: &mut dyn Write, review: &Review, options: ViewOptions) -> io::Result<()> {
    let folds = Folds::new(review, options);
    writeln!(out, "**{}**", prose(&folds.headline()))?;
    let groups = folds.groups().iter().map(|said| group(review, &said.text));
    let refactorings = folds.refactorings();
    let refactoring = |(sentence, site): &(String, Option<Site>)| {
        let place = site.map(|site| format!(" ({})", code(&review.address(site))));
        format!("- {}{}", prose(sentence), place.unwrap_or_default())
    };
    let findings = review.findings.iter().map(|finding| {
        format!(
            "- **{}**: {} ({}){}",
            finding.kind.name(),
            prose(&wording::finding(finding)),
            code(&address(&finding.location)),
            twin_lines(finding).iter().map(|it| format!("\\\n  {}", code(it))).collect::<String>()
        )
    });
    let lists = [
        section("Risks", "", review.risks().map(risk), review.risks().count()),
        section("Folded", "", groups, folds.groups().len()),
        section("Refactorings", "", refactorings.iter().map(refactoring), refactorings.len()),
        section("Findings", "", findings, review.findings.len()),
        files(&folds),
    ];
    write_lists(out, &lists)
}

/// A risk's sentence, with its lines under it.
fn risk(risk: &Risk) -> String {
    let (sentence, place) = (prose(&wording::risk(risk)), code(&address(&risk.location)));
    let mut item = format!("- **{}**: {sentence} ({place})", risk.kind.name());
    for (number, line) in risks::lines(risk) {
        let text: String = line.pieces.iter().map(|piece| &*piece.text).collect();
        let mark = line.aside.map_or('│', Aside::symbol);
        item += &format!("\\\n  {}", code(&format!("{} {mark} {}", number + 1, text.trim())));
    }
    item
}

/// A group's sentence, with its details and its example under it.
fn group(review: &Review, text: &GroupText) -> String {
    let mut item = format!("- {}", prose(&text.sentence));
    if !text.extent.is_empty() {
        item += &format!(" ({})", prose(&text.extent));
    }
    for detail in text.details.iter().take(MAX_ITEMS) {
        item += &match (detail.strip_prefix('!'), detail.starts_with(' ')) {
            (Some(warning), _) => format!("\n  - **{}**", prose(warning.trim())),
            // An indented row goes on from the one above.
            (None, true) => format!("\n    {}", prose(detail.trim_start())),
            (None, false) => format!("\n  - {}", prose(detail)),
        };
    }
    if let more @ 1.. = text.details.len().saturating_sub(MAX_ITEMS) {
        item += &format!("\n  - and {more} more");
    }
    let example =
        text.example.as_ref().map(|it| Sides::from_fn(|side| lines_of(review, side, &it[side])));
    // A longer one would crowd out the other groups, and its sentence says where it is.
    if let Some(lines) = example.filter(|lines| lines.all(|it| it.len() <= MAX_ITEMS)) {
        diff_block(&lines).lines().for_each(|line| item += &format!("\n  {line}"));
    }
    item
}

/// The whole lines that a place touches.
fn lines_of<'a>(review: &'a Review, side: Side, place: &Place) -> Vec<&'a str> {
    let document = review.file(place.file).document(side);
    let Some(document) = document.filter(|_| !place.range.is_empty()) else { return Vec::new() };
    let lines = document.line_of(place.range.start)..=document.line_of(place.range.end - 1);
    lines.map(|line| &document.text()[document.line(line)]).collect()
}

/// The files with something left to read, under the folder that they share.
fn files(folds: &Folds) -> List {
    let files: Vec<_> = folds.review.files().filter(|&file| folds.lists(file)).collect();
    let folder = if files.len() > 1 { folder_of(&files) } else { String::new() };
    let rows = files.iter().map(|&file| {
        let mut labels = folds.labels(file);
        if !folds.edited_moves(file).is_empty() {
            labels.push(overview::EDITS_IN_MOVED_CODE.to_owned());
        }
        let labels = [labels, wording::notes(file.diff)].concat().join(" · ");
        let title = file.short_title();
        let name = title.strip_prefix(&folder).unwrap_or(&title);
        format!("| {} | {} |", cell(&code(name)), cell(&prose(&labels)))
    });
    let mut title = if folds.groups().is_empty() { "Files" } else { "Files to read" }.to_owned();
    if !folder.is_empty() {
        title += &format!(" in {}", code(&folder));
    }
    section(&title, "| File | Changes |\n|---|---|\n", rows, files.len())
}

fn folder_of(files: &[File]) -> String {
    let documents = files.iter().flat_map(|file| Side::BOTH.map(|side| file.document(side)));
    let paths: Vec<_> = documents.flatten().map(|it| visible_path(it.path())).collect();
    shared_folder(paths.iter().map(String::as_str)).to_owned()
}

fn section(title: &str, head: &str, items: impl Iterator<Item = String>, count: usize) -> List {
    let items = items.take(MAX_ITEMS).collect();
    List { head: format!("### {title}\n\n{head}"), foot: String::new(), items, count }
}
