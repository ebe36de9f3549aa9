//! A forest as the algorithms see it: one tree, numbered from the left and from the right.

use std::ops::Range;

use crate::tree::{Forest, Label, NodeId};

/// The end from which a numbering starts.
///
/// From the left it is preorder. From the right it is the preorder of the mirror image, which is
/// postorder backwards. In both a subtree is a range, so code written for one serves the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Side {
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// One position of a numbering.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Numbered {
    /// The node's position from the left, which is its name.
    pub node: u32,
    /// The number of nodes in its subtree.
    pub size: u32,
    /// Its position from the opposite side.
    pub opposite: u32,
    /// How many key roots lie above it. A key root is the root, or a child that is not the last.
    pub level: u32,
    /// Whether it is the last child of its parent in this numbering.
    pub last: bool,
}

/// A tree with both its numberings and the weight of each node.
#[derive(Debug)]
pub(crate) struct Indexed {
    places: [Vec<Numbered>; 2],
    pub labels: Vec<Label>,
    /// The cost of deleting each node of an old tree, or of inserting each node of a new one.
    pub weights: Vec<u64>,
    /// 1 if node 0 is a weightless root that was put above the forest, else 0.
    pub added: usize,
}

impl Indexed {
    /// Adds a root only to a forest that is not one tree, so that trees count as in the papers.
    pub(crate) fn new(forest: &Forest, weight: impl Fn(Label) -> u32) -> Self {
        let is_tree = !forest.is_empty() && forest.size(NodeId(0)) == forest.len();
        Self::of_forest(forest, !is_tree, weight)
    }

    /// Always adds a root.
    pub(crate) fn rooted(forest: &Forest, weight: impl Fn(Label) -> u32) -> Self {
        Self::of_forest(forest, true, weight)
    }

    fn of_forest(forest: &Forest, add_root: bool, weight: impl Fn(Label) -> u32) -> Self {
        let root = add_root.then_some((Label(0), forest.len() as u32 + 1, 0));
        let nodes = forest.nodes().map(|node| {
            let label = forest.label(node);
            (label, forest.size(node) as u32, u64::from(weight(label)))
        });
        let (labels, sizes, weights): (_, Vec<_>, _) = root.into_iter().chain(nodes).collect();
        Self::from_preorder(labels, &sizes, weights, usize::from(add_root))
    }

    pub(crate) fn from_preorder(
        labels: Vec<Label>,
        sizes: &[u32],
        weights: Vec<u64>,
        added: usize,
    ) -> Self {
        let root = Numbered { size: sizes[0], ..Numbered::default() };
        let (mut left, mut right) = (vec![root; sizes.len()], vec![root; sizes.len()]);
        for parent in 0..sizes.len() {
            let (from_left, end) = (left[parent], parent as u32 + sizes[parent]);
            let from_right = right[from_left.opposite as usize];
            let below = |place: Numbered| place.level + u32::from(!place.last);
            let mut node = parent as u32 + 1;
            while node < end {
                let size = sizes[node as usize];
                let opposite = from_left.opposite + 1 + (end - node - size);
                let (first, last) = (node == parent as u32 + 1, node + size == end);
                left[node as usize] =
                    Numbered { node, size, opposite, level: below(from_left), last };
                right[opposite as usize] =
                    Numbered { node, size, opposite: node, level: below(from_right), last: first };
                node += size;
            }
        }
        Self { places: [left, right], labels, weights, added }
    }

    pub(crate) fn len(&self) -> usize {
        self.labels.len()
    }

    #[inline]
    pub(crate) fn places(&self, side: Side) -> &[Numbered] {
        &self.places[side as usize]
    }

    #[inline]
    pub(crate) fn size(&self, node: usize) -> usize {
        self.places[0][node].size as usize
    }

    #[inline]
    pub(crate) fn position(&self, side: Side, node: usize) -> usize {
        match side {
            Side::Left => node,
            Side::Right => self.places[0][node].opposite as usize,
        }
    }

    /// The number of proper ancestors of the node at a position.
    #[inline]
    pub(crate) fn depth(&self, side: Side, position: usize) -> usize {
        let place = &self.places(side)[position];
        position + place.opposite as usize + place.size as usize - self.len()
    }

    /// The positions of the proper descendants of a node.
    #[inline]
    pub(crate) fn below(&self, side: Side, node: usize) -> Range<usize> {
        let position = self.position(side, node);
        position + 1..position + self.size(node)
    }

    #[inline]
    pub(crate) fn children(&self, node: usize) -> impl Iterator<Item = usize> + Clone {
        self.trees(self.below(Side::Left, node))
    }

    /// The roots of the whole subtrees that fill a range of nodes.
    #[inline]
    pub(crate) fn trees(&self, mut nodes: Range<usize>) -> impl Iterator<Item = usize> + Clone {
        std::iter::from_fn(move || {
            let root = nodes.next()?;
            nodes.start = root + self.size(root);
            Some(root)
        })
    }

    /// The first child with the largest subtree.
    pub(crate) fn heavy_child(&self, node: usize) -> Option<usize> {
        self.children(node).min_by_key(|&child| std::cmp::Reverse(self.size(child)))
    }

    pub(crate) fn weight(&self) -> u64 {
        self.weights.iter().sum()
    }

    /// The most key roots above any node, from either side.
    pub(crate) fn levels(&self) -> usize {
        self.places.iter().flatten().map(|place| place.level as usize).max().unwrap_or(0)
    }

    /// The most key roots between a node and any of its descendants.
    pub(crate) fn levels_under(&self, side: Side, node: usize) -> usize {
        let places = &self.places(side)[self.position(side, node)..][..self.size(node)];
        places.iter().map(|place| (place.level - places[0].level) as usize + 1).max().unwrap_or(0)
    }

    /// The node's name in the forest that it came from, unless it is an added root.
    pub(crate) fn id(&self, node: usize) -> Option<NodeId> {
        Some(NodeId(node.checked_sub(self.added)? as u32))
    }

    /// Whether two subtrees of real nodes have the same shape and labels.
    pub(crate) fn same_subtree(&self, node: usize, other: &Self, twin: usize) -> bool {
        let size = self.size(node);
        size == other.size(twin)
            && node >= self.added
            && twin >= other.added
            && (0..size).all(|step| self.same_node(node + step, other, twin + step))
    }

    /// Whether two nodes have the same label and as many descendants.
    #[inline]
    pub(crate) fn same_node(&self, node: usize, other: &Self, twin: usize) -> bool {
        self.labels[node] == other.labels[twin] && self.size(node) == other.size(twin)
    }
}
