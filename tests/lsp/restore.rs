//! A revert asks before it deletes a file, and keeps a copy that one command brings back.

use std::fs;

use serde_json::{Value, json};

use crate::client::{Editor, Folder};
use crate::user::AREA;

fn start(folder: &Folder) -> Editor {
    let operations = ["create", "rename", "delete"];
    let edits = json!({"documentChanges": true, "resourceOperations": operations});
    let capabilities = json!({"workspace": {"workspaceEdit": edits}});
    Editor::start_with(folder.path(), capabilities, json!({"indexClones": false}))
}

fn with_new_files(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::committed(&[("a.py", AREA)]);
    files.iter().for_each(|(name, text)| folder.write(name, text));
    folder
}

fn read(folder: &Folder, name: &str) -> Option<String> {
    fs::read_to_string(folder.path().join(name)).ok()
}

fn revert(editor: &mut Editor, name: &str) -> Result<(), String> {
    let argument = json!({"uri": editor.uri(name), "file": true});
    editor.run(&json!({"command": "treelens.revert", "arguments": [argument]}))
}

fn restore(editor: &mut Editor, name: Option<&str>) -> Result<(), String> {
    let arguments = Vec::from_iter(name.map(|name| json!({"uri": editor.uri(name)})));
    editor.run(&json!({"command": "treelens.restore", "arguments": arguments}))
}

#[test]
fn nothing_is_deleted_without_consent() {
    let folder = with_new_files(&[("b.py", "b = 1\n")]);
    let mut editor = start(&folder);
    editor.answer = 1;
    revert(&mut editor, "b.py").unwrap();
    let question = editor.sent("window/showMessageRequest")[0].clone();
    assert!(question["message"].as_str().unwrap().contains("delete the new file b.py?"));
    assert_eq!(question["actions"], json!([{"title": "Delete"}, {"title": "Cancel"}]));
    // There is no such button, so the question is dismissed.
    editor.answer = 2;
    revert(&mut editor, "b.py").unwrap();
    editor.offers_no_choices = true;
    assert!(revert(&mut editor, "b.py").unwrap_err().contains("cannot ask"));
    assert!(editor.sent("workspace/applyEdit").is_empty());
}

#[test]
fn several_files_come_back_after_a_restart_with_their_unsaved_text() {
    let folder = with_new_files(&[("b.py", "b = 1\r\n"), ("new/deep/c.py", "c = 1\n")]);
    let mut editor = start(&folder);
    editor.open_with("new/deep/c.py", "c = 1\nd = 2\n");
    editor.open_with("never saved.py", "e = 3\n");
    for name in ["b.py", "new/deep/c.py", "never saved.py"] {
        revert(&mut editor, name).unwrap();
    }
    assert_eq!(folder.git("status --porcelain --ignored"), "");
    drop(editor);
    fs::remove_dir_all(folder.path().join("new")).unwrap();

    let mut editor = start(&folder);
    restore(&mut editor, None).unwrap();
    assert_eq!(read(&folder, "never saved.py").unwrap(), "e = 3\n");
    assert_eq!(read(&folder, "b.py"), None);
    editor.offers_no_choices = true;
    restore(&mut editor, None).unwrap();
    assert_eq!(read(&folder, "new/deep/c.py").unwrap(), "c = 1\n");
    assert_eq!(editor.text("new/deep/c.py"), "c = 1\nd = 2\n");
    restore(&mut editor, None).unwrap();
    assert_eq!(read(&folder, "b.py").unwrap(), "b = 1\r\n");
    assert!(restore(&mut editor, None).unwrap_err().contains("is left to bring back"));
    assert_eq!(fs::read_dir(folder.path().join(".git/treelens-deleted")).unwrap().count(), 0);
}

#[test]
fn nothing_comes_back_over_a_file_or_a_buffer_and_each_version_is_kept() {
    let folder = with_new_files(&[("b.py", "first = 1\n")]);
    let mut editor = start(&folder);
    revert(&mut editor, "b.py").unwrap();
    folder.write("b.py", "second = 2\n");
    assert!(restore(&mut editor, None).unwrap_err().contains("b.py exists"));
    revert(&mut editor, "b.py").unwrap();
    editor.open_with("b.py", "third = 3\n");
    assert!(restore(&mut editor, Some("b.py")).unwrap_err().contains("b.py exists"));
    editor.close("b.py");
    for text in ["second = 2\n", "first = 1\n"] {
        restore(&mut editor, Some("b.py")).unwrap();
        assert_eq!(read(&folder, "b.py").unwrap(), text);
        fs::remove_file(folder.path().join("b.py")).unwrap();
    }
}

#[cfg(unix)]
#[test]
fn bytes_permissions_and_links_come_back() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = with_new_files(&[]);
    let (tool, link) = (folder.path().join("tool"), folder.path().join("link"));
    fs::write(&tool, b"\0\xff\x01").unwrap();
    fs::set_permissions(&tool, fs::Permissions::from_mode(0o750)).unwrap();
    symlink("nowhere", &link).unwrap();
    let mut editor = start(&folder);
    ["tool", "link"].iter().for_each(|name| revert(&mut editor, name).unwrap());
    assert_eq!(folder.git("status --porcelain"), "");
    ["tool", "link"].iter().for_each(|name| restore(&mut editor, Some(name)).unwrap());
    assert_eq!(fs::read(&tool).unwrap(), b"\0\xff\x01");
    assert_eq!(fs::metadata(&tool).unwrap().permissions().mode() & 0o777, 0o750);
    assert_eq!(fs::read_link(&link).unwrap().to_str(), Some("nowhere"));
}

#[test]
fn a_file_of_which_no_copy_can_be_kept_stays() {
    let folder = with_new_files(&[("b.py", "b = 1\n"), (".git/treelens-deleted", "")]);
    let mut editor = start(&folder);
    assert!(revert(&mut editor, "b.py").unwrap_err().contains("cannot keep a copy"));
    assert!(editor.sent("workspace/applyEdit").is_empty());
}

#[test]
fn a_file_that_changes_while_the_question_is_open_stays() {
    let folder = with_new_files(&[("b.py", "b = 1\n")]);
    let mut editor = start(&folder);
    let path = folder.path().join("b.py");
    editor.before_answer = Some(Box::new(move || fs::write(&path, "b = 1\nc = 2\n").unwrap()));
    assert!(revert(&mut editor, "b.py").unwrap_err().contains("has changed since"));
    assert!(editor.sent("workspace/applyEdit").is_empty());
}

#[test]
fn a_client_that_makes_its_own_edits_is_offered_none_that_deletes() {
    let folder = with_new_files(&[]);
    for (applies_edits, deletions) in [(true, 1), (false, 0)] {
        let edits = json!({"documentChanges": true, "resourceOperations": ["delete"]});
        let capabilities =
            json!({"workspace": {"applyEdit": applies_edits, "workspaceEdit": edits}});
        let mut editor = Editor::start_with(folder.path(), capabilities, json!(null));
        editor.open_with("b.py", "b = 1\n\n\ndef c():\n    pass\n");
        editor.append("b.py", "# More.\n");
        let deletes = |it: &&Value| it["title"] == "Revert the whole file (deletes b.py)";
        let actions = editor.actions("b.py", editor.range("b.py", 0..0));
        assert_eq!(actions.iter().filter(deletes).count(), deletions, "{actions:#?}");
    }
}
