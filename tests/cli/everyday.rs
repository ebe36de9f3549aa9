//! The same everyday edits get the same names and the same folds in every language.
//!
//! A program here is a sketch, which `everyday.toml` spells out for each language. A line at the
//! margin is `import NAME` or the head of a function, and one in a body is a call or `NAME = CALL`.

use serde_json::Value;

use crate::support::Project;

const CART: &str = "\
import Prices
import Stock
import Taxes
checkout(cart, buyer)
  subtotal = add_prices(cart, buyer)
  charge(buyer, apply_taxes(subtotal, 19))
  reserve_stock(cart, 7)
  notify_warehouse(cart, buyer, 2)
  send_receipt(buyer, subtotal)
refund(order)
  amount = paid_for(order, 1)
  transfer_back(order, amount)
  mark_refunded(order, 30)
retry(order)
  refund(order)
  log_attempt(order, 3)
";
const AUDIT: &str = "audit(ledger)\n  verify_sums(ledger, 12)\n  archive(ledger)\n";
const REFUND: &str = "refund(order)\n  amount = paid_for(order, 1)\n  transfer_back(order, amount)\n  mark_refunded(order, 30)\n";
const SHIPPING: &str = "  reserve_stock(cart, 7)\n  notify_warehouse(cart, buyer, 2)\n";

struct Spelling<'a>([&'a toml::Value; 2]);

impl Spelling<'_> {
    fn of(&self, part: &str) -> &str {
        self.0.iter().find_map(|it| it.get(part)?.as_str()).unwrap_or_default()
    }

    fn named(&self, part: &str, name: &str) -> String {
        self.of(part).replace("NAME", name)
    }

    /// In a sketch, only the last argument of a call can be a call.
    fn call(&self, part: &str, sketch: &str) -> String {
        let Some((name, rest)) = sketch.split_once('(') else {
            return sketch
                .parse::<u8>()
                .map_or(self.named("variable", sketch), |it| it.to_string());
        };
        let plain = rest.split('(').next().unwrap().matches(", ").count();
        let arguments = rest[..rest.len() - 1].splitn(plain + 1, ", ");
        let arguments: Vec<_> = arguments.map(|it| self.call("call", it)).collect();
        self.named(part, name).replace("ARGUMENTS", &arguments.join(self.of("separator")))
    }

    fn file(&self, owner: &str, sketch: &str) -> String {
        let (mut imports, mut functions) = (String::new(), String::new());
        for line in sketch.lines() {
            if let Some(name) = line.strip_prefix("import ") {
                imports += &(self.named("import", name) + "\n");
            } else if let Some(line) = line.strip_prefix("  ") {
                let statement = match line.split_once(" = ") {
                    Some((name, it)) => {
                        self.named("local", name).replace("VALUE", &self.call("call", it))
                    }
                    None => self.call("statement", line),
                };
                functions.insert_str(functions.rfind("BODY").unwrap(), &format!("  {statement}\n"));
            } else {
                let (name, parameters) = line.trim_end_matches(')').split_once('(').unwrap();
                let parameters: Vec<_> =
                    parameters.split(", ").map(|it| self.named("parameter", it)).collect();
                functions +=
                    &self.named("function", name).replace("PARAMETERS", &parameters.join(", "));
                functions += "\n\n";
            }
        }
        let file = self.of("file").replace("OWNER", owner).replace("IMPORTS", &imports);
        file.replace("FUNCTIONS", &functions.replace("BODY", ""))
    }
}

/// Makes the edit in each language that can spell `part`. The report's list `field` must then have
/// one entry, of this kind.
fn check(part: &str, [cart, audit]: [&str; 2], field: &str, kind: &str) {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/everyday.toml");
    let table: toml::Table = toml::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    let built = Project::new().treelens("languages").success();
    let mut wrong = Vec::new();
    for language in built.lines().filter_map(|line| table.get(line.split(' ').next()?)) {
        let spelling = Spelling([language, &table["usual"]]);
        if spelling.of(part).is_empty() {
            continue;
        }
        let (project, extension) = (Project::new(), spelling.of("extension"));
        for (side, sketches) in [("old", [CART, AUDIT]), ("new", [cart, audit])] {
            for (owner, sketch) in ["Cart", "Audit"].into_iter().zip(sketches) {
                project.write(format!("{side}/{owner}.{extension}"), spelling.file(owner, sketch));
            }
        }
        let report = project.json("diff old new");
        let found = report[field].as_array().unwrap();
        if !found.iter().map(|it| &it["kind"]).eq([&Value::from(kind)]) {
            let said: Vec<_> =
                found.iter().map(|it| format!("{} {}", it["kind"], it["message"])).collect();
            wrong.push(format!("{extension}: {said:?}"));
        }
    }
    assert!(wrong.is_empty(), "no lone {kind} in {field}:\n{}", wrong.join("\n"));
}

#[test]
fn functions_variables_and_parameters_are_renamed() {
    for (part, old, new) in [
        ("function", "refund(", "repay("),
        ("local", "subtotal", "net"),
        ("parameter", "buyer", "customer"),
    ] {
        check(part, [&CART.replace(old, new), AUDIT], "refactorings", "rename");
    }
}

#[test]
fn a_function_is_extracted() {
    let cart = CART.replace(SHIPPING, "  ship(cart, buyer)\n") + "ship(cart, buyer)\n" + SHIPPING;
    check("function", [&cart, AUDIT], "refactorings", "extract");
}

#[test]
fn a_variable_is_extracted() {
    let cart = CART.replace(
        "  charge(buyer, apply_taxes(subtotal, 19))",
        "  gross = apply_taxes(subtotal, 19)\n  charge(buyer, gross)",
    );
    check("local", [&cart, AUDIT], "refactorings", "extract");
}

#[test]
fn a_function_moves_to_another_file() {
    let files = [CART.replace(REFUND, ""), [AUDIT, REFUND].concat()];
    check("function", [&files[0], &files[1]], "refactorings", "move");
    check("function", [&files[0], &files[1]], "groups", "move");
}

#[test]
fn sorted_imports_are_folded() {
    let cart = CART.replace("import Prices\n", "").replace("Taxes\n", "Taxes\nimport Prices\n");
    check("import", [&cart, AUDIT], "groups", "imports");
}

#[test]
fn a_repeated_edit_is_folded() {
    let edit =
        |cart: String, end: &str| cart.replace(&format!("{end})"), &format!("{end}, clock)"));
    let cart = [" 7", " 2", " 30", " 3"].into_iter().fold(CART.to_owned(), edit);
    check("function", [&cart, AUDIT], "groups", "repeat");
}
