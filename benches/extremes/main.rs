//! Extreme inputs through `diff` and `clones`: `cargo bench --bench extremes [-- shapes|growth|limits]`.
//!
//! It fails if an answer is false or not the plain one, or if a limit of time or memory is missed.
//! `cargo bench --bench server -- hostile` gives the same shapes to the language server.

#[path = "../support/answer.rs"]
mod answer;
#[path = "../support/extremes.rs"]
mod extremes;
#[path = "../support/measure.rs"]
mod measure;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use answer::{Answer, treelens};
use extremes::{EXTREMES, Extreme, MAX_MIB, MAX_SECONDS};
use measure::{Cost, fastest, once};
use serde_json::Value;
use tempfile::TempDir;

/// What ten times the file may cost.
const MAX_GROWTH: f64 = 12.0;

type Faults = Vec<String>;

fn main() -> ExitCode {
    let chosen: Vec<_> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let parts = [("growth", growth as fn() -> Faults), ("limits", limits), ("shapes", shapes)];
    let parts =
        parts.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|it| it == name));
    let faults: Faults = parts.flat_map(|(_, part)| part()).collect();
    faults.iter().for_each(|fault| println!("MISSED: {fault}"));
    ExitCode::from(u8::from(!faults.is_empty()))
}

/// Two versions of a file, in a folder of their own.
struct Files {
    folder: TempDir,
    paths: [PathBuf; 2],
}

impl Files {
    fn new(name: &str, texts: [String; 2]) -> Self {
        let folder = tempfile::tempdir().expect("a temporary folder");
        let paths = ["old", "new"].map(|side| folder.path().join(format!("{side}-{name}")));
        paths.iter().zip(texts).for_each(|(path, text)| fs::write(path, text).expect("a file"));
        Self { folder, paths }
    }

    fn diff(&self, runs: usize) -> Cost {
        fastest(treelens().arg("diff").args(&self.paths), runs)
    }

    /// The answer in a few words, if it is true and is the `expected` one.
    fn answer(&self, expected: &str) -> Result<String, String> {
        let answer = Answer::checked(self.paths.each_ref().map(PathBuf::as_path))?;
        let mut counts = BTreeMap::new();
        answer.changes.iter().for_each(|change| *counts.entry(&change.kind).or_insert(0) += 1);
        let tally = |show: fn(usize) -> String| {
            let kinds = counts.iter().map(|(kind, &count)| format!("{} {kind}", show(count)));
            kinds.collect::<Vec<_>>().join(", ")
        };
        let ([file], exact) = (&answer.files, tally(|count| count.to_string()));
        let is_plain =
            file.engine == "tree" && (exact == expected || tally(|_| "*".into()) == expected);
        if !is_plain && !expected.is_empty() {
            return Err(format!("expected {expected}, got {exact} by {}", file.engine));
        }
        let changes = if is_plain { exact } else { format!("changes: {}", answer.changes.len()) };
        let limits = ["parse-size", "parse-work", "match-work"].into_iter();
        let reached = limits.filter(|limit| file.notes.iter().any(|note| note.contains(limit)));
        Ok(reached.fold(changes, |text, limit| format!("{text}; over `{limit}`")))
    }

    /// Searches both versions together, so that there is much to find.
    fn clones(&self) -> (Cost, Result<(), String>) {
        let output = tempfile::NamedTempFile::new().expect("a temporary file");
        let mut command = treelens();
        command.args(["clones", "--generated", "--format", "json"]).arg(self.folder.path());
        let cost = once(command.stdout(output.reopen().expect("a temporary file")));
        (cost, check_clones(output.path(), self.folder.path()))
    }
}

/// The members of a class never overlap, and those of an exact class have the same text.
fn check_clones(output: &Path, folder: &Path) -> Result<(), String> {
    let json = fs::read(output).expect("the output");
    let report: Value = serde_json::from_slice(&json).map_err(|error| error.to_string())?;
    let mut texts = BTreeMap::new();
    for class in report["classes"].as_array().expect("a list") {
        let byte = |point: &Value| point["byte"].as_u64().expect("an offset") as usize;
        let members = class["members"].as_array().expect("a list").iter();
        let mut places: Vec<_> = members
            .map(|it| (it["path"].as_str().expect("a path"), byte(&it["start"]), byte(&it["end"])))
            .collect();
        places.sort_unstable();
        if places.array_windows().any(|[a, b]| a.0 == b.0 && b.1 < a.2) {
            return Err("a clone overlaps itself".into());
        }
        let mut spellings = places.iter().map(|&(path, start, end)| {
            let text =
                texts.entry(path).or_insert_with(|| fs::read(folder.join(path)).expect(path));
            text[start..end]
                .iter()
                .filter(|it| !it.is_ascii_whitespace())
                .copied()
                .collect::<Vec<_>>()
        });
        let first = spellings.next();
        if class["kind"] == "exact" && spellings.any(|it| Some(&it) != first.as_ref()) {
            return Err("exact clones differ".into());
        }
    }
    Ok(())
}

