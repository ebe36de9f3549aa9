//! What must hold of the readers of git's output whatever bytes they get, for tests and the fuzzer.

use super::blobs::read_blob;
use super::listing::{raw_changes, records, staged_file, tree_files};
use super::process::path_from;
use super::{ObjectId, Tracked};
use crate::sides::Sides;
use crate::workspace::Mode;

const END: &[u8] = b"\nend\n";
const LIMIT: u64 = 40;

/// Panics if a reader invents a name or content, or passes the limit on size.
pub(crate) fn check_output(output: &[u8]) {
    let is_from_output = |part: &[u8]| memchr::memmem::find(output, part).is_some();
    let changed =
        raw_changes(output).flat_map(|change| [change.files.old, change.files.new]).flatten();
    let staged = records(output).filter_map(staged_file).map(|(file, _)| file);
    for file in tree_files(output).chain(changed).chain(staged) {
        assert!(!cfg!(unix) || is_from_output(file.path.as_os_str().as_encoded_bytes()));
        assert!(file.id.is_none_or(|id| is_from_output(id.as_str().as_bytes())));
    }
    if let Ok(Some(blob)) = read_blob(&mut &output[..], END, LIMIT) {
        assert!(blob.len() as u64 <= LIMIT && is_from_output(&blob));
    }
    records(output).for_each(check_name);
    check_content(output);
}

/// Any name that git lists comes back as it was.
fn check_name(name: &[u8]) {
    let record = |head: &str| [head.as_bytes(), name, b"\0"].concat();
    let file = |id| Tracked { path: path_from(name), mode: Mode::File, id: ObjectId::parse(id) };
    assert!(tree_files(&record("100644 blob ab\t")).eq([file(b"ab")]));
    assert!(records(&record("100644 ab 2\t")).map(staged_file).eq([Some((file(b"ab"), b'2'))]));
    let files = Sides { old: Some(file(b"ab")), new: Some(file(b"00")) };
    let listed = record(":100644 100644 ab 00 M\0").repeat(2);
    assert!(raw_changes(&listed).map(|change| change.files).eq([files.clone(), files]));
}

/// So does any content, unless it is over the limit.
fn check_content(content: &[u8]) {
    // The real end marker is random, so no content holds it.
    if memchr::memmem::find(content, END.trim_ascii()).is_some() {
        return;
    }
    // A filter can make the content longer or shorter than git announces.
    let replies = [b"ab blob 3\n", content, END].concat().repeat(2);
    let mut reader = replies.as_slice();
    for _ in 0..2 {
        let blob = read_blob(&mut reader, END, LIMIT).expect("a whole reply");
        assert_eq!(blob.as_deref(), Some(content).filter(|it| it.len() as u64 <= LIMIT));
    }
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn garbled_output_is_never_misread(output in "(:|100644 |160000 |ab |00 |blob |7|U|\t|\n|end\n|\0|.){0,40}") {
        check_output(output.as_bytes());
    }
}
