//! Sources in, classes out; and properties of the search on generated code.

use std::path::Path;
use std::sync::atomic::AtomicBool;

use super::queries::compare::{correspond, nearest};
use super::queries::corpus::Corpus;
use super::queries::links::{Wanted, links};
use super::queries::run::overlap;
use super::{Class, Index, Options, Outline};
use crate::syntax::{Document, LanguageChoice, ParseLimits};
use crate::ted::{self, Costs};
use crate::tree::{Forest, Label};

static NEVER: AtomicBool = AtomicBool::new(false);

const TOTAL: &str = "\
def total(orders, rates):
    result = 0
    for order in orders:
        if order.is_void or order.amount < 1:
            continue
        rate = rates.get(order.currency, 1.0)
        result += round(order.amount * rate, 2)
    log.info('summed %d orders', len(orders))
    cache.store('total', result, expires=60)
    return result, len(orders)
";

fn document(path: &str, text: &str) -> Document {
    Document::from_bytes(path, text.into(), LanguageChoice::Detect, ParseLimits::default())
}

fn outline(path: &str, text: &str) -> Outline {
    Outline::new(&document(path, text), &Options::default()).unwrap()
}

fn index(files: &[(&str, &str)]) -> Index {
    let mut index = Index::new(Options::default());
    files.iter().for_each(|(path, text)| index.insert(outline(path, text)));
    index
}

/// One line a class: its kind, and the lines of its members.
fn show(classes: &[Class]) -> Vec<String> {
    let show = |class: &Class| {
        let places = class.members.iter().map(|member| {
            let lines = member.location.lines();
            format!(
                " {}:{}-{}",
                member.location.document.path().display(),
                lines.start + 1,
                lines.end
            )
        });
        format!("{}{}", class.kind.name(), places.collect::<String>())
    };
    classes.iter().map(show).collect()
}

#[track_caller]
fn check(files: &[(&str, &str)], expected: &[&str]) {
    assert_eq!(show(&index(files).classes(&NEVER)), expected);
}

/// Statements that are unlike each other and unlike those of another seed.
fn random_statements(seed: u64, count: usize) -> Vec<String> {
    fn expression(random: &mut fastrand::Rng, depth: u32) -> String {
        let name = format!("n{}", random.u32(..100_000));
        let (form, mut inner) = (random.u32(..6), || expression(random, depth.saturating_sub(1)));
        match form {
            _ if depth == 0 => name,
            0 => format!("{name}({}, {})", inner(), inner()),
            1 => format!("({} + {})", inner(), inner()),
            2 => format!("{}.{name}", inner()),
            3 => format!("{}[{}]", inner(), inner()),
            4 => format!("({} if {name} else -{})", inner(), inner()),
            _ => format!("{name}(key={})", inner()),
        }
    }
    let mut random = fastrand::Rng::with_seed(seed);
    let statement = |number| match random.u32(..4) {
        0 => format!(
            "    if {}: return {}\n",
            expression(&mut random, 2),
            expression(&mut random, 1)
        ),
        _ => format!("    v{number} = {}\n", expression(&mut random, 3)),
    };
    (0..count).map(statement).collect()
}

fn function(statements: &[String]) -> String {
    format!("def f():\n{}", statements.concat())
}

#[test]
fn the_three_kinds() {
    let renamed = TOTAL.replace("result", "sum").replace("60", "90");
    let edited = TOTAL.replace("    return", "    audit(result)\n    return");
    check(&[("a.py", TOTAL), ("b.py", TOTAL)], &["exact a.py:1-10 b.py:1-10"]);
    check(&[("a.py", TOTAL), ("b.py", &renamed)], &["renamed a.py:1-10 b.py:1-10"]);
    check(&[("a.py", TOTAL), ("b.py", &edited)], &["edited a.py:1-10 b.py:1-11"]);
    check(&[("a.py", &format!("{TOTAL}\n{renamed}"))], &["renamed a.py:1-10 a.py:12-21"]);
}

