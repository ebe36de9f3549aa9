//! `treelens find`: the places most like a piece of code.

mod pattern;
mod search;
mod view;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};

use self::pattern::Patterns;
use self::search::Search;
use super::language::LanguageFlag;
use super::output::OutputFlags;
use super::progress::Progress;
use super::{Failure, Outcome, Status, labelled};
use crate::subforest;
use crate::workspace::Settings;

const EXAMPLES: &str = "\
Examples:
  treelens find snippet.py src/
  sed -n 20,28p src/main.rs | treelens find - src/ --top 3
  treelens find snippet.rs . --max 5 --format summary
  treelens find pattern.tree forest.tree --shape simple --format json";

/// Find the places most like a piece of code
///
/// The pattern may be a fragment, such as a few indented statements. Matches are ranked by their
/// exact tree edit distance from it, and do not overlap. Without --top or --max, it shows the best
/// 10 whose distance is at most half the number of nodes in the pattern.
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A file with the code to look for, or a .tree file; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pattern: PathBuf,

    /// The files and folders to search
    #[arg(value_name = "PATH", default_value = ".", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,

    /// Which parts of a tree may match
    #[arg(long, default_value = "closed")]
    shape: Shape,

    /// Show the best N matches, at any distance unless --max is given
    #[arg(short = 'n', long, value_name = "N")]
    top: Option<NonZeroUsize>,

    /// Show the matches at a distance of at most K, all of them unless --top is given
    #[arg(long, value_name = "K")]
    max: Option<u64>,

    /// How to show the result
    #[arg(short, long, default_value = "auto")]
    format: Format,

    /// In folders, also search what ignore files and the settings leave out
    #[arg(long)]
    no_ignore: bool,

    #[command(flatten)]
    language: LanguageFlag,

    #[command(flatten)]
    output: OutputFlags,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Shape {
    /// Adjacent siblings with all that is in them, such as a run of statements
    Closed,
    /// Any siblings, where whatever else is between them or in them costs nothing
    Sibling,
    /// One node, where whatever else is in it costs nothing
    Simple,
    /// One node with all that is in it
    Subtree,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    /// Each match with its differences marked
    #[value(alias = "inline")]
    Auto,
    /// One line for each match, and no code
    Summary,
    /// One document for programs
    Json,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    if arguments.paths.iter().any(|path| path == Path::new("-"))
        && arguments.pattern == Path::new("-")
    {
        return Err(Failure::Refused(
            "standard input cannot be both the pattern and what is searched; name a file for one"
                .into(),
        ));
    }
    let settings = Settings::nearest_to_any(&[&arguments.paths[0], Path::new(".")])?;
    let patterns = Patterns::new(
        labelled::read(&arguments.pattern, arguments.language.choice(), &settings)?,
        &settings,
    )?;
    let search = Search {
        patterns: &patterns,
        shape: match arguments.shape {
            Shape::Closed => subforest::Shape::Closed,
            Shape::Sibling => subforest::Shape::Sibling,
            Shape::Simple => subforest::Shape::Simple,
            Shape::Subtree => subforest::Shape::Subtree,
        },
        top: arguments.top.map(NonZeroUsize::get),
        max: arguments.max,
        language: arguments.language.choice(),
        respect_ignores: !arguments.no_ignore,
        settings: &settings,
    };
    let results = search.run(&arguments.paths, &Progress::start("reading"))?;
    results.warnings.iter().for_each(labelled::warn);
    let screen = arguments.output.screen(&settings);
    arguments.output.write(|out| match arguments.format {
        Format::Auto => view::write_matches(out, &results, screen),
        Format::Summary => view::write_summary(out, &results, screen),
        Format::Json => view::write_json(out, &results),
    })?;
    Ok(Status::Success)
}
