//! In every language, declarations that come or go in a row are changes that can be made apart.

use std::collections::BTreeSet;

use super::review;
use crate::diff::{Place, Side, Sides};
use crate::report::wording::offers::{Verb, title};
use crate::review::revert::{Grain, Offers};
use crate::syntax::Language;

/// A file name, a text with `@` for its declarations, one declaration with `NAME` and `9` for what
/// differs among them, and what stands between two.
const SAMPLES: &[(&str, &str, &str, &str)] = &[
    ("a.sh", "@\n", "NAME() {\n  echo 9\n}", "\n\n"),
    ("a.c", "@\n", "// About NAME.\nint NAME(void) {\n  return 9;\n}", "\n\n"),
    ("a.c", "@\n", "struct NAME {\n  int x[9];\n};", "\n\n"),
    ("a.c", "struct s {\n@\n};\n", "  int NAME; // At 9.", "\n"),
    ("a.cmake", "@\n", "function(NAME)\n  message(9)\nendfunction()", "\n\n"),
    ("a.cpp", "class A {\n@\n};\n", "  int NAME() { return 9; }", "\n"),
    ("a.cs", "class A\n{\n@\n}\n", "    int NAME() => 9;", "\n\n"),
    ("a.cs", "class A\n{\n@\n}\n", "    int NAME = 9;", "\n"),
    ("a.css", "@\n", ".NAME {\n  order: 9;\n}", "\n\n"),
    ("a.dart", "class A {\n@\n}\n", "  int NAME() {\n    return 9;\n  }", "\n\n"),
    ("a.dockerfile", "@\n", "FROM base:9 AS NAME\nRUN make NAME", "\n\n"),
    ("a.ex", "defmodule A do\n@\nend\n", "  def NAME(x) do\n    x + 9\n  end", "\n\n"),
    ("a.go", "package a\n\n@\n", "func NAME() int {\n\treturn 9\n}", "\n\n"),
    ("a.go", "package a\n\n@\n", "type NAME [9]int", "\n\n"),
    ("a.go", "package a\n\n@\n", "var NAME = 9", "\n"),
    ("a.go", "package a\n\ntype A struct {\n@\n}\n", "\tNAME [9]int", "\n"),
    ("a.tf", "@\n", "variable \"NAME\" {\n  default = 9\n}", "\n\n"),
    ("a.html", "<body>\n@\n</body>\n", "  <nav id=\"NAME\">\n    <p>9</p>\n  </nav>", "\n"),
    ("a.java", "class A {\n@\n}\n", "  @Test\n  int NAME() {\n    return 9;\n  }", "\n\n"),
    ("a.java", "class A {\n@\n}\n", "  private int NAME = 9;", "\n"),
    ("a.js", "@\n", "export const NAME = () => 9;", "\n"),
    ("a.js", "class A {\n@\n}\n", "  NAME = 9;", "\n"),
    ("a.js", "const a = {\n@\n};\n", "  NAME() {\n    return 9;\n  },", "\n"),
    ("a.json", "{\n@\n}\n", "  \"NAME\": 9", ",\n"),
    ("a.kt", "class A {\n@\n}\n", "    fun NAME() = 9", "\n\n"),
    ("a.lua", "@\n", "local function NAME()\n  return 9\nend", "\n\n"),
    ("a.mk", "@\n", "NAME:\n\techo 9", "\n\n"),
    ("a.md", "@\n", "# NAME\n\nStep 9.", "\n\n"),
    ("a.nix", "{\n@\n}\n", "  NAME = 9;", "\n"),
    ("a.php", "<?php\nclass A {\n@\n}\n", "  function NAME() {\n    return 9;\n  }", "\n\n"),
    ("a.proto", "@\n", "message NAME {\n  int32 x = 9;\n}", "\n\n"),
    ("a.py", "@\n", "@cache\ndef NAME():\n    return 9", "\n\n\n"),
    ("a.py", "class A:\n@\n", "    def NAME(self):\n        return 9", "\n\n"),
    ("a.py", "@\n", "NAME = 9  # Of NAME.", "\n"),
    ("a.rst", "@\n", "NAME\n=====\n\nStep 9.", "\n\n"),
    ("a.rb", "class A\n@\nend\n", "  def NAME\n    9\n  end", "\n\n"),
    (
        "a.rs",
        "impl A {\n@\n}\n",
        "    /// Of NAME.\n    fn NAME() -> u8 {\n        9\n    }",
        "\n\n",
    ),
    ("a.rs", "struct A {\n@\n}\n", "    NAME: [u8; 9],", "\n"),
    ("a.rs", "enum A {\n@\n}\n", "    NAME = 9,", "\n"),
    ("a.scala", "object A {\n@\n}\n", "  def NAME(): Int = 9", "\n\n"),
    ("a.scss", "@\n", "@mixin NAME {\n  order: 9;\n}", "\n\n"),
    ("a.sql", "@\n", "CREATE TABLE NAME (x CHAR(9));", "\n\n"),
    ("a.svelte", "<script>\n@\n</script>\n", "  function NAME() {\n    return 9;\n  }", "\n\n"),
    ("a.swift", "struct A {\n@\n}\n", "    func NAME() -> Int {\n        9\n    }", "\n\n"),
    ("a.toml", "@\n", "[NAME]\nsize = 9", "\n\n"),
    ("a.tsx", "@\n", "export function NAME() {\n  return <p>9</p>;\n}", "\n\n"),
    ("a.ts", "interface A {\n@\n}\n", "  NAME: 9;", "\n"),
    ("a.vue", "<script>\n@\n</script>\n", "function NAME() {\n  return 9;\n}", "\n\n"),
    ("a.xml", "<a>\n@\n</a>\n", "  <b name=\"NAME\">\n    <c>9</c>\n  </b>", "\n"),
    ("a.yaml", "jobs:\n@\n", "  NAME:\n    size: 9", "\n"),
    ("a.zig", "@\n", "fn NAME() u8 {\n    return 9;\n}", "\n\n"),
];

