//! Edit scripts, and applying one to a forest.

use super::editor::Editor;
use super::operation::Operation;
use crate::tree::{Forest, NodeId};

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