#[test]
fn a_formatter_changes_nothing() {
    #[rustfmt::skip]
    let pairs = [
        ("a.py", "x = f('a', \"it's\", (b), [1, 2,],)  # why", "x = f(\"a\", 'it\\'s', b, [1, 2])"),
        ("a.py", "def f():\n    'Doc.'\n    return (a, b)", "def f():\n    return a, b"),
        ("a.py", "(a, b) = ('x' 'y', f'{a}' f'z', 1_0)", "a, b = \"xy\", f\"{a}z\", 10"),
        ("a.py", "f((x for x in y))", "f(x for x in y)"),
        ("a.rs", "fn f() { g(|x| { x + 1 },); match a { 1 => { b() } } }", "fn f() { g(|x| x + 1); match a { 1 => b(), } }"),
        #[cfg(feature = "javascript")]
        ("a.js", "const f = (x) => { g('a'); return (x); };", "const f = x => { g(\"a\")\n return x }"),
    ];
    for (path, left, right) in pairs {
        let (a, b) = (outline(path, left), outline(path, right));
        assert!(correspond(&a.nodes, &b.nodes, |a, b| a.text == b.text), "{left}");
    }
    for (left, right) in
        [("f(a)", "f[a]"), ("x = [a]", "x = a"), ("(a + b) * c", "a + b * c"), ("f('a')", "f('b')")]
    {
        let (a, b) = (outline("a.py", left), outline("a.py", right));
        assert!(!correspond(&a.nodes, &b.nodes, |a, b| a.text == b.text), "{left}");
    }
}

#[test]
fn differences_are_marked() {
    let edited =
        TOTAL.replace("rates", "prices").replace("    return", "    audit(result)\n    return");
    let class = &index(&[("a.py", TOTAL), ("b.py", &edited)]).classes(&NEVER)[0];
    let marked: Vec<_> = class
        .contrast(1)
        .differences
        .new
        .iter()
        .map(|it| (it.kind.name(), &edited[it.range.clone()]))
        .collect();
    assert_eq!(marked, [("renamed", "prices"), ("renamed", "prices"), ("edited", "audit(result)")]);
}

#[test]
fn what_is_repeated_by_habit_is_no_clone() {
    let lines = |line: &dyn Fn(usize) -> String| (0..60).map(line).collect::<String>();
    for text in [
        lines(&|n| format!("from package{n}.module import a, b, c\n")),
        lines(&|n| format!("# Line {n} of a licence.\n")),
        format!("TABLE = {{\n{}}}\n", lines(&|n| format!("    'key{n}': ({n}, 'value'),\n"))),
        lines(&|n| format!("NAME{n} = 'value{n}'\n")),
        lines(&|_| "counter.add(step, 1)\n".to_owned()),
    ] {
        check(&[("a.py", &text), ("b.py", &text)], &[]);
    }
    for text in [
        format!("fn f() -> Vec<u8> {{ vec![{}] }}", lines(&|n| format!("{n},\n"))),
        format!(
            "fn f(n: u8) -> &str {{ match n {{ {} }} }}",
            lines(&|n| format!("{n} => \"v{n}\",\n"))
        ),
    ] {
        check(&[("a.rs", &text), ("b.rs", &text)], &[]);
    }
    let assignments =
        |prefix| lines(&|n| format!("self.{prefix}{n} = options.get('{prefix}{n}')\n"));
    check(&[("a.py", &assignments("a")), ("b.py", &assignments("b"))], &[]);
    check(
        &[("a.py", &assignments("a")), ("b.py", &assignments("a"))],
        &["exact a.py:1-60 b.py:1-60"],
    );
}

#[test]
fn many_copies_are_one_class() {
    let copies = |count| {
        (0..count).map(|n| TOTAL.replace("def total", &format!("def total{n}"))).collect::<String>()
    };
    for files in [&[("a.py", &*copies(500))][..], &[("a.py", &copies(250)), ("b.py", &copies(250))]]
    {
        let sizes: Vec<_> =
            index(files).classes(&NEVER).iter().map(|class| class.members.len()).collect();
        assert_eq!(sizes, [500]);
    }
}

#[test]
fn functions_in_a_row_are_one_clone_only_if_they_keep_their_names() {
    let class = |prefix: &str| {
        let bodies = [
            "self.data.get(key, None)",
            "key in self.data",
            "self.data[key] + 1",
            "len(self.data) > key",
        ];
        let method =
            |(n, body)| format!("    def {prefix}{n}(self, key):\n        return {body}\n");
        format!("class A:\n{}", bodies.iter().enumerate().map(method).collect::<String>())
    };
    check(&[("a.py", &class("a")), ("b.py", &class("a"))], &["exact a.py:1-9 b.py:1-9"]);
    check(&[("a.py", &class("a")), ("b.py", &class("b"))], &[]);
}

#[test]
fn a_shared_signature_is_no_clone() {
    let function = |body| {
        format!(
            "fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &mut ReadBuf<'_>) -> Poll<io::Result<Vec<u8>>> {{ {body} }}"
        )
    };
    check(
        &[("a.rs", &function("a(); b(); self.c(cx)")), ("b.rs", &function("a(); b(); Ok(cx)"))],
        &[],
    );
}

