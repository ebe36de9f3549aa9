//! Counts the work of a bounded search, and weighs it against that of RTED.
//!
//! *Effort* is a rough measure of time that is the same on every machine. Its unit is one 16-bit
//! cell of a wide band.

use crate::ted::{Error, Limits};
use crate::tree::Forest;

/// The effort of one step of a wave. It is set several times too high, so that forests with
/// nothing in common are given up early.
const WAVE_STEP: u64 = 200;

/// The effort for each line of a band's table, whatever its width.
const BAND_LINE: u64 = 40;

/// The effort of RTED for each pair of nodes, and for each subproblem.
const RTED_PAIR: u64 = 12;
const RTED_SUBPROBLEM: u64 = 3;

pub(super) struct Meter {
    pub limits: Limits,
    pub subproblems: u64,
    effort: u64,
    patience: u64,
    step_effort: u64,
}

impl Meter {
    pub(super) fn new(limits: Limits, patience: u64) -> Self {
        Self { limits, subproblems: 0, effort: 0, patience, step_effort: WAVE_STEP }
    }

    /// Half the effort of RTED. Waves that have covered a good part of all pairs of nodes will not
    /// lead to a narrow band, so they use it up whatever the shapes are.
    pub(super) fn racing_rted(limits: Limits, old: &Forest, new: &Forest) -> Self {
        let patience = rted_effort(old, new) / 2;
        let most_steps = old.len() as u64 * new.len() as u64 / 8 + 1;
        Self { step_effort: WAVE_STEP.max(patience / most_steps), ..Self::new(limits, patience) }
    }

    pub(super) fn may_give_up(&self) -> bool {
        self.patience < u64::MAX
    }

    /// Counts work that is about to be done, unless it is too much.
    pub(super) fn spend(&mut self, subproblems: u64, effort: u64) -> Result<(), Error> {
        let subproblems = self.subproblems.saturating_add(subproblems);
        let effort = self.effort.saturating_add(effort);
        self.limits.check_work(subproblems)?;
        self.limits.work(self.patience).check_work(effort)?;
        (self.subproblems, self.effort) = (subproblems, effort);
        Ok(())
    }

    pub(super) fn spend_steps(&mut self, steps: u64) -> Result<(), Error> {
        self.spend(steps, steps.saturating_mul(self.step_effort))
    }

    pub(super) fn spend_cells<T>(&mut self, cells: u64, width: usize) -> Result<(), Error> {
        let lines = (cells / width as u64).saturating_mul(BAND_LINE);
        self.spend(cells, cells.saturating_mul(size_of::<T>() as u64 / 2).saturating_add(lines))
    }
}

/// The effort of RTED, if it does no better than left paths, right paths or a cubic bound.
pub(super) fn rted_effort(old: &Forest, new: &Forest) -> u64 {
    let pairs = old.len() as u64 * new.len() as u64;
    let ([old_left, old_right], [new_left, new_right]) = (key_root_sizes(old), key_root_sizes(new));
    let subproblems = (old_left.saturating_mul(new_left))
        .min(old_right.saturating_mul(new_right))
        .min(pairs.saturating_mul(old.len().min(new.len()) as u64 / 4 + 1));
    pairs.saturating_mul(RTED_PAIR).saturating_add(subproblems.saturating_mul(RTED_SUBPROBLEM))
}

/// The total size of the subtrees that are not first children, and of those that are not last.
fn key_root_sizes(forest: &Forest) -> [u64; 2] {
    forest.nodes().fold([0, 0], |[left, right], node| {
        let (parent, size) = (forest.parent(node), forest.size(node) as u64);
        let first = parent.is_some_and(|parent| parent.0 + 1 == node.0);
        let last = parent.is_some_and(|parent| forest.after(parent) == forest.after(node));
        [left + size * u64::from(!first), right + size * u64::from(!last)]
    })
}
