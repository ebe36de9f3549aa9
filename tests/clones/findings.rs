//! The three findings of `treelens review`: a repository and a change in, findings out.

use crate::support::Project;
use crate::{TOTAL, list, place};

const OTHER: &str = "def main():\n    run(sys.argv[1:], verbose=False)\n";

fn findings(project: &Project, arguments: &str) -> Vec<String> {
    let describe = |finding: &serde_json::Value| {
        let related: Vec<_> = list(finding, "related").map(place).collect();
        let also: String = list(finding, "also").map(|it| format!(" & {}", place(it))).collect();
        format!(
            "{} {}{also} {}",
            finding["kind"].as_str().unwrap(),
            place(&finding["location"]),
            related.join(" ")
        )
    };
    list(&project.json(&format!("review {arguments}")), "findings").map(describe).collect()
}

/// An empty text in `change` deletes the file.
#[track_caller]
fn check(before: &[(&str, &str)], change: &[(&str, &str)], expected: &[&str]) {
    let project = Project::repository(before);
    for (path, text) in change {
        if text.is_empty() { project.remove(path) } else { project.write(path, text) }
    }
    assert_eq!(findings(&project, ""), expected);
}

#[test]
fn a_paste_from_a_file_that_did_not_change() {
    let before = [("a.py", TOTAL), ("b.py", OTHER)];
    check(&before, &[("c.py", TOTAL)], &["new-clone c.py:1-10 a.py:1-10"]);
    let body = TOTAL.split_once('\n').unwrap().1.replace("result", "sum");
    check(&before, &[("b.py", &format!("{OTHER}{body}"))], &["new-clone b.py:3-11 a.py:2-10"]);
    let twice = format!("{TOTAL}\n{}", TOTAL.replace("def total", "def again"));
    check(&before, &[("a.py", &twice)], &["new-clone a.py:12-21 a.py:1-10"]);
    check(
        &[("b.py", OTHER)],
        &[("c.py", TOTAL), ("d.py", TOTAL)],
        &["new-clone d.py:1-10 c.py:1-10"],
    );
    check(&before, &[("c.py", &format!("# treelens:ignore\n{TOTAL}"))], &[]);
}

#[test]
fn a_move_is_no_new_clone() {
    let both = format!("{OTHER}\n{TOTAL}");
    check(
        &[("a.py", &both), ("b.py", "x = 1\n")],
        &[("a.py", OTHER), ("b.py", &format!("x = 1\n{TOTAL}"))],
        &[],
    );
    check(&[("a.py", TOTAL), ("twin.py", TOTAL)], &[("a.py", ""), ("b.py", TOTAL)], &[]);
    check(&[("a.py", &both), ("twin.py", TOTAL)], &[("a.py", OTHER), ("b.py", TOTAL)], &[]);
    check(&[("a.py", &both), ("twin.py", TOTAL)], &[("a.py", &format!("{TOTAL}\n{OTHER}"))], &[]);
}

#[test]
fn an_edit_to_one_member_is_drift() {
    let twin = TOTAL.replace("result", "sum");
    let before = [("a.py", TOTAL), ("b.py", &twin)];
    let edit = |from, to| TOTAL.replace(from, to);
    check(&before, &[("a.py", &edit("< 1", "<= 1"))], &["clone-drift a.py:4-4 b.py:4-4"]);
    check(&before, &[("a.py", &edit("60", "90"))], &["clone-drift a.py:9-9 b.py:9-9"]);
    check(
        &before,
        &[("a.py", &edit("    cache.", "    check(result)\n    cache."))],
        &["clone-drift a.py:9-9 b.py:8-9"],
    );
    check(&before, &[("a.py", &edit(", expires=60", ""))], &["clone-drift a.py:9-9 b.py:9-9"]);
    // The twin's place is where it is now.
    let shifted = format!("{OTHER}\n{twin}");
    check(
        &before,
        &[("a.py", &edit("60", "90")), ("b.py", &shifted)],
        &["clone-drift a.py:9-9 b.py:12-12"],
    );
}

