//! The server sends nothing that the client declined.

use serde_json::{Value, json};

use crate::client::{Editor, Folder};
use crate::user::{AREA, REPORT, module};

fn with_an_update(capabilities: Value) -> (Folder, Editor) {
    let folder = Folder::committed(&[("a.py", "a = 1\n")]);
    let mut editor = Editor::start_with(folder.path(), capabilities, json!(null));
    editor.open_with("a.py", "a = 2\n");
    (folder, editor)
}

fn actions(editor: &mut Editor) -> Vec<Value> {
    editor.actions("a.py", editor.range("a.py", 4..4))
}

#[test]
fn a_client_that_declines_everything_gets_only_bare_diagnostics_and_messages() {
    let names: Vec<_> = (0..40).map(|number| format!("{number}.py")).collect();
    let base = module(&[AREA, REPORT]);
    let folder = Folder::committed(&Vec::from_iter(names.iter().map(|it| (&**it, &*base))));
    let no = json!({"dynamicRegistration": false});
    let capabilities = json!({
        "workspace": {"applyEdit": false, "configuration": false, "codeLens": {"refreshSupport": false},
            "didChangeConfiguration": no, "didChangeWatchedFiles": no},
        "window": {"workDoneProgress": false, "showDocument": {"support": false}},
        "textDocument": {"codeAction": no, "publishDiagnostics": {"relatedInformation": false, "versionSupport": false}},
    });
    let mut editor = Editor::start_with(folder.path(), capabilities, json!(null));
    editor.open_with("0.py", &base.replace("area", "surface"));
    editor.ask("treelens/clones", json!({}));
    // Staging edits no buffer.
    let actions = editor.actions("0.py", editor.range("0.py", 5..5));
    assert_eq!(Vec::from_iter(actions.iter().map(|it| &it["command"])), ["treelens.stage"]);
    let lenses = editor.ask_about("textDocument/codeLens", "0.py");
    editor.run(&lenses[0]["command"]).unwrap();
    let revert = json!({"uri": editor.uri("0.py"), "fingerprint": ""});
    let refusal = editor.run(&json!({"command": "treelens.revert", "arguments": [revert]}));
    assert!(refusal.unwrap_err().contains("takes no edits"));

    let published = &editor.published[&editor.uri("0.py")];
    assert!(published.get("version").is_none());
    let text = published.to_string();
    assert!(text.contains("rename") && !text.contains("relatedInformation"), "{text}");
    let methods: Vec<_> = editor.received.iter().map(|it| &it["method"]).collect();
    assert_eq!(methods, ["window/showMessage"]);
}

#[test]
fn without_edits_from_the_server_the_action_holds_its_edit() {
    let (_folder, mut editor) = with_an_update(json!({"workspace": {"applyEdit": false}}));
    let action = actions(&mut editor).remove(0);
    assert!(action.get("command").is_none() && action["edit"].get("documentChanges").is_none());
    editor.apply(&action["edit"]);
    assert_eq!(editor.text("a.py"), "a = 1\n");
}

#[test]
fn without_literals_an_action_is_a_command() {
    let (_folder, mut editor) = with_an_update(json!({"textDocument": {"codeAction": {}}}));
    let action = actions(&mut editor).remove(0);
    assert_eq!((&action["command"], action.get("kind")), (&json!("treelens.revert"), None));
    editor.run(&action).unwrap();
    assert_eq!(editor.text("a.py"), "a = 1\n");
}

#[test]
fn the_menu_of_a_plugin_does_not_start_with_a_revert() {
    let (_folder, mut editor) = with_an_update(json!({"experimental": {"treelens": true}}));
    let commands =
        Vec::from_iter(actions(&mut editor).iter().map(|it| it["command"]["command"].clone()));
    assert_eq!(commands, ["treelens.stage", "treelens.revert"]);
}

#[test]
fn a_hover_has_the_format_that_the_client_names_first() {
    for formats in [["plaintext", "markdown"], ["markdown", "plaintext"]] {
        let (_folder, mut editor) =
            with_an_update(json!({"textDocument": {"hover": {"contentFormat": formats}}}));
        let params = json!({"textDocument": {"uri": editor.uri("a.py")}, "position": {"line": 0, "character": 4}});
        assert_eq!(editor.ask("textDocument/hover", params)["contents"]["kind"], formats[0]);
    }
}

#[test]
fn an_edit_without_versions_spells_its_uris_as_the_client_does() {
    let folder = Folder::committed(&[("[id].py", "a = 1\n")]);
    let mut editor = Editor::start_with(folder.path(), json!({"workspace": {}}), json!(null));
    let uri = format!("file://{}/[id].py", folder.path().display());
    editor.open_with(&uri, "a = 2\n");
    let action = editor.actions(&uri, editor.range(&uri, 4..4)).remove(0);
    editor.run(&action["command"]).unwrap();
    assert_eq!(editor.text(&uri), "a = 1\n");
}
