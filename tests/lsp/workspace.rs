//! The base follows git, and the change follows the files and folders.

use serde_json::json;

use crate::client::{Editor, Folder, uri_of};
use crate::user::{AREA, LOAD, REPORT, items, module};

#[test]
fn commits_checkouts_and_rebases_are_noticed_unprompted() {
    let folder = Folder::committed(&[("a.py", "a = 1\n")]);
    let mut editor = Editor::start(&folder);
    editor.open_with("a.py", "a = 2\n");
    editor.expect("a.py", &["update 1 [2]"]);
    folder.git("checkout -q -b topic");
    folder.write("a.py", "a = 2\n");
    folder.commit();
    editor.expect("a.py", &[]);
    folder.git("checkout -q -b other main");
    editor.expect("a.py", &["update 1 [2]"]);
    folder.write("b.py", "b = 1\n");
    folder.commit();
    folder.git("rebase -q topic");
    editor.expect("a.py", &[]);
    folder.git("update-ref refs/heads/other main");
    editor.expect("a.py", &["update 1 [2]"]);
}

#[test]
fn the_base_can_be_the_index_a_revision_or_a_merge_base() {
    let folder = Folder::committed(&[("a.py", "a = 'fork'\n")]);
    folder.git("branch topic");
    for (text, step) in [
        ("main", "commit -qam m"),
        ("main", "checkout -q topic"),
        ("topic", "commit -qam t"),
        ("index", "add a.py"),
    ] {
        folder.write("a.py", &format!("a = '{text}'\n"));
        folder.git(step);
    }
    let mut editor = Editor::start_with(folder.path(), json!({}), json!({"base": "index"}));
    editor.open("a.py");
    assert_eq!(editor.ask_about("treelens/baseText", "a.py")["text"], "a = 'index'\n");
    for (base, text) in [("HEAD", "topic"), ("main", "main"), ("main...", "fork")] {
        editor.set_base(base).unwrap();
        assert_eq!(
            editor.ask_about("treelens/baseText", "a.py"),
            json!({"base": base, "text": format!("a = '{text}'\n")})
        );
    }
    for unknown in ["nonsense", "--output=x"] {
        assert!(editor.set_base(unknown).unwrap_err().contains("unknown revision"));
    }
    assert_eq!(editor.ask_about("treelens/baseText", "a.py")["base"], "main...");

    editor.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"treelens": {"base": "gone"}}}),
    );
    editor.check("a.py", &[]);
    assert!(
        editor.ask("treelens/changes", json!({}))["repositories"][0]["error"]
            .as_str()
            .unwrap()
            .contains("gone")
    );
}

#[test]
fn untracked_renamed_deleted_and_ignored_files_have_the_right_base() {
    let folder = Folder::committed(&[
        ("old.py", REPORT),
        ("gone.py", &module(&[LOAD, AREA])),
        (".gitignore", "build/\n"),
    ]);
    folder.git("mv old.py new.py");
    folder.git("rm -q gone.py");
    folder.write("build/out.py", "a = 1\n");
    let mut editor = Editor::start(&folder);
    editor.open("new.py");
    editor.check("new.py", &[]);
    editor.append("new.py", &format!("\n\n{LOAD}"));
    assert_eq!(editor.lenses("new.py"), ["13 moved from gone.py -> gone.py:1"]);
    editor.open_with("unsaved.py", "import os\n");
    editor.check("unsaved.py", &["insert 1 [import os]"]);
    editor.open("build/out.py");
    editor.check("build/out.py", &[]);
}

#[test]
fn closed_files_take_part_as_they_are_on_disk() {
    let folder = Folder::committed(&[("a.py", &module(&[LOAD, REPORT]))]);
    let mut editor = Editor::start(&folder);
    editor.open_with("a.py", REPORT);
    editor.check("a.py", &["delete 1 []"]);
    folder.write("b.py", LOAD);
    editor.notify(
        "workspace/didChangeWatchedFiles",
        json!({"changes": [{"uri": editor.uri("b.py"), "type": 1}]}),
    );
    editor.check("a.py", &["move 1 [] -> b.py:1"]);
}

#[test]
fn outside_git_the_base_is_the_file_as_it_was_opened() {
    let folder = Folder::outside_git(&[("a.py", "a = 1\n")]);
    let elsewhere = Folder::outside_git(&[]);
    let mut editor = Editor::start(&folder);
    for name in ["a.py", "untitled:Untitled-1", &uri_of(&elsewhere.path().join("b.py"))] {
        editor.open_with(name, "a = 1\n");
        editor.replace(name, "1", "2");
        editor.check(name, &["update 1 [2]"]);
        assert_eq!(editor.ask_about("treelens/baseText", name)["base"], "opened");
    }
    assert!(editor.set_base("HEAD").unwrap_err().contains("outside git"));

    folder.git("init -q");
    editor.notify("textDocument/didSave", json!({"textDocument": {"uri": editor.uri("a.py")}}));
    editor.check("a.py", &["insert 1 [a = 2]"]);
}

