//! How changes look: text goes in, and a snapshot of the view comes out.

use crate::support::{LOAD, MAIN, Project};

fn view(name: &str, old: &str, new: &str, flags: &str) -> String {
    let project = Project::new();
    project.write(format!("old/{name}"), old);
    project.write(format!("new/{name}"), new);
    project.treelens(&format!("diff old new {flags}")).success()
}

/// Both arrangements, unfolded and at a width that wraps.
fn check(snapshot: &str, name: &str, old: &str, new: &str) {
    let views = ["--format inline --width 60", "--format side-by-side --width 100"];
    insta::assert_snapshot!(
        snapshot,
        views.map(|flags| view(name, old, new, &format!("--full {flags}"))).join("\n")
    );
}

#[test]
fn edits_are_marked_token_by_token_under_their_declaration() {
    let body = |first: &str, last: &str| {
        let steps: String = (1..=9).map(|step| format!("        step({step})\n")).collect();
        format!(
            "class Job:\n    def run(self):\n        {first}\n{steps}\n    def stop(self):\n        {last}\n"
        )
    };
    check(
        "edits",
        "a.py",
        &body("start(1, fast)", "halt(now)"),
        &body("start(2, fast)", "halt(now, force=True)\n        log()"),
    );
}

#[test]
fn a_move_names_its_other_end_and_folds_what_it_left_alone() {
    let steps: String = (1..=14).map(|step| format!("    step_{step}(job)\n")).collect();
    let others: String = (1..=6)
        .map(|number| format!("{}\n", LOAD.replace("load", &format!("load_{number}"))))
        .collect();
    let moved = format!("def run(job):\n{steps}    return 1\n");
    check(
        "move",
        "a.py",
        &format!("{moved}\n{others}"),
        &format!("{others}{}", moved.replace("return 1", "return 2")),
    );
}

#[test]
fn tabs_and_wide_characters_wrap_in_line() {
    let text =
        |word| format!("a\tb\tc\n{} {word} e\u{301}👩‍👩‍👧\x1b\u{200b}\n", "日本語のテキスト".repeat(4));
    check("wide", "a.txt", &text("old"), &text("new"));
}

#[test]
fn changes_of_blanks_are_visible() {
    check("blanks", "a.txt", "one\ntwo\n\tthree\n", "one  \ntwo\n\n\tthree\n");
}

#[test]
fn every_view_leads_with_the_refactorings() {
    let (old, new) = (
        format!("{LOAD}\n{MAIN}\nload('a')\n"),
        format!("{LOAD}\n{MAIN}\nload('b')\n").replace("load", "read"),
    );
    let views = ["inline", "summary", "markdown"]
        .map(|format| view("a.py", &old, &new, &format!("-U0 --format {format}")));
    insta::assert_snapshot!(views.join("\n"));
}

#[test]
fn colour_changes_no_column() {
    let (old, new) =
        (format!("{LOAD}\n{MAIN}"), format!("{MAIN}\n{LOAD}").replace("False", "'日本語'"));
    for width in [1, 37, 80, 131] {
        let colored = view(
            "a.py",
            &old,
            &new,
            &format!("--full --format side-by-side --width {width} --color always"),
        );
        let plain = anstream::adapter::strip_str(&colored).to_string();
        let columns = |text: &str| unicode_width::UnicodeWidthStr::width(text);
        let rows: Vec<_> = plain
            .lines()
            .filter_map(|line| Some((columns(line.split_once('│')?.0), columns(line))))
            .collect();
        assert!(
            rows.len() > 6
                && rows.iter().all(|&(divider, all)| divider == rows[0].0 && all <= width.max(31)),
            "{plain}"
        );
    }
}

#[test]
fn auto_takes_two_columns_only_when_they_fit() {
    let has_two = |flags| view("a.py", "x = 1\n", "x = 2\n", flags).contains('│');
    assert!(has_two("--width 160") && !has_two("--width 80") && !has_two(""));
}

