//! A project's choice of languages holds in an editor as it does on the command line.

use crate::client::{Editor, Folder};

#[test]
fn a_buffer_has_the_language_that_the_project_gives_its_file() {
    for choice in [
        (".treelens.toml", "[languages]\n'*.rs' = 'python'\n"),
        (".gitattributes", "*.rs linguist-language=Python\n"),
    ] {
        let folder = Folder::committed(&[choice, ("a.rs", "a = f('b',c)\nd = 1\n")]);
        let mut editor = Editor::start(&folder);
        editor.open_with("a.rs", "a = f(\"b\", c)\nd = 2\n");
        editor.check("a.rs", &["update 2 [2]"]);
    }
}

#[test]
fn a_file_that_the_project_calls_text_has_no_formatting() {
    let settings = (".treelens.toml", "[languages]\n'a.py' = 'text'\n");
    let folder = Folder::committed(&[settings, ("a.py", "f(a,b)\n")]);
    let mut editor = Editor::start(&folder);
    editor.open_with("a.py", "f(a, b)\n");
    assert_eq!(editor.diagnostics("a.py").len(), 1);
}

#[test]
#[cfg(feature = "kotlin")]
fn the_server_outlives_typing_that_is_too_much_for_a_grammar() {
    let folder = Folder::committed(&[("a.kt", "val a = 1\n")]);
    let mut editor = Editor::start(&folder);
    editor.open("a.kt");
    let openers = "\"${".repeat(600);
    editor.replace("a.kt", "1", &openers);
    assert!(!editor.diagnostics("a.kt").is_empty());
    editor.replace("a.kt", &openers, "2");
    editor.check("a.kt", &["update 1 [2]"]);
}
