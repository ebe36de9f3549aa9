//! The summary of a change in Markdown, for a pull request.

use std::io::{self, Write};

use super::Report;
use super::escape::{quoted_parts, visible};
use super::model::address;

/// A list is cut after this many items, as forges refuse long comments.
const MAX_ITEMS: usize = 100;

pub(crate) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    writeln!(out, "**{}**", report.totals())?;
    let refactorings = report.refactorings.iter().map(|refactoring| {
        let place =
            report.site_of(refactoring).map(|site| format!(" ({})", code(&report.address(site))));
        format!("- {}{}", prose(&refactoring.message), place.unwrap_or_default())
    });
    section(out, "Refactorings", "", refactorings, report.refactorings.len())?;
    let findings = report.findings.iter().map(|finding| {
        format!(
            "- **{}**: {} ({})",
            finding.kind.name(),
            prose(&finding.message),
            code(&address(&finding.location))
        )
    });
    section(out, "Findings", "", findings, report.findings.len())?;
    let files = report.files().map(|file| {
        let labels = [file.labels(), file.diff.notes.clone()].concat().join(" · ");
        format!("| {} | {} |", code(&file.title()), escaped(&labels))
    });
    section(out, "Files", "| File | Changes |\n|---|---|\n", files, report.diff.files.len())
}

fn section(
    out: &mut dyn Write,
    title: &str,
    head: &str,
    items: impl Iterator<Item = String>,
    count: usize,
) -> io::Result<()> {
    if count > 0 {
        write!(out, "\n### {title}\n\n{head}")?;
    }
    items.take(MAX_ITEMS).try_for_each(|item| writeln!(out, "{item}"))?;
    if count > MAX_ITEMS {
        writeln!(out, "\nAnd {} more.", count - MAX_ITEMS)?;
    }
    Ok(())
}

/// Any text as code, safe in a table too.
pub(crate) fn code(text: &str) -> String {
    match text.is_empty() || text.contains(['`', '|', '<']) {
        true => format!("<code>{}</code>", escaped(text)),
        false => format!("`{}`", visible(text)),
    }
}

/// A message. What it quotes in backticks is code, and nothing else is markup.
pub(crate) fn prose(message: &str) -> String {
    quoted_parts(message)
        .iter()
        .enumerate()
        .map(|(index, part)| if index % 2 == 1 { code(part) } else { escaped(part) })
        .collect()
}

fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in visible(text).chars() {
        match character {
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '&' => safe.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '$' | '!' => {
                safe.extend(['\\', character])
            }
            _ => safe.push(character),
        }
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::prose;

    #[test]
    fn only_quotes_become_markup() {
        assert_eq!(prose("moved `__a__` to *b*/[c](d).py"), r"moved `__a__` to \*b\*/\[c\](d).py");
        assert_eq!(prose("inserted `<b>|`"), r"inserted <code>&lt;b&gt;\|</code>");
        assert_eq!(prose("inserted ``<b>`` \x1b"), r"inserted \`\`&lt;b&gt;\`\` \\x1b");
        assert_eq!(prose("inserted `a`b`"), r"inserted \`a\`b\`");
    }
}
