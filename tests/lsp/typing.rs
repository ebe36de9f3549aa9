//! Edit by edit, the server says what a fresh diff would, and half-typed code disturbs only itself.

use serde_json::{Value, json};

use crate::client::{Editor, Folder, isolated};
use crate::user::{AREA, LOAD, REPORT, items, module};

const RUST: &str = r#"use std::fmt;

/// A room.
struct Room {
    width: u32,
    height: u32,
}

impl Room {
    fn area(&self) -> u32 {
        self.width * self.height
    }

    fn describe(&self) -> String {
        format!("{} by {}", self.width, self.height)
    }
}

fn total(rooms: &[Room]) -> u32 {
    // Cupboards do not count.
    rooms.iter().map(|room| room.area()).filter(|&area| area > 2).sum()
}

fn main() {
    println!("{}", total(&[Room { width: 3, height: 4 }]));
}
"#;

fn random_edit(editor: &mut Editor, name: &str, random: &mut fastrand::Rng) {
    const SNIPPETS: [&str; 14] =
        ["x", "1", " ", "\n", "    ", "(", ")", "{", "}", "\"", "é", "😀", ", y", "\nz = 1\n"];
    let text = editor.text(name).to_owned();
    let stretch = |random: &mut fastrand::Rng, longest: usize| {
        let start = text.floor_char_boundary(random.usize(..=text.len()));
        start..text.ceil_char_boundary(start + random.usize(..=longest))
    };
    match random.u8(..20) {
        0 => editor.splice(name, stretch(random, 0), &text[stretch(random, 80)]),
        1..8 => editor.splice(name, stretch(random, 6), ""),
        _ => editor.splice(name, stretch(random, 1), SNIPPETS[random.usize(..SNIPPETS.len())]),
    }
}

#[test]
fn after_1000_rapid_random_edits_the_diagnostics_are_those_of_a_fresh_diff() {
    let python = module(&[LOAD, AREA, REPORT]).repeat(4);
    for (name, base) in [("a.py", python), ("a.rs", RUST.repeat(4))] {
        let folder = Folder::committed(&[(name, &base)]);
        let (mut editor, mut random) = (Editor::start(&folder), fastrand::Rng::with_seed(7));
        editor.open(name);
        for number in 0..1000 {
            random_edit(&mut editor, name, &mut random);
            // Now and then the server gets to finish, so that trees are built on trees.
            if number % 25 == 0 {
                editor.wait_until(|editor| editor.current_diagnostics(name).is_some());
            }
        }
        let mut fresh = Editor::start(&folder);
        fresh.open_with(name, editor.text(name));
        let expected = fresh.diagnostics(name);
        assert!(!expected.is_empty());
        editor.wait_until(|editor| editor.current_diagnostics(name) == Some(&expected));

        let messages = |changes: &Value| {
            items(changes).iter().map(|it| it["message"].clone()).collect::<Vec<_>>()
        };
        let served = messages(&editor.ask_about("treelens/spans", name)["changes"]);
        folder.write(name, editor.text(name));
        let mut review = isolated(env!("CARGO_BIN_EXE_treelens"));
        let review = review
            .args(["review", "--format", "json"])
            .current_dir(folder.path())
            .output()
            .unwrap();
        assert_eq!(
            served,
            messages(&serde_json::from_slice::<Value>(&review.stdout).unwrap()["changes"])
        );
    }
}

/// Types `line` before `before`, and checks after each key that only the new lines are painted.
#[track_caller]
fn check_typing(name: &str, base: &str, before: &str, line: &str) {
    let folder = Folder::committed(&[(name, base)]);
    let mut editor = Editor::start_with(folder.path(), json!({}), json!({"indexClones": false}));
    editor.open(name);
    let start = base.find(before).unwrap();
    editor.splice(name, start..start, "\n");
    for (offset, key) in line.char_indices() {
        editor.splice(name, start + offset..start + offset, &key.to_string());
        let typed = start..=start + offset + key.len_utf8() + 1;
        for is_settled in [false, true] {
            if is_settled {
                editor.diagnostics(name);
            }
            let spans = editor.ask_about("treelens/spans", name);
            let painted: Vec<_> = items(&spans["new"])
                .iter()
                .map(|span| editor.bytes(editor.text(name), &span["range"]))
                .collect();
            let is_local =
                painted.iter().all(|span| typed.contains(&span.start) && typed.contains(&span.end));
            assert!(
                is_local && spans["old"] == json!([]),
                "after {:?}: {:#}",
                &line[..=offset],
                spans["changes"]
            );
        }
    }
}

#[test]
fn half_typed_code_leaves_the_rest_of_the_file_alone() {
    let python = module(&[LOAD, AREA, REPORT]) + "\n\ndef last():\n    \"\"\"Does nothing.\"\"\"\n";
    check_typing("a.py", &python, "    return width", "    check({'w': [width]}, \"too (wide\")");
    check_typing("a.py", &python, "    return width", "    \"\"\"The area.\"\"\"");
    check_typing("a.py", &python, "def area", "def half(x):\n    if x:\n        return x / 2\n");
    check_typing(
        "a.rs",
        RUST,
        "        self.width *",
        "        if self.is(\"odd\", ['x']) { return 0; } /* note */",
    );
    check_typing(
        "a.rs",
        RUST,
        "fn total",
        "impl<T> Half<T> for Room {\n    fn half(&self) {}\n}\n",
    );
}
