//! The steps that an edit script is made of.

use crate::tree::{Label, NodeId};

/// A position in a forest that is being edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// The parent, or `None` among the roots.
    pub parent: Option<NodeId>,
    /// The sibling to the left, or `None` for the first position.
    pub after: Option<NodeId>,
}

/// One step of a [`Script`](super::Script).
///
/// The nodes of the old forest keep their ids throughout. Each node that the script creates takes
/// the next unused id: one for an insert, and one for each node of a copy, in preorder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// Adds one node.
    Insert {
        /// Its label.
        label: Label,
        /// Where it goes.
        at: Place,
        /// How many of the siblings to its right become its children.
        adopts: u32,
    },
    /// Removes one node. Its children take its place.
    Delete {
        /// The node to remove.
        node: NodeId,
    },
    /// Changes a label.
    Update {
        /// The node to change.
        node: NodeId,
        /// Its new label.
        label: Label,
    },
    /// Takes a subtree to another parent, or to another position among its siblings.
    Move {
        /// The root of the subtree.
        node: NodeId,
        /// Where it goes.
        to: Place,
    },
    /// Duplicates a subtree.
    Copy {
        /// The root of the subtree, which stays.
        source: NodeId,
        /// Where the duplicate goes.
        to: Place,
    },
    /// The reverse of a copy: removes a subtree, and leaves one that is equal to it.
    Glue {
        /// The root of the subtree to remove.
        node: NodeId,
        /// The root of the subtree that stays.
        twin: NodeId,
    },
}
