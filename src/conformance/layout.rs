//! Edits of blanks that count, beside other edits: what is reported, and what is painted.

use super::{compare, read};
use crate::diff::{ChangeKind, Side, promises};
use crate::syntax::Language;

/// The text that changes paint, old and new.
fn painted(language: &str, old: &str, new: &str) -> [Vec<String>; 2] {
    let language = Language::named(language).unwrap();
    let diff = compare(&read(language, old), &read(language, new));
    assert_eq!(promises::check(&diff), Ok(()));
    [(Side::Old, old), (Side::New, new)].map(|(side, text)| {
        let spans = diff.files[0].spans[side].iter().filter(|span| span.change.is_some());
        spans.map(|span| text[span.range.clone()].to_owned()).collect()
    })
}

#[test]
#[cfg(feature = "yaml")]
fn near_a_parse_error_blanks_count_beside_another_edit() {
    let old = "{{- if .a }}\nb: 1\nc:\n  d: 3\n  e: 4\n{{- end }}\n";
    let new = "{{- if .a }}\nb: 2\nc:\n  d: 3\ne: 4\n{{- end }}\n";
    assert_eq!(painted("yaml", old, new), [vec!["1", "  "], vec!["2"]]);
}

#[test]
fn far_from_a_parse_error_they_do_not() {
    let old = "fn f() { a(1); b(c,d); e(? ?); }";
    let new = "fn f() { a(2); b(c, d); e(?  ?); }";
    assert_eq!(painted("rust", old, new), [["1", " "], ["2", "  "]]);
}

#[test]
fn a_line_break_that_breaks_the_code_is_painted_beside_another_edit() {
    let (old, new) = ("a = 1\nb = (c +\n  d)\n", "a = 2\nb = c +\n  d\n");
    assert_eq!(painted("python", old, new), [["1", "  "], ["2", "  "]]);
}

#[test]
fn a_new_directive_is_no_change_to_the_blanks_around_it() {
    let (old, new) = ("a\nf(b,c)\n", "a\n\nf(b, c)  # noqa\n");
    assert_eq!(painted("python", old, new), [vec![], vec!["# noqa"]]);
}

#[test]
fn blanks_trimmed_in_a_docstring_paint_their_own_line() {
    let old = "def f():\n  \"\"\"A\n  b\n     \n  c\n  \"\"\"\n";
    let new = "def f():\n    \"\"\"A\n    b\n\n    c\n    \"\"\"\n";
    assert_eq!(painted("python", old, new), [vec!["     "], vec![]]);
}

#[test]
#[cfg(feature = "yaml")]
fn blanks_in_a_block_of_text_count_beside_a_changed_word() {
    let old = "a: |\n  one\n  two\n  three\n  four\n";
    let new = "a: |\n  uno\n  two\n  three\n    four\n";
    assert_eq!(painted("yaml", old, new), [["one", "  "], ["uno", "    "]]);
}

#[test]
fn a_line_break_that_breaks_moved_code_is_a_change_within_the_move() {
    let python = Language::named("python").unwrap();
    let other = "def g(a):\n  for b in a:\n    print(b, a, len(a), sep='-')\n  return sorted(a)\n";
    let old = read(python, format!("def f(a):\n  return a.first + a.second\n{other}"));
    let kinds = |moved: &str| {
        let diff = compare(&old, &read(python, format!("{other}def f(a):\n  return {moved}\n")));
        assert_eq!(promises::check(&diff), Ok(()));
        diff.changes.iter().map(|it| (it.kind, it.within.is_some())).collect::<Vec<_>>()
    };
    assert_eq!(kinds("(a.first +\n  a.second)"), [(ChangeKind::Move, false)]);
    assert_eq!(
        kinds("a.first +\n  a.second"),
        [(ChangeKind::Move, false), (ChangeKind::Update, true)]
    );
}
