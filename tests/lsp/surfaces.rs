//! Diagnostics, lenses, hover and the plugins' requests.

use serde_json::json;

use crate::client::{Editor, Folder};
use crate::user::{AREA, LOAD, REPORT, items, module, place};

fn editing(text: &str) -> (Folder, Editor) {
    let folder = Folder::committed(&[("a.py", text), ("b.py", "import os\n")]);
    let mut editor = Editor::start_with(folder.path(), json!({}), json!({"indexClones": false}));
    editor.open("a.py");
    (folder, editor)
}

#[test]
fn a_rename_a_move_and_a_copy_show_as_diagnostics_and_lenses() {
    let (_folder, mut editor) = editing(&module(&[LOAD, AREA, REPORT]));
    editor.check("a.py", &[]);

    editor.replace("a.py", "area", "surface");
    editor.check("a.py", &["rename 7 [surface] -> a.py:14"]);
    assert_eq!(editor.lenses("a.py"), ["7 renamed from `area` -> a.py:7"]);
    editor.replace("a.py", "surface", "area");

    editor.replace("a.py", &format!("{LOAD}\n\n"), "");
    editor.append("a.py", &format!("\n\n{LOAD}"));
    editor.check("a.py", &["move 17 [def load(path, encoding):] -> a.py:1"]);
    assert_eq!(editor.lenses("a.py"), ["17 moved from line 1 -> a.py:1"]);

    editor.append("a.py", &format!("\n\n{}", REPORT.replace("report", "quote")));
    let diagnostics = editor.diagnostics("a.py");
    assert!(editor.describe("a.py", &diagnostics).iter().any(|it| it.starts_with("copy 2")));
    assert!(editor.lenses("a.py").iter().any(|lens| lens.starts_with("23 copied from `report`")));
    assert!(
        diagnostics.iter().all(|it| it["severity"] == if it["code"] == "insert" { 4 } else { 3 })
    );
}

#[test]
fn a_function_cut_and_pasted_between_unsaved_buffers_is_one_move() {
    let (_folder, mut editor) = editing(&module(&[AREA, LOAD, REPORT]));
    editor.open("b.py");
    editor.replace("a.py", &format!("{LOAD}\n\n"), "");
    editor.check("a.py", &["delete 5 []"]);

    editor.append("b.py", &format!("\n\n{}", LOAD.replace("'#'", "';'")));
    editor.check("a.py", &["move 5 [] -> b.py:4"]);
    assert_eq!(editor.lenses("a.py"), ["5 `load` moved to b.py -> b.py:4"]);
    assert_eq!(editor.lenses("b.py"), ["4 moved from a.py, 1 edit -> a.py:5"]);
    let changes = editor.ask("treelens/changes", json!({}));
    let refactorings = items(&changes["repositories"][0]["refactorings"]);
    assert_eq!(
        refactorings.iter().map(|it| (it["kind"].as_str(), place(&it["new"]))).collect::<Vec<_>>(),
        [(Some("move"), "b.py:4".into())]
    );

    editor.replace("b.py", " and not line.startswith(';')", "");
    let diagnostics = editor.diagnostics("b.py");
    assert!(
        editor.describe("b.py", &diagnostics).contains(&"delete 7 []".into()),
        "a deletion travels with its function"
    );
    editor.close("b.py");
    editor.check("a.py", &["delete 5 []"]);
}

#[test]
fn lenses_lead_somewhere_in_a_plain_client() {
    let base = module(&[AREA, REPORT]);
    let (_folder, mut editor) = editing(&base);
    editor.replace("a.py", "area", "surface");
    let lenses = editor.ask_about("textDocument/codeLens", "a.py");
    editor.run(&lenses[0]["command"]).unwrap();
    let shown = editor.sent("window/showDocument")[0].clone();
    let copy =
        std::path::PathBuf::from(shown["uri"].as_str().unwrap().strip_prefix("file://").unwrap());
    assert_eq!(std::fs::read_to_string(&copy).unwrap(), base);
    assert_eq!(&base[editor.bytes(&base, &shown["selection"])], "area");

    editor.run(&json!({"command": "treelens.listChanges"})).unwrap();
    assert_eq!(editor.sent("window/showDocument")[1]["uri"], editor.uri("a.py"));
    editor.wait_until(|editor| !editor.sent("workspace/codeLens/refresh").is_empty());
    drop(editor);
    assert!(!copy.exists());
}

