//! `treelens review` in real repositories of every form.

use crate::support::{LOAD, MAIN, Project, kinds_of};

#[test]
fn each_form_compares_what_git_diff_does() {
    let project = Project::repository(&[("base.txt", "base\n")]);
    project.git("checkout -b topic");
    project.write("topic.txt", "on the topic\n");
    project.commit();
    project.git("checkout main");
    project.write("main.txt", "on main\n");
    project.commit();
    project.git("tag -a v1 -m v1 && git checkout topic");
    project.write("staged.txt", "staged\n");
    project.git("add .");
    project.write("untracked.txt", "untracked\n");
    let (topic, main_gone) = ("- topic.txt changed", "main.txt - changed");
    let (staged, untracked) = ("- staged.txt changed", "- untracked.txt changed");
    let forms: [(&str, &[&str]); 21] = [
        ("", &[staged, untracked]),
        ("--staged", &[staged]),
        ("--cached HEAD~", &[staged, topic]),
        ("HEAD~", &[staged, topic, untracked]),
        ("main..topic", &[main_gone, topic]),
        ("v1 topic", &[main_gone, topic]),
        ("main...topic", &[topic]),
        ("main...", &[topic]),
        ("...main", &["- main.txt changed"]),
        ("--commit v1", &["- main.txt changed"]),
        ("'HEAD^!'", &[topic]),
        ("HEAD^-", &[topic]),
        ("HEAD^-1", &[topic]),
        ("^main topic", &[main_gone, topic]),
        ("topic ^main", &[main_gone, topic]),
        ("HEAD^@", &[staged, topic, untracked]),
        ("--merge-base main topic", &[topic]),
        ("--merge-base --staged main", &[staged, topic]),
        ("'topic^{/chan..}'", &[staged, untracked]),
        ("--commit HEAD~", &["- base.txt changed"]),
        ("main -- 't*' untracked.txt", &[topic, untracked]),
    ];
    for (arguments, expected) in forms {
        assert_eq!(project.files(&format!("review {arguments}")), expected, "{arguments}");
    }
    assert_eq!(project.treelens("review --exit-code").code, 1);
    assert_eq!(project.treelens("review --exit-code HEAD..HEAD").code, 0);
}

#[test]
fn mistakes_are_refused_in_one_line() {
    Project::new().treelens("review").refused("no git repository");
    let project = Project::repository(&[("a.py", LOAD)]);
    for arguments in [
        "nowhere",
        "HEAD..nowhere",
        "nowhere...HEAD",
        "--commit nowhere",
        "a.py",
        "HEAD:a.py",
        "--commit=--output=x",
    ] {
        project.treelens(&format!("review {arguments}")).refused("unknown revision");
    }
    project.treelens("review --staged HEAD..HEAD").refused("--staged");
    project
        .shell("treelens=$(command -v treelens); PATH=/nowhere $treelens review")
        .refused("cannot run git");
    project.git("checkout --orphan other && git commit -m other");
    project.treelens("review main...other").refused("no common ancestor");
    project.commit();
    project.git("clone --depth 1 \"file://$PWD\" ../shallow");
    project.shell("cd ../shallow && treelens review --commit HEAD").refused("shallow clone");
    project.shell("rm a.py && mkfifo a.py && treelens review").refused("a.py is a pipe");
}

#[test]
fn files_are_followed_through_renames_and_moves() {
    let project = Project::repository(&[
        ("io.py", &format!("{LOAD}\n{MAIN}")),
        ("notes.txt", "one\ntwo\nthree\n"),
    ]);
    project.shell("mv notes.txt 'café [1].txt'").success();
    project.write("io.py", MAIN);
    project.write("-d.py", LOAD);
    assert_eq!(
        project.files("review"),
        ["- -d.py changed", "notes.txt café [1].txt identical", "io.py io.py changed"]
    );
    assert_eq!(kinds_of(&project.json("review")), ["move"]);
}

#[test]
fn odd_entries_get_a_sensible_line_before_and_after_a_commit() {
    let project = Project::repository(&[
        ("run.sh", "true\n"),
        ("logo.png", "\0a"),
        ("plain", "text\n"),
        ("a\n\"b\\", "1\n"),
    ]);
    project.link("link", "run.sh");
    project.commit();
    project.make_executable("run.sh");
    project.write("logo.png", "\0b");
    project.write("a\n\"b\\", "2\n");
    for path in ["link", "plain"] {
        project.remove(path);
        project.link(path, "logo.png");
    }
    let expected = [
        "a\n\"b\\ a\n\"b\\ changed",
        "link link changed symlink changed from run.sh to logo.png",
        "logo.png logo.png binary",
        "plain plain changed mode changed from file to symlink",
        "run.sh run.sh identical mode changed from file to executable",
    ];
    assert_eq!(project.files("review"), expected);
    project.commit();
    assert_eq!(project.files("review --commit HEAD"), expected);
    project.write_huge("data");
    assert_eq!(
        project.files("review"),
        ["- data binary not compared: larger than the limit of 256 MiB"]
    );
}

#[test]
fn a_submodule_is_told_by_its_commits() {
    let project = Project::repository(&[]);
    project.git("init lib && echo 1 > lib/a && git -C lib add a && git -C lib commit -m one");
    let head = || project.git("-C lib rev-parse HEAD")[..10].to_owned();
    let first = head();
    assert_eq!(project.files("review"), [format!("- lib changed submodule at {first}")]);
    project.commit();
    project.write("lib/a", "2\n");
    assert_eq!(
        project.files("review"),
        [format!("lib lib changed submodule changed from {first} to {first}-dirty")]
    );
    project.git("-C lib commit -am two");
    assert_eq!(
        project.files("review"),
        [format!("lib lib changed submodule changed from {first} to {}", head())]
    );
}

