//! Finds code that is repeated, and says what that means for a change.
//!
//! [`index`] holds the files, [`queries`] finds the clones in them, and [`findings`] those that
//! matter to a change. Each uses only those before it.
//!
//! | Word | Means |
//! |---|---|
//! | outline | A file's tree without layout, comments and punctuation |
//! | shape | Code with all its names and values blanked: `_ = _._(_)` |
//! | gist | Code with only its variables and numbers blanked: `_ = _.get("id")` |
//! | word | A name that the gist keeps, such as a callee, or a string |
//! | segment | A simple statement, or the head of a compound one |
//! | seed | A hash of a few adjacent segments, under which the index files them |
//! | link | Two segments that start the same seed |
//! | run | Adjacent statements at any depth. A clone is a run |
//! | proposal | A run that seems to have a twin, grown from a link |
//! | class | A run, and all the runs that are like it |
//! | family | A class, and the *slices*: classes that cover mostly the same code |
//! | test code | Tests, benchmarks and examples. The rest is *product code* |

mod findings;
mod hash;
mod index;
mod options;
mod queries;
#[cfg(test)]
mod tests;

pub(crate) use findings::{Finding, FindingDetail, FindingKind};
pub(crate) use index::{Card, Index, Outline, Shelf, Shelved, Skip};
pub(crate) use options::Options;
pub(crate) use queries::{Class, Kind, Member, duplicated_lines};
