//! Has MH-DIFF annotate the pairs, to learn which of them moved.
//!
//! ```text
//! before   a(); long_call(with, arguments);
//! after    long_call(with, arguments); a();      Either could have moved. The lighter one has.
//! ```
//!
//! The forests hold only units, tokens and the roots of equal subtrees. Blocks and expressions are
//! left out, so that a token does not count as moved when only the nodes around it changed.

use crate::diff::{Matching, Side, Sides, Spot};
use crate::mhdiff::{self, Cover};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::{Forest, ForestBuilder, Label, NodeId};

/// The paired nodes of all files, under one root for each file.
pub(super) struct Skeleton {
    pub forests: Sides<Forest>,
    pub spots: Sides<Vec<Spot>>,
    /// The new node for each old one.
    pub partners: Vec<NodeId>,
    /// For each old node, whether it stands for a token or for a whole subtree.
    pub is_anchor: Vec<bool>,
    /// The old roots of moved subtrees, in preorder.
    pub moved: Vec<NodeId>,
}

pub(super) fn annotate(matching: &Matching) -> Skeleton {
    let Sides { old: (old, old_spots, is_anchor), new: (new, new_spots, _) } =
        Sides::from_fn(|side| build(matching, side));
    let partner = |&spot: &Spot| {
        let partner = if spot.node == SyntaxTree::ROOT {
            spot
        } else {
            matching.partner(Side::Old, spot).unwrap_or(spot)
        };
        NodeId(new_spots.partition_point(|&it| it < partner) as u32)
    };
    let partners: Vec<_> = old_spots.iter().map(partner).collect();
    // The bytes of code that each node keeps decide who stays when siblings change places.
    let mut kept = vec![0_u64; old.len()];
    for node in old.nodes().rev() {
        let spot = old_spots[node.index()];
        if let Some(tree) = matching.tree(Side::Old, spot.file).filter(|_| is_anchor[node.index()])
        {
            let is_code = !tree.is(spot.node, Roles::COMMENT);
            kept[node.index()] = 1 + u64::from(if is_code { tree.weight(spot.node) } else { 0 });
        }
        if let Some(parent) = old.parent(node) {
            kept[parent.index()] += kept[node.index()];
        }
    }
    let cover =
        Cover { pairs: old.nodes().zip(partners.iter().copied()).collect(), ..Cover::default() };
    let moved = mhdiff::annotate(&old, &new, &cover, |node| kept[node.index()])
        .moved()
        .map(|(old, _)| old)
        .collect();
    Skeleton {
        forests: Sides { old, new },
        spots: Sides { old: old_spots, new: new_spots },
        partners,
        is_anchor,
        moved,
    }
}

fn build(matching: &Matching, side: Side) -> (Forest, Vec<Spot>, Vec<bool>) {
    let (mut forest, mut spots, mut is_anchor) = (ForestBuilder::new(), Vec::new(), Vec::new());
    for (file, links) in (0..).zip(&matching.links[side]) {
        // A file that was added has a root on both sides too, or code could not move into it.
        forest.open(Label(0));
        spots.push(Spot { file, node: SyntaxTree::ROOT });
        is_anchor.push(matching.is_unchanged(side, Spot { file, node: SyntaxTree::ROOT }));
        let mut open = Vec::new();
        if let Some(tree) = matching.tree(side, file) {
            for (node, link) in
                links.within(tree, SyntaxTree::ROOT).filter(|it| it.0 != SyntaxTree::ROOT)
            {
                let is_whole = link.nodes as usize == tree.size(node);
                let is_unit = |side, spot: Spot| {
                    matching.tree(side, spot.file).is_some_and(|it| it.is(spot.node, Roles::UNIT))
                };
                if is_whole || tree.is(node, Roles::UNIT) && is_unit(side.other(), link.partner) {
                    while open.pop_if(|end| *end <= node).is_some() {
                        forest.close();
                    }
                    forest.open(Label(0));
                    open.push(tree.after(node));
                    spots.push(Spot { file, node });
                    is_anchor.push(is_whole);
                }
            }
        }
        (0..=open.len()).for_each(|_| forest.close());
    }
    (forest.finish(), spots, is_anchor)
}
