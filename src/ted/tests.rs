//! The general algorithm against brute force, the lecture's example and the paper's counts.

use std::cell::Cell;

use fastrand::Rng;

use super::general::Plan;
use super::indexed::Indexed;
use super::lanes::Instructions;
use super::testing::{
    TableCosts, brute_force, forest, mapping_cost, random_brackets, random_forest,
};
use super::*;
use crate::tree::{Label, Labels, NodeId};

const STRATEGIES: [Algorithm; 5] = [
    Algorithm::Rted,
    Algorithm::ZhangLeft,
    Algorithm::ZhangRight,
    Algorithm::Klein,
    Algorithm::Demaine,
];

fn parse<const N: usize>(texts: [&str; N]) -> [Forest; N] {
    let mut labels = Labels::new();
    texts.map(|text| Forest::from_brackets(text, &mut labels).unwrap())
}

/// Every strategy with every instruction set gives `expected`, and a mapping of that cost.
fn check(old: &Forest, new: &Forest, costs: &impl Costs, expected: u64) {
    let mut counts = Vec::new();
    for algorithm in STRATEGIES {
        for instructions in Instructions::available() {
            let options = Options { algorithm, instructions, mapping: true, ..Options::default() };
            let found = compare(old, new, costs, &options).unwrap();
            assert_eq!(found.distance, Some(expected), "{options:?} {old:?} {new:?}");
            assert_eq!(mapping_cost(old, new, costs, &found.mapping), expected);
            counts.push(found.subproblems);
        }
    }
    assert_eq!(counts.iter().min(), Some(&counts[0]), "RTED does the least work");
}

#[test]
fn small_forests_equal_brute_force() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1000 {
        let (old, new) = (random_forest(&mut rng, 12), random_forest(&mut rng, 12));
        let costs = TableCosts::random(&mut rng);
        check(&old, &new, &costs, brute_force(&old, &new, &costs));
    }
}

#[test]
fn forests_wider_than_the_vectors_equal_brute_force() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..12 {
        let (old, new) = (forest(&random_brackets(&mut rng, 70)), random_forest(&mut rng, 70));
        let costs = TableCosts::random(&mut rng);
        check(&old, &new, &costs, brute_force(&old, &new, &costs));
    }
}

/// Zhang and Shasha's paths are all in the old tree, so they never read the table transposed.
#[test]
fn trees_that_are_read_in_strips_equal_zhang_and_shasha() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..10 {
        let [old, new] = [100, 130].map(|nodes| forest(&random_brackets(&mut rng, nodes)));
        let costs = TableCosts::random(&mut rng);
        let by = |algorithm| {
            compare(&old, &new, &costs, &Options::default().algorithm(algorithm)).unwrap().distance
        };
        assert_eq!(by(Algorithm::Rted), by(Algorithm::ZhangLeft));
    }
}

#[test]
fn combs_nest_more_key_roots_than_there_are_lanes() {
    let left = |n| format!("{}{{x}}{}", "{a".repeat(n), "{b}}".repeat(n));
    let right = |n| format!("{}{{x}}{}", "{a{b}".repeat(n), "}".repeat(n));
    let zigzag = |n| format!("{}{{x}}{}", "{a{b}{c".repeat(n), "{d}}}".repeat(n));
    let trees = parse([&left(20), &right(19), &zigzag(11)]);
    for old in &trees {
        for new in &trees {
            check(old, new, &UniformCosts::UNIT, brute_force(old, new, &UniformCosts::UNIT));
        }
    }
    let [old, new] = parse([&left(90), &left(88).replace('x', "y")]);
    let found = compare(
        &old,
        &new,
        &UniformCosts::UNIT,
        &Options::default().algorithm(Algorithm::Rted).mapping(true),
    );
    assert_eq!(mapping_cost(&old, &new, &UniformCosts::UNIT, &found.unwrap().mapping), 5);
}

/// The worked example of Augsten's lecture on the tree edit distance.
#[test]
fn zhang_shasha_gives_the_lectures_table() {
    let expected = [
        [0, 1, 2, 3, 1, 5],
        [1, 0, 2, 3, 1, 5],
        [2, 1, 2, 2, 2, 4],
        [3, 3, 1, 2, 4, 4],
        [1, 1, 3, 4, 0, 5],
        [5, 5, 3, 3, 5, 2],
    ];
    let [old, new] =
        parse(["{f{d{a}{c{b}}}{e}}", "{f{c{d{a}{b}}}{e}}"]).map(|tree| Indexed::new(&tree, |_| 1));
    let plan = Plan::new::<u16>(
        &old,
        &new,
        Algorithm::ZhangLeft,
        false,
        Limits::default(),
        Instructions::best(),
    )
    .unwrap();
    let pairs = plan.run::<u16, _>(&UniformCosts::UNIT);
    let in_postorder =
        |tree: &Indexed, index: usize| tree.places(indexed::Side::Right)[5 - index].node as usize;
    let table: [[usize; 6]; 6] = std::array::from_fn(|i| {
        std::array::from_fn(|j| {
            let (v, w) = (in_postorder(&old, i), in_postorder(&new, j));
            old.size(v) + new.size(w) - usize::from(pairs.best_under((&old, v), (&new, w)).0)
        })
    });
    assert_eq!(table, expected);
    // The key roots have 2, 1 and 6 nodes, and 1, 1 and 6.
    assert_eq!(plan.subproblems(), 9 * 8);
}

