//! The one engine of the command line and the server: a source in, a [`Review`] out.
//!
//! [`run`] takes three steps. [`live`] keeps files between reviews, and takes them itself:
//!
//! | Step | Gives | Reads the disk |
//! |---|---|---|
//! | [`Source::read`] | [`files::Files`]: both versions of each changed file, decoded and not yet parsed | yes |
//! | [`engine::compare`] | A [`Review`]. A document is parsed once, however many reviews hold it | no |
//! | [`Review::search`] | Its findings, from a clone index of the other files | no |

mod choices;
mod engine;
mod files;
mod findings;
mod isolate;
pub(crate) mod live;
mod model;
mod options;
mod outlines;
pub(crate) mod revert;
mod settings;
mod source;
pub(crate) mod stage;
#[cfg(test)]
mod tests;
mod unchanged;
mod users;

pub(crate) use engine::{run, start};
pub(crate) use findings::{Found, Search};
pub(crate) use model::Review;
pub(crate) use options::{Error, Options, Progress, Stage};
pub(crate) use outlines::Outlines;
pub(crate) use source::Source;
pub(crate) use users::Query;
#[cfg(test)]
use {engine::compare, files::File, files::Files, options::Cancelled, unchanged::may_hold_clones};
