//! Which node became which, across all the files of a change.

use std::collections::BTreeMap;

use super::{FilePair, Side, Sides, Spot};
use crate::syntax::SyntaxTree;
use crate::tree::NodeId;

/// A one-to-one pairing of old and new nodes, tokens included.
#[derive(Debug, Default)]
pub(crate) struct Matching {
    /// Only those versions that are compared as trees.
    pub(super) documents: Vec<FilePair>,
    pub(super) links: Sides<Vec<Links>>,
}

/// The pairs of one tree. Two equal subtrees take one entry, so its size follows that of the edit.
#[derive(Debug, Default)]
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
        Self { documents, links }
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
}
