//! Reads listed files in one of two forms, which differ where git converts a file on checkout.
//!
//! | | Stored file | Working file |
//! |---|---|---|
//! | As stored, for a review | The blob | What `git add` would store |
//! | As edited, for an editor | What a checkout would write, in UTF-8 | The file, in UTF-8 |

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use super::attributes::Attributes;
use super::blobs::{Blob, Filters, cat_file};
use super::partial::blobs_of;
use super::process::{Git, path_bytes};
use super::{ObjectId, Repository, Tracked, lfs};
use crate::workspace::{Error, Mode, Result, Version};

/// Where the bytes of one file come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Route {
    Blob,
    /// The blob, through line-ending conversion and smudge filters.
    Checkout,
    WorkingFile,
    /// The working file, through clean filters and into UTF-8.
    Cleaned,
    Submodule,
}

impl Route {
    /// Line endings are converted on the blob's side, so that offsets hold in the working file.
    pub(super) fn as_stored(file: &Tracked, attributes: &Attributes, faces_disk: bool) -> Self {
        match &file.id {
            _ if !file.mode.is_regular() => Self::unconverted(file),
            Some(_) if faces_disk && !attributes.is_converted() => Self::Checkout,
            None if attributes.is_converted() => Self::Cleaned,
            _ => Self::unconverted(file),
        }
    }

    fn as_edited(file: &Tracked, attributes: &Attributes) -> Self {
        // Git knows every encoding that it can convert, and stores the text in UTF-8.
        if attributes.encoding.is_some() && !attributes.is_filtered {
            Self::as_stored(file, attributes, true)
        } else if file.mode.is_regular() && file.id.is_some() {
            Self::Checkout
        } else {
            Self::unconverted(file)
        }
    }

    fn unconverted(file: &Tracked) -> Self {
        match &file.id {
            _ if file.mode == Mode::Submodule => Self::Submodule,
            Some(_) => Self::Blob,
            None => Self::WorkingFile,
        }
    }
}

impl Repository {
    /// The text of each file as an editor would show it, in order. It is never an LFS pointer.
    pub(crate) fn read(&self, files: &[&Tracked]) -> Result<Vec<Version>> {
        let attributes = self.attributes(files.iter().map(|file| file.path.as_path()))?;
        let routed: Vec<_> = std::iter::zip(files, &attributes)
            .map(|(&file, attributes)| (file, Route::as_edited(file, attributes)))
            .collect();
        self.fetch_or_refuse(files)?;
        let mut versions = self.read_by(&routed)?;
        for ((file, attributes), version) in files.iter().zip(&attributes).zip(&mut versions) {
            if attributes.is_filtered && file.mode.is_regular() {
                if file.id.is_some() {
                    self.finish_checkout(file, version)?;
                }
                transcode(version, attributes);
            }
        }
        Ok(versions)
    }

    /// One file as git stores it, or would store it.
    pub(super) fn read_as_stored(
        &self,
        file: &Tracked,
        attributes: &Attributes,
    ) -> Result<Version> {
        let versions = self.read_by(&[(file, Route::as_stored(file, attributes, false))])?;
        versions.into_iter().next().ok_or_else(|| Error::Absent(file.path.clone()))
    }

    /// The blob of each file, or `None` where it is damaged, absent or too large.
    pub(crate) fn read_available(&self, files: &[&Tracked]) -> Vec<Option<Vec<u8>>> {
        let read = |files: &[&Tracked]| {
            let blobs: Vec<_> = files.iter().filter_map(|file| blob(file)).collect();
            cat_file(self.git("cat-file"), &blobs, Filters::Off)
        };
        read(files).unwrap_or_else(|_| {
            let absent = self.absent(blobs_of(files)).unwrap_or_default();
            let is_here = |file: &Tracked| file.id.as_ref().is_some_and(|id| !absent.contains(id));
            let here: Vec<_> = files.iter().copied().filter(|file| is_here(file)).collect();
            let mut contents = read(&here).unwrap_or_default().into_iter();
            files.iter().map(|file| is_here(file).then(|| contents.next()).flatten()?).collect()
        })
    }

