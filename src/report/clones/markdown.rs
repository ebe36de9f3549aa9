//! The clones of a code base in Markdown, for a pull request or a job summary.

use std::io::{self, Write};

use super::{DEFINITION, NAMED_MEMBERS, Survey, extent, likeness, title};
use crate::diff::counted;
use crate::report::markdown::{code, prose};

pub(crate) fn write(out: &mut dyn Write, survey: &Survey) -> io::Result<()> {
    writeln!(out, "**{}**", survey.totals())?;
    if !survey.classes.is_empty() {
        writeln!(out, "\n{DEFINITION}\n\n| Rank | Class | Kind | Members |\n|--:|---|---|---|")?;
    }
    for (class, rank) in survey.classes.iter().zip(1..) {
        let mut members: Vec<_> = class
            .members
            .iter()
            .take(NAMED_MEMBERS)
            .map(|it| code(&extent(&it.location)))
            .collect();
        if class.members.len() > NAMED_MEMBERS {
            members.push(format!("and {} more", class.members.len() - NAMED_MEMBERS));
        }
        let kind = likeness(class.kind, class.similarity);
        writeln!(out, "| {rank} | {} | {kind} | {} |", title(class), members.join("<br>"))?;
    }
    if let Some(remainder) = survey.remainder() {
        writeln!(out, "\n{remainder}")?;
    }
    if survey.skipped.is_empty() {
        return Ok(());
    }
    writeln!(
        out,
        "\n<details><summary>{}</summary>\n",
        counted(survey.skipped.len(), "skipped file")
    )?;
    for (reason, paths) in survey.skipped_by_reason() {
        let paths: Vec<_> = paths.iter().map(|path| code(path)).collect();
        writeln!(out, "- {}: {}", prose(reason), paths.join(", "))?;
    }
    writeln!(out, "\n</details>")
}