#[test]
fn what_is_no_drift() {
    let (before, fixed) = ([("a.py", TOTAL), ("b.py", TOTAL)], TOTAL.replace("< 1", "<= 1"));
    check(&before, &[("a.py", &fixed), ("b.py", &fixed)], &[]);
    check(&before, &[("a.py", &TOTAL.replace("result", "sum"))], &[]);
    check(
        &before,
        &[("a.py", &TOTAL.replace("    result = 0", "    # Why.\n    result = (0)"))],
        &[],
    );
    check(&before, &[("a.py", &format!("{TOTAL}\n{OTHER}"))], &[]);
    check(
        &before,
        &[("a.py", "def total(orders, rates):\n    return b.total(orders, rates)\n")],
        &[],
    );
    check(&before, &[("a.py", "")], &[]);
    check(&[("a.py", TOTAL), ("b.py", &fixed)], &[("a.py", &fixed)], &[]);
    let checked = TOTAL.replace("    cache.", "    check(result)\n    cache.");
    check(&[("a.py", TOTAL), ("b.py", &checked)], &[("a.py", &checked)], &[]);
    check(
        &[("a.py", TOTAL), ("b.py", &TOTAL.replace("60", "5"))],
        &[("a.py", &TOTAL.replace("60", "90"))],
        &[],
    );
}

#[test]
fn drift_names_only_the_members_that_were_left() {
    let fixed = TOTAL.replace("< 1", "<= 1");
    let expected = ["clone-drift a.py:4-4 & b.py:4-4 c.py:4-4"];
    check(
        &[("a.py", TOTAL), ("b.py", TOTAL), ("c.py", TOTAL)],
        &[("a.py", &fixed), ("b.py", &fixed)],
        &expected,
    );
}

#[test]
fn a_rename_that_misses_one_place() {
    let renamed = TOTAL.replace("result", "sum");
    let new_clone = "new-clone b.py:1-10 a.py:1-10";
    let missed = renamed.replace("\", sum", "\", result");
    check(
        &[("a.py", TOTAL)],
        &[("b.py", &missed)],
        &[new_clone, "missed-rename b.py:9-9 a.py:9-9"],
    );
    check(&[("a.py", TOTAL)], &[("b.py", &renamed)], &[new_clone]);
    // One changed use is an edit, and not the start of a rename.
    check(&[("a.py", TOTAL)], &[("b.py", &TOTAL.replace("\", result", "\", limit"))], &[new_clone]);
    let shadowed = missed.replace("    cache.", "    result = load()\n    cache.");
    check(&[("a.py", TOTAL)], &[("b.py", &shadowed)], &["new-clone b.py:1-11 a.py:1-10"]);
    let derived = TOTAL.replace("result = 0", "result = result or 0");
    let copy = derived.replace("result", "sum").replace("sum or", "result or");
    check(&[("a.py", &derived)], &[("b.py", &copy)], &[new_clone]);
}

#[test]
fn each_state_is_searched_as_it_is() {
    let mut project = Project::repository(&[("lib/a.py", TOTAL), ("app/b.py", OTHER)]);
    let expected = ["new-clone app/c.py:1-10 lib/a.py:1-10"];
    project.write("app/c.py", TOTAL);
    project.git("add --all");
    project.write("lib/a.py", OTHER);
    assert_eq!(findings(&project, "--staged"), expected);
    assert!(findings(&project, "").is_empty());
    project.git("commit --message paste");
    project.enter("app");
    assert_eq!(findings(&project, "--commit HEAD -- ."), expected);
    project.write("../.treelens.toml", "clones.ignore = ['lib']");
    assert!(findings(&project, "--commit HEAD").is_empty());
}

#[test]
fn fail_on_gates_on_the_kinds_that_it_names() {
    let project = Project::repository(&[("a.py", TOTAL)]);
    project.write("b.py", TOTAL);
    let code = |flags| project.treelens(&format!("review {flags}")).code;
    assert_eq!(
        [
            code(""),
            code("--fail-on clone-drift,missed-rename"),
            code("--fail-on clone-drift,new-clone")
        ],
        [0, 0, 1]
    );
    assert_eq!([code("--fail-on typo"), code("--fail-on new-clone --no-findings")], [2, 2]);
    assert!(findings(&project, "--no-findings").is_empty());
}

