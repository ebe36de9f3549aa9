//! Keeps to the index's spelling of a name, on a disk where `util.py` and `Util.py` are one file.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::refusal::Refusal;
use super::update::{Content, Update};
use crate::workspace::git::Repository;
use crate::workspace::git::listing::records;
use crate::workspace::git::process::{path_bytes, path_from};
use crate::workspace::{Result, with_slashes};

impl Repository {
    /// The name under which the index has the working file at `path`, or else `path`.
    pub(crate) fn as_indexed(&self, path: PathBuf) -> PathBuf {
        let names = self.names_in_any_case(&path).unwrap_or_default();
        if names.contains(&path) {
            return path;
        }
        // The setting may have come along from another disk, so the disk is asked too.
        let is_same_file = |name: &PathBuf| {
            same_file::is_same_file(self.root.join(name), self.root.join(&path)).unwrap_or(false)
        };
        names.into_iter().find(is_same_file).unwrap_or(path)
    }

    fn names_in_any_case(&self, path: &Path) -> Result<Vec<PathBuf>> {
        if !self.root.join(path).is_file() || !self.ignores_case()? {
            return Ok(Vec::new());
        }
        let mut pattern = OsString::from(":(icase,literal)");
        pattern.push(&*with_slashes(path));
        let listing = self.git("ls-files").args(["-z", "--"]).args([pattern]).output()?;
        Ok(records(&listing).map(path_from).collect())
    }

    fn ignores_case(&self) -> Result<bool> {
        self.is_enabled("core.ignoreCase")
    }

    /// Refuses to add a file or folder that is among the `kept` entries in another case.
    pub(super) fn refuse_other_spellings<'p>(
        &self,
        added: &[&Update],
        kept: impl Iterator<Item = &'p Path>,
    ) -> std::result::Result<(), Refusal> {
        if added.is_empty() || !self.ignores_case()? {
            return Ok(());
        }
        // As in git, only the letters of ASCII have a case.
        let folded = |path: &Path| path_bytes(path).to_ascii_lowercase();
        let known: HashSet<_> = kept.flat_map(Path::ancestors).collect();
        let spellings: HashMap<_, _> = known.iter().map(|&path| (folded(path), path)).collect();
        for Update { path, content, .. } in added {
            // A file that comes back from a commit has the folders that it had there.
            let depth = if matches!(content, Content::Stored(..)) { 1 } else { usize::MAX };
            for name in path.ancestors().take(depth).filter(|name| !known.contains(name)) {
                if let Some(&indexed) = spellings.get(&folded(name)) {
                    return Err(Refusal::OtherCase { name: name.into(), indexed: indexed.into() });
                }
            }
        }
        Ok(())
    }
}
