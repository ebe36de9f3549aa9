//! The three ways to map a shrunk region: RTED, the bounded algorithm, and a cheap last resort.

use rustc_hash::FxHashMap;

use super::level::Level;
use super::shrunk::Shrunk;
use crate::diff::matching::Pair;
use crate::diff::{Side, Sides, sequence};
use crate::ted::{self, Algorithm, Limits, UniformCosts};
use crate::tree::{Forest, Label};

/// What a collapsed subtree costs if it stays unpaired, before its bytes and nodes.
/// Case: a long argument changes places.
const SUBTREE: u32 = 8;
/// As much as a byte of a token costs.
/// Case: an import further down is another.
const PER_BYTE: u32 = 2;
/// Bytes and nodes beyond these add nothing, so that no sum overflows.
const MOST_COUNTED: u32 = 1 << 16;
/// A marker weighs as much as a short statement: its neighbours stay on their side of it unless
/// they gain more by crossing.
/// Case: a short field moves.
const MARKER: u32 = 60;
/// The most bytes for the tables of one region, as several are mapped at once.
const MOST_MEMORY: u64 = 256 << 20;

pub(super) struct Methods<'a, L> {
    pub level: &'a L,
    pub shrunk: &'a Sides<Shrunk>,
    pub work: u64,
}

impl<L: Level> Methods<'_, L> {
    pub(super) fn by_rted(&self) -> Option<Vec<Pair>> {
        let shrunk = self.shrunk;
        let mut costs = Costs::<L> {
            nodes: Vec::with_capacity(shrunk.old.items.len() + shrunk.new.items.len()),
        };
        let forests = Sides::from_fn(|side| {
            let tree = self.level.pairing().trees[side];
            shrunk[side].forest(|item, is_collapsed| {
                let profile = (!item.is_sealed).then(|| self.level.profile(side, item.node));
                let whole = || {
                    let (bytes, nodes) = (tree.weight(item.node), tree.size(item.node) as u32);
                    SUBTREE + PER_BYTE * bytes.min(MOST_COUNTED) + nodes.min(MOST_COUNTED)
                };
                let weight = match &profile {
                    Some(profile) if is_collapsed => L::weight(profile).max(whole()),
                    Some(profile) => L::weight(profile),
                    None if item.is_marker => MARKER,
                    None => whole(),
                };
                costs.nodes.push((item.key, weight, profile));
                Label(costs.nodes.len() as u32 - 1)
            })
        });
        self.compare(&forests, &costs, Algorithm::Rted)
    }

    /// For a large region that differs little. Only equal labels are known to be alike here.
    pub(super) fn by_bounded(&self) -> Option<Vec<Pair>> {
        let forests = self.labelled();
        let mut mapping = self.compare(&forests, &UniformCosts::UNIT, Algorithm::Bounded)?;
        mapping.retain(|&pair| {
            forests.old.label(pair.old) == forests.new.label(pair.new) || self.may_pair(pair)
        });
        Some(mapping)
    }

    fn compare(
        &self,
        forests: &Sides<Forest>,
        costs: &impl ted::Costs,
        algorithm: Algorithm,
    ) -> Option<Vec<Pair>> {
        let limits = Limits::default().work(self.work).memory(MOST_MEMORY);
        let options = ted::Options::default().algorithm(algorithm).mapping(true).limits(limits);
        let found = ted::compare(&forests.old, &forests.new, costs, &options).ok()?;
        Some(found.mapping.into_iter().map(|(old, new)| Sides { old, new }).collect())
    }

    /// The cheap method: leaves are compared as sequences, and parents follow their children.
    pub(super) fn by_leaves(&self) -> Vec<Pair> {
        let forests = self.labelled();
        let leaves = Sides::from_fn(|side| {
            forests[side].nodes().filter(|&it| forests[side].is_leaf(it)).collect::<Vec<_>>()
        });
        let labels = |side: Side| {
            leaves[side]
                .iter()
                .map(|&leaf| forests[side].label(leaf).0)
                .collect::<Vec<_>>()
                .into_iter()
        };
        let hunks = sequence::differing(labels(Side::Old), labels(Side::New));
        let pairs_of = |run: sequence::Hunk| {
            run.old
                .zip(run.new)
                .map(|(old, new)| Sides { old: leaves.old[old], new: leaves.new[new] })
        };
        let mut mapping: Vec<_> =
            sequence::common(&hunks, Sides::from_fn(|side| leaves[side].len()))
                .flat_map(pairs_of)
                .collect();
        let replaced = hunks
            .iter()
            .filter(|hunk| hunk.old.len() == hunk.new.len())
            .cloned()
            .flat_map(pairs_of);
        mapping.extend(replaced.filter(|&pair| self.may_pair(pair)));
        let mut taken = Sides::from_fn(|side| vec![false; forests[side].len()]);
        let mut next = 0;
        while let Some(&child) = mapping.get(next) {
            next += 1;
            let (Some(old), Some(new)) =
                (forests.old.parent(child.old), forests.new.parent(child.new))
            else {
                continue;
            };
            if !taken.old[old.index()] && !taken.new[new.index()] {
                (taken.old[old.index()], taken.new[new.index()]) = (true, true);
                mapping.extend(Some(Sides { old, new }).filter(|&pair| self.may_pair(pair)));
            }
        }
        mapping.sort_unstable_by_key(|pair| pair.old);
        mapping
    }

    fn labelled(&self) -> Sides<Forest> {
        let mut labels = FxHashMap::default();
        Sides::from_fn(|side| {
            self.shrunk[side].forest(|item, is_collapsed| {
                let key = if is_collapsed { item.key } else { self.level.label(side, item.node) };
                let next = Label(labels.len() as u32);
                *labels.entry(key).or_insert(next)
            })
        })
    }

    fn may_pair(&self, pair: Pair) -> bool {
        let items = Sides::from_fn(|side| self.shrunk[side].items[pair[side].index()]);
        let profile = |side: Side| self.level.profile(side, items[side].node);
        items.all(|item| !item.is_sealed) && L::gain(&profile(Side::Old), &profile(Side::New)) > 0
    }
}

/// A level's costs, for forests in which each node has a label of its own.
struct Costs<L: Level> {
    /// The key and weight of each node, and its profile unless it is sealed.
    nodes: Vec<(u64, u32, Option<L::Profile>)>,
}

impl<L: Level> ted::Costs for Costs<L> {
    fn delete(&self, label: Label) -> u32 {
        self.nodes[label.0 as usize].1
    }

    fn insert(&self, label: Label) -> u32 {
        self.delete(label)
    }

    #[inline]
    fn relabel(&self, old: Label, new: Label) -> u32 {
        let (old, new) = (&self.nodes[old.0 as usize], &self.nodes[new.0 as usize]);
        match (&old.2, &new.2) {
            (Some(ours), Some(theirs)) if old.0 == new.0 => L::friction(ours, theirs),
            _ if old.0 == new.0 => 0,
            (Some(ours), Some(theirs)) => (old.1 + new.1).saturating_sub(L::gain(ours, theirs)),
            _ => u32::MAX,
        }
    }
}
