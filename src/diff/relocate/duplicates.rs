//! Finds the runs of units that repeat code which stays: the candidates for copies and glues.
//!
//! ```text
//! before   def first(): LOOP      after   def first(): LOOP       the twin
//!          def second(): pass             def second(): LOOP      a copy; the reverse is a glue
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::unsettled::{State, Unsettled};
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::mhdiff::Edge;
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// A run needs this many bytes of code before a person would say that it was copied.
/// Case: of two copies, the one in the same file is the function.
const LEAST_WEIGHT: u32 = 80;
/// It needs this many tokens too, or one call with a long string would do.
/// Case: a call with a long string is no copy.
const LEAST_TOKENS: usize = 24;
/// A few familiar lines in a function that is new as a whole, such as a test, are not news. There a
/// run must be half of the function, or else have this many bytes.
/// Case: a long run in a new function is a copy.
const LEAST_WEIGHT_IN_NEW_CODE: u32 = 3 * LEAST_WEIGHT;
/// A run is found from a unit in it with at least this many bytes, as slighter ones are everywhere.
/// Case: a run of short statements is copied.
const SEED_WEIGHT: u32 = 16;
/// The twins of a unit from which a run is tried. This only bounds the work.
const MOST_TWINS: usize = 6;

/// A subtree that repeats another one, which stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::diff) struct Duplicate {
    /// The new copy, or the old subtree that was glued.
    pub spot: Spot,
    /// On the other side: the source, or the twin.
    pub twin: Spot,
}

/// What the runs add to one side of the graph.
#[derive(Default)]
pub(super) struct Repeats {
    /// The indices of the units that are in a run, and so stand for their whole subtrees.
    pub repeating: FxHashSet<usize>,
    /// Code that something may have been copied from or glued to. Its nodes follow the units.
    pub twins: Vec<Twin>,
}

pub(super) struct Twin {
    pub spot: Spot,
    pub weight: u32,
}

impl Repeats {
    /// The node of the graph for a twin. One that may move as a whole has its own already.
    fn node_for(&mut self, twin: Twin, units: &[Unsettled]) -> usize {
        let listed = units.binary_search_by_key(&twin.spot, |unit| unit.spot).ok();
        let is_whole =
            |at: &usize| units[*at].state == State::Collapsed || self.repeating.contains(at);
        listed.filter(is_whole).unwrap_or_else(|| {
            self.twins.push(twin);
            units.len() + self.twins.len() - 1
        })
    }
}

/// Edges from the unpaired units on `side` to their twins.
pub(super) fn edges(
    matching: &Matching,
    side: Side,
    all: &Sides<Vec<Unsettled>>,
    repeats: &mut Sides<Repeats>,
) -> Vec<Edge> {
    let is_unpaired =
        |unit: &Unsettled| unit.parent.is_some() && matching.is_untouched(side, unit.spot);
    let unpaired = all[side].iter().zip(0..).filter(|(unit, _)| is_unpaired(unit));
    let index: FxHashMap<Spot, usize> = unpaired.map(|(unit, at)| (unit.spot, at)).collect();
    let is_seed = |unit: &&Unsettled| {
        index.contains_key(&unit.spot)
            && is_code(unit.tree, unit.spot.node)
            && unit.weight() >= SEED_WEIGHT
    };
    let seeds: Vec<_> = all[side].iter().filter(is_seed).collect();
    if seeds.iter().map(|seed| u64::from(seed.weight())).sum::<u64>() < LEAST_WEIGHT.into() {
        return Vec::new();
    }
    let twins = twins_of(matching, side.other(), seeds.iter().map(|seed| seed.hash()));
    let mut edges = Vec::new();
    let mut done_until = Spot { file: 0, node: SyntaxTree::ROOT };
    for seed in seeds {
        if seed.spot < done_until {
            continue;
        }
        let (tree, spot) = (seed.tree, |node| Spot { node, ..seed.spot });
        let is_available = |node| spot(node) >= done_until && index.contains_key(&spot(node));
        let runs = twins[&seed.hash()].iter().filter_map(|&twin| {
            let other = matching.tree(side.other(), twin.file)?;
            let run =
                || (twin.file, equal_run(tree, seed.spot.node, other, twin.node, is_available));
            other.language().is_akin(tree.language()).then(run)
        });
        let best = runs.rev().max_by_key(|(file, run)| (run.len(), *file == seed.spot.file));
        let best = best.filter(|(_, run)| is_long(tree, run.iter().map(|it| it.0), LEAST_WEIGHT));
        let Some((file, run)) = best else { continue };
        for (ours, theirs) in run {
            let twin = Twin { spot: Spot { file, node: theirs }, weight: tree.weight(ours) };
            let (at, twin_at) =
                (index[&spot(ours)], repeats[side.other()].node_for(twin, &all[side.other()]));
            repeats[side].repeating.insert(at);
            let Sides { old, new } =
                Sides::from_fn(|it| NodeId(if it == side { at } else { twin_at } as u32));
            edges.push(Edge { old, new, update: 0, may_duplicate: true });
            done_until = spot(tree.after(ours));
        }
    }
    edges
}

/// The first few units on `side` with each of these hashes.
fn twins_of(
    matching: &Matching,
    side: Side,
    hashes: impl Iterator<Item = u64>,
) -> FxHashMap<u64, Vec<Spot>> {
    let mut twins: FxHashMap<u64, Vec<Spot>> = hashes.map(|hash| (hash, Vec::new())).collect();
    for (file, tree) in matching.trees(side) {
        for node in tree.nodes().skip(1).filter(|&node| tree.is(node, Roles::UNIT)) {
            if let Some(found) =
                twins.get_mut(&tree.hash(node)).filter(|found| found.len() < MOST_TWINS)
            {
                found.push(Spot { file, node });
            }
        }
    }
    twins
}

