//! No files of `src/` use each other in a circle.
//!
//! A file uses another if it has a path to an item that the other defines. A path through a re-export
//! counts for the file that defines the item, and a re-export itself is no use. Tests are left out.

use std::collections::{BTreeMap, BTreeSet};

use super::{root, sources};

/// A path from the crate's root, such as `["diff", "model"]`.
type Path = Vec<String>;

/// What one file's text says about names.
#[derive(Default)]
struct Module {
    /// The names that it imports or re-exports, and where they lead.
    imports: BTreeMap<String, Path>,
    /// The modules from which it takes every name.
    globs: Vec<Path>,
    defined: BTreeSet<String>,
    used: Vec<Path>,
}

/// Words, `::` and single marks, without comments and strings.
fn tokens(text: &str) -> Vec<&str> {
    let is_word = |it: char| it.is_alphanumeric() || it == '_';
    let (mut rest, mut found) = (text.trim_start(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            _ if rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
            _ if rest.starts_with("r#\"") => rest.find("\"#").unwrap() + 2,
            _ if rest.starts_with("r\"") => rest[2..].find('"').unwrap() + 3,
            _ if rest.starts_with("'\"'") => 3,
            _ if rest.starts_with("'\\\"'") => 4,
            _ if rest.starts_with("::") => 2,
            '"' => string_length(rest),
            _ if is_word(first) => rest.find(|it| !is_word(it)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        found.extend(Some(&rest[..length]).filter(|it| !it.starts_with("//")));
        rest = rest[length..].trim_start();
    }
    found
}

fn string_length(text: &str) -> usize {
    let mut at = 1;
    while text.as_bytes()[at] != b'"' {
        at += if text.as_bytes()[at] == b'\\' { 2 } else { 1 };
    }
    at + 1
}

/// Reads `a::{b, c::d as e}` into its paths, each with the name that it is given.
fn read_paths(tokens: &mut &[&str], mut path: Path, found: &mut Vec<(String, Path)>) {
    while let [segment, "::", rest @ ..] = *tokens {
        path.push(segment.to_string());
        *tokens = rest;
    }
    let Some((&last, rest)) = tokens.split_first() else { return };
    *tokens = rest;
    if last == "{" {
        while tokens[0] != "}" {
            read_paths(tokens, path.clone(), found);
            *tokens = tokens.strip_prefix(&[","]).unwrap_or(tokens);
        }
        *tokens = &tokens[1..];
        return;
    }
    path.extend((last != "self").then(|| last.to_owned()));
    let mut name = path.last().cloned().unwrap_or_default();
    if let ["as", alias, rest @ ..] = *tokens {
        (name, *tokens) = (alias.to_string(), rest);
    }
    found.push((name, path));
}

fn absolute(home: &Path, path: Path) -> Path {
    let mut whole = home.clone();
    for segment in path {
        match segment.as_str() {
            "crate" => whole.clear(),
            "super" => drop(whole.pop()),
            "self" => {}
            _ => whole.push(segment),
        }
    }
    whole
}

impl Module {
    fn read(home: &Path, text: &str) -> Self {
        let (tokens, mut module) = (tokens(text), Self::default());
        let (mut rest, mut previous) = (&tokens[..], "");
        while !rest.is_empty() {
            let mut paths = Vec::new();
            match *rest {
                // A visibility names a module without using it.
                ["pub", "(", ..] => {
                    rest = &rest[rest.iter().position(|&it| it == ")").unwrap() + 1..];
                    previous = "pub";
                    continue;
                }
                ["use", next, ..] if next != "<" => {
                    rest = &rest[1..];
                    read_paths(&mut rest, Vec::new(), &mut paths);
                    for (name, path) in paths {
                        module.import(name, absolute(home, path), previous == "pub");
                    }
                }
                [_, "::", ..] => {
                    read_paths(&mut rest, Vec::new(), &mut paths);
                    module.used.extend(paths.into_iter().map(|(_, path)| absolute(home, path)));
                }
                ["struct" | "enum" | "fn" | "type" | "trait" | "const" | "static", name, ..] => {
                    module.defined.insert(name.to_owned());
                    rest = &rest[1..];
                }
                [first, ..] => {
                    (previous, rest) = (first, &rest[1..]);
                    continue;
                }
                [] => break,
            }
            previous = "";
        }
        module
    }

    fn import(&mut self, name: String, mut path: Path, is_export: bool) {
        self.used.extend((!is_export).then(|| path.clone()));
        if name == "*" {
            path.pop();
            self.globs.push(path);
        } else {
            self.imports.insert(name, path);
        }
    }
}

struct Crate(BTreeMap<Path, Module>);

impl Crate {
    /// Each file is given by its path in `src/` and its text.
    fn read(files: impl Iterator<Item = (String, String)>) -> Self {
        let module = |(file, text): (String, String)| {
            let name = file.trim_end_matches(".rs").trim_end_matches("/mod");
            let home: Path = name.split('/').map(str::to_owned).collect();
            let module = Module::read(&home, &text);
            (home, module)
        };
        Self(files.map(module).collect())
    }

    /// The module that defines the item at a path, if that is in this crate.
    fn definer(&self, path: &[String]) -> Option<&Path> {
        let mut prefixes = (1..=path.len()).rev().map(|length| &path[..length]);
        let (home, module) = prefixes.find_map(|prefix| self.0.get_key_value(prefix))?;
        let (name, rest) = path[home.len()..].split_first()?;
        if module.defined.contains(name) || name == "*" {
            return Some(home);
        }
        match module.imports.get(name) {
            // `use std::io` reads as a path into the module itself, and leads nowhere.
            Some(target) if target.starts_with(&path[..=home.len()]) => None,
            Some(target) => self.definer(&[target, rest].concat()),
            None => (module.globs.iter().filter(|glob| glob.len() > home.len()))
                .filter(|glob| self.0.contains_key(*glob))
                .find_map(|glob| self.definer(&[glob, &path[home.len()..]].concat())),
        }
    }

    /// Each group of modules that all reach one another.
    fn circles(&self) -> BTreeSet<String> {
        let uses = |home| self.0[home].used.iter().filter_map(|path| self.definer(path));
        let uses: BTreeMap<_, BTreeSet<_>> =
            self.0.keys().map(|home| (home, uses(home).collect())).collect();
        let reach = |start| {
            let (mut seen, mut waiting) = (BTreeSet::from([start]), vec![start]);
            while let Some(home) = waiting.pop() {
                waiting.extend(uses[home].iter().filter(|&&used| seen.insert(used)));
            }
            seen
        };
        let reached: BTreeMap<_, _> = self.0.keys().map(|home| (home, reach(home))).collect();
        let group = |home| {
            let mutual = reached[home].iter().filter(|other| reached[*other].contains(home));
            mutual.map(|it| it.join("::")).collect::<Vec<_>>()
        };
        self.0.keys().map(group).filter(|it| it.len() > 1).map(|it| it.join(" ")).collect()
    }
}

#[test]
fn no_files_use_each_other_in_a_circle() {
    let named = |(path, text): (std::path::PathBuf, String)| {
        let inside = path.strip_prefix(root().join("src")).unwrap();
        (inside.to_string_lossy().replace('\\', "/"), text)
    };
    let circles = Crate::read(sources("").map(named)).circles();
    assert!(circles.is_empty(), "these use each other in circles: {circles:#?}");
}

#[test]
fn a_circle_is_seen_however_it_is_written() {
    let circles = |index: &str, one: &str, two: &str| {
        let files = [("m/mod.rs", index), ("m/one.rs", one), ("m/two.rs", two)];
        Vec::from_iter(
            Crate::read(files.map(|it| (it.0.into(), it.1.into())).into_iter()).circles(),
        )
    };
    let one = "use super::two::Two; pub(in crate::m) struct One;";
    for (index, two) in [
        ("", "use super::one::One;"),
        ("", "use crate::m::{one::{One as First}};"),
        ("", "fn f(_: super::one::One) {}"),
        ("", "use super::one; fn f(_: one::One) {}"),
        ("pub(crate) use one::One;", "use super::One;"),
        ("pub use self::one::*;", "use crate::m::One;"),
    ] {
        assert_eq!(circles(index, one, &format!("{two} struct Two;")), ["m::one m::two"], "{two}");
    }
    let two = "// super::one::One\n const A: &str = \"super::one::One\"; struct Two;";
    assert!(circles("pub use one::One; pub use two::Two;", one, two).is_empty());
    assert_eq!(circles("fn f(_: one::One) {}", "use super::f; struct One;", ""), ["m m::one"]);
}
