//! Reverting a change takes back that change and no other.

use serde_json::{Value, json};

use crate::client::{Editor, Folder};
use crate::user::{AREA, LOAD, REPORT, module};

/// The command that reverts the first change of a kind.
fn revert_command(editor: &mut Editor, name: &str, kind: &str) -> Value {
    let diagnostics = editor.diagnostics(name);
    let diagnostic = diagnostics
        .iter()
        .find(|it| it["code"] == kind)
        .unwrap_or_else(|| panic!("no {kind} in {diagnostics:#?}"));
    let title = format!("Revert: {}", diagnostic["message"].as_str().unwrap());
    editor
        .actions(name, diagnostic["range"].clone())
        .iter()
        .find(|it| {
            it["title"] == title
                || it["title"].as_str().unwrap().starts_with(&format!("{title} (edits "))
        })
        .unwrap()["command"]
        .clone()
}

#[track_caller]
fn check(name: &str, base: &str, edited: &str, kind: &str, expected: &str) {
    let folder = Folder::outside_git(&[]);
    let mut editor = Editor::start_with(folder.path(), json!({}), json!({"indexClones": false}));
    editor.open_with(name, base);
    editor.splice(name, 0..base.len(), edited);
    let command = revert_command(&mut editor, name, kind);
    editor.run(&command).unwrap();
    assert_eq!(editor.text(name), expected);
    assert_eq!(editor.sent("workspace/applyEdit").len(), 1);
}

#[test]
fn a_lone_change_gives_back_the_base() {
    let base = module(&[LOAD, AREA, REPORT]);
    for (kind, edited) in [
        ("update", base.replace("= 0", "= 1")),
        ("rename", base.replace("area", "surface")),
        ("insert", base.replace("    total = 0\n", "    total = 0\n    assert rooms\n")),
        ("insert", base.replace("len(rooms)", "len(rooms), 7")),
        ("insert", format!("import os\n\n{base}")),
        (
            "insert",
            base.replace(
                "    return width * height\n",
                "    if width:\n        return width * height\n",
            ),
        ),
        ("delete", base.replace("    return total\n", "")),
        ("delete", base.replace(" and room.is_heated", "")),
        ("delete", module(&[AREA, REPORT])),
        ("move", module(&[AREA, REPORT, LOAD])),
        ("copy", module(&[LOAD, AREA, REPORT, LOAD])),
    ] {
        check("a.py", &base, &edited, kind, &base);
    }
    let twice = module(&[LOAD, AREA, LOAD]);
    check("a.py", &twice, &module(&[LOAD, AREA]), "glue", &twice);
    check("a.py", "# one two three\n", "# one three\n", "update", "# one two three\n");
    check("a.txt", "a\n  b c\nd\n", "a\n  b x\nd\n", "update", "a\n  b c\nd\n");
    check("a.txt", "a\n  b\nd\n", "a\nd\n", "delete", "a\n  b\nd\n");
}

#[test]
fn a_wrapper_takes_its_indentation_with_it() {
    let (flat, wrapped) = (
        "fn main() {\n    let text = read(path);\n    print(\"a\n    b\", text);\n    done();\n}\n",
        "fn main() {\n    if ready {\n        let text = read(path);\n        print(\"a\n    b\", text);\n    }\n    done();\n}\n",
    );
    check("a.rs", flat, wrapped, "insert", flat);
    check("a.rs", wrapped, flat, "delete", wrapped);
    let (flat, wrapped) = (
        "first(a, b)\nsecond(c, d)\nthird()\n",
        "with lock:\n    first(a, b)\n    second(c, d)\nthird()\n",
    );
    check("a.py", flat, wrapped, "insert", flat);
    check("a.py", wrapped, flat, "delete", wrapped);
}

