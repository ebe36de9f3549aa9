//! Times `treelens review` on generated changes of 100 to 4,000 files, beside `git diff`.
//!
//! Run it with `cargo bench --bench review`. It fails if 1,000 files take 1 GiB, or if the time for
//! one file grows much with the size of the change.

#[path = "../support/measure.rs"]
mod measure;
mod project;

use std::path::Path;
use std::process::{Command, ExitCode};

use measure::measure;

const SIZES: [usize; 4] = [100, 400, 1000, 4000];
const MAX_MIB_AT_1000: u64 = 1024;
/// How much longer a file may take in the largest change than in one a tenth of its size.
const MAX_GROWTH: f64 = 1.5;

fn main() -> ExitCode {
    println!("| Files | Lines | Changes | `review` | For one file | Peak memory | `git diff` |");
    println!("|--:|--:|--:|--:|--:|--:|--:|");
    let costs = SIZES.map(|files| {
        let folder = tempfile::tempdir().expect("a temporary folder");
        let lines = project::create(folder.path(), files);
        let review = measure(folder.path(), env!("CARGO_BIN_EXE_treelens"), &["review"]);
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
    ExitCode::from(u8::from(growth > MAX_GROWTH || costs[2].peak_mib >= MAX_MIB_AT_1000))
}

/// Also checks that the time was spent on the real work: every file as a tree, and moves between files.
fn count_changes(folder: &Path, files: usize) -> usize {
    let mut command = Command::new(env!("CARGO_BIN_EXE_treelens"));
    let output = command
        .args(["review", "--format", "json"])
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
