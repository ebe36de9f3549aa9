//! Step 4: finds what no ordered mapping can say, with MH-DIFF: moves, copies and glues.
//!
//! The units that are unpaired or poorly paired, in all files, are the nodes of the graph. Its
//! cheapest edge cover replaces the pairs that they had.

mod candidates;
mod duplicates;
mod expressions;
mod grow;
mod merges;
mod open;
mod relations;
mod twins;

use self::open::{Open, State};
use self::relations::Relations;
use super::map::Budget;
use super::{Matching, Side, Sides, Spot};
use crate::mhdiff::{self, Edge, Graph, Prices};
use crate::tree::{Forest, Label, NodeId};

/// On the scale of [`super::map::Profile::weight`], where the lightest statement costs 30.
const PRICES: Prices = Prices { moving: 22, copy: 26, glue: 26 };

/// A subtree that repeats another one, which stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Duplicate {
    /// The new copy, or the old subtree that was glued.
    pub spot: Spot,
    /// On the other side: the source, or the twin.
    pub twin: Spot,
}

/// Pairs the code that moved. Returns the glues on the old side and the copies on the new, in order.
pub(super) fn relocate(matching: &mut Matching, budget: &mut Budget) -> Sides<Vec<Duplicate>> {
    for spot in twins::outdone(matching) {
        matching.unpair_subtree(Side::Old, spot);
    }
    let Decision { undone, pairs, duplicates, hurried } = decide(matching, budget.work);
    budget.exceeded.extend(hurried);
    for spot in undone {
        matching.unpair(Side::Old, spot);
    }
    grow::pair_and_grow(matching, &pairs, budget);
    let duplicates =
        Sides::from_fn(|side| duplicates::long_runs(matching, side, &duplicates[side]));

    let units = open::find(matching);
    let relations = Relations::find(matching, &units);
    let merged = merges::find(matching, &units, &relations);
    let expressions = expressions::find(matching, &units, &relations, &duplicates);
    for pair in &merged {
        // The end in the caller gives up the call that it was paired with.
        let is_call = |side: Side| {
            matching
                .partner(side, pair[side])
                .is_some_and(|it| relations.call_sites[side.other()].contains(&it))
        };
        let side = Side::BOTH
            .into_iter()
            .find(|&side| is_call(side) && !matching.is_unchanged(side, pair[side]));
        side.into_iter().for_each(|side| matching.unpair(side, pair[side]));
    }
    matching.merged = merged;
    for pair in expressions {
        if let Some(mut pairing) = matching.pairing(Sides::from_fn(|side| pair[side].file)) {
            pairing.pair_whole(Sides::from_fn(|side| pair[side].node));
        }
    }
    duplicates
}

#[derive(Default)]
struct Decision {
    /// Old units that lose the partner that they had.
    undone: Vec<Spot>,
    pairs: Vec<Sides<Spot>>,
    duplicates: Sides<Vec<Duplicate>>,
    /// The first new unit in the graph, if the cover ran out of work and was finished greedily.
    hurried: Option<Spot>,
}

fn decide(matching: &Matching, work: u64) -> Decision {
    let mut units = open::find(matching);
    let mut edges = candidates::edges(matching, &units);
    for side in Side::BOTH {
        edges.extend(duplicates::edges(matching, side, &mut units));
    }
    let partner =
        |edge: &Edge| units.old[edge.old.index()].partner == Some(units.new[edge.new.index()].spot);
    if edges.iter().all(partner) {
        return Decision::default();
    }
    // Of two edges between the same nodes, the one that may duplicate is also the cheaper.
    edges.sort_unstable_by_key(|edge| (edge.old, edge.new, !edge.may_duplicate, edge.update));
    edges.dedup_by_key(|edge| (edge.old, edge.new));

    let parts = Sides::from_fn(|side| {
        let all = &units[side];
        let forest = Forest::from_preorder(
            vec![Label(0); all.len()],
            all.iter().map(|unit| unit.size).collect(),
        );
        let settled: Vec<_> = all.iter().map(|unit| unit.state == State::Twin).collect();
        (forest, all.iter().map(Open::cost).collect::<Vec<_>>(), settled)
    });
    let Sides { old, new } = Sides::from_fn(|side| {
        let (forest, unpaired, settled) = &parts[side];
        mhdiff::Side { forest, unpaired, settled }
    });
    let graph = Graph { old, new, edges: &edges, prices: PRICES, roots_correspond: true };
    let work = work / 20 + 25 * (edges.len() + units.old.len() + units.new.len()) as u64;
    let solution = mhdiff::cover(&graph, work);
    let cover = solution.cover;

    let unit = |side: Side, node: NodeId| &units[side][node.index()];
    let first = units.new.iter().find(|unit| unit.may_move()).map(|unit| unit.spot);
    let mut decision =
        Decision { hurried: first.filter(|_| solution.exhausted), ..Decision::default() };
    for &(old, new) in &cover.pairs {
        let (old, new) = (unit(Side::Old, old), unit(Side::New, new));
        if old.partner != Some(new.spot) {
            // A poor pair stands until a better one takes one of its ends.
            decision.undone.extend(old.partner.map(|_| old.spot).into_iter().chain(new.partner));
            decision.pairs.push(Sides { old: old.spot, new: new.spot });
        }
    }
    let duplicate = |ours: &Open, theirs: &Open| Duplicate { spot: ours.spot, twin: theirs.spot };
    decision.duplicates.old = cover
        .glues
        .iter()
        .map(|&(old, new)| duplicate(unit(Side::Old, old), unit(Side::New, new)))
        .collect();
    decision.duplicates.new = cover
        .copies
        .iter()
        .map(|&(old, new)| duplicate(unit(Side::New, new), unit(Side::Old, old)))
        .collect();
    decision
}
