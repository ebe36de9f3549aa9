//! Tells a build's output, which is written all the time, from the writes that call for a scan.

use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;

use crate::workspace::Settings;
use crate::workspace::git::Repository;

const IGNORE_FILE: &str = ".gitignore";
/// These decide how other files are read, also when git ignores them.
const RULE_FILES: [&str; 3] = [IGNORE_FILE, ".gitattributes", Settings::FILE_NAME];

/// Files that git surely ignores. In doubt a file is not among them, which only costs a scan.
pub(super) struct Ignored {
    root: PathBuf,
    /// Those of the root's ignore file.
    rules: Gitignore,
    /// Sorted. Git never ignores these, whatever the rules say.
    tracked: Vec<PathBuf>,
}

impl Ignored {
    pub(super) fn read(root: &Path, git: Option<&Repository>) -> Option<Self> {
        let rules = Some(Gitignore::new(root.join(IGNORE_FILE)).0).filter(|it| !it.is_empty())?;
        let tracked = git.map_or(Ok(Vec::new()), Repository::staged_files).ok()?;
        let mut tracked: Vec<_> = tracked.into_iter().map(|file| file.path).collect();
        tracked.sort_unstable();
        Some(Self { root: root.into(), rules, tracked })
    }

    /// Whether all at or under `path` is ignored.
    pub(super) fn covers(&self, path: &Path) -> bool {
        !self.holds_tracked(path)
            && self.is_excluded(path)
            && !(is_rule_file(path) && path.parent().is_some_and(|it| self.holds_tracked(it)))
    }

    fn holds_tracked(&self, path: &Path) -> bool {
        let next = self.tracked.partition_point(|tracked| tracked.as_path() < path);
        path.as_os_str().is_empty() || self.tracked.get(next).is_some_and(|it| it.starts_with(path))
    }

    /// Goes down from the root, as git does.
    fn is_excluded(&self, path: &Path) -> bool {
        let mut reached = PathBuf::new();
        for name in path {
            reached.push(name);
            if self.rules.matched(&reached, reached != path).is_ignore() {
                return true;
            }
            // A deeper ignore file can take the root's rules back.
            if self.root.join(&reached).join(IGNORE_FILE).exists() {
                break;
            }
        }
        false
    }
}

pub(super) fn is_rule_file(path: &Path) -> bool {
    RULE_FILES.iter().any(|name| path.ends_with(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_git_surely_ignores_is_covered() {
        let root = tempfile::tempdir().unwrap();
        std::fs::create_dir(root.path().join("own")).unwrap();
        std::fs::write(root.path().join(".gitignore"), "out/\n*.log\n.treelens.toml\n").unwrap();
        std::fs::write(root.path().join("own/.gitignore"), "!kept.log\n").unwrap();
        let mut ignored = Ignored::read(root.path(), None).unwrap();
        ignored.tracked = vec!["out/tracked/a.py".into()];
        for path in ["out/b.py", "out/other/.gitignore", "a.log", "src/a.log"] {
            assert!(ignored.covers(Path::new(path)), "{path}");
        }
        for path in ["a.py", "out/tracked", "out/tracked/a.py", "own/kept.log", ".treelens.toml"] {
            assert!(!ignored.covers(Path::new(path)), "{path}");
        }
    }
}
