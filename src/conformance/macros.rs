//! Code that a grammar rejects or leaves unparsed: what is read there, and what is named.

use std::fs;

use super::{compare, folder, read};
use crate::diff::{Verdict, promises};
use crate::refactor::{self, Paths};
use crate::report::wording;
use crate::syntax::Language;

/// The kinds of the changes, and the refactorings in words.
fn said(language: &str, old: &str, new: &str) -> (String, Vec<String>) {
    let language = Language::named(language).unwrap();
    let diff = compare(&read(language, old), &read(language, new));
    assert_eq!(promises::check(&diff), Ok(()));
    let kinds: Vec<_> = diff.changes.iter().map(|it| format!("{:?}", it.kind)).collect();
    let named = refactor::find(&diff, Paths::InOneTree);
    (
        kinds.join(" "),
        named.iter().map(|it| format!("{:?} {}", it.kind, it.subject.name())).collect(),
    )
}

fn declared(language: &str, text: &str) -> String {
    let document = read(Language::named(language).unwrap(), text);
    let tree = document.tree().unwrap();
    assert_eq!(tree.first_error(), None);
    tree.declarations().iter().map(|it| tree.text(it.name)).collect::<Vec<_>>().join(" ")
}

#[test]
fn accepted_syntax_has_no_error_and_every_word_of_it_counts() {
    let mut tried = 0;
    for language in Language::all() {
        let paths = fs::read_dir(folder(language)).unwrap().map(|entry| entry.unwrap().path());
        for path in paths.filter(|path| path.file_stem().is_some_and(|stem| stem == "accepted")) {
            let text = fs::read_to_string(&path).unwrap();
            let old = read(language, text.as_str());
            let error = old.tree().unwrap().first_error();
            assert_eq!(error.map(|at| &text[old.line(old.line_of(at))]), None, "{path:?}");
            for (at, _) in text.match_indices(|it: char| it.is_ascii_uppercase()).step_by(5) {
                let new = read(language, [&text[..at], "Q", &text[at..]].concat());
                assert_eq!(
                    compare(&old, &new).files[0].verdict,
                    Verdict::Changed,
                    "{path:?} at {at}"
                );
                tried += 1;
            }
        }
    }
    assert!(tried > 0);
}

#[test]
fn a_long_table_leaves_steps_for_the_macros_after_it() {
    let Some(language) = Language::named("cpp") else { return };
    let rows = "pair(1, 2), ".repeat(2000);
    let document = read(language, format!("Row rows[] = {{ {rows} }};\nLIB_API void run();\n"));
    assert_eq!(document.tree().unwrap().first_error(), None);
}

#[test]
fn a_function_is_renamed_in_a_macro() {
    let old =
        "when! {\n    fn tally(a: u8) -> u8 { a + 1 }\n}\nfn f() { assert!(tally(1) > 0); }\n";
    let (kinds, named) = said("rust", old, &old.replace("tally", "count"));
    assert_eq!((&*kinds, &named[..]), ("Rename", &["Rename function".to_owned()][..]));
}

#[test]
fn an_entry_that_is_no_code_costs_only_itself() {
    let text = "m! {\n    fn a() {}\n    static lazy B: u8 = 1;\n    if #[c] { fn d() {} }\n    struct E;\n}";
    assert_eq!(declared("rust", text), "a d E");
    assert_eq!(said("rust", &text.replace("lazy ", ""), text).1, [""; 0]);
}

#[test]
fn an_entry_of_plain_tokens_moves_with_its_comment() {
    let entries = [
        "    /// Where the trays are kept.\n    cupboard: Option<Cupboard> = None,\n",
        "    /// How many fans blow while it bakes.\n    fans: Fans = Fans::Exactly(1),\n",
    ];
    let text = |first: usize| format!("knobs! {{\n{}{}}}\n", entries[first], entries[1 - first]);
    assert_eq!(said("rust", &text(0), &text(1)).0, "Move");
}

#[test]
fn macros_nested_without_end_are_read() {
    let text = format!("const A: u8 = {}1{};", "m!(1 + ".repeat(2000), ")".repeat(2000));
    assert_eq!(declared("rust", &text), "A");
}

#[test]
#[cfg(feature = "cpp")]
fn specifier_macros_are_no_names() {
    let old = "LIB_BEGIN\nclass LIB_API cell {\n  LIB_HOT cell(long x LIB_TAG) : size(x) {}\n  \
        LIB_HOT static auto get() LIB_NOEXCEPT -> long;\n  long size;\n};\nLIB_END\n";
    assert_eq!(declared("cpp", old), "cell cell get size");
    assert_eq!(
        said("cpp", old, &old.replace("LIB_HOT", "LIB_COLD")),
        ("Delete Insert Delete Insert".into(), vec![])
    );
}

#[test]
#[cfg(feature = "c")]
fn a_branch_that_the_grammar_does_not_see_is_still_compared() {
    let old = "void f(int a) {\n#if WIDE\n  if (wide(a)) {\n#else\n  if (narrow(a, 1)) {\n#endif\n    go();\n  }\n}\nint b;\n";
    assert_eq!(declared("c", old), "f b");
    assert_eq!(said("c", old, &old.replace("a, 1", "a, 2")).0, "Update");
    assert_eq!(said("c", old, &old.replace("a, 1", "a,1")).0, "");
    assert_ne!(said("c", old, &old.replace("#else\n", "#else")).0, "");
    assert_eq!(said("c", old, &old.replace("a)", "n)").replace("a,", "n,")).0, "Rename");
}

#[test]
fn nothing_is_named_in_a_statement_that_did_not_parse() {
    let old = "fn f(size: u8) ?? -> u8 { 1 }\nfn g(size: u8) -> u8 { size }\n";
    assert_eq!(said("rust", old, &old.replacen("size: u8", "size: u8, b: u8", 1)).1, [""; 0]);
    assert_eq!(
        said("rust", old, &old.replace("g(size: u8", "g(size: u8, b: u8")).1,
        ["Add parameter"]
    );
}

#[test]
fn an_error_is_noted_in_a_view_only_if_a_change_touches_it() {
    let rust = Language::named("rust").unwrap();
    let old = "fn f() {\n    a(1);\n    b(? ?, 2);\n}\n";
    let notes = |from, to| {
        let diff = compare(&read(rust, old), &read(rust, old.replace(from, to)));
        assert_eq!(wording::notes(&diff.files[0]), ["parse error at line 3"]);
        (diff.files[0].verdict, wording::notes_on_changes(&diff.files[0]).len())
    };
    assert_eq!(notes("(1)", "(3)"), (Verdict::Changed, 0));
    assert_eq!(notes("(1)", "( 1, )"), (Verdict::Formatting, 0));
    assert_eq!(notes(", 2", ", 3"), (Verdict::Changed, 1));
    assert_eq!(notes(", 2", ",2"), (Verdict::Changed, 1));
}

#[test]
fn a_reformatted_table_with_an_edit_stays_within_the_budget() {
    let python = Language::named("python").unwrap();
    let table =
        |row: fn(usize) -> String| format!("x = [\n{}]\n", (0..400).map(row).collect::<String>());
    let old = table(|it| format!("['a{it}', 'b{it}'],\n"));
    let new = table(|it| format!("[\n\"a{it}\",\n\"b{it}\",\n],\n")).replace("a200", "c200");
    let diff = compare(&read(python, old), &read(python, new));
    assert_eq!((diff.changes.len(), &diff.files[0].notes[..]), (1, &[][..]));
}
