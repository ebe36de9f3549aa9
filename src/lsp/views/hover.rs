//! The old text of the change under the cursor.

use std::ops::Range;

use tower_lsp_server::ls_types::{self as lsp, Hover, HoverContents, MarkupContent, MarkupKind};
use unicode_width::UnicodeWidthStr;

use super::file::FileView;
use crate::diff::{Place, Side};
use crate::lsp::inert;
use crate::report::wording::{self, counted};
use crate::syntax::Document;

const MAX_LINES: usize = 20;
const MAX_LINE_BYTES: usize = 200;

impl FileView<'_> {
    pub(in crate::lsp) fn hover(self, position: lsp::Position, markdown: bool) -> Option<Hover> {
        let (diff, document) = (self.analysis.diff(), self.document(Side::New)?);
        let cursor = self.analysis.bytes(document, lsp::Range::new(position, position));
        let index = self
            .changes_at(&cursor)
            .into_iter()
            .find(|&index| diff.changes[index].old.is_some())?;
        let change = &diff.changes[index];
        let mut tokens = change
            .rename()
            .into_iter()
            .flat_map(|rename| &rename.tokens)
            .zip(self.renamed_places(change));
        let token = tokens.find(|(_, new)| {
            new.file == self.file && (new.range.start..=new.range.end).contains(&cursor.start)
        });
        let token = token.and_then(|(token, _)| {
            let range = diff.matching.tree(Side::Old, token.old.file)?.range(token.old.node);
            Some(Place { file: token.old.file as usize, range })
        });
        let old = token.or(change.old.clone())?;

        let has_travelled = change.kind.is_transfer();
        let spans = FileView { file: old.file, ..self }.painted_in(Side::Old, &old.range).iter();
        let edits =
            spans.filter(|span| span.change.is_some_and(|other| (other == index) != has_travelled));
        let edits: Vec<_> = edits.map(|span| span.range.clone()).collect();
        let excerpt = excerpt(diff.document(Side::Old, old.file)?, &old.range, &edits);
        let (kind, value) = match markdown {
            true => {
                let fence = "`".repeat(longest_backtick_run(&excerpt).max(2) + 1);
                (
                    MarkupKind::Markdown,
                    format!(
                        "{}\n\n{fence}diff\n{excerpt}{fence}",
                        inert::markdown(&wording::change(self.analysis.diff(), change))
                    ),
                )
            }
            false => (
                MarkupKind::PlainText,
                format!(
                    "{}\n\n{excerpt}",
                    inert::plain(&wording::change(self.analysis.diff(), change))
                ),
            ),
        };
        Some(Hover { contents: HoverContents::Markup(MarkupContent { kind, value }), range: None })
    }
}

/// The lines of `range` in the form of a diff, with carets under edits that take only part of a line.
fn excerpt(document: &Document, range: &Range<usize>, edits: &[Range<usize>]) -> String {
    let text = document.text();
    let (first, last) = (
        document.line_of(range.start),
        document.line_of(range.end.saturating_sub(1).max(range.start)),
    );
    let first_edit =
        edits.first().map_or(first, |edit| document.line_of(edit.start).clamp(first, last));
    let first = if first_edit < first + MAX_LINES { first } else { first_edit - 2 };
    let lines: Vec<_> = (first..=last).take(MAX_LINES).map(|line| document.line(line)).collect();
    let indent_of =
        |line: &Range<usize>| line.len() - text[line.clone()].trim_start_matches([' ', '\t']).len();
    let indent =
        lines.iter().filter(|line| indent_of(line) < line.len()).map(indent_of).min().unwrap_or(0);
    let shown = |range: Range<usize>| {
        text[range].replace('\t', "    ").chars().map(inert::shown).collect::<String>()
    };

    let mut excerpt = String::new();
    for line in &lines {
        let mut start = (line.start + indent).min(line.end);
        if range.start > start + MAX_LINE_BYTES / 2 && line.len() > MAX_LINE_BYTES {
            start = text.floor_char_boundary(range.start - MAX_LINE_BYTES / 4);
        }
        let end = text.floor_char_boundary(line.end.min(start + MAX_LINE_BYTES));
        let marks = edits
            .iter()
            .map(|edit| edit.start.max(start)..edit.end.min(end))
            .filter(|mark| !mark.is_empty());
        let (mut carets, mut at, mut is_partial) = (String::new(), start, false);
        for mark in marks {
            is_partial |= !text[at..mark.start].trim().is_empty();
            carets += &" ".repeat(shown(at..mark.start).width());
            carets += &"^".repeat(shown(mark.clone()).width());
            at = mark.end;
        }
        let sign = if carets.is_empty() { ' ' } else { '-' };
        excerpt +=
            &format!("{sign} {}{}\n", shown(start..end), if end < line.end { "…" } else { "" });
        if !carets.is_empty() && (is_partial || !text[at..end].trim().is_empty()) {
            excerpt += &format!("  {carets}\n");
        }
    }
    if first + lines.len() <= last {
        excerpt += &format!("  … {}\n", counted(last + 1 - first - lines.len(), "more line"));
    }
    excerpt
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|character| character != '`').map(str::len).max().unwrap_or(0)
}
