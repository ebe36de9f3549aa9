//! Counts work, so that a tangled graph gets a rougher cover instead of a long wait.

/// Work that may still be done, counted in visits to an edge or node.
pub(in crate::mhdiff) struct Budget(pub u64);

impl Budget {
    /// Counts `work`, and says whether the budget had room for it.
    pub fn spend(&mut self, work: usize) -> bool {
        let left = self.0.checked_sub(work as u64);
        self.0 = left.unwrap_or(0);
        left.is_some()
    }
}
