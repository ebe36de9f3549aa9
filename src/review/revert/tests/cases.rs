//! Changes that cannot be made alone, and those that can.

use super::review;
use crate::diff::{Place, Side, Sides};
use crate::report::wording;
use crate::report::wording::offers::{Verb, title};
use crate::review::revert::{Grain, Offers};

/// The title and the result of making in `base` the first change whose sentence holds `wanted`.
#[track_caller]
fn make(path: &str, [old, new]: [&str; 2], base: Side, wanted: &str) -> (String, String) {
    let review = review(path, Sides { old, new });
    let diff = &review.diff;
    let said: Vec<_> = diff.changes.iter().map(|it| wording::change(diff, it)).collect();
    let change = said.iter().position(|it| it.contains(wanted));
    let change = change.unwrap_or_else(|| panic!("no {wanted} in {said:?}"));
    let offer = Offers::new(&review, base).of(Grain::Change(change)).unwrap();
    (title(Verb::Revert, &offer), offer.plan.texts[&0].clone())
}

/// Whichever change is chosen, in either direction, all the others come with it.
#[track_caller]
fn check_inseparable(path: &str, old: &str, new: &str) {
    let (texts, review) = (Sides { old, new }, review(path, Sides { old, new }));
    for base in Side::BOTH {
        for change in 0..review.diff.changes.len() {
            let offer = Offers::new(&review, base).of(Grain::Change(change)).unwrap();
            let title = title(Verb::Revert, &offer);
            assert_eq!(offer.plan.texts[&0], texts[base.other()], "{title} in {base:?}");
            assert_eq!(title.contains(", with "), review.diff.changes.len() > 1, "{title}");
        }
    }
}

#[test]
fn halves_of_one_expression_go_together() {
    let function = |body| format!("fn add(a: u8, b: u8) -> Option<u8> {{\n    {body}\n}}\n");
    check_inseparable("a.rs", &function("Some(a + b)"), &function("a.checked_add(b)"));
}

#[test]
fn an_extracted_variable_goes_with_its_use() {
    check_inseparable(
        "a.rs",
        "fn f() {\n    open(join(a, b));\n}\n",
        "fn f() {\n    let p = join(a, b);\n    open(p);\n}\n",
    );
}

#[test]
fn a_body_goes_back_with_its_clause() {
    let old =
        "def f(x):\n    if x:\n        return first(x)\n    else:\n        return second(x)\n";
    let new = "def f(x):\n    if x:\n        return first(x)\n    return second(x)\n";
    assert_eq!(make("a.py", [old, new], Side::New, "moved").1, old);
}

#[test]
fn a_rewrapped_list_gets_its_layout_back() {
    check_inseparable(
        "a.rs",
        "fn f(a: A, b: B) {}\n",
        "fn f(\n    a: A,\n    b: B,\n    c: C,\n) {}\n",
    );
}

#[test]
fn an_extracted_function_leaves_no_body_and_no_call_behind() {
    let body = "    key = hex(user.id).zfill(8) + user.region.lower()\n    log.debug('key %s of %s', key, user.name)\n";
    let old = format!("def save(user):\n{body}    store.put(user)\n");
    let new = format!(
        "def note(user):\n{body}\n\ndef save(user):\n    note(user)\n    store.put(user)\n"
    );
    let (title, text) = make("a.py", [&old, &new], Side::New, "inserted function");
    assert_eq!(text, old, "{title}");
}

#[test]
fn a_new_name_is_declared_while_it_is_used() {
    let texts = ["def f():\n    start()\n", "import os\n\ndef f():\n    start()\n    os.sync()\n"];
    assert_eq!(make("a.py", texts, Side::New, "import").1, texts[0]);
    assert_eq!(make("a.py", texts, Side::Old, "sync").1, texts[1]);
    assert_eq!(make("a.py", texts, Side::New, "sync").1, "import os\n\ndef f():\n    start()\n");
}

#[test]
fn what_only_the_grammar_accepts_is_not_offered() {
    for (old, new, wanted) in [
        ("f(first, second)\n", "f(first, x=1, y=second)\n", "y="),
        ("def f(a, b): pass\n", "def f(a=1, b=2): pass\n", "=2"),
        ("if ready:\n    del cache[key]\n", "if ready:\n    import os\n", "import"),
    ] {
        assert_eq!(make("a.py", [old, new], Side::New, wanted).1, old);
    }
}

const TALLY: &str = "def f(rows):\n    tally = 0\n    for row in rows:\n        tally += row.size\n    return tally\n";

#[test]
fn a_rename_and_the_code_beside_it_go_apart_with_the_names_in_force() {
    let logged = TALLY.replace("    return", "    assert tally < limit\n    return");
    let [renamed, both] = [TALLY, &logged].map(|it| it.replace("tally", "count"));
    let texts = [TALLY, &both];
    assert_eq!(make("a.py", texts, Side::Old, "renamed").1, renamed);
    assert_eq!(make("a.py", texts, Side::Old, "inserted").1, logged);
    assert_eq!(make("a.py", texts, Side::New, "renamed").1, logged);
}

#[test]
fn a_menu_goes_from_the_change_to_the_file() {
    let old = "def f():\n    a(1)\n    b( 2 )\n    c(3)\n\ndef g():\n    d(4)\n";
    let new = "def f():\n    a(5)\n    b(2)\n    c(6)\n\ndef g():\n    d(7)\n";
    let review = review("a.py", Sides { old, new });
    let at = |range| {
        let offers = Offers::new(&review, Side::New).at(&Place { file: 0, range });
        let describe = |it| (title(Verb::Revert, it), it.plan.texts[&0].clone());
        offers.iter().map(describe).collect::<Vec<_>>()
    };
    let five = new.find('5').unwrap();
    assert_eq!(
        at(five..five),
        [
            ("Revert: changed `1` to `5`".into(), new.replace('5', "1")),
            ("Revert all of function `f` (2 changes)".into(), old.replace('4', "7")),
            ("Revert the whole file".into(), old.into()),
        ]
    );
    let selected = new.replace('6', "3").replace('7', "4");
    assert_eq!(at(five + 1..new.len())[0], ("Revert 2 selected changes".into(), selected));
}

#[test]
fn a_block_before_a_clause_keeps_a_statement() {
    let old = "try:\n    load(path, 1)\nexcept E:\n    stop()\n";
    let new = "try:\n    pass\nexcept E:\n    stop()\n";
    check_inseparable("a.py", old, new);
}
