//! `treelens diff` on two folders.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::support::{LOAD, MAIN, Project, kinds_of};

fn folders(files: &[(&str, &str)]) -> Project {
    let project = Project::new();
    project.shell("mkdir old new").success();
    files.iter().for_each(|(path, text)| project.write(path, text));
    project
}

#[test]
fn every_kind_of_entry_gets_its_line() {
    let project = folders(&[
        ("old/same.py", "x = 1\n"),
        ("new/same.py", "x = 1\n"),
        ("old/gone.txt", "gone\n"),
        ("new/.hidden", "new\n"),
        ("new/empty.py", ""),
        ("old/io.py", LOAD),
        ("new/util/files.py", LOAD),
        ("old/logo.png", "\0a"),
        ("new/logo.png", "\0b"),
        ("old/run.sh", "true\n"),
        ("new/run.sh", "true\n"),
        ("old/swap", "a file\n"),
        ("new/swap/inner", "now a folder\n"),
    ]);
    project.make_executable("new/run.sh");
    project.link("old/link", "same.py");
    project.link("new/link", "nowhere");
    project.link("new/loop", ".");
    project.write_huge("new/data");
    project.shell("mkfifo new/pipe").success();
    project.json("diff old new");
    insta::assert_snapshot!(project.treelens("diff old new --format summary").success());
}

#[test]
fn a_move_crosses_files() {
    let project = folders(&[
        ("old/io.py", &format!("{LOAD}\n{MAIN}")),
        ("new/io.py", MAIN),
        ("new/util.py", LOAD),
    ]);
    let report = project.json("diff old new");
    assert_eq!(kinds_of(&report), ["move"]);
    assert_eq!(report["changes"][0]["new"]["path"], "util.py");
}

#[test]
fn ignore_files_and_settings_leave_files_out() {
    let project = folders(&[
        (".gitignore", "*\n"),
        (".treelens.toml", "ignore = ['vendor/']\n"),
        ("new/.gitignore", "*.log\nkept.txt\n"),
        ("new/build.log", "log\n"),
        ("old/kept.txt", "kept\n"),
        ("new/kept.txt", "kept\n"),
        ("new/vendor/a.py", "x = 1\n"),
        ("new/.git/HEAD", "ref\n"),
    ]);
    assert_eq!(project.files("diff old new"), ["- .gitignore changed"]);
    assert_eq!(
        project.files("diff old new --no-ignore"),
        ["- .gitignore changed", "- build.log changed", "- vendor/a.py changed"]
    );
    assert_eq!(project.files("diff old new/vendor"), ["- a.py changed", "kept.txt - changed"]);
}

#[test]
fn equal_folders_say_so() {
    let project = folders(&[("old/a.py", LOAD), ("new/a.py", LOAD)]);
    project.write_huge("old/data");
    project.write_huge("new/data");
    assert_eq!(project.treelens("diff old new --exit-code").success(), "No changes\n");
}

#[test]
#[cfg(target_os = "linux")]
fn names_and_code_cannot_steer_the_terminal() {
    let project = folders(&[
        ("old/a\x1b[2J\n.py", "x = 1\n"),
        ("new/a\x1b[2J\n.py", "x = '\x1b]0;\x07\u{9b}\u{202e}'\n"),
    ]);
    project.write(OsStr::from_bytes(b"new/caf\xe9.txt"), "text\n");
    for format in ["inline", "side-by-side", "summary", "markdown", "html"] {
        let out = project.treelens(&format!("diff old new --format {format}")).success();
        assert!(
            !out.contains(|c: char| c != '\n' && c.is_control() || c == '\u{202e}'),
            "{format}: {out:?}"
        );
        assert!(out.contains(r"a\x1b[2J\n.py") && out.contains(r"caf\xe9.txt"), "{format}: {out}");
    }
    assert_eq!(project.files("diff old new").len(), 2);
}

#[test]
fn clones_fit_the_schema() {
    let code = format!("{LOAD}\n{MAIN}");
    let project = folders(&[("old/a.py", &code), ("new/b.py", &code), ("notes.txt", "text\n")]);
    let report = project.json("clones --min-size 20");
    assert_eq!(report["classes"][0]["kind"], "exact");
    assert_eq!(report["skipped"][0]["path"], "notes.txt");
}
