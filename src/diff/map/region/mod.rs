//! Maps two changed forests with RTED, after shrinking them as far as equal subtrees allow.
//!
//! ```text
//! before   a b X c Y d       The equal ends go first. If the rest is large, it is cut at `c`,
//! after    a b U c V W d     which leaves two small regions: X to U, and Y to V W.
//! ```

mod level;
mod methods;
mod shrunk;

pub(super) use level::{Item, Level};

use rustc_hash::FxHashMap;

use self::methods::Methods;
use self::shrunk::{Shrunk, shrink};
use super::Budget;
use crate::diff::matching::Pair;
use crate::diff::{Side, Sides, Spot};
use crate::mhdiff::heaviest_increasing;

/// A region with at most this many pairs of nodes goes to RTED whole; a larger one is cut up first.
const SMALL: usize = 150 * 150;
/// About how many subproblems, or their worth in comparing labels, a pair of nodes costs.
const WORK_PER_PAIR: u64 = 40;
/// The same for reading a node. Each cut reads its parts again, which must end even in a deep tree.
const WORK_PER_VISIT: u64 = 4;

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
        let (shrunk, visited) = shrink(self.level, region);
        self.visited += visited as u64;
        let pairs = shrunk.old.items.len() * shrunk.new.items.len();
        let may_cut = self.visited < self.budget.work / WORK_PER_VISIT;
        if pairs > SMALL && may_cut && self.cut_at_unique_roots(region) {
            return;
        }
        let methods = Methods { level: self.level, shrunk: &shrunk, work: self.budget.work };
        let is_affordable = pairs as u64 <= self.budget.work / WORK_PER_PAIR;
        let exact = is_affordable.then(|| methods.by_rted()).flatten();
        let mapping = exact.or_else(|| methods.by_bounded()).unwrap_or_else(|| {
            let file = self.level.pairing().files.new;
            self.budget.exceeded.push(Spot { file, node: region.new[0].node });
            methods.by_leaves()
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
        let has_one_edited_child = children.old.len() == children.new.len() && differing == 1;
        let is_safe = has_one_edited_child || !Side::BOTH.into_iter().any(may_wrap);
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
