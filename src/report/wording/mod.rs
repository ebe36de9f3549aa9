//! Every sentence about a review. The modules that work one out return only data.

pub(crate) mod captions;
mod changes;
pub(crate) mod checklist;
mod dependencies;
mod files;
mod findings;
mod group_text;
mod groups;
mod notes;
pub(crate) mod offers;
pub(crate) mod overview;
mod phrases;
mod places;
mod refactorings;
mod risks;
mod routes;
mod rows;

pub(crate) use changes::change;
pub(crate) use findings::finding;
pub(crate) use group_text::GroupText;
pub(crate) use groups::group;
pub(crate) use notes::{notes, notes_on_changes, reading_notes};
pub(crate) use phrases::{counted, quoted};
pub(crate) use refactorings::{parameters, refactoring};
pub(crate) use risks::risk;
