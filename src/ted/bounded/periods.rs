//! Finds the stretches of a bracket string that repeat, and lead further in or out with each copy.

use std::ops::Range;

use super::meter::Meter;
use super::tour::Tour;
use super::waves::{Run, Strings};
use crate::ted::Error;

/// A periodic part of a run, such as `(a(b)(a(b)(a(b)` or `)))`.
pub(super) struct Slope {
    pub run: Run,
    pub period: usize,
    /// The brackets that one period opens, less those that it closes. It is never 0.
    pub rise: isize,
}

/// Disjoint slopes in order, with periods up to `longest`. One of three times that length is not missed.
pub(super) fn slopes(
    tour: &Tour,
    runs: &[Run],
    longest: usize,
    meter: &mut Meter,
) -> Result<Vec<Slope>, Error> {
    let symbols = &tour.symbols[..];
    let itself = Strings { old: symbols, new: symbols, backward: false };
    let mut slopes = Vec::new();
    for Run { old: Range { start, end }, diagonal } in runs.iter().cloned() {
        let (mut floor, mut at, mut slides) = (start, start, 0);
        while at + 2 * longest <= end {
            let repeating = |period: usize| {
                let (last, mut steps) = ((end - period) as isize, 0);
                let reach = itself.slide(at as isize, period as isize, last, &mut steps) as usize;
                // A period that fails at once is far cheaper than a step of a wave.
                slides += steps - 1;
                (reach >= at + longest).then_some((period, reach + period))
            };
            let Some((period, past)) = (1..=longest).find_map(repeating) else {
                at += longest;
                continue;
            };
            let earlier = (floor..at).rev().take_while(|&it| symbols[it] == symbols[it + period]);
            let run = Run { old: earlier.last().unwrap_or(at)..past, diagonal };
            let rise = (at..at + period).map(|it| if tour.opens(it) { 1 } else { -1 }).sum();
            if rise != 0 {
                slopes.push(Slope { run, period, rise });
            }
            (floor, at) = (past, past);
        }
        meter.spend_steps(slides)?;
    }
    Ok(slopes)
}
