//! The review as a list to work through: groups, steps and marks.

use serde_json::{Value, json};

use crate::client::{Editor, Folder};
use crate::user::{items, place};

const SHAPES: &str = "\
def area(width, height):
    return width * height


def floor(room):
    return area(room.width, room.length)


def wall(room):
    return area(room.width, room.height)


LIMIT = 10
";

/// A rename to fold, and three edits in two files to read.
fn edited() -> Folder {
    let folder = Folder::committed(&[("a.py", SHAPES), ("b.py", "x = 1\n\n\ny = 'one'\n")]);
    folder.write("a.py", &SHAPES.replace("area", "surface").replace("10", "20"));
    folder.write("b.py", "x = 2\n\n\ny = 'two'\n");
    folder
}

fn unseen(editor: &mut Editor) -> Vec<String> {
    let review = editor.review();
    let all = items(&review["files"]).iter().flat_map(|file| items(&file["items"]));
    let all = all.chain(items(&review["groups"]).iter().filter(|it| it["folded"] == true));
    let mut left: Vec<_> =
        all.filter(|it| it["seen"] == false).map(|it| place(&it["target"])).collect();
    left.sort();
    assert_eq!(review["left"], left.len());
    left
}

fn mark(editor: &mut Editor, name: &str, line: Option<u32>) -> Value {
    let position = line.map(|line| json!({"line": line - 1, "character": 0}));
    editor.ask("treelens/seen", json!({"uri": editor.uri(name), "position": position}))
}

fn step(editor: &mut Editor, name: &str, line: u32, backward: bool) -> String {
    let position = json!({"line": line - 1, "character": 0});
    let document = json!({"uri": editor.uri(name)});
    let params = json!({"textDocument": document, "position": position, "backward": backward});
    place(&editor.ask("treelens/step", params)["target"])
}

#[test]
fn a_group_is_folded_and_opens_to_its_places() {
    let folder = edited();
    let mut editor = Editor::start(&folder);
    let review = editor.review();
    let group = &review["groups"][0];
    assert_eq!((&group["kind"], &group["folded"]), (&json!("rename"), &json!(true)));
    let change = &review["changes"][group["changes"][0].as_u64().unwrap() as usize];
    assert_eq!((&change["kind"], &change["folded"]), (&json!("rename"), &json!(true)));
    let places: Vec<_> = items(&group["places"]).iter().map(|it| place(&it["target"])).collect();
    assert_eq!(places, ["a.py:1", "a.py:6", "a.py:10"]);
    assert_eq!(unseen(&mut editor), ["a.py:1", "a.py:13", "b.py:1", "b.py:4"]);
}

#[test]
fn steps_cross_files_stop_once_for_a_group_and_skip_what_is_seen() {
    let folder = edited();
    let mut editor = Editor::start(&folder);
    let first = editor.ask("treelens/step", json!({}));
    assert_eq!(place(&first["target"]), "a.py:1");
    let group = editor.review()["groups"][0].take();
    assert_eq!((&first["id"], &first["message"]), (&group["id"], &group["message"]));
    assert_eq!(step(&mut editor, "a.py", 1, false), "a.py:13");
    assert_eq!(place(&editor.ask("treelens/step", json!({"count": 4}))["target"]), "b.py:4");
    assert_eq!(step(&mut editor, "a.py", 13, false), "b.py:1");
    assert_eq!(step(&mut editor, "b.py", 1, true), "a.py:13");
    assert_eq!(step(&mut editor, "b.py", 4, false), "a.py:1");
    assert_eq!(
        mark(&mut editor, "b.py", Some(1))["message"],
        "Marked as seen; 3 of 4 left to read"
    );
    assert_eq!(step(&mut editor, "a.py", 13, false), "b.py:4");

    mark(&mut editor, "a.py", None);
    mark(&mut editor, "b.py", None);
    let end = editor.ask("treelens/step", json!({}));
    assert_eq!((&end["target"], &end["message"]), (&Value::Null, &json!("all 4 seen")));
    assert_eq!(mark(&mut editor, "b.py", None)["left"], 2);
}

#[test]
fn marks_outlive_a_restart_and_a_rebase_and_fall_with_an_edit() {
    let folder = edited();
    let status = folder.git("status --porcelain --ignored");
    let mut editor = Editor::start(&folder);
    mark(&mut editor, "a.py", None);
    mark(&mut editor, "b.py", Some(4));
    assert_eq!(folder.git("status --porcelain --ignored"), status);
    drop(editor);

    folder.git("switch -q -c topic");
    folder.commit();
    folder.git("switch -q main");
    folder.write("a.py", &SHAPES.replace("def wall", "# Upstream.\ndef wall"));
    folder.commit();
    folder.git("rebase -q main topic");
    let mut editor = Editor::start_with(folder.path(), json!({}), json!({"base": "main..topic"}));
    assert_eq!(unseen(&mut editor), ["b.py:1"]);

    editor.set_base("main").unwrap();
    editor.open("a.py");
    assert_eq!(unseen(&mut editor), ["b.py:1"]);
    editor.replace("a.py", "20", "30");
    assert_eq!(unseen(&mut editor), ["a.py:14", "b.py:1"]);
}