#[test]
fn hover_shows_the_old_text_with_the_edit_marked() {
    let (_folder, mut editor) = editing(REPORT);
    editor.replace("a.py", "total = 0", "total = 100");
    let mut hover = |text| {
        let params = json!({"textDocument": {"uri": editor.uri("a.py")}, "position": editor.selection("a.py", text)["start"]});
        editor.ask("textDocument/hover", params)["contents"]["value"].as_str().map(String::from)
    };
    assert!(hover("100").unwrap().ends_with("```diff\n- total = 0\n          ^\n```"));
    assert_eq!(hover("print"), None);
}

#[test]
fn columns_count_in_the_agreed_unit() {
    for (encodings, column) in [(json!(["utf-16"]), 13), (json!(["utf-16", "utf-8"]), 16)] {
        let folder = Folder::committed(&[("a.py", "print('é😀', 1)\r\nx = 1\r\n")]);
        let mut editor = Editor::start_with(
            folder.path(),
            json!({"general": {"positionEncodings": encodings}}),
            json!(null),
        );
        editor.open("a.py");
        editor.replace("a.py", "1)", "22)");
        editor.check("a.py", &["update 1 [22]"]);
        assert_eq!(editor.diagnostics("a.py")[0]["range"]["start"]["character"], column);
    }
}

#[test]
fn plugins_get_spans_the_base_and_the_alignment() {
    let folder = Folder::committed(&[("a.py", "a = 1\nprint(a)\nc = 3\n")]);
    let mut editor =
        Editor::start_with(folder.path(), json!({"experimental": {"treelens": true}}), json!(null));
    editor.open("a.py");
    editor.replace("a.py", "print(a)\nc = 3", "c = 4");
    let spans = editor.ask_about("treelens/spans", "a.py");
    assert_eq!((&spans["version"], &spans["base"]), (&json!(2), &json!("HEAD")));
    assert_eq!(
        spans["new"],
        json!([{"range": editor.selection("a.py", "4"), "kind": "update", "change": 1}])
    );
    assert_eq!(
        items(&spans["old"]).iter().map(|span| &span["kind"]).collect::<Vec<_>>(),
        ["delete", "update"]
    );
    assert_eq!(spans["changes"][0]["anchor"]["range"], editor.range("a.py", 6..6));
    assert_eq!(editor.ask_about("treelens/baseText", "a.py")["text"], "a = 1\nprint(a)\nc = 3\n");
    assert_eq!(
        editor.ask_about("treelens/alignment", "a.py")["rows"],
        json!([[0, 0], [1, null], [2, 1]])
    );
    assert!(
        editor
            .sent("treelens/didUpdate")
            .iter()
            .any(|it| it["uris"] == json!([editor.uri("a.py")]))
    );
    assert_eq!(editor.ask_about("treelens/spans", "unknown.py"), json!(null));
    assert_eq!(
        editor.ask("treelens/bases", json!({}))["bases"],
        json!(["HEAD", "index", "HEAD~1", "main...", "main"])
    );
}

#[test]
fn settings_take_effect_at_once() {
    let (_folder, mut editor) = editing(&module(&[AREA, REPORT]));
    editor.replace("a.py", "area", "surface");
    editor.replace("a.py", "= 0", "= 1");
    let configure = |editor: &mut Editor, section| {
        editor
            .notify("workspace/didChangeConfiguration", json!({"settings": {"treelens": section}}));
        editor
            .diagnostics("a.py")
            .iter()
            .map(|it| (it["code"].clone(), it["severity"].clone()))
            .collect::<Vec<_>>()
    };
    let quiet =
        json!({"severity": {"update": "off", "rename": "error"}, "lenses": false, "path": "ours"});
    assert_eq!(configure(&mut editor, quiet), [(json!("rename"), json!(1))]);
    assert_eq!(editor.lenses("a.py"), [""; 0]);
    assert_eq!(configure(&mut editor, json!({"enabled": false})), []);
    assert!(editor.sent("window/showMessage").is_empty());
    assert_eq!(configure(&mut editor, json!({"severity": {"update": "loud"}})).len(), 2);
    assert!(
        editor.sent("window/showMessage")[0]["message"]
            .as_str()
            .unwrap()
            .contains("`update` is ignored")
    );
}

#[test]
fn settings_are_pulled_from_a_client_that_does_not_push_them() {
    let folder = Folder::committed(&[("a.py", "a = 1\n")]);
    let mut editor = Editor::start_with(
        folder.path(),
        json!({"workspace": {"configuration": true}}),
        json!(null),
    );
    editor.open_with("a.py", "a = 2\n");
    editor.check("a.py", &["update 1 [2]"]);
    editor.configuration = json!({"severity": {"update": "off"}});
    editor.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    editor.expect("a.py", &[]);
}
