//! The server and the command line give the same answer for the same change.

use serde_json::{Value, json};

use crate::client::{Editor, Folder, isolated};
use crate::user::{AREA, LOAD, REPORT, items, module, place};

const SHEBANG: &str = "#!/usr/bin/env python3\n";

/// What is said of a change, as sorted lines.
#[derive(Debug, PartialEq)]
struct Answer {
    files: Vec<String>,
    changes: Vec<String>,
    refactorings: Vec<String>,
    findings: Vec<String>,
}

fn run(folder: &Folder, arguments: &[&str]) -> Value {
    let mut command = isolated(env!("CARGO_BIN_EXE_treelens"));
    command.args(arguments).args(["--format", "json"]).current_dir(folder.path());
    serde_json::from_slice(&command.output().unwrap().stdout).unwrap()
}

fn lines(list: &Value, line: impl Fn(&Value) -> String) -> Vec<String> {
    let mut lines: Vec<_> = items(list).iter().map(line).collect();
    lines.sort();
    lines
}

fn name(path: &Value) -> &str {
    path.as_str().map_or("-", |path| path.rsplit('/').next().unwrap())
}

/// `name:line` of a location in the JSON output.
fn printed_place(location: &Value) -> String {
    format!("{}:{}", name(&location["path"]), location["start"]["line"])
}

/// `paths` and `finding` are the names of fields, which differ between the two.
fn answer(all: &Value, paths: [&str; 2], finding: &str, place: fn(&Value) -> String) -> Answer {
    let said = |it: &Value, at: &str| {
        let at = Some(&it[at]).filter(|at| !at.is_null()).map(place).unwrap_or_default();
        format!("{} {} {at}", it["kind"].as_str().unwrap(), it["message"].as_str().unwrap())
    };
    Answer {
        files: lines(&all["files"], |file| paths.map(|path| name(&file[path])).join(" ")),
        changes: lines(&all["changes"], |it| said(it, "new")),
        refactorings: lines(&all["refactorings"], |it| said(it, "new")),
        findings: lines(&all["findings"], |it| said(it, finding)),
    }
}

fn printed(folder: &Folder) -> Answer {
    answer(&run(folder, &["review"]), ["old_path", "new_path"], "location", printed_place)
}

fn repository(editor: &mut Editor) -> Value {
    editor.ask("treelens/clones", json!({}));
    editor.ask("treelens/changes", json!({}))["repositories"][0].take()
}

fn served(editor: &mut Editor) -> Answer {
    answer(&repository(editor), ["oldUri", "newUri"], "target", place)
}

/// A repository in which files were renamed, deleted, added and made executable, and the edits to
/// be made in two more.
fn mixed_change() -> (Folder, [(&'static str, String); 2]) {
    let folder = Folder::committed(&[
        (".gitattributes", "*.lock -diff\n"),
        ("a.py", &module(&[LOAD, AREA])),
        ("b.py", "import os\n"),
        ("same.py", "import sys\n"),
        ("script", &format!("{SHEBANG}{REPORT}")),
        ("old.rs", "fn main() {\n    serve(port(), threads());\n}\n"),
        ("gone.txt", "text\n"),
        ("run.sh", "exec true\n"),
        ("layout.json", "[1,2]\n"),
        ("picture.bin", "\0\u{1}"),
        ("x.lock", "first\n"),
    ]);
    folder.git("mv old.rs new.rs");
    folder.git("rm -q gone.txt");
    for (name, text) in [
        ("empty.py", ""),
        ("layout.json", "[1, 2]\n"),
        ("picture.bin", "\0\u{2}"),
        ("x.lock", "second\n"),
    ] {
        folder.write(name, text);
    }
    #[cfg(unix)]
    {
        let executable = std::os::unix::fs::PermissionsExt::from_mode(0o755);
        std::fs::set_permissions(folder.path().join("run.sh"), executable).unwrap();
    }
    let edits = [
        ("a.py", AREA.replace("area", "surface")),
        ("b.py", module(&["import os\n", LOAD, REPORT])),
    ];
    (folder, edits)
}

#[test]
fn unsaved_saved_or_closed_the_review_is_that_of_the_command_line() {
    let (folder, edits) = mixed_change();
    let mut editor = Editor::start(&folder);
    ["same.py", "new.rs", "run.sh"].iter().for_each(|name| editor.open(name));
    edits.iter().for_each(|(name, text)| editor.open_with(name, text));
    let unsaved = served(&mut editor);

    edits.iter().for_each(|(name, text)| folder.write(name, text));
    let expected = printed(&folder);
    assert!(expected.files.contains(&"old.rs new.rs".into()), "{expected:#?}");
    assert!(expected.refactorings.len() >= 2, "{expected:#?}");
    assert!(expected.findings.iter().any(|it| it.contains("script")), "{expected:#?}");
    assert_eq!(unsaved, expected);
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    assert_eq!(served(&mut editor), expected);
    assert_eq!(served(&mut Editor::start(&folder)), expected);
}

#[cfg(unix)]
#[test]
fn each_file_says_what_its_changes_do_not() {
    let (folder, _) = mixed_change();
    let files = repository(&mut Editor::start(&folder))["files"].take();
    let line = |file: &Value| {
        format!("{} {} {}", name(&file["target"]["uri"]), file["status"], file["message"])
    };
    assert_eq!(
        lines(&files, line),
        [
            r#"empty.py "added" "added""#,
            r#"gone.txt "deleted" null"#,
            r#"layout.json "modified" null"#,
            r#"new.rs "renamed" "renamed from old.rs""#,
            r#"picture.bin "modified" "changed""#,
            r#"run.sh "mode" "mode changed from file to executable""#,
            r#"x.lock "modified" "changed""#,
        ]
    );
}

#[test]
fn similar_code_is_what_find_finds() {
    let folder = Folder::committed(&[
        ("a.py", REPORT),
        ("b.py", &module(&[AREA, &REPORT.replace("total", "sum")])),
        ("script", &format!("{SHEBANG}{}", REPORT.replace(" and room.is_heated", ""))),
    ]);
    let mut editor = Editor::start(&folder);
    editor.open("a.py");
    let params = json!({"textDocument": {"uri": editor.uri("a.py")}, "range": editor.selection("a.py", REPORT)});
    let scored = |place: String, found: &Value| {
        format!("{place} {:.2}", found["similarity"].as_f64().unwrap())
    };
    let served = editor.ask("treelens/similar", params);
    let served = lines(&served["matches"], |it| scored(place(&it["target"]), it));
    let printed = run(&folder, &["find", "a.py", "b.py", "script"]);
    assert_eq!(served.len(), 2);
    assert_eq!(served, lines(&printed["matches"], |it| scored(printed_place(&it["location"]), it)));
}
