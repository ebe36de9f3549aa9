//! Turns bytes into text without loss: two inputs give the same text and form only if they are equal.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::ReadingNote;

/// As in git, a NUL byte this near the start marks a binary file.
const BINARY_PROBE: usize = 8000;

/// How a text was stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Form {
    encoding: &'static Encoding,
    origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    Default,
    ByteOrderMark,
    CodingLine,
    Guess,
}

impl Form {
    pub(super) const PLAIN: Self = Self { encoding: UTF_8, origin: Origin::Default };

    /// The bytes that would be read as `text` in this form; `None` if it lacks a character.
    pub(super) fn encode(self, text: &str) -> Option<Vec<u8>> {
        let mark = if self.origin == Origin::ByteOrderMark { "\u{feff}" } else { "" };
        super::encode::encode(self.encoding, &[mark, text].concat())
    }

    /// What the reader should know about how the text was read.
    pub(super) fn note(self) -> Option<ReadingNote> {
        let name = self.encoding.name();
        match self.origin {
            Origin::Default | Origin::ByteOrderMark => None,
            Origin::CodingLine => Some(ReadingNote::DeclaredEncoding(name)),
            Origin::Guess => Some(ReadingNote::GuessedEncoding(name)),
        }
    }
}

/// The text and its form, or the bytes again if they are binary.
pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, Form), Vec<u8>> {
    if let Some((encoding, mark)) = Encoding::for_bom(&bytes)
        && let Some(text) = strictly(encoding, &bytes[mark..])
        && !looks_binary(text.as_bytes())
    {
        return Ok((text, Form { encoding, origin: Origin::ByteOrderMark }));
    }
    if looks_binary(&bytes) {
        return unmarked_utf16(&bytes).ok_or(bytes);
    }
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return Ok((text, Form::PLAIN)),
        Err(error) => error.into_bytes(),
    };
    Ok(by_coding_line(&bytes).unwrap_or_else(|| {
        // Windows-1252 gives every byte a character of its own.
        let text = WINDOWS_1252.decode_without_bom_handling(&bytes).0.into_owned();
        (text, Form { encoding: WINDOWS_1252, origin: Origin::Guess })
    }))
}

fn looks_binary(bytes: &[u8]) -> bool {
    memchr::memchr(0, &bytes[..bytes.len().min(BINARY_PROBE)]).is_some()
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Into::into)
}

/// Code in UTF-16 is nearly all printable ASCII once decoded, which no binary format is.
fn unmarked_utf16(bytes: &[u8]) -> Option<(String, Form)> {
    let encoding = match bytes {
        [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        _ => return None,
    };
    let text = strictly(encoding, bytes)?;
    let has_controls = text.chars().any(|c| c.is_control() && !c.is_whitespace());
    let ascii = text.bytes().filter(u8::is_ascii).count();
    (!has_controls && ascii * 4 >= text.chars().count() * 3)
        .then_some((text, Form { encoding, origin: Origin::Guess }))
}

/// Reads `coding: NAME` or `coding=NAME` from the first two lines, as Python, Emacs and Vim do.
fn by_coding_line(bytes: &[u8]) -> Option<(String, Form)> {
    let encoding = bytes.split(|&byte| byte == b'\n').take(2).find_map(|line| {
        let after = &line[memchr::memmem::find(line, b"coding")? + "coding".len()..];
        let name = after.strip_prefix(b":").or(after.strip_prefix(b"="))?.trim_ascii_start();
        let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
        encoding_named(&name.iter().take_while(is_part).map(|&b| b as char).collect::<String>())
    })?;
    let text = strictly(encoding, bytes)?;
    // Some legacy encodings spell one character in two ways, and those must stay different.
    (*encoding.encode(&text).0 == *bytes)
        .then_some((text, Form { encoding, origin: Origin::CodingLine }))
}

fn encoding_named(name: &str) -> Option<&'static Encoding> {
    let spellings = [
        name.to_owned(),
        name.replace('_', "-"),
        name.replace(['-', '_'], ""),
        name.replace("cp932", "shift_jis").replace("cp936", "gbk").replace("cp949", "euc-kr"),
    ];
    spellings.iter().find_map(|spelling| Encoding::for_label_no_replacement(spelling.as_bytes()))
}
