//! The numbers that decide what is a refactoring, and those that bound the work.
//!
//! A likeness runs from 0 to 1. The cases are in `tests/cases.toml`, and fail if the number is far off.

// Extracted and inlined functions

/// Fewer pairs of tokens are shared by unrelated code, unless they are the whole helper.
/// Case: "a helper that shares only a call with what its caller lost was not extracted"
pub(super) const LEAST_SHARED_PAIRS: usize = 3;
/// The share of a helper that its caller must have lost. Helpers are edited as they are extracted.
/// Case: "a helper is edited as it is extracted"
pub(super) const LEAST_SHARE_OF_HELPER: f32 = 0.4;
/// A helper that has grown is measured by what its caller lost, but by one part in this many at least.
/// Case: "a helper has grown since it was extracted"
pub(super) const LEAST_PART_OF_HELPER: usize = 4;
/// Where only the diff's moves tell the origin of a helper: less code than this is too common, and
/// less than one part in this many of the helper is a mere ingredient.
/// Case: "a function is extracted and then called from another place"
pub(super) const LEAST_MOVED_BYTES: u32 = 32;
pub(super) const LEAST_MOVED_PART: u32 = 6;

// Extracted and inlined variables

/// How much of its place an equal value keeps, unless the diff pairs the two statements.
/// Case: "an equal value that is used elsewhere was not extracted"
pub(super) const LEAST_FIT: f32 = 0.35;
/// The same for a name or a constant, which stands in many places.
/// Case: "a constant that stood in another statement was not extracted"
pub(super) const LEAST_FIT_OF_TOKEN: f32 = 0.6;
/// A variable that both sides have is no clue, so its value must stand in nearly the same place.
/// Case: "an assignment whose value now stands elsewhere was not inlined"
pub(super) const LEAST_FIT_OF_ASSIGNMENT: f32 = 0.9;
/// A name that lies deeper than this in a value is one ingredient, and not what the value is made from.
/// Case: "a name deep in a value is not what the value wraps"
pub(super) const MOST_WRAPPERS: usize = 3;
/// How many tokens on each side of an expression tell where it stands: about a line.
/// Case: "a variable with another kind of value and other uses is another variable"
pub(super) const SURROUNDING_TOKENS: usize = 12;

// Fields
/// A field that keeps its type and this much of its name is renamed, even with no use to show it.
/// Case: "a field is renamed and sorted anew"
pub(super) const CLOSE_FIELD_NAMES: f32 = 0.7;

// Bounds, which keep generated and rewritten code from costing quadratic time

/// The names that are gone, or new, in one function or container, and the uses of each.
pub(super) const MOST_NAMES: usize = 24;
pub(super) const MOST_USES: usize = 6;
/// The helpers of one name that are tried for a call, and those tried through other helpers.
pub(super) const MOST_NAMESAKES: usize = 8;
pub(super) const MOST_INDIRECT: usize = 16;
/// The new variables of one function.
pub(super) const MOST_VARIABLES: usize = 64;
/// The uses and values of a variable, and the places that have each value.
pub(super) const MOST_PLACES: usize = 8;
/// The mentions of a variable among which its assignments are looked for.
pub(super) const MOST_MENTIONS: usize = 256;
/// How many new variables may stand each in the value of the next.
pub(super) const MOST_CHAINED_VARIABLES: usize = 3;
/// The levels above an expression, and the nodes beside it, in which its surroundings are looked for.
pub(super) const MOST_DEPTH: usize = 64;
pub(super) const MOST_SURROUNDING_NODES: usize = 16 * SURROUNDING_TOKENS;
