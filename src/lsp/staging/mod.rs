//! Revert, stage and unstage: their code actions and commands, as `docs/revert.md` describes them.
//!
//! They parse and run git, so they work on a finished analysis, away from the main loop.

mod commands;
mod edit;
mod menu;
mod params;

pub(super) use commands::execute;
pub(super) use menu::actions;
pub(super) use params::verb_of;