#[test]
fn like_blocks_that_were_copied_together_stay_together() {
    let block = format!("    if ready:\n    {}", random_statements(3, 5).join("    "));
    let text = format!("def f():\n{block}{block}");
    check(
        &[("a.py", &text), ("b.py", &text)],
        &["exact a.py:2-7 a.py:8-13 b.py:2-7 b.py:8-13", "exact a.py:1-13 b.py:1-13"],
    );
}

#[test]
fn a_whole_body_is_found_at_the_start_of_a_longer_one() {
    let body = random_statements(5, 8);
    let longer = function(&[body.clone(), random_statements(6, 60)].concat());
    check(&[("a.py", &function(&body)), ("b.py", &longer)], &["exact a.py:2-9 b.py:2-9"]);
}

#[test]
fn a_comment_silences_one_place() {
    for silenced in [
        format!("# treelens:ignore\n{TOTAL}"),
        format!("# treelens:ignore, as it must not change\n@cached\n{TOTAL}"),
        TOTAL.replace("rates):", "rates):  # treelens:ignore"),
        TOTAL.replace("    result = 0", "    # treelens:ignore\n    result = 0"),
    ] {
        check(&[("a.py", &silenced), ("b.py", TOTAL)], &[]);
        check(
            &[("a.py", &silenced), ("b.py", TOTAL), ("c.py", TOTAL)],
            &["exact b.py:1-10 c.py:1-10"],
        );
    }
    let in_string = format!("x = 'treelens:ignore'\n{TOTAL}");
    check(&[("a.py", &in_string), ("b.py", TOTAL)], &["exact a.py:2-11 b.py:1-10"]);
}

#[test]
fn generated_files_are_known_by_their_header() {
    let is_skipped = |path, text| Outline::new(&document(path, text), &Options::default()).is_err();
    assert!(is_skipped(
        "a.rs",
        "// Licence.\n\n/* automatically generated by bindgen */\nfn f() {}"
    ));
    assert!(is_skipped(
        "a.py",
        "#!/bin/python\n# Generated by the protocol buffer compiler.  DO NOT EDIT!\nx = 1"
    ));
    assert!(is_skipped(
        "a.py",
        "\"\"\"Keywords.\n\nThis file is automatically generated.\n\"\"\"\nx = 1"
    ));
    assert!(!is_skipped("a.py", "HEADER = '# @generated'\n# do not edit"));
    assert!(!is_skipped("a.rs", "//! Reads files that are automatically generated.\nfn f() {}"));
}

#[test]
fn a_planted_run_is_found_with_its_extent() {
    for seed in 0..40 {
        let source = random_statements(seed, 30);
        let (start, mut copy) = (seed as usize % 15, source[seed as usize % 15..][..12].to_vec());
        copy[4 + seed as usize % 4] = "    pass\n".to_owned();
        let mut host = random_statements(1000 + seed, 10);
        host.splice(5..5, copy);
        let classes =
            index(&[("a.py", &function(&source)), ("b.py", &function(&host))]).classes(&NEVER);
        assert_eq!(classes.len(), 1, "{seed}");
        for (member, first) in classes[0].members.iter().zip([start + 1, 6]) {
            let lines = member.location.lines();
            assert!(
                lines.start.abs_diff(first) <= 1 && lines.end.abs_diff(first + 12) <= 1,
                "{seed}: {lines:?}"
            );
        }
    }
}

/// The costs of `compare`, on whole nodes with nothing collapsed.
struct NodeCosts<'a>([&'a [super::index::Node]; 2]);

impl Costs for NodeCosts<'_> {
    fn delete(&self, _: Label) -> u32 {
        3
    }

    fn insert(&self, _: Label) -> u32 {
        1
    }

    fn relabel(&self, old: Label, new: Label) -> u32 {
        let (a, b) = (self.0[0][old.0 as usize / 2], self.0[1][new.0 as usize / 2]);
        if a.shape == b.shape { 2 * u32::from(a.gist() != b.gist()) } else { 4 }
    }
}

