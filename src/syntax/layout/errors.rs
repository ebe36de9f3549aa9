//! Finds how far a parse error casts doubt. There nobody can tell that a blank means nothing.

use std::ops::Range;

use super::zones::{Counts, Zones};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

pub(super) fn add_surroundings(tree: &SyntaxTree, zones: &mut Zones) {
    if !tree.is_broken() {
        return;
    }
    let rules = tree.language().rules();
    let goes_by_indentation = rules.assigned.contains(Roles::INDENTED_BLOCK);
    if goes_by_indentation && rules.traits.data || tree.is_error(SyntaxTree::ROOT) {
        return zones.add(Counts::Everything, 0..tree.source().len());
    }
    // The statement or member that each node is in, innermost last.
    let mut units: Vec<NodeId> = Vec::new();
    for node in tree.nodes().skip(1).filter(|&it| tree.is(it, Roles::BROKEN)) {
        while units.pop_if(|unit| !tree.contains(*unit, node)).is_some() {}
        if tree.is(node, Roles::UNIT) {
            units.push(node);
        }
        if tree.is_error(node) || tree.child_with(node, Roles::BROKEN).is_none() {
            let doubted = match goes_by_indentation {
                true => tree.range(*units.first().unwrap_or(&node)),
                false => up_to_sound_block(tree, *units.last().unwrap_or(&node), node),
            };
            zones.add(Counts::Everything, doubted);
        }
    }
}

/// An error in the head of a function leaves no doubt about its body.
fn up_to_sound_block(tree: &SyntaxTree, unit: NodeId, error: NodeId) -> Range<usize> {
    /// A body is among the first children, and a long list of them would make many errors quadratic.
    const MOST_CHILDREN: usize = 16;
    let is_later_block = |&it: &NodeId| it >= tree.after(error) && tree.is(it, Roles::BLOCK);
    let block = tree.children(unit).take(MOST_CHILDREN).find(is_later_block);
    tree.range(unit).start..block.map_or(tree.range(unit).end, |it| tree.range(it).start)
}
