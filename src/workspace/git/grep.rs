//! Asks git which files have a word, which is far quicker than reading them all.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::listing::records;
use super::process::path_from;
use super::{Repository, Target, Tracked};
use crate::workspace::{Mode, Result};

/// git tries one word after the other, so past this many it is quicker to read every file.
const MOST_WORDS: usize = 32;
/// git cannot see a word in UTF-16. This byte is in its byte order mark, and never in UTF-8.
const SIGN_OF_UTF_16: u8 = 0xff;

impl Repository {
    /// The files of `target` with one of these endings that may hold one of the words, and that
    /// `is_wanted` takes. A partial clone fetches nothing for this, and lists what it has.
    pub(crate) fn files_with(
        &self,
        target: &Target,
        words: &[&str],
        endings: &[&str],
        is_wanted: impl Fn(&Path) -> bool,
    ) -> Result<Vec<Tracked>> {
        let git = self
            .git("grep")
            .env("GIT_NO_LAZY_FETCH", Some(Path::new("1")))
            .env("GIT_ALLOW_PROTOCOL", Some(Path::new("none")))
            .env("GIT_LITERAL_PATHSPECS", None)
            .env("LC_ALL", Some(Path::new("C")))
            .args(["-l", "-z", "-F", "--full-name", "--no-color", "--no-recurse-submodules"]);
        let git = match words.len() > MOST_WORDS {
            true => git.args(["-e", ""]),
            false => {
                let mut patterns = vec![SIGN_OF_UTF_16, b'\n'];
                patterns.extend(words.join("\n").bytes());
                git.args(["-f", "-"]).input(patterns)
            }
        };
        let (git, prefix) = match target {
            Target::WorkingTree => (git, 0),
            Target::Index => (git.args(["--cached"]), 0),
            Target::Tree(tree) => (git.args([tree.as_str()]), tree.as_str().len() + ":".len()),
        };
        let pathspecs = endings.iter().map(|ending| format!("*{ending}"));
        let output = git.args(["--"]).args(pathspecs).answer()?.unwrap_or_default();
        let paths = records(&output).filter_map(|record| Some(path_from(record.get(prefix..)?)));
        let paths: HashSet<PathBuf> = paths.filter(|path| is_wanted(path)).collect();
        let mut files = match target {
            _ if paths.is_empty() => Vec::new(),
            Target::WorkingTree => {
                let on_disk =
                    |path: &PathBuf| Tracked { path: path.clone(), mode: Mode::File, id: None };
                paths.iter().map(on_disk).collect()
            }
            Target::Index => self.staged_files()?,
            Target::Tree(tree) => self.files_in(tree)?,
        };
        files.retain(|file| file.mode.is_regular() && paths.contains(&file.path));
        files.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(files)
    }
}
