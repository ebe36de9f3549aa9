//! `treelens review`: a git change as a whole.

use std::ffi::OsString;
use std::path::Path;

use clap::{Args, ValueHint};

use super::compare::{CompareFlags, Format};
use super::findings::FindingFlags;
use super::progress::Progress;
use super::{Failure, Outcome, Status};
use crate::workspace::Settings;
use crate::workspace::git::{Comparison, Repository, Scope, Target};

const EXAMPLES: &str = "\
Examples:
  treelens review                    HEAD against the working tree
  treelens review --staged           What the next commit will hold
  treelens review --commit HEAD      The last commit
  treelens review main...            What this branch changes
  treelens review v1.0..v1.1 -- src  One folder, between two tags";

/// Review a git change as a whole, with moves across files and clone findings
///
/// Without arguments, it compares HEAD with the working tree, untracked files included.
/// Revisions and ranges mean what they do to `git diff`.
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// REV against the working tree, A..B or A B for two revisions, A...B for B since it forked from A
    #[arg(value_name = "REV", num_args = 0..=2)]
    revisions: Vec<String>,

    /// Only these files and folders, which may be git pathspecs
    #[arg(value_name = "PATH", last = true, value_hint = ValueHint::AnyPath)]
    paths: Vec<OsString>,

    /// Compare with the index instead of the working tree
    #[arg(long, visible_alias = "cached")]
    staged: bool,

    /// Start from where the first revision and the second, or HEAD, forked
    #[arg(long, requires = "revisions")]
    merge_base: bool,

    /// Show one commit, against its first parent
    #[arg(long, value_name = "REV", conflicts_with_all = ["revisions", "staged"])]
    commit: Option<String>,

    /// How to show the result
    #[arg(short, long, default_value = "auto")]
    format: Format,

    /// Also compare the files that the settings ignore
    #[arg(long)]
    no_ignore: bool,

    /// The folder that paths are relative to, for git aliases
    #[arg(long, value_name = "FOLDER", hide = true)]
    prefix: Option<OsString>,

    #[command(flatten)]
    findings: FindingFlags,

    #[command(flatten)]
    flags: CompareFlags,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let folder = Path::new(".").join(arguments.prefix.as_deref().unwrap_or_default());
    let repository = Repository::discover(Path::new("."))?.ok_or_else(|| {
        Failure::Refused(
            "this folder is in no git repository; go to one, or use `treelens diff OLD NEW`".into(),
        )
    })?;
    let settings = Settings::nearest(&folder)?;
    let comparison = arguments.comparison(&repository)?;
    let progress = Progress::start("reading");
    let mut changes =
        repository.changes(&comparison, Scope { folder: &folder, patterns: &arguments.paths })?;
    let listed = changes.len();
    changes.retain(|change| {
        arguments.no_ignore || !settings.ignores(&repository.root.join(&change.path))
    });
    let mut report =
        arguments.flags.compare(repository.entries_as_stored(&changes)?, &settings, &progress);
    report.ignored = listed - changes.len();
    report.findings = arguments.findings.search(
        &report.diff,
        &repository,
        &comparison.target,
        &settings,
        &progress,
    )?;
    drop(progress);
    let fails = arguments.findings.fails_on(&report.findings);
    let status = arguments.flags.print(report, arguments.format, &settings)?;
    Ok(if fails { Status::Found } else { status })
}

impl Arguments {
    fn comparison(&self, repository: &Repository) -> Result<Comparison, Failure> {
        if let Some(revision) = &self.commit {
            return Ok(repository.commit(revision)?);
        }
        let uncommitted = if self.staged { Target::Index } else { Target::WorkingTree };
        let revisions: Vec<_> = self.revisions.iter().map(String::as_str).collect();
        let mut comparison = repository.comparison(&revisions, uncommitted)?;
        if self.staged && comparison.target != Target::Index {
            return Err(Failure::Refused(
                "--staged compares one revision with the index; drop it, or the range".into(),
            ));
        }
        if self.merge_base {
            let tip = revisions.get(1).unwrap_or(&"HEAD");
            comparison.base = Some(repository.merge_base(revisions.first().unwrap_or(tip), tip)?);
        }
        Ok(comparison)
    }
}
