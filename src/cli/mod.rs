//! Arguments and exit codes. Each subcommand has a file, and its doc comments are its help.

mod cache;
mod clones;
mod compare;
mod diff;
mod distance;
mod external;
mod failure;
mod find;
mod gate;
mod generate;
mod labelled;
mod language;
mod languages;
mod lsp;
mod output;
mod pager;
mod pages;
mod prices;
mod progress;
mod review;
mod setup;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use tracing_subscriber::fmt::format::FmtSpan;

use failure::{Failure, Outcome, Status};

const EXAMPLES: &str = "\
Examples:
  treelens diff old.py new.py    Compare two files, or two folders
  treelens review                Show what changed since the last commit
  treelens review main...        Show what this branch changes
  treelens clones                List the code that is repeated
  treelens setup git             Add `git lens` and `git difftool -t treelens`

Exit status: 0 on success, 1 where --exit-code or --fail-on asks for it, 2 on error.";

/// Show what an edit did to the code: what was inserted, deleted, updated, renamed, moved or copied
#[derive(Debug, Parser)]
#[command(name = "treelens", version, after_help = EXAMPLES, max_term_width = 100, args_override_self = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Diff(diff::Arguments),
    Review(review::Arguments),
    Clones(clones::Arguments),
    Find(find::Arguments),
    Distance(distance::Arguments),
    Languages(languages::Arguments),
    Lsp(lsp::Arguments),
    Setup(setup::Arguments),
    Cache(cache::Arguments),
    Completions(generate::Completions),
    Man(generate::Man),
}

/// Runs the command line.
pub fn main() -> ExitCode {
    start_log();
    let arguments: Vec<_> = std::env::args_os().collect();
    if let Some(call) = external::Call::recognise(&arguments) {
        return call.run();
    }
    failure::exit_code(match Cli::parse_from(arguments).command {
        Command::Diff(arguments) => diff::run(arguments),
        Command::Review(arguments) => review::run(arguments),
        Command::Clones(arguments) => clones::run(arguments),
        Command::Languages(arguments) => languages::run(arguments),
        Command::Lsp(arguments) => lsp::run(arguments),
        Command::Find(arguments) => find::run(arguments),
        Command::Distance(arguments) => distance::run(arguments),
        Command::Setup(arguments) => setup::run(arguments),
        Command::Cache(arguments) => cache::run(arguments),
        Command::Completions(arguments) => arguments.run(Cli::command()),
        Command::Man(arguments) => arguments.run(Cli::command()),
    })
}

/// With `TREELENS_LOG` set, each stage is printed on standard error with the time that it took.
fn start_log() {
    let Ok(wanted) = std::env::var("TREELENS_LOG") else { return };
    if !matches!(wanted.as_str(), "" | "0" | "off") {
        let level = wanted.parse().ok().filter(|_| wanted != "1").unwrap_or(tracing::Level::DEBUG);
        let log = tracing_subscriber::fmt().with_max_level(level).with_span_events(FmtSpan::CLOSE);
        log.with_timer(tracing_subscriber::fmt::time::uptime())
            .with_target(false)
            .with_writer(std::io::stderr)
            .init();
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn every_command_and_argument_is_consistent_and_described() {
        let cli = super::Cli::command();
        cli.clone().debug_assert();
        for command in cli.get_subcommands() {
            assert!(command.get_about().is_some(), "{}", command.get_name());
            for argument in command.get_arguments() {
                assert!(
                    argument.get_help().is_some(),
                    "{} {}",
                    command.get_name(),
                    argument.get_id()
                );
            }
        }
    }
}
