//! Reads whole files, and refuses those that are too large.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{Error, Result};
use crate::syntax::MAX_INPUT_BYTES;

/// The bytes of a file, a device or a pipe.
pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(Error::reading(path))?;
    let size = file.metadata().map_err(Error::reading(path))?.len();
    read_limited(file, size, path)
}

pub(crate) fn read_standard_input() -> Result<Vec<u8>> {
    read_limited(std::io::stdin().lock(), 0, Path::new("standard input"))
}

/// A pipe does not know its size, so the limit is checked before reading and again after.
fn read_limited(reader: impl Read, stated_size: u64, path: &Path) -> Result<Vec<u8>> {
    if stated_size > MAX_INPUT_BYTES {
        return Err(Error::TooLarge(path.into()));
    }
    let mut bytes = Vec::with_capacity(stated_size as usize + 1);
    match reader.take(MAX_INPUT_BYTES + 1).read_to_end(&mut bytes).map_err(Error::reading(path))? {
        size if size as u64 > MAX_INPUT_BYTES => Err(Error::TooLarge(path.into())),
        _ => Ok(bytes),
    }
}
