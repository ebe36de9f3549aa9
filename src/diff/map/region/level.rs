//! What the mapper needs to know of the trees that it maps.

use crate::diff::matching::Pairing;
use crate::diff::{Side, Spot};
use crate::tree::NodeId;

/// A marker is looked for among this many pairs of a subtree. This only bounds the work.
const INNER_PAIRS: usize = 8;

/// One way to see a tree: which of its nodes take part, and what pairing two of them is worth.
pub(in crate::diff::map) trait Level {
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
    /// What it costs to pair two equal nodes, for the different parts that they play.
    fn friction(_old: &Self::Profile, _new: &Self::Profile) -> u32 {
        0
    }
}

/// A subtree as a level sees it.
#[derive(Clone, Copy)]
pub(in crate::diff::map) struct Item {
    pub(super) node: NodeId,
    /// Equal for subtrees that can be paired whole, and for the two ends of one marker.
    pub(super) key: u64,
    /// It is paired already, and only shows where its neighbours belong.
    pub(super) is_marker: bool,
    /// It can be paired only with an equal subtree.
    pub(super) is_sealed: bool,
}

impl Item {
    pub(in crate::diff::map) fn free(pairing: &Pairing, side: Side, node: NodeId) -> Self {
        let key = match pairing.is_untouched(side, node) {
            true => pairing.trees[side].hash(node),
            false => unique_key(node, Some(side)),
        };
        Self { node, key, is_marker: false, is_sealed: false }
    }

    /// Stands for the first pair in the subtree of `node` that has its other end under `other_root`.
    pub(in crate::diff::map) fn marker(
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
            .take(INNER_PAIRS)
            .find(|it| is_here(it.1.partner))?;
        let old = if side == Side::Old { ours } else { link.partner.node };
        Some(Self { node, key: unique_key(old, None), is_marker: true, is_sealed: true })
    }
}

/// A key that no other node has: for one side, or else for both ends of the pair of an old node.
fn unique_key(node: NodeId, side: Option<Side>) -> u64 {
    let owner = side.map_or(Side::BOTH.len(), |side| side as usize);
    u64::from(node.0) << u32::BITS | owner as u64
}
