//! Tests of the risks: source text in, sentences out.

mod seeded;

use std::fmt::Write;
use std::sync::Arc;

use crate::diff::{self, Sides};
use crate::report::terminal::{self, Screen, View};
use crate::report::{ViewOptions, wording};
use crate::review::Review;
use crate::syntax::{Document, LanguageChoice, ParseLimits};
use crate::workspace::{EntryFacts, Mode};

/// The review of some changed files, beside some that did not change.
fn review<'a>(
    changed: impl IntoIterator<Item = (&'a str, Sides<&'a str>)>,
    unchanged: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> Review {
    let read = |path: &str, text: &str| {
        let (language, limits) = (LanguageChoice::Detect, ParseLimits::default());
        Arc::new(Document::from_bytes(path, text.into(), language, limits))
    };
    let pair = |(path, texts): (&str, Sides<&str>)| texts.map(|text| Some(read(path, text)));
    let files: Vec<_> = changed.into_iter().map(pair).collect();
    let diff = diff::diff(&files, &diff::Options::default());
    let facts = EntryFacts { modes: Sides::from_fn(|_| Some(Mode::File)), ..EntryFacts::default() };
    let mut review = Review::new(diff, vec![facts; files.len()]);
    let others: Vec<_> = unchanged.into_iter().map(|(path, text)| read(path, text)).collect();
    review.distant_risks = review.risks_in(&others);
    assert_eq!(crate::digest::promises::check(&review.diff, review.digest()), Ok(()));
    review
}

/// The default view in one column.
fn view(review: &Review) -> String {
    let (mut out, screen) = (Vec::new(), Screen { palette: None, width: None, tab_width: 4 });
    let options = ViewOptions { context: 3, fold: true, show_formatting: false };
    terminal::write(&mut out, review, screen, View::Inline, options).unwrap();
    String::from_utf8(out).unwrap()
}

/// Each file of a case is `---- PATH` and its text, with `>>>>` and the new text if it changed.
#[test]
fn each_case_gets_its_answer() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/risks/tests/cases.txt");
    crate::conformance::answers::check_file(path, |input| {
        let files = input.split("---- ").skip(1).map(|section| section.split_once('\n').unwrap());
        let changed = files.clone().filter_map(|(path, texts)| {
            texts.split_once(">>>>\n").map(|(old, new)| (path, Sides { old, new }))
        });
        let review = review(changed, files.filter(|it| !it.1.contains(">>>>\n")));
        let mut answer = String::new();
        for risk in review.risks() {
            let (path, line) =
                (risk.location.document.path().display(), risk.location.lines().start + 1);
            writeln!(answer, "{} {path}:{line}: {}", risk.kind.name(), wording::risk(risk))
                .unwrap();
        }
        answer
    });
}

#[test]
fn a_use_that_seems_to_be_redirected_on_purpose_is_shown_all_the_same() {
    let steps = String::from_iter((0..9).map(|step| format!("        self.run({step})\n")));
    let old = format!(
        "class Job(Base):\n    def start(self):\n        self.drain()\n{steps}        self.flush()\n{steps}\n    def drain(self):\n        self.queue.clear()\n"
    );
    let review = review([("a.py", Sides { old: &*old, new: &old.replace("drain", "flush") })], []);
    assert_eq!(review.risks().count(), 0);
    assert!(view(&review).contains(" 13  13            self.flush()"), "{}", view(&review));
}
