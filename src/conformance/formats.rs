//! What a reviewer is told of edits in prose, markup and notebooks, and that no odd text trips a reader.

use super::{compare, read, sample};
use crate::diff::{self, Diff, Engine, Options, Side, Sides, promises};
use crate::digest::{self, FileFacts, Summary};
use crate::report::wording;
use crate::syntax::{Language, Roles, SyntaxTree};

fn compared(language: &str, old: &str, new: &str) -> Diff {
    let language = Language::named(language).unwrap();
    let diff = compare(&read(language, old), &read(language, new));
    assert_eq!(promises::check(&diff), Ok(()), "{old:?} to {new:?}");
    diff
}

fn said(diff: &Diff) -> Vec<String> {
    diff.changes.iter().map(|change| wording::change(diff, change)).collect()
}

/// The text that changes paint, old and new, in a file that is compared as a tree.
fn painted(language: &str, old: &str, new: &str) -> [Vec<String>; 2] {
    let diff = compared(language, old, new);
    assert_eq!(diff.files[0].engine, Engine::Tree);
    [(Side::Old, old), (Side::New, new)].map(|(side, text)| {
        let spans = diff.files[0].spans[side].iter().filter(|span| span.change.is_some());
        spans.map(|span| text[span.range.clone()].to_owned()).collect()
    })
}

#[test]
fn a_refilled_paragraph_is_marked_at_its_one_edited_word() {
    let (old, new) =
        ("The gates open at\nnine on every day.\n", "The gates\nopen at ten on\nevery day.\n");
    for language in ["markdown", "rst", "html"] {
        assert_eq!(painted(language, old, new), [["nine"], ["ten"]], "{language}");
    }
    let quoted = |text: &str| text.lines().map(|line| format!("> {line}\n")).collect::<String>();
    assert_eq!(painted("markdown", &quoted(old), &quoted(new)), [["nine"], ["ten"]]);
}

#[test]
fn words_that_any_sentences_share_do_not_part_an_edit() {
    let old = "Visitors are kindly asked to feed nothing to the barn owls here.\n";
    let new = "Visitors are kindly asked to leave all flashes in the lockers outside here.\n";
    assert_eq!(
        painted("markdown", old, new),
        [["feed nothing to the barn owls"], ["leave all flashes in the lockers outside"]]
    );
}

#[test]
fn a_moved_section_is_one_move() {
    for (language, heading) in [("markdown", "## $\n"), ("rst", "$\n------\n")] {
        let [owls, bats, seals] = [
            ("Owls", "They sleep by day."),
            ("Bats", "They hang from the roof of their cave.\n\n- Keep quiet."),
            ("Seals", "They are fed at noon, and again at four."),
        ]
        .map(|(title, text)| format!("{}\n{text}\n", heading.replace('$', title)));
        let (old, new) = ([&*owls, &bats, &seals].join("\n"), [&*bats, &seals, &owls].join("\n"));
        let said = said(&compared(language, &old, &new));
        assert!(said.len() == 1 && said[0].starts_with("moved section `Owls`"), "{said:?}");
    }
}

#[test]
fn a_blank_that_counts_is_reported_beside_another_edit() {
    for (language, old, new) in [
        ("markdown", "one cat\n\na\nb\n", "one dog\n\na  \nb\n"),
        ("markdown", "- a\n- one cat\n- b\n", "- a\n- one dog\n  - b\n"),
        ("markdown", "one cat\n\n- [ ] a\n", "one dog\n\n- [  ] a\n"),
        ("markdown", "one cat\n\n$a % b\nc$\n", "one dog\n\n$a % b c$\n"),
        ("rst", "one cat\n\na\n\nb\n", "one dog\n\na\n\n  b\n"),
        ("html", "<p>one cat</p><b>a</b> <i>b</i>", "<p>one dog</p><b>a</b><i>b</i>"),
        ("html", "<p>one cat</p><script>a\n++b</script>", "<p>one dog</p><script>a++\nb</script>"),
        ("css", "a { b: cat } c .d {}", "a { b: dog } c.d {}"),
        ("make", "A = cat\n\n\nb:\n\tc = d\n", "A = dog\n\n\nb:\nc = d\n"),
    ] {
        let diff = compared(language, old, new);
        let last = |side: Side, text: &str| {
            let after_word = text.find("cat").or(text.find("dog")).unwrap() + "cat\n".len();
            diff.files[0].spans[side]
                .iter()
                .any(|it| it.change.is_some() && it.range.end > after_word)
        };
        assert!(last(Side::Old, old) || last(Side::New, new), "{language}: {new:?}");
    }
}

