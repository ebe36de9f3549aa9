//! Generates a repository of Python files, and an uncommitted change to every one of them.

use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;

/// One file in this many gives a function to the next file.
pub const MOVE_EVERY: usize = 10;
const RENAME_FUNCTION_EVERY: usize = 5;
const RENAME_FILE_EVERY: usize = 25;
const FUNCTIONS: usize = 12;
const WORDS: [&str; 16] = [
    "order", "price", "cache", "token", "buffer", "index", "route", "frame", "limit", "query",
    "batch", "score", "state", "event", "entry", "shape",
];

/// Returns the number of lines in the new versions.
pub fn create(root: &Path, files: usize) -> usize {
    let git = |arguments: &str| {
        let mut command = Command::new("git");
        command.args([
            "-c",
            "user.name=Bench",
            "-c",
            "user.email=bench@example.com",
            "-c",
            "commit.gpgsign=false",
        ]);
        command.args(["-c", "gc.auto=0"]).args(arguments.split(' ')).current_dir(root);
        assert!(command.output().expect("git").status.success(), "git {arguments}");
    };
    let path =
        |file: usize, stem: &str| root.join(format!("package_{}/{stem}_{file}.py", file / 50));
    let mut random = Rng::with_seed(1);
    let mut modules: Vec<Vec<String>> = (0..files)
        .map(|file| (0..FUNCTIONS).map(|index| function(file, index, &mut random)).collect())
        .collect();
    git("init");
    for (file, functions) in modules.iter().enumerate() {
        let path = path(file, "module");
        fs::create_dir_all(path.parent().expect("a folder")).expect("a new folder");
        fs::write(path, functions.join("\n\n")).expect("a new file");
    }
    git("add --all");
    git("commit --no-verify --message base");

    let mut lines = 0;
    for file in 0..files {
        if file % MOVE_EVERY == 0 {
            let moved = modules[file].pop().expect("a function");
            modules[file + 1].push(moved);
        }
        let functions = &mut modules[file];
        functions[2] = functions[2].replacen("    return ", "    return 1 + ", 1);
        functions[7] = functions[7].replacen(":\n", &format!(":\n{}", statement(&mut random)), 1);
        let mut text = functions.join("\n\n");
        if file % RENAME_FUNCTION_EVERY == 0 {
            text = text.replace(&format!("step_{file}_0("), &format!("prepare_{file}("));
        }
        lines += text.lines().count();
        fs::remove_file(path(file, "module")).expect("an old file");
        fs::write(
            path(file, if file % RENAME_FILE_EVERY == 0 { "renamed" } else { "module" }),
            text,
        )
        .expect("a file");
    }
    git("add --all");
    lines
}

fn function(file: usize, index: usize, random: &mut Rng) -> String {
    let body: String = (0..random.usize(5..12)).map(|_| statement(random)).collect();
    let callee = if (1..4).contains(&index) { format!("step_{file}_0") } else { name(random) };
    format!(
        "def step_{file}_{index}(source, options):\n{body}    return {callee}(source, {})\n",
        name(random)
    )
}

fn statement(random: &mut Rng) -> String {
    let [a, b, c, d] = [(); 4].map(|()| expression(random, 2));
    let target = name(random);
    match random.u8(..6) {
        0 => format!("    if {a} > {b}:\n        raise ValueError({c})\n"),
        1 => format!("    for item in {a}:\n        {target}.append({b})\n"),
        2 => format!("    {target} = [{a} for item in {b} if {c}]\n"),
        3 => format!("    source.{target}({a}, key={d})\n"),
        _ => format!("    {target} = {a}\n"),
    }
}

fn expression(random: &mut Rng, depth: usize) -> String {
    match random.u8(..if depth == 0 { 3 } else { 7 }) {
        0 => name(random),
        1 => format!("options.{}", name(random)),
        2 => format!("len({}) - {}", name(random), random.u16(..1000)),
        3 => format!("{}({})", name(random), expression(random, depth - 1)),
        4 => format!("{}[{}]", name(random), expression(random, depth - 1)),
        5 => format!("({} * {})", expression(random, depth - 1), expression(random, depth - 1)),
        _ => format!("source.get(\"{}\")", name(random)),
    }
}

fn name(random: &mut Rng) -> String {
    [(); 2].map(|()| WORDS[random.usize(..WORDS.len())]).join("_")
}
