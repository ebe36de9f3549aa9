//! Real edits between published releases, file by file as whole processes: `cargo bench --bench releases`.
//!
//! treelens is measured beside the bare parse, `git diff` and, if `difft` is on `PATH`, difftastic.
//! It fails if an answer is false or falls back to text, or if a target of speed is missed.

#[path = "../support/answer.rs"]
mod answer;
mod corpus;
#[path = "../support/measure.rs"]
mod measure;
mod plot;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;

use answer::{Answer, treelens};
use measure::{Cost, fastest};

const MAX_TOTAL_RATIO: f64 = 1.5;
const MAX_SLOWEST_RATIO: f64 = 3.0;
const RUNS: usize = 3;
/// With this flag and two files, the benchmark is the bare parser.
const PARSE: &str = "--parse";

type Pair = [PathBuf; 2];

/// A tool, and what each pair cost it.
struct Tool {
    name: &'static str,
    command: fn() -> Command,
    costs: Vec<Cost>,
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    if let [flag, old, new] = arguments.as_slice()
        && flag == PARSE
    {
        return parse([old, new]);
    }
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("releases");
    fs::create_dir_all(&cache).expect("a folder in target");
    let pairs = corpus::changed_files(&cache);
    let mut holds = check_answers(&pairs);

    let mut tools = tools(!arguments.iter().any(|it| it == "--no-difftastic"));
    // The tools take turns, so that a busy spell of the machine slows them all.
    for pair in &pairs {
        for tool in &mut tools {
            tool.costs.push(fastest((tool.command)().args(pair).stderr(Stdio::null()), RUNS));
        }
    }
    print_costs(&tools);
    holds &= check_targets(&pairs, &tools[0], &tools[1]);
    print_stages(&pairs);

    let title = format!("Time for each of {} changed Rust and Python files", pairs.len());
    let curves: Vec<_> = tools.iter().map(|tool| (tool.name, tool.sorted_milliseconds())).collect();
    let plot = cache.join("releases.svg");
    fs::write(&plot, plot::svg(&title, &curves)).expect("the plot");
    println!("\nThe plot is {}", plot.display());
    ExitCode::from(u8::from(!holds))
}

/// tree-sitter alone, on one file after the other. Like treelens, it ends without freeing the trees.
fn parse(paths: [&String; 2]) -> ExitCode {
    for path in paths {
        let grammar = match path.ends_with(".rs") {
            true => tree_sitter_rust::LANGUAGE,
            false => tree_sitter_python::LANGUAGE,
        };
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&grammar.into()).expect("a grammar");
        std::mem::forget(parser.parse(fs::read(path).expect(path), None).expect("a tree"));
    }
    ExitCode::SUCCESS
}

/// treelens first, and the bare parse second.
fn tools(wants_difftastic: bool) -> Vec<Tool> {
    fn with(mut command: Command, arguments: &[&str]) -> Command {
        command.args(arguments);
        command
    }
    let tool = |name, command: fn() -> Command| Tool { name, command, costs: Vec::new() };
    let mut tools = vec![
        tool("treelens", || with(treelens(), &["diff"])),
        tool("bare parse", || {
            with(Command::new(std::env::current_exe().expect("a path")), &[PARSE])
        }),
        tool("git diff", || with(Command::new("git"), &["diff", "--no-index", "--no-ext-diff"])),
    ];
    if wants_difftastic && Command::new("difft").arg("--version").output().is_ok() {
        tools.push(tool("difftastic", || Command::new("difft")));
    }
    tools
}

impl Tool {
    fn total(&self, part: fn(&Cost) -> Duration) -> f64 {
        self.costs.iter().map(part).sum::<Duration>().as_secs_f64()
    }

    fn sorted_milliseconds(&self) -> Vec<f64> {
        let mut times: Vec<_> = self.costs.iter().map(|it| it.time.as_secs_f64() * 1e3).collect();
        times.sort_by(f64::total_cmp);
        times
    }
}

