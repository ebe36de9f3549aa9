//! Gives the unsettled units and their edges to MH-DIFF, and reads its cheapest cover.

use super::duplicates::{self, Duplicate, Repeats};
use super::survey::Survey;
use super::unsettled::Unsettled;
use super::{candidates, costs};
use crate::diff::{Matching, Side, Sides, Spot};
use crate::mhdiff::{self, Cover, Edge, Graph};
use crate::tree::{Forest, Label, NodeId};

/// A step of the cover takes about as long as this many subproblems of RTED.
const WORK_PER_STEP: u64 = 20;
/// All files share one cover, so it gets this many more steps for each node and edge.
const STEPS_PER_PART: u64 = 25;

#[derive(Default)]
pub(super) struct Decision {
    /// Old units that lose the partner that they had to one of `pairs`.
    pub undone: Vec<Spot>,
    pub pairs: Vec<Sides<Spot>>,
    pub duplicates: Sides<Vec<Duplicate>>,
    /// The first new unit in the graph, if the cover ran out of work and was finished greedily.
    pub hurried: Option<Spot>,
}

pub(super) fn decide(matching: &Matching, survey: &Survey, work: u64) -> Decision {
    let units = &survey.units;
    let mut edges = candidates::edges(matching, survey);
    let mut repeats = Sides::<Repeats>::default();
    for side in Side::BOTH {
        edges.extend(duplicates::edges(matching, side, units, &mut repeats));
    }
    let is_a_pair_already = |edge: &Edge| {
        let ends = units.old.get(edge.old.index()).zip(units.new.get(edge.new.index()));
        ends.is_some_and(|(old, new)| old.partner == Some(new.spot))
    };
    if edges.iter().all(is_a_pair_already) {
        return Decision::default();
    }
    // Of two edges between the same nodes, the one that may duplicate is also the cheaper.
    edges.sort_unstable_by_key(|edge| (edge.old, edge.new, !edge.may_duplicate, edge.update));
    edges.dedup_by_key(|edge| (edge.old, edge.new));

    let nodes = Sides::from_fn(|side| Nodes::new(&units[side], &repeats[side]));
    let Sides { old, new } = Sides::from_fn(|side| nodes[side].as_side());
    let graph = Graph { old, new, edges: &edges, prices: costs::PRICES, roots_correspond: true };
    let parts = edges.len() + nodes.old.spots.len() + nodes.new.spots.len();
    let solution = mhdiff::cover(&graph, work / WORK_PER_STEP + STEPS_PER_PART * parts as u64);
    let first = units.new.iter().find(|unit| unit.may_move()).map(|unit| unit.spot);
    Decision { hurried: first.filter(|_| solution.exhausted), ..read(&solution.cover, &nodes) }
}

/// One side of the graph: the unsettled units, then the twins that are settled.
struct Nodes {
    spots: Vec<Spot>,
    partners: Vec<Option<Spot>>,
    forest: Forest,
    unpaired: Vec<u32>,
    settled: Vec<bool>,
}

impl Nodes {
    fn new(units: &[Unsettled], Repeats { repeating, twins }: &Repeats) -> Self {
        let count = units.len() + twins.len();
        let cost = |(at, unit): (usize, &Unsettled)| match repeating.contains(&at) {
            true => costs::unpaired_subtree(unit.weight()),
            false => costs::unpaired(unit),
        };
        let twin_costs = twins.iter().map(|twin| costs::unpaired_subtree(twin.weight));
        let sizes = units.iter().map(|unit| unit.size).chain(twins.iter().map(|_| 1));
        Self {
            spots: units.iter().map(|it| it.spot).chain(twins.iter().map(|it| it.spot)).collect(),
            partners: (0..count).map(|at| units.get(at)?.partner).collect(),
            forest: Forest::from_preorder(vec![Label(0); count], sizes.collect()),
            unpaired: units.iter().enumerate().map(cost).chain(twin_costs).collect(),
            settled: (0..count).map(|at| at >= units.len()).collect(),
        }
    }

    fn as_side(&self) -> mhdiff::Side<'_> {
        mhdiff::Side { forest: &self.forest, unpaired: &self.unpaired, settled: &self.settled }
    }
}

fn read(cover: &Cover, nodes: &Sides<Nodes>) -> Decision {
    let spots = |&(old, new): &(NodeId, NodeId)| Sides {
        old: nodes.old.spots[old.index()],
        new: nodes.new.spots[new.index()],
    };
    let mut decision = Decision::default();
    for ends @ (old, new) in &cover.pairs {
        let (pair, partner) = (spots(ends), nodes.old.partners[old.index()]);
        if partner != Some(pair.new) {
            // A poor pair stands until a better one takes one of its ends.
            decision.undone.extend(partner.map(|_| pair.old));
            decision.undone.extend(nodes.new.partners[new.index()]);
            decision.pairs.push(pair);
        }
    }
    let chosen = Sides { old: &cover.glues, new: &cover.copies };
    decision.duplicates = Sides::from_fn(|side| {
        let duplicate =
            |ends: Sides<Spot>| Duplicate { spot: ends[side], twin: ends[side.other()] };
        chosen[side].iter().map(spots).map(duplicate).collect()
    });
    decision
}
