//! `treelens distance`.

use insta::assert_snapshot;

use crate::check;

const LECTURE: [(&str, &str); 2] =
    [("a.tree", "{f{d{a}{c{b}}}{e}}"), ("b.tree", "{f{c{d{a}{b}}}{e}}")];

#[test]
fn algorithms() {
    let names =
        ["auto", "rted", "zhang-left", "zhang-right", "klein", "demaine", "bounded", "mh-diff"];
    let commands = names.map(|name| format!("distance a.tree b.tree -a {name} -f json"));
    assert_snapshot!(check(&LECTURE, &commands.each_ref().map(String::as_str)));
}

#[test]
fn costs_maximum_and_mapping() {
    assert_snapshot!(check(
        &LECTURE,
        &[
            "distance a.tree b.tree --max 2",
            "distance a.tree b.tree --max 1 --mapping",
            "distance a.tree b.tree --max 1 -f json",
            "distance a.tree b.tree --costs 5,7,20",
            "distance a.tree b.tree --costs delete=0",
            "distance - b.tree --mapping < a.tree",
            "distance a.tree b.tree --mapping -f json",
        ]
    ));
}

#[test]
fn source_files() {
    let files = [
        ("old.py", "a = f(1)\nb = 2\n"),
        ("new.py", "a = g(1, x)\r\nb   = 2\r\n"),
        ("swapped.py", "b = 2\na = f(1)\n"),
        ("broken.py", "a = f(1\n"),
    ];
    assert_snapshot!(check(
        &files,
        &[
            "distance old.py new.py",
            "distance - new.py < old.py",
            "distance old.py swapped.py",
            "distance old.py swapped.py -a mh-diff --costs move=2",
            "distance broken.py broken.py",
        ]
    ));
}

#[test]
fn refusals() {
    let wide = |label: &str, nodes| format!("{{{label}}}").repeat(nodes);
    let (large, other) = (wide("a", 40_000), wide("b", 40_000));
    let files = [
        LECTURE[0],
        ("open.tree", "{a{b}"),
        ("notes.txt", "words"),
        ("data.py", "\0\0\0\0\0"),
        ("large.tree", &large),
        ("other.tree", &other),
    ];
    assert_snapshot!(check(
        &files,
        &[
            "distance a.tree open.tree",
            "distance notes.txt notes.txt",
            "distance data.py a.tree",
            "distance - -",
            "distance a.tree a.tree --costs 1,2",
            "distance a.tree a.tree --costs 1,1,0.5",
            "distance a.tree a.tree --costs move=2",
            "distance large.tree other.tree -a rted",
            "distance large.tree other.tree",
            "distance large.tree other.tree --max 100",
            "distance large.tree large.tree",
            "distance large.tree other.tree -a mh-diff",
        ]
    ));
}
