//! Clone findings, lenses and searches, from an index that is kept current.

use serde_json::json;

use crate::client::{Editor, Folder};
use crate::user::{AREA, REPORT, items, place};

#[test]
fn a_pasted_clone_is_found_in_a_file_that_was_never_opened() {
    let folder = Folder::committed(&[("a.py", AREA), ("b.py", REPORT)]);
    let mut editor = Editor::start(&folder);
    editor.open("a.py");
    editor.append("a.py", &format!("\n\n{REPORT}"));
    let has_finding = |editor: &Editor| {
        let diagnostics = editor.current_diagnostics("a.py").into_iter().flatten();
        diagnostics
            .filter(|it| it["code"] == "new-clone" && it["severity"] == 2)
            .map(|it| it["range"]["start"]["line"].clone())
            .next()
    };
    editor.wait_until(|editor| has_finding(editor) == Some(json!(4)));
    assert!(editor.lenses("a.py").contains(&"5 1 clone -> b.py:1".into()));

    editor.splice("a.py", 0..0, "\n");
    editor.wait_until(|editor| editor.current_diagnostics("a.py").is_some());
    assert_eq!(
        has_finding(&editor),
        Some(json!(5)),
        "the finding moves with the text and does not blink"
    );

    folder.git("rm -q b.py");
    folder.git("commit -qm remove");
    editor.wait_until(|editor| has_finding(editor).is_none());
}

#[test]
fn editing_one_copy_is_drift() {
    let folder = Folder::committed(&[("a.py", REPORT), ("b.py", REPORT)]);
    let mut editor = Editor::start(&folder);
    editor.open("a.py");
    assert_eq!(editor.lenses("a.py"), ["1 1 clone -> b.py:1"]);
    editor.replace("a.py", "size > prices", "size >= prices");
    assert!(editor.diagnostics("a.py").iter().any(|it| it["code"] == "clone-drift"));
    editor.open("b.py");
    editor.replace("b.py", "size > prices", "size >= prices");
    assert!(editor.diagnostics("a.py").iter().all(|it| it["code"] != "clone-drift"));
}

#[test]
fn similar_code_is_found_from_a_selection_or_a_cursor() {
    let folder = Folder::committed(&[
        ("a.py", REPORT),
        ("b.py", &format!("{AREA}\n\n{}", REPORT.replace("total", "sum"))),
    ]);
    let mut editor = Editor::start(&folder);
    editor.open("a.py");
    let cursor =
        json!({"textDocument": {"uri": editor.uri("a.py")}, "range": editor.range("a.py", 40..40)});
    assert_eq!(place(&editor.ask("treelens/similar", cursor)["matches"][0]["target"]), "b.py:5");
    let actions = editor.actions("a.py", editor.selection("a.py", REPORT));
    editor.run(&actions[0]["command"]).unwrap();
    assert_eq!(editor.sent("window/showDocument")[0]["uri"], editor.uri("b.py"));
}

#[test]
fn a_large_index_reports_its_progress() {
    let names: Vec<_> = (0..40).map(|number| format!("{number}.py")).collect();
    let folder =
        Folder::committed(&names.iter().map(|name| (name.as_str(), REPORT)).collect::<Vec<_>>());
    let mut editor = Editor::start(&folder);
    assert_eq!(items(&editor.ask("treelens/clones", json!({}))["classes"][0]["members"]).len(), 40);
    editor.wait_until(|editor| {
        editor.sent("$/progress").iter().any(|it| it["value"]["kind"] == "end")
    });
    assert_eq!(editor.sent("$/progress")[0]["value"]["kind"], "begin");
}
