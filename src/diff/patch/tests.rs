//! Some of the changes, made forward or taken back.

use std::collections::BTreeSet;

use crate::diff::tests::{checked, pair};
use crate::diff::{Diff, Options, Side};
use crate::report::wording;

/// The first file after the changes whose sentences hold `wanted` are taken from `base`.
fn patched(diff: &Diff, base: Side, wanted: &str) -> String {
    let said: Vec<_> = diff.changes.iter().map(|it| wording::change(diff, it)).collect();
    let chosen: BTreeSet<_> = (0..said.len()).filter(|&at| said[at].contains(wanted)).collect();
    assert!(!chosen.is_empty(), "no {wanted} in {said:?}");
    let mut text = diff.text(base, 0).to_owned();
    for (place, replacement) in diff.edits(base, &chosen).into_iter().rev() {
        text.replace_range(place.range, &replacement);
    }
    text
}

/// Making the wanted changes gives `forward`, and taking them back gives `back`.
#[track_caller]
fn check(path: &str, [old, new]: [&str; 2], wanted: &str, [forward, back]: [&str; 2]) {
    let diff = checked(&[pair(path, old, new)], &Options::default());
    assert_eq!(patched(&diff, Side::Old, wanted), forward);
    assert_eq!(patched(&diff, Side::New, wanted), back);
}

#[track_caller]
fn check_alone(path: &str, old: &str, new: &str, wanted: &str) {
    check(path, [old, new], wanted, [new, old]);
}

#[test]
fn a_wrapper_brings_its_indentation_and_leaves_the_edit_in_it() {
    check(
        "a.rs",
        [
            "fn f() {\n    log(first, 1);\n    done();\n}\n",
            "fn f() {\n    if ready {\n        log(first, 2);\n    }\n    done();\n}\n",
        ],
        "inserted",
        [
            "fn f() {\n    if ready {\n        log(first, 1);\n    }\n    done();\n}\n",
            "fn f() {\n    log(first, 2);\n    done();\n}\n",
        ],
    );
}

#[test]
fn a_rewrapped_statement_gets_the_layout_of_the_target() {
    check_alone(
        "a.rs",
        "fn f(a: A, b: B) {}\n",
        "fn f(\n    a: A,\n    b: B,\n    c: C,\n) {}\n",
        "inserted",
    );
}

#[test]
fn formatting_elsewhere_stays() {
    check(
        "a.py",
        ["a = f( 1 )\nb = 2\n", "a = f(1)\nb = 3\n"],
        "changed",
        ["a = f( 1 )\nb = 3\n", "a = f(1)\nb = 2\n"],
    );
}

#[test]
fn a_block_that_lost_its_header_goes_back_under_it() {
    check_alone(
        "a.py",
        "def f(x):\n    if x:\n        return first(x)\n    else:\n        return second(x)\n",
        "def f(x):\n    if x:\n        return first(x)\n    return second(x)\n",
        "e",
    );
}

#[test]
fn a_statement_takes_the_column_of_its_siblings() {
    check(
        "a.py",
        ["def f():\n  start()\n  stop()\n", "def f():\n    start()\n    assert up\n    stop()\n"],
        "inserted",
        ["def f():\n  start()\n  assert up\n  stop()\n", "def f():\n    start()\n    stop()\n"],
    );
}

#[test]
fn a_copy_under_another_name_comes_and_goes() {
    let function = |name: &str| {
        format!(
            "def {name}(rows):\n    prices = [row.price * row.count for row in rows if row.count]\n    \
             return sum(prices) / max(len(prices), 1) + offset(rows, prices)\n"
        )
    };
    let (one, two) = (function("mean"), function("mean") + "\n\n" + &function("average"));
    check_alone("a.py", &one, &two, "copied");
    check_alone("a.py", &two, &one, "duplicate");
}

#[test]
fn lines_of_a_text_keep_their_blanks() {
    check(
        "a.txt",
        ["a\n\nb\nc", "a\nx y\n\nb\nc\n  z\n"],
        "inserted",
        ["a\nx y\n\nb\nc\n  z\n", "a\n\nb\nc\n"],
    );
}

#[test]
fn the_lines_of_a_docstring_hold_no_code() {
    let class = |last: &str, value: u8| {
        format!(
            "class A:\n\t\"\"\"One.\n\n    Two.\n{last}\"\"\"\n\tdef f(self):\n\t\treturn {value}\n"
        )
    };
    check_alone("a.py", &class("\t ", 1), &class("\t ", 2), "changed");
    check_alone("a.py", &class("\t ", 1), &class("\t", 1), "blanks");
}
