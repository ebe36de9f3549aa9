//! Shows the matches of a search, and how each differs from the pattern.

use std::io::{self, Write};
use std::ops::Range;

use serde::Serialize;

use super::search::{Found, Results};
use crate::diff::{ChangeKind, Side};
use crate::report::escape::visible_path;
use crate::report::json;
use crate::report::line::{Mark, Source};
use crate::report::terminal::{Ink, Screen};
use crate::report::wording::{counted, quoted};
use crate::syntax::ColumnUnit;
use crate::tree::NodeId;

/// The most items in a line that lists differences.
const MOST_LISTED: usize = 6;

pub(super) fn write_json(out: &mut dyn Write, results: &Results) -> io::Result<()> {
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
    let matches = results.matches.iter().map(|found| Match {
        distance: found.part.distance,
        similarity: found.similarity(),
        location: json::Location::new(&found.target.document, found.range()),
    });
    json::write(out, &Body { matches: matches.collect() })
}

pub(super) fn write_summary(
    out: &mut dyn Write,
    results: &Results,
    screen: Screen,
) -> io::Result<()> {
    results.matches.iter().try_for_each(|found| {
        writeln!(out, "{}: {}", screen.ink(Ink::Bold, address(found)), labels(found).join(", "))
    })
}

pub(super) fn write_matches(
    out: &mut dyn Write,
    results: &Results,
    screen: Screen,
) -> io::Result<()> {
    for found in &results.matches {
        let Differences { marks, lines, changed, added, missing } = Differences::of(found);
        screen.heading(out, &address(found), &labels(found))?;
        let source = Source { document: &found.target.document, tree: found.target.tree(), marks };
        for (index, lines) in lines.into_iter().enumerate() {
            if index > 0 {
                writeln!(out, "{}", screen.ink(Ink::Faint, "   ⋮"))?;
            }
            screen.excerpt(out, &source, lines)?;
        }
        let lists = [
            ("changed", Ink::Accent(ChangeKind::Update, Side::New), changed),
            ("added", Ink::Accent(ChangeKind::Insert, Side::New), added),
            ("missing", Ink::Accent(ChangeKind::Delete, Side::Old), missing),
        ];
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
    let files = counted(results.files, "file");
    match results.matches.len() {
        0 => writeln!(
            out,
            "No match in {files}. Use --top N alone to see the nearest at any distance."
        ),
        1 => writeln!(out, "1 match in {files} searched"),
        count => writeln!(out, "{count} matches in {files} searched"),
    }
}

fn address(found: &Found) -> String {
    let document = &found.target.document;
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

#[derive(Default)]
struct Differences {
    marks: Vec<Mark>,
    /// The lines that hold any of the match. Those that are wholly cut away are not among them.
    lines: Vec<Range<usize>>,
    changed: Vec<String>,
    added: Vec<String>,
    missing: Vec<String>,
}

impl Differences {
    fn of(found: &Found) -> Self {
        let Found { pattern, target, part } = found;
        let (mut this, document) = (Self::default(), &target.document);
        let mut added = Vec::<Range<usize>>::new();
        let mut is_shown = vec![false; pattern.forest.len()];
        let (mut pairs, mut cuts) = (part.mapping.iter().peekable(), part.cuts.iter().peekable());
        let (mut nodes, mut follows_insert) =
            (part.first.0..target.forest.after(part.last).0, false);
        while let Some(node) = nodes.next().map(NodeId) {
            if cuts.next_if_eq(&&node).is_some() {
                nodes.start = target.forest.after(node).0;
                this.marks.push(Mark { range: target.range(node), kind: ChangeKind::Insert });
                follows_insert = false;
                continue;
            }
            let partner = pairs.next_if(|pair| pair.1 == node).map(|pair| pair.0);
            let Some(range) = target.own_range(node) else { continue };
            this.show(
                document.line_of(range.start)
                    ..document.line_of(range.end.saturating_sub(1).max(range.start)) + 1,
            );
            let Some(partner) = partner.filter(|&partner| pattern.is_token(partner)) else {
                this.marks.push(Mark { range: range.clone(), kind: ChangeKind::Insert });
                match added.last_mut().filter(|_| follows_insert && target.tree().is_some()) {
                    Some(run) => run.end = range.end,
                    None => added.push(range),
                }
                follows_insert = true;
                continue;
            };
            (is_shown[partner.index()], follows_insert) = (true, false);
            if pattern.forest.label(partner) != target.forest.label(node) {
                this.changed.push(format!(
                    "{} → {}",
                    quoted(pattern.text_of(&[partner])),
                    quoted(&document.text()[range.clone()])
                ));
                this.marks.push(Mark { range, kind: ChangeKind::Update });
            }
        }
        this.added.extend(added.into_iter().map(|run| quoted(&document.text()[run])));
        let tokens: Vec<_> =
            pattern.forest.nodes().filter(|&node| pattern.is_token(node)).collect();
        let runs = tokens.split(|token| is_shown[token.index()]).filter(|run| !run.is_empty());
        let longest = if target.tree().is_some() { usize::MAX } else { 1 };
        this.missing.extend(
            runs.flat_map(|run| run.chunks(longest)).map(|run| quoted(pattern.text_of(run))),
        );
        this
    }

    fn show(&mut self, lines: Range<usize>) {
        match self.lines.last_mut() {
            // One line says more than the sign that it was left out.
            Some(last) if lines.start <= last.end + 1 => last.end = last.end.max(lines.end),
            _ => self.lines.push(lines),
        }
    }
}
