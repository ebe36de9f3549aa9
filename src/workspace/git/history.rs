//! What there is to review in a repository: its trunk and its latest commits.

use super::Repository;
use crate::workspace::Result;

/// The usual names, for a repository whose remote names no default branch.
const TRUNKS: [&str; 5] = ["main", "master", "trunk", "origin/main", "origin/master"];

impl Repository {
    /// The branch, of `branches`, that the others are merged into.
    pub(crate) fn trunk(&self, branches: &[String]) -> Option<String> {
        let query = ["--quiet", "--short", "refs/remotes/origin/HEAD"];
        let default = self.git("symbolic-ref").args(query).answer().ok().flatten();
        let default = default.map(|name| String::from_utf8_lossy(&name).trim_end().to_owned());
        default.into_iter().chain(TRUNKS.map(String::from)).find(|name| branches.contains(name))
    }

    /// The short name and the subject of the last commits on HEAD, the newest first.
    pub(crate) fn recent_commits(&self, count: usize) -> Result<Vec<(String, String)>> {
        let limit = format!("--max-count={count}");
        let query = [limit.as_str(), "--ignore-missing", "--oneline", "HEAD", "--"];
        let output = self.git("rev-list").args(query).output()?;
        let commit = |line: &str| {
            let (name, subject) = line.split_once(' ').unwrap_or((line, ""));
            (name.to_owned(), subject.to_owned())
        };
        Ok(String::from_utf8_lossy(&output).lines().map(commit).collect())
    }
}