#[test]
fn a_very_long_line_shows_only_what_is_near_the_change() {
    let line = |middle| format!("{0} {middle} {0}\n", "word ".repeat(20_000));
    let out = view("a.txt", &line("before"), &line("after"), "");
    assert!(
        out.len() < 3000
            && out.contains("before")
            && out.contains("after")
            && out.contains("unchanged bytes"),
        "{out}"
    );
}

#[test]
fn no_view_hides_an_edit() {
    let project = Project::new();
    let mut random = fastrand::Rng::with_seed(7);
    let mut edited = Vec::new();
    for file in 0..20 {
        let function = |index| {
            let steps = (0..12).map(|step| format!("    step_{file}_{index}_{step}(job, 0)\n"));
            format!("def run_{file}_{index}(job):\n{}", steps.collect::<String>())
        };
        let mut sides = [(); 2].map(|()| (0..4).map(function).collect::<Vec<_>>());
        random.shuffle(&mut sides[1]);
        for (side, functions) in ["old", "new"].into_iter().zip(sides) {
            let mut edit = |line: &str| match random.u8(..20) {
                0 if line.contains(", 0") => {
                    edited.push(format!("'{side}{}'", edited.len()));
                    line.replace(", 0", &format!(",\n      {}", edited[edited.len() - 1]))
                }
                _ => line.to_owned(),
            };
            let text: String = functions.concat().split_inclusive('\n').map(&mut edit).collect();
            project.write(format!("{side}/{file}.py"), text);
        }
    }
    for format in ["inline", "side-by-side", "inline --full", "side-by-side --full"] {
        let out = project.treelens(&format!("diff old new -U0 --format {format}")).success();
        let sign_of_a_fold = if format.ends_with("--full") { "⋮" } else { "edits in moved code" };
        assert!(edited.len() > 50 && out.contains(sign_of_a_fold));
        assert_eq!(edited.iter().find(|word| !out.contains(*word)), None, "{out}");
    }
}

/// The rows of the inline view, without its headings.
fn rows(name: &str, old: &str, new: &str, context: usize) -> String {
    let out = view(name, old, new, &format!("--format inline -U{context}"));
    let rows = out.lines().skip_while(|row| !row.starts_with('━')).skip(1);
    rows.filter(|row| !row.starts_with('─') && !row.contains("note: "))
        .map(|row| format!("{row}\n"))
        .collect()
}

#[test]
fn a_rewrapped_statement_is_whole_old_lines_and_then_whole_new_lines() {
    let old = "fn f() {\n    let x = a.b()\n        .map(g)\n        .unwrap();\n    h(1,\n      2);\n}\n";
    let new = "fn f() {\n    let x = a.b().unwrap();\n    h(1, 2);\n}\n";
    let expected = [
        "  1   1    fn f() {\n",
        "  2     -~     let x = a.b()\n",
        "  3     -          .map(g)\n",
        "  4     -~         .unwrap();\n",
        "      2 +~     let x = a.b().unwrap();\n",
        "      3        h(1, 2);\n",
        "  7   4    }\n",
    ];
    assert_eq!(rows("a.rs", old, new, 3), expected.concat());
}

#[test]
fn an_insertion_or_deletion_marks_no_untouched_line() {
    let inside = |items: &str| format!("table! {{\n{items}}}\n");
    for (name, before, line, after) in [
        ("a.rs", "check!(a, 1);\n", "check!(b, 2, 3);\n", "\ncheck!(c, 4);\n"),
        ("a.rs", "doc!(h, \"a\");\n", "doc!(h, \"b\", 2);\n", "doc!(h, \"c\");\n"),
        ("a.rs", "const A: &str = \"\n  a b\n", "  a c\n", "  a d\n\";\n"),
        (
            "a.c",
            "void f() {\n  if (a) {\n    one();\n",
            "  } else if (is(x, 2)) {\n    two();\n",
            "  } else if (is(x, 3) && y) {\n    three(x, y);\n  }\n}\nvoid g() { int ) ; }\n",
        ),
        ("a.py", "'''\nthe first line\n", "the second one\n", "the third\n'''\n"),
    ] {
        let wrap = |text: String| if before.starts_with("doc") { inside(&text) } else { text };
        let (short, long) =
            (wrap(format!("{before}{after}")), wrap(format!("{before}{line}{after}")));
        for (old, new, sign) in [(&short, &long, '+'), (&long, &short, '-')] {
            let out = rows(name, old, new, 0);
            let marked =
                out.lines().map(|row| row.split_once(&format!(" {sign}  ")).map(|it| it.1));
            assert!(marked.eq(line.lines().map(Some)), "{out}");
        }
    }
}

