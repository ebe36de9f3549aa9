//! Drives the binary as a user does: on files, on folders, and through real git.

#![cfg(unix)]

mod attributes;
mod cache;
mod doors;
mod everyday;
mod files;
mod folders;
mod folding;
mod groups;
mod hiding;
mod html;
mod languages;
mod partial;
mod recipes;
mod review;
mod risks;
mod rows;
mod support;
mod terminal;
mod views;
