//! A move between files takes its imports and exports along, and leaves other work.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::read;
use crate::diff::{ChangeKind, Side, Sides};
use crate::report::wording;
use crate::review::revert::{Grain, Offers};
use crate::review::{File, Options, compare};
use crate::syntax::Language;
use crate::workspace::Settings;

/// The text of each file on one side of a case. Only the old side has the lines that start with `-`,
/// and only the new one those with `+`. Those with `<` and `>` are the same for work that has nothing
/// to do with the move, and are taken from the side `others`. Those with `*` are new work that a stage
/// needs and a revert leaves.
fn texts(case: &str, side: Side, others: Side) -> BTreeMap<&str, String> {
    let signs = [
        if side == Side::Old { "-" } else { "+" },
        if others == Side::Old { "<" } else { ">" },
        if [side, others].contains(&Side::New) { "*" } else { "" },
        " ",
        "",
    ];
    let mut files = BTreeMap::new();
    for file in case.split("\n@ ").skip(1) {
        let (name, lines) = file.split_once('\n').unwrap();
        let lines = lines.lines().map(|line| line.split_at(line.len().min(1)));
        let lines = lines.filter(|(sign, _)| signs.contains(sign));
        files.insert(name, lines.map(|(_, line)| format!("{line}\n")).collect());
    }
    files
}

fn solid_lines(text: &str) -> Vec<&str> {
    text.lines().filter(|line| !line.trim().is_empty()).collect()
}

#[test]
fn a_move_takes_its_imports_and_exports_along_in_both_directions() {
    let mut failures = Vec::new();
    for case in include_str!("moves.txt").split("\n# ").skip(1) {
        let title = case.lines().next().unwrap();
        let versions = Sides::from_fn(|side| texts(case, side, side));
        if versions.old.keys().any(|name| Language::detect(name.as_ref(), "").is_none()) {
            continue;
        }
        let file = |name: &&str| {
            let text = |side: Side| Some(&versions[side][name]).filter(|it| !it.is_empty());
            File {
                documents: Sides::from_fn(|side| Some(Arc::new(read(name, text(side)?)))),
                ..File::default()
            }
        };
        let review =
            compare(versions.old.keys().map(file).collect(), &Options::new(&Settings::default()))
                .unwrap();
        let diff = &review.diff;
        let said: Vec<_> = diff.changes.iter().map(|it| wording::change(diff, it)).collect();
        let is_wanted = |&it: &usize| {
            diff.changes[it].kind == ChangeKind::Move && said[it].to_lowercase().contains("rank`")
        };
        let Some(moved) = (0..said.len()).find(is_wanted) else {
            failures.push(format!("{title}: no move in {said:?}"));
            continue;
        };
        for base in Side::BOTH {
            let plan = Offers::new(&review, base).of(Grain::Change(moved)).unwrap().plan;
            for (file, (name, expected)) in texts(case, base.other(), base).iter().enumerate() {
                let found = plan.texts.get(&file).unwrap_or(&versions[base][name]);
                if solid_lines(found) != solid_lines(expected) {
                    failures.push(format!("{title}: from {base:?}, {name} is\n{found}{said:#?}"));
                }
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
