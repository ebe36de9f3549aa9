//! The recipes of `docs/git.md`, run as they are written there, and what a pull request is sent.

use crate::support::{Project, optional_program};

/// GitHub's limit on a comment, in characters.
const COMMENT_LIMIT: usize = 65_536;

/// The manual's code block that starts with `start`.
fn recipe(start: &str) -> &'static str {
    let manual = include_str!("../../docs/git.md");
    let block = &manual[manual.find(&format!("\n{start}")).unwrap() + 1..];
    block.split("```").next().unwrap()
}

/// Large enough to count as a clone.
fn function(name: &str) -> String {
    format!(
        "def {name}(orders, floor):
    kept = []
    for order in orders:
        if order.amount > floor and not order.is_void:
            kept.append((order.key, order.amount * order.rate))
        elif order.amount < 0:
            warn(order.key, order.amount)
    kept.sort(key=lambda pair: pair[1])
    return dict(kept), len(orders) - len(kept)
"
    )
}

#[test]
fn the_hook_refuses_a_new_clone_but_not_a_merge_that_brings_one() {
    let project = Project::repository(&[("a.py", &function("a"))]);
    project.git("checkout -b topic");
    project.write("b.py", function("b"));
    project.commit();
    project.git("checkout main && git commit --allow-empty -m other");
    project.write(".git/hooks/pre-commit", recipe("#!/bin/sh"));
    project.make_executable(".git/hooks/pre-commit");
    project.git("merge --no-commit topic && git commit -m merge");
    project.write("c.py", function("c"));
    assert_eq!(project.shell("git add c.py && git commit -m copy").code, 1);
}

#[test]
fn jj_finds_the_settings_file() {
    let Some(_) = optional_program(&["jj"]) else { return };
    let files = [("a.py", "a = 1\nb = 2\n"), (".treelens.toml", "view.context = 0\n")];
    let project = Project::repository(&files);
    project.write("../.config/jj/config.toml", recipe("[ui]"));
    project.shell("jj git init --colocate . && echo c >> a.py").success();
    let out = project.shell("jj diff | sed 's/\x1b[^m]*m//g'").success();
    assert!(out.contains("a.py") && out.contains("1 insert") && !out.contains("b = 2"), "{out}");
}

#[test]
fn no_path_becomes_a_link_or_a_mention() {
    let project = Project::repository(&[("www.example.com/@a #1.py", &function("a"))]);
    project.write("b.py", function("b"));
    project.link("link", "@octocat");
    let out = project.treelens("review --format markdown").success();
    assert!(out.contains("www.example.com") && out.contains("@octocat"), "{out}");
    let outside_code: String = out.split('`').step_by(2).collect();
    assert!(["www", "@", "#1"].iter().all(|sign| !outside_code.contains(sign)), "{out}");
}

#[test]
fn markdown_fits_in_a_comment() {
    let project = Project::repository(&[]);
    let folder = format!("{0}/{0}/{0}", "long".repeat(60));
    for number in 0..100 {
        project.write(format!("{folder}/{number}.py"), function("f"));
        project.write(format!("{folder}/{number}.txt"), "text\n");
    }
    for command in ["review", "clones --top 1000"] {
        let out = project.treelens(&format!("{command} --format markdown")).success();
        assert!(out.chars().count() <= COMMENT_LIMIT && out.contains(" more"), "{command}");
    }
}
