//! How often the heuristic is as cheap as an exhaustive search over all minimal covers.

use fastrand::Rng;

use super::{Table, random};
use crate::mhdiff::cover::Estimate;
use crate::mhdiff::problem::Problem;
use crate::mhdiff::search::search;
use crate::mhdiff::{Costs, Cover};
use crate::tree::{Forest, Label, NodeId};

const UNIT: Table = Table([1; 6]);
const WEIGHTED: Table = Table([2, 2, 5, 2, 3, 3]);

/// Tries every minimal cover of the complete graph, with every choice of the pair in each flower.
/// A branch is cut once the operations that it is sure to need cost as much as the best script.
struct Exhaustive<'a> {
    problem: Problem<'a, Table>,
    cover: Cover,
    best: u64,
}

impl Exhaustive<'_> {
    /// The least cost of any minimal cover, if that is below `limit`, or else `limit`.
    fn least(old: &Forest, new: &Forest, costs: &Table, limit: u64) -> u64 {
        let problem = Problem::new(old, new, costs);
        let mut search = Exhaustive { problem, cover: Cover::default(), best: limit };
        search.cover_new(NodeId(0), 0);
        search.best
    }

    fn update(&self, m: NodeId, n: NodeId) -> u32 {
        let (from, to) = (self.problem.old.label(m), self.problem.new.label(n));
        if from == to { 0 } else { self.problem.costs.update(from, to) }
    }

    fn is_paired(&self, m: NodeId) -> bool {
        self.cover.pairs.iter().any(|pair| pair.0 == m)
    }

    fn cover_new(&mut self, n: NodeId, spent: u32) {
        let Problem { old, new, costs, .. } = self.problem;
        let strangers = new.nodes().skip(n.index()).filter(|&n| is_stranger(new.label(n), old));
        let ahead = strangers.count() as u32 * costs.0[0].min(costs.0[2]);
        if u64::from(spent + ahead) >= self.best {
            return;
        }
        if n.index() == new.len() {
            if self.cover.copies.iter().all(|copy| self.is_paired(copy.0)) {
                self.cover_old(NodeId(0), spent);
            }
            return;
        }
        let edge_at = |edges: &[(NodeId, NodeId)], n| edges.iter().copied().find(|it| it.1 == n);
        let above = new.ancestors(n).find_map(|above| {
            let pair = edge_at(&self.cover.pairs, above).map(|edge| (edge.0, false));
            pair.or(edge_at(&self.cover.copies, above).map(|edge| (edge.0, true)))
        });
        let (next, moving) = (NodeId(n.0 + 1), costs.move_subtree());
        for m in old.nodes() {
            let spent = spent + self.update(m, n);
            if !self.is_paired(m) {
                let may_stay = above.is_none_or(|(above, copy)| !copy && old.contains(above, m));
                self.cover.pairs.push((m, n));
                self.cover_new(next, spent + if may_stay { 0 } else { moving });
                self.cover.pairs.pop();
            }
            let may_be_free = above.is_some_and(|(_, copy)| copy);
            let price = if may_be_free { 0 } else { moving.min(costs.copy_subtree()) };
            self.cover.copies.push((m, n));
            self.cover_new(next, spent + price);
            self.cover.copies.pop();
        }
        self.cover_new(next, spent + costs.insert(new.label(n)));
    }

    fn cover_old(&mut self, m: NodeId, spent: u32) {
        let Problem { old, new, costs, .. } = self.problem;
        let next = NodeId(m.0 + 1);
        let unpaired = old.nodes().skip(m.index()).filter(|&m| !self.is_paired(m));
        let strangers = unpaired.filter(|&m| is_stranger(old.label(m), new));
        let ahead = strangers.count() as u32 * costs.0[1].min(costs.0[2]);
        if u64::from(spent + ahead) >= self.best {
            return;
        }
        if m.index() == old.len() {
            self.best = self.best.min(self.problem.script(&self.cover).cost());
            return;
        }
        if self.is_paired(m) {
            return self.cover_old(next, spent);
        }
        let may_be_free = self.cover.glues.iter().any(|glue| old.contains(glue.0, m));
        let price = if may_be_free { 0 } else { costs.move_subtree().min(costs.glue_subtree()) };
        for index in 0..self.cover.pairs.len() {
            let (partner, n) = self.cover.pairs[index];
            if self.cover.copies.iter().all(|copy| copy.0 != partner) {
                self.cover.glues.push((m, n));
                self.cover_old(next, spent + price + self.update(m, n));
                self.cover.glues.pop();
            }
        }
        self.cover_old(next, spent + costs.delete(old.label(m)));
    }
}