/// The longest run of equal siblings around two equal units, as pairs of ours and theirs.
fn equal_run(
    tree: &SyntaxTree,
    seed: NodeId,
    other: &SyntaxTree,
    twin: NodeId,
    is_available: impl Fn(NodeId) -> bool,
) -> Vec<(NodeId, NodeId)> {
    let is_equal =
        |&(ours, theirs): &(NodeId, NodeId)| is_available(ours) && tree.same(ours, other, theirs);
    let walk = |step: fn(&SyntaxTree, NodeId) -> Option<NodeId>| {
        let beside =
            move |&(ours, theirs): &(NodeId, NodeId)| step(tree, ours).zip(step(other, theirs));
        std::iter::successors(Some((seed, twin)), beside).take_while(&is_equal)
    };
    let mut run: Vec<_> = walk(units::previous).skip(1).collect();
    run.reverse();
    run.extend(walk(units::next));
    run
}

fn is_code(tree: &SyntaxTree, unit: NodeId) -> bool {
    tree.language().is_code() && !tree.is(unit, Roles::COMMENT | Roles::ATTRIBUTE | Roles::IMPORT)
}

fn is_long(tree: &SyntaxTree, run: impl Iterator<Item = NodeId> + Clone, least: u32) -> bool {
    let tokens = run.filter(|&unit| is_code(tree, unit)).flat_map(|unit| tree.leaves(unit));
    let tokens = tokens.filter(|&token| !tree.is(token, Roles::COMMENT));
    tokens.clone().nth(LEAST_TOKENS - 1).is_some()
        && tokens.map(|token| tree.weight(token)).sum::<u32>() >= least
}

/// Those of the cover's duplicates that are still unpaired and form long runs, with twins that stay.
pub(super) fn long_runs(matching: &Matching, side: Side, chosen: &[Duplicate]) -> Vec<Duplicate> {
    let is_true = |it: &&Duplicate| {
        let trees =
            matching.tree(side, it.spot.file).zip(matching.tree(side.other(), it.twin.file));
        trees.is_some_and(|(tree, other)| {
            matching.is_untouched(side, it.spot)
                && matching.partner(side.other(), it.twin).is_some()
                && tree.same(it.spot.node, other, it.twin.node)
        })
    };
    let mut sorted: Vec<_> = chosen.iter().filter(is_true).copied().collect();
    sorted.sort_unstable();
    let runs = sorted.chunk_by(|a, b| a.is_followed_by(b, matching, side));
    let is_kept = |run: &&[Duplicate]| {
        let Some(tree) = matching.tree(side, run[0].spot.file) else { return false };
        let least = weight_needed(matching, side, tree, run[0].spot);
        is_long(tree, run.iter().map(|it| it.spot.node), least)
    };
    let widened = |run: &[Duplicate]| {
        whole_function(matching, side, run).map_or_else(|| run.to_vec(), |it| vec![it])
    };
    runs.filter(is_kept).flat_map(widened).collect()
}

/// The bytes that a run needs which starts at `first`.
fn weight_needed(matching: &Matching, side: Side, tree: &SyntaxTree, first: Spot) -> u32 {
    let around =
        tree.declarations_at(tree.range(first.node).start).find(|it| it.node != first.node);
    let unpaired =
        around.filter(|it| matching.partner(side, Spot { node: it.node, ..first }).is_none());
    unpaired.map_or(0, |it| tree.weight(it.node) / 2).clamp(LEAST_WEIGHT, LEAST_WEIGHT_IN_NEW_CODE)
}

/// The declaration that `run` is the body of, if but for its name it repeats the one around the twins.
fn whole_function(matching: &Matching, side: Side, run: &[Duplicate]) -> Option<Duplicate> {
    let around = |side, spot: Spot| {
        let tree = matching.tree(side, spot.file)?;
        let declared = units::landmark(tree, units::enclosing(tree, spot.node))?;
        let tokens = tree.leaves(declared.node).filter(move |&token| token != declared.name);
        Some((
            tree,
            Spot { node: declared.node, ..spot },
            tokens.map(move |token| tree.text(token)),
        ))
    };
    let ((tree, spot, ours), (_, twin, theirs)) =
        (around(side, run[0].spot)?, around(side.other(), run[0].twin)?);
    let is_whole = matching.is_untouched(side, spot)
        && matching.partner(side.other(), twin).is_some()
        && units::nested(tree, spot.node)
            .filter(|&it| is_code(tree, it))
            .all(|it| (run[0].spot.node..=run[run.len() - 1].spot.node).contains(&it));
    (is_whole && ours.eq(theirs)).then_some(Duplicate { spot, twin })
}

impl Duplicate {
    /// Whether `next` continues the same run, and so does its twin. Both are on `side`.
    pub(in crate::diff) fn is_followed_by(
        &self,
        next: &Self,
        matching: &Matching,
        side: Side,
    ) -> bool {
        let follows = |side, first: Spot, second: Spot| {
            let after =
                matching.tree(side, first.file).and_then(|tree| units::next(tree, first.node));
            after.map(|node| Spot { node, ..first }) == Some(second)
        };
        follows(side, self.spot, next.spot) && follows(side.other(), self.twin, next.twin)
    }
}
