//! The language server, measured from outside: `cargo bench --bench server [-- keys|memory|hostile]`.
//!
//! Memory and CPU time are read from `/proc`, so those parts need Linux.

#[path = "../../tests/lsp/client.rs"]
mod client;
#[path = "../support/extremes.rs"]
mod extremes;
mod inputs;

use std::process::{ExitCode, Stdio};
use std::time::{Duration, Instant};

use client::{Editor, Folder, isolated};
use extremes::{EXTREMES, Extreme, MAX_MIB, MAX_SECONDS};
use inputs::Sample;
use serde_json::json;

fn main() -> ExitCode {
    let chosen: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let parts = [("keys", keys as fn() -> bool), ("memory", memory), ("hostile", hostile)];
    let parts =
        parts.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|it| it == name));
    if parts.filter(|(_, holds)| !holds()).count() == 0 {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

fn verdict(holds: bool) -> &'static str {
    if holds { "ok" } else { "MISSED" }
}

/// An editor on a file that already has some changes, with the server at rest.
fn editing(sample: &Sample) -> (Folder, Editor) {
    let folder = Folder::committed(&[(sample.name, &sample.base)]);
    let mut editor = Editor::start(&folder);
    editor.open_with(sample.name, &sample.edited);
    editor.diagnostics(sample.name);
    (folder, editor)
}

/// Types the sample's line key by key in one function, and returns the time to each key's diagnostics.
fn type_line(editor: &mut Editor, sample: &Sample, function: usize) -> Vec<Duration> {
    let start = editor.text(sample.name).match_indices(sample.before).nth(function).unwrap().0;
    editor.splice(sample.name, start..start, "\n");
    editor.wait_until(|editor| editor.current_diagnostics(sample.name).is_some());
    let press = |(offset, key): (usize, char)| {
        let began = Instant::now();
        editor.splice(sample.name, start + offset..start + offset, &key.to_string());
        editor.wait_until(|editor| editor.current_diagnostics(sample.name).is_some());
        began.elapsed()
    };
    let times = sample.line.char_indices().map(press).collect();
    editor.splice(sample.name, start..start + sample.line.len() + 1, "");
    times
}

fn percentile(times: &mut [Duration], share: usize) -> f64 {
    times.sort_unstable();
    times[(times.len() - 1) * share / 100].as_secs_f64() * 1e3
}

/// A keystroke must reach its diagnostics in half the time of a cold diff.
fn keys() -> bool {
    println!(
        "{:8} {:>6} {:>10} {:>11} {:>9} {:>6}",
        "file", "lines", "cold diff", "key median", "key p95", "ratio"
    );
    let measure = |sample: Sample| {
        let (folder, mut editor) = editing(&sample);
        let edited = format!("edited-{}", sample.name);
        let files = Folder::outside_git(&[(&edited, &sample.edited)]);
        let (mut cold, mut keys) = (Vec::new(), Vec::new());
        for function in (10..inputs::FUNCTIONS).step_by(inputs::FUNCTIONS / 12) {
            keys.extend(type_line(&mut editor, &sample, function));
            editor.diagnostics(sample.name);
            let mut diff = isolated(env!("CARGO_BIN_EXE_treelens"));
            diff.arg("diff")
                .arg(folder.path().join(sample.name))
                .arg(files.path().join(&edited))
                .stdout(Stdio::null());
            let began = Instant::now();
            assert!(diff.status().unwrap().success());
            cold.push(began.elapsed());
        }
        let (cold, median, slow) =
            (percentile(&mut cold, 50), percentile(&mut keys, 50), percentile(&mut keys, 95));
        let (lines, ratio) = (sample.edited.lines().count(), median / cold);
        println!(
            "{:8} {lines:6} {cold:7.1} ms {median:8.1} ms {slow:6.1} ms {ratio:6.2}  {}",
            sample.name,
            verdict(ratio <= 0.5)
        );
        ratio <= 0.5
    };
    [inputs::python(), inputs::rust()].map(measure) == [true; 2]
}