#[test]
fn workspace_folders_come_and_go() {
    let folders =
        [Folder::committed(&[("a.py", "a = 1\n")]), Folder::committed(&[("a.py", "a = 2\n")])];
    folders.iter().for_each(|folder| folder.write("a.py", "a = 3\n"));
    let mut editor = Editor::start(&folders[0]);
    let second = json!([{"uri": uri_of(folders[1].path()), "name": "second"}]);
    for (event, expected) in
        [(json!({"added": second, "removed": []}), 2), (json!({"added": [], "removed": second}), 1)]
    {
        editor.notify("workspace/didChangeWorkspaceFolders", json!({"event": event}));
        let answer = editor.ask("treelens/changes", json!({}));
        let changes: Vec<_> =
            items(&answer["repositories"]).iter().map(|it| items(&it["changes"]).len()).collect();
        assert_eq!(changes, vec![1; expected]);
    }
}

#[test]
fn uris_come_back_as_the_client_spelled_them() {
    let names = ["a b/[id]/é 😀.py", "100%/[raw] ü.py"];
    let folder = Folder::committed(&names.map(|name| (name, "a = 1\n")));
    let mut editor = Editor::start(&folder);
    for uri in [editor.uri(names[0]), format!("file://{}/{}", folder.path().display(), names[1])] {
        editor.open_with(&uri, "a = 2\n");
        editor.check(&uri, &["update 1 [2]"]);
    }
}

#[cfg(unix)]
#[test]
fn a_workspace_behind_a_link_keeps_its_spelling() {
    let folder = Folder::committed(&[("a.py", &module(&[LOAD, REPORT]))]);
    folder.write("b.py", LOAD);
    let outside = Folder::outside_git(&[]);
    std::os::unix::fs::symlink(folder.path(), outside.path().join("link")).unwrap();
    let mut editor = Editor::start_with(&outside.path().join("link"), json!({}), json!(null));
    editor.open_with("a.py", REPORT);
    assert_eq!(
        editor.diagnostics("a.py")[0]["relatedInformation"][0]["location"]["uri"],
        editor.uri("b.py")
    );
}

#[test]
fn the_settings_file_is_followed() {
    let folder = Folder::committed(&[("a.py", "a = 1\n"), (".gitignore", ".treelens.toml\n")]);
    let mut editor = Editor::start(&folder);
    editor.open_with("a.py", "a = 2\n");
    for (settings, expected) in [("ignore = ['a.py']", &[][..]), ("nonsense", &["update 1 [2]"])] {
        folder.write(".treelens.toml", settings);
        editor.notify(
            "textDocument/didSave",
            json!({"textDocument": {"uri": editor.uri(".treelens.toml")}}),
        );
        editor.check("a.py", expected);
    }
    assert!(
        editor.sent("window/showMessage")[0]["message"].as_str().unwrap().contains("bad settings")
    );
}

#[test]
fn in_a_large_change_unrelated_files_are_taken_in_after_a_pause() {
    let folder = Folder::committed(&[
        ("a.py", &module(&[LOAD, REPORT])),
        ("b.py", &module(&[AREA, "import os\n"])),
    ]);
    (0..20).for_each(|number| folder.write(&format!("{number}.txt"), "text\n"));
    folder.write("b.py", "import os\n");
    folder.write("c.py", LOAD);
    let mut editor = Editor::start(&folder);
    editor.open_with("a.py", REPORT);
    editor.check("a.py", &["move 1 [] -> c.py:1"]);
    editor.append("a.py", "\n");
    editor.wait_until(|editor| editor.current_diagnostics("a.py").is_some());
    assert_eq!(
        editor.current_diagnostics("a.py").unwrap()[0]["code"],
        "move",
        "a known move must not blink"
    );
    assert_eq!(editor.ask_about("treelens/baseText", "0.txt")["text"], "");

    editor.append("a.py", AREA);
    editor.expect("a.py", &["move 1 [] -> c.py:1", "move 12 [def area(width, height):] -> b.py:1"]);
    editor.append("a.py", "\n");
    assert_eq!(
        items(&editor.ask("treelens/changes", json!({}))["repositories"][0]["changes"]).len(),
        22
    );
}
