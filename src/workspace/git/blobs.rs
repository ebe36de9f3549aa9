//! Reads the content of listed files, all stored ones in one call, as a checkout would write them.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use super::process::Git;
use super::{ObjectId, Repository, Tracked};
use crate::syntax::MAX_INPUT_BYTES;
use crate::workspace::{Error, Mode, Result, Version};

/// How much of a blob is read before its size is checked again.
const CHUNK_BYTES: u64 = 1 << 20;

impl Repository {
    /// The content of each file, in order, with line endings and smudge filters applied to stored ones.
    pub(crate) fn read(&self, files: &[&Tracked]) -> Result<Vec<Version>> {
        let stored = |wanted: fn(Mode) -> bool| -> Vec<_> {
            let files = files.iter().filter(|file| wanted(file.mode));
            files.filter_map(|file| Some((file.id.as_ref()?, file.path.as_path()))).collect()
        };
        let mut regular = self.cat_file(&stored(Mode::is_regular), true)?.into_iter();
        // `cat-file` would filter the target of a link as though it were text.
        let mut links = self.cat_file(&stored(|mode| mode == Mode::Symlink), false)?.into_iter();
        let versions = files.iter().map(|&file| {
            let (path, mode) = (file.path.clone(), file.mode);
            let bytes = match (&file.id, mode) {
                (Some(commit), Mode::Submodule) => Some(commit.as_str().into()),
                (None, Mode::Submodule) => Some(self.submodule_state(&path)?.into()),
                (Some(_), Mode::Symlink) => links.next().flatten(),
                (Some(_), _) => regular.next().flatten(),
                (None, _) => return self.read_working_file(path, mode),
            };
            Ok(Version { path, mode, bytes })
        });
        versions.collect()
    }

    fn read_working_file(&self, path: PathBuf, mode: Mode) -> Result<Version> {
        let location = self.root.join(&path);
        // Git lists a pipe that replaced a file as that file, and opening it would wait for ever.
        match location.symlink_metadata().map(|metadata| metadata.file_type()) {
            Ok(kind) if !(kind.is_file() || kind.is_symlink() || kind.is_dir()) => {
                Err(Error::Special(path))
            }
            _ => Version::read(&location, path, mode),
        }
    }

    fn cat_file(
        &self,
        blobs: &[(&ObjectId, &Path)],
        filtered: bool,
    ) -> Result<Vec<Option<Vec<u8>>>> {
        if blobs.is_empty() {
            return Ok(Vec::new());
        }
        // With filters, the size that git announces is the size before them. So each blob is followed
        // by a request for a name that cannot exist, and git's reply to that marks the blob's end.
        let marker = format!("end?{:016x}", RandomState::new().hash_one(0));
        let mut input = Vec::new();
        for (id, path) in blobs {
            input.extend(id.as_str().as_bytes());
            if filtered {
                // The path only selects attributes, and a line break in it would end the request.
                let path = path.as_os_str().as_encoded_bytes().iter();
                input.push(b' ');
                input.extend(path.map(|&byte| if byte == b'\n' { b'?' } else { byte }));
            }
            input.extend(format!("\n{marker}\n").as_bytes());
        }
        let end = format!("\n{marker} missing\n");
        let git = self
            .git("cat-file")
            .args(["--batch", "--buffer"])
            .args(filtered.then_some("--filters"))
            .input(input);
        git.stream(|reader| {
            blobs.iter().map(|_| read_blob(reader, end.as_bytes(), MAX_INPUT_BYTES)).collect()
        })?
        .success()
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

/// Reads `ID blob SIZE`, a line break, and the content up to `end`. A blob over `limit` is skipped.
pub(super) fn read_blob(
    reader: &mut dyn BufRead,
    end: &[u8],
    limit: u64,
) -> io::Result<Option<Vec<u8>>> {
    let mut head = String::new();
    reader.read_line(&mut head)?;
    let size = head.trim_end().split_once(" blob ").and_then(|(_, size)| size.parse::<u64>().ok());
    let size = size.ok_or_else(|| {
        io::Error::other(format!("no blob in `{}`; try `git fsck`", head.trim_end()))
    })?;
    let mut is_too_large = size > limit;
    let mut bytes = Vec::with_capacity(if is_too_large { 0 } else { size as usize + end.len() });
    while !bytes.ends_with(end) {
        if (&mut *reader).take(CHUNK_BYTES).read_until(b'\n', &mut bytes)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let content = bytes.len().saturating_sub(end.len());
        is_too_large |= content as u64 > limit;
        if is_too_large {
            bytes.drain(..content);
        }
    }
    bytes.truncate(bytes.len() - end.len());
    Ok((!is_too_large).then_some(bytes))
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    const END: &[u8] = b"\nend?1 missing\n";

    proptest! {
        #[test]
        fn blobs_come_back_whatever_size_is_announced(blobs in vec(("(\n|end|missing|\0|.){0,30}", 0..60_u64), 1..5)) {
            let reply = |(text, size): &(String, u64)| [format!("ab blob {size}\n{text}").as_bytes(), END].concat();
            let stream: Vec<u8> = blobs.iter().flat_map(reply).collect();
            let mut reader = stream.as_slice();
            for (text, size) in &blobs {
                let expected = (text.len() <= 50 && *size <= 50).then(|| text.as_bytes().to_vec());
                prop_assert_eq!(read_blob(&mut reader, END, 50).unwrap(), expected);
            }
        }

        #[test]
        fn a_cut_reply_is_an_error(cut in 0..28_usize) {
            let reply = [b"ab blob 3\nabc", END].concat();
            prop_assert!(read_blob(&mut &reply[..cut], END, 50).is_err());
        }
    }
}
