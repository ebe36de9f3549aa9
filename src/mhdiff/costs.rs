//! What each operation costs (Section 2.2 of the paper).

use crate::tree::Label;

/// The price of each operation. Every method defaults to 1.
pub trait Costs {
    /// Inserting one node.
    fn insert(&self, _label: Label) -> u32 {
        1
    }

    /// Deleting one node.
    fn delete(&self, _label: Label) -> u32 {
        1
    }

    /// Changing a label. It is asked only about labels that differ.
    fn update(&self, _from: Label, _to: Label) -> u32 {
        1
    }

    /// Moving a subtree of any size.
    fn move_subtree(&self) -> u32 {
        1
    }

    /// Copying a subtree of any size.
    fn copy_subtree(&self) -> u32 {
        1
    }

    /// Removing a subtree of any size that has an equal twin.
    fn glue_subtree(&self) -> u32 {
        1
    }
}

/// Every operation costs 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct UnitCosts;

impl Costs for UnitCosts {}
