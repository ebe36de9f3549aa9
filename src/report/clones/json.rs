//! The JSON document of `clones`.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::Serialize;

use super::Survey;
use crate::report::json::{self, Location};

#[derive(Serialize)]
struct Body<'a> {
    classes: Vec<Class<'a>>,
    skipped: Vec<Skipped<'a>>,
    summary: Summary,
}

#[derive(Serialize)]
struct Class<'a> {
    kind: &'static str,
    similarity: f64,
    fingerprint: String,
    members: Vec<Location<'a>>,
    test_code: bool,
    family: usize,
}

#[derive(Serialize)]
struct Skipped<'a> {
    path: Cow<'a, str>,
    reason: &'a str,
}

#[derive(Serialize)]
struct Summary {
    classes: usize,
    files: usize,
    lines: usize,
    duplicated_lines: usize,
}

pub(crate) fn write(out: &mut dyn Write, survey: &Survey) -> io::Result<()> {
    let classes = survey.classes.iter().map(|class| Class {
        kind: class.kind.name(),
        similarity: (class.similarity * 1000.0).floor() / 1000.0,
        fingerprint: format!("{:016x}", class.fingerprint()),
        members: class.members.iter().map(|member| (&member.location).into()).collect(),
        test_code: class.is_test,
        family: class.family,
    });
    let skipped = survey
        .skipped
        .iter()
        .map(|(path, reason)| Skipped { path: path.to_string_lossy(), reason });
    let &Survey { total_classes, files, lines, duplicated_lines, .. } = survey;
    let summary = Summary { classes: total_classes, files, lines, duplicated_lines };
    json::write(out, &Body { classes: classes.collect(), skipped: skipped.collect(), summary })
}
