//! Hashes of subtrees, and the comparison that confirms them.

use super::{Forest, Label, NodeId};

impl Forest {
    /// A hash of the shape and labels of each node's subtree, indexed by node.
    ///
    /// Equal subtrees have equal hashes, in any forests that share their labels, on every machine.
    /// The converse is only very likely: [`Forest::same_subtree`] is the proof.
    ///
    /// ```
    /// use treelens::tree::{Forest, Labels, NodeId};
    ///
    /// let forest = Forest::from_brackets("{a{b}}{a{b}}{a{c}}", &mut Labels::new())?;
    /// let hashes = forest.subtree_hashes();
    /// assert!(hashes[0] == hashes[2] && hashes[0] != hashes[4]);
    /// assert!(forest.same_subtree(NodeId(0), &forest, NodeId(2)));
    /// # Ok::<(), treelens::tree::BracketError>(())
    /// ```
    pub fn subtree_hashes(&self) -> Vec<u64> {
        let mut hashes = vec![0; self.len()];
        for node in self.nodes().rev() {
            let Label(label) = self.label(node);
            let own = mix(u64::from(label) << 32 | self.size(node) as u64);
            hashes[node.index()] = self
                .children(node)
                .fold(own, |hash, child| mix(hash.rotate_left(23) ^ hashes[child.index()]));
        }
        hashes
    }

    /// Whether the subtree of `node` has the shape and labels of that of `twin` in `other`.
    pub fn same_subtree(&self, node: NodeId, other: &Self, twin: NodeId) -> bool {
        // The roots come first, so subtrees of different sizes differ at once.
        (self.subtree(node).zip(other.subtree(twin))).all(|(ours, theirs)| {
            self.label(ours) == other.label(theirs) && self.size(ours) == other.size(theirs)
        })
    }
}

/// The finaliser of SplitMix64.
fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let value = (value ^ value >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    value ^ value >> 31
}

#[cfg(test)]
mod tests {
    use crate::tree::{ForestBuilder, Label};

    #[test]
    fn hashes_are_equal_just_where_subtrees_are() {
        let (mut rng, mut builder) = (fastrand::Rng::with_seed(1), ForestBuilder::new());
        for _ in 0..1000 {
            builder.open(Label(rng.u32(..2)));
            (0..rng.usize(..3)).for_each(|_| builder.close());
        }
        let forest = builder.finish();
        let hashes = forest.subtree_hashes();
        for a in forest.nodes() {
            for b in forest.nodes() {
                assert_eq!(
                    hashes[a.index()] == hashes[b.index()],
                    forest.same_subtree(a, &forest, b)
                );
            }
        }
    }
}
