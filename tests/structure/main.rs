//! Holds the source tree to the rules in `docs/architecture.md`.

mod circles;

use std::fs;
use std::path::{Path, PathBuf};

/// Each module, and those that it may use. They all come before it.
const ORDER: &[(&str, &str)] = &[
    ("sides", ""),
    ("tree", ""),
    ("ted", "tree"),
    ("subforest", "tree ted"),
    ("mhdiff", "tree ted"),
    ("syntax", "tree"),
    ("diff", "sides tree ted mhdiff syntax"),
    ("refactor", "tree syntax diff"),
    ("risks", "tree syntax diff"),
    ("digest", "tree syntax diff risks"),
    ("clones", "tree ted subforest syntax diff"),
    ("search", "tree ted subforest syntax clones"),
    ("workspace", "sides syntax"),
    ("cache", ""),
    ("review", "sides syntax diff refactor risks digest clones workspace cache"),
    ("report", "tree syntax diff refactor risks digest clones search workspace review"),
    ("lsp", "sides tree syntax diff refactor risks digest clones search workspace review report"),
    (
        "cli",
        "sides tree ted subforest mhdiff syntax diff refactor risks digest clones search workspace cache review report lsp",
    ),
];

/// A library, and the modules that may know of it.
const CONFINED: [(&str, &str); 6] = [
    ("tree_sitter::", "syntax"),
    ("tower_lsp_server", "lsp"),
    ("tokio::", "lsp"),
    ("clap::", "cli"),
    ("std::fs", "workspace cache review lsp cli"),
    ("process::Command", "workspace cli"),
];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files(folder: &str, extension: &str) -> Vec<(PathBuf, String)> {
    let paths = ignore::Walk::new(root().join(folder)).map(|entry| entry.unwrap().into_path());
    let wanted = paths.filter(|path| path.extension().is_some_and(|it| it == extension));
    let found: Vec<_> =
        wanted.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect();
    assert!(!found.is_empty(), "no .{extension} file in {folder}");
    found
}

/// The code of a module without its tests.
fn sources(module: &str) -> impl Iterator<Item = (PathBuf, String)> {
    let is_test = |path: &Path| {
        path.strip_prefix(root())
            .unwrap()
            .iter()
            .any(|part| part.to_string_lossy().starts_with("test"))
    };
    let code =
        files(&format!("src/{module}"), "rs").into_iter().filter(move |(path, _)| !is_test(path));
    code.map(|(path, text)| {
        (path, text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned())
    })
}

#[test]
fn modules_use_only_those_before_them() {
    for (module, allowed) in ORDER.iter().copied() {
        for (path, text) in sources(module) {
            for rest in text.split("crate::").skip(1) {
                let group = rest.strip_prefix('{').and_then(|names| names.split('}').next());
                for path_in_crate in group.map_or(vec![rest], |names| names.split(", ").collect()) {
                    let used =
                        path_in_crate.split(|it: char| !it.is_ascii_lowercase()).next().unwrap();
                    let is_allowed =
                        used == module || allowed.split_whitespace().any(|it| it == used);
                    assert!(
                        is_allowed,
                        "{} uses crate::{}",
                        path.display(),
                        rest.lines().next().unwrap()
                    );
                }
            }
        }
    }
}

#[test]
fn libraries_stay_at_their_edge() {
    for (module, _) in ORDER.iter().copied() {
        for (path, text) in sources(module) {
            for (library, _) in
                CONFINED.iter().filter(|(_, owners)| !owners.split(' ').any(|it| it == module))
            {
                assert!(!text.contains(library), "{} uses {library}", path.display());
            }
        }
    }
}

#[test]
fn every_file_says_its_job_in_its_first_line() {
    for (path, text) in
        ["src", "tests", "benches"].into_iter().flat_map(|folder| files(folder, "rs"))
    {
        let is_sample = path.iter().any(|part| part == "samples");
        assert!(is_sample || text.starts_with("//! "), "{}", path.display());
    }
}

#[test]
fn the_manual_links_only_to_files_that_exist() {
    let top = ["README.md", "CONTRIBUTING.md"]
        .map(|name| (root().join(name), fs::read_to_string(root().join(name)).unwrap()));
    for (path, text) in files("docs", "md").into_iter().chain(top) {
        // What stands between backticks is an example, and no link.
        let text = text.split('`').step_by(2).collect::<String>();
        let targets = text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        // Pictures and plugins are not in the crate's package.
        let is_checked = |target: &&str| {
            !target.contains(':') && (root().join("editors").exists() || target.ends_with(".md"))
        };
        for target in targets.filter(is_checked) {
            assert!(
                path.parent().unwrap().join(target).exists(),
                "{} links to {target}",
                path.display()
            );
        }
    }
}
