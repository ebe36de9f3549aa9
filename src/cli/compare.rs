//! What `diff`, `review` and git's external diff share: from a source to the printed review.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering};

use clap::{Args, ValueEnum};

use super::cache::CacheFlag;
use super::failure::warn;
use super::gate::Gate;
use super::language::LanguageFlag;
use super::output::OutputFlags;
use super::progress::Progress;
use super::{Failure, Outcome, Status};
use crate::report::terminal::{self, View, late};
use crate::report::wording::counted;
use crate::report::{ViewOptions, html, json, markdown, sarif};
use crate::review::{self, Found, Review, Search, Source};
use crate::workspace::Settings;

/// With this many unchanged files to parse, a person is shown the diff first. Fewer take a blink.
const MANY_UNINDEXED: usize = 100;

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
    /// The risks and the clone findings in SARIF 2.1.0, for code scanning
    Sarif,
}

impl Format {
    fn view(self) -> Option<View> {
        match self {
            Self::Auto => Some(View::Auto),
            Self::SideBySide => Some(View::SideBySide),
            Self::Inline => Some(View::Inline),
            Self::Summary => Some(View::Summary),
            Self::Json | Self::Html | Self::Markdown | Self::Sarif => None,
        }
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
    cache: CacheFlag,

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

    pub(super) fn lists_only_names(&self) -> bool {
        self.name_only
    }

    /// Makes and prints a review, which fails on some kinds of risk or finding.
    pub(super) fn review(
        &self,
        source: Source,
        options: review::Options,
        format: Format,
        fail_on: &[Gate],
    ) -> Outcome {
        self.cache.apply();
        let progress = Progress::start("reading");
        let watched = review::Options { progress: &progress, ..options };
        let (mut review, search) = review::start(source, &watched)?;
        let view = format.view().filter(|_| !self.lists_files() && io::stdout().is_terminal());
        if let Some(error) = &review.search_error {
            warn(&format!("unchanged files were not searched, so risks may be missing: {error}"));
        }
        let verdict = |found: &Found, status| {
            if found.unsearched > 0 {
                let files = counted(found.unsearched, "unchanged file");
                warn(&format!("{files} could not be read, so clone findings may be missing"));
            }
            let fails = fail_on.iter().any(|gate| gate.fails(&review, &found.findings));
            if fails { Status::Found } else { status }
        };
        let found = match (search, view) {
            (Some(search), Some(view)) if search.unindexed() >= MANY_UNINDEXED => {
                drop(progress);
                let found = self.print_early(&review, search, options, view, fail_on.is_empty())?;
                return Ok(verdict(&found, self.status(&review)));
            }
            (search, _) => search.map(|it| it.finish(&review, &watched)).transpose()?,
        };
        drop(progress);
        let found = found.unwrap_or_default();
        let status = verdict(&found, Status::Success);
        (review.findings, review.unsearched) = (found.findings, found.unsearched);
        let printed = self.print(review, format, options.settings)?;
        Ok(if status == Status::Found { status } else { printed })
    }

    /// Shows the diff while the search runs, and then its findings. With `may_stop`, a reader who
    /// leaves the pager ends the search; the cache keeps what was done.
    fn print_early(
        &self,
        review: &Review,
        search: Search,
        options: review::Options,
        view: View,
        may_stop: bool,
    ) -> Result<Found, Failure> {
        let (screen, files) = (self.output.screen(options.settings), search.unindexed());
        let cancel = AtomicBool::new(false);
        let options = review::Options { cancel: &cancel, ..options };
        std::thread::scope(|threads| {
            let mut searching = Some(threads.spawn(|| search.finish(review, &options)));
            let mut wait = || {
                let ended = searching.take()?.join();
                Some(ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            };
            let mut result = None;
            let on_leaving = || cancel.store(may_stop, Ordering::Relaxed);
            self.output.write_slowly(&on_leaving, |out| {
                terminal::write(out, review, screen, view, self.view_options(options.settings))?;
                late::write_wait(out, files, screen)?;
                out.flush()?;
                result = wait();
                match &result {
                    Some(Ok(found)) => late::write_findings(out, &found.findings, screen),
                    _ => Ok(()),
                }
            })?;
            match result.or_else(wait) {
                None | Some(Err(review::Error::Cancelled(_))) => Ok(Found::default()),
                Some(result) => Ok(result?),
            }
        })
    }

    fn view_options(&self, settings: &Settings) -> ViewOptions {
        ViewOptions {
            context: self.context.unwrap_or(settings.view.context),
            fold: settings.view.fold && !self.full,
            show_formatting: self.show_formatting,
        }
    }

    pub(super) fn print(&self, review: Review, format: Format, settings: &Settings) -> Outcome {
        let options = self.view_options(settings);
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
            Format::Sarif => self.output.write(|out| sarif::write_review(out, &review)),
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
