//! `treelens find`: the places most like a piece of code.

mod files;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use clap::{Args, ValueEnum, ValueHint};

use self::files::Reader;
use super::language::LanguageFlag;
use super::output::OutputFlags;
use super::progress::Progress;
use super::{Failure, Outcome, Status, labelled};
use crate::report::find as view;
use crate::search::{Candidate, MaxDistance, Query, Search};
use crate::subforest;
use crate::workspace::Settings;

/// How many matches are shown when no flag bounds them: about a screenful.
const DEFAULT_TOP: usize = 10;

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

impl Arguments {
    fn search(&self) -> Search {
        let (top, max) = match (self.top, self.max) {
            (None, None) => (DEFAULT_TOP, MaxDistance::HalfOfPattern),
            (top, max) => (
                top.map_or(usize::MAX, NonZeroUsize::get),
                MaxDistance::Edits(max.unwrap_or(u64::MAX)),
            ),
        };
        let shape = match self.shape {
            Shape::Closed => subforest::Shape::Closed,
            Shape::Sibling => subforest::Shape::Sibling,
            Shape::Simple => subforest::Shape::Simple,
            Shape::Subtree => subforest::Shape::Subtree,
        };
        Search { shape, top, max }
    }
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
    let language = arguments.language.choice();
    let pattern = labelled::read(&arguments.pattern, language, &settings)?;
    let query = &Query::new(pattern, settings.parse_limits())?;
    let reader =
        Reader { query, language, respect_ignores: !arguments.no_ignore, settings: &settings };

    let (progress, mut warnings) = (Progress::start("reading"), Vec::new());
    let candidates = reader.read_all(&arguments.paths, &mut warnings)?;
    if candidates.is_empty() {
        return Err(reader.nothing_found());
    }
    if candidates.iter().all(Candidate::has_broken_pattern) {
        let problem = "the pattern has a parse error, so distances may be too high";
        warnings.push(labelled::refusal(&query.document, problem));
    }
    let files = candidates.len();
    progress.stage("searching", files);
    let results =
        arguments.search().run(candidates, || progress.step(), &AtomicBool::new(false))?;
    drop(progress);

    warnings.extend(results.faults.into_iter().map(Failure::from));
    warnings.iter().for_each(labelled::warn);
    let screen = arguments.output.screen(&settings);
    arguments.output.write(|out| match arguments.format {
        Format::Auto => view::write_matches(out, &results.matches, files, screen),
        Format::Summary => view::write_summary(out, &results.matches, screen),
        Format::Json => view::write_json(out, &results.matches),
    })?;
    Ok(Status::Success)
}
