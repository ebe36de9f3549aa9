//! Finds the classes of clones in an index.
//!
//! Segments that start the same seed are paired ([`links`]), each pair is grown into an alignment
//! ([`extend`]), and that is cut into runs ([`proposals`]). The exact search then finds the places that
//! are like each run ([`occurrences`]), and those that say something new become [`classes`].

mod ask;
pub(super) mod classes;
pub(super) mod compare;
pub(super) mod corpus;
mod coverage;
mod evidence;
mod extend;
mod families;
pub(super) mod links;
mod model;
pub(super) mod occurrences;
mod proposals;
pub(super) mod run;

pub(crate) use model::{Class, Kind, Member, duplicated_lines};
