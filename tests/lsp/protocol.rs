//! The life cycle, and clients and files that misbehave.

use serde_json::{Value, json};

use crate::client::{Editor, Folder, server_command};
use crate::user::REPORT;

fn with_one_update() -> (Folder, Editor) {
    let folder = Folder::committed(&[("a.py", "a = 1\n"), ("large.py", &large(0))]);
    let mut editor = Editor::start_with(folder.path(), json!({}), json!({"indexClones": false}));
    editor.open_with("a.py", "a = 2\n");
    (folder, editor)
}

/// A file whose diff takes long enough for other messages to arrive meanwhile.
fn large(seed: usize) -> String {
    (0..300)
        .map(|number| {
            REPORT
                .replace("report", &format!("report{number}"))
                .replace('0', &(number * seed).to_string())
        })
        .collect()
}

#[test]
fn it_exits_with_0_after_a_shutdown_and_with_1_without() {
    for (shuts_down, code) in [(true, 0), (false, 1)] {
        let (_folder, mut editor) = with_one_update();
        if shuts_down {
            assert_eq!(editor.ask("shutdown", Value::Null), Value::Null);
            let id = editor.request("treelens/changes", json!({}));
            assert_eq!(editor.response(id)["error"]["code"], -32600);
        }
        editor.notify("exit", Value::Null);
        let input = editor.input.take();
        assert_eq!(editor.server.wait().unwrap().code(), Some(code), "with its input still open");
        drop(input);
    }
}

#[test]
fn it_ends_when_the_client_vanishes_in_the_middle_of_things() {
    let (_folder, mut editor) = with_one_update();
    editor.open_with("large.py", &large(7));
    editor.request("workspace/executeCommand", json!({"command": "treelens.listChanges"}));
    std::io::Write::write_all(editor.input.as_mut().unwrap(), b"Content-Length: 99\r\n\r\n{")
        .unwrap();
    editor.input = None;
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
}

#[cfg(unix)]
#[test]
fn it_ends_with_the_process_of_the_editor() {
    use std::process::{Command, Stdio};
    for by_flag in [true, false] {
        let folder = Folder::outside_git(&[]);
        let mut process = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
        let (mut server, mut parameters) = (server_command(), json!({}));
        match by_flag {
            true => _ = server.args(["--stdio", &format!("--clientProcessId={}", process.id())]),
            false => parameters["processId"] = process.id().into(),
        }
        let mut editor = Editor::launch(&mut server, folder.path(), parameters);
        editor.ask("treelens/changes", json!({}));
        process.wait().unwrap();
        let input = editor.input.take();
        assert_eq!(editor.server.wait().unwrap().code(), Some(1), "with its input still open");
        drop(input);
    }
}

#[test]
fn malformed_messages_get_errors_and_change_nothing() {
    let (_folder, mut editor) = with_one_update();
    let deep = "[".repeat(100_000);
    for (body, code) in [
        ("{", -32700),
        ("", -32700),
        (&deep, -32700),
        ("[1]", -32600),
        (r#"{"jsonrpc":"2.0"}"#, -32600),
    ] {
        editor.received.clear();
        editor.send_raw(body.as_bytes());
        editor.wait_until(|editor| {
            editor.received.iter().any(|it| it["error"]["code"] == code && it["id"].is_null())
        });
    }
    for (method, params, code) in [
        ("nonsense", json!({}), -32601),
        ("$/nonsense", json!({}), -32601),
        ("textDocument/hover", json!({"position": 3}), -32602),
        ("workspace/executeCommand", json!({"command": "nonsense"}), -32602),
        (
            "workspace/executeCommand",
            json!({"command": "treelens.revert", "arguments": [1]}),
            -32602,
        ),
        ("initialize", json!({"capabilities": {}}), -32600),
    ] {
        let id = editor.request(method, params);
        assert_eq!(editor.response(id)["error"]["code"], code, "{method}");
    }
    editor.notify("textDocument/didChange", json!({"textDocument": 1}));
    let unopened = json!({"uri": editor.uri("other.py"), "version": 2});
    editor.notify(
        "textDocument/didChange",
        json!({"textDocument": unopened, "contentChanges": [{"text": "x"}]}),
    );
    editor.close("other.py");
    let far = json!({"line": u32::MAX, "character": u32::MAX});
    let actions = editor.actions("a.py", json!({"start": far, "end": {"line": 0, "character": 0}}));
    let commands = Vec::from_iter(actions.iter().map(|it| &it["command"]["command"]));
    assert_eq!(commands, ["treelens.revert", "treelens.stage"]);
    editor.check("a.py", &["update 1 [2]"]);
}

#[test]
fn cancelled_requests_are_answered_and_hold_nothing_up() {
    let (folder, mut editor) = with_one_update();
    // The filter blocks git, and so every answer, until the gate is removed.
    folder.write(".git/gate", "");
    folder.write(".git/info/attributes", "a.py filter=gate\n");
    folder.write(".git/gate.sh", "while [ -e .git/gate ]; do sleep 0.02; done; cat\n");
    folder.git("config filter.gate.smudge sh\t.git/gate.sh");
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    let ids: Vec<_> = (0..20).map(|_| editor.request("treelens/clones", json!({}))).collect();
    for id in ids {
        editor.notify("$/cancelRequest", json!({"id": id}));
        assert_eq!(editor.response(id)["error"]["code"], -32800);
    }
    editor.notify("$/cancelRequest", json!({"id": 9999}));
    std::fs::remove_file(folder.path().join(".git/gate")).unwrap();
    editor.check("a.py", &["update 1 [2]"]);
}

#[test]
fn a_file_closed_during_its_diff_keeps_no_diagnostics() {
    let (_folder, mut editor) = with_one_update();
    editor.open_with("large.py", &large(3));
    assert!(!editor.diagnostics("large.py").is_empty());
    editor.splice("large.py", 0..large(3).len(), &large(5));
    editor.close("large.py");
    editor.check("a.py", &["update 1 [2]"]);
    assert_eq!(editor.current_diagnostics("large.py"), Some(&Vec::new()));
}

#[test]
fn a_file_that_fails_leaves_the_others_working() {
    let folder =
        Folder::committed(&[("a.py", "a = 1\n"), ("lost.py", "b = 1\n"), ("binary.py", "\0\u{1}")]);
    let blob = folder.git("rev-parse HEAD:lost.py");
    std::fs::remove_file(
        folder.path().join(".git/objects").join(&blob[..2]).join(blob[2..].trim()),
    )
    .unwrap();
    let mut editor = Editor::start(&folder);
    for is_saved in [false, true] {
        for name in ["lost.py", "binary.py", "a.py"] {
            if is_saved {
                folder.write(name, "a = 2\n");
            }
            editor.open_with(name, "a = 2\n");
        }
        editor.check("a.py", &["update 1 [2]"]);
        editor.check("lost.py", &[]);
    }
    assert!(
        editor
            .sent("window/logMessage")
            .iter()
            .any(|it| it["message"].as_str().unwrap().contains("lost.py"))
    );
}
