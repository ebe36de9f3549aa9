//! The server agrees with git on what is ignored, refused and changed.

use serde_json::json;

use crate::client::{Editor, Folder, server_command};
use crate::user::items;

fn changes_after_writing(editor: &mut Editor, folder: &Folder, name: &str, text: &str) -> usize {
    editor.ask("treelens/changes", json!({}));
    folder.write(name, text);
    let event = json!({"uri": editor.uri(name), "type": 2});
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": [event]}));
    items(&editor.ask("treelens/changes", json!({}))["repositories"][0]["changes"]).len()
}

#[test]
fn an_ignore_rule_hides_no_write_that_counts() {
    let folder = Folder::committed(&[("gen/a.py", "a = 1\n"), ("own/.gitignore", "!*.txt\n")]);
    folder.write(".gitignore", "gen/\n*.txt\n.treelens.toml\n");
    folder.commit();
    let mut editor = Editor::start(&folder);
    assert_eq!(changes_after_writing(&mut editor, &folder, "gen/a.py", "a = 2\n"), 1);
    assert_eq!(changes_after_writing(&mut editor, &folder, "own/b.txt", "text\n"), 2);
    assert_eq!(
        changes_after_writing(&mut editor, &folder, ".treelens.toml", "ignore = ['gen']"),
        1
    );
}

#[test]
fn a_refusal_of_git_is_told_once_and_can_be_mended() {
    let folder = Folder::committed(&[("a.py", "a = 1\n")]);
    let config = std::fs::read_to_string(folder.path().join(".git/config")).unwrap();
    folder.write(".git/config", "[broken");
    let mut editor = Editor::launch(&mut server_command(), folder.path(), json!({}));
    editor.open_with("a.py", "a = 2\n");
    editor.check("a.py", &[]);
    let error = editor.ask("treelens/changes", json!({}))["repositories"][0]["error"].take();
    assert!(error.as_str().unwrap().contains("bad config"), "{error}");
    assert_eq!(editor.sent("window/showMessage").len(), 1);

    folder.write(".git/config", &config);
    editor.notify("textDocument/didSave", json!({"textDocument": {"uri": editor.uri("a.py")}}));
    editor.check("a.py", &["update 1 [2]"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_that_is_not_utf8_has_a_uri_that_leads_to_it() {
    use std::os::unix::ffi::OsStrExt;
    let folder = Folder::committed(&[]);
    let path = folder.path().join(std::ffi::OsStr::from_bytes(b"\xe9.py"));
    std::fs::write(&path, "a = 1\n").unwrap();
    folder.commit();
    std::fs::write(&path, "a = 2\n").unwrap();
    let mut editor = Editor::start(&folder);
    let uri = editor.uri("X.py").replace("X.py", "%E9.py");
    let changes = editor.ask("treelens/changes", json!({}));
    assert_eq!(changes["repositories"][0]["changes"][0]["new"]["uri"], uri);
    editor.open_with(&uri, "a = 3\n");
    editor.check(&uri, &["update 1 [3]"]);
}
