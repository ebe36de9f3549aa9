//! Asks a language's own parser what it reads in some texts.
//!
//! A judge's program runs once, in `judges/`, with all the files as its last arguments. For each it
//! prints a line: `invalid`, or anything that two files share exactly when they mean the same.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The exit code of a judge that lacks a library or a compiler.
const LACKS_TOOL: i32 = 69;

/// What a text means to the judge; `None` if it is invalid.
pub type Reading = Option<String>;

pub enum Judge {
    Function(fn(&str) -> Reading),
    Program(&'static [&'static str]),
}

impl Judge {
    /// The error says what is not installed.
    pub fn read(
        &self,
        folder: &Path,
        extension: &str,
        texts: &[&str],
    ) -> Result<Vec<Reading>, String> {
        let words = match self {
            Self::Function(read) => return Ok(texts.iter().map(|text| read(text)).collect()),
            Self::Program(words) => words,
        };
        let root = tempfile::tempdir().unwrap();
        let mut command = with_installed_tools(words[0]);
        command.args(&words[1..]).current_dir(folder);
        for (number, text) in texts.iter().enumerate() {
            let path = root.path().join(format!("{number}.{extension}"));
            fs::write(&path, text).unwrap();
            command.arg(path);
        }
        let output = match command.output() {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return Err(format!("{} is not installed", words[0]));
            }
            output => output.unwrap(),
        };
        let complaint = String::from_utf8_lossy(&output.stderr);
        if output.status.code() == Some(LACKS_TOOL) {
            return Err(complaint.trim().to_owned());
        }
        assert!(output.status.success(), "{complaint}");
        let lines = String::from_utf8(output.stdout).unwrap();
        assert_eq!(lines.lines().count(), texts.len(), "{complaint}");
        Ok(lines.lines().map(|line| (line != "invalid").then(|| line.to_owned())).collect())
    }
}

/// A command that also finds what `install.sh` has installed.
fn with_installed_tools(program: &str) -> Command {
    let home = || env::home_dir().unwrap_or_default().join(".cache");
    let tools =
        env::var_os("XDG_CACHE_HOME").map_or_else(home, PathBuf::from).join("treelens-judges");
    let mut command = Command::new(program);
    command.env("NODE_PATH", tools.join("node_modules")).env("PYTHONPATH", tools.join("python"));
    command
}