#[test]
fn the_nearest_run_is_mostly_the_best_of_all_runs_and_never_better() {
    let mut optimal = 0;
    for seed in 0..20 {
        let pattern = random_statements(seed, 5);
        let mut target =
            [random_statements(100 + seed, 2), pattern.clone(), random_statements(200 + seed, 2)]
                .concat();
        target[3 + seed as usize % 3] =
            target[3 + seed as usize % 3].replacen('n', "g(y).n", 1).replace("retur", "");
        let index = index(&[("a.py", &function(&pattern)), ("b.py", &function(&target))]);
        let corpus = Corpus::new(&index, &NEVER);
        let roots = |file| corpus.outline(file).children(0).collect::<Vec<_>>();
        let (ours, theirs) = (roots(0), roots(1));
        let pattern = corpus.run(0, ours[0], ours[ours.len() - 1]);
        let distance = |first, last| {
            let nodes = [pattern.nodes(), corpus.run(1, first, last).nodes()];
            let [old, new] = [0, 1].map(|side| {
                let labels =
                    (0..nodes[side].len()).map(|node| Label((2 * node + side) as u32)).collect();
                Forest::from_preorder(labels, nodes[side].iter().map(|node| node.size).collect())
            });
            ted::compare(&old, &new, &NodeCosts(nodes), &ted::Options::default())
                .unwrap()
                .distance
                .unwrap()
        };
        let runs = (0..theirs.len())
            .flat_map(|first| (first..theirs.len()).map(move |last| (first, last)));
        let best = runs.map(|(first, last)| distance(theirs[first], theirs[last])).min();
        let found = nearest(pattern, corpus.run(1, theirs[0], theirs[theirs.len() - 1]), 0.5)
            .ok()
            .flatten();
        let found = found.map(|it| u64::from(2 * it.distance + pattern.size() - it.run.size()));
        assert!(found >= best, "{seed}");
        optimal += usize::from(found == best);
    }
    // Collapsing can hide the best mapping, and never invents one.
    assert!(optimal >= 15, "{optimal}");
}

#[test]
fn an_updated_index_answers_as_a_fresh_one() {
    let (pool, mut random) = (random_statements(7, 40), fastrand::Rng::with_seed(7));
    let (mut current, mut texts) =
        (Index::new(Options::default()), std::collections::BTreeMap::new());
    let mut total = 0;
    for _ in 0..60 {
        let path = format!("{}.py", random.u32(..6));
        if random.u32(..4) == 0 {
            current.remove(Path::new(&path));
            texts.remove(&path);
        } else {
            let text: String = (0..2)
                .map(|_| function(&pool[random.usize(..30)..][..random.usize(2..10)]))
                .collect();
            current.insert(outline(&path, &text));
            texts.insert(path, text);
        }
        let fresh = index(
            &texts.iter().map(|(path, text)| (path.as_str(), text.as_str())).collect::<Vec<_>>(),
        );
        let classes = current.classes(&NEVER);
        assert_eq!(show(&classes), show(&fresh.classes(&NEVER)));
        assert_eq!(current.starts.len(), fresh.starts.len());
        for members in classes.iter().map(|class| &class.members) {
            for (a, b) in members
                .iter()
                .enumerate()
                .flat_map(|(at, a)| members[..at].iter().map(move |b| (a, b)))
            {
                let [x, y] =
                    [a, b].map(|it| it.location.range.start as u32..it.location.range.end as u32);
                assert!(
                    a.location.document.path() != b.location.document.path()
                        || overlap(&x, &y) == 0
                );
            }
        }
        total += classes.len();
    }
    assert!(total > 60);
}

#[test]
fn the_classes_of_one_file() {
    let other = function(&random_statements(1, 8));
    let index = index(&[("a.py", TOTAL), ("b.py", TOTAL), ("c.py", &other), ("d.py", &other)]);
    assert_eq!(show(&index.classes_of(Path::new("b.py"), &NEVER)), ["exact b.py:1-10 a.py:1-10"]);
    assert!(index.classes_of(Path::new("e.py"), &NEVER).is_empty());
}

#[test]
fn an_idiom_gets_few_links_and_hides_no_clone() {
    const IDIOM: &str = "    log.info('start', user.name, level=depth + 1, at=now())\n";
    let with_idiom =
        |seed| function(&[vec![IDIOM.to_owned()], random_statements(seed, 4)].concat());
    let texts: Vec<_> = (0..400).chain([123]).map(with_idiom).collect();
    let names: Vec<_> = (0..texts.len()).map(|number| format!("{number:03}.py")).collect();
    let files: Vec<_> =
        names.iter().zip(&texts).map(|(name, text)| (&name[..], &text[..])).collect();
    let index = index(&files);
    assert_eq!(show(&index.classes(&NEVER)), ["exact 123.py:1-6 400.py:1-6"]);

    // The idiom is the second segment of each file. Three links for each would be 1,200.
    let links = links(&Corpus::new(&index, &NEVER), Wanted::Everything);
    let from_idiom = links.iter().filter(|link| link.from.segment == 1).count();
    assert!((1..400).contains(&from_idiom), "{from_idiom}");
}
