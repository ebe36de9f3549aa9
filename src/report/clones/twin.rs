//! The lines of the copy that a drifting edit left behind.

use crate::clones::{Finding, FindingKind};
use crate::report::escape::visible;

/// Enough to recognise the code by, and few enough to keep a list of findings a list.
const MAX_LINES: usize = 4;
const MAX_LINE_BYTES: usize = 160;

/// Each line with its number, without their common indentation, and safe to print. Other kinds of
/// finding have none.
pub(in crate::report) fn twin_lines(finding: &Finding) -> Vec<String> {
    let twin = finding.related.first().filter(|_| finding.kind == FindingKind::CloneDrift);
    let Some(twin) = twin else { return Vec::new() };
    let text =
        |line| twin.document.text()[twin.document.line(line)].trim_end().replace('\t', "    ");
    let lines = twin.lines().map(|line| (line + 1, text(line))).filter(|it| !it.1.is_empty());
    let lines: Vec<_> = lines.take(MAX_LINES).collect();
    let indentation = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let shared = lines.iter().map(|it| indentation(&it.1)).min().unwrap_or(0);
    let digits = lines.last().map_or(0, |last| last.0.to_string().len());
    let numbered = |(number, line): &(usize, String)| {
        let line = &line[shared..];
        let end = line.floor_char_boundary(MAX_LINE_BYTES);
        let cut = if end < line.len() { "…" } else { "" };
        format!("{number:digits$} │ {}{cut}", visible(&line[..end]))
    };
    lines.iter().map(numbered).collect()
}
