//! Makes edits that look like formatting, with each language's own parser as the judge. An edit that
//! changes what the judge reads, or that it rejects, must never be called formatting.
//!
//! `MEANING_SEED` gives other edits, and `MEANING_EDITS` more of them for each sample.

mod edits;
#[cfg(feature = "formats")]
mod formats;
mod judges;
mod rust;

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use judges::Judge;

/// One test for each language: its name, the extension of its samples, and its judge.
macro_rules! languages {
    ($($(#[$attribute:meta])* $name:ident: $extension:literal, $judge:expr;)*) => {$(
        $(#[$attribute])*
        #[test]
        fn $name() {
            check($extension, $judge);
        }
    )*};
}

mod code;

languages! {
    python: "py", Judge::Program(&["python3", "libraries.py", "python"]);
    rust: "rs", Judge::Function(rust::read);
    #[cfg(feature = "c")]
    c: "c", Judge::Program(&["python3", "compiler.py", "gcc", "-std=c11"]);
    #[cfg(feature = "cpp")]
    cpp: "cpp", Judge::Program(&["python3", "compiler.py", "g++", "-std=c++17"]);
    #[cfg(feature = "go")]
    go: "go", Judge::Program(&["go", "run", "parser.go", "--"]);
    #[cfg(feature = "java")]
    java: "java", Judge::Program(&["java", "Parser.java"]);
    #[cfg(feature = "javascript")]
    javascript: "js", Judge::Program(&["node", "compiler.js"]);
    #[cfg(feature = "typescript")]
    typescript: "ts", Judge::Program(&["node", "compiler.js"]);
    #[cfg(feature = "typescript")]
    tsx: "tsx", Judge::Program(&["node", "compiler.js"]);
    #[cfg(feature = "json")]
    json: "json", Judge::Program(&["python3", "libraries.py", "json"]);
    #[cfg(feature = "json")]
    json_lines: "jsonl", Judge::Program(&["python3", "libraries.py", "json_lines"]);
    #[cfg(feature = "toml")]
    toml: "toml", Judge::Program(&["python3", "libraries.py", "toml"]);
    #[cfg(feature = "yaml")]
    yaml: "yaml", Judge::Program(&["python3", "libraries.py", "yaml"]);
}

/// The line between two samples in a file of `samples/`.
const DIVIDER: &str = "=====\n";

/// A sample of at most this many bytes gets every edit of its blanks, besides the random ones.
const SHORT_SAMPLE: usize = 110;

struct Case {
    sample: usize,
    edited: String,
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/meaning")
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect(name))
}

fn check(extension: &str, judge: Judge) {
    let file = fs::read_to_string(folder().join(format!("samples/{extension}.txt"))).unwrap();
    let file = file.replace("\r\n", "\n");
    let samples: Vec<_> = file.split(DIVIDER).collect();
    let cases = called_formatting(extension, &samples, cases(&samples));
    let texts = samples.iter().copied().chain(cases.iter().map(|case| case.edited.as_str()));
    let readings = match judge.read(&folder().join("judges"), extension, &texts.collect::<Vec<_>>())
    {
        Ok(readings) => readings,
        Err(lack) => return skip(extension, &lack),
    };
    let (originals, edited) = readings.split_at(samples.len());
    for (sample, reading) in samples.iter().zip(originals) {
        assert!(reading.is_some(), "the judge rejects this sample:\n{sample}");
    }
    let distinct: BTreeSet<_> = originals.iter().collect();
    assert_eq!(distinct.len(), samples.len(), "the judge cannot tell the samples apart");
    assert!(cases.len() > samples.len(), "hardly any edit is called formatting");

    let hidden = cases.iter().zip(edited).filter(|(case, it)| **it != originals[case.sample]);
    let hidden: Vec<_> = hidden
        .map(|(case, reading)| {
            let fault = if reading.is_some() { "other" } else { "invalid" };
            format!("{fault}: {}", edits::describe(samples[case.sample], &case.edited))
        })
        .collect();
    println!("{} edits were called formatting", cases.len());
    assert!(hidden.is_empty(), "{} of them wrongly:\n{}", hidden.len(), hidden.join("\n"));
}

fn skip(extension: &str, lack: &str) {
    let message = format!("no judge for .{extension}: {lack}; see tests/meaning/install.sh");
    assert!(std::env::var_os("CI").is_none(), "{message}");
    // The test harness would swallow `eprintln!`.
    std::io::stderr().write_all(format!("skipped: {message}\n").as_bytes()).unwrap();
}

fn cases(samples: &[&str]) -> Vec<Case> {
    let mut random = fastrand::Rng::with_seed(setting("MEANING_SEED", 1));
    let mut cases = Vec::new();
    for (sample, text) in samples.iter().enumerate() {
        let tries = 0..setting("MEANING_EDITS", 40);
        let mut edited: BTreeSet<_> = tries.filter_map(|_| edits::any(text, &mut random)).collect();
        if text.len() <= SHORT_SAMPLE {
            edited.extend(edits::all_of_blanks(text));
        }
        cases.extend(edited.into_iter().map(|edited| Case { sample, edited }));
    }
    cases
}

fn called_formatting(extension: &str, samples: &[&str], cases: Vec<Case>) -> Vec<Case> {
    /// Files for one run of treelens, which looks for moves between all of them.
    const BATCH: usize = 50;
    let verdicts: Vec<_> =
        cases.chunks(BATCH).flat_map(|batch| verdicts(extension, samples, batch)).collect();
    let judged = cases.into_iter().zip(verdicts);
    judged.filter(|(_, verdict)| verdict != "changed").map(|(case, _)| case).collect()
}

fn verdicts(extension: &str, samples: &[&str], cases: &[Case]) -> Vec<String> {
    let root = tempfile::tempdir().unwrap();
    let sides = ["old", "new"].map(|side| root.path().join(side));
    for (number, case) in cases.iter().enumerate() {
        for (side, text) in sides.iter().zip([samples[case.sample], &case.edited]) {
            fs::create_dir_all(side).unwrap();
            fs::write(side.join(format!("{number:04}.{extension}")), text).unwrap();
        }
    }
    let mut treelens = std::process::Command::new(env!("CARGO_BIN_EXE_treelens"));
    let output = treelens.args(["diff", "--format", "json"]).args(&sides).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let files = report["files"].as_array().unwrap();
    assert_eq!(files.len(), cases.len());
    files.iter().map(|file| file["verdict"].as_str().unwrap().to_owned()).collect()
}
