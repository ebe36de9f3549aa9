//! The short review in the terminal, and the flags that choose how much is shown.

use crate::support::{LOAD, MAIN, Project};

fn project(files: &[(&str, &str, &str)]) -> Project {
    let project = Project::new();
    for (name, old, new) in files {
        for (side, text) in [("old", old), ("new", new)].into_iter().filter(|it| !it.1.is_empty()) {
            project.write(format!("{side}/{name}"), text);
        }
    }
    project
}

fn view(project: &Project, flags: &str) -> String {
    project.treelens(&format!("diff old new {flags}")).success()
}

/// `tally` is renamed in two files, and one of its lines has another edit.
fn renamed() -> Project {
    let a =
        "def tally(items):\n    return sum(items)\n\nlow = tally(few)\nhigh = tally(many) + 1\n";
    let b = "from a import tally\n\nprint(tally(rest))\n";
    let new_a = a.replace("tally", "count").replace("+ 1", "+ 2");
    project(&[("a.py", a, &new_a), ("b.py", b, &b.replace("tally", "count"))])
}

#[test]
fn a_rename_is_said_once_and_a_line_with_another_edit_is_shown() {
    insta::assert_snapshot!(view(&renamed(), "-U1"));
}

#[test]
fn the_flag_or_the_setting_unfolds_everything() {
    let project = renamed();
    let (short, full) = (view(&project, ""), view(&project, "--full"));
    assert!(!short.contains("print(") && full.contains("print(tally(rest))"), "{short}{full}");
    assert!(!full.contains("folded"), "{full}");
    assert_eq!(view(&project, "--format summary"), view(&project, "--format summary --full"));
    project.write(".treelens.toml", "view.fold = false\n");
    assert_eq!(view(&project, ""), full);
}

#[test]
fn a_group_that_hides_no_row_is_left_out() {
    let text = |name, step| format!("def f(x):\n    return [{name} + {step} for {name} in x]\n");
    let out = view(&project(&[("a.py", &text("item", 1), &text("entry", 2))]), "");
    assert!(
        !out.contains("folded") && out.contains("item + 1") && out.contains("entry + 2"),
        "{out}"
    );
}

fn steps(name: &str) -> String {
    let steps: String = (1..=12).map(|it| format!("    {name}_step_{it}(job, {it})\n")).collect();
    format!("def {name}(job):\n{steps}")
}

#[test]
fn an_edit_in_moved_code_is_shown_once_with_both_ends() {
    let (moved, edited) = (steps("send"), steps("send").replace("(job, 6)", "(job)"));
    let (old, new) = (format!("{LOAD}\n{moved}\nlimit = 1\n"), format!("{LOAD}\nlimit = 2\n"));
    let files = [("a.py", &*old, &*new), ("b.py", MAIN, &format!("{MAIN}\n{edited}"))];
    insta::assert_snapshot!(view(&project(&files), "-U2"));
}

#[test]
fn one_odd_word_is_shown_on_whichever_line_of_a_mechanical_change_it_is() {
    let calls =
        |name: &str| (1..5).map(|it| format!("{name}(unit_{it}, rest)\n")).collect::<String>();
    let long = |name: &str| format!("{name}(last, [{}tail])\n", "1, ".repeat(500));
    let old = format!("{}\n{}{}", steps("send"), calls("check"), long("check"));
    let texts = [
        ("old/a.py", old),
        ("new/a.py", calls("verify") + &long("verify")),
        ("new/b.py", steps("send")),
    ];
    let project = Project::new();
    texts.iter().for_each(|(path, text)| project.write(path, text));
    assert!(!view(&project, "").contains("send_step_6"));
    for (path, text) in &texts {
        for (at, word) in ["job", "rest", "tail"].iter().flat_map(|it| text.match_indices(it)) {
            project.write(path, format!("{}needle{}", &text[..at], &text[at + word.len()..]));
            let out = view(&project, "-U0");
            assert!(out.contains("needle"), "byte {at} of {path}:\n{out}");
        }
        project.write(path, text);
    }
}

#[test]
fn arguments_that_a_repeated_edit_swaps_are_folded_with_it() {
    let text = |call: &dyn Fn(String, String) -> String| -> String {
        let test = |it| {
            call(
                format!("expected_total_of(order_{it}, tax_rate)"),
                format!("measured_sum_of(basket_{it}, discount)"),
            )
        };
        (0..5).map(|it| format!("def test_{it}():\n    {}\n", test(it))).collect()
    };
    let old = text(&|a, b| format!("assert_equal({a}, {b})"));
    let project = project(&[("a.py", &old, &text(&|a, b| format!("expect({b}).to_be({a})")))]);
    assert!(view(&project, "--format summary").contains("moved"));
    let out = view(&project, "");
    assert!(out.contains("5 places") && !out.contains("def test_"), "{out}");
}

#[test]
fn a_file_with_nothing_left_still_tells_of_its_mode() {
    let project = renamed();
    assert!(!view(&project, "").contains("━━ b.py"));
    project.make_executable("new/b.py");
    assert!(view(&project, "").contains("━━ b.py · mode changed"));
}

#[test]
fn a_refactoring_is_listed_once_and_the_list_stays_short() {
    let text = |parameter: &dyn Fn(usize) -> String| -> String {
        (0..12)
            .map(|it| format!("def run_{it}(job{}):\n    go_{it}(job)\n", parameter(it)))
            .collect()
    };
    let old = text(&|_| String::new());
    let alike = view(&project(&[("a.py", &old, &text(&|it| format!(", depth={it}")))]), "");
    assert!(alike.matches('●').count() == 1 && alike.contains("`depth` (12 times)"), "{alike}");
    let unlike = project(&[("a.py", &old, &text(&|it| format!(", depth_{it}")))]);
    let count = |flags| view(&unlike, flags).matches('●').count();
    assert_eq!([count(""), count("--full"), count("--format summary")], [8, 12, 12]);
    assert!(view(&unlike, "").contains("and 4 more refactorings"));
}

#[test]
fn the_parameters_that_one_function_gains_share_a_row() {
    let (old, new) = (
        "def send(body, cache):\n    go(body)\n",
        "def send(body, host='', port=80):\n    go(body)\n",
    );
    let out = view(&project(&[("a.py", old, new)]), "");
    assert!(out.contains("added parameters `host` and `port` to `send`"), "{out}");
    assert!(out.contains("removed parameter `cache` from `send`"), "{out}");
}

#[test]
fn formatting_is_shown_only_on_request() {
    let project = project(&[
        ("a.py", "f(a,b)\nx = 1\n", "f(a, b)\n\nx = 1\n"),
        ("b.py", "y = 1\n", "y = 2\n"),
    ]);
    assert!(!view(&project, "").contains("f(a"));
    insta::assert_snapshot!(view(&project, "--show-formatting"));
}

#[test]
fn stat_and_name_only_have_a_row_for_each_file_at_every_door() {
    let project = Project::repository(&[("src/a.py", LOAD), ("b.py", "x = 1\ny = 2\n")]);
    project.remove("src/a.py");
    project.write("src/load.py", LOAD);
    project.write("b.py", "x = 3\ny = 2\nprint(y)\n");
    project.commit();
    let review = |flag| project.treelens(&format!("review --commit HEAD {flag}"));
    assert_eq!(review("--name-only").success(), "b.py\nsrc/load.py\n");
    insta::assert_snapshot!(review("--stat").success());
    let external = project.shell("GIT_EXTERNAL_DIFF='treelens --name-only' git diff HEAD~ HEAD");
    assert_eq!(external.success(), "b.py\nsrc/load.py\n");
}
