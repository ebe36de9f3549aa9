//! Times `treelens review` on large changes, without the cache, beside `git diff`.
//!
//! `cargo bench --bench review` generates changes of 100 to 10,000 files. It fails if the largest takes
//! 1.5 GiB, or if the time for one file grows much with the size of the change.
//!
//! `cargo bench --bench review -- REPOSITORY A..B` measures a real one. It fails over 12 times the
//! time of `git diff`, or over 400 MiB, which are the limits for a year of rust-analyzer.

#[path = "../support/measure.rs"]
mod measure;
mod project;

use std::path::Path;
use std::process::{Command, ExitCode};

use measure::measure;

const TREELENS: &str = env!("CARGO_BIN_EXE_treelens");
const SIZES: [usize; 4] = [100, 1000, 4000, 10_000];
const MAX_MIB: u64 = 1536;
/// How much longer a file may take in the largest change than in one a tenth of its size.
const MAX_GROWTH: f64 = 1.5;
const MAX_REAL_RATIO: f64 = 12.0;
const MAX_REAL_MIB: u64 = 400;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    match &arguments[..] {
        [repository, range] => real(Path::new(repository), range),
        _ => generated(),
    }
}

fn real(repository: &Path, range: &str) -> ExitCode {
    let git = measure(repository, "git", &["diff", "--no-ext-diff", range]);
    println!("| Command | Time | Times `git diff` | Peak memory |\n|---|--:|--:|--:|");
    let [_, (ratio, mib)] = ["--no-findings", "--no-cache"].map(|flag| {
        let cost = measure(repository, TREELENS, &["review", flag, range]);
        let (time, ratio) = (cost.time.as_secs_f64(), cost.time.div_duration_f64(git.time));
        println!("| `review {flag}` | {time:.2} s | {ratio:.1} | {} MiB |", cost.peak_mib);
        (ratio, cost.peak_mib)
    });
    ExitCode::from(u8::from(ratio > MAX_REAL_RATIO || mib > MAX_REAL_MIB))
}

fn generated() -> ExitCode {
    println!("| Files | Lines | Changes | `review` | For one file | Peak memory | `git diff` |");
    println!("|--:|--:|--:|--:|--:|--:|--:|");
    let costs = SIZES.map(|files| {
        let folder = tempfile::tempdir().expect("a temporary folder");
        let lines = project::create(folder.path(), files);
        let review = measure(folder.path(), TREELENS, &["review", "--no-cache"]);
        let git = measure(folder.path(), "git", &["diff", "--no-ext-diff", "HEAD"]);
        println!(
            "| {files} | {lines} | {} | {:.2} s | {:.2} ms | {} MiB | {:.2} s |",
            count_changes(folder.path(), files),
            review.time.as_secs_f64(),
            review.time.as_secs_f64() * 1000.0 / files as f64,
            review.peak_mib,
            git.time.as_secs_f64(),
        );
        review
    });
    let per_file = |index: usize| costs[index].time.as_secs_f64() / SIZES[index] as f64;
    let growth = per_file(3) / per_file(1);
    println!("\nTen times the files take {:.1} times as long.", 10.0 * growth);
    ExitCode::from(u8::from(growth > MAX_GROWTH || costs[3].peak_mib >= MAX_MIB))
}

/// Also checks that the time was spent on the real work: every file as a tree, and moves between files.
fn count_changes(folder: &Path, files: usize) -> usize {
    let mut command = Command::new(TREELENS);
    let output = command
        .args(["review", "--no-findings", "--format", "json"])
        .current_dir(folder)
        .output()
        .expect("treelens");
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).expect("JSON");
    let list = |field: &str| report[field].as_array().expect("a list");
    assert_eq!(list("files").iter().filter(|file| file["engine"] == "tree").count(), files);
    let crosses_files = |change: &&serde_json::Value| {
        change["kind"] == "move" && change["old"]["path"] != change["new"]["path"]
    };
    assert!(list("changes").iter().filter(crosses_files).count() >= files / project::MOVE_EVERY);
    list("changes").len()
}
