//! Algorithm Annotate (Section 4.3): the operation that each edge of a cover stands for.
//!
//! Deletes come first in a script and inserts last, so everything between them sees only covered
//! nodes, and "parent" here means the nearest covered ancestor. A glue is a copy with the two
//! forests exchanged, so one piece of code marks both.

use rustc_hash::FxHashMap;

use super::NONE;
use super::order::{Sibling, out_of_order};
use crate::tree::{Forest, NodeId};

/// An edge cover, as `(old, new)` edges. A node on no edge is deleted or inserted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cover {
    /// The one-to-one edges.
    pub pairs: Vec<(NodeId, NodeId)>,
    /// For each node of a copy: its source, and itself.
    pub copies: Vec<(NodeId, NodeId)>,
    /// For each node of a glued subtree: itself, and its twin.
    pub glues: Vec<(NodeId, NodeId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    /// Deleted or inserted.
    Uncovered,
    Stays,
    Moves,
    /// Moves ahead of the copies, so that they take it along or leave it behind.
    MovesBeforeCopies,
    /// Moves once the glues are done, as it makes two twins equal until then.
    MovesAfterGlues,
    /// The root of a copy or of a glued subtree.
    Duplicate,
    /// Copied or glued along with its parent, at no cost.
    Free,
}

impl Mark {
    pub fn is_paired(self) -> bool {
        self == Self::Stays || self.is_move()
    }

    pub fn is_duplicate(self) -> bool {
        matches!(self, Self::Duplicate | Self::Free)
    }

    fn is_move(self) -> bool {
        matches!(self, Self::Moves | Self::MovesBeforeCopies | Self::MovesAfterGlues)
    }
}

/// One forest's view of the cover. Each table ends with an entry for the virtual root.
pub(super) struct Half<'a> {
    pub forest: &'a Forest,
    /// The node's partner, source or twin in the other forest.
    pub link: Vec<u32>,
    pub mark: Vec<Mark>,
    /// The nearest covered ancestor.
    pub parent: Vec<u32>,
}

impl<'a> Half<'a> {
    fn new(forest: &'a Forest, other: &Forest) -> Self {
        let root = forest.len();
        let mut half = Self {
            forest,
            link: vec![NONE; root + 1],
            mark: vec![Mark::Uncovered; root + 1],
            parent: vec![root as u32; root + 1],
        };
        half.set(NodeId(root as u32), NodeId(other.len() as u32), Mark::Stays);
        half
    }

    /// The nodes with a mark that `accept`s, in preorder.
    pub fn marked(
        &self,
        accept: impl Fn(Mark) -> bool + Clone,
    ) -> impl DoubleEndedIterator<Item = usize> + Clone {
        (0..self.forest.len()).filter(move |&node| accept(self.mark[node]))
    }

    /// The node in the other forest that the parent of `node` is linked to.
    pub fn parent_link(&self, node: usize) -> u32 {
        self.link[self.parent[node] as usize]
    }

    pub fn parent_mark(&self, node: usize) -> Mark {
        self.mark[self.parent[node] as usize]
    }

    /// For each node, whether it or an ancestor is one of `roots`.
    pub fn under(&self, roots: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut under = vec![false; self.link.len()];
        roots.for_each(|root| under[root] = true);
        for node in 0..self.forest.len() {
            under[node] |= under[self.parent[node] as usize];
        }
        under
    }

    fn set(&mut self, node: NodeId, link: NodeId, mark: Mark) {
        (self.link[node.index()], self.mark[node.index()]) = (link.0, mark);
    }

    fn find_parents(&mut self) {
        for node in self.forest.nodes() {
            if let Some(parent) = self.forest.parent(node) {
                let covered = self.mark[parent.index()] != Mark::Uncovered;
                self.parent[node.index()] =
                    if covered { parent.0 } else { self.parent[parent.index()] };
            }
        }
    }

    fn edges(&self, accept: fn(Mark) -> bool) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.marked(accept).map(|node| (NodeId(node as u32), NodeId(self.link[node])))
    }
}

/// A cover with a mark on every edge. [`Annotation::script`] orders the operations.
pub(crate) struct Annotation<'a> {
    pub(super) old: Half<'a>,
    pub(super) new: Half<'a>,
}