#[test]
fn test_code_may_repeat_itself_unless_the_settings_say_otherwise() {
    let (fixed, settings) =
        (TOTAL.replace("< 1", "<= 1"), (".treelens.toml", "clones.tests = true"));
    let paste = [("tests/b.py", TOTAL)];
    check(&[("a.py", TOTAL)], &paste, &[]);
    check(&[("a.py", TOTAL), settings], &paste, &["new-clone tests/b.py:1-10 a.py:1-10"]);
    check(&paste, &[("a.py", TOTAL)], &[]);

    let total = include_str!("samples/total.rs");
    let module = format!("#[cfg(test)]\nmod checks {{\n{total}}}\n");
    check(&[("a.rs", total)], &[("b.rs", &module)], &[]);
    check(&[("a.rs", total), settings], &[("b.rs", &module)], &["new-clone b.rs:3-15 a.rs:1-13"]);

    let edit = [("test_a.py", &*fixed)];
    check(&[("test_a.py", TOTAL), ("test_b.py", TOTAL)], &edit, &[]);
    check(&[("test_a.py", TOTAL), ("b.py", TOTAL)], &edit, &["clone-drift test_a.py:4-4 b.py:4-4"]);
}

#[test]
fn vendored_and_generated_code_may_repeat_itself() {
    let before = [("a.py", TOTAL)];
    check(&before, &[("lib/vendor/b.py", TOTAL), ("deps/c.py", TOTAL)], &[]);
    check(&before, &[("lib/deps/b.py", TOTAL)], &["new-clone lib/deps/b.py:1-10 a.py:1-10"]);
    check(&[("vendor/a.py", TOTAL)], &[("b.py", TOTAL)], &["new-clone b.py:1-10 vendor/a.py:1-10"]);

    let total = include_str!("samples/total.rs");
    let with_header = |line: &str| format!("//! {line}\n{total}");
    check(&[("a.rs", total)], &[("b.rs", &with_header("Generated by `make`, do not edit."))], &[]);
    let prose = with_header("Generated by a pump, the flow is summed here.");
    check(&[("a.rs", total)], &[("b.rs", &prose)], &["new-clone b.rs:2-14 a.rs:1-13"]);
}

const SEND: &str = "\
def send(message, peers):
    frame = codec.pack(message.body, level=9)
    while peers and not stopping.is_set():
        peer = peers.pop()
        try:
            peer.socket.sendall(frame[:peer.window])
        except OSError as error:
            failures.append((peer.name, error.errno))
    metrics.count('sent', len(frame) * 8)
";

#[test]
fn one_cause_is_one_finding() {
    check(
        &[("a.py", TOTAL)],
        &[("b.py", TOTAL), ("c.py", TOTAL)],
        &["new-clone b.py:1-10 & c.py:1-10 a.py:1-10 c.py:1-10"],
    );
    let (both, apart) = (format!("{TOTAL}{SEND}"), format!("{SEND}{OTHER}{TOTAL}"));
    let project = Project::repository(&[("a.py", &both)]);
    project.write("b.py", &apart);
    let found = findings(&project, "");
    assert!(found.len() == 1 && found[0].contains("b.py:1-9") && found[0].contains("b.py:12-21"));
    // Two pastes from two files are two causes.
    let project = Project::repository(&[("a.py", TOTAL), ("c.py", SEND)]);
    project.write("b.py", &apart);
    assert_eq!(findings(&project, "").len(), 2);
}

#[test]
fn no_new_clone_lies_inside_another() {
    let body = |function: &'static str| function.split_once('\n').unwrap().1;
    let long = format!("{SEND}{}", body(TOTAL));
    check(
        &[("a.py", &long), ("c.py", TOTAL)],
        &[("b.py", &long)],
        &["new-clone b.py:1-18 a.py:1-18"],
    );
}

#[test]
fn an_idiom_and_a_mere_likeness_are_no_news() {
    let names = ["a.py", "b.py", "c.py", "d.py"];
    let body = format!("{OTHER}{}", TOTAL.split_once('\n').unwrap().1);
    let count = |places: usize, text: &str| {
        let project = Project::repository(&names.map(|name| (name, TOTAL))[..places]);
        project.write("e.py", text);
        findings(&project, "").len()
    };
    assert_eq!([count(3, &body), count(4, &body), count(4, TOTAL)], [1, 0, 1]);
    let other_words = TOTAL.replace("is_void", "is_late").replace("currency", "zone");
    assert_eq!(count(1, &other_words.replace("store", "put")), 0);
}

