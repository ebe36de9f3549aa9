//! `treelens review`: a git change as a whole.

use std::ffi::OsString;
use std::path::Path;

use clap::{Args, ValueHint};

use super::compare::{CompareFlags, Format};
use super::gate::Gate;
use super::{Failure, Outcome};
use crate::review::{Options, Source};
use crate::workspace::Settings;
use crate::workspace::git::{Comparison, Repository, Scope, Target};

const EXAMPLES: &str = "\
Examples:
  treelens review                    HEAD against the working tree
  treelens review --staged           What the next commit will hold
  treelens review --commit HEAD      The last commit
  treelens review main...            What this branch changes
  treelens review v1.0..v1.1 -- src  One folder, between two tags";

/// Review a git change as a whole, with moves across files, risks and clone findings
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

    /// Leave out untracked files, as git's status.showUntrackedFiles=no does
    #[arg(long)]
    no_untracked: bool,

    /// The folder that paths are relative to, for git aliases
    #[arg(long, value_name = "FOLDER", hide = true)]
    prefix: Option<OsString>,

    /// Exit with 1 if there is a risk or a finding of one of these kinds, separated by commas
    #[arg(long, value_name = "KINDS", value_delimiter = ',', value_parser = Gate::parser(Gate::all()))]
    fail_on: Vec<Gate>,

    /// Do not look for clone findings
    #[arg(long)]
    no_findings: bool,

    #[command(flatten)]
    flags: CompareFlags,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    if arguments.no_findings && arguments.fail_on.iter().any(Gate::needs_findings) {
        return Err(Failure::Refused(
            "--fail-on names a kind of finding, so it cannot be used with --no-findings".into(),
        ));
    }
    let folder = Path::new(".").join(arguments.prefix.as_deref().unwrap_or_default());
    let mut repository = Repository::discover(Path::new("."))?.ok_or_else(|| {
        Failure::Refused(
            "this folder is in no git repository; go to one, or use `treelens diff OLD NEW`".into(),
        )
    })?;
    repository.omits_untracked = arguments.no_untracked;
    let settings = Settings::nearest(&folder)?;
    let comparison = arguments.comparison(&repository)?;
    let settings = repository.settings_for(&comparison, settings)?;
    let scope = Scope { folder: &folder, patterns: &arguments.paths };
    let source = Source::Git { repository: &repository, comparison: &comparison, scope };
    let options = Options {
        respects_ignores: !arguments.no_ignore,
        wants_findings: arguments.wants_findings(),
        wants_distant_risks: !arguments.fail_on.is_empty() || !arguments.flags.lists_only_names(),
        ..arguments.flags.options(&settings)
    };
    arguments.flags.review(source, options, arguments.format, &arguments.fail_on)
}

impl Arguments {
    /// A list of files shows no findings, so they matter only if they decide the exit code.
    fn wants_findings(&self) -> bool {
        self.fail_on.iter().any(Gate::needs_findings)
            || !self.no_findings && !self.flags.lists_files()
    }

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
