//! Turns any set of changes into text edits, forward or back.
//!
//! ```text
//! old: log(a)         new: if ready {          the insert alone, forward: if ready {
//!                              log(b)                                         log(a)
//!                          }                                              }
//! ```
//!
//! The *base* is the version that is edited, and the *target* is the other one. Both are cut into
//! `fragments`, MH-DIFF annotates those and says which of them stand in what order once the chosen
//! changes are made, and `layout` puts the blanks between them.
//! Any set gives a text; a `plan` is a set whose text is valid code.

mod breaks;
mod exports;
mod faults;
mod footprints;
mod fragments;
mod imports;
mod indentation;
mod layout;
mod lines;
mod moves;
mod names;
mod needs;
mod plan;
mod regions;
#[cfg(test)]
mod tests;
mod texts;
mod version;

pub(crate) use breaks::with_line_ends_kept;
pub(crate) use footprints::{Footprint, Footprints};
pub(crate) use plan::{Choice, Plan, Planner};
pub(crate) use texts::edits_between;
