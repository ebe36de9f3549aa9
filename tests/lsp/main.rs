//! Drives `treelens lsp` as an editor would, in real git repositories.

mod abilities;
mod agreement;
mod cache;
mod checklist;
mod client;
mod clones;
mod git;
mod languages;
mod markup;
mod protocol;
mod quiet;
mod ranges;
mod restore;
mod revert;
mod risks;
mod stage;
mod stage_encodings;
#[cfg(unix)]
mod stage_index;
#[cfg(unix)]
mod stage_random;
mod surfaces;
mod typing;
mod user;
mod workspace;
