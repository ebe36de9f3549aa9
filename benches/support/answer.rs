//! Reads the answer of `treelens diff` for two files, and checks from outside that it is true.

use std::path::Path;
use std::process::Command;

use serde::Deserialize;

/// `TREELENS` names another build to measure.
pub fn treelens() -> Command {
    let program = std::env::var_os("TREELENS").unwrap_or(env!("CARGO_BIN_EXE_treelens").into());
    let mut command = Command::new(program);
    command.env("TREELENS_NO_CACHE", "1");
    command
}

#[derive(Deserialize)]
pub struct Answer {
    pub files: [File; 1],
    pub changes: Vec<Change>,
}

#[derive(Deserialize)]
pub struct File {
    pub engine: String,
    pub notes: Vec<String>,
    old_spans: Vec<Span>,
    new_spans: Vec<Span>,
}

#[derive(Deserialize)]
pub struct Change {
    pub kind: String,
}

#[derive(Deserialize)]
struct Span {
    start: usize,
    end: usize,
    change: Option<usize>,
}

impl Answer {
    /// The answer for two files in UTF-8, or what is wrong with it.
    pub fn checked([old, new]: [&Path; 2]) -> Result<Self, String> {
        let output = treelens().args(["diff", "--format", "json"]).args([old, new]).output();
        let output = output.map_err(|error| error.to_string())?;
        let answer: Self = serde_json::from_slice(&output.stdout).map_err(|error| {
            format!("{}, {error}: {}", output.status, String::from_utf8_lossy(&output.stderr))
        })?;
        let [file] = &answer.files;
        let (old, new) = (answer.split(old, &file.old_spans)?, answer.split(new, &file.new_spans)?);
        if old.0 != new.0 {
            return Err("the unpainted text differs".into());
        }
        if old.1 != new.1 {
            return Err("the moved text differs".into());
        }
        Ok(answer)
    }

    /// The unpainted bytes in order and the moved bytes sorted, both without blanks.
    fn split(&self, path: &Path, spans: &[Span]) -> Result<(Vec<u8>, Vec<u8>), String> {
        let text = std::fs::read(path).map_err(|error| error.to_string())?;
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&text);
        let solid = |start: usize, end: usize| {
            let bytes = text.get(start..end).ok_or("a span is out of order or outside the text")?;
            Ok::<_, String>(bytes.iter().filter(|byte| !byte.is_ascii_whitespace()))
        };
        let (mut unpainted, mut moved, mut at) = (Vec::new(), Vec::new(), 0);
        for span in spans {
            unpainted.extend(solid(at, span.start)?);
            let mut painted = solid(span.start, span.end)?;
            match span.change {
                Some(change) if self.changes[change].kind == "move" => moved.extend(painted),
                None if painted.any(u8::is_ascii_alphanumeric) => {
                    return Err("a word is painted as formatting".into());
                }
                _ => {}
            }
            at = span.end;
        }
        unpainted.extend(solid(at, text.len())?);
        moved.sort_unstable();
        Ok((unpainted, moved))
    }
}
