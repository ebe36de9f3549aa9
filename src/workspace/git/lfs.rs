//! Finds the content that a Git LFS pointer stands for, without downloading it.

use std::path::PathBuf;

use super::Repository;
use crate::workspace::Result;

/// The specification of Git LFS keeps a pointer under this size.
const MAX_POINTER_BYTES: usize = 1024;
const HASH_DIGITS: usize = 64;

/// The hash of the content, if `bytes` are a pointer.
pub(super) fn pointed_hash(bytes: &[u8]) -> Option<&str> {
    let is_pointer = bytes.len() < MAX_POINTER_BYTES && bytes.starts_with(b"version https://");
    let text = str::from_utf8(bytes).ok().filter(|_| is_pointer)?;
    let hash = text.lines().find_map(|line| line.strip_prefix("oid sha256:"))?;
    (hash.len() == HASH_DIGITS && hash.bytes().all(|it| it.is_ascii_hexdigit())).then_some(hash)
}

impl Repository {
    /// Where the content with a [`pointed_hash`] lies once it has been downloaded.
    pub(super) fn lfs_object(&self, hash: &str) -> Result<PathBuf> {
        let storage = self.setting(&["lfs.storage"])?.unwrap_or_else(|| "lfs".into());
        let objects = self.common_dir.join(storage).join("objects");
        Ok(objects.join(&hash[..2]).join(&hash[2..4]).join(hash))
    }
}
