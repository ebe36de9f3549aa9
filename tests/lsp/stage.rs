//! Staging puts a part of the change into git's index, and touches nothing else.

use serde_json::{Value, json};

use crate::client::{Editor, Folder, isolated, uri_of};
use crate::user::{AREA, LOAD, REPORT, items, module};

pub fn start(folder: &Folder) -> Editor {
    Editor::start_with(folder.path(), json!({}), json!({"indexClones": false}))
}

/// The commands of one verb with the cursor on `text`, the finest first.
pub fn offered(editor: &mut Editor, verb: &str, name: &str, text: &str) -> Vec<Value> {
    let at = editor.text(name).find(text).unwrap();
    let context = json!({"diagnostics": [], "only": [format!("refactor.rewrite.treelens.{verb}")]});
    let params = json!({"textDocument": {"uri": editor.uri(name)}, "range": editor.range(name, at..at), "context": context});
    items(&editor.ask("textDocument/codeAction", params))
        .iter()
        .map(|it| it["command"].clone())
        .collect()
}

#[track_caller]
pub fn take(editor: &mut Editor, verb: &str, name: &str, text: &str) {
    let command = offered(editor, verb, name, text).remove(0);
    editor.run(&command).unwrap();
}

pub fn run(editor: &mut Editor, verb: &str, argument: Value) -> Result<(), String> {
    editor.run(&json!({"command": format!("treelens.{verb}"), "arguments": [argument]}))
}

pub fn whole(editor: &mut Editor, verb: &str, name: &str) -> Result<(), String> {
    let uri = editor.uri(name);
    run(editor, verb, json!({"uri": uri, "file": true}))
}

/// Runs a verb on the first entry of `list` in the repository whose message holds `words`.
pub fn from_list(editor: &mut Editor, verb: &str, list: &str, words: &str) -> Result<(), String> {
    let repository = editor.ask("treelens/changes", json!({}))["repositories"][0].take();
    let says = |it: &Value| it["message"].as_str().unwrap().contains(words);
    let index = items(&repository[list]).iter().position(says).unwrap();
    let mut argument = json!({"uri": repository["uri"], "stamp": repository["stamp"]});
    match list {
        "changes" => argument["changes"] = json!([index]),
        _ => argument[list.trim_end_matches('s')] = json!(index),
    }
    run(editor, verb, argument)
}

pub fn staged_bytes(folder: &Folder, name: &str) -> Vec<u8> {
    let mut git = isolated("git");
    git.current_dir(folder.path())
        .args(["cat-file", "blob", &format!(":{name}")])
        .output()
        .unwrap()
        .stdout
}

pub fn staged(folder: &Folder, name: &str) -> String {
    String::from_utf8(staged_bytes(folder, name)).unwrap()
}

#[test]
fn a_rename_is_staged_apart_from_the_fix_in_its_line_and_unstaged_again() {
    let base = module(&[AREA, REPORT]);
    let renamed = base.replace("area", "surface");
    let fix = |text: &str| text.replace("room.height", "room.depth");
    let folder = Folder::committed(&[("a.py", &base)]);
    let mut editor = start(&folder);
    editor.open_with("a.py", &fix(&renamed));
    assert!(offered(&mut editor, "unstage", "a.py", "surface").is_empty());
    take(&mut editor, "stage", "a.py", "surface(room");
    assert_eq!(staged(&folder, "a.py"), renamed);
    assert!(offered(&mut editor, "stage", "a.py", "surface").is_empty());
    take(&mut editor, "stage", "a.py", "depth");
    assert_eq!(staged(&folder, "a.py"), fix(&renamed));
    take(&mut editor, "unstage", "a.py", "surface");
    assert_eq!(staged(&folder, "a.py"), fix(&base));
    assert_eq!(std::fs::read_to_string(folder.path().join("a.py")).unwrap(), base);
    assert!(editor.sent("workspace/applyEdit").is_empty());
}

#[test]
fn entries_of_the_list_are_found_in_a_partly_staged_file_whatever_the_base() {
    for base in ["HEAD", "HEAD~1"] {
        let folder = Folder::committed(&[("a.py", "a = 0\nb = 2\nf()\nc = 3\n")]);
        folder.write("a.py", "a = 1\nb = 2\nf()\nc = 3\n");
        folder.commit();
        let mut editor = start(&folder);
        editor.set_base(base).unwrap();
        editor.open_with("a.py", "a = 1\nb = 5\nc = 6\n");
        for (verb, words, expected) in [
            ("stage", "`6`", "a = 1\nb = 2\nf()\nc = 6\n"),
            ("stage", "deleted", "a = 1\nb = 2\nc = 6\n"),
            ("unstage", "`6`", "a = 1\nb = 2\nc = 3\n"),
            ("stage", "`5`", "a = 1\nb = 5\nc = 3\n"),
            ("unstage", "deleted", "a = 1\nb = 5\nf()\nc = 3\n"),
        ] {
            from_list(&mut editor, verb, "changes", words).unwrap();
            assert_eq!(staged(&folder, "a.py"), expected, "{verb} {words} against {base}");
        }
        assert!(
            from_list(&mut editor, "stage", "changes", "`5`").unwrap_err().contains("no unstaged")
        );
        assert!(
            from_list(&mut editor, "unstage", "changes", "`6`").unwrap_err().contains("no staged")
        );
    }
}

