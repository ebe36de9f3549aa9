//! Risks through the command line: in unchanged files, in each format, and as a gate.

use serde_json::Value;

use crate::groups::store;
use crate::support::Project;

const PRICES: &str = "def subtotal(cart):\n    return sum(item.price for item in cart)\n";
const BILL: &str = "from shop.prices import subtotal\n\nprint(subtotal([]))\n";

/// `subtotal` is renamed in the working tree, and `bill.py` still imports it.
fn missed_import() -> Project {
    let project = Project::repository(&[
        ("shop/prices.py", PRICES),
        ("shop/bill.py", BILL),
        ("shop/rows.py", "from sheets import subtotal\n"),
        ("notes.md", "subtotal\n"),
    ]);
    project.write("shop/prices.py", PRICES.replace("subtotal", "net_price"));
    project
}

fn risks(document: &Value) -> Vec<String> {
    let place = |it: &Value| format!("{}:{}", it["path"].as_str().unwrap(), it["start"]["line"]);
    let describe = |risk: &Value| {
        let others = ["also", "related"].into_iter().flat_map(|it| risk[it].as_array().unwrap());
        let places: Vec<_> = [&risk["location"]].into_iter().chain(others).map(place).collect();
        format!("{} {}", risk["kind"].as_str().unwrap(), places.join(" "))
    };
    document["risks"].as_array().unwrap().iter().map(describe).collect()
}

const STALE: [&str; 1] = ["stale-name shop/bill.py:1 shop/bill.py:3 shop/prices.py:1"];

#[test]
fn an_unchanged_file_is_searched_in_the_working_tree_the_index_and_a_commit() {
    let mut project = missed_import();
    assert_eq!(risks(&project.json("review --no-findings")), STALE);
    project.git("add .");
    // What is reviewed is the index, and not what has been mended since.
    project.write("shop/bill.py", BILL.replace("subtotal", "net_price"));
    assert_eq!(risks(&project.json("review --staged")), STALE);
    assert_eq!(risks(&project.json("review")), [""; 0]);
    project.git("commit -qm rename");
    project.enter("shop");
    assert_eq!(risks(&project.json("review --commit HEAD")), STALE);
}

#[test]
fn the_settings_of_git_grep_make_no_difference_and_those_of_treelens_do() {
    let project = missed_import();
    for setting in ["grep.patternType perl", "grep.lineNumber true", "color.ui always"] {
        project.git(&format!("config {setting}"));
    }
    assert_eq!(risks(&project.json("review")), STALE);
    project.write(".git/info/exclude", ".treelens.toml\n");
    project.write(".treelens.toml", "ignore = [\"bill.py\"]\n");
    assert_eq!(risks(&project.json("review")), [""; 0]);
}

#[test]
fn an_unchanged_file_is_searched_however_it_was_saved() {
    let marked = format!("\u{feff}{}", BILL.replace('\n', "\r\n"));
    let versions: [Vec<u8>; 3] = [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for bytes in versions {
        let project = missed_import();
        project.write("shop/bill.py", bytes);
        project.git("commit -qm saved shop/bill.py");
        assert_eq!(risks(&project.json("review")), STALE);
    }
}

#[test]
fn more_names_than_git_is_asked_for_are_found_too() {
    let functions = |prefix: &str| -> String {
        let function =
            |it| format!("def {prefix}{it}(row):\n    return row.field{it} * {it}\n\n\n");
        (0..40).map(function).collect()
    };
    let project =
        Project::repository(&[("a.py", &functions("old_")), ("b.py", "from a import old_39\n")]);
    project.write("a.py", functions("new_"));
    assert_eq!(risks(&project.json("review")), ["stale-name b.py:1 a.py:157"]);
}

#[test]
fn a_file_as_windows_saves_it_has_the_same_risk() {
    let project = missed_import();
    project.write("shop/bill.py", format!("\u{feff}{}", BILL.replace('\n', "\r\n")));
    project.git("commit -qm windows shop/bill.py");
    assert_eq!(risks(&project.json("review")), STALE);
}

#[test]
fn each_format_has_the_risk_and_its_line_before_the_groups() {
    let project = store();
    for format in ["inline", "side-by-side", "summary", "markdown", "html"] {
        let out = project.treelens(&format!("diff old new --format {format}")).success();
        let out = out.rsplit("<main>").next().unwrap();
        let order = ["stale-name", "order for order in orders if", "renamed function"];
        let order = order.map(|text| out.find(text));
        assert!(order[0].is_some() && order.is_sorted(), "{format}: {out}");
    }
    let sarif = project.treelens("diff old new --format sarif").success();
    let result = &serde_json::from_str::<Value>(&sarif).unwrap()["runs"][0]["results"][0];
    assert_eq!(result["ruleId"], "stale-name");
    assert_eq!(result["locations"][0]["physicalLocation"]["region"]["startLine"], 13);
}

#[test]
fn fail_on_takes_one_kind_of_risk_or_all() {
    let project = missed_import();
    let code = |flags: &str| project.treelens(&format!("review {flags}")).code;
    assert_eq!([code(""), code("--fail-on regrouped,new-clone")], [0, 0]);
    for flags in ["risk", "stale-name", "risk --no-findings", "risk --name-only"] {
        assert_eq!(code(&format!("--fail-on {flags}")), 1, "{flags}");
    }
    let project = store();
    let code = |kinds: &str| project.treelens(&format!("diff old new --fail-on {kinds}")).code;
    assert_eq!([code("risk"), code("captured-name"), code("new-clone")], [1, 0, 2]);
}
