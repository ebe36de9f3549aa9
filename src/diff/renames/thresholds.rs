//! The numbers that decide what was renamed, and those that bound the work.
//!
//! A likeness runs from 0 to 1. Each refactoring that is cited is a case in `refactor/tests/cases.toml`,
//! which fails if the number is far off.

/// A function that is called where another was is that one, if their names are this alike.
/// Refactoring: "a function of another name and other code is only a replacement"
pub(super) const RELATED_NAMES: f32 = 0.5;
/// With no call to go by, the names must be closer, and one must have the other's code.
/// Refactoring: "a function that shares code but not its name with a new one is not renamed"
pub(super) const CLOSE_NAMES: f32 = 0.75;
/// A list of this many nodes holds two parameters, or one with a type. Shorter ones agree by chance.
/// Refactoring: "a rewritten function is known by its parameters"
pub(super) const TELLING_PARAMETER_NODES: usize = 6;
/// What a renamed local needs from the likeness of its uses and of its names, so that neither is
/// enough alone.
/// Refactoring: "a variable of a like name with other uses is another variable"
pub(super) const RENAME_EVIDENCE: f32 = 1.25;
/// What each use adds that the diff pairs with one of the other name, and how many count.
/// Refactoring: "a variable that is bound in another way keeps its uses"
pub(super) const PAIRED_USE: f32 = 0.25;
pub(super) const MOST_PAIRED_USES: usize = 2;
/// What a value adds that has all the same names and constants.
pub(super) const SAME_VALUE: f32 = 0.6;
/// What a parameter gains by keeping its position, which callers depend on.
/// Refactoring: "a parameter keeps its place and a part of its name"
pub(super) const SAME_POSITION: f32 = 0.5;
/// What it gains by keeping only its default, which many parameters share.
/// Refactoring: "a parameter keeps its default at another position"
pub(super) const SAME_DEFAULT: f32 = 0.25;

/// So many tokens on each side of a use must stay for it to be the same use.
/// Refactoring: "two fields give way to one of another type"
pub(super) const TOKENS_AROUND_A_USE: usize = 2;
/// A variable is among the same names if its statement keeps this share of them.
/// Refactoring: "a variable with another value and other uses only has the place of one"
pub(super) const SAME_COMPANY: f32 = 0.5;

/// A function that keeps less than this share of its names works its result out in another way.
pub(super) const SAME_BODY: f32 = 0.5;

// Bounds

/// So many mentions tell what became of a symbol, which is asked once for each name that it became.
pub(super) const MOST_MENTIONS: usize = 256;
/// How many renames with the same two names are weighed for one use, so that a thousand loops which
/// all rename `i` to `k` do not cost a million.
pub(super) const MOST_CANDIDATES: usize = 64;
/// The nodes of a declaration among which its type is looked for.
pub(super) const MOST_TYPE_NODES: usize = 128;
/// The statements of a variable that are compared with another's, and the nodes of each.
pub(super) const MOST_STATEMENTS: usize = 8;
pub(super) const MOST_COMPANY: usize = 128;
