//! Rooted subtrees and closed subforests (Section 5 of Jansson and Peng).
//!
//! The paper's table M3, for all pairs of subtrees, comes from RTED. The paper then runs Lemma 12
//! once from every leaf. Here one table serves all the runs among the children of a node: a run may
//! stop at any sibling, as a match may in approximate string matching. That bounds the distance
//! from each first root, and the recurrence is run from that root alone only if it is the best.

use super::problem::{Problem, id};
use super::selection::Selection;
use super::{Match, Shape};
use crate::ted::general::{LANES, Pairs, Plan, Tracer};
use crate::ted::indexed::{Numbered, Side};
use crate::ted::lanes::{Masks, Score};
use crate::ted::rows::{Rows, fill_row};
use crate::ted::{Algorithm, Costs, Error};

pub(super) fn search<T: Score, C: Costs + ?Sized>(
    problem: Problem,
    costs: &C,
) -> Result<Vec<Match>, Error> {
    let Problem { pattern, target, options, .. } = problem;
    let plan = Plan::new::<T>(
        pattern,
        target,
        Algorithm::Rted,
        options.mapping,
        options.limits,
        options.instructions,
    )?;
    let (columns, passes) =
        if options.shape == Shape::Closed { forks(problem) } else { Default::default() };
    let swept: u64 = passes.iter().map(|&top| (target.size(top) * pattern.len()) as u64).sum();
    options.limits.check_work(plan.subproblems() + swept)?;
    let pairs = plan.run::<T, C>(costs);
    let mut runs = Runs::new(problem, &pairs);

    let mut bounds = runs.subtree_distances();
    for top in passes {
        options.instructions.run(
            #[inline(always)]
            || runs.bound_runs(&columns[top..problem.after(top)], &mut bounds),
        );
    }
    let mut selection = Selection::new(problem);
    (1..target.len()).for_each(|first| selection.offer(bounds[first], first));
    while let Some((bound, first)) = selection.next() {
        match runs.best_from(first, bound, &selection) {
            Some((distance, last)) if distance == bound => {
                let trace = || {
                    Tracer::new(pattern, target, &pairs)
                        .forests(1..pattern.len(), first..problem.after(last))
                };
                let mapping = if options.mapping { trace() } else { Vec::new() };
                selection.accept(Match {
                    distance,
                    first: id(first),
                    last: id(last),
                    cuts: Vec::new(),
                    mapping,
                });
            }
            Some((distance, _)) => selection.offer(distance, first),
            None => {}
        }
    }
    Ok(selection.finish())
}

/// A fork is a node with several children, and has a lane. Returns the target's places with the
/// forks above each as its level, and the forks that take the first lane of a pass.
fn forks(problem: Problem) -> (Vec<Numbered>, Vec<usize>) {
    let (mut columns, mut passes) = (problem.target.places(Side::Left).to_vec(), Vec::new());
    for node in 0..columns.len() {
        let (level, is_fork) = (columns[node].level, is_fork(&columns[node..]));
        if is_fork && (level as usize).is_multiple_of(LANES) {
            passes.push(node);
        }
        problem
            .target
            .children(node)
            .for_each(|child| columns[child].level = level + u32::from(is_fork));
    }
    (columns, passes)
}

fn is_fork(subtree: &[Numbered]) -> bool {
    subtree[0].size > 1 && !subtree[1].last
}

struct Runs<'a, T> {
    problem: Problem<'a>,
    pairs: &'a Pairs<T>,
    /// The weight of the target's nodes before each.
    weight_before: Vec<u64>,
    pattern_weight: u64,
    sweep: Rows<T, LANES>,
    single: Rows<T, 1>,
}

impl<'a, T: Score> Runs<'a, T> {
    fn new(problem: Problem<'a>, pairs: &'a Pairs<T>) -> Self {
        let mut weight_before = vec![0; problem.target.len() + 1];
        for (node, weight) in problem.target.weights.iter().enumerate() {
            weight_before[node + 1] = weight_before[node] + weight;
        }
        let pattern_weight = problem.pattern.weight();
        Self {
            problem,
            pairs,
            weight_before,
            pattern_weight,
            sweep: Rows::new(),
            single: Rows::new(),
        }
    }

