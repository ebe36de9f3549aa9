//! Simple and sibling substructures (Sections 3 and 4 of Jansson and Peng).
//!
//! The tables hold a *profit*: the gains of the pairs, less the weight of the target nodes that
//! are kept. The paper's Ψ is the pattern's weight less the profit, and cutting everything gives 0.

use std::ops::Range;

use super::problem::{Problem, id};
use super::selection::Selection;
use super::{Match, Shape};
use crate::ted::general::Pairs;
use crate::ted::indexed::{Indexed, Side};
use crate::ted::lanes::Score;
use crate::ted::{Costs, Error};

/// A first root, and what may match from there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Candidate {
    /// A simple substructure with this root.
    Root(usize),
    /// Any of the siblings in this range of nodes.
    Siblings(usize, usize),
}

pub(super) fn search<T: Score, C: Costs + ?Sized>(
    problem: Problem,
    costs: &C,
) -> Result<Vec<Match>, Error> {
    let Problem { pattern, target, options, .. } = problem;
    let forests = |tree| key_roots(tree).map(|root| tree.size(root) as u64).sum::<u64>();
    options.limits.check_memory(
        (pattern.len() as u64 * target.len() as u64).saturating_mul(2 * size_of::<T>() as u64),
    )?;
    options.limits.check_work(forests(pattern).saturating_mul(forests(target)))?;
    let pairs = Pairs::<T>::new(pattern, target, costs);
    let mut tables = Tables { problem, pairs, table: Vec::new() };
    // Figure 4: every pair of key roots, bottom up.
    let pattern_roots: Vec<_> = key_roots(pattern).collect();
    for root in key_roots(target) {
        for &pattern_root in &pattern_roots {
            tables.fill::<true>(
                pattern_root..pattern_root + pattern.size(pattern_root),
                root..problem.after(root),
            );
        }
    }

    let (mut selection, weight) = (Selection::new(problem), pattern.weight());
    for (node, best) in tables.pairs.column_maxima(target.len()).into_iter().enumerate() {
        // A single root is a sibling substructure too, and the best one if nothing has a profit.
        if node > 0 {
            selection.offer(weight + target.weights[node] - best.into(), Candidate::Root(node));
        }
        let children: u64 = tables.pairs.get(0, node).into();
        if options.shape == Shape::Sibling && children > 0 {
            selection.offer(weight - children, Candidate::Siblings(node + 1, problem.after(node)));
        }
    }
    while let Some((distance, candidate)) = selection.next() {
        match candidate {
            Candidate::Root(root) if selection.is_free(root) => {
                selection.accept(tables.trace_root(root, distance))
            }
            Candidate::Root(_) => {}
            Candidate::Siblings(first, end)
                if target.trees(first..end).all(|root| selection.is_free(root)) =>
            {
                selection.accept(tables.trace_siblings(first..end, distance));
                selection.offer(distance, candidate);
            }
            Candidate::Siblings(first, end) => {
                let roots: Vec<_> = target.trees(first..end).collect();
                let free: Vec<_> = roots.split(|&root| !selection.is_free(root)).collect();
                for run in free.into_iter().filter(|run| run.len() > 1) {
                    let (first, end) = (run[0], problem.after(run[run.len() - 1]));
                    let profit: u64 = tables.fill::<false>(1..pattern.len(), first..end).into();
                    if profit > 0 {
                        selection.offer(weight - profit, Candidate::Siblings(first, end));
                    }
                }
            }
        }
    }
    Ok(selection.finish())
}

/// The key roots that are not leaves, descendants first.
fn key_roots(tree: &Indexed) -> impl Iterator<Item = usize> {
    let places = tree.places(Side::Left).iter().rev();
    places.filter(|place| place.size > 1 && !place.last).map(|place| place.node as usize)
}

struct Tables<'a, T> {
    problem: Problem<'a>,
    /// The gain of each pair plus the profit of their children.
    pairs: Pairs<T>,
    /// The profit of each suffix of some pattern nodes, in rows, and of some target nodes.
    table: Vec<T>,
}

/// A match under construction.
#[derive(Default)]
struct Trace {
    pending: Vec<(usize, usize)>,
    pairs: Vec<(usize, usize)>,
    cuts: Vec<usize>,
}

