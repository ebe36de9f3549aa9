//! `treelens completions` and `treelens man`, both made from the definitions behind `--help`.

use std::path::PathBuf;

use clap::{Args, CommandFactory, ValueHint};
use clap_complete::Shell;

use super::output::OutputFlags;
use super::{Cli, Failure, Outcome, Status};

/// Print the script that completes treelens's arguments in a shell
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  treelens completions bash > ~/.local/share/bash-completion/completions/treelens
  treelens completions fish > ~/.config/fish/completions/treelens.fish")]
pub(super) struct Completions {
    /// The shell to write it for
    shell: Shell,
}

impl Completions {
    pub(super) fn run(self) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "treelens", &mut script);
        OutputFlags::print(&script)?;
        Ok(Status::Success)
    }
}

/// Print the man page, or write one for each command into a folder
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  treelens man | man -l -
  treelens man ~/.local/share/man/man1")]
pub(super) struct Man {
    /// Where to write treelens.1, treelens-diff.1 and the others
    #[arg(value_hint = ValueHint::DirPath)]
    folder: Option<PathBuf>,
}

impl Man {
    pub(super) fn run(self) -> Outcome {
        let command = Cli::command().disable_help_subcommand(true);
        if let Some(folder) = self.folder {
            std::fs::create_dir_all(&folder)
                .and_then(|()| clap_mangen::generate_to(command, &folder))
                .map_err(|error| {
                    Failure::Refused(format!(
                        "cannot write to {}: {error}; name another folder",
                        folder.display()
                    ))
                })?;
        } else {
            let mut page = Vec::new();
            clap_mangen::Man::new(command).render(&mut page)?;
            OutputFlags::print(&page)?;
        }
        Ok(Status::Success)
    }
}
