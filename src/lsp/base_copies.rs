//! Read-only copies of files as they are in the base, for an editor that can open only real files.

use std::ffi::OsStr;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{fs, io};

use tempfile::TempDir;

/// They lie in a private folder, which is removed when the server ends.
#[derive(Default)]
pub(super) struct BaseCopies(OnceLock<TempDir>);

impl BaseCopies {
    pub(super) fn write(&self, name: &OsStr, text: &str) -> io::Result<PathBuf> {
        let mut hasher = DefaultHasher::new();
        text.hash(&mut hasher);
        let folder = self.folder()?.join(format!("{:x}", hasher.finish()));
        let path = folder.join(name);
        if !path.exists() {
            fs::create_dir_all(folder)?;
            fs::write(&path, text)?;
            let mut permissions = fs::metadata(&path)?.permissions();
            permissions.set_readonly(true);
            fs::set_permissions(&path, permissions)?;
        }
        Ok(path)
    }

    fn folder(&self) -> io::Result<&Path> {
        if let Some(folder) = self.0.get() {
            return Ok(folder.path());
        }
        let folder = tempfile::Builder::new().prefix("treelens-base-").tempdir()?;
        Ok(self.0.get_or_init(|| folder).path())
    }
}
