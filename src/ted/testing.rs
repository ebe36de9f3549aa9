//! Random forests and costs, and the slow, plain answers that the tests hold the algorithms to.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::Costs;
use crate::tree::{Forest, ForestBuilder, Label, NodeId};

pub(crate) const LABELS: u32 = 6;

/// A forest as its brackets: a label opens a node and `None` closes one.
pub(crate) type Brackets = Vec<Option<Label>>;

pub(crate) fn forest(brackets: &[Option<Label>]) -> Forest {
    let mut builder = ForestBuilder::new();
    for bracket in brackets {
        match *bracket {
            Some(label) => _ = builder.open(label),
            None => builder.close(),
        }
    }
    builder.finish()
}

/// A forest that is flat, bushy or deep, by chance.
pub(crate) fn random_brackets(rng: &mut Rng, nodes: usize) -> Brackets {
    let (closing, labels) = (rng.f64() * 0.6 + 0.1, rng.u32(1..=LABELS));
    let (mut brackets, mut depth, floor) = (Vec::new(), 0, rng.usize(0..2));
    for _ in 0..nodes {
        brackets.push(Some(Label(rng.u32(0..labels))));
        depth += 1;
        while depth > floor && rng.f64() < closing {
            brackets.push(None);
            depth -= 1;
        }
    }
    brackets.extend(vec![None; depth]);
    brackets
}

pub(crate) fn random_forest(rng: &mut Rng, most: usize) -> Forest {
    let nodes = rng.usize(0..=most);
    forest(&random_brackets(rng, nodes))
}

/// Deletes, inserts and relabels nodes at random.
pub(crate) fn edited(rng: &mut Rng, brackets: &Brackets, edits: usize) -> Brackets {
    let mut brackets = brackets.clone();
    // The position past the tree that starts at `open`.
    let past = |brackets: &Brackets, open: usize| {
        let depths = brackets[open..].iter().scan(0, |depth, bracket| {
            *depth += if bracket.is_some() { 1 } else { -1 };
            Some(*depth)
        });
        open + 1 + depths.take_while(|&depth| depth > 0).count()
    };
    for _ in 0..edits {
        let (start, label) = (rng.usize(..=brackets.len()), Some(Label(rng.u32(..LABELS))));
        match (rng.u8(..3), (start..brackets.len()).find(|&at| brackets[at].is_some())) {
            (0, Some(open)) => brackets[open] = label,
            (1, Some(open)) => {
                brackets.remove(past(&brackets, open) - 1);
                brackets.remove(open);
            }
            _ => {
                let mut end = start;
                while brackets.get(end).is_some_and(Option::is_some) && rng.u8(..4) > 0 {
                    end = past(&brackets, end);
                }
                brackets.insert(end, None);
                brackets.insert(start, label);
            }
        }
    }
    brackets
}

/// Costs from tables.
#[derive(Debug)]
pub(crate) struct TableCosts {
    delete: Vec<u32>,
    insert: Vec<u32>,
    relabel: Vec<u32>,
    least_relabel: u32,
}

impl TableCosts {
    pub(crate) fn among(rng: &mut Rng, prices: &[u32]) -> Self {
        let mut table = |len| (0..len).map(|_| prices[rng.usize(..prices.len())]).collect();
        Self {
            delete: table(LABELS),
            insert: table(LABELS),
            relabel: table(LABELS * LABELS),
            least_relabel: 0,
        }
    }

    /// Costs that keep the triangle inequality, since none is above twice another, and say so.
    pub(crate) fn metric(rng: &mut Rng) -> Self {
        let prices: [&[u32]; 4] = [&[1], &[1], &[2, 3, 4], &[40_000, 41_000, 60_000]];
        let prices = prices[rng.usize(..prices.len())];
        Self { least_relabel: prices[0], ..Self::among(rng, prices) }
    }

    /// Unit costs, or ones with zeros, or ones that need 32 or 64 bits.
    pub(crate) fn random(rng: &mut Rng) -> Self {
        let prices: [&[u32]; 5] =
            [&[1], &[1, 2, 3], &[0, 1, 2, 7], &[3, 500, 40_000], &[0, 1, 5, u32::MAX]];
        let prices = prices[rng.usize(..prices.len())];
        Self::among(rng, prices)
    }
}

impl Costs for TableCosts {
    fn delete(&self, label: Label) -> u32 {
        self.delete[label.index()]
    }

    fn insert(&self, label: Label) -> u32 {
        self.insert[label.index()]
    }

    fn relabel(&self, old: Label, new: Label) -> u32 {
        assert_ne!(old, new);
        self.relabel[(old.0 * LABELS + new.0) as usize]
    }

    fn least_relabel(&self) -> u32 {
        self.least_relabel
    }
}

fn relabel(costs: &impl Costs, old: Label, new: Label) -> u64 {
    if old == new { 0 } else { costs.relabel(old, new).into() }
}

/// The textbook recursion on the leftmost roots, with a memo.
pub(crate) fn brute_force(old: &Forest, new: &Forest, costs: &impl Costs) -> u64 {
    type Ranges = [u32; 4];
    fn solve(
        forests: [&Forest; 2],
        costs: &impl Costs,
        key: Ranges,
        memo: &mut FxHashMap<Ranges, u64>,
    ) -> u64 {
        if let Some(&known) = memo.get(&key) {
            return known;
        }
        let ([old, new], [i, i_end, j, j_end]) = (forests, key);
        let mut solve = |key| solve(forests, costs, key, memo);
        let mut options = Vec::new();
        if i < i_end {
            options.push(
                solve([i + 1, i_end, j, j_end]) + u64::from(costs.delete(old.label(NodeId(i)))),
            );
        }
        if j < j_end {
            options.push(
                solve([i, i_end, j + 1, j_end]) + u64::from(costs.insert(new.label(NodeId(j)))),
            );
        }
        if i < i_end && j < j_end {
            let (past_i, past_j) = (old.after(NodeId(i)).0, new.after(NodeId(j)).0);
            let rest =
                solve([i + 1, past_i, j + 1, past_j]) + solve([past_i, i_end, past_j, j_end]);
            options.push(rest + relabel(costs, old.label(NodeId(i)), new.label(NodeId(j))));
        }
        let best = options.into_iter().min().unwrap_or(0);
        memo.insert(key, best);
        best
    }
    solve([old, new], costs, [0, old.len() as u32, 0, new.len() as u32], &mut FxHashMap::default())
}

/// Checks that a mapping keeps order and ancestry and has no needless pair, and returns its cost.
pub(crate) fn mapping_cost(
    old: &Forest,
    new: &Forest,
    costs: &impl Costs,
    mapping: &[(NodeId, NodeId)],
) -> u64 {
    let mut cost = old.nodes().map(|node| u64::from(costs.delete(old.label(node)))).sum::<u64>()
        + new.nodes().map(|node| u64::from(costs.insert(new.label(node)))).sum::<u64>();
    for (index, &(from, to)) in mapping.iter().enumerate() {
        if let Some(&(next_from, next_to)) = mapping.get(index + 1) {
            assert!(from < next_from && to < next_to, "not in preorder");
        }
        let under_from = mapping.partition_point(|pair| pair.0 < old.after(from));
        assert_eq!(under_from, mapping.partition_point(|pair| pair.1 < new.after(to)), "ancestry");
        let (from, to) = (old.label(from), new.label(to));
        let apart = u64::from(costs.delete(from)) + u64::from(costs.insert(to));
        assert!(from == to || relabel(costs, from, to) < apart, "a pair that saves nothing");
        cost = cost + relabel(costs, from, to) - apart;
    }
    cost
}
