//! What `.gitattributes` and git's settings do to a review: filters, encodings and withheld text.

use crate::support::{LOAD, MAIN, Project, kinds_of, optional_program};

const EXTERNAL: &str = "GIT_EXTERNAL_DIFF=treelens git diff";

fn filtered(clean: &str, smudge: &str) -> Project {
    let project = Project::repository(&[(".gitattributes", "*.py filter=f\n")]);
    project
        .git(&format!("config filter.f.clean '{clean}' && git config filter.f.smudge '{smudge}'"));
    project
}

#[test]
fn a_smudge_filter_hides_no_change() {
    let project = filtered("cat", "sed s/[0-9]/0/");
    for key in [1, 2] {
        project.write("a.py", format!("KEY = {key}\n"));
        project.commit();
    }
    assert_eq!(kinds_of(&project.json("review --commit HEAD")), ["update"]);
    assert!(project.shell(&format!("{EXTERNAL} HEAD~ HEAD")).success().contains("KEY = 2"));
    project.write("a.py", "KEY = 0\n");
    assert_eq!(kinds_of(&project.json("review")), ["update"]);
    project.git("add a.py");
    assert_eq!(kinds_of(&project.json("review --staged")), ["update"]);
}

#[test]
fn what_a_clean_filter_drops_is_no_change_and_nothing_is_stored() {
    let project = filtered("grep -v output", "cat");
    project.write("a.py", "a = 1\noutput = 1\n");
    project.commit();
    project.write("a.py", "a = 2\noutput = 2\n");
    let objects = project.git("count-objects");
    assert_eq!(kinds_of(&project.json("review")), ["update"]);
    assert_eq!(project.git("count-objects"), objects);
}

#[test]
fn a_commit_of_line_endings_is_listed_whatever_autocrlf_says() {
    let project = Project::repository(&[("a.txt", "a\r\nb\r\n")]);
    project.write("a.txt", "a\nb\n");
    project.commit();
    project.git("config core.autocrlf true");
    assert_eq!(project.files("review --commit HEAD"), ["a.txt a.txt formatting"]);
}

#[test]
#[cfg(feature = "bash")]
fn the_line_endings_of_a_script_are_a_change_unless_git_converts_them() {
    for (autocrlf, ending, endings_count) in
        [("true", "\n", false), ("input", "\r\n", false), ("false", "\r\n", true)]
    {
        let project = Project::repository(&[("run.sh", "wash\nfeed 1\n")]);
        project.git(&format!("config core.autocrlf {autocrlf}"));
        project.write("run.sh", "wash\nfeed 2\n".replace('\n', ending));
        assert_eq!(kinds_of(&project.json("review")).len() > 1, endings_count, "{autocrlf}");
        let summary = project.treelens("review --format summary").success();
        assert_eq!(summary.contains("from LF to CRLF"), endings_count, "{summary}");
    }
}

#[test]
fn line_endings_that_git_converts_are_no_part_of_a_rename_or_a_new_mode() {
    for autocrlf in ["true", "input"] {
        for text in ["a\nb\n", "a\r\nb\r\n"] {
            let project = Project::repository(&[]);
            project.git(&format!("config core.autocrlf {autocrlf}"));
            project.write("a.txt", text);
            project.write("run.sh", text.replace('a', "true"));
            project.commit();
            project.shell("mv a.txt b.txt && chmod +x run.sh").success();
            let mode = "run.sh run.sh identical mode changed from file to executable";
            assert_eq!(project.files("review"), ["a.txt b.txt identical", mode], "{text:?}");
        }
    }
}

#[test]
fn a_file_that_is_not_in_its_stated_encoding_is_compared_as_it_is() {
    let project = Project::repository(&[(".gitattributes", "*.py working-tree-encoding=UTF-16\n")]);
    project.write("bad.py", "no_mark = 1\n");
    project.write("good.py", b"\xff\xfex\0\n\0");
    assert_eq!(project.files("review"), ["- bad.py changed", "- good.py changed"]);
}

#[test]
fn a_working_tree_encoding_is_read_as_git_reads_it() {
    let attributes = "*.py text working-tree-encoding=SHIFT-JIS\n";
    let project = Project::repository(&[(".gitattributes", attributes)]);
    project.write("a.py", b"x = '\x93\xfa'\n");
    project.commit();
    project.write("a.py", b"x = '\x96\x7b'\n");
    assert_eq!(project.files("review"), ["a.py a.py changed"]);
    for line in ["treelens review", EXTERNAL] {
        let out = project.shell(line).success();
        assert!(out.contains("'日'") && out.contains("'本'"), "{out}");
    }
}

#[test]
fn an_lfs_file_is_compared_by_its_pointer() {
    let Some(_) = optional_program(&["git-lfs"]) else { return };
    let project = Project::repository(&[]);
    project.git("lfs install --local && git lfs track '*.txt'");
    project.write("a.txt", "first\n");
    project.commit();
    project.shell("mv a.txt b.txt").success();
    assert_eq!(project.files("review"), ["a.txt b.txt identical"]);
    project.shell("rm b.txt; echo second > a.txt").success();
    let out = project.treelens("review").success();
    assert!(out.contains("size 7") && !out.contains("second"), "{out}");
}

#[test]
fn withheld_text_is_named_with_its_attribute_and_not_shown() {
    let attributes =
        "a.py -diff\nb.py binary\n[cd].py linguist-generated=true\nd.py linguist-generated=false\n";
    let project = Project::repository(&[(".gitattributes", attributes)]);
    let write = |value: &str| {
        for name in ["a", "b", "c", "d"] {
            project.write(format!("{name}.py"), format!("{name} = '{value}'\n"));
        }
    };
    write("first");
    project.commit();
    write("second");
    let expected = [
        "a.py a.py binary not shown: it has the attribute -diff",
        "b.py b.py binary not shown: it has the attribute binary",
        "c.py c.py binary not shown: it has the attribute linguist-generated",
        "d.py d.py changed",
    ];
    assert_eq!(project.files("review"), expected);
    for (line, shown) in
        [("treelens review", 1), (EXTERNAL, 1), ("treelens review --text --full", 4)]
    {
        assert_eq!(project.shell(line).success().matches("= 'second'").count(), shown, "{line}");
    }
    assert_eq!(project.treelens("review --exit-code -- a.py").code, 1);
    project.commit();
    assert_eq!(project.files("review --commit HEAD"), expected);
    project.make_executable("a.py");
    assert_eq!(
        project.files("review"),
        ["a.py a.py identical mode changed from file to executable"]
    );
}

#[test]
fn a_mode_that_git_does_not_trust_is_no_change() {
    let project = Project::repository(&[("a.py", LOAD), ("c.py", MAIN)]);
    project.git("config core.fileMode false && mv a.py b.py && chmod +x b.py c.py");
    assert_eq!(project.files("review"), ["a.py b.py identical"]);
}
