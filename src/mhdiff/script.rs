//! Edit scripts, and applying one to a forest.

use super::editor::Editor;
use crate::tree::{Forest, Label, NodeId};

/// A position in a forest that is being edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// The parent, or `None` among the roots.
    pub parent: Option<NodeId>,
    /// The sibling to the left, or `None` for the first position.
    pub after: Option<NodeId>,
}

/// One step of a [`Script`].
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

/// Operations that, in order, turn one forest into another.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Script {
    pub(super) operations: Vec<Operation>,
    pub(super) cost: u64,
    pub(super) edges: Vec<(NodeId, NodeId)>,
}

/// A script was applied to a forest that it does not fit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("operation {index} of the script {problem}; apply it to the forest that it was made from")]
pub struct ApplyError {
    index: usize,
    problem: &'static str,
}

impl Script {
    /// The operations, in the order in which they apply.
    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    /// The sum of the costs of the operations.
    pub fn cost(&self) -> u64 {
        self.cost
    }

    /// Which new node came from which old one, as sorted `(old, new)` pairs. An old node occurs
    /// more than once if it is copied, and a new node if others are glued to it.
    pub fn edges(&self) -> &[(NodeId, NodeId)] {
        &self.edges
    }

    /// The forest that the operations make of `forest`.
    ///
    /// # Errors
    ///
    /// If an operation is impossible, which means that the script was made from another forest.
    pub fn apply(&self, forest: &Forest) -> Result<Forest, ApplyError> {
        let mut editor = Editor::new(forest);
        for (index, &operation) in self.operations.iter().enumerate() {
            editor.check(operation).map_err(|problem| ApplyError { index, problem })?;
            editor.perform(operation);
        }
        Ok(editor.to_forest())
    }
}
