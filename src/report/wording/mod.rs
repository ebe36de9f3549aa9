//! Every sentence about a review. The modules that work one out return only data.

mod changes;
mod findings;
mod groups;
mod notes;
mod phrases;
mod refactorings;
mod routes;

pub(crate) use changes::change;
pub(crate) use findings::finding;
pub(crate) use groups::{GroupText, group};
pub(crate) use notes::notes;
pub(crate) use phrases::{counted, quoted};
pub(crate) use refactorings::refactoring;
