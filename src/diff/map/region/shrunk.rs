//! Shrinks a region, by making one node of each subtree that both sides have.
//!
//! ```text
//! before   send(encode(body, "utf-8"), 1)       send(■, 1)
//! after    send(encode(body, "utf-8"), 2, 3)    send(■, 2, 3)
//! ```

use rustc_hash::FxHashMap;

use super::level::{Item, Level};
use crate::diff::{Side, Sides};
use crate::tree::{Forest, Label};

/// Where a subtree is more frequent on one side, one of its twins may be best paired with something
/// that it became. Only a region of more nodes than this gives that up, for speed.
const CROWDED: usize = 400;

/// One side of a region, in preorder.
#[derive(Default)]
pub(super) struct Shrunk {
    pub items: Vec<Item>,
    pub sizes: Vec<u32>,
    pub is_collapsed: Vec<bool>,
}

/// Both sides of `region`, and how many nodes were read for them.
pub(super) fn shrink<L: Level>(level: &L, region: Sides<&[Item]>) -> (Sides<Shrunk>, usize) {
    let full = Sides::from_fn(|side| {
        let expand = |item: &Item| {
            if item.is_marker { Vec::new() } else { level.children(side, item.node) }
        };
        Shrunk::build(region[side].to_vec(), |&item| (item, false, expand(&item)))
    });
    let total = full.old.items.len() + full.new.items.len();
    let mut counts: FxHashMap<u64, Sides<u32>> = FxHashMap::default();
    for side in Side::BOTH {
        full[side].items.iter().for_each(|item| counts.entry(item.key).or_default()[side] += 1);
    }
    let shrunk = Sides::from_fn(|side| {
        let Shrunk { items, sizes, .. } = &full[side];
        let siblings = |from: usize, to: usize| {
            std::iter::successors(Some(from), |&at| Some(at + *sizes.get(at)? as usize))
                .take_while(|&at| at < to)
                .collect()
        };
        Shrunk::build(siblings(0, items.len()), |&at: &usize| {
            let (item, count) = (items[at], counts[&items[at].key]);
            let is_large = level.pairing().trees[side].size(item.node) >= L::COLLAPSE_FROM;
            let has_twin = count.all(|&it| it > 0);
            let is_sealed = item.is_marker || is_large && count.old == count.new;
            let collapses = is_sealed || is_large && has_twin && total > CROWDED;
            let children =
                if collapses { Vec::new() } else { siblings(at + 1, at + sizes[at] as usize) };
            (Item { is_sealed, ..item }, collapses, children)
        })
    });
    (shrunk, total)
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

    pub(super) fn forest(&self, mut label: impl FnMut(&Item, bool) -> Label) -> Forest {
        let labels = self
            .items
            .iter()
            .zip(&self.is_collapsed)
            .map(|(item, &is_collapsed)| label(item, is_collapsed));
        Forest::from_preorder(labels.collect(), self.sizes.clone())
    }
}