    pub(super) fn fetch_or_refuse(&self, files: &[&Tracked]) -> Result<()> {
        let absent = self.prefetch(files)?;
        match files.iter().find(|file| file.id.as_ref().is_some_and(|id| absent.contains(id))) {
            Some(file) => Err(Error::Absent(file.path.clone())),
            None => Ok(()),
        }
    }

    /// Reads the files in order, with one call of git for each route.
    pub(super) fn read_by(&self, files: &[(&Tracked, Route)]) -> Result<Vec<Version>> {
        let on = |wanted| files.iter().filter(move |it| it.1 == wanted).map(|it| it.0);
        let stored = |route, filters| {
            let blobs: Vec<_> = on(route).filter_map(blob).collect();
            cat_file(self.git("cat-file"), &blobs, filters).map(Vec::into_iter).map_err(|error| {
                let absent = self.absent(blobs.iter().map(|&(id, _)| id).collect());
                let absent = absent.unwrap_or_default();
                let lost = blobs.iter().find(|(id, _)| absent.contains(id));
                lost.map_or(error, |(_, path)| Error::Lost(path.into()))
            })
        };
        let mut blobs = stored(Route::Blob, Filters::Off)?;
        let mut checked_out = stored(Route::Checkout, Filters::On)?;
        let to_clean: Vec<_> = on(Route::Cleaned).map(|file| file.path.as_path()).collect();
        to_clean.iter().try_for_each(|path| self.refuse_special(path))?;
        let mut cleaned = self.clean(&to_clean)?.into_iter();
        let versions = files.iter().map(|&(file, route)| {
            let (path, mode) = (file.path.clone(), file.mode);
            let bytes = match (route, &file.id) {
                (Route::Blob, _) => blobs.next().flatten(),
                (Route::Checkout, _) => checked_out.next().flatten(),
                (Route::Cleaned, _) => cleaned.next().flatten(),
                (Route::Submodule, Some(commit)) => Some(commit.as_str().into()),
                (Route::Submodule, None) => Some(self.submodule_state(&path)?.into()),
                (Route::WorkingFile, _) => return self.read_working_file(path, mode),
            };
            Ok(Version { path, mode, bytes })
        });
        versions.collect()
    }

    /// Mends what smudging a blob cannot give: what a clean filter dropped, and LFS content.
    fn finish_checkout(&self, file: &Tracked, version: &mut Version) -> Result<()> {
        let (path, mode) = (file.path.clone(), file.mode);
        let is_on_disk = self.root.join(&path).symlink_metadata().is_ok_and(|it| it.is_file());
        if is_on_disk && self.hash_working_files(&[&path])?.first() == Some(&file.id) {
            *version = self.read_working_file(path, mode)?;
        } else if let Some(hash) = version.bytes.as_deref().and_then(lfs::pointed_hash) {
            *version = Version::read(&self.lfs_object(hash)?, path, mode)
                .map_err(|_| Error::NotDownloaded(file.path.clone()))?;
        }
        Ok(())
    }

    fn read_working_file(&self, path: PathBuf, mode: Mode) -> Result<Version> {
        self.refuse_special(&path)?;
        Version::read(&self.root.join(&path), path, mode)
    }

    /// Git lists a pipe that replaced a file as that file, and opening it would wait for ever.
    fn refuse_special(&self, path: &Path) -> Result<()> {
        match self.root.join(path).symlink_metadata().map(|metadata| metadata.file_type()) {
            Ok(kind) if !(kind.is_file() || kind.is_symlink() || kind.is_dir()) => {
                Err(Error::Special(path.into()))
            }
            _ => Ok(()),
        }
    }

