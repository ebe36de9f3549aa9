//! The summary of a change in Markdown, for a pull request.

pub(super) mod lists;
pub(super) mod text;

use std::io::{self, Write};

use super::model::address;
use super::{ViewOptions, wording};
use crate::review::Review;
use lists::{List, write_lists};
use text::{cell, code, prose};

/// A list is cut after this many items, as nobody reads more in a comment.
const MAX_ITEMS: usize = 100;

pub(crate) fn write(out: &mut dyn Write, review: &Review, _options: ViewOptions) -> io::Result<()> {
    writeln!(out, "**{}**", review.totals())?;
    let refactorings = review.refactorings().iter().map(|refactoring| {
        let place =
            review.site_of(refactoring).map(|site| format!(" ({})", code(&review.address(site))));
        format!(
            "- {}{}",
            prose(&wording::refactoring(&review.diff, refactoring)),
            place.unwrap_or_default()
        )
    });
    let findings = review.findings.iter().map(|finding| {
        format!(
            "- **{}**: {} ({})",
            finding.kind.name(),
            prose(&wording::finding(finding)),
            code(&address(&finding.location))
        )
    });
    let files = review.files().map(|file| {
        let labels = [file.labels(), wording::notes(file.diff)].concat().join(" · ");
        format!("| {} | {} |", cell(&code(&file.title())), cell(&prose(&labels)))
    });
    let lists = [
        section("Refactorings", "", refactorings, review.refactorings().len()),
        section("Findings", "", findings, review.findings.len()),
        section("Files", "| File | Changes |\n|---|---|\n", files, review.diff.files.len()),
    ];
    write_lists(out, &lists)
}

fn section(title: &str, head: &str, items: impl Iterator<Item = String>, count: usize) -> List {
    let items = items.take(MAX_ITEMS).collect();
    List { head: format!("### {title}\n\n{head}"), foot: String::new(), items, count }
}