#[test]
fn a_feature_that_one_member_gains_is_no_drift() {
    let before = [("a.py", TOTAL), ("b.py", TOTAL)];
    let with = |line: &str| TOTAL.replace("    cache.", &format!("    {line}\n    cache."));
    for edited in [
        with("notify(listeners)"),
        with("log.debug('saw %d rates', len(rates))"),
        with(&["audit(result, orders, rates, result + 1);"; 5].concat()),
        with("check(result, limit)").replace("rates):", "rates, limit):"),
        format!("{}def check(value):\n    assert value\n", with("check(result)")),
    ] {
        check(&before, &[("a.py", &edited)], &[]);
    }
    // The twin calls something else on that line.
    let other_call = [("a.py", TOTAL), ("b.py", &TOTAL.replace("store", "put"))];
    check(&other_call, &[("a.py", &TOTAL.replace("60", "90"))], &[]);
}

#[test]
fn what_one_of_many_like_declarations_gains_is_no_drift() {
    let names = ["a.py", "b.py", "c.py", "d.py", "e.py", "f.py"];
    let count = |places: usize, edited: &str| {
        let project = Project::repository(&names.map(|name| (name, TOTAL))[..places]);
        project.write("a.py", edited);
        findings(&project, "").len()
    };
    let checked = TOTAL.replace("    cache.", "    check(result)\n    cache.");
    let mended = TOTAL.replace("< 1", "<= 1");
    assert_eq!([count(5, &checked), count(6, &checked), count(6, &mended)], [1, 0, 1]);
}

#[test]
fn the_same_number_under_another_name_is_no_drift() {
    let with = |line: &str| TOTAL.replace("    cache.", &format!("    {line}\n    cache."));
    let (before, edited) = (with("last = 17"), with("last = 18"));
    let change = [("a.py", &*edited)];
    check(&[("a.py", &before), ("b.py", &before)], &change, &["clone-drift a.py:9-9 b.py:9-9"]);
    check(&[("a.py", &before), ("b.py", &with("width = 17"))], &change, &[]);
}

#[cfg(feature = "c")]
#[test]
fn two_lists_of_numbered_constants_owe_each_other_nothing() {
    let list = |prefix: &str| -> String {
        (0..30).map(|it| format!("#define {prefix}_{it} {it}\n")).collect()
    };
    let (ours, theirs) = (list("EVENT"), list("KIND"));
    let edited = ours.replace(" 20\n", " 99\n");
    check(&[("a.h", &ours), ("b.h", &theirs)], &[("a.h", &edited)], &[]);
    check(
        &[("a.h", &ours), ("b.h", &ours)],
        &[("a.h", &edited)],
        &["clone-drift a.h:21-21 b.h:21-21"],
    );
}

#[test]
fn a_field_that_one_of_two_like_types_loses_is_no_drift() {
    let fields = "client: Box<dyn Fn() -> Client>, streams: Arc<Streams>, base: Option<Repo>, \
        plain: bool, limit: usize, names: Vec<String>, labels: Map<Name, Vec<Label>>, now: [u8; 8]";
    let declared = format!("struct Options {{\n{}\n}}\n", fields.replace(", ", ",\n"));
    let before = [("a.rs", &*declared), ("b.rs", &*declared)];
    check(&before, &[("a.rs", &declared.replace("plain: bool,\n", ""))], &[]);
    check(
        &before,
        &[("a.rs", &declared.replace("usize", "u64"))],
        &["clone-drift a.rs:6-6 b.rs:6-6"],
    );
}

#[test]
fn a_copy_of_a_few_lines_is_no_finding() {
    let lines = [
        "    slices = [Slice(pool.empty(), 0, limit) for _ in range(MOST)]\n",
        "    count = buffer.chunks(slices, limit - buffer.start, reverse=False)\n",
        "    done = writer.write_all(context, slices[:count], flags=NO_WAIT)\n",
        "    report(done, count, buffer.name)\n",
    ];
    let count = |body: &str| {
        let project = Project::repository(&[("a.py", &format!("def send(buffer):\n{body}"))]);
        project.write("b.py", format!("{OTHER}{body}"));
        findings(&project, "").len()
    };
    let on_five_lines = lines.concat().replace(", flags", ",\n        flags");
    assert_eq!([count(&lines.concat()), count(&on_five_lines)], [0, 1]);
}

#[test]
fn drift_is_shown_with_the_lines_of_the_twin() {
    let project = Project::repository(&[("a.py", TOTAL), ("b.py", TOTAL)]);
    project.write("a.py", TOTAL.replace("< 1", "<= 1"));
    for format in ["inline", "summary", "markdown", "html"] {
        let shown = project.treelens(&format!("review --format {format}")).out;
        assert!(shown.contains("4 │ if order.is_void or order.amount"), "{shown}");
    }
}
