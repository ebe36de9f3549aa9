//! SARIF output: its places, its fingerprints, and the standard's schema.

use serde_json::{Value, json};

use crate::support::Project;
use crate::{TOTAL, list, project};

fn log(project: &Project, command: &str) -> Value {
    serde_json::from_str(&project.treelens(&format!("{command} --format sarif")).success()).unwrap()
}

fn results(project: &Project, command: &str) -> Vec<Value> {
    list(&log(project, command)["runs"][0], "results").cloned().collect()
}

/// A repository whose working tree has a finding of each kind.
fn changed_repository() -> Project {
    let rust = include_str!("samples/total.rs");
    let project =
        Project::repository(&[("a.py", TOTAL), ("x.rs", rust), ("y {0}.rs", rust), ("README", "")]);
    project.write("b [é].py", TOTAL.replace("result", "sum").replace("\", sum", "\", result"));
    project.write("x.rs", rust.replace("60", "90"));
    project
}

#[test]
fn places_are_uris_and_utf16_columns() {
    let text = TOTAL.replace("len(orders)\n", "len('\u{1f600}')\n");
    let mut project = project(&[("a b/c:é.py", &text), ("z/[x]{0}.py", &text)]);
    let result = &results(&project, "clones")[0];
    let expected = json!({
        "artifactLocation": { "uri": "a%20b/c%3A%C3%A9.py", "uriBaseId": "%SRCROOT%" },
        "region": { "startLine": 1, "startColumn": 1, "endLine": 10, "endColumn": 29 },
    });
    assert_eq!(result["locations"][0]["physicalLocation"], expected);
    assert_eq!(
        result["message"]["text"],
        r"2 copies of 10 lines (exact). See [z/\[x\]{{0}}.py:1-10](1)."
    );
    assert_eq!(results(&project, "clones \"$PWD\"")[0]["locations"], result["locations"]);

    project.enter("z");
    let outside =
        &results(&project, "clones ..")[0]["locations"][0]["physicalLocation"]["artifactLocation"];
    let uri = outside["uri"].as_str().unwrap();
    assert!(
        uri.starts_with("file:///") && !uri.contains("..") && outside.get("uriBaseId").is_none()
    );
}

#[test]
fn fingerprints_are_distinct_and_survive_a_shift_of_lines() {
    let project = changed_repository();
    let fingerprints = || {
        let all = [results(&project, "clones"), results(&project, "review")].concat();
        all.iter()
            .map(|it| format!("{} {}", it["ruleId"], it["partialFingerprints"]))
            .collect::<std::collections::BTreeSet<_>>()
    };
    let before = fingerprints();
    assert_eq!(before.len(), 5);
    project
        .shell(r#"for f in *.py *.rs; do printf '\n\n\n%s\n' "$(cat "$f")" > "$f"; done"#)
        .success();
    assert_eq!(fingerprints(), before);
}

#[test]
#[ignore = "needs the schema; run tests/clones/check-sarif.sh"]
fn fits_the_schema() {
    let schema =
        std::fs::read_to_string(std::env::var_os("SARIF_SCHEMA").expect("SARIF_SCHEMA")).unwrap();
    // The pattern for languages has a stray bracket, which a strict validator refuses.
    let schema = serde_json::from_str(&schema.replace("{2}]?$", "{2}$")).unwrap();
    let validator = jsonschema::options().should_validate_formats(true).build(&schema).unwrap();
    let project = changed_repository();
    for command in ["clones", "clones ../work", "clones README", "review", "review HEAD..HEAD"] {
        let mut log = log(&project, command);
        let problems: Vec<_> = validator.iter_errors(&log).map(|error| error.to_string()).collect();
        assert!(problems.is_empty(), "{command}: {problems:#?}");
        log["runs"][0]["columnKind"] = "bytes".into();
        assert!(!validator.is_valid(&log));
    }
}
