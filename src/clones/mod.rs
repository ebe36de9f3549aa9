//! Finds code that is repeated, and says what that means for a change.
//!
//! A clone is a closed subforest: a run of adjacent statements at any depth. Each file is reduced to
//! an [`Outline`], whose hashed statements go into the [`Index`]. Equal hashes are grown into
//! proposals, the closed-subforest search finds the places that are like each proposal, and those
//! become a [`Class`].

mod classes;
mod compare;
mod corpus;
mod coverage;
mod evidence;
mod exclusions;
mod extend;
mod findings;
mod hash;
mod index;
mod links;
mod model;
mod normalise;
mod occurrences;
mod outline;
mod proposals;
mod run;
#[cfg(test)]
mod tests;

pub(crate) use findings::{Finding, FindingKind};
pub(crate) use index::Index;
pub(crate) use model::{Class, Kind, Location, Member, duplicated_lines};
pub(crate) use outline::Outline;

/// What counts as a clone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Options {
    /// The setting `clones.min-size`, in nodes. There is about one node to a token.
    pub min_size: u32,
    /// The setting `clones.similarity`: the least share of two places that must agree.
    pub similarity: f64,
    /// The setting `clones.generated`: whether generated and minified files are searched too.
    pub generated: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { min_size: 50, similarity: 0.85, generated: false }
    }
}
