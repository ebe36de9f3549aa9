//! A base that names two revisions: nothing is checked out, and nothing can be edited.

use serde_json::{Value, json};

use crate::client::{Editor, Folder};
use crate::user::{AREA, LOAD, REPORT, items, module, place};

/// `main` is checked out, and has moved on since `topic` left it.
fn with_a_branch() -> Folder {
    let files = [("a.py", "a = 1\n"), ("gone.py", AREA), ("io.py", LOAD), ("run.sh", "true\n")];
    let folder = Folder::committed(&files);
    folder.git("switch -q -c topic");
    folder.write("a.py", "a = 2\n");
    folder.write("new.py", REPORT);
    folder.git("rm -q gone.py");
    folder.git("mv io.py read.py");
    folder.git("add -A");
    folder.git("update-index --chmod=+x run.sh");
    folder.git("commit -q -m Work");
    folder.git("switch -q -f main");
    folder.write("later.py", "later = 1\n");
    folder.commit();
    folder
}

fn files(review: &Value) -> Vec<String> {
    let describe = |file: &Value| format!("{} {}", file["status"], file["path"]).replace('"', "");
    items(&review["files"]).iter().map(describe).collect()
}

const ON_TOPIC: [&str; 5] =
    ["modified a.py", "deleted gone.py", "added new.py", "renamed read.py", "mode run.sh"];

#[test]
fn each_form_of_range_lists_every_file_and_touches_nothing() {
    let folder = with_a_branch();
    let mut editor = Editor::start(&folder);
    for range in ["main...topic", "topic^!", "main~1..topic"] {
        editor.set_base(range).unwrap();
        let review = editor.review();
        assert_eq!(files(&review), ON_TOPIC, "{range}");
        assert_eq!((&review["base"], &review["readOnly"]), (&json!(range), &json!(true)));
    }
    editor.set_base("main..topic").unwrap();
    assert!(files(&editor.review()).contains(&"deleted later.py".into()));
    assert!(editor.set_base("main..nowhere").unwrap_err().contains("nowhere"));
    assert_eq!(folder.git("status --porcelain --branch"), "## main\n");

    editor.set_base("topic...HEAD").unwrap();
    assert_eq!(editor.review()["readOnly"], false);
}

#[test]
fn both_sides_come_from_git_and_only_a_buffer_with_the_tips_text_is_diagnosed() {
    let folder = with_a_branch();
    let mut editor = Editor::start_with(folder.path(), json!({}), json!({"base": "topic^!"}));
    editor.open_with("a.py", "b = 0\na = 1\n");
    assert_eq!(editor.ask_about("treelens/baseText", "a.py")["text"], "a = 1\n");
    assert_eq!(editor.ask_about("treelens/newText", "a.py")["text"], "a = 2\n");
    let spans = editor.ask_about("treelens/spans", "a.py");
    assert_eq!((&spans["version"], &spans["new"][0]["kind"]), (&Value::Null, &json!("update")));
    editor.check("a.py", &[]);

    editor.replace("a.py", "b = 0\na = 1", "a = 2");
    editor.check("a.py", &["update 1 [2]"]);
}

#[test]
fn the_review_follows_its_branch() {
    let folder = with_a_branch();
    let mut editor = Editor::start_with(folder.path(), json!({}), json!({"base": "main...topic"}));
    assert_eq!(files(&editor.review()), ON_TOPIC);
    folder.git("branch -f topic main");
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    assert_eq!(files(&editor.review()), [""; 0]);
}

#[test]
fn findings_are_those_of_the_tip_and_are_announced() {
    let folder = Folder::committed(&[("a.py", &module(&[AREA, REPORT]))]);
    folder.git("switch -q -c topic");
    folder.write("b.py", &REPORT.replace("report", "bill"));
    folder.commit();
    folder.git("switch -q main");
    folder.git("rm -q a.py");
    let plugin = json!({"experimental": {"treelens": true}});
    let mut editor = Editor::start_with(folder.path(), plugin, json!({"base": "main...topic"}));
    let review = loop {
        editor.received.clear();
        let review = editor.review();
        if review["pending"] == false {
            break review;
        }
        assert_eq!(review["findings"], json!([]));
        editor.wait_until(|editor| !editor.sent("treelens/didUpdate").is_empty());
    };
    let finding = &review["findings"][0];
    assert_eq!([place(&finding["target"]), place(&finding["related"][0])], ["b.py:1", "a.py:5"]);
    assert_eq!(editor.ask_about("treelens/newText", "a.py")["text"], module(&[AREA, REPORT]));
}

#[test]
fn any_client_is_shown_a_copy_of_the_tip() {
    let folder = with_a_branch();
    let mut editor = Editor::start_with(folder.path(), json!({}), json!({"base": "topic^!"}));
    let target = editor.review()["files"][0]["first"].take();
    editor.run(&json!({"command": "treelens.show", "arguments": [target]})).unwrap();
    let shown = editor.sent("window/showDocument")[0]["uri"].as_str().unwrap();
    assert_eq!(std::fs::read_to_string(&shown["file://".len()..]).unwrap(), "a = 2\n");
}

#[test]
fn branches_and_commits_are_offered_for_review() {
    let folder = with_a_branch();
    let mut editor = Editor::start(&folder);
    let reviews = editor.ask("treelens/bases", json!({}))["reviews"].take();
    assert_eq!(reviews[0]["base"], "main...topic");
    assert_eq!((&reviews[1]["kind"], &reviews[1]["subject"]), (&json!("commit"), &json!("commit")));
    editor.set_base(reviews[1]["base"].as_str().unwrap()).unwrap();
    assert_eq!(files(&editor.review()), ["added later.py"]);
}