#[test]
fn against_the_index_what_is_staged_can_still_be_unstaged() {
    let folder = Folder::committed(&[("a.py", "a = 1\nb = 2\n")]);
    folder.write("a.py", "a = 7\nb = 8\n");
    folder.git("add a.py");
    let mut editor = start(&folder);
    editor.set_base("index").unwrap();
    editor.open_with("a.py", "import os\na = 7\nb = 8\n");
    take(&mut editor, "unstage", "a.py", "8");
    assert_eq!(staged(&folder, "a.py"), "a = 7\nb = 2\n");
}

#[test]
fn a_move_to_a_new_file_is_staged_in_both_and_unstaged_without_a_trace() {
    let folder = Folder::committed(&[("a.py", &module(&[LOAD, REPORT]))]);
    folder.write("a.py", &REPORT.replace("= 0", "= 1"));
    folder.write("b.py", LOAD);
    let mut editor = start(&folder);
    from_list(&mut editor, "stage", "refactorings", "load").unwrap();
    assert_eq!([staged(&folder, "a.py"), staged(&folder, "b.py")], [REPORT, LOAD]);
    from_list(&mut editor, "unstage", "refactorings", "load").unwrap();
    assert_eq!(folder.git("status --short"), " M a.py\n?? b.py\n");
}

#[test]
fn a_move_is_staged_and_unstaged_with_its_import_and_a_file_alone() {
    let base = module(&[LOAD, "load('a', 'ascii')\n"]);
    let importer = "from b import load\n\nload('a', 'ascii')\n";
    let folder = Folder::committed(&[("a.py", &base), ("b.py", AREA)]);
    folder.write("a.py", &importer.replace("ascii", "utf-8"));
    folder.write("b.py", &module(&[AREA, LOAD]));
    let mut editor = start(&folder);
    editor.open("a.py");
    take(&mut editor, "stage", "a.py", "from");
    assert_eq!(
        [staged(&folder, "a.py"), staged(&folder, "b.py")],
        [importer, &module(&[AREA, LOAD])]
    );
    whole(&mut editor, "unstage", "a.py").unwrap();
    assert_eq!(folder.git("status --short"), " M a.py\nM  b.py\n");
    whole(&mut editor, "stage", "a.py").unwrap();
    from_list(&mut editor, "unstage", "refactorings", "load").unwrap();
    assert_eq!(
        [staged(&folder, "a.py"), staged(&folder, "b.py")],
        [&base.replace("ascii", "utf-8"), AREA]
    );
}

#[test]
fn whole_files_are_added_removed_and_renamed() {
    let folder = Folder::committed(&[("gone.py", AREA), ("old.py", REPORT), ("a.bin", "\0a")]);
    std::fs::remove_file(folder.path().join("gone.py")).unwrap();
    std::fs::rename(folder.path().join("old.py"), folder.path().join("new.py")).unwrap();
    folder.write("a.bin", "\0b");
    let before = folder.git("status --short");
    let mut editor = start(&folder);
    editor.open_with("unsaved.py", "x = 1\n");
    let names = ["a.bin", "gone.py", "new.py", "unsaved.py"];
    names.iter().for_each(|name| whole(&mut editor, "stage", name).unwrap());
    let status = "M  a.bin\nD  gone.py\nR  old.py -> new.py\nAD unsaved.py\n";
    assert_eq!(folder.git("status --short"), status);
    names.iter().for_each(|name| whole(&mut editor, "unstage", name).unwrap());
    assert_eq!(folder.git("status --short"), before);
}

#[test]
fn the_first_stage_of_a_repository_makes_its_index() {
    let folder = Folder::outside_git(&[("a.py", AREA)]);
    folder.git("init -q");
    let mut editor = start(&folder);
    editor.open("a.py");
    take(&mut editor, "stage", "a.py", "def");
    assert_eq!(staged(&folder, "a.py"), AREA);
}

