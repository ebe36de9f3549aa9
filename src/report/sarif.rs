//! Risks, findings and clone classes in SARIF 2.1.0, for code scanning. Sections are those of the standard.

use std::io::{self, Write};
use std::path::{Component, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::clones::{Survey, extent, likeness, title};
use super::escape::visible;
use crate::clones::{Finding, FindingKind};
use crate::report::wording;
use crate::review::Review;
use crate::risks::RiskKind;
use crate::syntax::{ColumnUnit, Location};
use crate::workspace::{real_path, with_slashes};

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";
/// What relative paths start from: the repository for `review`, and the current folder for `clones`.
const ROOT: &str = "%SRCROOT%";
const RESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');
/// GitHub shows no more related places than this.
const MAX_RELATED: usize = 100;

struct Rule {
    id: &'static str,
    level: &'static str,
    description: &'static str,
    advice: &'static str,
}

const CLONE: Rule = Rule {
    id: "clone",
    level: "note",
    description: "The same code stands in several places.",
    advice: "Keep one copy and call it, or put a treelens:ignore comment above a copy that must stay.",
};

fn rule_for(kind: FindingKind) -> Rule {
    let advice = match kind {
        FindingKind::NewClone => {
            "Call the code that exists, or put a treelens:ignore comment above the copy."
        }
        FindingKind::CloneDrift => {
            "Make the same edit in the other copies, or merge them into one."
        }
        FindingKind::MissedRename => "Check whether this place needs the new name too.",
    };
    Rule { id: kind.name(), level: "warning", description: kind.description(), advice }
}

fn rule_for_risk(kind: RiskKind) -> Rule {
    let advice = match kind {
        RiskKind::CapturedName => "Choose a name that is not taken where the renamed one is used.",
        RiskKind::StaleName => "Give this use the new name, or import it from its new place.",
        RiskKind::Regrouped => "Put brackets around the expression.",
        RiskKind::ReboundName => "Import or pass what the code used before it moved.",
    };
    Rule { id: kind.name(), level: "warning", description: kind.description(), advice }
}

/// One result for each class, at its first member.
pub(crate) fn write_survey(out: &mut dyn Write, survey: &Survey) -> io::Result<()> {
    let mut run = Run::default();
    for class in &survey.classes {
        let others: Vec<_> = class.members[1..].iter().map(|member| &member.location).collect();
        let message = format!("{} ({})", title(class), likeness(class.kind, class.similarity));
        run.add(&CLONE, &message, &class.members[0].location, &others, class.fingerprint());
    }
    let skipped = survey.skipped.iter().map(|(path, reason)| {
        json!({
            "level": "note",
            "message": { "text": plain(&format!("Skipped: {reason}.")) },
            "locations": [{ "physicalLocation": { "artifactLocation": artifact(path) } }],
        })
    });
    run.write(out, &[CLONE], skipped.collect())
}

/// The risks, and then the findings.
pub(crate) fn write_review(out: &mut dyn Write, review: &Review) -> io::Result<()> {
    let mut run = Run::default();
    for risk in review.risks() {
        let related: Vec<_> = risk.related().into_iter().chain(&risk.also).collect();
        let (rule, message) = (rule_for_risk(risk.kind), wording::risk(risk));
        run.add(&rule, &message, &risk.location, &related, risk.fingerprint());
    }
    for finding @ Finding { kind, location, related, fingerprint, .. } in &review.findings {
        let message = wording::finding(finding);
        let (first, rest) = message.split_at(message.ceil_char_boundary(1));
        let related: Vec<_> = related.iter().collect();
        run.add(&rule_for(*kind), &(first.to_uppercase() + rest), location, &related, *fingerprint);
    }
    let rules = RiskKind::ALL.map(rule_for_risk).into_iter().chain(FindingKind::ALL.map(rule_for));
    run.write(out, &Vec::from_iter(rules), Vec::new())
}

#[derive(Default)]
struct Run {
    results: Vec<Value>,
    /// How often each fingerprint has been used, since equal code in one file has equal ones.
    fingerprints: FxHashMap<(&'static str, u64), usize>,
}

impl Run {
    fn add(
        &mut self,
        rule: &Rule,
        message: &str,
        location: &Location,
        related: &[&Location],
        fingerprint: u64,
    ) {
        const LINKED: usize = 5;
        let uses = self.fingerprints.entry((rule.id, fingerprint)).or_default();
        *uses += 1;
        // GitHub shows a related place only where the message links to it (3.11.6).
        let link = |(place, id): (&&Location, usize)| format!("[{}]({id})", plain(&extent(place)));
        let links: Vec<_> = related.iter().zip(1..=LINKED).map(link).collect();
        let see =
            if links.is_empty() { String::new() } else { format!(" See {}.", links.join(", ")) };
        let related = related
            .iter()
            .zip(1..=MAX_RELATED)
            .map(|(place, id)| json!({ "id": id, "physicalLocation": physical(place) }));
        self.results.push(json!({
            "ruleId": rule.id,
            "level": rule.level,
            "message": { "text": format!("{}.{see}", plain(message)) },
            "locations": [{ "physicalLocation": physical(location) }],
            "relatedLocations": related.collect::<Vec<_>>(),
            "partialFingerprints": { "treelens/v1": format!("{fingerprint:016x}:{uses}") },
        }));
    }

    fn write(
        self,
        out: &mut dyn Write,
        rules: &[Rule],
        notifications: Vec<Value>,
    ) -> io::Result<()> {
        let rules = rules.iter().map(|rule| {
            json!({
                "id": rule.id,
                "shortDescription": { "text": rule.description },
                "fullDescription": { "text": format!("{} {}", rule.description, rule.advice) },
                "help": { "text": rule.advice },
                "defaultConfiguration": { "level": rule.level },
            })
        });
        let log = json!({
            "$schema": SCHEMA,
            "version": "2.1.0",
            "runs": [{
                "tool": { "driver": {
                    "name": "treelens",
                    "semanticVersion": env!("CARGO_PKG_VERSION"),
                    "rules": rules.collect::<Vec<_>>(),
                } },
                "invocations": [{ "executionSuccessful": true, "toolExecutionNotifications": notifications }],
                // The defaults are not ours: a run must state its columns, and a lone CR ends a line.
                "columnKind": "utf16CodeUnits",
                "newlineSequences": ["\r\n", "\n", "\r"],
                "results": self.results,
            }],
        });
        writeln!(out, "{log}")
    }
}

/// Text in which no brace starts a placeholder (3.11.5) and no bracket a link (3.11.6).
fn plain(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in visible(text).chars() {
        match character {
            '{' | '}' => safe.push(character),
            '[' | ']' | '\\' => safe.push('\\'),
            _ => {}
        }
        safe.push(character);
    }
    safe
}

fn physical(Location { document, range }: &Location) -> Value {
    let [start, end] =
        [range.start, range.end].map(|offset| document.position(offset, ColumnUnit::Utf16));
    json!({
        "artifactLocation": artifact(document.path()),
        "region": {
            "startLine": start.line + 1,
            "startColumn": start.column + 1,
            "endLine": end.line + 1,
            "endColumn": end.column + 1,
        },
    })
}

/// A path below the current folder is relative. Any other is a file URI, as consumers refuse `..` (3.10.2).
fn artifact(path: &Path) -> Value {
    let is_below = |path: &Path| {
        path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
    };
    if is_below(path) {
        return json!({ "uri": encoded(path), "uriBaseId": ROOT });
    }
    let real = real_path(path).or_else(|_| std::path::absolute(path)).unwrap_or(path.into());
    match real_path(Path::new(".")).map(|here| real.strip_prefix(here)) {
        Ok(Ok(relative)) => json!({ "uri": encoded(relative), "uriBaseId": ROOT }),
        _ => json!({ "uri": file_uri(with_slashes(&real).as_os_str().as_encoded_bytes()) }),
    }
}

fn encoded(relative: &Path) -> String {
    let parts = relative.components().filter(|part| *part != Component::CurDir);
    let parts = parts.map(|it| percent_encode(it.as_os_str().as_encoded_bytes(), RESERVED));
    parts.map(|part| part.to_string()).collect::<Vec<_>>().join("/")
}

/// From an absolute path with slashes, which on Windows starts with a drive or a server.
fn file_uri(path: &[u8]) -> String {
    let encoded = |rest| percent_encode(rest, RESERVED);
    match path {
        [drive, b':', rest @ ..] => format!("file:///{}:{}", char::from(*drive), encoded(rest)),
        [b'/', b'/', rest @ ..] => format!("file://{}", encoded(rest)),
        _ => format!("file://{}", encoded(path)),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_file_uri_keeps_its_drive_or_its_server() {
        for (path, uri) in [
            ("/code/a b:c.py", "file:///code/a%20b%3Ac.py"),
            ("C:/code/a#.py", "file:///C:/code/a%23.py"),
            ("//server/share/a.py", "file://server/share/a.py"),
        ] {
            assert_eq!(super::file_uri(path.as_bytes()), uri);
        }
    }
}
