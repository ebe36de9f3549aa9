//! Bytes that nobody edited stay as they are, however the editor has read them.

use encoding_rs::{Encoding, ISO_8859_15, SHIFT_JIS, UTF_8, WINDOWS_1251, WINDOWS_1252};
use serde_json::json;

use crate::client::{Editor, Folder};
use crate::stage::{offered, staged_bytes, start, take, whole};

fn committed(bytes: &[u8]) -> Folder {
    let folder = Folder::committed(&[]);
    save(&folder, bytes);
    folder.commit();
    folder
}

fn save(folder: &Folder, bytes: &[u8]) {
    std::fs::write(folder.path().join("a.py"), bytes).unwrap();
}

/// Vim reads so whatever is not UTF-8.
pub fn as_latin1(bytes: &[u8]) -> String {
    bytes.iter().map(|&byte| char::from(byte)).collect()
}

#[test]
fn only_the_edit_is_shown_and_staged_in_whichever_encoding_the_editor_has_read_the_file() {
    let cases: [(&Encoding, Option<&Encoding>, &str); 7] = [
        (ISO_8859_15, Some(ISO_8859_15), "5 €"),
        (SHIFT_JIS, Some(SHIFT_JIS), "合計を表示する"),
        (SHIFT_JIS, None, "合計を計算する"),
        (WINDOWS_1251, Some(WINDOWS_1251), "я"),
        (WINDOWS_1251, Some(WINDOWS_1252), "Привет, мир"),
        (WINDOWS_1252, None, "“Zoë”"),
        (UTF_8, Some(WINDOWS_1252), "Zoë"),
    ];
    for (encoding, editors, word) in cases {
        let bytes = |rest: &str| encoding.encode(&format!("a = '{word}'\n{rest}")).0.into_owned();
        let shown = |rest: &str| match editors {
            Some(editors) => editors.decode(&bytes(rest)).0.into_owned(),
            None => as_latin1(&bytes(rest)),
        };
        let (folder, added) = (committed(&bytes("b = 1\n")), format!("b = 1\nprint('{word}')\n"));
        let mut editor = start(&folder);
        editor.open_with("a.py", &shown("b = 1\n"));
        editor.check("a.py", &[]);
        editor.replace("a.py", &shown("b = 1\n"), &shown(&added.replace('1', "2")));
        take(&mut editor, "stage", "a.py", "print");
        assert_eq!(staged_bytes(&folder, "a.py"), bytes(&added), "{word}");
        whole(&mut editor, "stage", "a.py").unwrap();
        assert_eq!(staged_bytes(&folder, "a.py"), bytes(&added.replace('1', "2")), "{word}");
        take(&mut editor, "unstage", "a.py", "2");
        assert_eq!(staged_bytes(&folder, "a.py"), bytes(&added), "{word}");
    }
}

#[test]
fn a_typed_character_is_an_edit_even_if_another_encoding_would_explain_it() {
    let folder = committed(b"price = '5 \xa4'\n");
    let mut editor = start(&folder);
    editor.open_with("a.py", "price = '5 ¤'\n");
    editor.check("a.py", &[]);
    editor.replace("a.py", "¤", "€");
    take(&mut editor, "stage", "a.py", "€");
    assert_eq!(staged_bytes(&folder, "a.py"), b"price = '5 \x80'\n");
}

#[test]
fn text_that_the_editor_could_not_read_is_staged_only_from_the_disk() {
    // The second is code page 437, which is not known here.
    for shown in ["\u{fffd}", "ƒ"] {
        let folder = committed(b"a = '\x9f'\nb = 1\nc = 1\n");
        let mut editor = start(&folder);
        editor.open_with("a.py", &format!("a = '{shown}'\nb = 2\nc = 3\n"));
        take(&mut editor, "stage", "a.py", "2");
        assert_eq!(staged_bytes(&folder, "a.py"), b"a = '\x9f'\nb = 2\nc = 1\n");
        assert!(whole(&mut editor, "stage", "a.py").unwrap_err().contains("git add"));
        let command = offered(&mut editor, "stage", "a.py", shown).remove(0);
        assert!(editor.run(&command).unwrap_err().contains("git add"));
        if shown == "\u{fffd}" {
            save(&folder, b"a = '\x9f'\nb = 2\nc = 3\n");
            whole(&mut editor, "stage", "a.py").unwrap();
            assert_eq!(staged_bytes(&folder, "a.py"), b"a = '\x9f'\nb = 2\nc = 3\n");
        }
    }
}

