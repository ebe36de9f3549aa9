//! Risks as warnings: when they come, where they stand, and when they go.

use serde_json::Value;

use crate::client::{Editor, Folder};
use crate::user::{items, place};

const JOBS: &str = "\
timeout = 5000


def run(job):
    delay = job.delay
    log(delay)
    return fetch(job.url, timeout)
";

/// The kind and the line of each warning in a list of diagnostics.
fn warnings(diagnostics: &[Value]) -> Vec<String> {
    let describe = |it: &Value| {
        format!(
            "{} {}",
            it["code"].as_str().unwrap(),
            it["range"]["start"]["line"].as_u64().unwrap() + 1
        )
    };
    diagnostics.iter().filter(|it| it["severity"] == 2).map(describe).collect()
}

fn wait_for(editor: &mut Editor, name: &str, expected: &[&str]) {
    editor.wait_until(|editor| {
        editor.current_diagnostics(name).is_some_and(|it| warnings(it) == expected)
    });
}

#[test]
fn a_risk_is_a_warning_that_moves_with_its_line_and_goes_when_it_is_mended() {
    let folder = Folder::committed(&[("jobs.py", JOBS)]);
    let mut editor = Editor::start(&folder);
    editor.open("jobs.py");
    editor.replace(
        "jobs.py",
        "delay = job.delay\n    log(delay)",
        "timeout = job.delay\n    log(timeout)",
    );
    wait_for(&mut editor, "jobs.py", &["captured-name 7"]);
    assert_eq!(place(&items(&editor.review()["risks"])[0]["target"]), "jobs.py:7");

    editor.splice("jobs.py", 0..0, "\n");
    editor.wait_until(|editor| editor.current_diagnostics("jobs.py").is_some());
    assert_eq!(warnings(editor.current_diagnostics("jobs.py").unwrap()), ["captured-name 8"]);

    editor.replace(
        "jobs.py",
        "timeout = job.delay\n    log(timeout)",
        "pause = job.delay\n    log(pause)",
    );
    wait_for(&mut editor, "jobs.py", &[]);
}

#[test]
fn a_rename_that_is_typed_key_by_key_draws_no_warning() {
    let folder = Folder::committed(&[("jobs.py", JOBS)]);
    let mut editor = Editor::start(&folder);
    editor.open("jobs.py");
    let mut was_held_back = false;
    for before in ["\n    delay", "log(delay"] {
        let start = editor.text("jobs.py").find(before).unwrap() + before.len();
        for (offset, key) in ["_", "m", "s"].into_iter().enumerate() {
            editor.splice("jobs.py", start + offset..start + offset, key);
            // The question makes the server do all that it would in a pause.
            let review = editor.review();
            assert_eq!(items(&review["risks"]).len(), 0);
            assert_eq!(warnings(&editor.diagnostics("jobs.py")), [""; 0]);
            was_held_back |= review["pending"] == true;
        }
    }
    assert!(was_held_back);
}

#[test]
fn a_stale_name_in_a_closed_file_is_a_warning_at_the_rename_until_that_file_is_opened() {
    let folder =
        Folder::committed(&[("jobs.py", JOBS), ("main.py", "import os\nfrom jobs import run\n")]);
    folder.write("jobs.py", &JOBS.replace("run", "start"));
    let mut editor = Editor::start(&folder);
    editor.open("jobs.py");
    wait_for(&mut editor, "jobs.py", &["stale-name 4"]);
    assert_eq!(place(&items(&editor.review()["risks"])[0]["target"]), "main.py:2");

    editor.open("main.py");
    wait_for(&mut editor, "main.py", &["stale-name 2"]);
    wait_for(&mut editor, "jobs.py", &[]);
    editor.replace("main.py", "run", "start");
    wait_for(&mut editor, "main.py", &[]);
}
