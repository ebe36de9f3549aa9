//! Tells which files a sparse checkout leaves out.

use std::collections::HashMap;
use std::path::Path;

use ignore::gitignore::GitignoreBuilder;

use super::draft::IndexEntry;
use crate::workspace::Result;
use crate::workspace::git::Repository;

/// Whether one of `paths` is in a folder of which the checkout has no file, as a sparse index may
/// have one entry for that folder.
pub(super) fn may_be_in_sparse_folder<'p>(
    mut paths: impl Iterator<Item = &'p Path>,
    index: &[IndexEntry],
) -> bool {
    if !index.iter().any(|it| it.flags.skip_worktree) {
        return false;
    }
    let mut is_left_out = HashMap::from([(Path::new(""), false)]);
    for entry in index {
        for folder in entry.file.path.ancestors().skip(1) {
            *is_left_out.entry(folder).or_insert(true) &= entry.flags.skip_worktree;
        }
    }
    paths.any(|path| path.ancestors().find_map(|it| is_left_out.get(it)) == Some(&true))
}

impl Repository {
    /// Those of `paths` that are not on disk, and that the patterns of a sparse checkout do not ask for.
    pub(super) fn left_out_of_checkout<'p>(
        &self,
        paths: impl Iterator<Item = &'p Path>,
    ) -> Result<Vec<&'p Path>> {
        let mut absent: Vec<_> =
            paths.filter(|path| self.root.join(path).symlink_metadata().is_err()).collect();
        let file = self.git_dir.join("info/sparse-checkout");
        if absent.is_empty() || !file.exists() || !self.is_enabled("core.sparseCheckout")? {
            return Ok(Vec::new());
        }
        // The patterns have the syntax of `.gitignore`, and match the files that are checked out.
        let mut patterns = GitignoreBuilder::new(".");
        patterns.add(file);
        let Ok(patterns) = patterns.build() else { return Ok(Vec::new()) };
        absent.retain(|path| !patterns.matched_path_or_any_parents(path, false).is_ignore());
        Ok(absent)
    }
}