fn figures(cost: Cost) -> String {
    format!("{:.2} s | {} MiB", cost.time.as_secs_f64(), cost.peak_mib)
}

fn within_limits(command: &str, cost: Cost) -> Result<(), String> {
    let holds =
        cost.code == Some(0) && cost.time.as_secs_f64() <= MAX_SECONDS && cost.peak_mib <= MAX_MIB;
    holds.then_some(()).ok_or(format!("{command}: {}, exit code {:?}", figures(cost), cost.code))
}

fn shapes() -> Faults {
    println!("| Input | `diff` | Memory | `clones` | Memory | Answer of `diff` |");
    println!("|---|--:|--:|--:|--:|---|");
    let measure = |extreme: &Extreme| {
        let (title, files) = (extreme.title, Files::new(extreme.name, extreme.generate()));
        let (diff, (clones, truth)) = (files.diff(1), files.clones());
        let answer = files.answer(extreme.answer);
        let shown = answer.as_deref().unwrap_or("wrong");
        println!("| {title} | {} | {} | {shown} |", figures(diff), figures(clones));
        let checks =
            [within_limits("diff", diff), within_limits("clones", clones), truth, answer.map(drop)];
        checks.into_iter().filter_map(move |check| Some(format!("{title}: {}", check.err()?)))
    };
    let faults = EXTREMES.iter().flat_map(measure).collect();
    println!();
    faults
}

/// One edit is one change in a file of any size, and the cost grows with the size.
fn growth() -> Faults {
    println!("| Lines | Time | Memory | Time grows | Memory grows |\n|--:|--:|--:|--:|--:|");
    let (mut faults, mut last) = (Vec::new(), None::<Cost>);
    for lines in [5_000, 50_000, 500_000] {
        let function =
            |n| format!("def f{n}(a):\n    b = a + {n}\n    if b:\n        g(b)\n    return b\n");
        let old: String = (0..lines / 5).map(function).collect();
        let new = old.replace("a + 500\n", "a - 500\n");
        let files = Files::new("a.py", [old, new]);
        let cost = files.diff(5);
        let growth = last.replace(cost).map(|last| {
            [cost.time.div_duration_f64(last.time), cost.peak_mib as f64 / last.peak_mib as f64]
        });
        let shown =
            growth.map_or("|".into(), |[time, memory]| format!("{time:.1}× | {memory:.1}×"));
        println!(
            "| {lines} | {:.3} s | {} MiB | {shown} |",
            cost.time.as_secs_f64(),
            cost.peak_mib
        );
        faults
            .extend(files.answer("1 update").err().map(|fault| format!("{lines} lines: {fault}")));
        if growth.into_iter().flatten().any(|growth| growth > MAX_GROWTH) {
            faults.push(format!("{lines} lines cost over {MAX_GROWTH} times a tenth of them"));
        }
    }
    println!();
    faults
}

/// A file too large to parse is compared as text, and one too large to read is refused at once.
fn limits() -> Faults {
    let old: String = (0..1_000_000).map(|n| format!("value_{n} = {n}\n")).collect();
    let new = old.replace("= 500000\n", "= 0\n");
    let files = Files::new("a.py", [old, new]);
    let (cost, answer) = (files.diff(1), files.answer(""));
    println!("Over 16 MiB: {}, {}", figures(cost), answer.as_deref().unwrap_or("wrong"));
    let mut faults = Vec::from_iter(within_limits("over 16 MiB", cost).err());
    if answer.as_deref() != Ok("changes: 1; over `parse-size`") {
        faults.push(format!("over 16 MiB: {answer:?}"));
    }

    let grown = fs::File::create(&files.paths[0]).and_then(|file| file.set_len(257 << 20));
    grown.expect("a sparse file");
    let start = Instant::now();
    let refusal = treelens().arg("diff").args(&files.paths).output().expect("treelens");
    let (seconds, message) =
        (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&refusal.stderr));
    println!("Over 256 MiB: {seconds:.3} s, {message}");
    if refusal.status.code() != Some(2) || !message.contains("256 MiB") || seconds > 0.1 {
        faults.push("over 256 MiB: not refused at once with the limit named".into());
    }
    faults
}