#[test]
fn other_changes_stay() {
    let base = "a = 1\nprint(a)\nb = 2\n";
    check("a.py", "f(a, 1)\ndel a\n", "f(a, 5)\n", "delete", "f(a, 5)\ndel a\n");
    check(
        "a.py",
        base,
        "a = 1\nimport os\nb = 2\n",
        "delete",
        "a = 1\nprint(a)\nimport os\nb = 2\n",
    );
    check("a.py", base, "a = 1\nimport os\nb = 2\n", "insert", "a = 1\nb = 2\n");
    check("a.py", base, "a = 1\r\nb = 2\r\n", "delete", "a = 1\r\nprint(a)\r\nb = 2\r\n");
    let (base, edited) =
        (module(&[LOAD, AREA, REPORT]), LOAD.replace(" and not line.startswith('#')", ""));
    check(
        "a.py",
        &base,
        &module(&[AREA, REPORT, &edited]),
        "move",
        &module(&[&edited, AREA, REPORT]),
    );
    check(
        "a.py",
        &base,
        &module(&[AREA, REPORT, &edited]),
        "delete",
        &module(&[AREA, REPORT, LOAD]),
    );
}

#[test]
fn the_base_takes_the_line_breaks_of_the_buffer() {
    let breaks = ["\n", "\r\n", "\r"];
    for (old, new) in breaks.iter().flat_map(|old| breaks.map(|new| (old, new))) {
        let (base, edited) = ("a = 1\nprint(a)\nb = 2\n", "a = 1\nb = 2\n");
        let folder = Folder::committed(&[("a.py", &base.replace('\n', old))]);
        let mut editor = Editor::start(&folder);
        editor.open_with("a.py", &edited.replace('\n', new));
        let command = revert_command(&mut editor, "a.py", "delete");
        editor.run(&command).unwrap();
        assert_eq!(editor.text("a.py"), base.replace('\n', new), "{old:?} to {new:?}");
    }
}

#[test]
fn both_ends_of_a_move_between_files_go_back_in_one_edit() {
    let folder = Folder::committed(&[("a.py", &module(&[LOAD, REPORT])), ("b.py", AREA)]);
    folder.write("b.py", &module(&[AREA, LOAD]));
    let mut editor = Editor::start(&folder);
    editor.open_with("a.py", REPORT);
    let command = revert_command(&mut editor, "a.py", "move");
    editor.run(&command).unwrap();
    assert_eq!((editor.text("a.py"), editor.text("b.py")), (&*module(&[LOAD, REPORT]), AREA));
    assert_eq!(editor.sent("workspace/applyEdit").len(), 1);
}

#[test]
fn it_is_refused_once_either_end_has_changed() {
    let folder = Folder::committed(&[("a.py", &module(&[LOAD, REPORT])), ("b.py", AREA)]);
    folder.write("b.py", &module(&[AREA, LOAD]));
    let mut editor = Editor::start(&folder);
    editor.open_with("a.py", REPORT);
    let command = revert_command(&mut editor, "a.py", "move");
    editor.append("a.py", "\n");
    assert!(editor.run(&command).unwrap_err().contains("has changed since"));
    let command = revert_command(&mut editor, "a.py", "move");
    folder.write("b.py", &module(&[AREA, LOAD, "# more\n"]));
    assert!(editor.run(&command).unwrap_err().contains("has changed since"));
    assert!(editor.sent("workspace/applyEdit").is_empty());
}

#[test]
fn code_goes_back_into_a_deleted_file() {
    let folder = Folder::committed(&[("a.py", REPORT), ("gone.py", LOAD)]);
    folder.git("rm -q gone.py");
    let mut editor = Editor::start(&folder);
    editor.open_with("a.py", &module(&[REPORT, LOAD]));
    let command = revert_command(&mut editor, "a.py", "move");
    editor.run(&command).unwrap();
    assert_eq!((editor.text("a.py"), editor.text("gone.py")), (REPORT, LOAD));
}

/// `load` has moved from a.py to b.py, and was edited there.
fn with_an_edited_move() -> (Folder, Editor) {
    let folder = Folder::committed(&[("a.py", &module(&[LOAD, REPORT])), ("b.py", AREA)]);
    let mut editor = Editor::start(&folder);
    editor.open_with("a.py", REPORT);
    editor.open_with("b.py", &module(&[AREA, &LOAD.replace("'#'", "';'")]));
    (folder, editor)
}

fn revert(editor: &mut Editor, name: &str, mut part: Value) -> Result<(), String> {
    part["uri"] = editor.uri(name).into();
    editor.run(&json!({"command": "treelens.revert", "arguments": [part]}))
}

fn revert_at(editor: &mut Editor, name: &str, text: &str) -> Result<(), String> {
    let start = editor.selection(name, text)["start"].clone();
    revert(editor, name, json!({"range": {"start": start, "end": start}}))
}

