//! Staging leaves the index sound, keeps its flags, and says so when git would not take a file.

use std::process::Command;

use serde_json::json;

use crate::client::{Editor, Folder};
use crate::stage::{staged, start, take, whole};

const PRIVATE: &str = "a = 22\n\n\nsecret = 'mine'\n";

/// Every entry, with its flags.
pub fn listing(folder: &Folder) -> String {
    folder.git(
        "-c index.sparse=false -c sparse.expectFilesOutsideOfPatterns=true ls-files --stage -v",
    )
}

/// Makes a filter of a shell script.
pub fn add_filter(folder: &Folder, name: &str, directions: &[&str], script: &str) {
    let path = folder.path().join(".git").join(name);
    std::fs::write(&path, format!("#!/bin/sh\n{script}\n")).unwrap();
    std::fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
    for direction in directions {
        folder.git(&format!("config filter.{name}.{direction} .git/{name}"));
    }
}

#[test]
fn a_change_is_staged_in_a_flagged_file_and_the_whole_file_is_not() {
    for (flag, tag) in [("skip-worktree", "S"), ("assume-unchanged", "h")] {
        let folder = Folder::committed(&[("a.py", "a = 1\n\n\nsecret = ''\n")]);
        folder.git(&format!("update-index --{flag} a.py"));
        folder.write("a.py", PRIVATE);
        let mut editor = start(&folder);
        editor.open("a.py");
        let before = listing(&folder);
        assert!(whole(&mut editor, "stage", "a.py").unwrap_err().contains(&format!("--no-{flag}")));
        take(&mut editor, "stage", "a.py", "22");
        assert_eq!(staged(&folder, "a.py"), "a = 22\n\n\nsecret = ''\n");
        assert!(listing(&folder).starts_with(tag));
        whole(&mut editor, "unstage", "a.py").unwrap();
        assert_eq!(listing(&folder), before);
    }
}

#[test]
fn a_file_that_comes_back_outside_a_sparse_checkout_is_not_taken_for_deleted() {
    for options in ["--sparse-index in", "--no-cone /in/"] {
        let folder = Folder::committed(&[("in/a.py", "a = 1\n"), ("out/b.py", "b = 1\n")]);
        folder.git(&format!("sparse-checkout set {options}"));
        let before = listing(&folder);
        folder.git("rm -q --sparse out/b.py");
        whole(&mut start(&folder), "unstage", "out/b.py").unwrap();
        assert_eq!(listing(&folder), before);
        assert_eq!(folder.git("status --short"), "");
    }
}

#[test]
fn a_sparse_index_with_a_file_to_be_added_is_not_expanded() {
    let folder = Folder::committed(&[("a", ""), ("in/a", ""), ("out/b.py", "b = 1\n")]);
    folder.write("out/b.py", "b = 2\n");
    folder.git("add -A");
    folder.git("sparse-checkout set --sparse-index in");
    folder.write("in/later", "later\n");
    folder.git("add -N in/later");
    let (before, mut editor) = (listing(&folder), start(&folder));
    assert!(whole(&mut editor, "unstage", "out/b.py").unwrap_err().contains("in/later is added"));
    assert_eq!(listing(&folder), before);
    whole(&mut editor, "stage", "in/later").unwrap();
    whole(&mut editor, "unstage", "out/b.py").unwrap();
    assert_eq!(folder.git("status --short"), "A  in/later\n");
}

#[test]
fn a_file_is_read_even_if_its_size_and_time_are_as_git_noted_them() {
    let folder = Folder::committed(&[("a.py", "a = 1\n")]);
    folder.git("config core.trustCtime false");
    let path = folder.path().join("a.py");
    let make_old = || {
        std::fs::File::open(&path)
            .unwrap()
            .set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_secs(9))
    };
    make_old().unwrap();
    folder.git("update-index --refresh");
    folder.write("a.py", "a = 2\n");
    make_old().unwrap();
    let mut editor = start(&folder);
    editor.open("a.py");
    whole(&mut editor, "stage", "a.py").unwrap();
    assert_eq!(staged(&folder, "a.py"), "a = 2\n");
}

#[test]
fn what_a_filter_drops_is_not_called_staged() {
    let folder = Folder::committed(&[("a.py", "a = 1\n"), (".gitattributes", "*.py filter=hide")]);
    add_filter(&folder, "hide", &["clean"], "grep -v secret");
    let mut editor = start(&folder);
    editor.open_with("a.py", "a = 1\nsecret = 2\n");
    assert!(whole(&mut editor, "stage", "a.py").unwrap_err().contains("drops this change"));
}

#[test]
fn an_entry_that_is_in_the_way_is_not_dropped() {
    let folder = Folder::committed(&[("tool", "run\n")]);
    std::fs::remove_file(folder.path().join("tool")).unwrap();
    folder.write("tool/main.py", "a = 1\n");
    let (before, mut editor) = (listing(&folder), start(&folder));
    assert!(whole(&mut editor, "stage", "tool/main.py").unwrap_err().contains("drop tool;"));
    assert_eq!(listing(&folder), before);
    whole(&mut editor, "stage", "tool").unwrap();
    whole(&mut editor, "stage", "tool/main.py").unwrap();
    assert_eq!(folder.git("ls-files"), "tool/main.py\n");
}

