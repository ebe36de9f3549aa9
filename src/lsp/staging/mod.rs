//! Revert, restore, stage and unstage: their code actions and commands, as in `docs/revert.md`.
//!
//! They parse and run git, so they work on a finished analysis, away from the main loop.

mod commands;
mod edit;
mod menu;
mod params;
mod request;
mod restore;
mod revert;
mod trash;

pub(super) use commands::execute;
pub(super) use menu::actions;
pub(super) use params::verb_of;
pub(super) use restore::execute as restore;
