//! The call that git makes of `GIT_EXTERNAL_DIFF`, once for each file.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use super::compare::{CompareFlags, Format};
use super::output::OutputFlags;
use super::progress::Progress;
use super::{Failure, Outcome, Status, pages};
use crate::diff::{Side, Sides};
use crate::report::File;
use crate::workspace::git::{ObjectId, Repository, Tracked};
use crate::workspace::{Entry, Mode, Settings, Version};

/// Show one file of git's diff
#[derive(Debug, Parser)]
#[command(name = "treelens")]
struct Flags {
    /// How to show the result
    #[arg(short, long, default_value = "auto", value_parser = Format::without_sarif())]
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
            super::failure::exit_code(Err(error.into()));
            Settings::default()
        });
        let entry = match self.file {
            [_] => {
                let unknown =
                    Some(Version { path: path.into(), mode: Mode::File, bytes: Some(Vec::new()) });
                Entry { is_conflicted: true, ..Entry::new(unknown.clone(), unknown) }
            }
            file => {
                let new_path = file.get(7).map_or(path, Path::new);
                let mut entry = Entry::new(read(path, &file[1..4])?, read(new_path, &file[4..7])?);
                entry.is_copy = file.get(8).is_some_and(|header| says_copied(header));
                // Outside a repository, what git has passed is all there is to know.
                follow_attributes(&mut entry, Sides { old: &file[1..4], new: &file[4..7] });
                entry
            }
        };
        pages::fit_to(entry.size());
        let report = flags.compare(vec![entry], &settings, &Progress::start("comparing"));
        let has_code = report.files().any(File::has_code);
        let status = Status::found_if(report.files().any(File::is_changed));
        flags.print(report, format, &settings)?;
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

fn read(path: &Path, side: &[OsString]) -> Result<Option<Version>, Failure> {
    let (file, mode) = (Path::new(&side[0]), &side[2]);
    if mode == "." {
        return Ok(None);
    }
    let mut version = Version::read(
        file,
        path.into(),
        Mode::from_octal(mode.as_encoded_bytes()).unwrap_or(Mode::File),
    )?;
    if let (Mode::Submodule, Some(bytes)) = (version.mode, &mut version.bytes) {
        *bytes = bytes.strip_prefix(b"Subproject commit ").unwrap_or(bytes).trim_ascii().to_vec();
    }
    Ok(Some(version))
}

/// `header` has the lines that git would print above the patch.
fn says_copied(header: &OsStr) -> bool {
    let mut lines = header.as_encoded_bytes().split(|&byte| byte == b'\n');
    // With colour, an escape sequence comes first.
    lines.nth(1).is_some_and(|line| {
        let start = if line.starts_with(b"\x1b") { memchr::memchr(b'm', line) } else { None };
        line[start.map_or(0, |end| end + 1)..].starts_with(b"copy from ")
    })
}

/// Git passes files as a checkout would write them, though it compares them as stored.
fn follow_attributes(entry: &mut Entry, sides: Sides<&[OsString]>) -> Option<()> {
    let repository = Repository::discover(Path::new(".")).ok()??;
    let attributes = repository.attributes([entry.path()]).ok()?.pop()?;
    entry.withheld = attributes.withheld;
    let stored = |side: Side| {
        let Some(Version { path, mode, .. }) = &entry.versions[side] else { return Some(None) };
        let id = ObjectId::parse(sides[side][1].as_encoded_bytes());
        let file = Tracked { path: path.clone(), mode: *mode, id };
        repository.read_as_stored(&file, &attributes).ok().map(Some)
    };
    if attributes.is_converted() {
        entry.versions = Sides { old: stored(Side::Old)?, new: stored(Side::New)? };
    }
    Some(())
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
