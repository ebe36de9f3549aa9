//! What `diff`, `review` and git's external diff share: from a source to the printed review.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};

use super::language::LanguageFlag;
use super::output::OutputFlags;
use super::progress::Progress;
use super::{Failure, Outcome, Status};
use crate::report::terminal::{self, View};
use crate::report::{ViewOptions, html, json, markdown, sarif};
use crate::review::{self, Review, Source};
use crate::workspace::Settings;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// Side by side on a wide terminal, else inline
    Auto,
    /// The old version on the left, and the new one on the right
    SideBySide,
    /// One column, old lines above new ones
    Inline,
    /// One line for each change, and no code
    Summary,
    /// One document for programs
    Json,
    /// One page that works offline
    Html,
    /// The summary, for a pull request
    Markdown,
    /// The clone findings in SARIF 2.1.0, for code scanning
    Sarif,
}

impl Format {
    /// For a command that has no findings, which are all that SARIF would hold.
    pub(super) fn without_sarif() -> impl TypedValueParser<Value = Self> {
        let formats = Self::value_variants().iter().filter(|&&format| format != Self::Sarif);
        PossibleValuesParser::new(formats.filter_map(Self::to_possible_value))
            .try_map(|name| Self::from_str(&name, false))
    }
}

#[derive(Clone, Copy, Debug, Args)]
pub(super) struct CompareFlags {
    /// Show this many unchanged lines around each change [default: 3]
    #[arg(short = 'U', long, value_name = "LINES")]
    context: Option<usize>,

    /// Fold nothing: show every line of renames, moves and repeated edits too
    #[arg(long)]
    full: bool,

    /// Also show the lines that changed only in their formatting
    #[arg(long)]
    show_formatting: bool,

    /// Show one row for each file, with the number of its changes
    #[arg(long, conflicts_with_all = ["format", "name_only"])]
    stat: bool,

    /// Show only the path of each file that differs
    #[arg(long, conflicts_with = "format")]
    name_only: bool,

    #[command(flatten)]
    language: LanguageFlag,

    /// Also compare the files that git's attributes mark as -diff, binary or linguist-generated
    #[arg(short = 'a', long)]
    text: bool,

    /// In JSON, also list which old node became which new one
    #[arg(long)]
    mapping: bool,

    /// Exit with 1 if anything but formatting changed
    #[arg(long)]
    exit_code: bool,

    #[command(flatten)]
    pub output: OutputFlags,
}

impl CompareFlags {
    pub(super) fn options<'a>(&self, settings: &'a Settings) -> review::Options<'a> {
        review::Options {
            language: self.language.choice(),
            respects_attributes: !self.text,
            ..review::Options::new(settings)
        }
    }

    /// Whether the output is only a row for each file.
    pub(super) fn lists_files(&self) -> bool {
        self.stat || self.name_only
    }

    pub(super) fn print(&self, review: Review, format: Format, settings: &Settings) -> Outcome {
        let options = ViewOptions {
            context: self.context.unwrap_or(settings.view.context),
            fold: settings.view.fold && !self.full,
            show_formatting: self.show_formatting,
        };
        let on_terminal = |view| {
            let screen = self.output.screen(settings);
            self.output.write(|out| terminal::write(out, &review, screen, view, options))
        };
        match format {
            _ if self.name_only => self.output.write(|out| terminal::write_names(out, &review)),
            _ if self.stat => {
                let screen = self.output.screen(settings);
                self.output.write(|out| terminal::write_stat(out, &review, screen))
            }
            Format::Auto => on_terminal(View::Auto),
            Format::SideBySide => on_terminal(View::SideBySide),
            Format::Inline => on_terminal(View::Inline),
            Format::Summary => on_terminal(View::Summary),
            Format::Json => self.output.write(|out| json::write_report(out, &review, self.mapping)),
            Format::Html => self.output.write(|out| html::write(out, &review, options)),
            Format::Markdown => self.output.write(|out| markdown::write(out, &review, options)),
            Format::Sarif => self.output.write(|out| sarif::write_findings(out, &review.findings)),
        }?;
        let status = self.status(&review);
        // The process is about to end, and freeing every tree first would only delay that.
        std::mem::forget(review);
        Ok(status)
    }

    fn status(&self, review: &Review) -> Status {
        Status::found_if(self.exit_code && review.files().any(|file| file.is_changed()))
    }
}

/// Runs the engine behind a progress bar, which is gone before anything is printed.
pub(super) fn run_review(source: Source, options: review::Options) -> Result<Review, Failure> {
    let progress = Progress::start("reading");
    Ok(review::run(source, &review::Options { progress: &progress, ..options })?)
}
