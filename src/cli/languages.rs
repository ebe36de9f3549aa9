//! `treelens languages`.

use clap::{Args, ValueEnum};

use super::output::OutputFlags;
use super::{Outcome, Status};
use crate::report::languages;

const EXAMPLES: &str = "\
Examples:
  treelens languages                  Each language with its files
  treelens languages --format json    The same, and what the editors call each

Other files are compared as text. The table [languages] in .treelens.toml, or the attribute
linguist-language in .gitattributes, gives them a language.";

/// List the languages that treelens parses, and their files
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// How to show the result
    #[arg(short, long, default_value = "table")]
    format: Format,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    /// One line for each language
    Table,
    /// One document for programs
    Json,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let mut listing = Vec::new();
    match arguments.format {
        Format::Table => languages::write_table(&mut listing)?,
        Format::Json => languages::write_json(&mut listing)?,
    }
    OutputFlags::print(&listing)?;
    Ok(Status::Success)
}
