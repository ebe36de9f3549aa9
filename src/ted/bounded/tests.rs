//! The band, the free blocks and the kernel against brute force and RTED.

use fastrand::Rng;

use super::*;
use crate::ted::lanes::Instructions;
use crate::ted::testing::{
    Brackets, TableCosts, brute_force, edited, forest, mapping_cost, random_brackets, random_forest,
};
use crate::ted::{self, Limits, UniformCosts};
use crate::tree::Label;

/// Plain forests, siblings that repeat and nests that repeat, beside and within each other.
fn repetitive(rng: &mut Rng, nodes: usize) -> Brackets {
    let mut brackets = Brackets::new();
    while brackets.len() < 2 * nodes {
        let (size, length) = (rng.usize(1..5), rng.usize(1..=nodes));
        let period = random_brackets(rng, size);
        let piece = match rng.u8(..4) {
            0 => random_brackets(rng, length / 2),
            1 => {
                let (left, right) = period.split_at(rng.usize(..period.len()));
                [left.repeat(length / size / 2), right.repeat(length / size / 2)].concat()
            }
            _ => period.repeat(length / size),
        };
        let at = rng.usize(..=brackets.len());
        brackets.splice(at..at, piece);
    }
    brackets
}

/// Nests that are deep enough to shorten, beside and within each other, and in plain forests.
fn nested(rng: &mut Rng, nodes: usize) -> Brackets {
    let plain = rng.usize(..6);
    let mut brackets = random_brackets(rng, plain);
    while brackets.len() < 2 * nodes {
        let (size, length) = (rng.usize(..4), rng.usize(nodes / 4..=nodes));
        let period =
            [&[Some(Label(rng.u32(..2)))], &random_brackets(rng, size)[..], &[None]].concat();
        let (left, right) = period.split_at(rng.usize(1..period.len()));
        let (copies, at) = (length / (size + 1), rng.usize(..=brackets.len()));
        let piece = [left.repeat(copies), right.repeat(copies)].concat();
        brackets.splice(at..at, piece);
    }
    brackets
}

fn rted(old: &Forest, new: &Forest, costs: &impl Costs) -> u64 {
    ted::compare(old, new, costs, &Options::default().algorithm(Algorithm::Rted))
        .unwrap()
        .distance
        .unwrap()
}

/// Both widths of vector give `expected` with a mapping, and nothing under a lower maximum.
fn check(old: &Forest, new: &Forest, costs: &impl Costs, expected: u64) {
    let narrow = |options: &Options| {
        search::<_, 2>(old, new, costs, options, &mut Meter::new(Limits::default(), u64::MAX))
            .unwrap()
    };
    let (auto, context) = (Options::default().mapping(true), format!("{old:?} {new:?}"));
    let bounded = auto.algorithm(Algorithm::Bounded);
    let wide = Instructions::available().map(|instructions| {
        ted::compare(old, new, costs, &Options { instructions, ..bounded }).unwrap()
    });
    for found in wide.chain([
        narrow(&bounded),
        narrow(&auto.max_distance(expected)),
        ted::compare(old, new, costs, &auto).unwrap(),
    ]) {
        assert_eq!(found.distance, Some(expected), "{context}");
        assert_eq!(mapping_cost(old, new, costs, &found.mapping), expected, "{context}");
    }
    if let Some(less) = expected.checked_sub(1) {
        assert_eq!(narrow(&bounded.max_distance(less)).distance, None, "{context}");
    }
}

fn any_costs(rng: &mut Rng) -> TableCosts {
    if rng.bool() { TableCosts::metric(rng) } else { TableCosts::random(rng) }
}

#[test]
fn small_forests_equal_brute_force() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1500 {
        let (old, new) = (random_forest(&mut rng, 10), random_forest(&mut rng, 10));
        let costs = any_costs(&mut rng);
        check(&old, &new, &costs, brute_force(&old, &new, &costs));
    }
}

