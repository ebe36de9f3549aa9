//! The general algorithm for any path strategy (GTED, Algorithm 1 of Pawlik and Augsten).

mod heavy_path;
mod outer_path;
mod pairs;
mod shapes;
mod strategy;
mod trace;

pub(crate) use outer_path::LANES;
pub(crate) use pairs::Pairs;
pub(crate) use trace::Tracer;

use self::heavy_path::{NARROW_SIZE, Narrow, Wide};
use self::outer_path::OuterPath;
use self::strategy::{Path, Strategy};
use super::indexed::{Indexed, Side};
use super::lanes::{Instructions, Score, with_narrowest};
use super::rows::Rows;
use super::{Algorithm, Comparison, Costs, Error, Limits, Options};
use crate::tree::Forest;

/// Compares two trees with RTED or with one of the fixed strategies.
pub(super) fn compare<C: Costs + ?Sized>(
    old: &Forest,
    new: &Forest,
    costs: &C,
    algorithm: Algorithm,
    options: &Options,
) -> Result<Comparison, Error> {
    let old = &Indexed::new(old, |label| costs.delete(label));
    let new = &Indexed::new(new, |label| costs.insert(label));
    let weight = old.weight() + new.weight();
    with_narrowest!(weight, T => {
        let plan = Plan::new::<T>(old, new, algorithm, options.mapping, options.limits, options.instructions)?;
        let pairs = plan.run::<T, C>(costs);
        let (similarity, top) = pairs.best_under((old, 0), (new, 0));
        let distance = options.within(weight - Into::<u64>::into(similarity));
        let traced = options.mapping && distance.is_some();
        let mapping = if traced { Tracer::new(old, new, &pairs).subtrees(top.0, top.1) } else { Vec::new() };
        Ok(Comparison { distance, algorithm, subproblems: plan.subproblems(), mapping })
    })
}

/// A score, another to trace a mapping, and a byte of the strategy.
pub(super) fn bytes_per_pair<T>(mapping: bool) -> u64 {
    (1 + u64::from(mapping)) * size_of::<T>() as u64 + 1
}

/// A strategy that is known to fit the limits.
pub(crate) struct Plan<'a> {
    old: &'a Indexed,
    new: &'a Indexed,
    strategy: Strategy,
    instructions: Instructions,
}

/// One call of a single-path function.
struct Step<'a> {
    path: Path,
    in_new: bool,
    /// The subtree with the path, and the other one.
    trees: [(&'a Indexed, usize); 2],
}

impl<'a> Plan<'a> {
    pub(crate) fn new<T: Score>(
        old: &'a Indexed,
        new: &'a Indexed,
        algorithm: Algorithm,
        mapping: bool,
        limits: Limits,
        instructions: Instructions,
    ) -> Result<Self, Error> {
        let pairs = old.len() as u64 * new.len() as u64;
        let levels = [old.levels(), new.levels()];
        let fixed = pairs.saturating_mul(bytes_per_pair::<T>(mapping));
        limits.check_memory(fixed)?;
        limits.check_work(pairs)?;
        let plan = Self {
            old,
            new,
            strategy: Strategy::new(old, new, algorithm, instructions),
            instructions,
        };
        limits.check_work(plan.subproblems())?;
        let outer = Rows::<T, LANES>::bytes(levels[0], new.len())
            .max(Rows::<T, LANES>::bytes(levels[1], old.len()));
        let heavy = Wide::<T>::bytes(levels[0].max(levels[1]), old.len().max(new.len()));
        if limits.check_memory(fixed + outer + heavy).is_err() {
            // The worst case does not fit, so see what this strategy really calls for.
            let (mut outer, mut heavy) = (0, 0);
            plan.for_each_step(
                |Step { path, in_new, trees: [(tree, root), (other, other_root)] }| {
                    let (levels, size) = (levels[usize::from(in_new)], other.size(other_root));
                    match path {
                        Path::Heavy => heavy = heavy.max(Wide::<T>::bytes(levels, size)),
                        Path::Left => {
                            outer = outer.max(Rows::<T, LANES>::bytes(
                                tree.levels_under(Side::Right, root),
                                size,
                            ))
                        }
                        Path::Right => {
                            outer = outer.max(Rows::<T, LANES>::bytes(
                                tree.levels_under(Side::Left, root),
                                size,
                            ))
                        }
                    }
                },
            );
            limits.check_memory(fixed + outer + heavy)?;
        }
        Ok(plan)
    }

    pub(crate) fn subproblems(&self) -> u64 {
        self.strategy.subproblems
    }

    /// Computes the table for all pairs of subtrees.
    pub(crate) fn run<T: Score, C: Costs + ?Sized>(&self, costs: &C) -> Pairs<T> {
        let mut pairs = Pairs::new(self.old, self.new, costs);
        self.complete(&mut pairs);
        pairs
    }

    fn complete<T: Score>(&self, pairs: &mut Pairs<T>) {
        let (mut outer, mut narrow, mut wide) = (OuterPath::new(), Narrow::new(), None);
        self.for_each_step(|Step { path, in_new, trees: [tree, other] }| {
            let pairs = &mut pairs.view(in_new);
            if path == Path::Heavy && other.0.size(other.1) <= NARROW_SIZE {
                self.instructions.run(
                    #[inline(always)]
                    || narrow.run(tree, other, pairs),
                );
            } else if path == Path::Heavy {
                let wide = wide.get_or_insert_with(|| Box::new(Wide::new()));
                self.instructions.run(
                    #[inline(always)]
                    || wide.run(tree, other, pairs),
                );
            } else {
                let side = if path == Path::Right { Side::Left } else { Side::Right };
                self.instructions.run(
                    #[inline(always)]
                    || outer.run(side, tree, other, pairs),
                );
            }
        });
    }

    /// Visits the steps of Algorithm 1, each after those of its relevant subtrees. Leaves need none.
    fn for_each_step(&self, mut visit: impl FnMut(Step<'a>)) {
        let mut stack = Vec::new();
        if self.old.len() > 1 && self.new.len() > 1 {
            stack.push((0, 0, false));
        }
        while let Some((old, new, ready)) = stack.pop() {
            let (path, in_new) = self.strategy.path(old, new);
            let mut trees = [(self.old, old), (self.new, new)];
            trees.rotate_left(usize::from(in_new));
            if ready {
                visit(Step { path, in_new, trees });
                continue;
            }
            stack.push((old, new, true));
            let (tree, mut node) = trees[0];
            while let Some(next) = path.child(tree, node) {
                for subtree in
                    tree.children(node).filter(|&child| child != next && tree.size(child) > 1)
                {
                    stack.push(if in_new { (old, subtree, false) } else { (subtree, new, false) });
                }
                node = next;
            }
        }
    }
}
