//! Which node became which, across all the files of a change.

use std::collections::{BTreeMap, BTreeSet};

use super::{Cores, FilePair, Side, Sides, Spot};
use crate::syntax::SyntaxTree;
use crate::tree::NodeId;

/// A one-to-one pairing of old and new nodes, tokens included.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matching {
    /// Only those versions that are compared as trees.
    pub(super) documents: Vec<FilePair>,
    pub(super) links: Sides<Vec<Links>>,
    /// Further pairs, for duplicates that became one function, or the reverse.
    pub(super) merged: Vec<Sides<Spot>>,
}

/// The pairs of one tree. Two equal subtrees take one entry, so its size follows that of the edit.
#[derive(Clone, Debug, Default)]
pub(super) struct Links(BTreeMap<NodeId, Link>);

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub partner: Spot,
    /// How many nodes it pairs, one after the other in preorder.
    pub nodes: u32,
}

impl Matching {
    pub(super) fn new(documents: Vec<FilePair>) -> Self {
        let links = Sides::from_fn(|_| documents.iter().map(|_| Links::default()).collect());
        Self { documents, links, merged: Vec::new() }
    }

    pub(crate) fn cores(&self) -> Cores {
        Cores::for_files(self.documents.len())
    }

    /// The tree of one version of a file; `None` if there is none, or the file was not compared as trees.
    pub(crate) fn tree(&self, side: Side, file: u32) -> Option<&SyntaxTree> {
        self.documents.get(file as usize)?[side].as_ref()?.tree()
    }

    /// Every tree on one side, with the index of its file.
    pub(crate) fn trees(&self, side: Side) -> impl Iterator<Item = (u32, &SyntaxTree)> {
        (0..self.documents.len() as u32)
            .filter_map(move |file| Some((file, self.tree(side, file)?)))
    }

    /// Whether code can move from the old version of one file to the new version of another.
    pub(super) fn are_akin(&self, files: Sides<u32>) -> bool {
        let trees = Sides::from_fn(|side| self.tree(side, files[side])).transposed();
        trees.is_some_and(|Sides { old, new }| old.language().is_akin(new.language()))
    }

    /// Whether nothing in the subtree at `spot` is paired.
    pub(super) fn is_untouched(&self, side: Side, spot: Spot) -> bool {
        let is_untouched =
            |tree| self.links[side][spot.file as usize].is_untouched(tree, spot.node);
        self.tree(side, spot.file).is_some_and(is_untouched)
    }

    /// The node on the other side that `spot`, which is on `side`, is paired with.
    pub(crate) fn partner(&self, side: Side, spot: Spot) -> Option<Spot> {
        self.links[side].get(spot.file as usize)?.partner(spot.node)
    }

    /// Whether the subtree at `spot` is known to be paired with an equal one, so that nothing in it changed.
    pub(crate) fn is_unchanged(&self, side: Side, spot: Spot) -> bool {
        let links = self.links[side].get(spot.file as usize);
        self.tree(side, spot.file)
            .zip(links)
            .is_some_and(|(tree, links)| links.is_whole(tree, spot.node))
    }
}

impl Links {
    fn covering(&self, node: NodeId) -> Option<(NodeId, Link)> {
        let (&first, &link) = self.0.range(..=node).next_back()?;
        (node.0 - first.0 < link.nodes).then_some((first, link))
    }

    pub(super) fn partner(&self, node: NodeId) -> Option<Spot> {
        let (first, Link { partner, .. }) = self.covering(node)?;
        Some(Spot { node: NodeId(partner.node.0 + (node.0 - first.0)), ..partner })
    }

    /// Whether `node` lies in a pair of equal subtrees with more than one node.
    pub(super) fn is_whole(&self, tree: &SyntaxTree, node: NodeId) -> bool {
        self.covering(node)
            .is_some_and(|(first, link)| link.nodes > 1 && link.nodes as usize == tree.size(first))
    }

    /// The entries in the subtree of `node`, in preorder.
    pub(super) fn within(
        &self,
        tree: &SyntaxTree,
        node: NodeId,
    ) -> impl Iterator<Item = (NodeId, Link)> {
        self.0.range(node..tree.after(node)).map(|(&node, &link)| (node, link))
    }

    /// Whether nothing in the subtree of `node` is paired.
    pub(super) fn is_untouched(&self, tree: &SyntaxTree, node: NodeId) -> bool {
        let last = self.0.range(..tree.after(node)).next_back();
        last.is_none_or(|(first, link)| first.0 + link.nodes <= node.0)
    }
}

/// An old and a new node.
pub(super) type Pair = Sides<NodeId>;

