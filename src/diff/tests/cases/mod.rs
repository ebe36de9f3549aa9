//! Small edits, each with the answer that a reviewer expects. They are in the `.txt` files here:
//!
//! ```text
//! #### a value changed
//! --- a.py
//! size = «update 1»
//! +++ a.py
//! size = «update 2»
//! ====
//! changed `1` to `2`
//! ```
//!
//! A case may have several files, and a version without text does not exist. To add a case, write it
//! without the marks and the lines from `====` on. `INSTA_UPDATE=always cargo test` fills them in.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use super::{checked, document, marked};
use crate::diff::{Diff, FilePair, Options, Side, Sides, Spot, Verdict};
use crate::report::wording;
use crate::syntax::Language;

const TITLE: &str = "#### ";
const HEADS: Sides<&str> = Sides { old: "--- ", new: "+++ " };
const ANSWER: &str = "====";

struct Case<'a> {
    title: &'a str,
    /// The path and the text of each version, the old and the new in turn.
    versions: Vec<(&'a str, String)>,
}

impl<'a> Case<'a> {
    fn read(written: &'a str) -> Self {
        let mut lines = written.lines().take_while(|&line| line != ANSWER);
        let mut case = Self { title: lines.next().unwrap(), versions: Vec::new() };
        for line in lines {
            match line.strip_prefix(HEADS.old).or(line.strip_prefix(HEADS.new)) {
                Some(path) => case.versions.push((path, String::new())),
                None => {
                    writeln!(case.versions.last_mut().unwrap().1, "{}", unmarked(line)).unwrap()
                }
            }
        }
        case
    }

    fn is_in_this_build(&self) -> bool {
        let is_known = |path: &str| Language::detect(Path::new(path), "").is_some();
        self.versions.iter().all(|(path, _)| path.ends_with(".txt") || is_known(path))
    }

    fn files(&self) -> Vec<FilePair> {
        let open =
            |(path, text): &(&str, String)| (!text.trim().is_empty()).then(|| document(path, text));
        self.versions.chunks(2).map(|it| Sides { old: open(&it[0]), new: open(&it[1]) }).collect()
    }

    /// The case as it is written, with the answer of `diff`.
    fn answered(&self, diff: &Diff) -> String {
        let mut out = format!("{}\n", self.title);
        for (file, versions) in diff.files.iter().zip(self.versions.chunks(2)) {
            for (side, (path, _)) in Side::BOTH.into_iter().zip(versions) {
                writeln!(out, "{}{path}", HEADS[side]).unwrap();
                if file.documents[side].is_some() {
                    writeln!(out, "{}", marked(diff, file, side)).unwrap();
                }
            }
        }
        let mut said: Vec<_> = diff.changes.iter().map(|it| wording::change(diff, it)).collect();
        let formatted = diff.files.iter().filter(|file| file.verdict == Verdict::Formatting);
        said.extend(formatted.map(|_| "only formatting".to_owned()));
        said.extend(diff.matching.merged.iter().map(|&pair| merge(diff, pair)));
        format!("{out}{ANSWER}\n{}\n\n", said.join("\n"))
    }
}

fn unmarked(line: &str) -> String {
    let mut parts = line.split('«');
    let head = parts.next().unwrap();
    let without_kinds = parts.map(|part| part.split_once(' ').map_or("", |(_kind, rest)| rest));
    std::iter::once(head).chain(without_kinds).collect::<String>().replace('»', "")
}

/// These pairs show only in the mapping.
fn merge(diff: &Diff, pair: Sides<Spot>) -> String {
    let Sides { old, new } = Sides::from_fn(|side| {
        let document = diff.document(side, pair[side].file as usize).unwrap();
        document.line_of(document.tree().unwrap().range(pair[side].node).start) + 1
    });
    format!("line {old} is also paired with line {new}")
}

/// The files under `src/diff` that have this extension, with their texts.
fn files_with(extension: &str) -> Vec<(PathBuf, String)> {
    let walk = ignore::Walk::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("src/diff"));
    let paths = walk.map(|entry| entry.unwrap().into_path());
    let wanted = paths.filter(|path| path.extension().is_some_and(|it| it == extension));
    let found: Vec<_> = wanted
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap().replace("\r\n", "\n")))
        .collect();
    assert!(!found.is_empty());
    found
}

#[test]
fn each_case_gets_its_answer() {
    let updates = std::env::var("INSTA_UPDATE").is_ok_and(|it| it == "always");
    let mut wrong = String::new();
    for (path, text) in files_with("txt") {
        let mut updated = String::new();
        for written in text.split(TITLE).skip(1) {
            let case = Case::read(written);
            let answered = match case.is_in_this_build() {
                true => case.answered(&checked(&case.files(), &Options::default())),
                false => written.to_owned(),
            };
            if answered.trim_end() != written.trim_end() {
                write!(wrong, "EXPECTED {written}\nFOUND {answered}").unwrap();
            }
            write!(updated, "{TITLE}{answered}").unwrap();
        }
        if updates {
            fs::write(path, format!("{}\n", updated.trim_end())).unwrap();
        }
    }
    assert!(updates || wrong.is_empty(), "{wrong}");
}

#[test]
fn the_cases_that_thresholds_cite_exist() {
    let cases: String = files_with("txt").into_iter().map(|(_, text)| text).collect();
    for (path, source) in files_with("rs") {
        for title in source.lines().filter_map(|line| line.trim().strip_prefix("/// Case: ")) {
            let heading = format!("{TITLE}{}\n", title.trim_end_matches('.'));
            assert!(cases.contains(&heading), "{} cites: {title}", path.display());
        }
    }
}
