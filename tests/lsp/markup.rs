//! No text from a repository reaches the editor as a link.

use serde_json::{Value, json};

use crate::client::{Editor, Folder};
use crate::user::{LOAD, REPORT, module};

const LINK: &str = "[x](command:y)";

#[track_caller]
fn check(shown: &Value) {
    let text = shown.to_string();
    assert!(text.contains("command:y") && !text.contains("](command:"), "{text}");
}

#[test]
fn not_from_settings_or_revisions() {
    let folder = Folder::committed(&[(".treelens.toml", &format!("'{LINK}' = 1"))]);
    let options = json!({"base": LINK, "severity": {"update": LINK}});
    let mut editor = Editor::start_with(folder.path(), json!({}), options);
    check(&editor.ask("treelens/changes", json!({}))["repositories"][0]["error"]);
    check(&editor.set_base(LINK).unwrap_err().into());
    assert_eq!(editor.sent("window/showMessage").len(), 3);
    editor.sent("window/showMessage").into_iter().for_each(check);
}

#[cfg(unix)]
#[test]
fn not_from_paths() {
    let name = format!("{LINK}.py");
    let folder = Folder::committed(&[(&name, &module(&[LOAD, REPORT])), ("a.py", "import os\n")]);
    folder.write(&name, REPORT);
    folder.write(&format!("{LINK}.txt"), &"large\n".repeat(1 << 20));
    let mut editor = Editor::start_with(folder.path(), json!({"window": {}}), json!(null));
    editor.open_with("a.py", &module(&["import os\n", LOAD]));
    check(&editor.diagnostics("a.py")[0]["message"]);
    let lens = editor.ask_about("textDocument/codeLens", "a.py")[0]["command"].take();
    check(&lens["title"]);
    check(&lens["arguments"][0]["label"]);
    editor.run(&lens).unwrap();
    check(editor.sent("window/showMessage")[0]);
    check(editor.sent("window/logMessage")[0]);
    let params = json!({"textDocument": {"uri": editor.uri("a.py")}, "position": {"line": 3, "character": 5}});
    check(&editor.ask("textDocument/hover", params));
}

#[test]
fn not_from_code() {
    let folder = Folder::committed(&[("a.py", "a = 1\n")]);
    let mut editor = Editor::start(&folder);
    editor.open_with("a.py", &format!("a = 1\n# {LINK}\n"));
    check(&editor.diagnostics("a.py")[0]["message"]);
    check(&editor.actions("a.py", editor.range("a.py", 8..8))[0]);
    check(&editor.ask("treelens/changes", json!({})));
    editor.run(&json!({"command": "treelens.listChanges"})).unwrap();
    check(editor.sent("window/showMessageRequest")[0]);
    assert_eq!(editor.sent("window/showDocument").len(), 1, "the choice is still understood");
}
