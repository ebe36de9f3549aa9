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

    /// The values that one written here could override: its own, those of the files that it
    /// includes, and those of the wider scopes. The last one counts.
    pub(crate) fn inherited(self, key: &str) -> Result<Vec<String>> {
        let git = Git::new(Path::new("."), "config");
        let output = git.args(["--null", "--show-scope", "--get-all", key]).answer()?;
        let output = String::from_utf8_lossy(&output.unwrap_or_default()).into_owned();
        let fields: Vec<_> = output.split_terminator('\0').collect();
        let counts = |scope: &str| match scope {
            "local" | "worktree" => self == Self::Local,
            scope => scope != "command",
        };
        Ok(fields.chunks_exact(2).filter(|it| counts(it[0])).map(|it| it[1].into()).collect())
    }

    /// The value in this very file.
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