/// The part of a [`Matching`] that concerns one old and one new tree.
pub(super) struct Pairing<'a> {
    pub trees: Sides<&'a SyntaxTree>,
    pub files: Sides<u32>,
    pub links: Sides<&'a mut Links>,
}

impl Matching {
    pub(super) fn pairing(&mut self, files: Sides<u32>) -> Option<Pairing<'_>> {
        let tree = |side: Side| self.documents.get(files[side] as usize)?[side].as_ref()?.tree();
        let trees = Sides { old: tree(Side::Old)?, new: tree(Side::New)? };
        let (old, new) =
            (&mut self.links.old[files.old as usize], &mut self.links.new[files.new as usize]);
        Some(Pairing { trees, files, links: Sides { old, new } })
    }

    /// The pairing of each file that has two trees.
    pub(super) fn pairings(&mut self) -> Vec<Pairing<'_>> {
        let links = self.links.old.iter_mut().zip(&mut self.links.new);
        let pairings = self.documents.iter().zip(links).zip(0..).filter_map(
            |((documents, (old, new)), file)| {
                let trees = Sides {
                    old: documents.old.as_ref()?.tree()?,
                    new: documents.new.as_ref()?.tree()?,
                };
                Some(Pairing {
                    trees,
                    files: Sides { old: file, new: file },
                    links: Sides { old, new },
                })
            },
        );
        pairings.collect()
    }

    /// The old and new files, other than the two versions of one, between which something is paired.
    pub(super) fn crossings(&self) -> BTreeSet<Sides<u32>> {
        let links = (0..)
            .zip(&self.links.old)
            .flat_map(|(old, links)| links.0.values().map(move |link| (old, link)));
        links
            .map(|(old, link)| Sides { old, new: link.partner.file })
            .filter(|files| files.old != files.new)
            .collect()
    }

    /// Undoes every pair in the subtree at `spot`, which must not lie inside a pair of equal subtrees.
    pub(super) fn unpair_subtree(&mut self, side: Side, spot: Spot) {
        let inside = self
            .tree(side, spot.file)
            .map(|tree| self.links[side][spot.file as usize].within(tree, spot.node));
        let nodes: Vec<_> = inside.into_iter().flatten().map(|(node, _)| node).collect();
        nodes.into_iter().for_each(|node| self.unpair(side, Spot { node, ..spot }));
    }

    /// Undoes the pair of two nodes that were paired without their descendants.
    pub(super) fn unpair(&mut self, side: Side, spot: Spot) {
        if let Some(Link { partner, .. }) =
            self.links[side][spot.file as usize].0.remove(&spot.node)
        {
            self.links[side.other()][partner.file as usize].0.remove(&partner.node);
        }
    }
}

impl Pairing<'_> {
    pub(super) fn is_free(&self, side: Side, node: NodeId) -> bool {
        self.links[side].covering(node).is_none()
    }

    pub(super) fn is_untouched(&self, side: Side, node: NodeId) -> bool {
        self.links[side].is_untouched(self.trees[side], node)
    }

    /// The partner of `node`, if it is in the other of these two trees.
    pub(super) fn partner(&self, side: Side, node: NodeId) -> Option<NodeId> {
        self.links[side]
            .partner(node)
            .filter(|it| it.file == self.files[side.other()])
            .map(|it| it.node)
    }

    /// Pairs two nodes without their descendants, if both are free. A token pairs only with a token.
    pub(super) fn pair(&mut self, pair: Pair) -> bool {
        let is_token =
            |side: Side| self.trees[side].is_leaf(pair[side]) && pair[side] != SyntaxTree::ROOT;
        let possible = is_token(Side::Old) == is_token(Side::New)
            && Side::BOTH.iter().all(|&side| self.is_free(side, pair[side]));
        possible.then(|| self.link(pair, 1)).is_some()
    }

    /// Pairs two subtrees node by node, if they are equal and nothing in them is paired.
    pub(super) fn pair_whole(&mut self, pair: Pair) -> bool {
        let possible = self.trees.old.same(pair.old, self.trees.new, pair.new)
            && Side::BOTH.iter().all(|&side| self.is_untouched(side, pair[side]));
        possible.then(|| self.link(pair, self.trees.old.size(pair.old) as u32)).is_some()
    }

    /// Undoes the entry of an old node whose partner is in the new tree.
    pub(super) fn unpair(&mut self, old: NodeId) {
        if let Some(link) = self.links.old.0.remove(&old) {
            self.links.new.0.remove(&link.partner.node);
        }
    }

    fn link(&mut self, pair: Pair, nodes: u32) {
        for side in Side::BOTH {
            let partner = Spot { file: self.files[side.other()], node: pair[side.other()] };
            self.links[side].0.insert(pair[side], Link { partner, nodes });
        }
    }
}
