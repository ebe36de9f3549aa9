//! The clones of a code base in Markdown, for a pull request or a job summary.

use std::io::{self, Write};

use super::{DEFINITION, NAMED_MEMBERS, Survey, extent, likeness};
use crate::report::markdown::lists::{List, write_lists};
use crate::report::markdown::text::{cell, code, prose};
use crate::report::wording::counted;

pub(crate) fn write(out: &mut dyn Write, survey: &Survey) -> io::Result<()> {
    writeln!(out, "**{}**", survey.totals())?;
    write_lists(out, &[classes(survey), skipped(survey)])
}

fn classes(survey: &Survey) -> List {
    let rows = survey.families.iter().zip(1..).map(|(family, rank)| {
        let class = family.head();
        let mut members = named(class.members.iter().map(|it| extent(&it.location)));
        members.extend(family.slices());
        members.extend(named(family.further_places().into_iter()));
        let kind = likeness(class.kind, class.similarity);
        format!("| {rank} | {} | {kind} | {} |", family.title(), cell(&members.join("<br>")))
    });
    List {
        head: format!("{DEFINITION}\n\n| Rank | Class | Kind | Members |\n|--:|---|---|---|\n"),
        foot: survey.remainder().map(|it| format!("\n{it}\n")).unwrap_or_default(),
        items: rows.collect(),
        count: survey.families.len(),
    }
}

fn skipped(survey: &Survey) -> List {
    let items = survey.skipped_by_reason().into_iter().map(|(reason, paths)| {
        format!("- {}: {}", prose(reason), named(paths.into_iter()).join(", "))
    });
    let items: Vec<_> = items.collect();
    let summary = counted(survey.skipped.len(), "skipped file");
    List {
        head: format!("<details><summary>{summary}</summary>\n\n"),
        foot: "\n</details>\n".into(),
        count: items.len(),
        items,
    }
}

/// The first few places as code, and a count of the others.
fn named(places: impl ExactSizeIterator<Item = String>) -> Vec<String> {
    let others = places.len().saturating_sub(NAMED_MEMBERS);
    let named = places.take(NAMED_MEMBERS).map(|place| code(&place));
    named.chain((others > 0).then(|| format!("and {others} more"))).collect()
}