    /// What `git add` would store. It refuses a file that is not in its stated encoding, which
    /// `git diff` takes as it is.
    fn clean(&self, paths: &[&Path]) -> Result<Vec<Option<Vec<u8>>>> {
        self.store_in_scratch(paths).or_else(|error| {
            // This fails where `git diff` would, as for a filter that is required and broken.
            self.hash_working_files(paths)?;
            let alone = |path: &&Path| match self.store_in_scratch(&[path]) {
                Ok(mut contents) => Ok(contents.pop().flatten()),
                Err(_) => Ok(self.read_working_file(path.into(), Mode::File)?.bytes),
            };
            if let Error::Git { .. } = error {
                paths.iter().map(alone).collect()
            } else {
                Err(error)
            }
        })
    }

    /// Git cannot print a cleaned file, so it stores it outside the repository and reads it back.
    fn store_in_scratch(&self, paths: &[&Path]) -> Result<Vec<Option<Vec<u8>>>> {
        if paths.is_empty() {
            return Ok(Vec::new());
        }
        let scratch = tempfile::tempdir().map_err(Error::NoScratch)?;
        let in_scratch = |name| self.git(name).env("GIT_OBJECT_DIRECTORY", Some(scratch.path()));
        // A warning about line endings is an error for a command that stores.
        let store = in_scratch("hash-object").setting("core.safecrlf=false").args(["-w"]);
        let ids = hash_files(store, paths)?;
        let blobs: Vec<_> = ids.iter().flatten().zip(paths.iter().copied()).collect();
        cat_file(in_scratch("cat-file"), &blobs, Filters::Off)
    }

    /// The names that files would get if they were added.
    pub(super) fn hash_working_files(&self, paths: &[&Path]) -> Result<Vec<Option<ObjectId>>> {
        hash_files(self.git("hash-object"), paths)
    }

    /// The commit that a submodule has checked out, marked as `git diff` marks uncommitted changes.
    fn submodule_state(&self, path: &Path) -> Result<String> {
        let inside = |name| {
            let git = Git::new(&self.root.join(path), name);
            ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"]
                .iter()
                .fold(git, |git, variable| git.env(variable, None))
        };
        let head = inside("rev-parse").args(["--verify", "--quiet", "HEAD"]).run()?;
        let Some(commit) = ObjectId::parse(&head.output) else { return Ok(String::new()) };
        let is_clean =
            inside("status").args(["--porcelain", "--untracked-files=no"]).output()?.is_empty();
        Ok(format!("{}{}", commit.as_str(), if is_clean { "" } else { "-dirty" }))
    }
}

fn blob(file: &Tracked) -> Option<Blob<'_>> {
    Some((file.id.as_ref()?, &file.path))
}

fn hash_files(hash_object: Git, paths: &[&Path]) -> Result<Vec<Option<ObjectId>>> {
    if paths.is_empty() {
        return Ok(Vec::new());
    }
    let mut input = Vec::new();
    for path in paths {
        input.push(b'"');
        for byte in path_bytes(path) {
            match byte {
                b'"' | b'\\' | ..b' ' => input.extend(format!("\\{byte:03o}").as_bytes()),
                _ => input.push(byte),
            }
        }
        input.extend(b"\"\n");
    }
    let output = hash_object.args(["--stdin-paths"]).input(input).output()?;
    Ok(output.split_inclusive(|&byte| byte == b'\n').map(ObjectId::parse).collect())
}

/// Turns a checked-out file into UTF-8, if it has a `working-tree-encoding` that is known here.
fn transcode(version: &mut Version, attributes: &Attributes) {
    let encoding = attributes.encoding.as_ref().and_then(|it| Encoding::for_label(it.as_bytes()));
    if let (Some(encoding), Some(bytes)) = (encoding, &mut version.bytes)
        && let (text, _, false) = encoding.decode(bytes)
    {
        *bytes = text.into_owned().into();
    }
}
