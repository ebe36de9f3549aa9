//! Bounded distance, after Kociumaka and Shahali: try a threshold, and double it until it holds.
//!
//! For each threshold the periodic [`nests`] are cut short, the [`kernel`] takes out what both forests
//! must share, and the banded algorithm in [`klein`] solves the rest, skipping its periodic [`blocks`].

mod band;
mod blocks;
mod detours;
mod kernel;
mod klein;
mod meter;
mod nests;
mod periods;
#[cfg(test)]
mod tests;
mod tour;
mod trace;
mod waves;

use self::band::Band;
use self::kernel::Alignment;
use self::meter::Meter;
use super::indexed::Indexed;
use super::lanes::with_narrowest;
use super::{Algorithm, Comparison, Costs, Error, Options, general};
use crate::tree::Forest;

/// The lanes of a vector. A band is widened to a multiple of this.
const LANES: usize = 16;

/// Up to this many pairs of nodes, RTED is done before a band is set up.
const FEW_PAIRS: u64 = 48 * 48;

/// The effort, a second or two, after which a pair that is too large for RTED is refused.
const PATIENCE: u64 = 1 << 32;
const PATIENCE_PER_NODE: u64 = 1 << 14;

/// [`Algorithm::Bounded`].
pub(super) fn compare<C: Costs + ?Sized>(
    old: &Forest,
    new: &Forest,
    costs: &C,
    options: &Options,
) -> Result<Comparison, Error> {
    search::<C, LANES>(old, new, costs, options, &mut Meter::new(options.limits, u64::MAX))
}

/// [`Algorithm::Auto`]: the bounded algorithm gets half the effort that RTED would take.
pub(super) fn compare_if_cheaper<C: Costs + ?Sized>(
    old: &Forest,
    new: &Forest,
    costs: &C,
    options: &Options,
) -> Result<Comparison, Error> {
    let pairs = old.len() as u64 * new.len() as u64;
    let rted = || general::compare(old, new, costs, Algorithm::Rted, options);
    if pairs <= FEW_PAIRS {
        return rted();
    }
    let least_bytes = pairs.saturating_mul(general::bytes_per_pair::<u16>(options.mapping));
    let limits = options.limits;
    let mut meter = if limits.check_memory(least_bytes).and(limits.check_work(pairs)).is_ok() {
        Meter::racing_rted(limits, old, new)
    } else if options.max_distance == u64::MAX {
        Meter::new(limits, PATIENCE + PATIENCE_PER_NODE * old.len() as u64)
    } else {
        Meter::new(limits, u64::MAX)
    };
    match search::<C, LANES>(old, new, costs, options, &mut meter) {
        Err(_) if meter.may_give_up() => {
            let found = rted()?;
            Ok(Comparison { subproblems: found.subproblems + meter.subproblems, ..found })
        }
        found => found,
    }
}

/// What one threshold shows.
enum Attempt {
    Solved(Comparison),
    /// The distance is more than `above`, and probably no more than `guess`, which is larger.
    Beyond {
        above: u64,
        guess: u64,
    },
}

fn search<C: Costs + ?Sized, const N: usize>(
    old: &Forest,
    new: &Forest,
    costs: &C,
    options: &Options,
    meter: &mut Meter,
) -> Result<Comparison, Error> {
    let too_far = |meter: &Meter| Comparison {
        distance: None,
        algorithm: Algorithm::Bounded,
        subproblems: meter.subproblems,
        mapping: Vec::new(),
    };
    let (mut alignment, mut floor, mut step) = (None, 0, 2);
    if let Some(least_edit) = kernel::least_edit(old, new, costs) {
        alignment = Alignment::new(old, new, least_edit, options.max_distance, meter)?;
        let Some(alignment) = &alignment else { return Ok(too_far(meter)) };
        (floor, step) = (alignment.least_distance(), 2 * least_edit);
    }
    // What doubles is the excess over a lower bound, for the kernel is the smaller the less that is.
    let mut threshold = floor + step;
    loop {
        threshold = threshold.min(options.max_distance);
        let attempt = match &alignment {
            Some(it) => match solve_shortened::<C, N>(it, costs, threshold, options, meter)? {
                Some(attempt) => attempt,
                None => solve_aligned::<C, N>(it, costs, threshold, options, meter)?,
            },
            None => solve_in_band::<C, N>(old, new, costs, threshold, options, meter)?,
        };
        match attempt {
            Attempt::Solved(found) => {
                return Ok(Comparison { subproblems: meter.subproblems, ..found });
            }
            Attempt::Beyond { above, .. } if above >= options.max_distance => {
                return Ok(too_far(meter));
            }
            Attempt::Beyond { above, guess } => {
                let excess = above.saturating_sub(floor).saturating_add(step);
                threshold =
                    if guess - above <= excess.saturating_mul(2) { guess } else { above + excess };
            }
        }
    }
}

