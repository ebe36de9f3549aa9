//! Lists the languages of this build, for people and for the editor plugins.

use std::io::{self, Write};

use serde_json::json;

use crate::syntax::Language;

/// That of the JSON listing. Fields may be added under the same number.
const VERSION: u32 = 1;

fn sorted() -> Vec<&'static Language> {
    let mut languages: Vec<_> = Language::all().collect();
    languages.sort_by_key(|language| language.name());
    languages
}

pub(crate) fn write_table(out: &mut dyn Write) -> io::Result<()> {
    let width = Language::all().map(|language| language.name().len()).max().unwrap_or(0);
    for language in sorted() {
        let signs = language.signs();
        let files = [signs.extensions, signs.files].concat().join(" ");
        write!(out, "{:width$}  {files}", language.name())?;
        match signs.interpreters.join(", ").as_str() {
            "" => writeln!(out)?,
            programs => writeln!(out, "; scripts for {programs}")?,
        }
    }
    Ok(())
}

pub(crate) fn write_json(out: &mut dyn Write) -> io::Result<()> {
    let entry = |language: &Language| {
        let signs = language.signs();
        json!({
            "name": language.name(),
            "kind": if language.is_code() { "code" } else { "data" },
            "extensions": signs.extensions,
            "files": signs.files,
            "interpreters": signs.interpreters,
            "aliases": signs.aliases,
            "vscode": signs.vscode,
            "neovim": signs.neovim,
        })
    };
    let languages: Vec<_> = sorted().into_iter().map(entry).collect();
    writeln!(out, "{}", json!({ "version": VERSION, "languages": languages }))
}
