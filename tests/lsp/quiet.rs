//! What is kept out of the user's way: diagnostics, lenses, and changes that are none.

use serde_json::json;

use crate::client::{Editor, Folder};
use crate::user::{AREA, REPORT, items, module};

#[test]
fn only_findings_are_diagnostics_on_request_but_for_a_kind_with_a_severity() {
    let folder = Folder::committed(&[("a.py", &module(&[AREA, REPORT, "a = 1\n"]))]);
    let options = json!({"diagnostics": "findings", "severity": {"update": "hint"}});
    let mut editor = Editor::start_with(folder.path(), json!({}), options);
    editor
        .open_with("a.py", &module(&[AREA, REPORT, "a = 2\n", &REPORT.replace("report", "bill")]));
    let mut kinds: Vec<_> =
        editor.diagnostics("a.py").iter().map(|it| it["code"].to_string()).collect();
    kinds.sort();
    assert_eq!(kinds, ["\"new-clone\"", "\"update\""]);
}

#[test]
fn clone_lenses_can_be_kept_to_changed_code() {
    let folder =
        Folder::committed(&[("a.py", &module(&[REPORT, &REPORT.replace("report", "bill")]))]);
    let mut editor =
        Editor::start_with(folder.path(), json!({}), json!({"cloneLenses": "changed"}));
    editor.open("a.py");
    assert_eq!(editor.lenses("a.py"), [""; 0]);
    editor.replace(
        "a.py",
        "def bill(rooms, prices):\n    total = 0",
        "def bill(rooms, prices):\n    total = 1",
    );
    assert_eq!(editor.lenses("a.py"), ["13 1 clone -> a.py:1"]);
}

#[test]
fn text_that_git_does_not_know_can_be_left_alone() {
    let folder = Folder::committed(&[("notes", "one\n")]);
    let mut editor = Editor::start_with(folder.path(), json!({}), json!({"untrackedText": false}));
    editor.open_with(".git/COMMIT_EDITMSG", "\n");
    editor.append(".git/COMMIT_EDITMSG", "Subject\n");
    assert!(editor.ask_about("treelens/spans", ".git/COMMIT_EDITMSG").is_null());
    editor.open_with("notes", "two\n");
    assert_eq!(items(&editor.ask_about("treelens/spans", "notes")["changes"]).len(), 1);
}

#[test]
fn a_file_with_conflict_markers_says_so_and_names_no_change() {
    let folder = Folder::committed(&[("a.py", AREA), ("b.py", "b = 1\n")]);
    folder.write("b.py", "b = 2\n");
    let mut editor = Editor::start(&folder);
    let theirs = AREA.replace("width * height", "height * width");
    editor.open_with("a.py", &format!("<<<<<<< HEAD\n{AREA}=======\n{theirs}>>>>>>> topic\n"));
    editor.check("a.py", &["conflict 1 [<<<<<<<]"]);
    let review = editor.review();
    assert_eq!(review["files"][0]["items"][0]["message"], "has conflict markers");
    assert_eq!((items(&review["changes"]).len(), &review["total"]), (1, &json!(2)));
    assert_eq!(editor.ask_about("treelens/spans", "b.py")["new"][0]["kind"], "update");
    assert_eq!(editor.ask_about("treelens/baseText", "a.py")["text"], AREA);

    editor.splice("a.py", 0..editor.text("a.py").len(), &AREA.replace('*', "+"));
    editor.check("a.py", &["update 2 [+]"]);
}

#[test]
fn an_editor_that_offers_no_choices_is_shown_the_list() {
    let folder = Folder::committed(&[("a.py", "a = 1\n")]);
    folder.write("a.py", "a = 2\n");
    let list = json!({"command": "treelens.listChanges"});
    let mut editor = Editor::start(&folder);
    editor.offers_no_choices = true;
    editor.run(&list).unwrap();
    let shown = editor.sent("window/showDocument")[0]["uri"].as_str().unwrap();
    let text = std::fs::read_to_string(&shown["file://".len()..]).unwrap();
    assert_eq!(text, "a.py:1 changed `1` to `2`\n");

    let mut editor = Editor::start_with(folder.path(), json!({"window": {}}), json!(null));
    editor.offers_no_choices = true;
    editor.run(&list).unwrap();
    editor.run(&json!({"command": "treelens.setBase"})).unwrap();
    let told: Vec<_> =
        editor.sent("window/showMessage").iter().map(|it| it["message"].to_string()).collect();
    assert!(told[0].contains("a.py:1 changed") && told[1].contains("main..."), "{told:?}");
}
