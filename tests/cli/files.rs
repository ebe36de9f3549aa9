//! `treelens diff` on two files: input, bad input, settings and exit codes.

use serde_json::json;

use crate::support::{LOAD, MAIN, Project, checked_json, files_of, kinds_of};

fn pair(old: impl AsRef<[u8]>, new: impl AsRef<[u8]>) -> Project {
    let project = Project::new();
    project.write("a.py", old);
    project.write("b.py", new);
    project
}

#[test]
fn locations_count_characters_from_one_and_bytes_from_zero() {
    let report = pair("\u{feff}x = 0\r\nf('é', 1)\r\n", "x = 0\nf('é', 22)\n")
        .json("diff a.py b.py --mapping");
    let point = |column, byte| json!({"line": 2, "column": column, "byte": byte});
    assert_eq!(
        report["changes"][0]["old"],
        json!({"path": "a.py", "start": point(8, 15), "end": point(9, 16)})
    );
    assert_eq!(
        report["files"][0]["new_spans"],
        json!([{"start": 14, "end": 16, "kind": "update", "change": 0}])
    );
    let integer = json!({"node": "integer", "old": [15, 16], "new": [14, 16]});
    assert!(report["files"][0]["mapping"].as_array().unwrap().contains(&integer));
}

#[test]
fn standard_input_takes_the_language_of_the_other_side() {
    let project = pair("x = 1\n", "x  =  1\n");
    for (arguments, expected) in
        [("- b.py <a.py", "- b.py formatting"), ("a.py - <b.py", "a.py - formatting")]
    {
        assert_eq!(project.files(&format!("diff {arguments}")), [expected]);
    }
    assert_eq!(project.files("diff --language text a.py b.py"), ["a.py b.py changed"]);
    assert_eq!(project.json("diff --language RS a.py b.py")["files"][0]["language"], "rust");
    assert_eq!(project.json("diff /dev/null b.py")["files"][0]["old_path"], json!(null));
}

#[test]
fn bad_input_is_refused_in_one_line() {
    let project = pair("", "");
    project.write_huge("huge.py");
    project.treelens("diff a.py gone.py").refused("gone.py: no such file");
    project.treelens("diff . gone").refused("gone: no such file");
    project.treelens("diff a.py .").refused(". is a folder and a.py is not");
    project.treelens("diff - -").refused("standard input");
    project.treelens("diff a.py huge.py").refused("256 MiB");
    project.treelens("diff a.py - <huge.py").refused("256 MiB");
    project.treelens("diff a.py \"$(printf 'a\\033[2J\\nb')\"").refused(r"a\x1b[2J\nb");
    project.write(".treelens.toml", "[limits]\nparse-size = true\n");
    project.treelens("diff a.py b.py").refused(".treelens.toml: line 2");
}

#[test]
fn a_binary_file_takes_one_line() {
    assert_eq!(pair("\0a", "\0b").treelens("diff a.py b.py").success().lines().count(), 1);
    assert!(
        pair("\0a", "\0b").treelens("diff a.py b.py").success().contains("binary files differ")
    );
    assert!(
        pair("\0a", "\0a")
            .treelens("diff a.py b.py")
            .success()
            .contains("binary files are identical")
    );
}

#[test]
fn the_exit_code_tells_of_changes_only_when_asked() {
    for (new, expected) in [("x = 1\n", 0), ("x=1", 0), ("x = 2\n", 1), ("\0", 1)] {
        let project = pair("x = 1\n", new);
        assert_eq!(project.treelens("diff a.py b.py --exit-code").code, expected, "{new}");
        assert_eq!(project.treelens("diff a.py b.py").code, 0);
    }
}

#[test]
fn a_closed_pipe_is_no_error_and_a_full_disk_is() {
    let project = pair("", "x = 1\n".repeat(30_000));
    for format in ["inline", "json", "html"] {
        let ran = project.shell(&format!(
            "(treelens diff a.py b.py -l text -f {format}; echo $? >&2) | head -c 1 >/dev/null"
        ));
        assert_eq!(ran.err, "0\n");
    }
    if cfg!(target_os = "linux") {
        assert_eq!(project.treelens("diff a.py a.py >/dev/full").code, 2);
    }
}

#[test]
fn the_nearest_settings_hold_and_flags_override_them() {
    let project = Project::new();
    project.write(".treelens.toml", "limits.parse-size = 10\n");
    project.write("inner/.treelens.toml", "view.context = 0\n");
    for folder in ["inner/deep", "other"] {
        project.write(format!("{folder}/a.py"), MAIN);
        project.write(format!("{folder}/b.py"), MAIN.replace("False", "True"));
    }
    let limited = project.json("diff other/a.py other/b.py");
    assert_eq!(limited["files"][0]["engine"], "text");
    assert!(files_of(&limited)[0].contains("limits.parse-size"));
    let shows_context = |flags| {
        project
            .treelens(&format!("diff inner/deep/a.py inner/deep/b.py {flags}"))
            .success()
            .contains("stderr")
    };
    assert!(!shows_context("") && shows_context("--context 1"));
}

#[test]
fn colour_follows_the_flag_and_the_environment() {
    let project = pair("x = 1\n", "x = 2\n");
    for (variables, flags, expected) in [
        ("", "", false),
        ("NO_COLOR=1", "--color always", true),
        ("CLICOLOR_FORCE=1", "", true),
        ("CLICOLOR_FORCE=1", "--color=never", false),
        ("GIT_PAGER_IN_USE=true", "", true),
        ("GIT_PAGER_IN_USE=true NO_COLOR=1", "", false),
    ] {
        let out = project.shell(&format!("{variables} treelens diff a.py b.py {flags}")).success();
        assert_eq!(out.contains('\x1b'), expected, "{variables} {flags}");
    }
}

#[test]
fn the_log_names_stages_and_stays_off_standard_output() {
    let ran = pair(LOAD, MAIN).shell("TREELENS_LOG=1 treelens diff a.py b.py --format json");
    assert!(ran.err.contains("parse") && ran.err.contains("time.busy"), "{ran:?}");
    assert!(!kinds_of(&checked_json(&ran.out)).is_empty());
}

#[test]
fn help_completions_and_man_pages_share_their_source() {
    let project = Project::new();
    assert!(project.treelens("review --help").success().contains("Examples:"));
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(
            project.treelens(&format!("completions {shell}")).success().contains("staged"),
            "{shell}"
        );
    }
    project.shell("treelens completions bash | bash -n").success();
    assert!(project.treelens("man").success().contains(".TH treelens 1"));
    assert!(
        project
            .shell("treelens man pages && cat pages/treelens-review.1")
            .success()
            .contains("first parent")
    );
}
