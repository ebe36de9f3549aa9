//! Reads and writes the git settings that make treelens a difftool and an alias.

use std::path::Path;

use super::process::Git;
use crate::workspace::Result;

/// `diff.external` is not among them: it would make `git diff > patch` write something that is no patch.
pub(crate) const SETTINGS: [(&str, &str); 2] = [
    ("difftool.treelens.cmd", r#"treelens diff --difftool="$MERGED" -- "$LOCAL" "$REMOTE""#),
    // Git runs an alias at the top of the working tree, and says in GIT_PREFIX where the user was.
    ("alias.lens", r#"!treelens review --prefix="$GIT_PREFIX""#),
];

/// One of git's configuration files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Config {
    /// That of the repository around the current folder.
    Local,
    Global,
}

impl Config {
    fn git(self) -> Git {
        Git::new(Path::new("."), "config").args([if self == Self::Global {
            "--global"
        } else {
            "--local"
        }])
    }

    pub(crate) fn get(self, key: &str) -> Result<Option<String>> {
        let value = self.git().args(["--null", "--get", key]).answer()?;
        Ok(value.map(|value| String::from_utf8_lossy(&value).trim_end_matches('\0').into()))
    }

    pub(crate) fn set(self, key: &str, value: &str) -> Result<()> {
        self.git().args([key, value]).output().map(drop)
    }

    /// Removes the setting where it has this value.
    pub(crate) fn unset(self, key: &str, value: &str) -> Result<()> {
        self.git().args(["--fixed-value", "--unset-all", key, value]).output().map(drop)
    }
}