#[test]
fn a_binary_file_that_an_editor_shows_as_text_is_not_staged_as_that_text() {
    let folder = committed(b"\0\xe9 1\n");
    save(&folder, b"\0\xe9 2\n");
    let mut editor = start(&folder);
    editor.open_with("a.py", "\0é 2\n");
    assert!(whole(&mut editor, "stage", "a.py").unwrap_err().contains("git add"));
}

#[test]
fn a_file_that_is_opened_again_in_another_encoding_is_still_unchanged() {
    let bytes = WINDOWS_1251.encode("a = 'Привет, мир'\nb = 1\n").0;
    let folder = committed(&bytes);
    let mut editor = start(&folder);
    editor.open_with("a.py", &as_latin1(&bytes));
    editor.check("a.py", &[]);
    let line = editor.text("a.py").find('b').unwrap();
    editor.splice("a.py", 0..line, "a = 'Привет, мир'\n");
    editor.check("a.py", &[]);
}

#[test]
fn lines_keep_their_endings_where_the_editor_shows_one_kind() {
    let folder = committed(b"a = 1\r\nb = 2\nc = 3\r\n");
    let mut editor = start(&folder);
    editor.open_with("a.py", "a = 5\r\nb = 2\r\nc = 3\r\n");
    whole(&mut editor, "stage", "a.py").unwrap();
    assert_eq!(staged_bytes(&folder, "a.py"), b"a = 5\r\nb = 2\nc = 3\r\n");
}

#[test]
fn a_file_in_another_encoding_is_reverted_only_while_it_is_open() {
    let folder = committed(b"a = '\xe9', 1\n");
    save(&folder, b"a = '\xe9', 2\n");
    let capabilities = json!({"workspace": {"applyEdit": true, "workspaceEdit": {"documentChanges": true, "resourceOperations": ["create"]}}});
    let mut editor = Editor::start_with(folder.path(), capabilities, json!(null));
    assert!(whole(&mut editor, "revert", "a.py").unwrap_err().contains("open it first"));
    std::fs::remove_file(folder.path().join("a.py")).unwrap();
    assert!(whole(&mut editor, "revert", "a.py").unwrap_err().contains("git restore"));
}

#[test]
fn a_flagged_file_gets_the_encoding_that_it_has_on_disk() {
    let folder = committed(b"a = 1\n");
    folder.git("update-index --assume-unchanged a.py");
    save(&folder, b"a = 1\nprint('caf\xe9')\n");
    let mut editor = start(&folder);
    editor.open_with("a.py", "a = 1\nprint('café')\n");
    take(&mut editor, "stage", "a.py", "print");
    assert_eq!(staged_bytes(&folder, "a.py"), b"a = 1\nprint('caf\xe9')\n");
}

#[test]
fn a_character_that_would_be_stored_as_another_is_refused() {
    let japanese = SHIFT_JIS.encode("a = '合計を表示する'\n").0;
    for (attributes, bytes, text) in [
        ("", &*japanese, "a = '合計を表示する'\nb = '¥'\n"),
        ("a.py working-tree-encoding=ISO-8859-1", b"a = '\xe9'\n", "a = 'é'\nb = '€'\n"),
    ] {
        let folder = Folder::committed(&[(".gitattributes", attributes)]);
        save(&folder, bytes);
        folder.commit();
        let mut editor = start(&folder);
        editor.open_with("a.py", text);
        assert!(whole(&mut editor, "stage", "a.py").unwrap_err().contains("git add"), "{text}");
    }
}
