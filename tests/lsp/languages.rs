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
