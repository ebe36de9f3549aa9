//! The server agrees with git on what is ignored, refused and changed.

use serde_json::json;

use crate::client::{Editor, Folder, uri_of};
use crate::user::{REPORT, items};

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
    let mut editor = Editor::start(&folder);
    editor.open_with("a.py", "a = 2\n");
    editor.check("a.py", &[]);
    let error = editor.ask("treelens/changes", json!({}))["repositories"][0]["error"].take();
    assert!(error.as_str().unwrap().contains("bad config"), "{error}");
    assert_eq!(editor.sent("window/showMessage").len(), 1);

    folder.write(".git/config", &config);
    editor.notify("textDocument/didSave", json!({"textDocument": {"uri": editor.uri("a.py")}}));
    editor.check("a.py", &["update 1 [2]"]);
}

#[test]
fn a_file_that_git_converts_is_compared_as_the_editor_shows_it() {
    let attributes = "encoded.py working-tree-encoding=SHIFT-JIS\nfiltered.py filter=case\n";
    let folder = Folder::committed(&[(".gitattributes", attributes)]);
    folder.git("config filter.case.clean tr\ta-z\tA-Z");
    folder.git("config filter.case.smudge tr\tA-Z\ta-z");
    std::fs::write(folder.path().join("encoded.py"), b"a = '\x93\xfa'\nb = 1\n").unwrap();
    folder.write("filtered.py", "a = 'x'\nb = 1\n");
    folder.commit();
    let mut editor = Editor::start(&folder);
    for (name, text) in [("encoded.py", "a = '日'\nb = 1\n"), ("filtered.py", "a = 'x'\nb = 1\n")]
    {
        editor.open_with(name, text);
        editor.check(name, &[]);
        editor.replace(name, "1", "2");
        editor.check(name, &["update 2 [2]"]);
    }
}

#[test]
fn line_endings_that_git_converts_are_no_change_in_a_closed_script() {
    let folder = Folder::committed(&[("a.sh", "echo 1\necho 2\necho 3\n")]);
    folder.git("config core.autocrlf input");
    let mut editor = Editor::start(&folder);
    let edited = "echo 1\r\necho 2\r\necho 4\r\n";
    assert_eq!(changes_after_writing(&mut editor, &folder, "a.sh", edited), 1);
}

#[test]
fn the_pointer_of_a_large_file_is_never_its_base() {
    let pointer = format!(
        "version https://git-lfs.github.com/spec/v1\noid sha256:{}\nsize 9\n",
        "a".repeat(64)
    );
    let folder =
        Folder::committed(&[(".gitattributes", "*.json filter=lfs\n"), ("a.json", &pointer)]);
    folder.write("a.json", "{\"a\": 2}\n");
    let mut editor = Editor::start(&folder);
    editor.open("a.json");
    editor.check("a.json", &[]);
    assert!(editor.actions("a.json", editor.range("a.json", 6..6)).is_empty());
    assert!(editor.sent("window/logMessage")[0]["message"].as_str().unwrap().contains("a.json"));
}

#[test]
fn a_withheld_file_is_compared_once_it_is_open() {
    let folder = Folder::committed(&[(".gitattributes", "a.py -diff\n"), ("a.py", "a = 1\n")]);
    let mut editor = Editor::start(&folder);
    assert_eq!(changes_after_writing(&mut editor, &folder, "a.py", "a = 2\n"), 0);
    editor.open("a.py");
    editor.check("a.py", &["update 1 [2]"]);
}

#[test]
fn a_rule_does_not_count_in_the_change_that_adds_it() {
    for (name, rule) in [
        (".treelens.toml", "ignore = ['a.txt']\n"),
        (".gitattributes", "a.txt -diff\n"),
        (".gitattributes", "a.txt linguist-language=Python\n"),
    ] {
        for base in ["HEAD", "index"] {
            let folder = Folder::committed(&[("a.txt", "f(a,b)\n")]);
            folder.write("a.txt", "f(a, b)\n");
            let mut editor = Editor::start(&folder);
            editor.set_base(base).unwrap();
            assert_eq!(changes_after_writing(&mut editor, &folder, name, rule), 2, "{rule}");
        }
    }
}

#[test]
fn a_renamed_file_outside_the_workspace_keeps_its_base() {
    let (workspace, library) = (Folder::committed(&[]), Folder::committed(&[("old.py", REPORT)]));
    library.git("mv old.py new.py");
    let mut editor = Editor::start(&workspace);
    let uri = uri_of(&library.path().join("new.py"));
    editor.open_with(&uri, REPORT);
    assert_eq!(editor.ask_about("treelens/baseText", &uri)["text"], REPORT);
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
