//! Reviews in repositories that lack some of their blobs.

use crate::support::{LOAD, MAIN, Project};

/// A clone without blobs, whose last commit edits the 20 files of `out`. Only `in` is checked out.
fn sparse_clone() -> Project {
    let mut project = Project::repository(&[("in/a.py", LOAD), ("other/b.py", MAIN)]);
    project
        .git("config uploadpack.allowFilter true && git config uploadpack.allowAnySHA1InWant true");
    for value in [1, 2] {
        (0..20).for_each(|it| project.write(format!("out/{it}.py"), format!("x{it} = {value}\n")));
        project.commit();
    }
    project.git("clone --filter=blob:none --sparse \"file://$PWD\" ../clone");
    project.enter("../clone");
    project.git("sparse-checkout set in");
    project
}

#[test]
fn a_partial_clone_fetches_once_for_the_change_and_once_for_the_findings() {
    let project = sparse_clone();
    for fetches in [2, 0] {
        let ran = project.shell("GIT_TRACE=$PWD/../trace treelens review --commit HEAD");
        assert!(ran.success().starts_with("20 files changed"));
        let trace = project.shell("cat ../trace && rm ../trace").success();
        assert_eq!(trace.matches("built-in: git fetch").count(), fetches, "{trace}");
    }
}

#[test]
fn without_its_remote_only_a_blob_of_the_change_stops_a_review() {
    let project = sparse_clone();
    project.git("remote set-url origin ../gone");
    project.treelens("review --commit HEAD").refused("lacks a version of out/0.py");
    project.write("in/a.py", "a = 1\n");
    project.git("add in");
    assert_eq!(project.files("review --staged"), ["in/a.py in/a.py changed"]);
    let warning = project.treelens("review --staged").err;
    assert!(warning.contains("21 unchanged files could not be read"), "{warning}");
}

#[test]
fn a_lost_blob_outside_the_change_stops_no_review() {
    let project = Project::repository(&[("a.py", LOAD), ("b.py", "b = 1\n")]);
    project.write("b.py", "b = 2\n");
    project.commit();
    project.shell("rm -f .git/objects/$(git rev-parse HEAD:a.py | sed 's,..,&/,')").success();
    assert_eq!(project.files("review --commit HEAD"), ["b.py b.py changed"]);
    project.treelens("review --commit HEAD~").refused("lacks a version of a.py");
}