#[test]
fn each_declaration_in_a_row_is_made_alone() {
    let (mut failures, mut languages) = (Vec::new(), BTreeSet::new());
    for &(path, frame, declaration, between) in SAMPLES {
        let Some(language) = Language::detect(path.as_ref(), "") else { continue };
        languages.insert(language.name());
        let one = |&it: &usize| {
            let name = ["", "first", "other", "third"][it];
            declaration.replace("NAME", name).replace('9', &it.to_string())
        };
        let text =
            |all: &[usize]| frame.replace('@', &Vec::from_iter(all.iter().map(one)).join(between));
        let (short, long) = (text(&[1]), text(&[1, 2, 3]));
        for (texts, long_side) in [([&short, &long], Side::New), ([&long, &short], Side::Old)] {
            let review = review(path, Sides { old: texts[0], new: texts[1] });
            let made = |base| -> Vec<_> {
                let mut offers = Offers::new(&review, base);
                let changes = 0..review.diff.changes.len();
                let offered = changes.filter_map(|it| offers.of(Grain::Change(it)));
                offered.map(|it| it.plan.texts[&0].clone()).collect()
            };
            let found = [made(long_side.other()), made(long_side)];
            if found != [[text(&[1, 2]), text(&[1, 3])], [text(&[1, 3]), text(&[1, 2])]] {
                failures.push(format!("{path}, {long_side:?}: {found:?}"));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    // A notebook declares nothing, and its cells are JSON.
    let all = Language::all().map(|it| it.name()).filter(|&it| it != "jupyter");
    assert_eq!(languages, all.collect());
}

/// The title and the result of the first offer for a selection.
fn select(path: &str, texts: Sides<&str>, base: Side, selected: &str) -> (String, String) {
    let (review, start) = (review(path, texts), texts.new.find(selected).unwrap());
    let selection = Place { file: 0, range: start..start + selected.len() };
    let cut = review.cut_at(&selection);
    let offer = Offers::new(cut.as_ref().unwrap_or(&review), base).first_at(&selection).unwrap();
    (title(Verb::Revert, &offer), offer.plan.texts[&0].clone())
}

#[test]
fn a_selection_takes_its_statements_out_of_an_insert() {
    let texts = Sides { old: "start()\nend()\n", new: "start()\na(1)\nb(2)\nc(3)\nend()\n" };
    let (title, text) = select("a.py", texts, Side::New, "b(2)\n");
    assert_eq!((&*title, &*text), ("Revert: inserted `b(2)`", "start()\na(1)\nc(3)\nend()\n"));
    assert_eq!(select("a.py", texts, Side::Old, "2)\nc").1, "start()\nb(2)\nc(3)\nend()\n");

    let new = "fn f() {}\n\nfn g() {\n    a(1);\n    b(2);\n    c(3);\n}\n";
    let texts = Sides { old: "fn f() {}\n", new };
    assert_eq!(select("a.rs", texts, Side::New, "    b(2);").1, new.replace("    b(2);\n", ""));
}

#[test]
fn a_selected_line_does_not_take_the_element_whose_comma_it_has() {
    let new = "{\n  \"a\": 1,\n  \"b\": 2,\n  \"c\": 3\n}\n";
    let texts = Sides { old: "{\n  \"a\": 1\n}\n", new };
    let reverted = select("a.json", texts, Side::New, "  \"b\": 2,\n").1;
    assert_eq!(reverted, "{\n  \"a\": 1,\n  \"c\": 3\n}\n");
}

#[test]
fn a_selected_edit_in_moved_code_leaves_the_move() {
    let moved = "def f(rows):\n    total = sum(row.size for row in rows)\n    return total + 1\n";
    let rest = "def g(a):\n    print(a, a.name, a.size)\n    return a.parent.children[0].name\n\n\ndef h():\n    pass\n";
    let (old, new) = (format!("{moved}\n\n{rest}"), format!("{rest}\n\n{moved}"));
    let texts = Sides { old: &*old, new: &*new.replace("+ 1", "+ 2") };
    assert_eq!(select("a.py", texts, Side::New, "    return total + 2").1, new);
}

#[test]
fn a_title_names_the_declaration_that_has_to_go_along() {
    let new = "x = 1\n\n\ndef helper():\n    return 1\n\n\ndef user():\n    return helper()\n";
    let selected = "def helper():\n    return 1";
    assert_eq!(
        select("a.py", Sides { old: "x = 1\n", new }, Side::New, selected).0,
        "Revert: inserted function `helper`, with 1 dependent change: function `user`"
    );
}
