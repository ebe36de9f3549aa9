//! The limit on work, and where it was reached.

use crate::diff::Spot;

#[derive(Debug)]
pub(in crate::diff) struct Budget {
    /// The most subproblems for one region.
    pub work: u64,
    /// The first new node of each region that got a cheaper method.
    pub exceeded: Vec<Spot>,
}

impl Budget {
    pub(in crate::diff) fn new(work: u64) -> Self {
        Self { work, exceeded: Vec::new() }
    }
}
