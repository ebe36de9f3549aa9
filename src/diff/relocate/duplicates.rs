//! Finds the runs of units that repeat code which stays: the candidates for copies and glues.

use rustc_hash::FxHashMap;

use super::Duplicate;
use super::open::{Open, State};
use crate::diff::{Matching, Side, Sides, Spot, units};
use crate::mhdiff::Edge;
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// A run needs this many bytes and tokens of code before a person would say that it was copied.
const LEAST_WEIGHT: u32 = 80;
const LEAST_TOKENS: usize = 24;
/// A run is found from a unit in it with at least this many bytes.
const SEED_WEIGHT: u32 = 16;
const MOST_TWINS: usize = 6;

/// Edges from the unpaired units on `side` to their twins, which are added to the other side's units.
pub(super) fn edges<'a>(
    matching: &'a Matching,
    side: Side,
    all: &mut Sides<Vec<Open<'a>>>,
) -> Vec<Edge> {
    let is_unpaired = |unit: &Open| {
        unit.partner.is_none()
            && unit.state != State::Twin
            && unit.parent.is_some()
            && matching.links[side][unit.spot.file as usize].is_untouched(unit.tree, unit.spot.node)
    };
    let index: FxHashMap<Spot, usize> = all[side]
        .iter()
        .zip(0..)
        .filter(|it| is_unpaired(it.0))
        .map(|(unit, at)| (unit.spot, at))
        .collect();
    let is_seed = |unit: &&Open| {
        index.contains_key(&unit.spot)
            && is_code(unit.tree, unit.spot.node)
            && unit.weight() >= SEED_WEIGHT
    };
    let seeds: Vec<_> =
        all[side].iter().filter(is_seed).map(|unit| (unit.spot, unit.tree)).collect();
    if seeds.iter().map(|(spot, tree)| u64::from(tree.weight(spot.node))).sum::<u64>()
        < LEAST_WEIGHT.into()
    {
        return Vec::new();
    }
    let twins =
        twins_of(matching, side.other(), seeds.iter().map(|(spot, tree)| tree.hash(spot.node)));
    let listed = all[side.other()].partition_point(|unit| unit.state != State::Twin);
    let mut edges = Vec::new();
    let mut done_until = Spot { file: 0, node: SyntaxTree::ROOT };
    for (seed, tree) in seeds {
        if seed < done_until {
            continue;
        }
        let is_open = |node| {
            Spot { node, ..seed } >= done_until && index.contains_key(&Spot { node, ..seed })
        };
        let runs = twins[&tree.hash(seed.node)].iter().filter_map(|&twin| {
            let other = matching
                .tree(side.other(), twin.file)
                .filter(|other| other.language() == tree.language())?;
            Some((twin.file, other, equal_run(tree, seed.node, other, twin.node, is_open)))
        });
        let best = runs.rev().max_by_key(|(file, _, run)| (run.len(), *file == seed.file));
        let Some((file, other, run)) =
            best.filter(|(_, _, run)| is_long(tree, run.iter().map(|it| it.0), LEAST_WEIGHT))
        else {
            continue;
        };
        for (ours, theirs) in run {
            let (twin, others) = (Spot { file, node: theirs }, &mut all[side.other()]);
            let open_twin = others[..listed].binary_search_by_key(&twin, |unit| unit.spot).ok();
            let their_index =
                open_twin.filter(|&at| others[at].state == State::Collapsed).unwrap_or_else(|| {
                    others.push(Open::twin(other, twin));
                    others.len() - 1
                });
            let at = index[&Spot { node: ours, ..seed }];
            all[side][at].state = State::Collapsed;
            let ends =
                Sides::from_fn(|it| NodeId(if it == side { at } else { their_index } as u32));
            edges.push(Edge { old: ends.old, new: ends.new, update: 8, may_duplicate: true });
            done_until = Spot { node: tree.after(ours), ..seed };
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
    is_open: impl Fn(NodeId) -> bool,
) -> Vec<(NodeId, NodeId)> {
    let is_equal =
        |&(ours, theirs): &(NodeId, NodeId)| is_open(ours) && tree.same(ours, other, theirs);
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
            matching.links[side][it.spot.file as usize].is_untouched(tree, it.spot.node)
                && matching.partner(side.other(), it.twin).is_some()
                && tree.same(it.spot.node, other, it.twin.node)
        })
    };
    let mut sorted: Vec<_> = chosen.iter().filter(is_true).copied().collect();
    sorted.sort_unstable();
    let runs = sorted.chunk_by(|a, b| a.is_followed_by(b, matching, side));
    let is_kept = |run: &&[Duplicate]| {
        matching.tree(side, run[0].spot.file).is_some_and(|tree| {
            // A few familiar lines in a function that is new as a whole, such as a test, are not news.
            let first = run[0].spot;
            let around =
                tree.declarations_at(tree.range(first.node).start).find(|it| it.node != first.node);
            let unpaired = around
                .filter(|it| matching.partner(side, Spot { node: it.node, ..first }).is_none());
            let least = unpaired
                .map_or(0, |it| tree.weight(it.node) / 2)
                .clamp(LEAST_WEIGHT, 3 * LEAST_WEIGHT);
            is_long(tree, run.iter().map(|it| it.spot.node), least)
        })
    };
    let widened = |run: &[Duplicate]| {
        whole_function(matching, side, run).map_or_else(|| run.to_vec(), |it| vec![it])
    };
    runs.filter(is_kept).flat_map(widened).collect()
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
    let is_whole = matching.links[side][spot.file as usize].is_untouched(tree, spot.node)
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
