//! Prints the tables of `docs/algorithms.md`. An argument picks `strategies`, `bounded` or `search`.

mod trees;

use std::time::Instant;

use fastrand::Rng;
use treelens::subforest;
use treelens::ted::{self, Algorithm, Options, UniformCosts};
use treelens::tree::{Forest, Labels};

use self::trees::{Shape, edited, forest};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    let wanted: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let tables: [(&str, fn()); 3] =
        [("strategies", strategies), ("bounded", bounded), ("search", search)];
    for (name, print) in tables {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("\n{name}\n");
            print();
        }
    }
}

/// The result of `work` and its least time in milliseconds, over as many runs as fit in a second.
fn timed<R>(mut work: impl FnMut() -> R) -> (R, f64) {
    let (began, mut least, mut runs) = (Instant::now(), f64::MAX, 0);
    loop {
        let start = Instant::now();
        let result = work();
        (least, runs) = (least.min(start.elapsed().as_secs_f64() * 1e3), runs + 1);
        if runs == 20 || began.elapsed().as_secs() >= 1 {
            return (result, least);
        }
    }
}

fn header(columns: &[&str]) {
    println!("| {} |\n|---|{}", columns.join(" | "), "--:|".repeat(columns.len() - 1));
}

/// Figures 8 and 9 of the RTED paper, for two trees of one shape and about 500 nodes.
fn strategies() {
    use Algorithm::{Demaine, Klein, Rted, ZhangLeft, ZhangRight};
    header(&["Shape", "Zhang-L", "Zhang-R", "Klein", "Demaine", "RTED"]);
    for shape in Shape::OF_THE_PAPER {
        let tree = forest(&shape.generate(511, &mut Rng::with_seed(1)));
        let results = [ZhangLeft, ZhangRight, Klein, Demaine, Rted].map(|algorithm| {
            let options = Options::default().algorithm(algorithm);
            timed(|| ted::compare(&tree, &tree, &UniformCosts::UNIT, &options).unwrap())
        });
        assert!(
            results.iter().all(|(found, _)| found.distance == Some(0)
                && found.subproblems >= results[4].0.subproblems)
        );
        let cells = results
            .map(|(found, time)| format!("{:.1} M, {time:.1} ms", found.subproblems as f64 / 1e6));
        println!("| {shape:?} | {} |", cells.join(" | "));
    }
}

/// Trees that are 20 edits apart, with no threshold given, read from bracket notation.
fn bounded() {
    header(&["Shape", "100,000 nodes", "1,000,000 nodes", "Ratio", "With the mapping"]);
    for shape in
        [Shape::Random, Shape::Mixed, Shape::Zigzag, Shape::EqualSiblings, Shape::EqualNests]
    {
        let [small, large, mapped] =
            [(100_000, false), (1_000_000, false), (1_000_000, true)].map(|(nodes, mapping)| {
                let old = shape.generate(nodes, &mut Rng::with_seed(2));
                let new = edited(&old, 20, &mut Rng::with_seed(3));
                let texts = [old, new].map(|tree| forest(&tree).to_brackets(&Labels::new()));
                let options = Options::default().mapping(mapping);
                let (found, time) = timed(|| {
                    let mut labels = Labels::new();
                    let [old, new] = texts
                        .each_ref()
                        .map(|text| Forest::from_brackets(text, &mut labels).unwrap());
                    ted::compare(&old, &new, &UniformCosts::UNIT, &options).unwrap()
                });
                assert!(found.distance.is_some_and(|distance| (1..=20).contains(&distance)));
                time
            });
        println!(
            "| {shape:?} | {small:.0} ms | {large:.0} ms | {:.1} | {mapped:.0} ms |",
            large / small
        );
    }
}

/// The ten best matches, with their mappings, of one random tree in another.
fn search() {
    use subforest::Shape::{Closed, Sibling, Simple, Subtree};
    header(&["Pattern and target", "Subtree", "Closed", "Simple", "Sibling"]);
    for sizes in [[50, 100], [300, 600], [100, 10_000], [100, 100_000]] {
        let mut rng = Rng::with_seed(4);
        let [pattern, target] = sizes.map(|nodes| forest(&Shape::Random.generate(nodes, &mut rng)));
        let cells = [Subtree, Closed, Simple, Sibling].map(|shape| {
            let options = subforest::Options::default().shape(shape).top(10).mapping(true);
            let (_, time) = timed(|| {
                subforest::search(&pattern, &target, &UniformCosts::UNIT, &options).unwrap()
            });
            format!("{time:.2} ms")
        });
        println!("| {} in {} | {} |", sizes[0], sizes[1], cells.join(" | "));
    }
}
