//! Drives `treelens lsp` as an editor would, in real git repositories.

mod client;
mod clones;
mod protocol;
mod revert;
mod surfaces;
mod typing;
mod user;
mod workspace;