#[test]
fn edited_forests_equal_rted() {
    let mut rng = Rng::with_seed(2);
    for case in 0..500 {
        let (nodes, edits) = (rng.usize(5..60), rng.usize(..8));
        let old = if case % 2 == 0 {
            random_brackets(&mut rng, nodes)
        } else {
            repetitive(&mut rng, nodes)
        };
        let (new, old) = (forest(&edited(&mut rng, &old, edits)), forest(&old));
        let costs = any_costs(&mut rng);
        check(&old, &new, &costs, rted(&old, &new, &costs));
    }
}

#[test]
fn the_kernel_is_small_and_keeps_the_distance() {
    let (mut rng, mut before, mut after) = (Rng::with_seed(3), 0, 0);
    for case in 0..1500 {
        let (nodes, edits) = (rng.usize(5..50), rng.usize(..6));
        let old = if case % 2 == 0 {
            random_brackets(&mut rng, nodes)
        } else {
            repetitive(&mut rng, nodes)
        };
        let (new, old) = (forest(&edited(&mut rng, &old, edits)), forest(&old));
        let (costs, meter) =
            (TableCosts::metric(&mut rng), &mut Meter::new(Limits::default(), u64::MAX));
        let (distance, least_edit) =
            (rted(&old, &new, &costs), kernel::least_edit(&old, &new, &costs).unwrap());
        let alignment = Alignment::new(&old, &new, least_edit, u64::MAX, meter).unwrap().unwrap();
        assert!(alignment.least_distance() <= distance);
        let threshold = rng.u64(alignment.least_distance()..distance + 3);
        let kernel = alignment.kernel(threshold, meter).unwrap();
        if let Some(kernel) = &kernel {
            let found = rted(&kernel.old, &kernel.new, &kernel.costs(&costs));
            assert_eq!(found.min(threshold + 1), distance.min(threshold + 1), "{old:?} {new:?}");
        }
        before += old.len();
        after += kernel.map_or(old.len(), |kernel| kernel.old.len());
    }
    assert!(after * 2 < before, "{after} of {before} nodes are left");
}

#[test]
fn shortened_nests_keep_the_distance_and_lift_its_mapping() {
    let (mut rng, mut within, mut beyond) = (Rng::with_seed(6), 0, 0);
    for case in 0..600 {
        let (nodes, edits) = (rng.usize(30..130), rng.usize(..5));
        let old = nested(&mut rng, nodes);
        let (new, old) = (forest(&edited(&mut rng, &old, edits)), forest(&old));
        let (costs, meter) =
            (TableCosts::metric(&mut rng), &mut Meter::new(Limits::default(), u64::MAX));
        let (distance, least_edit) =
            (rted(&old, &new, &costs), kernel::least_edit(&old, &new, &costs).unwrap());
        if case % 8 == 0 {
            check(&old, &new, &costs, distance);
        }
        let alignment = Alignment::new(&old, &new, least_edit, u64::MAX, meter).unwrap().unwrap();
        let threshold = rng.u64(alignment.least_distance()..distance + 2);
        let Some(short) = alignment.shortened(threshold, meter).unwrap() else { continue };
        let options = Options::default().algorithm(Algorithm::Rted).mapping(true);
        let found = ted::compare(&short.old, &short.new, &costs, &options).unwrap();
        let capped = |distance: u64| distance.min(threshold + 1);
        assert_eq!(found.distance.map(capped), Some(capped(distance)), "{old:?} {new:?}");
        if distance <= threshold {
            let mapping = short.lift(&found.mapping).unwrap();
            assert_eq!(mapping_cost(&old, &new, &costs, &mapping), distance, "{old:?} {new:?}");
        }
        *(if distance <= threshold { &mut within } else { &mut beyond }) += 1;
    }
    assert!(within >= 200 && beyond >= 20, "{within} and {beyond} cases were shortened");
}