#[test]
fn a_sweep_is_left_to_read_until_it_is_marked_and_again_when_it_grows() {
    let names = ["a.py", "b.py", "c.py", "d.py", "e.py"];
    let line = |name: &str, level: &str| format!("log.{level}('{name}')\n");
    let folder = Folder::committed(&[]);
    names.iter().for_each(|name| folder.write(name, &line(name, "error")));
    folder.commit();
    names[..4].iter().for_each(|name| folder.write(name, &line(name, "debug")));
    let mut editor = Editor::start(&folder);
    assert_eq!(unseen(&mut editor), ["a.py:1"]);
    // Who has read one file has not read the group.
    let id = editor.request("treelens/seen", json!({"uri": editor.uri("a.py")}));
    assert!(editor.response(id)["error"].is_object());
    assert_eq!(mark(&mut editor, "c.py", Some(1))["message"], "Marked as seen; all 1 seen");
    editor.open_with("e.py", &line("e.py", "debug"));
    assert_eq!(unseen(&mut editor), ["a.py:1"]);
}

#[test]
fn a_group_does_not_stop_on_the_line_of_another_item() {
    let folder = edited();
    folder.write("a.py", &SHAPES.replace("area", "surface").replace("height):", "height=1):"));
    let mut editor = Editor::start(&folder);
    assert_eq!(unseen(&mut editor), ["a.py:1", "a.py:6", "b.py:1", "b.py:4"]);
    mark(&mut editor, "a.py", Some(1));
    assert_eq!(unseen(&mut editor), ["a.py:6", "b.py:1", "b.py:4"]);
}

/// As treelens 0.1.0 wrote it for the edit below, when it took declarations in a row as one change:
/// an update, a run that was deleted, one that was inserted, and a group of eight runs.
const RELEASED_MARKS: &str = r#"{"version":1,"seen":["ebfeaa7907219ce7df82f7c37fdd66d1","dfee387ebc8b1b79259246e169bb82c8","e0f752ee9eb498f7b5d5b19f8910cccb","39dfbfe26a5697c732526eec39fcd14c"]}"#;

#[test]
fn the_mark_of_a_run_marks_each_of_its_declarations() {
    let folder = Folder::committed(&[("a.py", "x = 1\nGONE = 'a'\nLOST = []\nprint(x)\n")]);
    let write_others = |more: &str| {
        ('b'..='i').for_each(|it| folder.write(&format!("{it}.py"), &format!("{it} = 1\n{more}")));
    };
    write_others("");
    folder.commit();
    write_others("STRICT = True\nRETRIES = 3\n");
    let edited = "x = 2\nprint(x)\n\n\ndef one():\n    return 1\n\n\ndef two():\n    return 2\n";
    folder.write("a.py", edited);
    folder.write(".git/treelens-seen.json", RELEASED_MARKS);
    let mut editor = Editor::start(&folder);
    assert_eq!((unseen(&mut editor).len(), &editor.review()["total"]), (0, &json!(6)));

    mark(&mut editor, "a.py", Some(9));
    assert_eq!(unseen(&mut editor), ["a.py:9"]);
    drop(editor);

    folder.write(".git/treelens-seen.json", RELEASED_MARKS);
    let mut editor = Editor::start(&folder);
    assert_eq!(unseen(&mut editor).len(), 0);
    editor.open_with("a.py", &edited.replace("return 1", "return 5"));
    assert_eq!(unseen(&mut editor), ["a.py:5"]);
}

#[test]
fn changes_that_look_alike_are_marked_apart() {
    let folder = Folder::committed(&[("a.py", "f(1)\ng()\nf(1)\n")]);
    folder.write("a.py", "f(2)\ng()\nf(2)\n");
    let mut editor = Editor::start(&folder);
    mark(&mut editor, "a.py", Some(3));
    assert_eq!(unseen(&mut editor), ["a.py:1"]);
}

#[test]
fn the_mark_of_a_binary_file_falls_with_its_content() {
    let folder = Folder::committed(&[("a.bin", "\0\x01one")]);
    folder.write("a.bin", "\0\x01two");
    let mut editor = Editor::start(&folder);
    assert_eq!(mark(&mut editor, "a.bin", None)["left"], 0);
    folder.write("a.bin", "\0\x01three");
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    assert_eq!(unseen(&mut editor), ["a.bin:1"]);
}

#[test]
fn marks_of_another_version_are_left_alone() {
    let (folder, newer) = (edited(), r#"{"version": 2, "seen": []}"#);
    folder.write(".git/treelens-seen.json", newer);
    let mut editor = Editor::start(&folder);
    assert_eq!(unseen(&mut editor).len(), 4);
    let id = editor.request("treelens/seen", json!({"uri": editor.uri("a.py")}));
    assert!(editor.response(id)["error"]["message"].as_str().unwrap().contains("newer treelens"));
    let kept = std::fs::read_to_string(folder.path().join(".git/treelens-seen.json"));
    assert_eq!(kept.unwrap(), newer);
}

#[test]
fn a_write_from_outside_is_noticed_for_a_client_that_watches_nothing() {
    let folder = Folder::committed(&[("src/a.py", "a = 1\n")]);
    let plugin = json!({"experimental": {"treelens": true}});
    let mut editor = Editor::start_with(folder.path(), plugin, json!({"indexClones": false}));
    assert_eq!(unseen(&mut editor), [""; 0]);
    for (name, text, line) in
        [("src/a.py", "a = 2\n", "a.py:1"), ("new/deep/b.py", "b = 1\n", "b.py:1")]
    {
        folder.write(name, text);
        loop {
            editor.received.clear();
            if unseen(&mut editor).contains(&line.to_owned()) {
                break;
            }
            editor.wait_until(|editor| !editor.sent("treelens/didUpdate").is_empty());
        }
    }
}
