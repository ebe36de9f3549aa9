//! `treelens setup`: registers treelens with git.

use std::path::Path;

use clap::{Args, ValueEnum};

use super::output::OutputFlags;
use super::{Failure, Outcome, Status};
use crate::report::escape::visible;
use crate::workspace::git::Repository;
use crate::workspace::git::setup::{Config, SETTINGS};

const EXAMPLES: &str = "\
Examples:
  treelens setup git --global --dry-run
  treelens setup git --global
  treelens setup git --global --undo";

/// Register the difftool `treelens` and the alias `git lens`
///
/// It prints each setting that it changes, never overwrites one of yours, and leaves `git diff` as it is.
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The program to set up
    program: Program,

    /// Change your own git settings instead of this repository's
    #[arg(long)]
    global: bool,

    /// Say what would change, and change nothing
    #[arg(long)]
    dry_run: bool,

    /// Remove the settings again
    #[arg(long)]
    undo: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Program {
    Git,
}

pub(super) fn run(
    Arguments { program: Program::Git, global, dry_run, undo }: Arguments,
) -> Outcome {
    if !global && Repository::discover(Path::new("."))?.is_none() {
        return Err(Failure::Refused(
            "this folder is in no git repository; go to one, or add --global".into(),
        ));
    }
    let say = |line: String| OutputFlags::print(format!("{}\n", visible(&line)).as_bytes());
    let config = if global { Config::Global } else { Config::Local };
    say(format!("In {} git settings:", if global { "your global" } else { "this repository's" }))?;
    let mut is_complete = true;
    for (key, value) in SETTINGS {
        let current = match config.get(key)? {
            Some(ours) if undo && ours == value => Some(ours),
            here => config.inherited(key)?.pop().filter(|theirs| theirs != value).or(here),
        };
        say(match (current, undo) {
            (Some(theirs), _) if theirs != value => {
                is_complete = false;
                format!("  kept your own {key} = {theirs}")
            }
            (Some(_), false) => format!("  {key} is set already"),
            (None, true) => format!("  {key} is not set"),
            (None, false) if dry_run => format!("  would set {key} = {value}"),
            (None, false) => config.set(key, value).map(|()| format!("  set {key} = {value}"))?,
            (Some(_), true) if dry_run => format!("  would remove {key}"),
            (Some(_), true) => config.unset(key, value).map(|()| format!("  removed {key}"))?,
        })?;
    }
    match (undo, is_complete) {
        (false, true) if !dry_run => {
            say("Try `git lens`, or `git difftool -t treelens --dir-diff`.".into())?
        }
        (false, false) => {
            say("To replace a setting of your own, remove it with `git config --unset` first."
                .into())?
        }
        _ => {}
    }
    Ok(Status::Success)
}
