//! Times `treelens clones` on a code base, beside jscpd, and on ten times as much.
//!
//! Run it with `cargo bench --bench clones [-- FOLDER]`; the default is Python's standard library
//! without its tests. jscpd is measured if it is on `PATH`. It fails if jscpd is faster, if ten times
//! the lines take over twelve times as long, or if they take 2 GiB.

#[path = "../support/measure.rs"]
mod measure;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use measure::{Cost, measure};

const TREELENS: &str = env!("CARGO_BIN_EXE_treelens");
/// The flags with which jscpd finds the most.
const JSCPD: &str =
    "--skip-comments --ignore-identifiers --ignore-literals --max-gap-lines 3 --similarity -- .";
const LEFT_OUT: [&str; 7] =
    ["test", "tests", "idle_test", "site-packages", "dist-packages", "encodings", "__pycache__"];
const MAX_GROWTH: f64 = 12.0;
const MAX_MIB: u64 = 2048;

fn main() -> ExitCode {
    let given = std::env::args_os().skip(1).map(PathBuf::from).find(|path| path.is_dir());
    let files = read(&given.unwrap_or_else(standard_library));
    println!("| Input | Tool | Lines | Classes | Time | Peak memory |\n|---|---|--:|--:|--:|--:|");

    let once = copies(&files, 1);
    let ours = search("The code base", once.path());
    let has_jscpd = Command::new("jscpd").arg("--version").output().is_ok();
    let theirs =
        has_jscpd.then(|| measure(once.path(), "jscpd", &JSCPD.split(' ').collect::<Vec<_>>()));
    theirs.iter().for_each(|cost| println!("| The code base | jscpd | | | {} |", figures(cost)));
    let tenfold = search("Ten copies of it", copies(&files, 10).path());
    let function = [(
        PathBuf::from("total.py"),
        include_bytes!("../../tests/clones/samples/total.py").to_vec(),
    )];
    for count in [500, 5000] {
        search(&format!("{count} copies of one function"), copies(&function, count).path());
    }

    let growth = tenfold.time.div_duration_f64(ours.time);
    println!("\nTen times the lines take {growth:.1} times as long.");
    let ratio = theirs.map(|theirs| ours.time.div_duration_f64(theirs.time));
    match ratio {
        Some(ratio) => println!("treelens takes {ratio:.2} times as long as jscpd."),
        None => println!("jscpd is not on PATH; `npm install --global jscpd` installs it."),
    }
    ExitCode::from(u8::from(
        growth > MAX_GROWTH || tenfold.peak_mib >= MAX_MIB || ratio > Some(1.0),
    ))
}

fn standard_library() -> PathBuf {
    let script = "import sysconfig; print(sysconfig.get_path('stdlib'), end='')";
    let output =
        Command::new("python3").args(["-c", script]).output().expect("python3, or a folder");
    String::from_utf8(output.stdout).expect("a path in UTF-8").into()
}

/// The Python and Rust files under a folder.
fn read(root: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let mut walk = ignore::WalkBuilder::new(root);
    walk.standard_filters(false)
        .filter_entry(|entry| !LEFT_OUT.iter().any(|name| entry.file_name() == *name));
    let paths = walk.build().flatten().map(ignore::DirEntry::into_path);
    let sources = paths.filter(|path| path.extension().is_some_and(|it| it == "py" || it == "rs"));
    sources
        .filter_map(|path| Some((path.strip_prefix(root).ok()?.into(), fs::read(&path).ok()?)))
        .collect()
}

/// Copies are the hardest way to grow: every line is then in a clone, and every class has more members.
fn copies(files: &[(PathBuf, Vec<u8>)], count: usize) -> tempfile::TempDir {
    let folder = tempfile::Builder::new().prefix("clones").tempdir().expect("a temporary folder");
    for (copy, (path, bytes)) in
        (0..count).flat_map(|copy| files.iter().map(move |file| (copy, file)))
    {
        let path = folder.path().join(copy.to_string()).join(path);
        fs::create_dir_all(path.parent().expect("a folder"))
            .and_then(|()| fs::write(&path, bytes))
            .expect("room");
    }
    folder
}

fn search(name: &str, folder: &Path) -> Cost {
    let arguments = ["clones", "--no-cache", "--format", "json"];
    let output =
        Command::new(TREELENS).args(arguments).current_dir(folder).output().expect("treelens");
    let summary =
        &serde_json::from_slice::<serde_json::Value>(&output.stdout).expect("JSON")["summary"];
    let cost = measure(folder, TREELENS, &arguments);
    println!(
        "| {name} | treelens | {} | {} | {} |",
        summary["lines"],
        summary["classes"],
        figures(&cost)
    );
    cost
}

fn figures(cost: &Cost) -> String {
    format!("{:.2} s | {} MiB", cost.time.as_secs_f64(), cost.peak_mib)
}