/// `None` if there is no nest to shorten.
fn solve_shortened<C: Costs + ?Sized, const N: usize>(
    alignment: &Alignment,
    costs: &C,
    threshold: u64,
    options: &Options,
    meter: &mut Meter,
) -> Result<Option<Attempt>, Error> {
    let Some(short) = alignment.shortened(threshold, meter)? else { return Ok(None) };
    let Some(alignment) = alignment.of(&short.old, &short.new, threshold, meter)? else {
        return Ok(None);
    };
    let options = &options.max_distance(threshold);
    Ok(match solve_aligned::<C, N>(&alignment, costs, threshold, options, meter)? {
        Attempt::Solved(found) if options.mapping => short
            .lift(&found.mapping)
            .map(|mapping| Attempt::Solved(Comparison { mapping, ..found })),
        Attempt::Beyond { guess, .. } => Some(Attempt::Beyond { above: threshold, guess }),
        solved => Some(solved),
    })
}

fn solve_aligned<C: Costs + ?Sized, const N: usize>(
    alignment: &Alignment,
    costs: &C,
    threshold: u64,
    options: &Options,
    meter: &mut Meter,
) -> Result<Attempt, Error> {
    let [old, new] = alignment.forests();
    match alignment.kernel(threshold, meter)? {
        Some(kernel) => solve_kernel::<C, N>(&kernel, costs, threshold, options, meter),
        None => solve_in_band::<C, N>(old, new, costs, threshold, options, meter),
    }
}

/// A kernel has the distance of the whole only up to the threshold that it was made for.
fn solve_kernel<C: Costs + ?Sized, const N: usize>(
    kernel: &kernel::Kernel,
    costs: &C,
    threshold: u64,
    options: &Options,
    meter: &mut Meter,
) -> Result<Attempt, Error> {
    let (old, new, costs) = (&kernel.old, &kernel.new, &kernel.costs(costs));
    let options = &options.max_distance(threshold);
    let rted_effort = meter::rted_effort(old, new);
    // A long inserted or deleted run makes the band wide, and leaves one side of the kernel small.
    let least_width = old.len().abs_diff(new.len()) as u64;
    let least_cells = least_width.saturating_pow(2).saturating_mul(old.len() as u64);
    let attempt = if options.algorithm == Algorithm::Auto && rted_effort < least_cells {
        meter.spend(0, rted_effort)?;
        let found =
            general::compare(old, new, costs, Algorithm::Rted, &options.max_distance(u64::MAX))?;
        meter.spend(found.subproblems, 0)?;
        match found.distance {
            Some(guess) if guess > threshold => Attempt::Beyond { above: threshold, guess },
            _ => Attempt::Solved(found),
        }
    } else {
        solve_in_band::<_, N>(old, new, costs, threshold, options, meter)?
    };
    Ok(match attempt {
        Attempt::Solved(found) if options.mapping => {
            Attempt::Solved(Comparison { mapping: kernel.lift(&found.mapping), ..found })
        }
        Attempt::Beyond { guess, .. } => Attempt::Beyond { above: threshold, guess },
        solved => solved,
    })
}

fn solve_in_band<C: Costs + ?Sized, const N: usize>(
    old: &Forest,
    new: &Forest,
    costs: &C,
    threshold: u64,
    options: &Options,
    meter: &mut Meter,
) -> Result<Attempt, Error> {
    let old = &Indexed::rooted(old, |label| costs.delete(label));
    let new = &Indexed::rooted(new, |label| costs.insert(label));
    let band = Band::new(old, new, threshold, N);
    if band.least_distance > options.max_distance {
        return Ok(Attempt::Beyond { above: band.least_distance - 1, guess: band.least_distance });
    }
    let (plan, weight) = (klein::Plan::new(old, new, band), old.weight() + new.weight());
    with_narrowest!(weight, T => {
        options.limits.check_memory(plan.bytes::<T>(options.mapping))?;
        meter.spend_cells::<T>(plan.subproblems(), band.width)?;
        let pairs = plan.run::<T, C, N>(costs, options.instructions);
        let distance = weight - Into::<u64>::into(pairs.get(0, 0));
        let above = band.reach.min(options.max_distance);
        if distance > above {
            return Ok(Attempt::Beyond { above, guess: distance });
        }
        let mapping = if options.mapping { trace::mapping(old, new, costs, &pairs) } else { Vec::new() };
        let (distance, subproblems) = (Some(distance), meter.subproblems);
        Ok(Attempt::Solved(Comparison { distance, algorithm: Algorithm::Bounded, subproblems, mapping }))
    })
}
