//! What the checks of one diff found.

use std::collections::BTreeSet;

use super::exports::Export;
use super::model::Risk;
use crate::diff::Place;

#[derive(Debug, Default)]
pub(crate) struct Risks {
    /// By file, then from top to bottom.
    pub found: Vec<Risk>,
    /// The changes that failed a check, with a risk or without one. They must not be folded.
    pub failed: BTreeSet<usize>,
    /// The uses in the new version that go to another declaration, as it seems on purpose. They are shown.
    pub redirected: Vec<Place>,
    /// The names that files outside the change may still use.
    pub exports: Vec<Export>,
}
