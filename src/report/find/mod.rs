//! Shows the matches of a search, and how each differs from the pattern.

use std::io::{self, Write};
use std::ops::Range;

use serde::Serialize;

use crate::diff::{ChangeKind, Side};
use crate::report::escape::visible_path;
use crate::report::json;
use crate::report::line::{Mark, Source};
use crate::report::terminal::{Ink, Screen};
use crate::report::wording::{counted, quoted, reading_notes};
use crate::search::{Differences, Fault, Found, Problem};
use crate::syntax::{ColumnUnit, Document};

/// The most items in a line that lists differences.
const MOST_LISTED: usize = 6;

pub(crate) fn write_json(out: &mut dyn Write, matches: &[Found]) -> io::Result<()> {
    #[derive(Serialize)]
    struct Body<'a> {
        matches: Vec<Match<'a>>,
    }
    #[derive(Serialize)]
    struct Match<'a> {
        distance: u64,
        similarity: f64,
        location: json::Location<'a>,
    }
    let matches = matches.iter().map(|found| Match {
        distance: found.part.distance,
        similarity: found.similarity(),
        location: json::Location::new(found.document(), found.range()),
    });
    json::write(out, &Body { matches: matches.collect() })
}

pub(crate) fn write_summary(
    out: &mut dyn Write,
    matches: &[Found],
    screen: Screen,
) -> io::Result<()> {
    matches.iter().try_for_each(|found| {
        writeln!(out, "{}: {}", screen.ink(Ink::Bold, address(found)), labels(found).join(", "))
    })
}

pub(crate) fn write_matches(
    out: &mut dyn Write,
    matches: &[Found],
    files_searched: usize,
    screen: Screen,
) -> io::Result<()> {
    for found in matches {
        let (document, differences) = (found.document(), Differences::of(found));
        screen.heading(out, &address(found), &labels(found))?;
        let source = Source { document, tree: document.tree(), marks: marks(found, &differences) };
        for (index, lines) in lines_of(document, &differences.tokens).into_iter().enumerate() {
            if index > 0 {
                writeln!(out, "{}", screen.ink(Ink::Faint, "   ⋮"))?;
            }
            screen.excerpt(out, &source, lines)?;
        }
        let lists = lists(document.text(), &differences);
        if found.part.distance > 0 && lists.iter().all(|(.., items)| items.is_empty()) {
            writeln!(out, "  {}", screen.ink(Ink::Faint, "the same tokens, in another structure"))?;
        }
        for (title, ink, items) in lists.into_iter().filter(|(.., items)| !items.is_empty()) {
            writeln!(
                out,
                "  {} {}",
                screen.ink(ink, format!("{title}:")),
                screen.message(&listed(items))
            )?;
        }
        writeln!(out)?;
    }
    let files = counted(files_searched, "file");
    match matches.len() {
        0 => writeln!(
            out,
            "No match in {files}. Use --top N alone to see the nearest at any distance."
        ),
        1 => writeln!(out, "1 match in {files} searched"),
        count => writeln!(out, "{count} matches in {files} searched"),
    }
}

fn address(found: &Found) -> String {
    let document = found.document();
    let start = document.position(found.range().start, ColumnUnit::Character);
    format!("{}:{}:{}", visible_path(document.path()), start.line + 1, start.column + 1)
}

fn labels(found: &Found) -> Vec<String> {
    // Rounding down keeps 100% for equal code.
    let percent = (found.similarity() * 100.0 + 1e-9).floor();
    let cuts = (!found.part.cuts.is_empty())
        .then(|| format!("{} left out", counted(found.part.cuts.len(), "part")));
    [format!("distance {}", found.part.distance), format!("{percent}% similar")]
        .into_iter()
        .chain(cuts)
        .collect()
}

/// The first few distinct items.
fn listed(items: Vec<String>) -> String {
    let mut shown = Vec::new();
    for item in items {
        if !shown.contains(&item) {
            if shown.len() == MOST_LISTED {
                shown.push("…".into());
                break;
            }
            shown.push(item);
        }
    }
    shown.join(", ")
}

/// What to paint in a match, in order. What it leaves out is painted as added.
fn marks(found: &Found, differences: &Differences) -> Vec<Mark> {
    let cuts = found.part.cuts.iter().map(|&root| found.target.range(root));
    let added = cuts.chain(differences.added.iter().flatten().cloned());
    let changed = differences.changed.iter().map(|(range, _)| range.clone());
    let mut marks: Vec<_> = (added.map(|range| Mark { range, kind: ChangeKind::Insert }))
        .chain(changed.map(|range| Mark { range, kind: ChangeKind::Update }))
        .collect();
    marks.sort_by_key(|mark| mark.range.start);
    marks
}

/// The stretches of lines that hold some tokens.
fn lines_of(document: &Document, tokens: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut stretches = Vec::<Range<usize>>::new();
    for token in tokens {
        let last_byte = token.end.saturating_sub(1).max(token.start);
        let lines = document.line_of(token.start)..document.line_of(last_byte) + 1;
        match stretches.last_mut() {
            // One line says more than the sign that it was left out.
            Some(last) if lines.start <= last.end + 1 => last.end = last.end.max(lines.end),
            _ => stretches.push(lines),
        }
    }
    stretches
}

/// The differences in words, under their titles.
fn lists(text: &str, differences: &Differences) -> [(&'static str, Ink, Vec<String>); 3] {
    let changed = (differences.changed.iter())
        .map(|(range, wanted)| format!("{} → {}", quoted(wanted), quoted(&text[range.clone()])));
    let added = (differences.added.iter())
        .filter_map(|run| Some(quoted(&text[run.first()?.start..run.last()?.end])));
    let missing = differences.missing.iter().map(|run| quoted(run));
    [
        ("changed", Ink::Accent(ChangeKind::Update, Side::New), changed.collect()),
        ("added", Ink::Accent(ChangeKind::Insert, Side::New), added.collect()),
        ("missing", Ink::Accent(ChangeKind::Delete, Side::Old), missing.collect()),
    ]
}

/// A fault in one line: the file, the cause and the remedy.
pub(crate) fn explain(fault: &Fault) -> String {
    let problem = match &fault.problem {
        Problem::EmptyPattern => "the pattern is empty; give the code to look for".into(),
        Problem::UnknownLanguage => {
            "its language is unknown; name it with --language, or use a .tree file".into()
        }
        Problem::BadBrackets(error) => error.to_string(),
        Problem::NotParsed(document) => reading_notes(&document.notes()),
        Problem::OverLimit(error) => {
            format!("cannot search it: {error}; use a shorter pattern, or a lower --max")
        }
    };
    format!("{}: {problem}", fault.path.display())
}
