//! A copy of the index outside the repository, which git edits and lists.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::lock::IndexFile;
use super::refusal::Refusal;
use crate::workspace::git::listing::{records, staged_file};
use crate::workspace::git::process::{Git, path_bytes, path_from};
use crate::workspace::git::{Repository, Tracked};
use crate::workspace::{Error, Mode};

/// With these, git changes nothing but what it is asked to.
const SETTINGS: [&str; 3] = [
    // Or it takes `skip-worktree` from each file of a sparse checkout that is on disk.
    "sparse.expectFilesOutsideOfPatterns=true",
    // Or it gives `assume-unchanged` to each entry that it writes.
    "core.ignoreStat=false",
    // Or it may delete the shared part of a split index while the real index still needs that.
    "splitIndex.sharedIndexExpire=never",
];

const IN_FULL: &str = "index.sparse=false";

/// One entry of the index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct IndexEntry {
    pub file: Tracked,
    /// The digit that tells the sides of a conflict apart.
    pub stage: u8,
    pub flags: Flags,
}

/// The marks with which git leaves a working file alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Flags {
    pub skip_worktree: bool,
    pub assume_unchanged: bool,
}

impl Flags {
    /// As `git update-index` calls them.
    pub(super) const NAMES: [&str; 2] = ["skip-worktree", "assume-unchanged"];

    pub(super) fn names(self) -> impl Iterator<Item = &'static str> {
        let all = Self::NAMES.into_iter().zip([self.skip_worktree, self.assume_unchanged]);
        all.filter(|&(_, is_set)| is_set).map(|(name, _)| name)
    }
}

impl IndexEntry {
    /// Reads a record of `ls-files --stage -v`.
    fn parse(record: &[u8]) -> Option<Self> {
        let [tag, b' ', rest @ ..] = record else { return None };
        let (file, stage) = staged_file(rest)?;
        let flags = Flags {
            skip_worktree: tag.eq_ignore_ascii_case(&b'S'),
            assume_unchanged: tag.is_ascii_lowercase(),
        };
        Some(Self { file, stage, flags })
    }

    pub(super) fn is_conflicted(&self) -> bool {
        self.stage != b'0'
    }
}

pub(super) struct Draft<'a> {
    repository: &'a Repository,
    folder: TempDir,
    is_expanded: bool,
}

impl<'a> Draft<'a> {
    pub(super) fn of(
        repository: &'a Repository,
        index: Option<&IndexFile>,
    ) -> Result<Self, Refusal> {
        let folder = tempfile::tempdir().map_err(Error::NoScratch)?;
        let draft = Self { repository, folder, is_expanded: false };
        if let Some(index) = index {
            index.write_to(&File::create_new(draft.path())?)?;
        }
        Ok(draft)
    }

    fn path(&self) -> PathBuf {
        self.folder.path().join("index")
    }

    fn git(&self, name: &'static str) -> Git {
        let git = self.repository.git(name).env("GIT_INDEX_FILE", Some(&self.path()));
        SETTINGS.into_iter().fold(git, Git::setting)
    }

    /// Has git edit a sparse index in full. Such an index has one entry for a whole folder, and git
    /// would put a file of that folder beside it, which makes the next commit corrupt.
    pub(super) fn expand(&mut self) -> Result<(), Refusal> {
        self.is_expanded = self.repository.is_enabled("index.sparse")?;
        if !self.is_expanded {
            return Ok(());
        }
        // Git garbles an index with an entry from `git add -N` when it makes that sparse again.
        let added =
            self.git("diff-files").args(["-z", "--name-only", "--diff-filter=A"]).output()?;
        records(&added).next().map_or(Ok(()), |name| Err(Refusal::IntentToAdd(path_from(name))))
    }

    pub(super) fn entries(&self) -> Result<Vec<IndexEntry>, Refusal> {
        let listing =
            self.git("ls-files").setting(IN_FULL).args(["-z", "--stage", "-v"]).output()?;
        Ok(records(&listing).filter_map(IndexEntry::parse).collect())
    }

    /// Adds or replaces entries. They have no flags then, and git knows nothing of their working files.
    pub(super) fn put<'f>(&self, files: impl Iterator<Item = &'f Tracked>) -> Result<(), Refusal> {
        let mut input = Vec::new();
        for Tracked { path, mode, id } in files {
            let Some(id) = id else { continue };
            input.extend(format!("{} {}\t", octal(*mode), id.as_str()).into_bytes());
            input.extend(record(path));
        }
        self.update(&["--index-info"], input)
    }

    /// Runs `git update-index` with an option on each of `paths`.
    pub(super) fn apply<'p>(
        &self,
        option: &str,
        paths: impl Iterator<Item = &'p Path>,
    ) -> Result<(), Refusal> {
        self.update(&[&format!("--{option}"), "--stdin"], paths.flat_map(record).collect())
    }

    fn update(&self, options: &[&str], input: Vec<u8>) -> Result<(), Refusal> {
        if !input.is_empty() {
            let git = self.git("update-index").args(["-z", "--replace"]);
            let git = if self.is_expanded { git.setting(IN_FULL) } else { git };
            git.args(options).input(input).output()?;
        }
        Ok(())
    }

    /// Makes the draft a sparse index again, if it was expanded.
    pub(super) fn collapse(&self) -> Result<(), Refusal> {
        if self.is_expanded {
            self.git("update-index").args(["--force-write-index"]).output()?;
        }
        Ok(())
    }

    pub(super) fn finish(self) -> io::Result<IndexFile> {
        IndexFile::read(&self.path())?.ok_or_else(|| ErrorKind::NotFound.into())
    }
}

/// A path as the index spells it, which is with slashes on every system, and its terminator.
fn record(path: &Path) -> Vec<u8> {
    [path_bytes(path), vec![0]].concat()
}

fn octal(mode: Mode) -> &'static str {
    match mode {
        Mode::File => "100644",
        Mode::Executable => "100755",
        Mode::Symlink => "120000",
        Mode::Submodule => "160000",
    }
}
