//! Gives each scanner a text that would end the process or be misread, in every way that a text arrives.

use crate::syntax::{Document, Language, LanguageChoice, ParseLimits, ReadingNote};

/// A language, a text of some size, a size that is parsed, and one that is too much.
type Case = (&'static str, fn(usize) -> String, usize, usize);

fn nested(head: &str, opener: &str, closer: &str, depth: usize) -> String {
    format!("{head}{}a{}\n", opener.repeat(depth), closer.repeat(depth))
}

fn stairs(head: &str, last: &str, depth: usize) -> String {
    let line =
        |level| format!("{}{}\n", " ".repeat(level), if level < depth { head } else { last });
    (0..=depth).map(line).collect()
}

/// `form` with a run of `sign` for each `…`.
fn with_runs(form: &str, sign: &str, length: usize) -> String {
    form.replace('…', &sign.repeat(length))
}

const CASES: &[Case] = &[
    // These end the process.
    ("kotlin", |size| nested("val x = ", "\"${", "}\"", size), 300, 513),
    ("python", |size| stairs("if a:", "x = 'a'", size), 100, 512),
    ("yaml", |size| nested("", "- ", "", size), 150, 254),
    ("ruby", |size| with_runs("x = <<…\nb\n…\n", "A", size), 255, 256),
    ("ruby", |size| with_runs("x = <<…\nb\n…\n", "A", size), 20, 1019),
    ("svelte", |size| format!("{{{}a{}}}", "`${".repeat(size), "}`".repeat(size)), 999, 100_001),
    // These forget what is open.
    ("bash", |size| with_runs("cat <<…\nb\n…\n", "A", size), 700, 800),
    ("csharp", |size| nested("var x = ", "$\"{", "}\"", size) + ";", 100, 171),
    ("hcl", |size| nested("x = ", "\"${", "}\"", size), 40, 64),
    ("html", |size| nested("", "<b>", "</b>", size), 700, 1100),
    ("php", |size| nested("<?php ", "<<<A\n{$f(", ")}\nA\n", size) + ";", 50, 120),
    ("ruby", |size| nested("x = ", "\"#{", "}\"", size), 50, 205),
    ("scala", |size| stairs("def f =", "1", size), 100, 510),
    ("svelte", |size| nested("", "<b>", "</b>", size), 700, 1100),
    ("vue", |size| nested("", "<b>", "</b>", size), 700, 1100),
    ("xml", |size| nested("", "<b>", "</b>", size), 300, 600),
    // These lose count.
    ("csharp", |size| with_runs("var x = …a…;\n", "\"", size), 255, 259),
    ("csharp", |size| with_runs("var x = …\"\"\"a\"\"\";\n", "$", size), 255, 256),
    ("kotlin", |size| with_runs("val x = …\"a\"\n", "$", size), 255, 256),
    ("lua", |size| with_runs("x = […[a]…]\n", "=", size), 255, 256),
    ("python", |size| with_runs("if a:\n…b\n", "\t", size), 8191, 8192),
    ("scala", |size| with_runs("def f =\n…1\n", " ", size), 8191, 8192),
    ("yaml", |size| with_runs("a:\n…b: c\n", " ", size), 32000, 32768),
];

fn cases() -> impl Iterator<Item = (&'static Language, String, String)> {
    CASES.iter().filter_map(|&(name, text, fitting, excessive)| {
        Some((Language::named(name)?, text(fitting), text(excessive)))
    })
}

fn buffer(language: &'static Language, text: &str) -> Document {
    let choice = LanguageChoice::Given(language);
    let document = Document::from_buffer("a", text.into(), choice, ParseLimits::default());
    document.tree();
    document
}

#[test]
fn every_grammar_can_be_watched_and_has_the_same_kinds_then() {
    for language in Language::all() {
        let Some(grammar) = language.grammar() else { continue };
        let parser = language.watched_grammar().and_then(|it| it.parser(None));
        let parser = parser.unwrap_or_else(|| panic!("{language:?} has an unknown ABI"));
        let watched = parser.language().unwrap();
        assert_eq!(watched.node_kind_count(), grammar.node_kind_count());
        assert_eq!((watched.name(), watched.supertypes()), (grammar.name(), grammar.supertypes()));
    }
}

#[test]
fn a_text_that_is_too_much_for_a_scanner_is_not_parsed_and_a_smaller_one_is() {
    for (language, fitting, excessive) in cases() {
        assert_eq!(buffer(language, &fitting).notes(), [], "{language:?} {fitting:.40}");
        let notes = buffer(language, &excessive).notes();
        assert_eq!(notes, [ReadingNote::ExceedsScanner], "{language:?} {excessive:.40}");
    }
}

#[test]
fn a_buffer_outlives_an_edit_that_is_too_much_for_its_scanner() {
    for (language, fitting, excessive) in cases() {
        let edited = buffer(language, &fitting).edited(excessive);
        edited.tree();
        let settled = edited.afresh();
        // Typing keeps the last sound tree, with the typed text as loose words.
        assert!(settled.tree().is_none_or(|tree| tree.is_broken()), "{language:?} {fitting:.40}");
        assert!(edited.edited(fitting).tree().is_some_and(|tree| !tree.is_broken()));
    }
}

#[test]
#[cfg(feature = "markdown")]
fn code_in_a_manual_that_is_too_much_for_its_scanner_stays_text() {
    let markdown = Language::named("markdown").unwrap();
    let guests = |language: &Language, code: &str| {
        let document = buffer(markdown, &format!("```{}\n{code}\n```\n", language.name()));
        document.tree().unwrap().regions.len()
    };
    for (language, fitting, excessive) in cases().filter(|it| it.0.is_code()) {
        assert_eq!([&fitting, &excessive].map(|it| guests(language, it)), [1, 0], "{language:?}");
    }
}

#[test]
#[cfg(feature = "bash")]
fn any_character_may_follow_a_brace_in_a_script() {
    let wide = ('\u{100}'..=char::MAX).step_by(0x800);
    let text: String = wide.map(|it| format!("echo {{{it},b}} {{1..{it}}}\n")).collect();
    assert_eq!(buffer(Language::named("bash").unwrap(), &text).notes(), []);
}
