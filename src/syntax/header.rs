//! Reads the comments at the top of a file, without parsing it.

use super::marks::MARKS;

/// A generator says that it wrote a file at its top, after a licence at most.
const HEADER_BYTES: usize = 2048;

/// The line near the top which says that the file is generated. A generator holds the same words in
/// a string, and documentation may speak of other generated code, so only what precedes the code
/// and is about the file counts.
pub(crate) fn generated_notice(text: &str) -> Option<&str> {
    let header = &text[..text.floor_char_boundary(HEADER_BYTES)];
    let (marks, mut closer) = (&MARKS.header, None);
    for written in header.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let line = written.to_ascii_lowercase();
        let mut rest = line.as_str();
        if closer.is_none() {
            let mut blocks = marks.block_comments.iter().chain(&marks.block_documentation);
            match blocks.find(|[opener, _]| line.starts_with(opener)) {
                Some([opener, end]) => (rest, closer) = (&line[opener.len()..], Some(end)),
                None if line.starts_with(&marks.line_comments[..]) => {}
                None => return None,
            }
        }
        let is_documentation = marks.block_documentation.iter().any(|[_, end]| closer == Some(end))
            || marks.line_documentation.iter().any(|opener| line.starts_with(opener));
        let sentence = rest.trim_start_matches(&marks.before_sentence[..]);
        let is_about_file = !is_documentation || sentence.starts_with(&marks.about_file);
        let says =
            |sign: &String| sentence.starts_with(sign) || is_about_file && line.contains(sign);
        if marks.generated.iter().any(says) {
            return Some(written);
        }
        closer = closer.filter(|end| !rest.contains(end.as_str()));
    }
    None
}
