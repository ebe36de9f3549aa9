//! Tests of the groups: source text in, sentences out.

mod sweeps;

use std::fmt::Write;
use std::sync::Arc;

use crate::diff::{self, FilePair, Sides};
use crate::report::wording;
use crate::review::Review;
use crate::syntax::{Document, LanguageChoice, ParseLimits};
use crate::workspace::EntryFacts;

fn file(path: &str, texts: Sides<&str>) -> FilePair {
    texts.map(|text| {
        let (language, limits) = (LanguageChoice::Detect, ParseLimits::default());
        Some(Arc::new(Document::from_bytes(path, text.into(), language, limits)))
    })
}

/// Reviews `files`, and holds the digest to the rule of folding.
fn checked(files: &[FilePair]) -> Review {
    let diff = diff::diff(files, &diff::Options::default());
    let review = Review::new(diff, vec![EntryFacts::default(); files.len()]);
    if let Err(fault) = super::promises::check(&review.diff, review.digest()) {
        let texts = files.iter().flat_map(|it| it.old.iter().chain(&it.new)).map(|it| it.text());
        panic!("{fault}\n{}", texts.collect::<Vec<_>>().join("==========\n"));
    }
    review
}

/// A line for each group, then one for each change that is left to read.
fn said(review: &Review) -> String {
    let (mut out, digest) = (String::new(), review.digest());
    for group in &digest.groups {
        writeln!(out, "{}: {}", group.summary.name(), wording::group(review, group).message())
            .unwrap();
    }
    for (_, change) in review.diff.changes.iter().enumerate().filter(|it| !digest.is_folded(it.0)) {
        writeln!(out, "left: {}", wording::change(&review.diff, change)).unwrap();
    }
    for (side, place) in &digest.context {
        let line = review.diff.excerpt(*side, place).unwrap().line().trim();
        writeln!(out, "with the {side:?} line: {line}").unwrap();
    }
    out
}

#[test]
fn the_example_of_a_repeat_has_no_other_edit_on_its_line() {
    let old = "a = load(1) + 5\nb = load(second)\nc = load(the_third)\n";
    let new = "a = load(1, fast) + 6\nb = load(second, fast)\nc = load(the_third, fast)\n";
    let review = checked(&[file("a.py", Sides { old, new })]);
    let super::Summary::Repeat(repeat) = &review.digest().groups[0].summary else { panic!() };
    assert_eq!((repeat.instances.len(), repeat.example), (3, 1));
}

/// Each file of a case is `---- PATH`, the old text, `>>>>` and the new text.
#[test]
fn each_case_gets_its_answer() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/digest/tests/cases.txt");
    crate::conformance::answers::check_file(path, |input| {
        let files = input.split("---- ").skip(1).map(|section| {
            let (path, texts) = section.split_once('\n').unwrap();
            let (old, new) = texts.split_once(">>>>\n").unwrap();
            file(path, Sides { old, new })
        });
        said(&checked(&files.collect::<Vec<_>>()))
    });
}
