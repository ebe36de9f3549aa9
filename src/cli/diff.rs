//! `treelens diff`: two files or two folders.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::compare::{CompareFlags, Format};
use super::gate::Gate;
use super::{Failure, Outcome, pages};
use crate::review::{Options, Source};
use crate::sides::{Side, Sides};
use crate::workspace::{self, Entry, Mode, Settings, Version, is_null_device};

const EXAMPLES: &str = "\
Examples:
  treelens diff old.py new.py
  treelens diff v1/ v2/ --format summary
  treelens diff v1/ v2/ --format html > report.html
  git show HEAD:src/main.rs | treelens diff - src/main.rs";

/// Compare two files or two folders
///
/// The files of two folders are paired by path and then by content, and are compared as one change,
/// so that moves, copies and renames are followed from file to file.
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The old file or folder; - is standard input
    #[arg(value_hint = ValueHint::AnyPath)]
    old: PathBuf,

    /// The new file or folder; - is standard input
    #[arg(value_hint = ValueHint::AnyPath)]
    new: PathBuf,

    /// How to show the result
    #[arg(short, long, default_value = "auto")]
    format: Format,

    /// In folders, also compare what ignore files and the settings leave out
    #[arg(long)]
    no_ignore: bool,

    /// Take OLD and NEW as the temporary copies of PATH that a version control system made
    ///
    /// They are shown under that path, and nothing in them is ignored. For folders, leave PATH out.
    #[arg(long, value_name = "PATH", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    difftool: Option<OsString>,

    /// Exit with 1 if there is a risk of one of these kinds, separated by commas
    #[arg(long, value_name = "KINDS", value_delimiter = ',', value_parser = Gate::parser(Gate::risks()))]
    fail_on: Vec<Gate>,

    #[command(flatten)]
    flags: CompareFlags,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let paths = Sides { old: arguments.old.as_path(), new: arguments.new.as_path() };
    // A temporary copy lies far from its project.
    let start = arguments.difftool.as_ref().map_or(paths.new, Path::new);
    let mut settings = Settings::nearest_to_any(&[start, Path::new(".")])?;
    let is_folder =
        Sides::from_fn(|side| !arguments.is_standard_input(paths[side]) && paths[side].is_dir());
    let source = if is_folder.old && is_folder.new {
        settings = settings.for_folders(paths);
        Source::Folders(paths)
    } else {
        // Someone may be typing the input, so files are read before a bar can appear.
        let entry = arguments.read_files(paths, is_folder)?;
        pages::fit_to(entry.size());
        if arguments.difftool.is_some() { Source::Versions(entry) } else { Source::TwoFiles(entry) }
    };
    let respects_ignores = !arguments.no_ignore && arguments.difftool.is_none();
    let options = Options { respects_ignores, ..arguments.flags.options(&settings) };
    arguments.flags.review(source, options, arguments.format, &arguments.fail_on)
}

impl Arguments {
    fn is_standard_input(&self, path: &Path) -> bool {
        path.as_os_str() == "-" && self.difftool.is_none()
    }

    fn read_files(&self, paths: Sides<&Path>, is_folder: Sides<bool>) -> Result<Entry, Failure> {
        if self.is_standard_input(paths.old) && self.is_standard_input(paths.new) {
            return Err(Failure::InputTwice);
        }
        if let Some(side) = Side::BOTH.into_iter().find(|&side| is_folder[side]) {
            let (folder, other) = (paths[side].display(), paths[side.other()]);
            if !self.is_standard_input(other) {
                other
                    .metadata()
                    .map_err(|source| workspace::Error::Read { path: other.into(), source })?;
            }
            let other = other.display();
            return Err(Failure::Refused(format!(
                "{folder} is a folder and {other} is not; name two files or two folders"
            )));
        }
        let read = |side| -> Result<_, Failure> {
            let bytes = match paths[side] {
                path if is_null_device(path) && !is_null_device(paths[side.other()]) => {
                    return Ok(None);
                }
                path if self.is_standard_input(path) => workspace::read_standard_input()?,
                path => workspace::read_file(path)?,
            };
            Ok(Some(Version {
                path: self.shown_path(side, paths),
                mode: Mode::File,
                bytes: Some(bytes),
            }))
        };
        Ok(Entry::new(read(Side::Old)?, read(Side::New)?))
    }

    fn shown_path(&self, side: Side, paths: Sides<&Path>) -> PathBuf {
        let Some(real) = self.difftool.as_ref().filter(|path| !path.is_empty()).map(Path::new)
        else {
            return paths[side].into();
        };
        // Git names only the old path of a renamed file, but a temporary copy keeps its file's name.
        match paths[side] {
            _ if side == Side::Old => real.into(),
            working_file if working_file.is_relative() => working_file.into(),
            copy => copy
                .file_name()
                .filter(|&name| !is_copy_of(name, real))
                .map_or(real, Path::new)
                .into(),
        }
    }
}

/// Before version 2.37, git put a random prefix before the name.
fn is_copy_of(name: &std::ffi::OsStr, real: &Path) -> bool {
    let (name, real) =
        (name.as_encoded_bytes(), real.file_name().unwrap_or_default().as_encoded_bytes());
    name.strip_suffix(real).is_some_and(|prefix| matches!(prefix, [] | [_, _, _, _, _, _, b'_']))
}
