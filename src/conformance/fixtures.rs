//! Compares what is found in each language's samples with what its folder expects.

use crate::report::wording;
use std::fmt::Write;

use serde::Deserialize;

use super::{compare, folder, read, sample};
use crate::diff::{Side, Verdict};
use crate::refactor;
use crate::syntax::{Document, Language, SyntaxTree};

/// The declarations, and each symbol with the lines that mention it.
fn outline(document: &Document) -> String {
    let tree = document.tree().unwrap();
    let (scopes, mut shown) = (tree.scopes(), "declarations:\n".to_owned());
    for declaration in tree.declarations() {
        let depth =
            std::iter::successors(Some(declaration), |it| Some(&tree.declarations()[it.parent?]))
                .count();
        writeln!(
            shown,
            "{}{} {}",
            "  ".repeat(depth),
            declaration.kind.noun(),
            tree.text(declaration.name)
        )
        .unwrap();
    }
    shown.push_str("symbols:\n");
    for symbol in scopes.symbols_in(tree, SyntaxTree::ROOT) {
        let line = |token| document.line_of(tree.range(token).start) + 1;
        let lines: Vec<_> = scopes.mentions(symbol).map(line).collect();
        let reach = format!("{:?}", symbol.reach).to_lowercase();
        writeln!(shown, "  {reach} {} {} {lines:?}", symbol.subject.name(), tree.text(symbol.name))
            .unwrap();
    }
    shown
}

#[test]
fn samples_give_their_snapshots() {
    for language in Language::all() {
        let [old, new] = Side::BOTH.map(|side| read(language, sample(language, side)));
        let diff = compare(&old, &new);
        assert!(diff.files[0].notes.is_empty(), "{language:?}: {:?}", diff.files[0].notes);
        let mut shown = outline(&old) + "changes:\n";
        for change in &diff.changes {
            writeln!(shown, "  {}", wording::change(&diff, change)).unwrap();
        }
        shown.push_str("refactorings:\n");
        for refactoring in refactor::find(&diff, refactor::Paths::InOneTree) {
            writeln!(shown, "  {}", wording::refactoring(&diff, &refactoring)).unwrap();
        }
        insta::with_settings!(
            { snapshot_path => folder(language), prepend_module_to_snapshot => false, omit_expression => true },
            { insta::assert_snapshot!("expected", shown) }
        );
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Verdicts {
    changed: Vec<[String; 2]>,
    formatting: Vec<[String; 2]>,
}

#[test]
fn slight_edits_get_their_verdicts_in_both_directions() {
    let mut wrong = Vec::new();
    for language in Language::all() {
        let file = std::fs::read_to_string(folder(language).join("verdicts.toml")).unwrap();
        let Verdicts { changed, formatting } = toml::from_str(&file).unwrap();
        for (expected, pairs) in [(Verdict::Changed, changed), (Verdict::Formatting, formatting)] {
            for (old, new) in pairs.iter().flat_map(|[one, other]| [(one, other), (other, one)]) {
                let diff = compare(&read(language, old.as_str()), &read(language, new.as_str()));
                assert_eq!(crate::diff::promises::check(&diff), Ok(()), "{old:?} to {new:?}");
                let verdict = diff.files[0].verdict;
                let is_painted = Side::BOTH
                    .iter()
                    .flat_map(|&side| &diff.files[0].spans[side])
                    .any(|span| span.change.is_some());
                if verdict != expected || is_painted != (expected == Verdict::Changed) {
                    wrong.push(format!("{language:?}: {old:?} to {new:?} is {verdict:?}"));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
