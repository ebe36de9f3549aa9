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
        .find(|it| it["title"] == title || it["title"] == format!("{title} (edits 2 files)"))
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