#[test]
fn the_index_gets_the_encoding_and_line_endings_that_git_add_would_give_it() {
    let utf16 =
        |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = |text: &str| text.chars().map(|it| it as u8).collect();
    let marked = |text: &str| format!("\u{feff}{text}").into_bytes();
    let crlf = |text: &str| text.replace('\n', "\r\n").into_bytes();
    let plain = |text: &str| text.into();
    type Encode<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let forms: [(&str, Encode); 8] = [
        ("", &utf16),
        ("", &latin1),
        ("", &marked),
        ("", &crlf),
        ("a.py text eol=crlf", &crlf),
        ("a.py working-tree-encoding=UTF-16LE-BOM", &utf16),
        ("a.py filter=swap", &plain),
        ("a.py filter=swap working-tree-encoding=ISO-8859-1", &latin1),
    ];
    for (attributes, form) in forms {
        let folder = Folder::committed(&[(".gitattributes", attributes)]);
        std::fs::write(folder.path().join(".git/swap"), "tr ab ba").unwrap();
        let config = folder.path().join(".git/config");
        let filter = "[filter \"swap\"]\nclean = sh .git/swap\nsmudge = sh .git/swap\n";
        std::fs::write(&config, std::fs::read_to_string(&config).unwrap() + filter).unwrap();
        let save = |text: &str| std::fs::write(folder.path().join("a.py"), form(text)).unwrap();
        save("a = 'é'\nb = 2\n");
        folder.commit();
        save("a = 'é'\nprint('ü')\nb = 2\n");
        folder.git("add a.py");
        let expected = staged_bytes(&folder, "a.py");
        folder.git("reset -q");
        let edited = "a = 'é'\nprint('ü')\nb = 3\n";
        save(edited);
        let mut editor = start(&folder);
        editor.open_with("a.py", edited);
        take(&mut editor, "stage", "a.py", "print");
        assert_eq!(staged_bytes(&folder, "a.py"), expected, "{attributes}");
    }
}

#[test]
fn lines_that_were_committed_with_crlf_keep_it() {
    let folder = Folder::committed(&[("a.py", "a = 1\r\nb = 2\r\n")]);
    folder.git("config core.autocrlf true");
    let mut editor = start(&folder);
    editor.open_with("a.py", "a = 5\r\nb = 6\r\n");
    take(&mut editor, "stage", "a.py", "5");
    assert_eq!(staged(&folder, "a.py"), "a = 5\r\nb = 2\r\n");
}

#[test]
fn a_character_that_the_encoding_lacks_is_refused() {
    let folder = Folder::committed(&[]);
    std::fs::write(folder.path().join("a.py"), b"a = '\xe9'\n").unwrap();
    folder.commit();
    let mut editor = start(&folder);
    editor.open_with("a.py", "a = 'é'\nb = 'λ'\n");
    let command = offered(&mut editor, "stage", "a.py", "b =").remove(0);
    assert!(editor.run(&command).unwrap_err().contains("cannot hold"));
    assert_eq!(folder.git("status --short"), "");
}

#[test]
fn a_locked_or_changed_index_is_left_as_it_is() {
    let folder = Folder::committed(&[("a.py", "a = 1\nb = 2\n")]);
    let mut editor = start(&folder);
    editor.open_with("a.py", "a = 5\nb = 2\n");
    let command = offered(&mut editor, "stage", "a.py", "5").remove(0);
    let lock = folder.path().join(".git/index.lock");
    std::fs::write(&lock, "").unwrap();
    assert!(editor.run(&command).unwrap_err().contains("the index is locked"));
    std::fs::remove_file(&lock).unwrap();
    folder.write("a.py", "a = 1\nb = 9\n");
    folder.git("add a.py");
    assert!(editor.run(&command).unwrap_err().contains("the index has changed"));
    assert_eq!(staged(&folder, "a.py"), "a = 1\nb = 9\n");
    let stale = json!({"uri": uri_of(folder.path()), "stamp": "0", "changes": [0]});
    assert!(run(&mut editor, "stage", stale).unwrap_err().contains("has changed since"));
}

#[test]
fn a_conflict_an_ignored_file_and_a_file_outside_git_are_refused() {
    let folder = Folder::committed(&[("a.py", "a = 1\n"), (".gitignore", "b.py\n")]);
    folder.git("checkout -q -b topic");
    folder.write("a.py", "a = 2\n");
    folder.commit();
    folder.git("checkout -q main");
    folder.write("a.py", "a = 3\n");
    folder.commit();
    folder.git("read-tree -m main~1 main topic");
    let mut editor = start(&folder);
    editor.open_with("a.py", "a = 4\n");
    assert!(whole(&mut editor, "stage", "a.py").unwrap_err().contains("unresolved conflict"));
    assert!(!folder.path().join(".git/index.lock").exists());
    let outside = Folder::outside_git(&[]);
    for name in ["b.py", &uri_of(&outside.path().join("c.py"))] {
        editor.open_with(name, "b = 1\n");
        editor.replace(name, "1", "2");
        assert!(offered(&mut editor, "stage", name, "2").is_empty());
        assert!(whole(&mut editor, "stage", name).unwrap_err().starts_with("nothing was staged"));
    }
}
