//! Maps two changed forests with RTED, after shrinking them as far as equal subtrees allow.

use rustc_hash::FxHashMap;

use super::Budget;
use crate::diff::matching::{Pair, Pairing};
use crate::diff::{Side, Sides, Spot, sequence};
use crate::mhdiff::heaviest_increasing;
use crate::ted::{self, Algorithm, Limits, UniformCosts};
use crate::tree::{Forest, Label, NodeId};

/// A region with at most this many pairs of nodes goes to RTED whole; a larger one is cut up first.
const SMALL: usize = 150 * 150;
/// About how many subproblems, or their worth in comparing labels, a pair of nodes costs.
const WORK_PER_PAIR: u64 = 40;

/// One way to see a tree: which of its nodes take part, and what pairing two of them is worth.
pub(super) trait Level {
    /// What is known of a node, worked out once for all its comparisons.
    type Profile;
    /// Two lone subtrees with more nodes than this are paired without asking RTED, where that is safe.
    const DESCEND_ABOVE: usize;
    /// Equal subtrees with at least this many nodes can pair only with each other.
    const COLLAPSE_FROM: usize;

    fn pairing(&self) -> &Pairing<'_>;
    fn children(&self, side: Side, node: NodeId) -> Vec<Item>;
    fn profile(&self, side: Side, node: NodeId) -> Self::Profile;
    /// Equal for nodes that are equal but for their children.
    fn label(&self, side: Side, node: NodeId) -> u64;
    /// The cost of leaving the node alone unpaired.
    fn weight(profile: &Self::Profile) -> u32;
    /// What pairing two nodes saves, at most the sum of their weights; 0 forbids it.
    fn gain(old: &Self::Profile, new: &Self::Profile) -> u32;
}

/// A subtree as a level sees it.
#[derive(Clone, Copy)]
pub(super) struct Item {
    node: NodeId,
    /// Equal for subtrees that can be paired whole, and for the two ends of one landmark.
    key: u64,
    /// It is paired already, and only shows where its neighbours belong.
    is_marker: bool,
    /// It can be paired only with an equal subtree.
    is_sealed: bool,
}

impl Item {
    pub(super) fn free(pairing: &Pairing, side: Side, node: NodeId) -> Self {
        let key = match pairing.is_untouched(side, node) {
            true => pairing.trees[side].hash(node),
            false => u64::from(node.0) << 2 | side as u64,
        };
        Self { node, key, is_marker: false, is_sealed: false }
    }

    /// Stands for the first pair in the subtree of `node` that has its other end under `other_root`.
    pub(super) fn marker(
        pairing: &Pairing,
        side: Side,
        node: NodeId,
        other_root: NodeId,
    ) -> Option<Self> {
        let is_here = |partner: Spot| {
            partner.file == pairing.files[side.other()]
                && pairing.trees[side.other()].contains(other_root, partner.node)
        };
        let (ours, link) = pairing.links[side]
            .within(pairing.trees[side], node)
            .take(8)
            .find(|it| is_here(it.1.partner))?;
        let old = if side == Side::Old { ours } else { link.partner.node };
        Some(Self { node, key: u64::from(old.0) << 2 | 2, is_marker: true, is_sealed: true })
    }
}

#[derive(Default)]
pub(super) struct Mapped {
    /// Subtrees with equal hashes.
    pub equal: Vec<Pair>,
    /// Single nodes.
    pub paired: Vec<Pair>,
    /// Subtrees with equal hashes that are out of order.
    pub displaced: Vec<Pair>,
}

/// Maps what is under `roots`.
pub(super) fn map<L: Level>(level: &L, roots: Pair, budget: &mut Budget) -> Mapped {
    let mut mapper =
        Mapper { level, budget, pending: Vec::new(), mapped: Mapped::default(), visited: 0 };
    mapper.pending.push(mapper.children(roots));
    while let Some(region) = mapper.pending.pop() {
        mapper.map_region(Sides { old: &region.old, new: &region.new });
    }
    mapper.mapped
}

struct Mapper<'a, L> {
    level: &'a L,
    budget: &'a mut Budget,
    pending: Vec<Sides<Vec<Item>>>,
    mapped: Mapped,
    visited: u64,
}

/// A region in preorder, with equal subtrees collapsed.
#[derive(Default)]
struct Shrunk {
    items: Vec<Item>,
    sizes: Vec<u32>,
    is_collapsed: Vec<bool>,
}

