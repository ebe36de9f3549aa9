//! `treelens cache`, and the flag that turns the cache off.

use clap::Args;
use clap::builder::FalseyValueParser;

use super::output::OutputFlags;
use super::{Failure, Outcome, Status};
use crate::cache::{self, Folder, MOST_BYTES};
use crate::report::escape::visible;

const EXAMPLES: &str = "\
Examples:
  treelens cache            Show its folder and its size
  treelens cache --clear    Empty it

TREELENS_CACHE_DIR names another folder.";

/// Show or empty the cache, which spares `review`, `clones` and the server from parsing files again
///
/// No answer depends on it, and it can be deleted at any time.
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Empty it
    #[arg(long)]
    clear: bool,
}

#[derive(Clone, Copy, Debug, Args)]
pub(super) struct CacheFlag {
    /// Neither read nor write the cache
    #[arg(long, env = "TREELENS_NO_CACHE", hide_env_values = true, value_parser = FalseyValueParser::new())]
    no_cache: bool,
}

impl CacheFlag {
    pub(super) fn apply(self) {
        if let Some(folder) = Folder::of_user().filter(|_| !self.no_cache) {
            cache::turn_on(folder);
        }
    }
}

pub(super) fn run(Arguments { clear }: Arguments) -> Outcome {
    let remedy = "set TREELENS_CACHE_DIR to a folder of your own";
    let folder = Folder::of_user()
        .ok_or_else(|| Failure::Refused(format!("there is no home for a cache; {remedy}")))?;
    let path = folder.path().display().to_string();
    folder.check().map_err(|refusal| {
        Failure::Refused(format!("the cache in {path} is not used, as {refusal}; {remedy}"))
    })?;
    if clear {
        folder.clear().map_err(|error| {
            Failure::Refused(format!("cannot empty {path}: {error}; check its permissions"))
        })?;
    }
    let size = folder.bytes() as f64 / f64::from(1 << 20);
    let text = format!("{}\n{size:.1} MiB of at most {} MiB\n", visible(&path), MOST_BYTES >> 20);
    OutputFlags::print(text.as_bytes())?;
    Ok(Status::Success)
}