/// The cost formula of Figure 5, word for word, over the paths that an algorithm may choose.
fn cost_formula(algorithm: Algorithm, trees: [(&Forest, NodeId); 2]) -> u64 {
    fn relevant(tree: &Forest, mut node: NodeId, path: usize) -> Vec<NodeId> {
        let mut subtrees = Vec::new();
        while !tree.is_leaf(node) {
            let mut children: Vec<_> = tree.children(node).collect();
            let heavy = (0..children.len()).rev().max_by_key(|&index| tree.size(children[index]));
            node = children.remove([0, children.len() - 1, heavy.unwrap()][path]);
            subtrees.extend(children);
        }
        subtrees
    }
    fn forests(tree: &Forest, root: NodeId, path: usize) -> u64 {
        let size = tree.size(root) as u64;
        if path == 2 {
            return size * (size + 3) / 2
                - tree.subtree(root).map(|node| tree.size(node) as u64).sum::<u64>();
        }
        size + relevant(tree, root, path)
            .into_iter()
            .map(|node| forests(tree, node, path))
            .sum::<u64>()
    }
    let term = |(which, path): (usize, usize)| {
        let ((tree, root), (other, other_root)) = (trees[which], trees[1 - which]);
        let subtrees = relevant(tree, root, path).into_iter().map(|node| {
            let mut smaller = trees;
            smaller[which].1 = node;
            cost_formula(algorithm, smaller)
        });
        tree.size(root) as u64 * forests(other, other_root, path) + subtrees.sum::<u64>()
    };
    let [old_size, new_size] = trees.map(|(tree, root)| tree.size(root));
    match algorithm {
        Algorithm::ZhangLeft => term((0, 0)),
        Algorithm::ZhangRight => term((0, 1)),
        Algorithm::Klein => term((0, 2)),
        Algorithm::Demaine => term((usize::from(old_size < new_size), 2)),
        _ => (0..6).map(|choice| term((choice % 2, choice / 2))).min().unwrap(),
    }
}

#[test]
fn subproblems_are_those_of_the_cost_formula() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..100 {
        let [old, new] = [9, 11].map(|nodes| {
            forest(&[vec![Some(Label(0))], random_brackets(&mut rng, nodes)].concat())
        });
        for algorithm in STRATEGIES {
            let found =
                compare(&old, &new, &UniformCosts::UNIT, &Options::default().algorithm(algorithm));
            assert_eq!(
                found.unwrap().subproblems,
                cost_formula(algorithm, [(&old, NodeId(0)), (&new, NodeId(0))])
            );
        }
    }
}

#[derive(Default)]
struct Counting(Cell<usize>);

impl Costs for Counting {
    fn delete(&self, _: Label) -> u32 {
        1
    }

    fn insert(&self, _: Label) -> u32 {
        1
    }

    fn relabel(&self, _: Label, _: Label) -> u32 {
        self.0.set(self.0.get() + 1);
        1
    }
}

#[test]
fn relabel_is_asked_once_a_pair_and_never_past_a_limit() {
    let [old, new] = parse(["{a{b{c}{d}}{e}}", "{v{w}{x{y}{z}}}"]);
    let (costs, options) =
        (Counting::default(), Options::default().algorithm(Algorithm::Rted).mapping(true));
    let work = compare(&old, &new, &costs, &options).unwrap().subproblems;
    assert_eq!(costs.0.take(), 25);

    let refused = compare(&old, &new, &costs, &options.limits(Limits::default().work(work - 1)));
    assert_eq!(refused, Err(Error::Work { needed: work, limit: work - 1 }));
    let refused = compare(&old, &new, &costs, &options.limits(Limits::default().memory(100)));
    assert_eq!(
        refused.unwrap_err().to_string(),
        "it needs 125 bytes of memory, and the limit is 100 bytes"
    );
    assert_eq!(costs.0.get(), 0);
    assert!(compare(&old, &new, &costs, &options.limits(Limits::default().work(work))).is_ok());
}

#[test]
fn a_very_deep_tree_needs_no_stack() {
    let [old, new] =
        parse([&format!("{}{}", "{a".repeat(200_000), "}".repeat(200_000)), "{a{a}{b}}"]);
    let found =
        compare(&old, &new, &UniformCosts::UNIT, &Options::default().mapping(true)).unwrap();
    assert_eq!((found.distance, found.mapping.len()), (Some(199_999), 2));
}
