//! Compares two versions of a set of files, and says what changed.

mod alignment;
mod blanks;
mod cores;
mod counterpart;
mod damage;
mod excerpt;
mod explain;
mod likeness;
mod map;
mod mapping;
mod matching;
mod model;
mod options;
mod patch;
mod pipeline;
mod places;
mod plain;
#[cfg(any(test, fuzzing))]
pub(crate) mod promises;
mod reformatted;
mod relocate;
pub(crate) mod renames;
mod sequence;
mod shortlist;
#[cfg(test)]
mod tests;
mod text;
pub(crate) mod units;
mod words;

pub(crate) use alignment::{Row, Tie};
pub(crate) use cores::Cores;
pub(crate) use counterpart::Anchors;
pub(crate) use excerpt::Excerpt;
pub(crate) use likeness::{Bag, name_likeness};
pub(crate) use matching::Matching;
pub(crate) use model::*;
pub(crate) use options::Options;
pub(crate) use patch::{
    Choice, Footprint, Footprints, Plan, Planner, edits_between, with_line_ends_kept,
};
pub(crate) use pipeline::diff;
pub(crate) use places::{FilePair, Place, Spot};
pub(crate) use units::combine;
