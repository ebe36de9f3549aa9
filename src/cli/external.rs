//! The call that git makes of `GIT_EXTERNAL_DIFF`, once for each file.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use super::compare::{CompareFlags, Format, run_review};
use super::output::OutputFlags;
use super::{Failure, Outcome, Status, pages};
use crate::report::File;
use crate::review::Source;
use crate::workspace::Settings;
use crate::workspace::git::external;

/// Show one file of git's diff
#[derive(Debug, Parser)]
#[command(name = "treelens")]
struct Flags {
    /// How to show the result
    #[arg(short, long, default_value = "auto")]
    format: Format,

    #[command(flatten)]
    flags: CompareFlags,
}

pub(super) struct Call<'a> {
    /// The program's name, and the flags that the user put after it.
    flags: &'a [OsString],
    /// `PATH`, then `FILE ID MODE` for each side, then for a rename `NEW-PATH` and a description.
    /// An unmerged path comes alone.
    file: &'a [OsString],
}

impl<'a> Call<'a> {
    /// Goes by the shape of the arguments, because a path may look like a flag or a subcommand.
    pub(super) fn recognise(arguments: &'a [OsString]) -> Option<Self> {
        let split = |count: usize| {
            let (flags, file) =
                arguments.split_at(arguments.len().checked_sub(count).filter(|&at| at > 0)?);
            flags
                .get(1)
                .is_none_or(|flag| flag.as_encoded_bytes().starts_with(b"-"))
                .then_some(Self { flags, file })
        };
        let describes_sides = |call: &Self| {
            call.file[1..7].chunks(3).all(|side| is_id(&side[1]) && is_mode(&side[2]))
        };
        let compared = [7, 9, 8].into_iter().filter_map(split).find(describes_sides);
        compared.or_else(|| split(1).filter(|_| std::env::var_os("GIT_DIFF_PATH_TOTAL").is_some()))
    }

    /// The status is 0, as any other would abort git's diff and hide the files that follow. Only
    /// where git has been told to trust it does 1 stand for a change.
    pub(super) fn run(&self) -> ExitCode {
        let outcome = self.show();
        let is_equal = matches!(outcome, Ok(Status::Success));
        super::failure::exit_code(outcome);
        ExitCode::from(u8::from(!is_equal && is_exit_code_trusted()))
    }

    fn show(&self) -> Outcome {
        let Flags { format, mut flags } = Flags::try_parse_from(self.flags).map_err(|error| {
            let cause = error.to_string().lines().next().unwrap_or_default().replace("error: ", "");
            Failure::Refused(format!(
                "{cause}; correct the command that git runs as its external diff"
            ))
        })?;
        flags.output.no_pager = true;
        let path = Path::new(&self.file[0]);
        // Mistaken settings must not make the diff of a file vanish.
        let settings = Settings::nearest_to_any(&[path, Path::new(".")]).unwrap_or_else(|error| {
            super::failure::warn(&error.to_string());
            Settings::default()
        });
        let entry = external::entry(path, &self.file[1..])?;
        pages::fit_to(entry.size());
        let is_one_file = external::is_one_file(path, &self.file[1..]);
        let source = if is_one_file { Source::Versions(entry) } else { Source::TwoFiles(entry) };
        let review = run_review(source, flags.options(&settings))?;
        let has_code = !flags.lists_files() && review.files().any(File::has_code);
        let status = Status::found_if(review.files().any(File::is_changed));
        flags.print(review, format, &settings)?;
        // The next file's heading comes from another call.
        if has_code && matches!(format, Format::Auto | Format::SideBySide | Format::Inline) {
            OutputFlags::print(b"\n")?;
        }
        Ok(status)
    }
}

/// The variable speaks only for a program that git found in the environment too.
fn is_exit_code_trusted() -> bool {
    let trust = std::env::var("GIT_EXTERNAL_DIFF_TRUST_EXIT_CODE").unwrap_or_default();
    std::env::var_os("GIT_EXTERNAL_DIFF").is_some()
        && ["1", "true", "yes", "on"].iter().any(|yes| trust.eq_ignore_ascii_case(yes))
}

/// A dot stands for the ID and the mode of a side that does not exist.
fn is_id(argument: &OsStr) -> bool {
    argument == "."
        || !argument.is_empty() && argument.as_encoded_bytes().iter().all(u8::is_ascii_hexdigit)
}

fn is_mode(argument: &OsStr) -> bool {
    argument == "."
        || argument.len() == 6 && argument.as_encoded_bytes().iter().all(u8::is_ascii_digit)
}
