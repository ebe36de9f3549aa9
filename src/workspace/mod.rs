//! Where input comes from: settings, files, folders and git.

mod entry;
mod error;
mod folders;
pub(crate) mod git;
mod languages;
mod pairing;
mod paths;
mod read;
mod settings;
mod walk;

pub(crate) use entry::{Entry, EntryFacts, Mode, Version, Withheld};
pub(crate) use error::{Error, Result};
pub(crate) use folders::compare_folders;
pub(crate) use paths::{is_null_device, real_path, with_slashes};
pub(crate) use read::{read_file, read_standard_input};
pub(crate) use settings::{CloneSettings, Settings, Theme};
pub(crate) use walk::walk;
