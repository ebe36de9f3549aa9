//! Tells test code and vendored code from the product's own, by the marks in `grammars/tests.toml`.

use std::ops::Range;
use std::path::Path;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::nodes::Statement;
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// An opening is looked for in this much of a line, so that one long line is not quadratic.
const MAX_OPENING_BYTES: usize = 200;

static MARKS: LazyLock<Marks> = LazyLock::new(|| {
    toml::from_str(include_str!("../../../grammars/tests.toml")).expect("tests.toml is valid")
});

/// The file explains each field.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Marks {
    vendored: Vec<String>,
    vendored_at_top: Vec<String>,
    folders: Vec<String>,
    domains: Vec<String>,
    files: Vec<String>,
    openings: FxHashMap<String, Vec<String>>,
}

/// Whether all of a file is test code, by its path within the project.
pub(in crate::clones) fn is_test_path(path: &Path) -> bool {
    folders(path).any(|folder| fits_any(&MARKS.folders, &folder))
        || path.file_name().is_some_and(|name| fits_any(&MARKS.files, &name.to_string_lossy()))
}

/// Whether a file is a copy from another project, by its path within this one.
pub(in crate::clones) fn is_vendored_path(path: &Path) -> bool {
    folders(path).any(|folder| MARKS.vendored.contains(&folder))
        || folders(path).next().is_some_and(|folder| MARKS.vendored_at_top.contains(&folder))
}

/// In lower case, and without those that spell the name of a package.
fn folders(path: &Path) -> impl Iterator<Item = String> {
    let all = path.parent().into_iter().flatten().map(|it| it.to_string_lossy().to_lowercase());
    all.take_while(|folder| !MARKS.domains.contains(folder))
}

/// Marks the statements that say of themselves that they are tests, and all that lie in them.
pub(super) fn mark_tests(tree: &SyntaxTree, statements: &mut [Statement]) {
    let Some(openings) = MARKS.openings.get(tree.language().name()) else { return };
    let mut node = NodeId(1);
    while node.index() < tree.len() {
        let is_marked = tree.is(node, Roles::UNIT)
            && !tree.is(node, Roles::COMMENT | Roles::ATTRIBUTE)
            && first_lines(tree, node).any(|line| fits_any(openings, line));
        if is_marked {
            let inside = starting_in(statements, tree.range(node));
            statements[inside].iter_mut().for_each(|statement| statement.is_test = true);
        }
        node = if is_marked { tree.after(node) } else { NodeId(node.0 + 1) };
    }
}

/// The first line of each attribute of a statement, and that of the statement itself.
fn first_lines(tree: &SyntaxTree, statement: NodeId) -> impl Iterator<Item = &str> {
    let is_preface = move |&child: &NodeId| tree.is(child, Roles::COMMENT | Roles::ATTRIBUTE);
    let attributes = tree.children(statement).take_while(is_preface);
    let own = tree.children(statement).find(|child| !is_preface(child));
    attributes.chain(own).map(move |part| {
        let rest = &tree.source()[tree.range(part).start..];
        let rest = &rest[..rest.floor_char_boundary(MAX_OPENING_BYTES)];
        let end = memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
        rest[..end].trim_end()
    })
}

fn starting_in(statements: &[Statement], bytes: Range<usize>) -> Range<usize> {
    let before = |offset| statements.partition_point(|it| (it.bytes.start as usize) < offset);
    let start = before(bytes.start);
    start..before(bytes.end).max(start)
}

fn fits_any(patterns: &[String], text: &str) -> bool {
    // Nearly every statement differs from every opening in its first byte.
    let may_fit = |pattern: &&String| {
        pattern.starts_with('*') || pattern.bytes().next() == text.bytes().next()
    };
    patterns.iter().filter(may_fit).any(|pattern| fits(pattern, text))
}

fn fits(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = text.strip_prefix(start).and_then(|text| text.strip_suffix(end));
    let skip_past = |inner: &str| {
        middle.split('*').try_fold(0, |at, part| Some(at + inner[at..].find(part)? + part.len()))
    };
    inner.and_then(skip_past).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clones::index::{Outline, span};
    use crate::clones::options::Options;
    use crate::syntax::{Document, LanguageChoice, ParseLimits};

    #[test]
    fn test_code_is_known_by_its_path() {
        let tests = "tests/a.rs src/a/tests.rs benches/a.rs examples/a/main.go a/test_a.py a_test.go \
            src/__tests__/a.ts a.spec.tsx src/test/java/com/a/A.java ATest.kt Shop.Tests/Cart.cs \
            Tests/ShopTests/Cart.swift spec/a_spec.rb CartTest.php CartSuite.scala a_test.dart \
            a_spec.lua a.bats a_test.exs test/format-test.cc";
        let product = "src/latest.rs contest/a.py src/attestation.go src/spec/a.rs Latest.java \
            src/main/java/com/example/demo/A.java protests.rb src/workbench/a.ts";
        for (paths, expected) in [(tests, true), (product, false)] {
            for path in paths.split_whitespace() {
                assert_eq!(is_test_path(Path::new(path)), expected, "{path}");
            }
        }
    }

    #[test]
    fn test_code_is_known_by_its_opening() {
        #[rustfmt::skip]
        let samples = [
            ("a.rs", "fn a() { real(); }\n/// Why.\n#[cfg(test)]\nmod t { fn b() { mock(); } }\nfn c() { real(); }"),
            ("a.rs", "#[cfg(not(test))]\nfn a() { real(); }\n#[ignore]\n#[tokio::test(start_paused = true)]\nasync fn b() { mock(); }"),
            ("a.py", "class T(unittest.TestCase):\n    def a(self):\n        mock()\nclass A:\n    real()\n"),
            #[cfg(feature = "c")]
            ("a.c", "#ifdef LATEST\nvoid a() { real(); }\n#endif\n#ifdef APP_TEST\nvoid b() { mock(); }\n#endif\n"),
            #[cfg(feature = "java")]
            ("A.java", "class A {\n  @Test\n  void a() { mock(); }\n  @TestOnly\n  void b() { real(); }\n}"),
            #[cfg(feature = "typescript")]
            ("a.ts", "real();\nif (import.meta.vitest) {\n  mock();\n}\n"),
        ];
        for (path, text) in samples {
            let (choice, limits) = (LanguageChoice::Detect, ParseLimits::default());
            let document = Document::from_bytes(path, text.into(), choice, limits);
            let outline = Outline::new(&document, &Options::default()).unwrap();
            for (call, expected) in [("mock", true), ("real", false)] {
                let is_call = |it: &&Statement| text[span(&it.bytes)].starts_with(call);
                let mut marks: Vec<_> =
                    outline.statements.iter().filter(is_call).map(|it| it.is_test).collect();
                marks.dedup();
                assert_eq!(marks, [expected], "{call} in {text}");
            }
        }
    }
}