    fn weight(&self, first: usize, end: usize) -> u64 {
        self.weight_before[end] - self.weight_before[first]
    }

    /// The distance from the pattern to each subtree of the target.
    fn subtree_distances(&self) -> Vec<u64> {
        let distance = |(node, similarity): (usize, T)| {
            self.pattern_weight + self.weight(node, self.problem.after(node)) - similarity.into()
        };
        self.pairs
            .column_maxima(self.problem.target.len())
            .into_iter()
            .enumerate()
            .map(distance)
            .collect()
    }

    /// For each child of the forks of one pass, the least distance of a run that starts there, the
    /// empty run included. A run scores the whole weight of the siblings after it.
    #[inline(always)]
    fn bound_runs(&mut self, subtree: &[Numbered], bounds: &mut [u64]) {
        let (columns, masks) = (&subtree[1..], Masks::<T, LANES>::new());
        let lane = |column: &Numbered| (column.level - columns[0].level) as usize;
        // Each start: its column, its lane, and the weight from it to the end of its parent.
        let mut starts = Vec::new();
        let mut row = vec![[T::ZERO; LANES]; subtree.len()];
        for (j, column) in columns.iter().enumerate().rev() {
            let (node, mask) = (column.node as usize, masks.through(lane(column)));
            row[j] = std::array::from_fn(|lane| row[j + 1][lane] & mask[lane]);
            let parent = self.problem.parent(node);
            if lane(column) < LANES && is_fork(&subtree[parent - subtree[0].node as usize..]) {
                let rest = self.weight(node, self.problem.after(parent));
                row[j][lane(column)] = T::narrow(rest);
                starts.push((j, lane(column), rest));
            }
        }
        self.sweep.resume(&mut row);
        for place in self.problem.pattern.places(Side::Left)[1..].iter().rev() {
            let paired = self.pairs.row(place.node as usize);
            self.sweep.push(
                place,
                #[inline(always)]
                |row, next, past| {
                    fill_row::<T, LANES, true>(row, next, past, columns, |column| {
                        (paired[column.node as usize], masks.through(lane(column)))
                    });
                },
            );
        }
        for (j, lane, rest) in starts {
            bounds[columns[j].node as usize] =
                self.pattern_weight + rest - self.sweep.latest()[j][lane].into();
        }
    }

    /// The distance and last root of the best free run from `first`; the shortest, if they tie.
    /// This is the paper's `Compute_delta`, stopped as soon as no longer run can be better.
    fn best_from(
        &mut self,
        first: usize,
        bound: u64,
        selection: &Selection<usize>,
    ) -> Option<(u64, usize)> {
        let Problem { pattern, target, options, .. } = self.problem;
        if options.shape == Shape::Subtree {
            return selection.is_free(first).then_some((bound, first));
        }
        let (columns, all) = (&pattern.places(Side::Right)[1..], [T::MAX]);
        let siblings = target.trees(first..self.problem.after(self.problem.parent(first)));
        let mut best: Option<(u64, usize)> = None;
        self.single.start(pattern.len());
        for last in siblings.take_while(|&sibling| selection.is_free(sibling)) {
            let subtree = &target.places(Side::Right)[target.position(Side::Right, last)..]
                [..target.size(last)];
            for place in subtree.iter().rev() {
                self.single.push(place, |row, next, past| {
                    fill_row::<T, 1, false>(row, next, past, columns, |column| {
                        (self.pairs.get(column.node as usize, place.node as usize), &all)
                    });
                });
            }
            // The distance from the run to each prefix of the pattern. A longer run costs at least
            // the least of them.
            let mut weight = self.weight(first, self.problem.after(last));
            let (mut distance, mut least) = (weight, weight);
            for (column, &[similarity]) in columns.iter().zip(self.single.latest()).rev() {
                weight += pattern.weights[column.node as usize];
                distance = weight - similarity.into();
                least = least.min(distance);
            }
            let known =
                *best.insert(best.map_or((distance, last), |best| best.min((distance, last))));
            if known.0 <= least.max(bound) || least > options.max_distance {
                break;
            }
        }
        best
    }
}
