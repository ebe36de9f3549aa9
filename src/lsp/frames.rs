//! Splits the client's bytes into JSON messages, and carries on after a bad one.

use std::io::{BufRead, Read};

use serde_json::Value;

const LENGTH_HEADER: &[u8] = b"content-length:";
/// A header line is read in pieces of at most this size.
const MAX_HEADER_BYTES: u64 = 1 << 16;
/// Room for the largest file that treelens reads, with its escapes.
const MAX_BODY_BYTES: u64 = 2 * crate::syntax::MAX_INPUT_BYTES;

/// The next message, or what is wrong with it; `None` at the end of the input.
pub(crate) fn read(input: &mut impl BufRead) -> Option<Result<Value, String>> {
    let Some(length) = read_headers(input)? else {
        return Some(Err("the message has no valid Content-Length header".into()));
    };
    let mut body = input.take(length);
    if length > MAX_BODY_BYTES {
        std::io::copy(&mut body, &mut std::io::sink()).ok()?;
        return Some(Err(format!("the message is larger than {} MiB", MAX_BODY_BYTES >> 20)));
    }
    let mut bytes = Vec::new();
    body.read_to_end(&mut bytes).ok().filter(|&read| read as u64 == length)?;
    let parsed =
        serde_json::from_slice(&bytes).or_else(|_| serde_json::from_slice(&make_unicode(&bytes)));
    Some(parsed.map_err(|error| error.to_string()))
}

/// Reads up to a blank line. The header is looked for anywhere in a line, because the body of a
/// message without a length runs into the next message.
fn read_headers(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut length, mut has_headers) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        line.make_ascii_lowercase();
        if let Some(at) = memchr::memmem::rfind(&line, LENGTH_HEADER) {
            length = String::from_utf8_lossy(&line[at + LENGTH_HEADER.len()..]).trim().parse().ok();
        }
        match line.trim_ascii().is_empty() {
            true if has_headers => return Some(length),
            true => {}
            false => has_headers = true,
        }
    }
}

/// Puts U+FFFD for invalid UTF-8 and for escaped halves of surrogate pairs. Editors can hold both,
/// and after one dropped edit every later position would be wrong.
fn make_unicode(json: &[u8]) -> Vec<u8> {
    let mut json = String::from_utf8_lossy(json).into_owned().into_bytes();
    let unit_at = |json: &[u8], at: usize| {
        let digits = json.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while let Some(skipped) = json.get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += skipped;
        match (unit_at(&json, at), unit_at(&json, at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => at += 6,
            (Some(0xD800..=0xDFFF), _) => json[at..at + 6].copy_from_slice(b"\\ufffd"),
            _ => {}
        }
        at += 2;
    }
    json
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(mut input: &[u8], expected: &[&str]) {
        let show =
            |message: Result<Value, _>| message.map_or("error".into(), |json| json.to_string());
        assert_eq!(std::iter::from_fn(|| read(&mut input)).map(show).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn reads_on_after_bad_messages() {
        check(b"content-length: 1\r\nContent-Type: x\r\n\r\n1Content-Length:1\n\n2", &["1", "2"]);
        check(b"Content-Length: 1\r\n\r\n{Content-Length: 1\r\n\r\n2", &["error", "2"]);
        check(b"Content-Length: x\r\n\r\n{}Content-Length: 1\r\n\r\n2", &["error", "2"]);
        check(b"Content-Length: 0\r\n\r\nContent-Length: 1\r\n\r\n2", &["error", "2"]);
        check(b"Content-Length: 9\r\n\r\n1", &[]);
    }

    #[test]
    fn replaces_what_is_not_unicode() {
        check(b"Content-Length: 3\r\n\r\n\"\xff\"", &["\"\u{fffd}\""]);
        let json = br#""\ud83d\ud83d\ude00\\ud83d\ude00""#;
        let framed = [format!("Content-Length: {}\r\n\r\n", json.len()).as_bytes(), json].concat();
        check(&framed, &["\"\u{fffd}\u{1f600}\\\\ud83d\u{fffd}\""]);
    }
}