impl<L: Level> Mapper<'_, L> {
    fn children(&self, pair: Pair) -> Sides<Vec<Item>> {
        Sides::from_fn(|side| self.level.children(side, pair[side]))
    }

    fn size(&self, side: Side, item: &Item) -> usize {
        self.level.pairing().trees[side].size(item.node)
    }

    fn equal(&mut self, old: &Item, new: &Item) {
        if !old.is_marker {
            self.mapped.equal.push(Sides { old: old.node, new: new.node });
        }
    }

    fn map_region(&mut self, region: Sides<&[Item]>) {
        let region = self.without_equal_ends(region);
        let is_empty = |side: Side| region[side].iter().all(|item| item.is_marker);
        if is_empty(Side::Old) || is_empty(Side::New) || self.descend(region) {
            return;
        }
        let shrunk = self.shrink(region);
        let pairs = shrunk.old.items.len() * shrunk.new.items.len();
        // Each cut reads its parts again, which must not go on without end in a deep tree.
        if pairs > SMALL && self.visited < self.budget.work / 4 && self.cut_at_unique_roots(region)
        {
            return;
        }
        let exact = (pairs as u64 <= self.budget.work / WORK_PER_PAIR)
            .then(|| self.by_rted(&shrunk))
            .flatten();
        let mapping = exact.or_else(|| self.by_bounded(&shrunk)).unwrap_or_else(|| {
            let file = self.level.pairing().files.new;
            self.budget.exceeded.push(Spot { file, node: region.new[0].node });
            self.by_leaves(&shrunk)
        });
        self.record(&shrunk, &mapping);
    }

    fn without_equal_ends<'r>(
        &mut self,
        Sides { mut old, mut new }: Sides<&'r [Item]>,
    ) -> Sides<&'r [Item]> {
        while let ([a, old_rest @ ..], [b, new_rest @ ..]) = (old, new)
            && a.key == b.key
        {
            self.equal(a, b);
            (old, new) = (old_rest, new_rest);
        }
        while let ([old_rest @ .., a], [new_rest @ .., b]) = (old, new)
            && a.key == b.key
        {
            self.equal(a, b);
            (old, new) = (old_rest, new_rest);
        }
        Sides { old, new }
    }

    /// Pairs two large lone roots, unless one may be a wrapper around the other.
    fn descend(&mut self, region: Sides<&[Item]>) -> bool {
        let ([old], [new]) = (region.old, region.new) else { return false };
        let (trees, pair) = (self.level.pairing().trees, Sides { old: old.node, new: new.node });
        let sizes = Sides::from_fn(|side| trees[side].size(pair[side]));
        if sizes.old.min(sizes.new) <= L::DESCEND_ABOVE
            || trees.old.kind(pair.old) != trees.new.kind(pair.new)
        {
            return false;
        }
        let children = self.children(pair);
        let differing =
            children.old.iter().zip(&children.new).filter(|(a, b)| a.key != b.key).count();
        let may_wrap = |side: Side| {
            children[side].iter().any(|child| {
                trees[side].kind(child.node) == trees[side].kind(pair[side])
                    && self.size(side, child).abs_diff(sizes[side.other()])
                        < sizes.old.abs_diff(sizes.new)
            })
        };
        let is_safe = children.old.len() == children.new.len() && differing == 1
            || !Side::BOTH.into_iter().any(may_wrap);
        if is_safe {
            self.mapped.paired.push(pair);
            self.pending.push(children);
        }
        is_safe
    }

    /// Cuts the region at the roots that occur once on each side and are in order.
    fn cut_at_unique_roots(&mut self, region: Sides<&[Item]>) -> bool {
        let mut places: FxHashMap<u64, Sides<(u32, usize)>> = FxHashMap::default();
        for side in Side::BOTH {
            for (at, item) in region[side].iter().enumerate() {
                let place = &mut places.entry(item.key).or_default()[side];
                *place = (place.0 + 1, at);
            }
        }
        let twin = |item: &Item| {
            places
                .get(&item.key)
                .filter(|it| it.old.0 == 1 && it.new.0 == 1)
                .map(|it| (it.old.1, it.new.1))
        };
        let twins: Vec<_> = region.old.iter().filter_map(twin).collect();
        if twins.is_empty() {
            return false;
        }
        let weighted: Vec<_> = twins
            .iter()
            .map(|&(old, new)| (new as u64, self.size(Side::Old, &region.old[old]) as u64))
            .collect();
        let mut in_order = heaviest_increasing(&weighted).into_iter().peekable();
        let mut from = (0, 0);
        let rest =
            |items: &[Item]| items.iter().filter(|item| twin(item).is_none()).copied().collect();
        for (index, &(old, new)) in twins.iter().enumerate() {
            if in_order.next_if_eq(&index).is_some() {
                self.equal(&region.old[old], &region.new[new]);
                self.pending.push(Sides {
                    old: rest(&region.old[from.0..old]),
                    new: rest(&region.new[from.1..new]),
                });
                from = (old + 1, new + 1);
            } else if !region.old[old].is_marker {
                self.mapped
                    .displaced
                    .push(Sides { old: region.old[old].node, new: region.new[new].node });
            }
        }
        self.pending
            .push(Sides { old: rest(&region.old[from.0..]), new: rest(&region.new[from.1..]) });
        true
    }

    fn shrink(&mut self, region: Sides<&[Item]>) -> Sides<Shrunk> {
        let full = Sides::from_fn(|side| {
            let expand = |item: &Item| {
                if item.is_marker { Vec::new() } else { self.level.children(side, item.node) }
            };
            Shrunk::build(region[side].to_vec(), |&item| (item, false, expand(&item)))
        });
        let total = full.old.items.len() + full.new.items.len();
        self.visited += total as u64;
        let mut counts: FxHashMap<u64, Sides<u32>> = FxHashMap::default();
        for side in Side::BOTH {
            full[side].items.iter().for_each(|item| counts.entry(item.key).or_default()[side] += 1);
        }
        // Where the counts differ, one of the twins may be best paired with something it became.
        let folds = |count: Sides<u32>| total > 400 && count.old.min(count.new) > 0;
        Sides::from_fn(|side| {
            let Shrunk { items, sizes, .. } = &full[side];
            let siblings = |from: usize, to: usize| {
                std::iter::successors(Some(from), |&at| Some(at + *sizes.get(at)? as usize))
                    .take_while(|&at| at < to)
                    .collect()
            };
            Shrunk::build(siblings(0, items.len()), |&at: &usize| {
                let (item, count) = (items[at], counts[&items[at].key]);
                let is_large = self.size(side, &item) >= L::COLLAPSE_FROM;
                let item = Item {
                    is_sealed: item.is_marker || is_large && count.old == count.new,
                    ..item
                };
                let collapses = item.is_sealed || is_large && folds(count);
                (
                    item,
                    collapses,
                    if collapses { Vec::new() } else { siblings(at + 1, at + sizes[at] as usize) },
                )
            })
        })
    }

    fn by_rted(&self, shrunk: &Sides<Shrunk>) -> Option<Vec<Pair>> {
        let mut costs = Costs::<L> {
            nodes: Vec::with_capacity(shrunk.old.items.len() + shrunk.new.items.len()),
        };
        let forests = Sides::from_fn(|side| {
            let tree = self.level.pairing().trees[side];
            shrunk[side].forest(|item, is_collapsed| {
                let profile = (!item.is_sealed).then(|| self.level.profile(side, item.node));
                let whole = || {
                    8 + tree.weight(item.node).min(1 << 16) * 2
                        + tree.size(item.node).min(1 << 16) as u32
                };
                let weight = match &profile {
                    Some(profile) if is_collapsed => L::weight(profile).max(whole()),
                    Some(profile) => L::weight(profile),
                    None if item.is_marker => 60,
                    None => whole(),
                };
                costs.nodes.push((item.key, weight, profile));
                Label(costs.nodes.len() as u32 - 1)
            })
        });
        self.compare(&forests, &costs, Algorithm::Rted)
    }

    /// For a large region that differs little. Only equal labels are known to be alike here.
    fn by_bounded(&self, shrunk: &Sides<Shrunk>) -> Option<Vec<Pair>> {
        let forests = self.labelled(shrunk);
        let mut mapping = self.compare(&forests, &UniformCosts::UNIT, Algorithm::Bounded)?;
        mapping.retain(|&pair| {
            forests.old.label(pair.old) == forests.new.label(pair.new)
                || self.may_pair(shrunk, pair)
        });
        Some(mapping)
    }

    fn compare(
        &self,
        forests: &Sides<Forest>,
        costs: &impl ted::Costs,
        algorithm: Algorithm,
    ) -> Option<Vec<Pair>> {
        let limits = Limits::default().work(self.budget.work).memory(256 << 20);
        let options = ted::Options::default().algorithm(algorithm).mapping(true).limits(limits);
        let found = ted::compare(&forests.old, &forests.new, costs, &options).ok()?;
        Some(found.mapping.into_iter().map(|(old, new)| Sides { old, new }).collect())
    }

    /// The cheap method: leaves are compared as sequences, and parents follow their children.
    fn by_leaves(&self, shrunk: &Sides<Shrunk>) -> Vec<Pair> {
        let forests = self.labelled(shrunk);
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
        mapping.extend(replaced.filter(|&pair| self.may_pair(shrunk, pair)));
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
                mapping
                    .extend(Some(Sides { old, new }).filter(|&pair| self.may_pair(shrunk, pair)));
            }
        }
        mapping.sort_unstable_by_key(|pair| pair.old);
        mapping
    }

    fn labelled(&self, shrunk: &Sides<Shrunk>) -> Sides<Forest> {
        let mut labels = FxHashMap::default();
        Sides::from_fn(|side| {
            shrunk[side].forest(|item, is_collapsed| {
                let key = if is_collapsed { item.key } else { self.level.label(side, item.node) };
                let next = Label(labels.len() as u32);
                *labels.entry(key).or_insert(next)
            })
        })
    }

    fn may_pair(&self, shrunk: &Sides<Shrunk>, pair: Pair) -> bool {
        let profile =
            |side: Side| self.level.profile(side, shrunk[side].items[pair[side].index()].node);
        Side::BOTH.iter().all(|&side| !shrunk[side].items[pair[side].index()].is_sealed)
            && L::gain(&profile(Side::Old), &profile(Side::New)) > 0
    }

    fn record(&mut self, shrunk: &Sides<Shrunk>, mapping: &[Pair]) {
        let mut is_mapped = Sides::from_fn(|side| vec![false; shrunk[side].items.len()]);
        for pair in mapping {
            if is_mapped.old[pair.old.index()] || is_mapped.new[pair.new.index()] {
                continue;
            }
            let Sides { old, new } = Sides::from_fn(|side| shrunk[side].items[pair[side].index()]);
            for side in Side::BOTH {
                let nodes =
                    if old.key == new.key { shrunk[side].sizes[pair[side].index()] } else { 1 };
                is_mapped[side][pair[side].index()..][..nodes as usize].fill(true);
            }
            if old.key == new.key {
                self.equal(&old, &new);
                continue;
            }
            let nodes = Sides { old: old.node, new: new.node };
            self.mapped.paired.push(nodes);
            if Side::BOTH.iter().any(|&side| shrunk[side].is_collapsed[pair[side].index()]) {
                for side in Side::BOTH {
                    is_mapped[side][pair[side].index()..]
                        [..shrunk[side].sizes[pair[side].index()] as usize]
                        .fill(true);
                }
                self.pending.push(self.children(nodes));
            }
        }
        let left_over = |side: Side| {
            let (Shrunk { items, is_collapsed, .. }, is_mapped) = (&shrunk[side], &is_mapped[side]);
            (0..items.len())
                .filter(move |&at| is_collapsed[at] && !is_mapped[at] && !items[at].is_marker)
                .map(move |at| items[at])
        };
        let mut twins: FxHashMap<_, _> =
            left_over(Side::New).map(|item| (item.key, item.node)).collect();
        let displaced = left_over(Side::Old)
            .filter_map(|item| Some(Sides { old: item.node, new: twins.remove(&item.key)? }));
        self.mapped.displaced.extend(displaced);
    }
}

