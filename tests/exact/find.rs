//! `treelens find`.

use insta::assert_snapshot;

use crate::check;

const PATTERN: &str =
    "        total = 0\n        for item in items:\n            total += item.price\n";

const PROJECT: [(&str, &str); 7] = [
    ("pattern.py", PATTERN),
    ("pasted", "total = 0\n    for item in items:\n        total += item.price"),
    (
        "src/cart.py",
        "def cost(items):\n    check(items)\n    total = 0\n    for item in items:\n        total += item.price\n    return total\n",
    ),
    (
        "src/bill.py",
        "total = 0\nlog('start')\nfor line in items:\n    total += line.price * 2\n\ntotal = 0\nfor item in items:\n    total += item\n",
    ),
    ("src/other.py", "import os\n"),
    ("src/generated.py", PATTERN),
    (".gitignore", "generated.py\n"),
];

#[test]
fn differences_are_marked() {
    assert_snapshot!(check(
        &PROJECT,
        &["find pattern.py", "find pattern.py src/bill.py --shape sibling --top 1"]
    ));
}

#[test]
fn top_and_maximum() {
    assert_snapshot!(check(
        &PROJECT,
        &[
            "find pattern.py src/cart.py . --max 3 -f summary",
            "find pattern.py src --max 0 --no-ignore -f summary",
            "find - src --top 1 -f json < pasted",
            "find pattern.py src/other.py",
            "find pattern.py src/other.py --top 1 -f summary",
        ]
    ));
}

#[test]
fn shapes() {
    let files = [("p.tree", "{b{x}}{d}"), ("t.tree", "{f\n  {a}\n  {b{x}{y}}\n  {c}\n  {d}\n}")];
    let commands = ["closed", "sibling", "simple", "subtree"]
        .map(|shape| format!("find p.tree t.tree --top 1 --shape {shape}"));
    assert_snapshot!(check(&files, &commands.each_ref().map(String::as_str)));
}

/// Each fragment stands between `«` and `»` in a file, and must be found there with no difference.
#[test]
fn fragments_that_do_not_parse_alone() {
    let cases = [
        ("py", "if a:\n    b()\n«elif c:\n    d()»\n"),
        ("py", "def f():\n«    if a:\n        b()\n    c()»\n    d()\n"),
        ("py", "def f():\n    «if a:\n        b()\n    c()»\n    d()\n"),
        ("py", "def f():\n    «if a:\n        b()»\n    d()\n"),
        ("py", "class C:\n«    @cached\n    def f(self):\n        '''A\n        b'''»\n"),
        ("py", "x = {\n«    'a': 1,\n    'b': 2,»\n    'c': 3}\n"),
        ("rs", "fn f() {\n«    let a = 1;\n    g(a)»\n}\n"),
        ("rs", "fn f() { match x {\n«    A => 1,\n    B(c) => c,»\n    _ => 0 } }\n"),
        ("rs", "struct S {\n«    pub a: u8,\n    b: Vec<u8>,»\n    c: u8 }\n"),
        #[cfg(feature = "javascript")]
        ("js", "class A {\n«  run(a) { return a; }»\n}\n"),
        #[cfg(feature = "java")]
        ("java", "class A {\n«  A(int a) { this.a = a; }»\n}\n"),
        #[cfg(feature = "go")]
        ("go", "package p\nfunc f() {\n«\ta := 1\n\tg(a)»\n\th()\n}\n"),
        #[cfg(feature = "c")]
        ("c", "void f() {\n«  if (a) g(a);\n  return;»\n}\n"),
        #[cfg(feature = "json")]
        ("json", "{\n«  \"a\": 1,\n  \"b\": [2],»\n  \"c\": 3 }\n"),
    ];
    for (extension, marked) in cases {
        let (fragment, text) =
            (marked.split(['«', '»']).nth(1).unwrap(), marked.replace(['«', '»'], ""));
        let (pattern, file) = (format!("p.{extension}"), format!("t.{extension}"));
        let transcript = check(
            &[(&pattern, fragment), (&file, &text)],
            &[&format!("find {pattern} {file} -n 1 -f summary")],
        );
        assert!(
            transcript.ends_with("distance 0, 100% similar\n") && !transcript.contains("warning"),
            "{marked}\n{transcript}"
        );
    }
}

#[test]
fn refusals() {
    let files = [
        ("empty.py", "\n"),
        ("p.py", "f(x"),
        ("p.tree", "{a}"),
        ("trees/open.tree", "{a"),
        ("trees/t.tree", "{a}"),
    ];
    assert_snapshot!(check(
        &files,
        &[
            "find empty.py p.py",
            "find p.py trees",
            "find p.py p.tree",
            "find p.py p.py -f summary",
            "find p.tree trees/open.tree",
            "find p.tree trees -f summary",
        ]
    ));
}
