//! Every shape against a search that lists all the subforests.

use fastrand::Rng;

use super::*;
use crate::ted::lanes::Instructions;
use crate::ted::testing::{
    TableCosts, brute_force, edited, forest, mapping_cost, random_brackets, random_forest,
};
use crate::ted::{self, Algorithm, Limits, UniformCosts};
use crate::tree::{Label, Labels, NodeId};

/// The nodes of a subforest, in preorder.
type Part = Vec<NodeId>;

/// What is left of these trees after any cuts, nothing included.
fn cuts(target: &Forest, roots: &[NodeId]) -> Vec<Part> {
    roots.iter().fold(vec![Part::new()], |before, &root| {
        let kept = with_root(target, root).into_iter().chain([Part::new()]);
        kept.flat_map(|tree| before.iter().map(move |part| [&part[..], &tree].concat())).collect()
    })
}

fn with_root(target: &Forest, root: NodeId) -> Vec<Part> {
    let below = cuts(target, &target.children(root).collect::<Vec<_>>());
    below.into_iter().map(|part| [vec![root], part].concat()).collect()
}

fn parts(target: &Forest, shape: Shape) -> Vec<Part> {
    let mut parts = Vec::new();
    let rows = target.nodes().map(|node| target.children(node).collect());
    for row in rows.chain([target.roots().collect::<Vec<_>>()]) {
        for (index, &first) in row.iter().enumerate() {
            let run = |&last: &NodeId| (first.0..target.after(last).0).map(NodeId).collect();
            match shape {
                Shape::Subtree => parts.push(run(&first)),
                Shape::Closed => parts.extend(row[index..].iter().map(run)),
                Shape::Simple => parts.extend(with_root(target, first)),
                Shape::Sibling => {}
            }
        }
        if shape == Shape::Sibling {
            parts.extend(cuts(target, &row).into_iter().filter(|part| !part.is_empty()));
        }
    }
    parts
}

fn restrict(target: &Forest, part: &Part) -> Forest {
    let size =
        |&root: &NodeId| part.iter().filter(|&&node| target.contains(root, node)).count() as u32;
    Forest::from_preorder(
        part.iter().map(|&node| target.label(node)).collect(),
        part.iter().map(size).collect(),
    )
}

fn extent(target: &Forest, part: &Part) -> std::ops::Range<NodeId> {
    part[0]..part.iter().map(|&node| target.after(node)).max().unwrap()
}

/// Each match is of the shape, costs what it says, and is the best that overlaps no earlier one.
fn check(
    pattern: &Forest,
    target: &Forest,
    costs: &TableCosts,
    options: Options,
    distance: impl Fn(&Forest) -> u64,
) {
    let with_distance = |part: Part| (distance(&restrict(target, &part)), part);
    let mut left: Vec<_> = parts(target, options.shape).into_iter().map(with_distance).collect();
    left.retain(|(distance, _)| *distance <= options.max_distance);
    let options = options.top(usize::MAX).mapping(true);
    let matches = search(pattern, target, costs, &options).unwrap();
    for found in &matches {
        let context = format!("{options:?} {pattern:?} {target:?} {found:?}");
        let nodes = (found.first.0..target.after(found.last).0).map(NodeId);
        let part: Part = nodes
            .filter(|&node| !found.cuts.iter().any(|&cut| target.contains(cut, node)))
            .collect();
        assert_eq!(Some(found.distance), left.iter().map(|entry| entry.0).min(), "{context}");
        assert!(left.contains(&(found.distance, part.clone())), "{context}");
        assert!(found.mapping.iter().all(|pair| part.contains(&pair.1)), "{context}");
        let outside = target.nodes().filter(|node| !part.contains(node));
        let outside: u64 = outside.map(|node| u64::from(costs.insert(target.label(node)))).sum();
        assert_eq!(
            mapping_cost(pattern, target, costs, &found.mapping) - outside,
            found.distance,
            "{context}"
        );
        let taken = extent(target, &part);
        assert_eq!(taken.end, target.after(found.last));
        left.retain(|(_, part)| extent(target, part).end <= taken.start || taken.end <= part[0]);
    }
    assert_eq!(left, []);
    for instructions in Instructions::available() {
        let two = search(pattern, target, costs, &Options { instructions, ..options.top(2) });
        assert_eq!(two.unwrap(), matches[..matches.len().min(2)]);
    }
}

#[test]
fn every_shape_equals_brute_force() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..600 {
        let (pattern, target) = (random_forest(&mut rng, 6), random_forest(&mut rng, 9));
        let (costs, max_distance) =
            (TableCosts::random(&mut rng), if rng.bool() { u64::MAX } else { rng.u64(..8) });
        for shape in [Shape::Closed, Shape::Sibling, Shape::Simple, Shape::Subtree] {
            let options = Options::default().shape(shape).max_distance(max_distance);
            check(&pattern, &target, &costs, options, |part| brute_force(&pattern, part, &costs));
        }
    }
}

#[test]
fn closed_subforests_of_deep_targets_equal_rted() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..30 {
        let levels = (0..20).map(|_| [vec![Some(Label(0))], random_brackets(&mut rng, 2)].concat());
        let mut brackets = levels.collect::<Vec<_>>().concat();
        (0..20).for_each(|level| {
            brackets.extend([random_brackets(&mut rng, level % 3), vec![None]].concat())
        });
        let (pattern, target, costs) =
            (random_forest(&mut rng, 25), forest(&brackets), TableCosts::random(&mut rng));
        let rted = ted::Options::default().algorithm(Algorithm::Rted);
        check(&pattern, &target, &costs, Options::default(), |part| {
            ted::compare(&pattern, part, &costs, &rted).unwrap().distance.unwrap()
        });
    }
}

#[test]
fn limits_refuse_every_shape() {
    let tree = Forest::from_brackets("{a{b{c}{d}}{e}}", &mut Labels::new()).unwrap();
    for shape in [Shape::Closed, Shape::Sibling, Shape::Simple, Shape::Subtree] {
        let run = |limits| {
            search(
                &tree,
                &tree,
                &UniformCosts::UNIT,
                &Options::default().shape(shape).limits(limits),
            )
        };
        assert!(matches!(run(Limits::default().work(20)), Err(Error::Work { .. })));
        assert!(matches!(run(Limits::default().memory(20)), Err(Error::Memory { .. })));
    }
}

#[test]
fn filters_lose_no_match() {
    let mut rng = Rng::with_seed(3);
    for case in 0..200 {
        let nodes = if case % 10 == 0 { rng.usize(60..140) } else { rng.usize(..14) };
        let (pattern, mut target) =
            (random_brackets(&mut rng, nodes), random_brackets(&mut rng, 120));
        for edits in 0..3 {
            let at = rng.usize(..=target.len());
            target.splice(at..at, edited(&mut rng, &pattern, 2 * edits));
        }
        let (pattern, target) = (forest(&pattern), forest(&target));
        let (top, most) = (if rng.bool() { usize::MAX } else { rng.usize(1..5) }, rng.u64(..16));
        for shape in [Shape::Closed, Shape::Sibling, Shape::Simple, Shape::Subtree] {
            let options = Options::default().shape(shape).top(top).max_distance(most).mapping(true);
            assert_eq!(
                search_filtered(&pattern, &target, &options),
                search(&pattern, &target, &UniformCosts::UNIT, &options)
            );
        }
    }
}