#[test]
fn words_are_compared_between_lines_that_are_alike() {
    let old = "host/tools/chroma v1.0 stable\n";
    let new = "host/tools/assert v2.2 beta\nhost/tools/chroma v1.1 stable\nhost/other v3.0\n";
    let expected = [
        "  1     -~ host/tools/chroma v1.0 stable\n",
        "      1 +  host/tools/assert v2.2 beta\n",
        "      2 +~ host/tools/chroma v1.1 stable\n",
        "      3 +  host/other v3.0\n",
    ];
    assert_eq!(rows("a.txt", old, new, 0), expected.concat());
}

#[test]
fn text_that_was_filled_anew_is_compared_across_lines() {
    let old = "one two three four five six\nseven eight nine ten eleven twelve\n";
    let new = "zero one two three\nfour five six seven eight nine\nten eleven twelve\n";
    let page = view("a.txt", old, new, "--format html");
    let marked = page.split("</mark>").filter_map(|it| it.rsplit_once("<mark")?.1.split_once('>'));
    let words: Vec<_> = marked.flat_map(|(_, text)| text.split([' ', '↵'])).collect();
    assert_eq!(words.concat(), "zero");
}

#[test]
fn lines_that_share_only_trivial_tokens_are_plainly_deleted_and_inserted() {
    let out =
        rows("a.py", "total = measure(width, height)\n", "total = [p.x for p in points]\n", 0);
    assert!(!out.contains('~'), "{out}");
    assert!(rows("a.py", "total = f(w)\n", "total = [p.x for p in points]\n", 0).contains('~'));
}

#[test]
fn only_an_edit_that_is_hard_to_see_is_underlined() {
    let count = |old: &str, new: &str| rows("a.txt", old, new, 0).lines().count();
    let long = |word: &str| format!("{0}{word} {0}\n", "some words ".repeat(5));
    assert_eq!(count("limit = 10\n", "limit = 20\n"), 2);
    assert_eq!(count(&long("hundreds"), &long("thousands")), 2);
    assert_eq!(count(&long("10"), &long("20")), 3);
    assert_eq!(count("limit\n", "limit \n"), 3);
    assert_eq!(count("\tlimit\n", "    limit\n"), 3);
}

#[test]
fn a_line_is_not_cut_up_by_a_similar_one_above_it() {
    let text = |arm: &str| {
        format!("m! {{\n    Full => go(),\n{arm}    Empty => return Err(Error::Empty),\n}}\n")
    };
    let arm = "    Empty if closed => {\n        return Err(Error::Closed)\n    }\n";
    let out = rows("a.rs", &text(""), &text(arm), 0);
    assert!(out.lines().count() == 3 && !out.contains('~'), "{out}");
}

#[test]
fn new_indentation_in_a_string_marks_only_its_own_line() {
    let text = |indentation: &str| format!("const a = `one\n{indentation}two\nthree`;\n");
    let expected = "  2     -~   two\n      2 +~     two\n";
    assert_eq!(rows("a.js", &text("  "), &text("    "), 0), expected);
}

#[test]
fn a_move_whose_ends_are_both_in_sight_has_no_labels() {
    let text = |between: usize, is_first: bool| {
        let steps: String = (0..between).map(|it| format!("prepare_step({it}, job)\n")).collect();
        let moved = "report(status(), job)\n";
        if is_first { format!("{moved}{steps}") } else { format!("{steps}{moved}") }
    };
    let view = |between| rows("a.py", &text(between, true), &text(between, false), 3);
    assert!(view(3).contains("+>") && !view(3).contains('╭'), "{}", view(3));
    assert!(view(9).contains("╭ moved to line 10"), "{}", view(9));
}
