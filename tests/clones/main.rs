//! Drives `treelens clones`, and the findings of `treelens review`, as a user does.

#![cfg(unix)]

mod command;
mod findings;
mod languages;
mod sarif;
#[expect(dead_code, reason = "it serves the tests of every command")]
#[path = "../cli/support.rs"]
mod support;

use serde_json::Value;
use support::Project;

const TOTAL: &str = include_str!("samples/total.py");

fn project(files: &[(&str, &str)]) -> Project {
    let project = Project::new();
    files.iter().for_each(|(path, text)| project.write(path, text));
    project
}

/// A location as `path:first-last`.
fn place(location: &Value) -> String {
    let path = location["path"].as_str().unwrap();
    format!("{path}:{}-{}", location["start"]["line"], location["end"]["line"])
}

fn list<'a>(value: &'a Value, field: &str) -> impl Iterator<Item = &'a Value> {
    value[field].as_array().unwrap().iter()
}

/// One line for each class: its kind and its members.
fn classes(project: &Project, arguments: &str) -> Vec<String> {
    let describe = |class: &Value| {
        let members: Vec<_> = list(class, "members").map(place).collect();
        format!("{} {}", class["kind"].as_str().unwrap(), members.join(" "))
    };
    list(&project.json(&format!("clones {arguments}")), "classes").map(describe).collect()
}
