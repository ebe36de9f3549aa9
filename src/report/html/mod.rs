//! A change as one HTML page that needs no other file. The templates escape all that they are given.

mod anchors;
mod budget;
pub(crate) mod clones;
mod folders;
mod groups;
mod listing;
mod markup;
mod page;
mod rows;
mod sections;

pub(crate) use page::write;
