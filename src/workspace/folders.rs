//! Finds the files that differ between two folders.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::pairing::join_renamed;
use super::{Entry, Error, Mode, Result, Settings, Version, real_path, walk};
use crate::sides::{Side, Sides};

/// The files that differ, with paths relative to their folders, in order.
pub(crate) fn compare_folders(
    roots: Sides<&Path>,
    settings: &Settings,
    respect_ignores: bool,
) -> Result<Vec<Entry>> {
    // A file that only one side ignores is still read on both, lest it seem added or deleted.
    let mut paths = BTreeSet::new();
    for side in Side::BOTH {
        let mut found = walk(roots[side], settings, respect_ignores)?;
        if let Some(error) = found.errors.pop() {
            return Err(error);
        }
        let relative = found
            .files
            .iter()
            .chain(&found.links)
            .filter_map(|path| path.strip_prefix(roots[side]).ok());
        paths.extend(relative.map(Path::to_path_buf));
    }
    // The settings may lie in one of the folders, and then they hold for the other too.
    if let Some(root) = real_path(roots.new)
        .ok()
        .filter(|root| respect_ignores && !settings.ignores_entry(root, true))
    {
        paths.retain(|path| !settings.ignores(&root.join(path)));
    }
    let paths = Vec::from_iter(paths);
    let entries: Vec<_> =
        paths.par_iter().filter_map(|path| compare(roots, path).transpose()).collect();
    Ok(join_renamed(entries.into_iter().collect::<Result<_>>()?))
}

fn compare(roots: Sides<&Path>, path: &Path) -> Result<Option<Entry>> {
    let entry = Entry::new(read(roots.old, path)?, read(roots.new, path)?);
    let is_unchanged = match &entry.versions {
        Sides {
            old: Some(Version { bytes: None, .. }),
            new: Some(Version { bytes: None, .. }),
        } => have_same_bytes(&roots.old.join(path), &roots.new.join(path))
            .map_err(Error::reading(path))?,
        _ => entry.is_unchanged(),
    };
    Ok((!is_unchanged).then_some(entry))
}

fn read(root: &Path, path: &Path) -> Result<Option<Version>> {
    let location = root.join(path);
    let metadata = match location.symlink_metadata() {
        Ok(link) if link.is_symlink() && stands_for_file(&location, path) => location.metadata(),
        other => other,
    };
    match metadata {
        Ok(metadata) if metadata.is_file() || metadata.is_symlink() => {
            Version::read(&location, path.into(), Mode::on_disk(&metadata)).map(Some)
        }
        Err(error)
            if !matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) =>
        {
            Err(Error::reading(&location)(error))
        }
        _ => Ok(None),
    }
}

/// `git difftool --dir-diff` builds a tree of absolute links to the files of the same name in the working tree.
fn stands_for_file(link: &Path, path: &Path) -> bool {
    link.read_link().is_ok_and(|target: PathBuf| {
        target.is_absolute() && target.ends_with(path) && target.is_file()
    })
}

/// Compares files that are too large to hold.
fn have_same_bytes(a: &Path, b: &Path) -> io::Result<bool> {
    if a.metadata()?.len() != b.metadata()?.len() {
        return Ok(false);
    }
    let open = |path| File::open(path).map(|file| BufReader::with_capacity(1 << 16, file));
    let (mut a, mut b) = (open(a)?, open(b)?);
    loop {
        let (ours, theirs) = (a.fill_buf()?, b.fill_buf()?);
        let length = ours.len().min(theirs.len());
        if length == 0 || ours[..length] != theirs[..length] {
            return Ok(ours.is_empty() && theirs.is_empty());
        }
        a.consume(length);
        b.consume(length);
    }
}
