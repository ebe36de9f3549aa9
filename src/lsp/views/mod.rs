//! Turns an analysis into what the editor shows. Nothing here changes any state.

mod actions;
mod checklist;
mod diagnostics;
mod file;
mod files;
mod groups;
mod hover;
mod identity;
mod lenses;
mod lists;
mod searches;
mod stops;

pub(super) use actions::{action, stamp};
pub(super) use checklist::{Checklist, Item, Topic};
pub(super) use file::FileView;
pub(super) use lists::repository;
pub(super) use searches::{classes, similar};
