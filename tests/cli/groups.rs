//! The groups of the short review, in JSON and in Markdown.

use serde_json::{Value, json};

use crate::support::Project;

/// A rename that misses a use, a move, a repeated edit with one exception, and one edit to read.
pub fn store() -> Project {
    let project = Project::new();
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/store/.");
    assert!(project.command("cp").args(["-R", sample, "."]).status().unwrap().success());
    project
}

fn list<'a>(value: &'a Value, field: &str) -> &'a [Value] {
    value[field].as_array().unwrap()
}

#[test]
fn json_lists_every_change_and_each_in_one_group_at_most() {
    let document = store().json("diff old new");
    let (changes, groups) = (list(&document, "changes"), list(&document, "groups"));
    let mut kinds: Vec<_> = groups.iter().map(|group| group["kind"].as_str().unwrap()).collect();
    kinds.sort_unstable();
    assert_eq!(kinds, ["move", "rename", "repeat"]);

    let mut left: Vec<_> = changes.iter().map(Some).collect();
    for index in groups.iter().flat_map(|group| list(group, "changes")) {
        assert!(left[index.as_u64().unwrap() as usize].take().is_some(), "{index} is there twice");
    }
    let place = |it: &Value| json!([it["path"], it["start"]["line"]]);
    let left: Vec<_> = left.into_iter().flatten().map(|change| place(&change["new"])).collect();
    assert_eq!(left, [json!(["store/cart.py", 9])]);

    let exceptions: Vec<_> =
        groups.iter().flat_map(|it| list(it, "exceptions")).map(place).collect();
    assert_eq!(exceptions, [json!(["tests/test_reports.py", 13])]);
}

#[test]
fn markdown_says_each_group_once_and_lists_the_files_to_read() {
    let project = store();
    let views = ["", "--full"]
        .map(|flag| project.treelens(&format!("diff old new --format markdown {flag}")).success());
    insta::assert_snapshot!(views.join("\n"));
}

#[test]
fn markdown_leaves_out_an_example_that_would_crowd_out_the_rest() {
    let project = store();
    let notice: String = (0..150).map(|it| format!("Clause {it} {}\n", "x".repeat(500))).collect();
    for name in 'a'..='h' {
        project.write(format!("old/{name}.py"), format!("{name} = 1\n"));
        project.write(format!("new/{name}.py"), format!("print('''\n{notice}''')\n{name} = 1\n"));
    }
    let out = project.treelens("diff old new --format markdown").success();
    assert!(out.contains("the same insertion as at") && out.contains("renamed function"), "{out}");
}

#[test]
fn a_changed_checksum_stands_out_and_a_long_list_is_one_item() {
    let project = Project::new();
    let lock = |version: &str, checksum: &str| {
        let packages =
            (0..12).map(|it| format!("[[package]]\nname = \"p{it}\"\nversion = \"{version}\"\n"));
        let kept = format!(
            "[[package]]\nname = \"kept\"\nversion = \"1.0.0\"\nchecksum = \"{checksum}\"\n"
        );
        format!("version = 4\n{kept}{}", packages.collect::<String>())
    };
    project.write("old/Cargo.lock", lock("1.0.0", "aa"));
    project.write("new/Cargo.lock", lock("1.0.1", "bb"));
    let out = project.treelens("diff old new --format markdown").success();
    let items: Vec<_> = out.lines().filter_map(|line| line.strip_prefix("  - ")).collect();
    assert!(items.len() == 2 && items[0].starts_with("**") && items[0].contains("kept"), "{out}");
    assert!(out.contains("`p9`"), "{out}");
    let page = project.treelens("diff old new --format html").success();
    assert_eq!(page.matches("class=\"detail warning\"").count(), 1);
}