impl Shrunk {
    /// Walks down from `roots`; `visit` gives each one's item, whether it is collapsed, and its children.
    fn build<T>(roots: Vec<T>, mut visit: impl FnMut(&T) -> (Item, bool, Vec<T>)) -> Self {
        let mut built = Self::default();
        let mut open = vec![(None::<usize>, roots.into_iter())];
        while let Some((parent, siblings)) = open.last_mut() {
            if let Some(next) = siblings.next() {
                let (item, is_collapsed, children) = visit(&next);
                open.push((Some(built.items.len()), children.into_iter()));
                built.items.push(item);
                built.sizes.push(1);
                built.is_collapsed.push(is_collapsed);
            } else {
                if let Some(parent) = *parent {
                    built.sizes[parent] = (built.items.len() - parent) as u32;
                }
                open.pop();
            }
        }
        built
    }

    fn forest(&self, mut label: impl FnMut(&Item, bool) -> Label) -> Forest {
        let labels = self
            .items
            .iter()
            .zip(&self.is_collapsed)
            .map(|(item, &is_collapsed)| label(item, is_collapsed));
        Forest::from_preorder(labels.collect(), self.sizes.clone())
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
            _ if old.0 == new.0 => 0,
            (Some(ours), Some(theirs)) => (old.1 + new.1).saturating_sub(L::gain(ours, theirs)),
            _ => u32::MAX,
        }
    }
}
