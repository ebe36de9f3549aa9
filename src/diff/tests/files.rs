//! What a diff says of whole files: their verdicts and notes, and code that goes from one to another.

use super::{checked, pair, rendered};
use crate::diff::{Engine, Note, Options};
use crate::report::wording;

#[test]
fn code_moves_between_files() {
    let (kept, moved) = (
        "def start():\n    serve(port())\n",
        "def port():\n    return int(environ.get(\"PORT\", 8080))\n",
    );
    let added =
        crate::diff::Sides { old: None, ..pair("config.py", "", &moved.replace("8080", "9090")) };
    let diff =
        checked(&[pair("app.py", &format!("{moved}\n{kept}"), kept), added], &Options::default());
    let messages: Vec<_> =
        diff.changes.iter().map(|change| wording::change(&diff, change)).collect();
    assert_eq!(
        messages,
        ["moved function `port` from app.py to config.py", "changed `8080` to `9090`"]
    );
    assert_eq!(diff.changes[1].within, Some(0));
}

#[test]
fn line_endings_and_a_byte_order_mark_are_formatting() {
    for (path, text) in
        [("a.py", "def f():\n    '''Two\n    lines.'''  # Why.\n"), ("notes", "one\n\ntwo\n")]
    {
        let saved = format!("\u{feff}{}", text.trim_end().replace('\n', "\r\n"));
        assert_eq!(
            rendered(&checked(&[pair(path, text, &saved)], &Options::default())),
            "=== Formatting\n"
        );
    }
}

#[test]
fn a_region_over_the_budget_is_still_true_and_says_so() {
    let list = |step: usize| {
        format!(
            "x = [{}]\n",
            (0..60).map(|n| format!("f({})", n * step)).collect::<Vec<_>>().join(", ")
        )
    };
    let diff =
        checked(&[pair("a.py", &list(2), &list(3))], &Options { work: 10, ..Options::default() });
    assert_eq!(diff.files[0].notes, [Note::OverBudget { line: 0, work: 10 }]);
}

#[test]
fn a_file_that_failed_is_compared_as_text_and_says_so() {
    let files = [pair("a.py", "x = 1\n", "x = 2\n"), pair("b.py", "y = 1\n", "y = 2\n")];
    let diff = checked(&files, &Options { failed: &[0], ..Options::default() });
    let outcomes: Vec<_> = diff.files.iter().map(|it| (it.engine, &it.notes[..])).collect();
    assert_eq!(outcomes, [(Engine::Text, &[Note::Failed][..]), (Engine::Tree, &[])]);
    assert_eq!(diff.changes.len(), 2);
}

#[test]
fn one_wrapper_around_code_that_goes_to_two_files_makes_a_change_in_each() {
    let (first, second) = (
        "    open_session(server, client, options);\n    count(server, 1);\n",
        "    close_session(server, client, reason);\n    count(server, 2);\n",
    );
    let function = |name: &str, body: &str| format!("void {name}(void) {{\n{body}}}\n");
    let old = function("run", &format!("if (up) {{\n{first}    a();\n{second}}}\n"));
    let files = [
        pair("a.c", &old, &function("run", "    start();\n    stop();\n")),
        pair("b.c", "", &("\n".repeat(500) + &function("start", &first.replace('1', "3")))),
        pair("c.c", "", &function("stop", &second.replace('2', "4"))),
    ];
    let diff = checked(&files, &Options::default());
    let said: Vec<_> = diff.changes.iter().map(|it| wording::change(&diff, it)).collect();
    for edit in ["changed `1` to `3`", "changed `2` to `4`"] {
        assert!(said.iter().any(|it| it == edit), "{said:?}");
    }
}