fn questions(editor: &Editor) -> Vec<&str> {
    let sent = editor.sent("window/showMessageRequest");
    sent.iter().map(|it| it["message"].as_str().unwrap()).collect()
}

#[test]
fn the_revert_of_a_file_changes_no_other() {
    for (name, other, base) in
        [("a.py", "b.py", module(&[LOAD, REPORT])), ("b.py", "a.py", AREA.into())]
    {
        let (_folder, mut editor) = with_an_edited_move();
        let before = editor.text(other).to_owned();
        revert(&mut editor, name, json!({"file": true})).unwrap();
        assert_eq!((editor.text(name), editor.text(other)), (&*base, &*before));
        assert_eq!(questions(&editor), [""; 0]);
    }
}

#[test]
fn other_files_are_named_before_they_are_edited() {
    let (_folder, mut editor) = with_an_edited_move();
    editor.answer = 1;
    revert_at(&mut editor, "b.py", "def load").unwrap();
    let what = "moved function `load` from a.py to b.py (edits a.py and b.py)";
    assert_eq!(questions(&editor), [format!("treelens: revert: {what}?")]);
    assert!(editor.sent("workspace/applyEdit").is_empty());
    editor.answer = 0;
    revert_at(&mut editor, "b.py", "def load").unwrap();
    assert_eq!(editor.text("b.py"), AREA);
}

#[test]
fn a_cursor_takes_the_change_on_its_line_and_nothing_on_an_unchanged_one() {
    let folder = Folder::committed(&[("a.py", REPORT)]);
    let mut editor = Editor::start(&folder);
    editor.open_with("a.py", &REPORT.replace("= 0", "= 1").replace("'total'", "'sum'"));
    assert!(revert_at(&mut editor, "a.py", "else").unwrap_err().contains("no change there"));
    revert_at(&mut editor, "a.py", "    total = 1").unwrap();
    assert_eq!(editor.text("a.py"), REPORT.replace("'total'", "'sum'"));
}

#[test]
fn a_deleted_file_does_not_come_back_over_one_that_git_ignores() {
    let folder = Folder::committed(&[("a.py", REPORT), ("own.py", AREA)]);
    folder.git("rm -q --cached own.py");
    folder.write(".git/info/exclude", "own.py\n");
    folder.write("own.py", "mine = 1\n");
    let mut editor = Editor::start(&folder);
    let refusal = revert(&mut editor, "own.py", json!({"file": true})).unwrap_err();
    assert!(refusal.contains("another file has the name"), "{refusal}");
}

#[test]
fn a_selection_takes_no_other_lines_without_a_question() {
    let folder = Folder::committed(&[("a.txt", "one\nfive\n"), ("a.py", "x = 1\n")]);
    let mut editor = Editor::start(&folder);
    editor.answer = 1;
    editor.open_with("a.txt", "one\ntwo\nthree\nfour\nfive\n");
    let range = editor.selection("a.txt", "three");
    revert(&mut editor, "a.txt", json!({"range": range})).unwrap();
    assert_eq!((editor.text("a.txt"), questions(&editor).len()), ("one\ntwo\nfour\nfive\n", 0));

    let range = editor.selection("a.txt", "four\n");
    let stage = editor
        .actions("a.txt", range)
        .into_iter()
        .find(|it| it["title"] == "Stage: inserted 1 line");
    editor.run(&stage.unwrap()["command"]).unwrap();
    assert_eq!(folder.git("show :a.txt"), "one\nfour\nfive\n");

    editor.open_with("a.py", &module(&["x = 1\n", AREA]));
    let range = editor.selection("a.py", "def area(width, height):");
    revert(&mut editor, "a.py", json!({"range": range})).unwrap();
    assert_eq!(questions(&editor), ["treelens: revert: inserted function `area`?"]);
}

#[test]
fn a_lone_cr_in_a_string_comes_back_as_it_was() {
    let base = "a = 1\nprint('x\ry')\nb = 2\n";
    let folder = Folder::committed(&[("a.py", base)]);
    let mut editor = Editor::start(&folder);
    editor.open_with("a.py", "a = 1\nb = 2\n");
    revert_at(&mut editor, "a.py", "b = 2").unwrap();
    assert_eq!(editor.text("a.py"), base);
}
