//! Puts clone findings into words, and the reasons why a file is not searched for clones.

use std::fmt;

use super::notes::reading_notes;
use super::phrases::counted;
use crate::clones::{Finding, FindingDetail, FindingKind, Kind, Skip};
use crate::syntax::Location;

/// Such as "these 9 new lines are an exact copy of a.py:1".
pub(crate) fn finding(finding: &Finding) -> String {
    match finding.also.len() {
        0 => at_location(finding),
        more => format!("{}; likewise {}", at_location(finding), places(&finding.also, more)),
    }
}

fn at_location(finding: &Finding) -> String {
    match &finding.detail {
        FindingDetail::NewClone { likeness, copies } => {
            let lines = match finding.location.lines().len() {
                1 => "this new line is".to_owned(),
                lines => format!("these {lines} new lines are"),
            };
            let how = match likeness {
                Kind::Exact => "an exact",
                Kind::Renamed => "a renamed",
                Kind::Edited => "an edited",
            };
            format!("{lines} {how} copy of {}", places(&finding.related, *copies))
        }
        FindingDetail::CloneDrift { edits, copies } => {
            let subject = match edits {
                0 | 1 => "this edit was".to_owned(),
                _ => format!("this edit and {} more nearby were", edits - 1),
            };
            format!("{subject} not made in the copy at {}", places(&finding.related, *copies))
        }
        FindingDetail::MissedRename { original, new_name, renamed } => {
            let text = finding.location.document.text();
            let (old, new) = (&text[finding.location.range.clone()], &text[new_name.clone()]);
            let (from, places) = (address(original), counted(*renamed, "place"));
            format!("this copy of {from} renames `{old}` to `{new}` in {places}, but not here")
        }
    }
}

impl FindingKind {
    /// What it means, in one sentence.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::NewClone => "The change duplicates code that exists.",
            Self::CloneDrift => {
                "The change edits one copy and leaves the same lines in the others."
            }
            Self::MissedRename => "A pasted copy renames a variable everywhere but in one place.",
        }
    }
}

impl fmt::Display for Skip {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Binary => out.write_str("binary"),
            Self::NoGrammar => out.write_str("no grammar"),
            Self::Data => out.write_str("data, not code"),
            Self::Generated => out.write_str("generated (setting clones.generated)"),
            Self::Minified => out.write_str("minified (setting clones.generated)"),
            Self::NotParsed(notes) => out.write_str(&reading_notes(notes)),
        }
    }
}

fn address(location: &Location) -> String {
    format!("{}:{}", location.document.path().display(), location.lines().start + 1)
}

/// The first of `count` places, and how many more there are.
fn places(listed: &[Location], count: usize) -> String {
    let Some(first) = listed.first().map(address) else { return String::new() };
    match count {
        0 | 1 => first,
        _ => format!("{first} and {}", counted(count - 1, "other place")),
    }
}
