//! When something is worth folding. `tests/cases.txt` names the case that needs each.

/// Two equal edits are a coincidence, and as quick to read as a sentence about them.
pub(super) const FEWEST_PLACES: usize = 3;

/// A pattern without a word, such as `$a < $b` to `$a <= $b`, or an inserted or deleted statement such
/// as `unlock();`, means what its surroundings make of it. Only this many show a sweep.
pub(super) const FEWEST_PLACES_IF_VAGUE: usize = 8;

/// Fewer moved lines take no more room than the notices that would stand for them.
pub(super) const FEWEST_MOVED_LINES: usize = 3;

/// A larger edit is no pattern that a reader could apply. It also bounds the work for each change.
pub(super) const MOST_TOKENS: usize = 400;

/// One file that was only renamed or formatted says so in its own row, which is shorter.
pub(super) const FEWEST_QUIET_FILES: usize = 2;
