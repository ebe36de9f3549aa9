//! Runs the cases in `cases.toml`: files in, the messages of their refactorings out.

mod program;
mod seeded;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;

use super::{Paths, Refactoring, RefactoringKind};
use crate::diff::{self, Diff, Options, Side, Sides};
use crate::report::wording;
use crate::syntax::{Document, Language, LanguageChoice, ParseLimits};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    old: BTreeMap<String, String>,
    new: BTreeMap<String, String>,
    expect: Vec<String>,
    /// Its reverse is told otherwise: wrapping a value as it gets a name is named, and unwrapping it is not.
    #[serde(default)]
    one_way: bool,
}

fn compare(files: Sides<&BTreeMap<String, String>>) -> Diff {
    let read = |side, path: &String| {
        let bytes = files[side].get(path)?.clone().into();
        Some(Arc::new(Document::from_bytes(
            path,
            bytes,
            LanguageChoice::Detect,
            ParseLimits::default(),
        )))
    };
    let paths: BTreeSet<_> = files.old.keys().chain(files.new.keys()).collect();
    let pairs: Vec<_> =
        paths.into_iter().map(|path| Sides::from_fn(|side| read(side, path))).collect();
    diff::diff(&pairs, &Options::default())
}

fn find(diff: &Diff) -> Vec<Refactoring> {
    super::find(diff, Paths::InOneTree)
}

fn messages(diff: &Diff, paths: Paths) -> Vec<String> {
    super::find(diff, paths).iter().map(|found| wording::refactoring(diff, found)).collect()
}

/// The cases whose languages are in this build.
fn cases() -> BTreeMap<String, Case> {
    let mut cases: BTreeMap<String, Case> = toml::from_str(include_str!("cases.toml")).unwrap();
    cases.retain(|_, case| {
        case.old.keys().all(|path| Language::detect(Path::new(path), "").is_some())
    });
    cases
}

#[test]
fn nothing_is_named_in_a_minified_file() {
    let said = |separator: &str| {
        let rest = format!("start(PORT);{separator}").repeat(400);
        let file =
            |name| [("a.py".into(), format!("def {name}(a): return a + 1\n{rest}\n"))].into();
        messages(&compare(Sides { old: &file("q"), new: &file("z") }), Paths::InOneTree).len()
    };
    assert_eq!([said("\n"), said("")], [1, 0]);
}

#[test]
fn each_case_gives_exactly_its_refactorings() {
    let mut wrong = Vec::new();
    for (name, case) in cases() {
        let said = messages(&compare(Sides { old: &case.old, new: &case.new }), Paths::InOneTree);
        if said != case.expect {
            wrong.push(format!("{name}:\n  expected {:?}\n  found    {said:?}", case.expect));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn undoing_a_case_gives_the_opposite_refactorings() {
    let opposite = |kind| match kind {
        RefactoringKind::Extract => RefactoringKind::Inline,
        RefactoringKind::Inline => RefactoringKind::Extract,
        RefactoringKind::Add => RefactoringKind::Remove,
        RefactoringKind::Remove => RefactoringKind::Add,
        other => other,
    };
    for (name, case) in cases().into_iter().filter(|(_, case)| !case.one_way) {
        let done = find(&compare(Sides { old: &case.old, new: &case.new }));
        let undone = find(&compare(Sides { old: &case.new, new: &case.old }));
        let done: BTreeSet<_> = done
            .into_iter()
            .map(|it| (opposite(it.kind), it.subject, it.new_name, it.old_name))
            .collect();
        let undone: BTreeSet<_> =
            undone.into_iter().map(|it| (it.kind, it.subject, it.old_name, it.new_name)).collect();
        assert_eq!(done, undone, "{name}");
    }
}

#[test]
fn a_name_stands_at_its_place() {
    for (name, case) in cases() {
        let diff = compare(Sides { old: &case.old, new: &case.new });
        for found in
            find(&diff).into_iter().filter(|found| found.subject != diff::Subject::Variable)
        {
            for (side, expected, place) in
                [(Side::Old, found.old_name, found.old), (Side::New, found.new_name, found.new)]
            {
                let place = place.unwrap();
                let text = &diff.document(side, place.file).unwrap().text()[place.range];
                assert!(expected.is_none_or(|expected| expected == text), "{name}: {text}");
            }
        }
    }
}

#[test]
fn a_type_moves_with_its_file_to_another_folder_whatever_else_changes() {
    let read = |path: &str, text: &str| {
        let (language, limits) = (LanguageChoice::Detect, ParseLimits::default());
        Some(Arc::new(Document::from_bytes(path, text.into(), language, limits)))
    };
    for files in [1, 2] {
        let said = |path, paths| {
            let moved = Sides {
                old: read("net/io.py", "class Pool: size = 1\n"),
                new: read(path, "class Pool: size = 2\n"),
            };
            let other = Sides { old: read("README", "one\n"), new: read("README", "two\n") };
            messages(&diff::diff(&[moved, other][..files], &Options::default()), paths)
        };
        assert_eq!(
            said("db/io.py", Paths::InOneTree),
            ["moved type `Pool` from net/io.py to db/io.py, with edits"]
        );
        assert_eq!(said("db/pool.py", Paths::InOneTree).len(), 1);
        assert!(said("net/pool.py", Paths::InOneTree).is_empty());
        assert!(said("db/io.py", Paths::Unrelated).is_empty());
    }
}

#[test]
fn the_cases_that_thresholds_cite_exist() {
    let files =
        [include_str!("../thresholds.rs"), include_str!("../../diff/renames/thresholds.rs")];
    let cited = files
        .into_iter()
        .flat_map(str::lines)
        .filter_map(|it| it.strip_prefix("/// Case: ").or(it.strip_prefix("/// Refactoring: ")));
    let cited: Vec<_> = cited.collect();
    assert!(!cited.is_empty());
    for name in cited {
        assert!(include_str!("cases.toml").contains(&format!("[{name}]")), "{name}");
    }
}