#[test]
fn a_nest_that_is_ten_times_as_deep_leaves_no_more_to_solve() {
    let [a, b] = [0, 1].map(|label| Some(Label(label)));
    let left_over = |copies: usize| {
        let (left, right) = ([a, a, None].repeat(copies), vec![None; copies]);
        let old = forest(&[&left[..], &left, &left, &right, &right, &right].concat());
        // The strings do not tell which of the equal closing brackets goes with the inserted `a`.
        let new = [&left[..], &[a], &left, &[b], &left, &right, &[None, None], &right, &right];
        let (new, meter) = (forest(&new.concat()), &mut Meter::new(Limits::default(), u64::MAX));
        let alignment = Alignment::new(&old, &new, 1, u64::MAX, meter).unwrap().unwrap();
        alignment.shortened(4, meter).unwrap().unwrap().old.len()
    };
    assert!(left_over(100) < 200 && left_over(1000) == left_over(100));
}

#[test]
fn free_blocks_keep_the_distance() {
    let (mut rng, mut with_blocks) = (Rng::with_seed(4), 0);
    for _ in 0..60 {
        let (old, edits) = (repetitive(&mut rng, 400), rng.usize(..4));
        let (new, old) = (forest(&edited(&mut rng, &old, edits)), forest(&old));
        // These costs promise nothing, so there is no kernel.
        let prices: &[u32] = if rng.bool() { &[2, 3] } else { &[2000, 3000] };
        let costs = TableCosts::among(&mut rng, prices);
        let distance = rted(&old, &new, &costs);
        check(&old, &new, &costs, distance);
        let old = Indexed::rooted(&old, |label| costs.delete(label));
        let new = Indexed::rooted(&new, |label| costs.insert(label));
        with_blocks +=
            usize::from(!blocks::find(&old, &new, &Band::new(&old, &new, distance, 2)).is_empty());
    }
    assert!(with_blocks >= 30, "only {with_blocks} cases have a free block");
}

#[test]
fn work_on_a_periodic_forest_hardly_grows() {
    let [a, b, c] = [0, 1, 2].map(|label| Some(Label(label)));
    let work = |copies: usize| {
        let run = [a, b, None, None].repeat(copies);
        let old = forest(&[&run[..], &[c, None], &run].concat());
        let new = forest(&[&run[4..], &[c, None], &run, &run[..4]].concat());
        let (costs, meter) = (UniformCosts::UNIT, &mut Meter::new(Limits::default(), u64::MAX));
        let attempt = solve_in_band::<_, LANES>(&old, &new, &costs, 4, &Options::default(), meter);
        assert!(matches!(attempt, Ok(Attempt::Solved(Comparison { distance: Some(2), .. }))));
        meter.subproblems
    };
    assert!(work(20_000) < 2 * work(200));
}

#[test]
fn auto_takes_the_cheaper_algorithm_or_refuses() {
    let mut rng = Rng::with_seed(5);
    let mut labelled = |nodes| {
        let mut brackets = random_brackets(&mut rng, nodes);
        brackets.iter_mut().flatten().for_each(|label| *label = Label(rng.u32(..100)));
        brackets
    };
    let (old, unrelated, large) = (labelled(300), forest(&labelled(300)), labelled(50_000));
    let run = |old: &Brackets, new: &Forest, options: Options| {
        ted::compare(&forest(old), new, &UniformCosts::UNIT, &options)
    };
    let near = forest(&edited(&mut rng, &old, 3));
    assert_eq!(run(&old, &near, Options::default()).unwrap().algorithm, Algorithm::Bounded);
    assert_eq!(run(&old, &unrelated, Options::default()).unwrap().algorithm, Algorithm::Rted);

    let tight = Options::default().limits(Limits::default().work(5000));
    assert!(run(&old, &near, tight).is_ok());
    assert!(matches!(run(&old, &unrelated, tight), Err(Error::Work { .. })));
    assert_eq!(run(&old, &unrelated, tight.max_distance(10)).unwrap().distance, None);

    // One long insertion costs what it is long, and no band is that wide.
    let longer = forest(&[&large[..], &[Some(Label(100)), None].repeat(3000)].concat());
    assert_eq!(run(&large, &longer, Options::default()).unwrap().distance, Some(3000));
}
