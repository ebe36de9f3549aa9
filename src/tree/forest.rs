//! The forest itself: nodes in preorder, so that every subtree is a range of indices.

use std::iter::successors;
use std::ops::Range;

use super::Label;

const NO_PARENT: u32 = u32::MAX;

/// A node, by its position in preorder. It means something only in the forest that it came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

impl NodeId {
    /// The position in preorder, as an index into a table.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A sequence of ordered labelled trees. No operation on it recurses, so any depth is safe.
///
/// Like indexing a slice, asking about a [`NodeId`] that is not in the forest panics.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Forest {
    labels: Vec<Label>,
    sizes: Vec<u32>,
    parents: Vec<u32>,
}

impl Forest {
    /// Builds a forest from the label and subtree size of each node, in preorder.
    pub(crate) fn from_preorder(labels: Vec<Label>, sizes: Vec<u32>) -> Self {
        debug_assert_eq!(labels.len(), sizes.len());
        let mut parents = vec![NO_PARENT; sizes.len()];
        for (parent, &size) in sizes.iter().enumerate() {
            let mut child = parent + 1;
            while child < parent + size as usize {
                parents[child] = parent as u32;
                child += sizes[child] as usize;
            }
        }
        Self { labels, sizes, parents }
    }

    /// The forest of some adjacent subtrees, given as a range in preorder.
    pub(crate) fn slice(&self, nodes: Range<usize>) -> Self {
        Self::from_preorder(self.labels[nodes.clone()].to_vec(), self.sizes[nodes].to_vec())
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.labels.len()
    }

    /// Whether there are no nodes.
    pub fn is_empty(&self) -> bool {
        self.labels.is_empty()
    }

    /// Every node, in preorder.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<> {
        (0..self.len() as u32).map(NodeId)
    }

    /// The label of a node.
    #[inline]
    pub fn label(&self, node: NodeId) -> Label {
        self.labels[node.index()]
    }

    /// The number of nodes in the subtree of `node`, itself included.
    #[inline]
    pub fn size(&self, node: NodeId) -> usize {
        self.sizes[node.index()] as usize
    }

    /// The parent of a node, or `None` for a root.
    #[inline]
    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        Some(self.parents[node.index()]).filter(|&parent| parent != NO_PARENT).map(NodeId)
    }

    /// The roots, from left to right.
    pub fn roots(&self) -> impl Iterator<Item = NodeId> + Clone {
        self.siblings(NodeId(0), NodeId(self.len() as u32))
    }

    /// The children of a node, from left to right.
    #[inline]
    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        self.siblings(NodeId(node.0 + 1), self.after(node))
    }

    #[inline]
    pub(crate) fn is_leaf(&self, node: NodeId) -> bool {
        self.size(node) == 1
    }

    /// The first position in preorder past the subtree of `node`.
    #[inline]
    pub(crate) fn after(&self, node: NodeId) -> NodeId {
        NodeId(node.0 + self.sizes[node.index()])
    }

    /// `node` and its descendants, in preorder.
    #[inline]
    pub(crate) fn subtree(
        &self,
        node: NodeId,
    ) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + Clone + use<> {
        (node.0..self.after(node).0).map(NodeId)
    }

    /// Whether `node` is `root` or one of its descendants.
    #[inline]
    pub(crate) fn contains(&self, root: NodeId, node: NodeId) -> bool {
        root <= node && node < self.after(root)
    }

    /// The proper ancestors of a node, nearest first.
    #[cfg(test)]
    pub(crate) fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        successors(self.parent(node), |&ancestor| self.parent(ancestor))
    }

    /// `first` and its right siblings, up to the preorder position `end`.
    #[inline]
    pub(crate) fn siblings(
        &self,
        first: NodeId,
        end: NodeId,
    ) -> impl Iterator<Item = NodeId> + Clone {
        successors((first < end).then_some(first), move |&node| {
            Some(self.after(node)).filter(|&next| next < end)
        })
    }
}

/// Builds a [`Forest`] in the order in which one reads it: open a node, add its children, close it.
#[derive(Clone, Debug, Default)]
pub struct ForestBuilder {
    labels: Vec<Label>,
    sizes: Vec<u32>,
    open: Vec<usize>,
}

impl ForestBuilder {
    /// A builder with no nodes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts a node under the innermost open one.
    pub fn open(&mut self, label: Label) -> NodeId {
        let node = self.leaf(label);
        self.open.push(node.index());
        node
    }

    /// Adds a node with no children under the innermost open one.
    pub fn leaf(&mut self, label: Label) -> NodeId {
        self.labels.push(label);
        self.sizes.push(1);
        NodeId(self.labels.len() as u32 - 1)
    }

    /// Ends the innermost open node, if there is one.
    pub fn close(&mut self) {
        if let Some(node) = self.open.pop() {
            self.sizes[node] = (self.labels.len() - node) as u32;
        }
    }

    /// Closes every open node and returns the forest.
    pub fn finish(mut self) -> Forest {
        while !self.open.is_empty() {
            self.close();
        }
        Forest::from_preorder(self.labels, self.sizes)
    }
}
