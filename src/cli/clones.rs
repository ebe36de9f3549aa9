//! `treelens clones`: the clone classes in a code base.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use clap::{Args, ValueEnum, ValueHint};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::cache::CacheFlag;
use super::language::LanguageFlag;
use super::output::OutputFlags;
use super::progress::Progress;
use super::{Outcome, Status};
use crate::clones::{Index, Options};
use crate::report::clones::{Survey, json, markdown};
use crate::report::terminal::{self, View};
use crate::report::{html, sarif};
use crate::review::Outlines;
use crate::workspace::{self, CloneSettings, Settings, read_file, real_path, walk};

const EXAMPLES: &str = "\
Examples:
  treelens clones                         The current folder
  treelens clones src --min-size 100      Only longer clones
  treelens clones -f html > clones.html   A page to look through
  treelens clones -f sarif > out.sarif    For code scanning

A comment that says treelens:ignore silences the function or the clone that it stands at.";

/// How many classes are shown to a person who has not said how many.
const DEFAULT_TOP: usize = 50;

/// Find repeated code: exact, renamed and edited copies
///
/// A clone is a run of statements, which may start and end in the middle of a function.
/// Classes of them are listed with product code before tests, and those that repeat the most first.
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Files and folders to search
    #[arg(value_name = "PATH", default_value = ".", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,

    /// How to show the result
    #[arg(short, long, default_value = "auto")]
    format: Format,

    /// The least size of a clone, in syntax nodes; there is about one to a token [default: 50]
    #[arg(long, value_name = "NODES", value_parser = |text: &str| parse(text, CloneSettings::check_min_size))]
    min_size: Option<u32>,

    /// The least share of two copies that must agree, from 0.5 to 1 [default: 0.85]
    #[arg(long, value_name = "SHARE", value_parser = |text: &str| parse(text, CloneSettings::check_similarity))]
    similarity: Option<f64>,

    /// List only this many classes [default: 50; all in a summary, JSON and SARIF]
    #[arg(long, value_name = "N")]
    top: Option<usize>,

    /// Also search generated and minified files
    #[arg(long)]
    generated: bool,

    /// Also search the files that ignore files and the settings name
    #[arg(long)]
    no_ignore: bool,

    #[command(flatten)]
    language: LanguageFlag,

    #[command(flatten)]
    cache: CacheFlag,

    /// Exit with 1 if there is a clone
    #[arg(long)]
    exit_code: bool,

    #[command(flatten)]
    output: OutputFlags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Format {
    /// Side by side on a wide terminal, else inline
    Auto,
    /// Each copy beside the first
    SideBySide,
    /// One copy below the other
    Inline,
    /// The places, and no code
    Summary,
    /// One document for programs
    Json,
    /// One page that works offline
    Html,
    /// A table, for a pull request
    Markdown,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

fn parse<T: std::str::FromStr<Err: ToString>>(
    text: &str,
    check: fn(T) -> Result<T, &'static str>,
) -> Result<T, String> {
    Ok(check(text.parse().map_err(|error: T::Err| error.to_string())?)?)
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let settings = Settings::nearest_to_any(
        &arguments.paths.iter().map(PathBuf::as_path).collect::<Vec<_>>(),
    )?;
    let defaults = settings.clone_options();
    let options = Options {
        min_size: arguments.min_size.unwrap_or(defaults.min_size),
        similarity: arguments.similarity.unwrap_or(defaults.similarity),
        generated: arguments.generated || defaults.generated,
        ..defaults
    };
    let progress = Progress::start("listing");
    let mut skipped = Vec::new();
    let files = arguments.files(&settings, &mut skipped)?;

    progress.stage("parsing", files.len());
    arguments.cache.apply();
    let choose = |path| (path, arguments.language.choice().or(settings.language_of(path)));
    let choices = files.iter().map(PathBuf::as_path).map(choose).collect();
    let made = Outlines::new(options, settings.parse_limits(), choices);
    let outline = |path: &PathBuf| {
        progress.step();
        let bytes = read_file(path).map_err(|error| error.to_string())?;
        made.of(path, bytes).map_err(|skip| skip.to_string())
    };
    let outlines: Vec<_> = files.par_iter().with_max_len(1).map(outline).collect();
    drop(made);

    progress.stage("searching", 0);
    let (mut index, mut lines) = (Index::new(options), Vec::new());
    for (path, outline) in files.into_iter().zip(outlines) {
        match outline {
            Ok(outline) => {
                lines.push(outline.line_count());
                index.insert(outline);
            }
            Err(reason) => skipped.push((path, reason)),
        }
    }
    let classes = index.classes(&AtomicBool::new(false));
    drop(progress);
    // The process is about to end, and freeing the index first would only delay that.
    std::mem::forget(index);

    let status = Status::found_if(arguments.exit_code && !classes.is_empty());
    let lists_all = matches!(arguments.format, Format::Summary | Format::Json | Format::Sarif);
    let top = arguments.top.unwrap_or(if lists_all { usize::MAX } else { DEFAULT_TOP });
    arguments.print(&Survey::new(classes, top, &lines, skipped), &settings)?;
    Ok(status)
}

impl Arguments {
    /// Each file once, however many of the paths lead to it.
    fn files(
        &self,
        settings: &Settings,
        skipped: &mut Vec<(PathBuf, String)>,
    ) -> workspace::Result<Vec<PathBuf>> {
        let shown = |path: PathBuf| path.strip_prefix(".").map(Path::to_owned).unwrap_or(path);
        let (mut files, mut seen) = (Vec::new(), FxHashSet::default());
        for root in &self.paths {
            let found = walk(root, settings, !self.no_ignore)?;
            let real_root = real_path(root).unwrap_or_else(|_| root.clone());
            let real = |path: &Path| real_root.join(path.strip_prefix(root).unwrap_or(path));
            // A folder that was asked for by name is wanted, whatever the settings say of it.
            let respects_settings =
                !self.no_ignore && !settings.ignores_clones_in(&real_root, root.is_dir());
            for path in found.files.into_iter().filter(|path| seen.insert(real(path))) {
                match respects_settings && settings.ignores_clones_in(&real(&path), false) {
                    true => skipped.push((shown(path), "ignored (setting clones.ignore)".into())),
                    false => files.push(shown(path)),
                }
            }
            skipped
                .extend(found.links.into_iter().map(|path| (shown(path), "symbolic link".into())));
            skipped.extend(found.errors.into_iter().map(|error| match &error {
                workspace::Error::Read { path, .. } => (shown(path.clone()), error.to_string()),
                _ => (root.clone(), error.to_string()),
            }));
        }
        Ok(files)
    }

    fn print(&self, survey: &Survey, settings: &Settings) -> std::io::Result<()> {
        let screen = self.output.screen(settings);
        self.output.write(|out| match self.format {
            Format::Auto => terminal::clones::write(out, survey, screen, View::Auto),
            Format::SideBySide => terminal::clones::write(out, survey, screen, View::SideBySide),
            Format::Inline => terminal::clones::write(out, survey, screen, View::Inline),
            Format::Summary => terminal::clones::write(out, survey, screen, View::Summary),
            Format::Json => json::write(out, survey),
            Format::Html => html::clones::write(out, survey),
            Format::Markdown => markdown::write(out, survey),
            Format::Sarif => sarif::write_survey(out, survey),
        })
    }
}
