//! Reads the file that git describes in the arguments of an external diff.

use std::ffi::OsString;
use std::path::Path;

use super::{ObjectId, Repository, Tracked};
use crate::sides::{Side, Sides};
use crate::workspace::{Entry, Mode, Result, Version};

/// `FILE ID MODE`.
type Described<'a> = &'a [OsString; 3];

/// `rest` is empty for an unmerged path. Otherwise it describes both sides, and for a rename or a
/// copy goes on with the new path and the lines that git would print above the patch.
pub(crate) fn entry(path: &Path, rest: &[OsString]) -> Result<Entry> {
    let ([old, new], renaming) = rest.as_chunks::<3>() else {
        let unknown =
            Some(Version { path: path.into(), mode: Mode::File, bytes: Some(Vec::new()) });
        return Ok(Entry { is_conflicted: true, ..Entry::new(unknown.clone(), unknown) });
    };
    let new_path = renaming.first().map_or(path, Path::new);
    let mut entry = Entry::new(read(path, old)?, read(new_path, new)?);
    entry.is_copy = header_says(rest, b"copy from ");
    // Outside a repository, what git has passed is all there is to know.
    follow_attributes(&mut entry, Sides { old, new });
    Ok(entry)
}

/// Whether both sides are versions of one file. Those of a copy, or of `--no-index`, are not.
pub(crate) fn is_one_file(path: &Path, rest: &[OsString]) -> bool {
    rest.get(6).is_none_or(|new_path| new_path == path) || header_says(rest, b"rename from ")
}

fn read(path: &Path, [file, _, mode]: Described) -> Result<Option<Version>> {
    if mode == "." {
        return Ok(None);
    }
    let mode = Mode::from_octal(mode.as_encoded_bytes()).unwrap_or(Mode::File);
    let mut version = Version::read(Path::new(file), path.into(), mode)?;
    if let (Mode::Submodule, Some(bytes)) = (version.mode, &mut version.bytes) {
        *bytes = bytes.strip_prefix(b"Subproject commit ").unwrap_or(bytes).trim_ascii().to_vec();
    }
    Ok(Some(version))
}

fn header_says(rest: &[OsString], start: &[u8]) -> bool {
    let Some(header) = rest.get(7) else { return false };
    let mut lines = header.as_encoded_bytes().split(|&byte| byte == b'\n');
    lines.nth(1).is_some_and(|line| {
        // With colour, an escape sequence comes first.
        let escape_end = if line.starts_with(b"\x1b") { memchr::memchr(b'm', line) } else { None };
        line[escape_end.map_or(0, |end| end + 1)..].starts_with(start)
    })
}

/// Git passes files as a checkout would write them, though it compares them as stored.
fn follow_attributes(entry: &mut Entry, sides: Sides<Described>) -> Option<()> {
    let repository = Repository::discover(Path::new(".")).ok()??;
    let attributes = repository.attributes([entry.path()]).ok()?.pop()?;
    (entry.withheld, entry.language) = (attributes.withheld, attributes.language);
    let stored = |side: Side| {
        let Some(Version { path, mode, .. }) = &entry.versions[side] else { return Some(None) };
        let id = ObjectId::parse(sides[side][1].as_encoded_bytes());
        let file = Tracked { path: path.clone(), mode: *mode, id };
        repository.read_as_stored(&file, &attributes).ok().map(Some)
    };
    if attributes.is_converted() {
        entry.versions = Sides { old: stored(Side::Old)?, new: stored(Side::New)? };
    }
    Some(())
}
