//! How changes look: text goes in, and a snapshot of the view comes out.

use crate::support::{LOAD, MAIN, Project};

fn view(name: &str, old: &str, new: &str, flags: &str) -> String {
    let project = Project::new();
    project.write(format!("old/{name}"), old);
    project.write(format!("new/{name}"), new);
    project.treelens(&format!("diff old new {flags}")).success()
}

/// Both arrangements, at a width that wraps.
fn check(snapshot: &str, name: &str, old: &str, new: &str) {
    let views = ["--format inline --width 60", "--format side-by-side --width 100"];
    insta::assert_snapshot!(snapshot, views.map(|flags| view(name, old, new, flags)).join("\n"));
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
            &format!("--format side-by-side --width {width} --color always"),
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
    for format in ["inline", "side-by-side"] {
        let out = project.treelens(&format!("diff old new -U0 --format {format}")).success();
        assert!(edited.len() > 50 && out.contains('⋮'));
        assert_eq!(edited.iter().find(|word| !out.contains(*word)), None, "{out}");
    }
}