fn check_answers(pairs: &[Pair]) -> bool {
    let (mut faults, mut changes) = (0, 0);
    for [old, new] in pairs {
        let remarks = match Answer::checked([old, new]) {
            Ok(Answer { files: [file], changes: found }) => {
                faults += usize::from(file.engine != "tree");
                changes += found.len();
                file.notes
            }
            Err(fault) => {
                faults += 1;
                vec![fault]
            }
        };
        remarks.iter().for_each(|remark| println!("{}: {remark}", new.display()));
    }
    let size = |path: &PathBuf| path.metadata().expect("a file").len();
    let megabytes = pairs.iter().flatten().map(size).sum::<u64>() as f64 / 1e6;
    let files = pairs.len();
    println!(
        "\n{files} pairs, {megabytes:.1} MB: {changes} changes, {faults} faults or text fallbacks"
    );
    faults == 0
}

fn print_costs(tools: &[Tool]) {
    println!("\n| Tool | Total | CPU time | Median | p99 | Slowest | Peak memory | Crashes |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for tool in tools {
        let times = tool.sorted_milliseconds();
        let [median, p99, slowest] =
            [50, 99, 100].map(|share| times[(times.len() - 1) * share / 100]);
        println!(
            "| {} | {:.2} s | {:.2} s | {median:.1} ms | {p99:.0} ms | {slowest:.0} ms | {} MiB | {} |",
            tool.name,
            tool.total(|cost| cost.time),
            tool.total(|cost| cost.cpu),
            tool.costs.iter().map(|cost| cost.peak_mib).max().unwrap_or(0),
            // `git diff` exits with 1 for files that differ.
            tool.costs.iter().filter(|cost| !matches!(cost.code, Some(0 | 1))).count(),
        );
    }
}

fn check_targets(pairs: &[Pair], ours: &Tool, bare: &Tool) -> bool {
    let total = ours.total(|cost| cost.time) / bare.total(|cost| cost.time);
    println!("\nIn all: {total:.2} times the bare parse (target {MAX_TOTAL_RATIO})");
    println!("The slowest 1% (target {MAX_SLOWEST_RATIO}):");
    let mut slowest: Vec<_> = (0..pairs.len()).collect();
    slowest.sort_by_key(|&pair| std::cmp::Reverse(ours.costs[pair].time));
    let mut holds = total <= MAX_TOTAL_RATIO && ours.costs.iter().all(|cost| cost.code == Some(0));
    for &pair in &slowest[..pairs.len().div_ceil(100)] {
        let time = ours.costs[pair].time;
        let ratio = time.div_duration_f64(bare.costs[pair].time);
        println!("  {time:.0?}, {ratio:.2} times its parse: {}", pairs[pair][1].display());
        holds &= ratio <= MAX_SLOWEST_RATIO;
    }
    holds
}

/// Adds up the lines such as `0.01s DEBUG map: close time.busy=1.2ms` that `TREELENS_LOG` prints.
fn print_stages(pairs: &[Pair]) {
    let mut stages = BTreeMap::<String, f64>::new();
    for pair in pairs {
        let output = treelens().arg("diff").args(pair).env("TREELENS_LOG", "trace").output();
        for line in String::from_utf8_lossy(&output.expect("treelens").stderr).lines() {
            let Some((head, tail)) = line.split_once(": close time.busy=") else { continue };
            let (stage, time) = (head.rsplit(' ').next(), tail.split(' ').next());
            let (stage, time) = stage.zip(time).expect("a stage and its time");
            let units = [("ns", 1e-9), ("µs", 1e-6), ("ms", 1e-3), ("s", 1.0)].into_iter();
            let mut seconds = units.filter_map(|(unit, scale)| {
                Some(time.strip_suffix(unit)?.parse::<f64>().ok()? * scale)
            });
            *stages.entry(stage.into()).or_default() += seconds.next().expect("a time");
        }
    }
    let mut stages = Vec::from_iter(stages);
    stages.sort_by(|a, b| b.1.total_cmp(&a.1));
    println!("\n| Stage | Total |\n|---|--:|");
    stages.iter().for_each(|(stage, seconds)| println!("| {stage} | {seconds:.2} s |"));
}
