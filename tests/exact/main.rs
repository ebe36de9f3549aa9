//! `treelens distance` and `treelens find`, through the binary.

mod distance;
mod find;

use std::fmt::Write;
use std::fs;

/// Runs each command in a folder of these files, and returns a transcript. A command is words
/// without blanks, and may end with `< FILE`. JSON output must fit the schema.
fn check(files: &[(&str, &str)], commands: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let mut transcript = String::new();
    for line in commands {
        let (words, input) = line.split_once(" < ").unwrap_or((line, ""));
        let input = files.iter().find(|(name, _)| *name == input).map_or("", |(_, text)| text);
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_treelens"));
        let output = command
            .env_clear()
            .current_dir(&folder)
            .args(words.split(' '))
            .write_stdin(input)
            .output()
            .unwrap();
        if words.ends_with("json") && output.status.success() {
            let schema = serde_json::from_str(include_str!("../../docs/schema.json")).unwrap();
            jsonschema::validate(&schema, &serde_json::from_slice(&output.stdout).unwrap())
                .unwrap();
        }
        let [out, err] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        write!(transcript, "$ {line}\n{err}{out}").unwrap();
        if !output.status.success() {
            writeln!(transcript, "[{}]", output.status).unwrap();
        }
    }
    transcript
}