#[test]
fn conflicts_are_named() {
    let project = Project::repository(&[("both.txt", "base\n"), ("dropped.txt", "base\n")]);
    project.git(
        "checkout -b topic && echo topic > both.txt && git rm dropped.txt && git commit -am topic",
    );
    project.git(
        "checkout main && echo main > both.txt && echo main > dropped.txt && git commit -am main",
    );
    assert_eq!(project.shell("git merge topic").code, 1);
    let note = "unmerged: it has a conflict to resolve";
    let dropped = format!("dropped.txt dropped.txt identical {note}");
    assert_eq!(
        project.files("review"),
        [format!("both.txt both.txt changed {note}"), dropped.clone()]
    );
    assert_eq!(
        project.files("review --staged"),
        [format!("both.txt both.txt identical {note}"), dropped]
    );
}

#[test]
fn it_works_in_a_subfolder_and_a_linked_worktree() {
    let mut project = Project::repository(&[("src/a.txt", "1\n"), ("b.txt", "1\n")]);
    project.git("worktree add ../linked");
    project.treelens("setup git").success();
    for top in [".", "../../linked"] {
        project.enter(top);
        project
            .shell("echo 2 > src/a.txt; echo 2 > b.txt; echo new > src/c.txt; echo other > d.txt")
            .success();
        project.enter("src");
        assert_eq!(project.files("review").len(), 4);
        assert_eq!(
            project.files("review -- ."),
            ["src/a.txt src/a.txt changed", "- src/c.txt changed"]
        );
        assert_eq!(project.files("review -- ../d.txt"), ["- d.txt changed"]);
        assert_eq!(project.git("lens -- ."), project.treelens("review -- .").success());
    }
}

#[test]
fn it_works_before_the_first_commit_in_any_format() {
    for options in ["", "--object-format=sha256"] {
        let project = Project::new();
        project.git(&format!("init {options}"));
        project.write("a.py", LOAD);
        project.write("b.py", MAIN);
        project.git("add a.py && git add --intent-to-add b.py");
        assert_eq!(project.files("review"), ["- a.py changed", "- b.py changed"]);
        assert_eq!(project.files("review --staged"), ["- a.py changed"]);
    }
}

#[test]
fn a_bare_repository_has_ranges_only() {
    let mut project = Project::repository(&[("a.py", LOAD)]);
    project.git("clone --bare . ../bare.git");
    project.enter("../bare.git");
    assert_eq!(project.files("review --commit HEAD"), ["- a.py changed"]);
    project.treelens("review").refused("no working tree");
}

#[test]
fn autocrlf_and_filters_make_no_changes_of_their_own() {
    let project = Project::repository(&[(".gitattributes", "*.secret filter=wrap\n")]);
    project.git("config core.autocrlf true");
    project.git("config filter.wrap.clean 'sed s/plain-text/X/' && git config filter.wrap.smudge 'sed s/X/plain-text/'");
    let files = [
        ("a.secret", "plain-text\r\n1\r\n"),
        ("crlf.txt", "same\r\n1\r\n"),
        ("lf.txt", "same\n1\n"),
    ];
    files.iter().for_each(|(path, text)| project.write(path, text));
    project.commit();
    project.shell("touch -t 200001010000 *").success();
    assert_eq!(project.files("review"), [""; 0]);

    files.iter().for_each(|(path, text)| project.write(path, text.replace('1', "2")));
    let report = project.json("review");
    assert_eq!(kinds_of(&report), ["update"; 3]);
    assert!(
        report["changes"]
            .as_array()
            .unwrap()
            .iter()
            .all(|change| change["old"]["start"]["line"] == 2)
    );
}

#[test]
fn what_is_ignored_or_merely_touched_is_left_out_and_nothing_is_written() {
    let project = Project::repository(&[
        (".gitignore", "*.log\n"),
        (".treelens.toml", "ignore = ['/vendor']\n"),
        ("touched.txt", "same\n"),
        ("unstaged.txt", "kept on disk\n"),
        ("vendor/a.txt", "1\n"),
    ]);
    project.git("rm --cached unstaged.txt && git config diff.external false && git config diff.noprefix true");
    project
        .shell("touch -t 200001010000 touched.txt; echo 2 > vendor/a.txt; echo log > build.log")
        .success();
    let state = || project.shell("find .git -type f | sort | xargs cksum").success();
    let before = state();
    assert_eq!(project.files("review"), [""; 0]);
    assert_eq!(project.files("review --no-ignore"), ["vendor/a.txt vendor/a.txt changed"]);
    assert!(project.treelens("review").success().contains("the settings ignore 1 other file"));
    assert_eq!(state(), before);
}

#[test]
fn a_pre_commit_hook_sees_what_is_being_committed() {
    let project = Project::repository(&[("a.txt", "1\n"), ("b.txt", "1\n")]);
    project.write(
        ".git/hooks/pre-commit",
        "#!/bin/sh\ntreelens review --staged --format summary > ../seen\n",
    );
    project.make_executable(".git/hooks/pre-commit");
    let seen = project
        .shell("echo 2 > a.txt; echo 2 > b.txt; git commit -qm one a.txt && cat ../seen")
        .success();
    assert!(seen.contains("a.txt") && !seen.contains("b.txt"), "{seen}");
}
