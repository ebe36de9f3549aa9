//! What the cache saves a review of a small commit, and the server at its start.
//!
//! Run it with `cargo bench --bench cache [-- REPOSITORY]`. The default is a generated repository of
//! over 500,000 lines. It fails if a warm review takes over five times as long as one without
//! findings, or if the server's warm start takes over a tenth of its cold one.

#[path = "../../tests/lsp/client.rs"]
#[allow(dead_code, reason = "it serves the server's tests too")]
mod client;
#[path = "../support/measure.rs"]
mod measure;
#[path = "../review/project.rs"]
mod project;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use client::{Editor, Folder, server_command};
use serde_json::json;

const FILES: usize = 3000;
const COMMITS: usize = 21;
const MAX_REVIEW_RATIO: f64 = 5.0;
const MAX_SERVER_RATIO: f64 = 0.1;

fn main() -> ExitCode {
    let folder = Folder::outside_git(&[]);
    match std::env::args_os().skip(1).map(PathBuf::from).find(|path| path.is_dir()) {
        Some(given) => {
            let mut git = Command::new("git");
            git.args(["clone", "--quiet", "--shared"]).arg(given).arg(folder.path());
            assert!(git.status().expect("git").success());
        }
        None => generate(&folder),
    }
    println!("| Case | With the cache | Compared with | | Ratio |\n|---|--:|---|--:|--:|");
    let holds = [reviews(&folder), server(&folder)];
    ExitCode::from(u8::from(holds != [true; 2]))
}

/// Each of the last commits edits one function.
fn generate(folder: &Folder) {
    project::create(folder.path(), FILES);
    folder.commit();
    for path in folder.git("ls-files").lines().step_by(FILES / COMMITS) {
        let text = fs::read_to_string(folder.path().join(path)).expect("a file");
        folder.write(path, &text.replacen("    return ", "    log(source)\n    return 2 * ", 1));
        folder.commit();
    }
    folder.git("gc --quiet");
}

/// Prints a row with the median pair of times, and gives their ratio.
fn row(case: &str, other: &str, mut times: Vec<[Duration; 2]>) -> f64 {
    let ratio = |times: &[Duration; 2]| times[0].div_duration_f64(times[1]);
    times.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
    let median = times[times.len() / 2];
    let [ours, theirs] = median.map(|time| time.as_millis());
    println!("| {case} | {ours} ms | {other} | {theirs} ms | {:.2} |", ratio(&median));
    ratio(&median)
}

/// The oldest commit fills the cache. Each later one is reviewed once, so that it is new to the cache.
fn reviews(folder: &Folder) -> bool {
    let cache = tempfile::tempdir().expect("a temporary folder");
    let time = |arguments: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_treelens"));
        command.args(arguments.split(' ')).env("TREELENS_CACHE_DIR", cache.path());
        let cost = measure::once(command.current_dir(folder.path()).stdout(Stdio::null()));
        assert_eq!(cost.code, Some(0), "treelens {arguments}");
        cost.time
    };
    let pair = |review: &str, flag: &str| {
        let other = time(&format!("{review} {flag}"));
        [time(review), other]
    };
    let list = format!("rev-list --first-parent --reverse -n {COMMITS} HEAD -- *.py *.rs");
    let reviews = folder.git(&list);
    let reviews: Vec<_> = reviews.lines().map(|it| format!("review --commit {it}")).collect();
    row("The first review", "`--no-cache`", vec![pair(&reviews[0], "--no-cache")]);
    let warm = reviews[1..].iter().map(|review| pair(review, "--no-findings"));
    let committed = row("A new commit", "`--no-findings`", warm.collect());
    folder.git("reset --quiet HEAD^");
    let warm = (0..COMMITS).map(|_| pair("review", "--no-findings"));
    let uncommitted = row("An edit in the working tree", "`--no-findings`", warm.collect());
    folder.commit();
    committed.max(uncommitted) <= MAX_REVIEW_RATIO
}

/// From the start of the process until it has listed the clones of a file, which waits for the index.
fn server(folder: &Folder) -> bool {
    let start = |cache: &Path| {
        let mut server = server_command();
        server.env_remove("TREELENS_NO_CACHE").env("TREELENS_CACHE_DIR", cache);
        let began = Instant::now();
        let mut editor = Editor::launch(&mut server, folder.path(), json!({}));
        editor.open_with("new.py", "x = 1\n");
        editor.diagnostics("new.py");
        began.elapsed()
    };
    let pair = |_| {
        let cache = tempfile::tempdir().expect("a temporary folder");
        let cold = start(cache.path());
        [start(cache.path()), cold]
    };
    row("The server's index", "An empty cache", (0..3).map(pair).collect()) <= MAX_SERVER_RATIO
}
