//! Step 4: finds what no ordered mapping can say, with MH-DIFF: moves, copies and glues.
//!
//! ```text
//! before   lock(); load(path); check(size);
//! after    lock(); check(size); load(path);      An ordered mapping keeps only one of the two.
//! ```
//!
//! The units that are unpaired or poorly paired, in all files, are the nodes of the graph. Its
//! cheapest edge cover replaces the pairs that they had.

mod candidates;
mod costs;
mod cover;
mod duplicates;
mod expressions;
mod grow;
mod merges;
mod outdone;
mod relations;
mod survey;
mod unsettled;

pub(super) use self::duplicates::Duplicate;

use self::cover::Decision;
use self::survey::Survey;
use super::map::Budget;
use super::{Matching, Side, Sides, Spot};

/// Pairs the code that moved. Returns the glues on the old side and the copies on the new, in order.
pub(super) fn relocate(matching: &mut Matching, budget: &mut Budget) -> Sides<Vec<Duplicate>> {
    let mut survey = Survey::of(matching);
    let outdone = outdone::find(matching, &survey);
    if !outdone.is_empty() {
        outdone.into_iter().for_each(|spot| matching.unpair_subtree(Side::Old, spot));
        survey = Survey::of(matching);
    }

    let Decision { undone, pairs, duplicates, hurried } =
        cover::decide(matching, &survey, budget.work);
    budget.exceeded.extend(hurried);
    if !pairs.is_empty() {
        undone.into_iter().for_each(|spot| matching.unpair(Side::Old, spot));
        grow::pair_and_grow(matching, &pairs, budget);
        survey = Survey::of(matching);
    }

    let duplicates =
        Sides::from_fn(|side| duplicates::long_runs(matching, side, &duplicates[side]));
    let merged = merges::find(matching, &survey);
    let expressions = expressions::find(matching, &survey, &duplicates);
    let call_sites = survey.relations.call_sites;
    merges::record(matching, merged, &call_sites);
    pair_whole(matching, &expressions);
    expressions::take_commas_along(matching, &expressions);
    duplicates
}

fn pair_whole(matching: &mut Matching, pairs: &[Sides<Spot>]) {
    for pair in pairs {
        if let Some(mut pairing) = matching.pairing(pair.map(|it| it.file)) {
            pairing.pair_whole(pair.map(|it| it.node));
        }
    }
}