#[test]
fn modes_links_and_files_to_be_added_are_staged_as_by_git_add() {
    let folder = Folder::committed(&[("a.sh", "echo 1\n"), ("b", "text\n")]);
    let path = |name| folder.path().join(name);
    let executable = std::os::unix::fs::PermissionsExt::from_mode(0o755);
    std::fs::set_permissions(path("a.sh"), executable).unwrap();
    std::fs::remove_file(path("b")).unwrap();
    std::os::unix::fs::symlink("a.sh", path("b")).unwrap();
    folder.write("c.py", "\u{feff}c = 1\n");
    folder.write("d.py", "d = 1\n");
    folder.git("add -N c.py d.py");
    let mut editor = start(&folder);
    editor.open_with("c.py", "c = 1\n");
    take(&mut editor, "stage", "c.py", "c");
    ["a.sh", "b"].iter().for_each(|name| whole(&mut editor, "stage", name).unwrap());
    assert_eq!(folder.git("status --short"), "M  a.sh\nT  b\nA  c.py\n A d.py\n");
}

#[test]
fn a_linked_working_tree_stages_in_its_own_index() {
    let (folder, linked) = (Folder::committed(&[("a.py", "a = 1\n")]), Folder::outside_git(&[]));
    folder.git(&format!("worktree add -q {}", linked.path().display()));
    let mut editor = start(&linked);
    editor.open_with("a.py", "a = 2\n");
    take(&mut editor, "stage", "a.py", "2");
    assert_eq!([staged(&folder, "a.py"), staged(&linked, "a.py")], ["a = 1\n", "a = 2\n"]);
}

#[test]
fn a_name_in_another_case_gets_no_second_entry() {
    let folder = Folder::committed(&[("lib/Util.py", "a = 1\n")]);
    folder.git("config core.ignoreCase true");
    // On a disk that tells cases apart, a hard link makes the two names one file.
    _ = std::fs::hard_link(folder.path().join("lib/Util.py"), folder.path().join("lib/util.py"));
    let mut editor = start(&folder);
    editor.open_with("lib/util.py", "a = 2\n");
    take(&mut editor, "stage", "lib/util.py", "2");
    assert_eq!(staged(&folder, "lib/Util.py"), "a = 2\n");
    editor.open_with("LIB/new.py", "b = 1\n");
    let refusal = whole(&mut editor, "stage", "LIB/new.py").err();
    let has_new = refusal.is_none_or(|it| !it.contains("the index has LIB as lib"));
    assert_eq!(folder.git("ls-files lib/Util.py lib/util.py LIB"), "lib/Util.py\n");
    assert_eq!(has_new, folder.path().join("LIB").exists());
}

#[test]
fn what_git_adds_while_a_filter_runs_is_kept() {
    let folder = Folder::committed(&[("a.py", "a = 1\n"), (".gitattributes", "a.py filter=busy")]);
    let once = "[ -n \"$GIT_INDEX_FILE\" ] && mkdir .git/once 2>/dev/null";
    add_filter(
        &folder,
        "busy",
        &["clean"],
        &format!("{once} && env -u GIT_INDEX_FILE git add b.txt; cat"),
    );
    folder.write("a.py", "a = 22\n");
    folder.write("b.txt", "b\n");
    whole(&mut start(&folder), "stage", "a.py").unwrap();
    assert_eq!(folder.git("status --short"), "M  a.py\nA  b.txt\n");
}

#[test]
fn no_way_of_quitting_leaves_the_index_locked() {
    let signal = |editor: &mut Editor, name: &str| {
        let script = format!("kill -s {name} {}", editor.server.id());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    };
    for way in ["exit", "end of input", "TERM", "INT", "HUP", "KILL"] {
        let folder =
            Folder::committed(&[("a.py", "a = 1\n"), (".gitattributes", "*.py filter=hold")]);
        // The filter holds up the call of git that edits an index, for as long as this folder exists.
        let hold = "touch .git/held; while [ -e \"$PWD/.git/held\" ]; do sleep 0.05; done";
        add_filter(
            &folder,
            "hold",
            &["clean"],
            &format!("if [ -n \"$GIT_INDEX_FILE\" ]; then {hold}; fi; cat"),
        );
        folder.write("a.py", "a = 22\n");
        let (before, mut editor) = (listing(&folder), start(&folder));
        let argument = json!({"uri": editor.uri("a.py"), "file": true});
        editor.request(
            "workspace/executeCommand",
            json!({"command": "treelens.stage", "arguments": [argument]}),
        );
        while !folder.path().join(".git/held").exists() {
            editor.review();
        }
        match way {
            "exit" => editor.notify("exit", json!(null)),
            "end of input" => editor.input = None,
            name => signal(&mut editor, name),
        }
        editor.server.wait().unwrap();
        assert!(!folder.path().join(".git/index.lock").exists(), "{way}");
        assert_eq!(listing(&folder), before);
    }
}
