//! One sentence for each risk: what the code meant, and what it means now.

use std::ops::Range;

use super::phrases::{counted, quoted, verbatim};
use crate::diff::Side;
use crate::risks::{Meaning, Risk, RiskDetail, RiskKind};
use crate::syntax::{Location, Tear};

/// Such as "`limit` was the variable of line 1, and is now the parameter that was renamed from `n`".
pub(crate) fn risk(risk: &Risk) -> String {
    let (here, code) = (&risk.location, quoted(risk.location.text()));
    let sentence = match &risk.detail {
        RiskDetail::Name(meanings) => {
            let was = meaning(&meanings.old, Side::Old, here);
            let now = match &meanings.new {
                Meaning::Outside => "is no longer declared or imported here".to_owned(),
                Meaning::Missing => "names nothing now".to_owned(),
                other => format!("is now {}", meaning(other, Side::New, here)),
            };
            format!("{code} was {was}, and {now}")
        }
        RiskDetail::Duplicate { old_name, other } => format!(
            "{code} was only the declaration of {}, and is now also the one that was renamed from {}",
            address(other, here),
            quoted(old_name)
        ),
        RiskDetail::Keyword { function, parameter } => format!(
            "{code} was the parameter of {} that is renamed to {}{}, and names no parameter now",
            quoted(function),
            quoted(parameter.text()),
            in_file(parameter, here)
        ),
        RiskDetail::Torn { before, tear } => format!(
            "{code} was one operand as {}, and now groups as {}",
            quoted(before),
            grouping(here, tear)
        ),
        RiskDetail::Joined { before, tear } => {
            format!("{code} was torn apart as {}, and is now one operand", grouping(before, tear))
        }
    };
    match risk.also.len() {
        0 => sentence,
        more => format!("{sentence} ({})", counted(more + 1, "place")),
    }
}

fn meaning(meaning: &Meaning, side: Side, here: &Location) -> String {
    match meaning {
        Meaning::Declared { subject, name, is_deleted: false } => {
            format!("the {} of {}", subject.name(), address(name, here))
        }
        Meaning::Declared { subject, name, is_deleted: true } => {
            format!(
                "the {} that is deleted from {}",
                subject.name(),
                name.document.path().display()
            )
        }
        Meaning::Renamed { subject, name, old_name } => {
            let how = match side {
                Side::Old if name.text() == here.text() => {
                    format!("had the name {}", quoted(old_name))
                }
                Side::Old => format!("is renamed to {}", quoted(name.text())),
                Side::New => format!("was renamed from {}", quoted(old_name)),
            };
            format!("the {} that {how}{}", subject.name(), in_file(name, here))
        }
        Meaning::Moved { subject, name } => {
            format!("the {} that has moved to {}", subject.name(), name.document.path().display())
        }
        Meaning::Imported { written, .. } => format!("from {}", verbatim(written)),
        Meaning::Outside | Meaning::Missing => "a name from outside its file".to_owned(),
        Meaning::Unread => "one of its own, which nothing here reads".to_owned(),
    }
}

fn address(location: &Location, here: &Location) -> String {
    let line = location.lines().start + 1;
    match location.is_in_file_of(here) {
        true => format!("line {line}"),
        false => format!("{}:{line}", location.document.path().display()),
    }
}

fn in_file(location: &Location, here: &Location) -> String {
    match location.is_in_file_of(here) {
        true => String::new(),
        false => format!(" at {}", address(location, here)),
    }
}

/// The expression around torn code, with brackets that show how it is read.
fn grouping(torn: &Location, Tear { whole, parts }: &Tear) -> String {
    let (source, mut text, mut at) = (torn.document.text(), String::new(), whole.start);
    for Range { start, end } in parts.iter().cloned() {
        text += &format!("{}({})", &source[at..start], &source[start..end]);
        at = end;
    }
    text += &source[at..whole.end];
    quoted(&text)
}

impl RiskKind {
    /// What it means, in one sentence.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::CapturedName => "After a rename, a name stands for another declaration.",
            Self::StaleName => "A use keeps the old name of what was renamed or moved.",
            Self::Regrouped => "An expression lost the brackets that kept it whole.",
            Self::ReboundName => "In moved code, a name stands for another declaration.",
        }
    }
}
