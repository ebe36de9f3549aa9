//! Inputs of extreme shapes must get the plain answer.

use super::{checked, pair};
use crate::diff::{ChangeKind, Engine, Options};

fn kinds(path: &str, old: &str, new: &str) -> Vec<ChangeKind> {
    let diff = checked(&[pair(path, old, new)], &Options::default());
    assert_eq!(diff.files[0].engine, Engine::Tree);
    diff.changes.iter().map(|change| change.kind).collect()
}

#[test]
fn a_term_added_to_a_long_sum() {
    let terms: Vec<_> = (0..3000).map(|n| format!("t{n}")).collect();
    let sum = format!("x = {}\n", terms.join(" + "));
    for at in ["t0 ", "t1500 ", "t2999\n"] {
        let longer = sum.replace(at, &format!("{} + extra{}", at.trim_end(), &at[at.len() - 1..]));
        assert_eq!(kinds("a.py", &sum, &longer), [ChangeKind::Insert]);
    }
}

#[test]
fn an_edit_at_the_bottom_of_deep_nesting() {
    for (open, close) in [("(", ")"), ("{ ", " }")] {
        let nested =
            |core| format!("fn f() {{ {}{core}{} }}", open.repeat(8000), close.repeat(8000));
        assert_eq!(kinds("a.rs", &nested("1"), &nested("2")), [ChangeKind::Update]);
    }
}

#[test]
fn two_edits_among_equal_statements() {
    let lines = |edited: &[usize]| {
        (0..3000)
            .map(|n| if edited.contains(&n) { "step(2)\n" } else { "step(1)\n" })
            .collect::<String>()
    };
    assert_eq!(kinds("a.py", &lines(&[]), &lines(&[100, 2900])), [ChangeKind::Update; 2]);
}

#[test]
fn shuffled_statements_are_only_moves() {
    let mut lines: Vec<_> = (0..1000).map(|n| format!("register(handler_{n}, {n})\n")).collect();
    let old = lines.concat();
    fastrand::Rng::with_seed(1).shuffle(&mut lines);
    let kinds = kinds("a.py", &old, &lines.concat());
    assert!(!kinds.is_empty() && kinds.iter().all(|&kind| kind == ChangeKind::Move));
}
