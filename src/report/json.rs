//! The JSON documents. `docs/schema.json` describes them, and tests hold the output to it.

use crate::report::wording;
use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

use serde::{Serialize, Serializer};

use super::model::File;
use crate::diff::{ChangeKind, Engine, Place, Side, Verdict};
use crate::review::Review;
use crate::syntax::{self, ColumnUnit, Document};

/// Writes the fields of `body` as one document, after its version.
pub(crate) fn write(out: &mut dyn Write, body: &impl Serialize) -> io::Result<()> {
    #[derive(Serialize)]
    struct Versioned<'a, T> {
        version: u32,
        #[serde(flatten)]
        body: &'a T,
    }
    // The serializer writes a few bytes at a time, which is slow through a trait object.
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    serde_json::to_writer(&mut out, &Versioned { version: 1, body })?;
    writeln!(out).and_then(|()| out.flush())
}

#[derive(Serialize)]
pub(crate) struct Location<'a> {
    path: Cow<'a, str>,
    start: Point,
    end: Point,
}

#[derive(Serialize)]
struct Point {
    line: usize,
    column: usize,
    byte: usize,
}

impl<'a> Location<'a> {
    pub(crate) fn new(document: &'a Document, range: Range<usize>) -> Self {
        let point = |byte| {
            let position = document.position(byte, ColumnUnit::Character);
            Point { line: position.line + 1, column: position.column + 1, byte }
        };
        Self {
            path: document.path().to_string_lossy(),
            start: point(range.start),
            end: point(range.end),
        }
    }
}

impl<'a> From<&'a syntax::Location> for Location<'a> {
    fn from(location: &'a syntax::Location) -> Self {
        Self::new(&location.document, location.range.clone())
    }
}

/// An array whose items are made as they are written.
struct Streamed<F>(F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Streamed<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

#[derive(Serialize)]
struct Body<'a, Files, Changes> {
    risks: Vec<Finding<'a>>,
    files: Files,
    changes: Changes,
    refactorings: Vec<Refactoring<'a>>,
    findings: Vec<Finding<'a>>,
    groups: Vec<Group<'a>>,
}

#[derive(Serialize)]
struct FileEntry<'a> {
    old_path: Option<Cow<'a, str>>,
    new_path: Option<Cow<'a, str>>,
    old_mode: Option<&'static str>,
    new_mode: Option<&'static str>,
    conflicted: bool,
    language: Option<&'static str>,
    verdict: &'static str,
    engine: &'static str,
    notes: Vec<String>,
    old_spans: Vec<Span>,
    new_spans: Vec<Span>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mapping: Option<Vec<Pair>>,
}

#[derive(Serialize)]
struct Span {
    start: usize,
    end: usize,
    kind: &'static str,
    change: Option<usize>,
}

#[derive(Serialize)]
struct Pair {
    node: &'static str,
    old: [usize; 2],
    new: [usize; 2],
}

#[derive(Serialize)]
struct Change<'a> {
    kind: &'static str,
    node: &'static str,
    old: Option<Location<'a>>,
    new: Option<Location<'a>>,
    message: String,
}

#[derive(Serialize)]
struct Refactoring<'a> {
    kind: &'static str,
    subject: &'static str,
    old_name: Option<&'a str>,
    new_name: Option<&'a str>,
    old: Option<Location<'a>>,
    new: Option<Location<'a>>,
    message: String,
}

/// A clone finding, or a risk.
#[derive(Serialize)]
struct Finding<'a> {
    kind: &'static str,
    location: Location<'a>,
    also: Vec<Location<'a>>,
    related: Vec<Location<'a>>,
    message: String,
}

#[derive(Serialize)]
struct Group<'a> {
    kind: &'static str,
    message: String,
    changes: &'a [usize],
    files: &'a [usize],
    exceptions: Vec<Location<'a>>,
}

/// The document of `diff` and `review`.
pub(crate) fn write_report(
    out: &mut dyn Write,
    report: &Review,
    with_mapping: bool,
) -> io::Result<()> {
    let location = |side, place: &Place| {
        Some(Location::new(report.diff.document(side, place.file)?, place.range.clone()))
    };
    let locate = |side, place: &Option<Place>| location(side, place.as_ref()?);
    let changes = || {
        report.diff.changes.iter().map(|change| Change {
            kind: change.kind.name(),
            node: change.node,
            old: locate(Side::Old, &change.old),
            new: locate(Side::New, &change.new),
            message: wording::change(&report.diff, change),
        })
    };
    let refactorings = report.refactorings().iter().map(|refactoring| Refactoring {
        kind: refactoring.kind.name(),
        subject: refactoring.subject.name(),
        old_name: refactoring.old_name.as_deref(),
        new_name: refactoring.new_name.as_deref(),
        old: locate(Side::Old, &refactoring.old),
        new: locate(Side::New, &refactoring.new),
        message: wording::refactoring(&report.diff, refactoring),
    });
    let findings = report.findings.iter().map(|finding| Finding {
        kind: finding.kind.name(),
        location: (&finding.location).into(),
        also: finding.also.iter().map(Into::into).collect(),
        related: finding.related.iter().map(Into::into).collect(),
        message: wording::finding(finding),
    });
    let risks = report.risks().map(|risk| Finding {
        kind: risk.kind.name(),
        location: (&risk.location).into(),
        also: risk.also.iter().map(Into::into).collect(),
        related: risk.related().into_iter().map(Into::into).collect(),
        message: wording::risk(risk),
    });
    let groups = report.digest().groups.iter().map(|group| Group {
        kind: group.summary.name(),
        message: wording::group(report, group).message(),
        changes: &group.changes,
        files: &group.files,
        exceptions: group.exceptions.iter().filter_map(|it| location(Side::New, it)).collect(),
    });
    let body = Body {
        risks: risks.collect(),
        files: Streamed(|| report.files().map(|file| file_entry(file, with_mapping))),
        changes: Streamed(changes),
        refactorings: refactorings.collect(),
        findings: findings.collect(),
        groups: groups.collect(),
    };
    write(out, &body)
}

fn file_entry(file: File<'_>, with_mapping: bool) -> FileEntry<'_> {
    let diff = &file.report.diff;
    let path = |side| file.document(side).map(|document| document.path().to_string_lossy());
    let spans = |side| {
        let spans = file.diff.spans[side].iter().map(|span| Span {
            start: span.range.start,
            end: span.range.end,
            kind: diff.kind_of(span).map_or("format", ChangeKind::name),
            change: span.change,
        });
        spans.collect()
    };
    let mapping = || {
        let pairs = diff.mapping(file.index).into_iter();
        pairs
            .map(|pair| Pair {
                node: pair.node,
                old: [pair.old.start, pair.old.end],
                new: [pair.new.start, pair.new.end],
            })
            .collect()
    };
    FileEntry {
        old_path: path(Side::Old),
        new_path: path(Side::New),
        old_mode: file.facts.modes.old.map(|mode| mode.name()),
        new_mode: file.facts.modes.new.map(|mode| mode.name()),
        conflicted: file.facts.is_conflicted,
        language: file.diff.language.map(|language| language.name()),
        verdict: match file.verdict() {
            Verdict::Identical => "identical",
            Verdict::Formatting => "formatting",
            Verdict::Changed => "changed",
            Verdict::Binary => "binary",
        },
        engine: match file.diff.engine {
            Engine::Tree => "tree",
            Engine::Text => "text",
        },
        notes: [file.entry_notes(), wording::notes(file.diff)].concat(),
        old_spans: spans(Side::Old),
        new_spans: spans(Side::New),
        mapping: with_mapping.then(mapping),
    }
}