/// Marks the edges of `cover`, in near-linear time.
///
/// A pair stays if its nearest covered ancestors are a pair and it keeps its order among the other
/// such pairs; where order is broken, the greatest `weight` of old nodes stays. An edge to a source
/// or twin that has no pair becomes its pair. An edge that would cover a node twice is ignored.
pub(crate) fn annotate<'a>(
    old: &'a Forest,
    new: &'a Forest,
    cover: &Cover,
    weight: impl Fn(NodeId) -> u64,
) -> Annotation<'a> {
    let (mut old, mut new) = (Half::new(old, new), Half::new(new, old));
    cover.pairs.iter().for_each(|&(m, n)| pair(&mut old, &mut new, m, n));
    cover.copies.iter().for_each(|&(m, n)| duplicate(&mut old, &mut new, m, n));
    cover.glues.iter().for_each(|&(m, n)| duplicate(&mut new, &mut old, n, m));
    old.find_parents();
    new.find_parents();

    mark_moves(&mut old, &mut new, weight);
    if !cover.copies.is_empty() {
        mark_shared_moves(&mut old, &mut new, Mark::MovesBeforeCopies);
        mark_free(&old, &mut new, Mark::MovesBeforeCopies);
    }
    if !cover.glues.is_empty() {
        mark_shared_moves(&mut new, &mut old, Mark::MovesAfterGlues);
        mark_free(&new, &mut old, Mark::MovesAfterGlues);
    }
    Annotation { old, new }
}

impl Annotation<'_> {
    /// Every edge, sorted.
    pub(super) fn edges(&self) -> Vec<(NodeId, NodeId)> {
        let copies = self.new.edges(Mark::is_duplicate).map(|(n, m)| (m, n));
        let others = self.old.edges(|mark| mark != Mark::Uncovered);
        let mut edges: Vec<_> = others.chain(copies).collect();
        edges.sort();
        edges
    }

    /// The old nodes on no edge, in preorder.
    pub(crate) fn deleted(&self) -> impl Iterator<Item = NodeId> {
        self.old.edges(|mark| mark == Mark::Uncovered).map(|(node, _)| node)
    }

    /// The new nodes on no edge, in preorder.
    #[cfg(test)]
    pub(super) fn inserted(&self) -> impl Iterator<Item = NodeId> {
        self.new.edges(|mark| mark == Mark::Uncovered).map(|(node, _)| node)
    }

    /// The pairs whose labels differ, in old preorder.
    pub(crate) fn updated(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        let differ = |&(m, n): &_| self.old.forest.label(m) != self.new.forest.label(n);
        self.old.edges(Mark::is_paired).filter(differ)
    }

    /// The pairs at the roots of moved subtrees, in old preorder.
    pub(crate) fn moved(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.old.edges(Mark::is_move)
    }

    /// The old source and the new root of each copy, in new preorder.
    #[cfg(test)]
    pub(super) fn copies(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.new.edges(|mark| mark == Mark::Duplicate).map(|(n, m)| (m, n))
    }

    /// The old root and the new twin of each glued subtree, in old preorder.
    #[cfg(test)]
    pub(super) fn glues(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.old.edges(|mark| mark == Mark::Duplicate)
    }
}

fn pair(from: &mut Half, to: &mut Half, m: NodeId, n: NodeId) {
    if from.mark[m.index()] == Mark::Uncovered && to.mark[n.index()] == Mark::Uncovered {
        mark_pair(from, to, m, n, Mark::Moves);
    }
}

fn mark_pair(from: &mut Half, to: &mut Half, m: NodeId, n: NodeId, mark: Mark) {
    from.set(m, n, mark);
    to.set(n, m, mark);
}

fn duplicate(from: &mut Half, to: &mut Half, original: NodeId, node: NodeId) {
    pair(from, to, original, node);
    if from.mark[original.index()].is_paired() && to.mark[node.index()] == Mark::Uncovered {
        to.set(node, original, Mark::Duplicate);
    }
}

/// Case 1.4, with sibling order added.
fn mark_moves(old: &mut Half, new: &mut Half, weight: impl Fn(NodeId) -> u64) {
    for m in 0..old.forest.len() {
        let n = old.link[m] as usize;
        if old.mark[m].is_paired()
            && old.parent_mark(m).is_paired()
            && old.parent_link(m) == new.parent[n]
        {
            (old.mark[m], new.mark[n]) = (Mark::Stays, Mark::Stays);
        }
    }
    let siblings = old.marked(|mark| mark == Mark::Stays).map(|m| Sibling {
        node: m as u32,
        parent: old.parent[m],
        key: old.link[m].into(),
        weight: weight(NodeId(m as u32)),
    });
    for m in out_of_order(siblings, old.link.len()) {
        mark_pair(old, new, NodeId(m), NodeId(old.link[m as usize]), Mark::Moves);
    }
}

