//! Git's own ways of calling treelens: the external diff, the difftool and the alias.

use crate::support::{LOAD, MAIN, Project, checked_json, files_of};

const NAMES: [&str; 6] = ["-", "--help", "-d.py", "diff", "naïve 日本.py", "src/a.py"];

/// Every file of [`NAMES`] is edited, and one more each is renamed, added and deleted.
fn changed_repository() -> Project {
    let project = Project::repository(&[("lib/before.py", LOAD), ("gone.py", MAIN)]);
    NAMES.iter().for_each(|name| project.write(name, "value = 1\n"));
    project.commit();
    // The edits differ, as equal ones would be folded.
    for (index, name) in NAMES.iter().enumerate() {
        project.write(name, format!("value = 2{index}\n"));
    }
    project.git("mv lib/before.py lib/after.py && git rm gone.py");
    project.write("lib/after.py", format!("{LOAD}limit = 9\n"));
    project.write("new.txt", "fresh\n");
    project.git("add --all");
    project
}

#[track_caller]
fn assert_shows_everything(out: &str) {
    let titles = ["lib/before.py → ", "new.txt · added"].map(String::from);
    for title in NAMES.iter().map(|name| format!("{name} ·")).chain(titles) {
        assert!(out.contains(&format!("━━ {title}")), "no {title} in\n{out}");
    }
    assert!(out.contains("▸ deleted gone.py"), "{out}");
    assert!(out.contains("after.py · renamed") && out.contains("limit = 9"), "{out}");
    assert_eq!(out.matches("value = 2").count(), NAMES.len(), "{out}");
    assert!(
        !out.contains("git-blob") && !out.contains("git-difftool") && !out.contains("symlink"),
        "{out}"
    );
}

#[test]
fn the_external_diff_shows_real_paths() {
    let project = changed_repository();
    assert_shows_everything(&project.shell("GIT_EXTERNAL_DIFF=treelens git diff HEAD").success());
    project.commit();
    assert_shows_everything(
        &project.shell("cd src && GIT_EXTERNAL_DIFF=treelens git show --ext-diff").success(),
    );
}

#[test]
fn the_external_diff_takes_flags_and_never_stops_git() {
    let project = Project::repository(&[("run.sh", "true\n"), ("z.txt", "1\n")]);
    project.make_executable("run.sh");
    project.write("z.txt", "2\n");
    project.write(".treelens.toml", "nonsense");
    let ran = project.shell("GIT_EXTERNAL_DIFF='treelens --format json --exit-code' git diff");
    assert!(ran.err.contains("bad settings"), "{ran:?}");
    let files: Vec<_> =
        ran.success().lines().flat_map(|line| files_of(&checked_json(line))).collect();
    assert_eq!(
        files,
        ["run.sh run.sh identical mode changed from file to executable", "z.txt z.txt changed"]
    );
}

#[test]
fn an_exit_code_that_git_trusts_tells_a_change_from_formatting() {
    let project = Project::new();
    project.write("old.py", "a = 1\n");
    for (text, code) in [("a  =  1\n", "0"), ("a = 2\n", "1")] {
        project.write("new.py", text);
        let ran = project.shell(
            "GIT_EXTERNAL_DIFF=treelens GIT_EXTERNAL_DIFF_TRUST_EXIT_CODE=true \
             treelens a.py old.py ab 100644 new.py cd 100644 > /dev/null; echo $?",
        );
        assert_eq!(ran.success().trim(), code);
    }
}

#[test]
fn the_external_diff_names_an_unmerged_file() {
    let project = Project::repository(&[("diff", "base\n"), ("-d.py", "base\n")]);
    project.git("checkout -b topic && echo topic | tee diff ./-d.py && git commit -am topic");
    project.git(
        "checkout main && echo main | tee diff ./-d.py && git commit -am main && ! git merge topic",
    );
    let out = project.shell("GIT_EXTERNAL_DIFF=treelens git diff --cached").success();
    assert!(out.contains("━━ diff · unmerged") && out.contains("━━ -d.py · unmerged"), "{out}");
}

#[test]
fn the_difftool_and_the_alias_show_real_paths() {
    let project = changed_repository();
    project.treelens("setup git").success();
    for door in ["difftool -y -t treelens HEAD", "difftool --dir-diff -t treelens HEAD", "lens"] {
        assert_shows_everything(&project.git(door));
    }
    project.commit();
    assert_shows_everything(&project.git("difftool -y -t treelens HEAD~ HEAD"));
    assert_shows_everything(&project.git("difftool --dir-diff -t treelens HEAD~ HEAD"));
}

