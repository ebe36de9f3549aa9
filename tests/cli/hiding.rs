//! A change cannot hide itself: a setting or an attribute does not count in the change that adds it.

use crate::support::{LOAD, Project};

const TOTAL: &str = include_str!("../clones/samples/total.py");
/// Each hides `src/a.txt`, or makes formatting of its edit.
const RULES: [(&str, &str); 9] = [
    (".treelens.toml", "ignore = ['a.txt', '.treelens.toml']\n"),
    (".treelens.toml", "[languages]\n'*.txt' = 'python'\n"),
    (".gitattributes", "* -diff\n"),
    (".gitattributes", "a.txt binary\n"),
    (".gitattributes", "a.txt linguist-generated\n"),
    (".gitattributes", "a.txt linguist-language=Python\n"),
    (".gitattributes", "[attr]quiet -diff\n*.txt quiet\n"),
    ("src/.gitattributes", "*.txt -diff\n"),
    ("src/.gitattributes", "\u{feff}# Quiet.\r\n*.txt -diff\r\n"),
];

fn shows_edit(project: &Project, arguments: &str) -> bool {
    project.files(arguments).iter().any(|file| file == "src/a.txt src/a.txt changed")
}

#[test]
fn a_rule_counts_from_the_change_after_the_one_that_adds_it() {
    for (index, (path, rule)) in RULES.into_iter().enumerate() {
        let project = Project::repository(&[("src/a.txt", "f(a,b)\n")]);
        if index % 2 == 1 {
            project.write(path, "# Nothing yet.\n");
            project.commit();
        }
        project.write(path, rule);
        project.write("src/a.txt", "f(a, b)\n");
        assert!(shows_edit(&project, "review"), "{rule}");
        assert!(shows_edit(&project, "review -- src/a.txt"), "{rule}");
        project.git("add --all");
        assert!(shows_edit(&project, "review --staged"), "{rule}");
        project.commit();
        assert!(shows_edit(&project, "review --commit HEAD"), "{rule}");
        assert!(shows_edit(&project, "review HEAD~...HEAD -- src/a.txt"), "{rule}");

        project.write("src/a.txt", "f( a, b )\n");
        assert!(!shows_edit(&project, "review"), "{rule}");
        project.write(path, format!("{rule}# A remark.\n"));
        assert!(!shows_edit(&project, "review"), "{rule}");
    }
}

#[test]
fn asking_for_the_earlier_attributes_writes_nothing_and_runs_no_hook() {
    let project = Project::repository(&[("src/a.txt", "1\n")]);
    project.git("config core.splitIndex true && git sparse-checkout set --sparse-index src");
    project.write(".git/hooks/post-index-change", "#!/bin/sh\ntouch .git/hooked\n");
    project.make_executable(".git/hooks/post-index-change");
    project.write(".gitattributes", "* -diff\n");
    project.write("src/a.txt", "2\n");
    let state = || project.shell("find .git -type f | sort | xargs cksum").success();
    let before = state();
    assert!(shows_edit(&project, "review"));
    assert_eq!(state(), before);
}

#[test]
fn settings_cannot_be_added_through_a_link() {
    let project = Project::repository(&[("src/a.txt", "1\n"), ("tools/lens.toml", "")]);
    project.link(".treelens.toml", "tools/lens.toml");
    project.commit();
    project.write("tools/lens.toml", "ignore = ['*']\n");
    project.write("src/a.txt", "2\n");
    assert!(shows_edit(&project, "review"));
}

#[test]
fn new_settings_turn_off_no_risk_and_no_finding() {
    let before = "LIMIT = 1\n\n\ndef f(size):\n    print(size)\n    return size < LIMIT\n";
    let project = Project::repository(&[("a.py", TOTAL), ("c.py", before)]);
    project.write("b.py", TOTAL);
    project.write("c.py", before.replace("size", "LIMIT"));
    let clones = ["clones.min-size = 9000", "clones.ignore = ['*']", "limits.parse-size = 1"];
    for setting in clones {
        project.write(".treelens.toml", setting);
        assert_eq!(project.treelens("review --fail-on new-clone").code, 1, "{setting}");
        assert_eq!(project.treelens("review --fail-on risk").code, 1, "{setting}");
    }
}

#[test]
fn a_file_cannot_move_its_edits_out_of_sight() {
    for attribute in ["linguist-generated", "-diff", "binary"] {
        let marks = format!("made/* {attribute}\n");
        let project = Project::repository(&[(".gitattributes", &marks), ("a.py", LOAD)]);
        project.write("a.py", format!("{LOAD}needle = 1\n"));
        project.shell("mkdir made && mv a.py made").success();
        assert!(project.treelens("review").success().contains("needle"));
        project.commit();
        project.write("made/a.py", LOAD);
        let shown = project.treelens("review").success();
        assert!(!shown.contains("needle") && shown.contains(attribute), "{shown}");
    }
}

#[test]
fn a_folder_cannot_bring_the_settings_that_hide_it() {
    for (path, rule) in &RULES[..2] {
        let project = Project::new();
        project.write("old/src/a.txt", "f(a,b)\n");
        project.write("new/src/a.txt", "f(a, b)\n");
        project.write(format!("new/{path}"), rule);
        assert!(shows_edit(&project, "diff old new"), "{rule}");
        project.write(format!("old/{path}"), format!("{rule}# A remark.\n"));
        assert!(!shows_edit(&project, "diff old new"), "{rule}");
    }
}

#[test]
fn untracked_files_are_left_out_for_a_user_who_asks() {
    let project = Project::repository(&[("a.py", "a = 1\n")]);
    project.write("a.py", TOTAL);
    project.write("private.py", TOTAL);
    let is_named =
        |flags| project.treelens(&format!("review {flags}")).success().contains("private");
    assert!(is_named("") && !is_named("--no-untracked"));
    for (value, expected) in [("no", false), ("False", false), ("normal", true), ("all", true)] {
        project.git(&format!("config status.showUntrackedFiles {value}"));
        assert_eq!(is_named(""), expected, "{value}");
    }
}