/// The copy-flowers of Case 2.1: marks as `shared` each move that is cheaper on the far side of
/// the duplicates in `to`, because they all show the node where the move leaves it.
fn mark_shared_moves(from: &mut Half, to: &mut Half, shared: Mark) {
    // How often each original is duplicated: in all, and under a duplicate of a given parent.
    let mut count = vec![0_i64; from.link.len()];
    let mut flowers = FxHashMap::<(u32, u32), i64>::default();
    for node in to.marked(Mark::is_duplicate) {
        count[to.link[node] as usize] += 1;
        if to.parent_mark(node).is_duplicate() {
            *flowers.entry((to.link[node], to.parent_link(node))).or_default() += 1;
        }
    }
    // With `node` under `parent`, each petal of their flower saves an operation, and each other
    // duplicate of the parent has a spare node to be rid of.
    let saving = |node: usize, parent: u32| {
        let petals = flowers.get(&(node as u32, parent)).copied().unwrap_or(0);
        petals - (count[parent as usize] - petals)
    };
    let moves: Vec<_> = from
        .marked(|mark| mark == Mark::Moves)
        .filter(|&m| to.parent_mark(from.link[m] as usize).is_paired())
        .map(|m| (m, to.parent_link(from.link[m] as usize)))
        .filter(|&(m, target)| saving(m, target) > saving(m, from.parent[m]))
        .collect();
    // A target that no such move carries along cannot end up inside the subtree that moves to it.
    let carried = from.under(moves.iter().map(|&(m, _)| m));
    for (m, _) in moves.into_iter().filter(|&(_, target)| !carried[target as usize]) {
        mark_pair(from, to, NodeId(m as u32), NodeId(from.link[m]), shared);
    }
}

/// The free copies of Case 2.1: a duplicate comes with its parent if, when the parent is
/// duplicated, its original is a child of the parent's original, and in the same order.
fn mark_free(from: &Half, to: &mut Half, shared: Mark) {
    let homes = shared_homes(from, to, shared);
    let siblings: Vec<_> = to
        .marked(|mark| mark == Mark::Duplicate)
        .filter(|&node| to.parent_mark(node).is_duplicate())
        .filter_map(|node| {
            let original = to.link[node];
            let unmoved = (from.parent[original as usize], position(original + 1, BESIDE));
            let (home, key) = homes.get(&original).copied().unwrap_or(unmoved);
            let weight = to.forest.size(NodeId(node as u32)) as u64;
            let sibling = Sibling { node: node as u32, parent: to.parent[node], key, weight };
            (home == to.parent_link(node)).then_some(sibling)
        })
        .collect();
    siblings.iter().for_each(|sibling| to.mark[sibling.node as usize] = Mark::Free);
    for node in out_of_order(siblings.into_iter(), to.link.len()) {
        to.mark[node as usize] = Mark::Duplicate;
    }
}

/// The minor part of the position of a node that has not moved.
const BESIDE: u32 = 1 << 31;

fn position(major: u32, minor: u32) -> u64 {
    u64::from(major) << 32 | u64::from(minor)
}

/// The parent in `from`, and position under it, of each node with a `shared` move, while the
/// duplicates are made. A moved node lands right after the sibling to its left that is in place,
/// so arrivals open each gap between staying nodes and those yet to leave close it.
fn shared_homes(from: &Half, to: &Half, shared: Mark) -> FxHashMap<u32, (u32, u64)> {
    let arrives = shared == Mark::MovesBeforeCopies;
    let mut anchor = vec![if arrives { 0 } else { NONE }; to.link.len()];
    let mut nodes: Vec<_> = to.marked(|mark| mark == Mark::Stays || mark == shared).collect();
    if !arrives {
        nodes.reverse();
    }
    let mut homes = FxHashMap::default();
    for node in nodes {
        let anchor = &mut anchor[to.parent[node] as usize];
        let original = to.link[node];
        if from.mark[original as usize] == Mark::Stays {
            *anchor = original + 1;
        } else {
            let minor = if arrives { BESIDE + 1 + node as u32 } else { node as u32 };
            homes.insert(original, (to.parent_link(node), position(*anchor, minor)));
        }
    }
    homes
}