#[test]
fn the_difftool_hides_no_tracked_file() {
    let project = Project::repository(&[(".gitignore", "*.log\n"), ("kept.txt", "1\n")]);
    project.treelens("setup git").success();
    project.write(".gitignore", "*.txt\n");
    project.write("kept.txt", "2\n");
    project.git("add --all");
    assert!(project.git("difftool --dir-diff -t treelens HEAD").contains("━━ kept.txt"));
}

#[test]
fn setup_says_what_it_does_and_can_undo_it() {
    let project = Project::repository(&[]);
    for (scope, file) in [("", ".git/config"), ("--global", "~/.gitconfig")] {
        let config = || project.shell(&format!("cat {file}")).success();
        let setup = |flags| project.treelens(&format!("setup git {scope} {flags}")).success();
        let before = config();
        assert!(setup("--dry-run").contains("would set difftool.treelens.cmd"));
        assert_eq!(config(), before);
        assert!(setup("").contains("  set alias.lens"));
        let after = config();
        assert!(after.contains("[difftool \"treelens\"]") && !after.contains("external"));
        assert!(
            setup("").contains("set already") && setup("--undo --dry-run").contains("would remove")
        );
        assert_eq!(config(), after);
        assert!(setup("--undo").contains("removed alias.lens"));
        assert_eq!(config(), before);
    }
}

#[test]
fn setup_keeps_what_the_user_set() {
    Project::new().treelens("setup git").refused("--global");
    let project = Project::repository(&[]);
    project.git("config alias.lens status");
    for flags in ["", "--undo"] {
        assert!(
            project
                .treelens(&format!("setup git {flags}"))
                .success()
                .contains("kept your own alias.lens")
        );
        assert_eq!(project.git("config alias.lens"), "status\n");
    }
}

#[test]
fn setup_overrides_nothing_that_is_included_or_inherited() {
    let project = Project::repository(&[]);
    project.write("../mine", "[alias]\nlens = status\n");
    project.git("config --global include.path mine");
    for scope in ["", "--global"] {
        let out = project.treelens(&format!("setup git {scope}")).success();
        assert!(out.contains("kept your own alias.lens"), "{out}");
        assert_eq!(project.git("config alias.lens"), "status\n");
    }
}

#[test]
fn the_external_diff_tells_a_copy_from_a_rename() {
    let project = Project::repository(&[("a.py", LOAD)]);
    project.write("b.py", format!("{LOAD}limit = 9\n"));
    project.git("add b.py");
    for color in ["never", "always"] {
        let line = format!("GIT_EXTERNAL_DIFF=treelens git diff --cached -C -C --color={color}");
        let out = project.shell(&line).success();
        assert!(out.contains("copied") && !out.contains("renamed"), "{out}");
    }
}

#[test]
fn two_files_outside_the_index_are_no_rename() {
    let project = Project::new();
    project.write("old/a.py", LOAD);
    project.write("new/a.py", format!("{LOAD}limit = 9\n"));
    let out = project.shell("GIT_EXTERNAL_DIFF=treelens git diff --no-index old/a.py new/a.py").out;
    assert!(out.contains("limit = 9") && !out.contains("renamed"), "{out}");
}

#[test]
fn colour_follows_git() {
    let project = changed_repository();
    project.treelens("setup git").success();
    let paged = "GIT_PAGER_IN_USE=true TERM=xterm GIT_EXTERNAL_DIFF='treelens -f inline'";
    let mut cases = vec![
        ("diff HEAD", true),
        ("-c color.ui=never diff HEAD", false),
        ("-c color.diff=false lens", false),
        ("lens --no-color", false),
    ];
    if cfg!(target_os = "linux") {
        cases.extend([("diff --no-color HEAD", false), ("-c color.ui=no diff --color HEAD", true)]);
    }
    for (arguments, has_color) in cases {
        let out = project.shell(&format!("{paged} git {arguments}")).success();
        assert_eq!(out.contains('\x1b'), has_color, "{arguments}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_alias_uses_the_pager_that_git_would() {
    let Some(_) = crate::support::optional_program(&["script"]) else { return };
    let project = changed_repository();
    project.treelens("setup git").success();
    project.git("config core.pager 'sed s/^/PAGED/'");
    for (arguments, is_paged) in
        [("lens", true), ("--no-pager lens", false), ("-c pager.lens=false lens", false)]
    {
        let out = project.shell(&format!("script -qec 'git {arguments}' /dev/null")).success();
        assert_eq!(out.contains("PAGED"), is_paged, "{arguments}");
    }
}
