//! The list of languages, and how a project gives its files one.

use serde_json::Value;

use crate::support::Project;

const TOTAL: &str = include_str!("../clones/samples/total.py");
/// The two ways to make Python of `*.inc`.
const CHOICES: [(&str, &str); 2] = [
    (".treelens.toml", "[languages]\n'*.inc' = 'python'\n"),
    (".gitattributes", "*.inc linguist-language=Python\n"),
];

/// The language of each file, or `text`.
fn languages(project: &Project, arguments: &str) -> Vec<String> {
    let report = project.json(arguments);
    let language = |file: &Value| file["language"].as_str().unwrap_or("text").to_owned();
    report["files"].as_array().unwrap().iter().map(language).collect()
}

#[test]
fn each_listed_extension_and_name_gives_a_listed_language() {
    let project = Project::new();
    let listing = project.treelens("languages --format json").success();
    let listing: Value = serde_json::from_str(&listing).unwrap();
    let all = listing["languages"].as_array().unwrap();
    let table = project.treelens("languages").success();
    assert_eq!(table.lines().count(), all.len());
    assert!(table.lines().any(|line| line.starts_with("python ") && line.contains(" .pyi ")));

    let files_of = |language: &Value| -> Vec<String> {
        let clues =
            |field: &str| language[field].as_array().unwrap().iter().flat_map(Value::as_str);
        let names = clues("files").map(|name| name.replace('*', "x"));
        clues("extensions").map(|extension| format!("a{extension}")).chain(names).collect()
    };
    project.write("old/.keep", "");
    project.write("new/.keep", "");
    all.iter().flat_map(files_of).for_each(|name| project.write(format!("new/{name}"), "a\n"));
    let report = project.json("diff old new");
    let files = report["files"].as_array().unwrap();
    assert!(files.len() > all.len());
    for file in files {
        let name = file["new_path"].as_str().unwrap().rsplit('/').next().unwrap().to_owned();
        let language = all.iter().find(|it| it["name"] == file["language"]);
        assert!(language.is_some_and(|it| files_of(it).contains(&name)), "{name}");
    }
}

#[test]
fn a_chosen_language_holds_in_a_review_in_its_findings_and_in_git_diff() {
    for choice in CHOICES {
        let project = Project::repository(&[choice, ("a.inc", "f(a,b)\n"), ("b.inc", TOTAL)]);
        project.write("a.inc", "f(a, b)\n");
        assert_eq!(project.files("review"), ["a.inc a.inc formatting"], "{choice:?}");
        let shown = project.shell("GIT_EXTERNAL_DIFF=treelens git diff").success();
        assert!(shown.contains("formatting"), "{shown}");

        project.write("c.py", TOTAL);
        let findings = &project.json("review")["findings"];
        assert!(findings.to_string().contains("b.inc"), "{choice:?}: {findings}");
    }
}

#[test]
fn the_setting_holds_in_a_search_for_clones_whatever_the_cache_has() {
    let project = Project::repository(&[("a.py", TOTAL), ("b.inc", TOTAL)]);
    let classes = || project.json("clones")["classes"].as_array().unwrap().len();
    assert_eq!(classes(), 0);
    project.write(CHOICES[0].0, CHOICES[0].1);
    assert_eq!(classes(), 1);
    project.write(".treelens.toml", "[languages]\n'*.inc' = 'python'\n'a.py' = 'text'\n");
    assert_eq!(classes(), 0);
}

#[test]
fn the_flag_comes_before_the_setting_and_that_before_the_attribute() {
    let attributes =
        "a.py linguist-language=Rust\nb.* linguist-language=Rust\nc.py linguist-language=COBOL\n";
    let settings = "[languages]\n'b.*' = 'python'\n";
    let project =
        Project::repository(&[(".gitattributes", attributes), (".treelens.toml", settings)]);
    ["a.py", "b.x", "c.py", "d.py"].iter().for_each(|path| project.write(path, path));
    assert_eq!(languages(&project, "review"), ["rust", "python", "text", "python"]);
    assert_eq!(languages(&project, "review --language rs"), ["rust"; 4]);
}