/// Whether no node of `forest` has the label, so that covering it takes an operation.
fn is_stranger(label: Label, forest: &Forest) -> bool {
    forest.nodes().all(|node| forest.label(node) != label)
}

/// The cost after one matching on the paper's estimate, after costing again, and after the search.
fn stages(old: &Forest, new: &Forest, costs: &Table) -> [u64; 3] {
    let problem = Problem::new(old, new, costs);
    let cover = problem.best_cover();
    [
        problem.script(&problem.cover(Estimate::LowerBound, 0)).cost(),
        problem.script(&cover).cost(),
        search(&problem, cover).cost(),
    ]
}

#[derive(Clone, Copy, Debug)]
struct Sample {
    seed: u64,
    cases: usize,
    nodes: usize,
    labels: u32,
    edits: usize,
}

impl Sample {
    /// For each stage: the percentage of optimal answers, and the total cost over the optimum's.
    fn measure(self, costs: &Table) -> [(f64, f64); 3] {
        let mut random = Rng::with_seed(self.seed);
        let (mut optimal, mut total, mut least_total) = ([0; 3], [0; 3], 0);
        for case in 0..self.cases {
            let (old, new) = self.draw(&mut random);
            let (old, new) = if case % 2 == 0 { (old, new) } else { (new, old) };
            let found = stages(&old, &new, costs);
            let least = Exhaustive::least(&old, &new, costs, found.into_iter().min().unwrap());
            least_total += least;
            for (stage, cost) in found.into_iter().enumerate() {
                optimal[stage] += u32::from(cost == least);
                total[stage] += cost;
            }
        }
        let share = |stage: usize| 100.0 * f64::from(optimal[stage]) / self.cases as f64;
        [0, 1, 2].map(|stage| (share(stage), total[stage] as f64 / least_total as f64))
    }

    /// Copies can grow a forest beyond the reach of the exhaustive search: then it draws again.
    fn draw(self, random: &mut Rng) -> (Forest, Forest) {
        loop {
            let old = random::forest(random, self.nodes, self.labels);
            let new = random::edited(random, &old, self.edits, self.labels);
            if new.len() <= self.nodes + 2 {
                return (old, new);
            }
        }
    }
}

#[test]
fn the_exhaustive_search_finds_known_optima() {
    let least = |old, new| Exhaustive::least(&random::parse(old), &random::parse(new), &UNIT, 99);
    assert_eq!(least("a(bc)", "a(bc)a(bc)"), 1);
    assert_eq!(least("a(bc)a(bc)", "a(bc)"), 1);
    assert_eq!(least("a(b(c)d)", "a(d(b(c)))x"), 2);
    assert_eq!(least("abc", "xyz"), 3);
}

#[test]
fn most_answers_are_optimal() {
    for costs in [UNIT, WEIGHTED] {
        let sample = Sample { seed: 4, cases: 50, nodes: 6, labels: 10, edits: 3 };
        let [.., (share, _)] = sample.measure(&costs);
        assert!(share >= 96.0, "{share}% are optimal");
    }
}

#[test]
#[ignore = "prints the table in docs/algorithms.md"]
fn share_of_optimal_answers() {
    for (name, costs) in [("unit", UNIT), ("weighted", WEIGHTED)] {
        for (nodes, labels, edits) in [(8, 26, 3), (7, 26, 6), (6, 4, 3)] {
            let stages = Sample { seed: 5, cases: 200, nodes, labels, edits }.measure(&costs);
            let cells = stages.map(|(share, ratio)| format!("{share:.1}% ({ratio:.3})"));
            println!("| {name} | {nodes} | {labels} | {edits} | {} |", cells.join(" | "));
        }
    }
}

#[test]
#[ignore = "prints the table in docs/algorithms.md"]
fn cost_on_larger_forests() {
    const CASES: u64 = 10;
    let mut random = Rng::with_seed(6);
    for (nodes, labels, edits) in [(100, 100, 10), (100, 5, 10), (400, 26, 20)] {
        let mut total = [0; 3];
        for _ in 0..CASES {
            let old = random::forest(&mut random, nodes, labels);
            let new = random::edited(&mut random, &old, edits, labels);
            total.iter_mut().zip(stages(&old, &new, &UNIT)).for_each(|(sum, cost)| *sum += cost);
        }
        let cells = total.map(|total| format!("{:.1}", total as f64 / CASES as f64));
        println!("| {nodes} | {labels} | {edits} | {} |", cells.join(" | "));
    }
}
