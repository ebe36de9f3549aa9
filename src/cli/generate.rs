//! `treelens completions` and `treelens man`, both made from the definitions behind `--help`.

use std::io;
use std::path::PathBuf;

use clap::{Args, Command, ValueHint};
use clap_complete::Shell;
use clap_mangen::roff::{Roff, roman};

use super::output::OutputFlags;
use super::{Failure, Outcome, Status};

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
    pub(super) fn run(self, mut cli: Command) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut cli, "treelens", &mut script);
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
    pub(super) fn run(self, cli: Command) -> Outcome {
        let mut cli = cli.disable_help_subcommand(true);
        cli.build();
        let Some(folder) = self.folder else {
            OutputFlags::print(&page(&cli)?)?;
            return Ok(Status::Success);
        };
        let write = |command: &Command| {
            let name = command.get_display_name().unwrap_or(command.get_name());
            std::fs::create_dir_all(&folder)?;
            std::fs::write(folder.join(format!("{name}.1")), page(command)?)
        };
        std::iter::once(&cli).chain(cli.get_subcommands()).try_for_each(write).map_err(
            |error| {
                Failure::Refused(format!(
                    "cannot write to {}: {error}; name another folder",
                    folder.display()
                ))
            },
        )?;
        Ok(Status::Success)
    }
}

/// The examples get a section of their own, in which lines are kept as they are.
fn page(command: &Command) -> io::Result<Vec<u8>> {
    let mut page = Vec::new();
    clap_mangen::Man::new(command.clone().after_help(None)).render(&mut page)?;
    let Some(examples) = command.get_after_help().map(ToString::to_string) else { return Ok(page) };
    let mut roff = Roff::new();
    roff.control("SH", ["EXAMPLES"]);
    for line in examples.lines().filter(|&line| line != "Examples:") {
        let example = line.strip_prefix("  ");
        roff.control(if example.is_some() { "nf" } else { "fi" }, [])
            .text([roman(example.unwrap_or(line))]);
    }
    roff.to_writer(&mut page).map(|()| page)
}
