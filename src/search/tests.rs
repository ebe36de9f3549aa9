//! A selection in, the places like it out.

use std::sync::atomic::AtomicBool;

use super::similar;
use crate::clones::{Index, Options, Outline};
use crate::syntax::{Document, LanguageChoice, ParseLimits};

const TOTAL: &str = "\
def total(orders, rates):
    result = 0
    for order in orders:
        rate = rates.get(order.currency, 1.0)
        result += round(order.amount * rate, 2)
    return result
";

fn document(path: &str, text: &str) -> Document {
    Document::from_bytes(path, text.into(), LanguageChoice::Detect, ParseLimits::default())
}

/// `marked` has its selection between `«` and `»`. Each answer is `path distance: first line`.
#[track_caller]
fn check(marked: &str, others: &[(&str, &str)], expected: &[&str]) {
    let (before, rest) = marked.split_once('«').unwrap();
    let (selected, after) = rest.split_once('»').unwrap();
    let open = document("open.py", &[before, selected, after].concat());
    let mut index = Index::new(Options::default());
    for (path, text) in others {
        index.insert(Outline::new(&document(path, text), &Options::default()).unwrap());
    }
    let selection = before.len()..before.len() + selected.len();
    let matches = similar(&index, &open, selection, 3, &AtomicBool::new(false));
    let shown = matches.iter().map(|found| {
        let line = found.document().text()[found.range()].lines().next().unwrap();
        format!("{} {}: {line}", found.document().path().display(), found.part.distance)
    });
    assert_eq!(shown.collect::<Vec<_>>(), expected);
}

#[test]
fn a_selection_grows_to_whole_nodes() {
    check(
        "x = 1\npr«ice = prices.g»et(item.currency, 2.0)\n",
        &[("a.py", TOTAL)],
        &["a.py 4: rate = rates.get(order.currency, 1.0)"],
    );
}

#[test]
fn a_cursor_means_the_declaration_around_it() {
    let marked = TOTAL.replace("return", "«»return");
    let renamed = TOTAL.replace("result", "sum");
    check(&marked, &[("a.py", &renamed)], &["a.py 3: def total(orders, rates):"]);
}

#[test]
fn a_cursor_outside_any_declaration_means_its_statement() {
    check("«»print(a, b, 1)\n", &[("a.py", "print(a, b, 2)\n")], &["a.py 1: print(a, b, 2)"]);
}

#[test]
fn the_open_file_is_searched_as_it_is_but_for_the_selection() {
    let marked = format!("«{TOTAL}»\n{}", TOTAL.replace("total", "again"));
    check(&marked, &[("open.py", TOTAL)], &["open.py 1: def again(orders, rates):"]);
}

#[test]
fn the_files_that_share_the_most_are_searched() {
    let names: Vec<_> = (0..100).map(|number| format!("{number}.py")).collect();
    let mut files: Vec<_> = names.iter().map(|name| (name.as_str(), "result = 0\n")).collect();
    files.push(("z.py", TOTAL));
    check(&format!("«{TOTAL}»"), &files, &["z.py 0: def total(orders, rates):"]);
}

#[test]
fn blanks_are_like_nothing() {
    check("«\n\n»", &[("a.py", TOTAL)], &[]);
}