/// A field of the server's `/proc/PID/status`, in MiB.
fn mebibytes(editor: &Editor, field: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", editor.server.id())).unwrap();
    let line = status.lines().find(|line| line.starts_with(field)).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() / 1024.0
}

/// The nanoseconds that the server's threads have run.
fn cpu_time(editor: &Editor) -> u64 {
    let threads = std::fs::read_dir(format!("/proc/{}/task", editor.server.id())).unwrap();
    let statistics = threads
        .filter_map(|thread| std::fs::read_to_string(thread.ok()?.path().join("schedstat")).ok());
    statistics.map(|text| text.split(' ').next().unwrap().parse::<u64>().unwrap()).sum()
}

/// Memory must stay flat over 10,000 edits, and the server must then use no CPU at all.
fn memory() -> bool {
    let sample = inputs::python();
    let (_folder, mut editor) = editing(&sample);
    let (mut edits, mut sizes) = (0, Vec::<f64>::new());
    while edits < 10_000 {
        edits += type_line(&mut editor, &sample, edits % inputs::FUNCTIONS).len() + 2;
        if sizes.len().is_multiple_of(12) {
            editor.ask_about("textDocument/codeLens", sample.name);
            editor.diagnostics(sample.name);
            editor.received.clear();
        }
        sizes.push(mebibytes(&editor, "VmRSS"));
    }
    let fifths: Vec<_> = sizes
        .chunks(sizes.len().div_ceil(5))
        .map(|it| it.iter().sum::<f64>() / it.len() as f64)
        .collect();
    let is_flat = fifths[4] <= fifths[1] * 1.1;
    println!("mean MiB in each fifth of {edits} edits: {fifths:.1?}  {}", verdict(is_flat));

    editor.diagnostics(sample.name);
    std::thread::sleep(Duration::from_secs(2));
    let before = cpu_time(&editor);
    std::thread::sleep(Duration::from_secs(5));
    let used = cpu_time(&editor).saturating_sub(before);
    println!("CPU time in 5 idle seconds: {used} ns  {}", verdict(used == 0));
    is_flat && used == 0
}

/// Each hostile file must get diagnostics, lenses and clones within 10 s and 1.5 GiB.
fn hostile() -> bool {
    println!(
        "{:46} {:>12} {:>12} {:>10} {:>12}",
        "input", "diagnostics", "everything", "peak", "next key"
    );
    let measure = |extreme: &Extreme| {
        let Extreme { title, name, .. } = extreme;
        let [old, new] = &extreme.generate();
        let folder = Folder::committed(&[(name, old)]);
        let mut editor = Editor::start(&folder);
        editor.drops_results = true;
        let began = Instant::now();
        editor.open_with(name, new);
        editor.wait_until(|editor| editor.current_diagnostics(name).is_some());
        let first = began.elapsed().as_secs_f64();
        let is_reported = !editor.diagnostics(name).is_empty();
        for method in ["textDocument/codeLens", "treelens/spans", "treelens/alignment"] {
            editor.ask_about(method, name);
        }
        editor.ask("treelens/changes", json!({}));
        let all = began.elapsed().as_secs_f64();
        editor.splice(name, 0..0, "x");
        editor.wait_until(|editor| editor.current_diagnostics(name).is_some());
        let (key, peak) = (began.elapsed().as_secs_f64() - all, mebibytes(&editor, "VmHWM"));
        let holds = is_reported && all.max(key) <= MAX_SECONDS && peak <= MAX_MIB as f64;
        println!(
            "{title:46} {first:10.2} s {all:10.2} s {peak:6.0} MiB {key:10.2} s  {}",
            verdict(holds)
        );
        holds
    };
    EXTREMES.iter().filter(|input| !measure(input)).count() == 0
}
