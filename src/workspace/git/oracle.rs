//! What must hold of the readers of git's output whatever bytes they get, for tests and the fuzzer.

use super::blobs::read_blob;
use super::listing::{raw_changes, records, staged_file, tree_files};

/// Panics if a reader invents a name or content, or passes the limit on size.
pub(crate) fn check_output(output: &[u8]) {
    const LIMIT: u64 = 40;
    let is_from_output = |part: &[u8]| memchr::memmem::find(output, part).is_some();
    let changed =
        raw_changes(output).flat_map(|change| [change.files.old, change.files.new]).flatten();
    let staged = records(output).filter_map(staged_file).map(|(file, _)| file);
    for file in tree_files(output).chain(changed).chain(staged) {
        assert!(!cfg!(unix) || is_from_output(file.path.as_os_str().as_encoded_bytes()));
        assert!(file.id.is_none_or(|id| is_from_output(id.as_str().as_bytes())));
    }
    if let Ok(Some(blob)) = read_blob(&mut &output[..], b"\nend\n", LIMIT) {
        assert!(blob.len() as u64 <= LIMIT && is_from_output(&blob));
    }
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn garbled_output_is_never_misread(output in "(:|100644 |160000 |ab |00 |blob |7|U|\t|\n|end\n|\0|.){0,40}") {
        check_output(output.as_bytes());
    }
}