#[test]
fn a_paragraph_that_is_cut_in_two_is_told_by_its_lines() {
    let (first, second) =
        ("The gates open at nine on every day.\n", "They close when it gets dark.\n");
    let diff = compared("markdown", &format!("{first}{second}"), &format!("{first}\n{second}"));
    assert_eq!(said(&diff), ["inserted 1 line"]);
}

#[test]
fn whole_tokens_may_paint_more_than_words() {
    let (old, new) = ("a { b: var(--cage-door-1) }", "a { b: var(--cage-door-2) }");
    assert_eq!(painted("css", old, new), [["--cage-door-1"], ["--cage-door-2"]]);
}

#[test]
fn a_format_that_does_not_parse_is_compared_as_text() {
    let diff = compared("css", "a { b: c;\nd { e: f }\n", "a { b: c;\nd { e: g }\n");
    assert_eq!(diff.files[0].engine, Engine::Text);
}

#[test]
#[cfg(all(feature = "javascript", feature = "typescript"))]
fn scripts_and_fenced_code_get_the_trees_of_their_languages() {
    for (language, text) in [
        ("markdown", "- a\n\n  ```py title\n  feed(1)\n  ```\n"),
        ("html", "<script type=module>feed(1)</script>"),
        ("vue", "<script lang='ts'>feed(1 as A)</script>"),
        ("svelte", "<script>feed(1)</script>"),
    ] {
        let document = read(Language::named(language).unwrap(), text);
        let tree = document.tree().unwrap();
        let callee = tree.nodes().find(|&it| tree.is(it, Roles::CALLEE)).expect(language);
        assert_eq!((tree.text(callee), tree.kind_name(callee)), ("feed", "identifier"));
    }
    let page = "<script>\nlet cat = find();\nfeed(cat);\nwash(cat);\n</script>\n";
    let diff = compared("html", page, &page.replace("cat", "dog"));
    assert_eq!(said(&diff), ["renamed variable `cat` to `dog` (3 places)"]);
}

#[test]
fn the_outputs_of_a_notebook_are_folded_and_its_source_is_not() {
    let jupyter = Language::named("jupyter").unwrap();
    let files = Sides::from_fn(|side| Some(read(jupyter, sample(jupyter, side))));
    let diff = diff::diff(&[files], &Options::default());
    let digest = digest::digest(&diff, &[FileFacts::default()], &Default::default());
    assert!(matches!(digest.groups[..], [digest::Group { summary: Summary::Outputs { .. }, .. }]));
    let open = said(&diff).into_iter().enumerate().filter(|(index, _)| !digest.is_folded(*index));
    let open: Vec<_> = open.map(|(_, sentence)| sentence).collect();
    assert_eq!(open, [r#"changed `"count = 2\n"` to `"count = 3\n"`"#]);
    assert_eq!(digest.groups[0].changes.len(), 2);
}

fn formats() -> impl Iterator<Item = &'static Language> {
    Language::all().filter(|&it| read(it, "").tree().unwrap().is_format())
}

#[test]
fn shuffled_samples_diff_truly() {
    let mut random = fastrand::Rng::with_seed(5);
    let rounds = std::env::var("TREELENS_TEST_ROUNDS").map_or(40, |it| it.parse().unwrap());
    for language in formats() {
        let whole = sample(language, Side::Old);
        for _ in 0..rounds {
            let separator = if random.bool() { '\n' } else { ' ' };
            let mut parts: Vec<_> = whole.split_inclusive(separator).collect();
            for _ in 0..random.usize(1..4) {
                let (from, to) = (random.usize(..parts.len()), random.usize(..parts.len()));
                match random.u8(..4) {
                    0 => parts[from] = random.choice(["", "\n", " ", "\r\n", "é", "\t"]).unwrap(),
                    1 => parts.insert(to, parts[from]),
                    _ => parts.swap(from, to),
                }
            }
            compared(language.name(), &whole, &parts.concat());
        }
    }
}

/// The state of a grammar's scanner must fit into 1,024 bytes, or tree-sitter aborts the process.
#[test]
fn deep_nesting_and_long_names_end_without_a_crash() {
    let long = "e".repeat(300);
    let (tag, heredoc) = (format!("<{long}>"), format!("RUN <<{long} "));
    let openers =
        ["<a>", &tag, &heredoc, "a = \"${", "a = <<E\n${", "a {", "(", "> ", "- ", "{#if a}", "$("];
    for language in formats() {
        for opener in openers {
            let document = read(language, opener.repeat(1100 / opener.len().min(8)));
            let weight = document.tree().map(|tree| tree.weight(SyntaxTree::ROOT) as usize);
            assert!(weight.is_none_or(|it| it == crate::syntax::solid_len(document.text())));
        }
    }
}
