//! How much a diff may do, and how it is watched and stopped.

use std::sync::atomic::{AtomicBool, Ordering};

/// Enough for RTED to map some 700 changed nodes a side.
const DEFAULT_WORK: u64 = 20_000_000;

#[derive(Clone, Copy)]
pub(crate) struct Options<'a> {
    /// The setting `limits.match-work`: the most subproblems for one changed region.
    pub work: u64,
    /// Once this is set the diff ends early, and its result must be thrown away.
    pub cancel: Option<&'a AtomicBool>,
    /// The files to compare as text, because comparing them as trees has gone wrong.
    pub failed: &'a [usize],
    /// Called, on any thread, as each file has been parsed and mapped.
    pub progress: Option<&'a (dyn Fn() + Sync)>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self { work: DEFAULT_WORK, cancel: None, failed: &[], progress: None }
    }
}

impl Options<'_> {
    pub(super) fn is_cancelled(&self) -> bool {
        self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}