impl<T: Score> Tables<'_, T> {
    /// Lemma 8 for two runs of siblings; returns their profit. With `COMPLETE` they are subtrees of
    /// key roots, and the pairs on their two rightmost paths get their children's profit.
    fn fill<const COMPLETE: bool>(
        &mut self,
        pattern_nodes: Range<usize>,
        target_nodes: Range<usize>,
    ) -> T {
        let Problem { pattern, target, .. } = self.problem;
        let (height, width) = (pattern_nodes.len(), target_nodes.len() + 1);
        let (columns, weights) = (
            &target.places(Side::Left)[target_nodes.clone()],
            &target.weights[target_nodes.clone()],
        );
        self.table.resize(self.table.len().max((height + 1) * width), T::ZERO);
        self.table[height * width..][..width].fill(T::ZERO);
        for (i, node) in pattern_nodes.enumerate().rev() {
            let (row, later) = self.table[i * width..].split_at_mut(width);
            let (next, past) =
                (&later[..width], &later[(pattern.size(node) - 1) * width..][..width]);
            let paired = &mut self.pairs.row_mut(node)[target_nodes.clone()];
            let on_path = COMPLETE && i + pattern.size(node) == height;
            row[width - 1] = T::ZERO;
            for (j, column) in columns.iter().enumerate().rev() {
                let after = j + column.size as usize;
                if on_path && after == width - 1 {
                    paired[j] = paired[j] + next[j + 1];
                }
                let weight = T::narrow(weights[j]);
                let kept = row[j + 1].max(past[after] + paired[j]).max(weight) - weight;
                row[j] = kept.max(next[j]).max(row[after]);
            }
        }
        self.table[0]
    }

    fn trace_root(&mut self, root: usize, distance: u64) -> Match {
        let nodes = (0..self.problem.pattern.len()).rev();
        let partner = nodes.max_by_key(|&node| (self.pairs.get(node, root), node > 0)).unwrap_or(0);
        self.finish(
            Trace { pending: vec![(partner, root)], ..Trace::default() },
            (root, root),
            distance,
        )
    }

    fn trace_siblings(&mut self, nodes: Range<usize>, distance: u64) -> Match {
        let mut trace = Trace::default();
        self.walk(1..self.problem.pattern.len(), nodes.clone(), true, &mut trace);
        let mut kept = self
            .problem
            .target
            .trees(nodes.clone())
            .filter(|root| trace.cuts.binary_search(root).is_err());
        let first = kept.next().unwrap_or(nodes.start);
        let last = kept.last().unwrap_or(first);
        trace.cuts.retain(|cut| (first..self.problem.after(last)).contains(cut));
        self.finish(trace, (first, last), distance)
    }

    fn finish(&mut self, mut trace: Trace, (first, last): (usize, usize), distance: u64) -> Match {
        let Problem { pattern, target, options, .. } = self.problem;
        while let Some((node, partner)) = trace.pending.pop() {
            let children = self.walk(
                pattern.below(Side::Left, node),
                target.below(Side::Left, partner),
                false,
                &mut trace,
            );
            let saves = self.pairs.get(node, partner) > children
                || pattern.labels[node] == target.labels[partner];
            if options.mapping && node > 0 && saves {
                trace.pairs.push((node, partner));
            }
        }
        trace.cuts.sort_unstable();
        trace.pairs.sort_unstable();
        let cuts = trace.cuts.into_iter().map(id).collect();
        let mapping =
            trace.pairs.into_iter().map(|(node, partner)| (id(node), id(partner))).collect();
        Match { distance, first: id(first), last: id(last), cuts, mapping }
    }

    /// Finds the topmost pairs and cuts of two runs, and returns their profit. With `narrow`, ties
    /// go to the cut, so that a stray relabelling does not stretch the extent.
    fn walk(
        &mut self,
        pattern_nodes: Range<usize>,
        target_nodes: Range<usize>,
        narrow: bool,
        trace: &mut Trace,
    ) -> T {
        let Problem { pattern, target, .. } = self.problem;
        let profit = self.fill::<false>(pattern_nodes.clone(), target_nodes.clone());
        let at = |node: usize, partner: usize| {
            self.table[(node - pattern_nodes.start) * (target_nodes.len() + 1) + partner
                - target_nodes.start]
        };
        let (mut node, mut partner) = (pattern_nodes.start, target_nodes.start);
        while partner < target_nodes.end {
            let (here, after) = (at(node, partner), self.problem.after(partner));
            let can_cut = here == at(node, after);
            if node < pattern_nodes.end && !(narrow && can_cut) {
                let (paired, past) = (self.pairs.get(node, partner), node + pattern.size(node));
                if paired > T::ZERO
                    && here + T::narrow(target.weights[partner]) == at(past, after) + paired
                {
                    trace.pending.push((node, partner));
                    (node, partner) = (past, after);
                    continue;
                }
                if !can_cut && here == at(node + 1, partner) {
                    node += 1;
                    continue;
                }
            }
            if can_cut {
                trace.cuts.push(partner);
            }
            partner = if can_cut { after } else { partner + 1 };
        }
        profit
    }
}
