//! Reads many blobs in one call of git.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufRead, Read};
use std::path::Path;

use super::ObjectId;
use super::process::{Git, path_bytes};
use crate::syntax::MAX_INPUT_BYTES;
use crate::workspace::Result;

/// How much of a blob is read before its size is checked again.
const CHUNK_BYTES: u64 = 1 << 20;

/// A blob, and the path whose attributes choose its filters.
pub(super) type Blob<'a> = (&'a ObjectId, &'a Path);

/// Whether a blob is converted as for a checkout.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Filters {
    On,
    Off,
}

/// The content of each blob, or `None` if it is too large. `git` is a call of `cat-file`.
pub(super) fn cat_file(git: Git, blobs: &[Blob], filters: Filters) -> Result<Vec<Option<Vec<u8>>>> {
    if blobs.is_empty() {
        return Ok(Vec::new());
    }
    // With filters, the size that git announces is the size before them. So each blob is followed
    // by a request for a name that cannot exist, and git's reply to that marks the blob's end.
    let marker = format!("end?{:016x}", RandomState::new().hash_one(0));
    let mut input = Vec::new();
    for (id, path) in blobs {
        input.extend(id.as_str().as_bytes());
        if filters == Filters::On {
            // The path only selects attributes, and a line break in it would end the request.
            let path = path_bytes(path).into_iter();
            input.push(b' ');
            input.extend(path.map(|byte| if byte == b'\n' { b'?' } else { byte }));
        }
        input.extend(format!("\n{marker}\n").as_bytes());
    }
    let end = format!("\n{marker} missing\n");
    git.args(["--batch", "--buffer"])
        .args((filters == Filters::On).then_some("--filters"))
        .input(input)
        .stream(|reader| {
            blobs.iter().map(|_| read_blob(reader, end.as_bytes(), MAX_INPUT_BYTES)).collect()
        })?
        .success()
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
