//! Lists the files in a folder, leaving out what ignore files and the settings name.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;

use super::{Error, Result, Settings, real_path, with_slashes};

/// The folders in which version control systems keep their own data.
const INTERNAL: [&str; 4] = [".git", ".hg", ".jj", ".svn"];

/// What was found under a folder.
#[derive(Debug, Default)]
pub(crate) struct Walk {
    /// Sorted, and starting with the folder as it was given.
    pub files: Vec<PathBuf>,
    /// Symbolic links, which are not followed.
    pub links: Vec<PathBuf>,
    /// What could not be listed.
    pub errors: Vec<Error>,
}

/// Everything under `root`, hidden files included; or `root` itself, if it is no folder.
/// With `respect_ignores` off, neither ignore files nor the settings leave anything out.
pub(crate) fn walk(root: &Path, settings: &Settings, respect_ignores: bool) -> Result<Walk> {
    if !root.metadata().map_err(Error::reading(root))?.is_dir() {
        return Ok(Walk { files: vec![root.into()], ..Walk::default() });
    }
    let real_root = real_path(root).map_err(Error::reading(root))?;
    let in_repository = real_root.ancestors().any(|folder| folder.join(".git").exists());
    let mut builder = WalkBuilder::new(&real_root);
    builder.standard_filters(respect_ignores).hidden(false);
    if !in_repository {
        // Nothing marks where the project ends, so only the ignore files inside the folder count.
        builder.require_git(false).parents(false).git_global(false);
    }
    // A folder that was asked for by name is wanted, whatever the settings say of it.
    let settings =
        (respect_ignores && !settings.ignores_entry(&real_root, true)).then(|| settings.clone());
    builder.filter_entry(move |entry| {
        let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
        !INTERNAL.iter().any(|name| entry.file_name() == *name)
            && !settings
                .as_ref()
                .is_some_and(|settings| settings.ignores_entry(entry.path(), is_folder))
    });

    let as_given = |path: &Path| {
        with_slashes(&root.join(path.strip_prefix(&real_root).unwrap_or(path))).into_owned()
    };
    let mut found = Walk::default();
    for entry in builder.build() {
        match entry {
            Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => {
                found.files.push(as_given(entry.path()))
            }
            Ok(entry) if entry.path_is_symlink() => found.links.push(as_given(entry.path())),
            Ok(_) => {}
            Err(error) => {
                let path = path_of(&error).map_or_else(|| root.into(), as_given);
                // A malformed pattern is skipped, as git skips it.
                found
                    .errors
                    .extend(error.into_io_error().map(|source| Error::Read { path, source }));
            }
        }
    }
    found.files.sort_unstable();
    found.links.sort_unstable();
    Ok(found)
}

fn path_of(error: &ignore::Error) -> Option<&Path> {
    match error {
        ignore::Error::WithPath { path, .. } => Some(path),
        ignore::Error::WithDepth { err, .. } => path_of(err),
        _ => None,
    }
}
