//! Turns bytes into text without loss: two inputs give the same text and form only if they are equal.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rustc_hash::FxHashSet;

use super::ReadingNote;
use super::encode::encode;

/// As in git, a NUL byte this near the start marks a binary file.
const BINARY_PROBE: usize = 8000;
/// An encoding is told by about so many bytes. More would cost time and hardly change the answer.
const SAMPLE_BYTES: usize = 1 << 16;

/// How a text was stored, and how that is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// UTF-8.
    Plain,
    /// It starts with a byte order mark.
    Marked(&'static Encoding),
    UnmarkedUtf16(&'static Encoding),
    /// A coding line names the encoding.
    Declared(&'static Encoding),
    Guessed(&'static Encoding),
    /// An editor shows the file so, which is another way than ours. `is_utf8` says whether the file's
    /// bytes are valid UTF-8.
    Shown {
        charset: Charset,
        is_utf8: bool,
    },
}

/// An encoding that an editor may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Charset {
    Standard(&'static Encoding),
    /// Each byte is the character of its number. The library takes that name for Windows-1252.
    Latin1,
    /// Only its ASCII is known.
    Unknown,
}

impl Charset {
    fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Self::Standard(encoding) => encode(encoding, text),
            Self::Latin1 => text.chars().map(|it| u8::try_from(it).ok()).collect(),
            Self::Unknown => text.is_ascii().then(|| text.into()),
        }
    }

    /// `None` unless the text would be stored as these very bytes. Some encodings spell one
    /// character in two ways, and those must stay different.
    pub(super) fn decode(self, bytes: &[u8]) -> Option<String> {
        let text = match self {
            Self::Standard(encoding) => strictly(encoding, bytes)?,
            Self::Latin1 | Self::Unknown => encoding_rs::mem::decode_latin1(bytes).into(),
        };
        (self.encode(&text)? == bytes).then_some(text)
    }
}

impl Form {
    pub(super) fn charset(self) -> Charset {
        match self {
            Self::Plain => Charset::Standard(UTF_8),
            Self::Marked(it) | Self::UnmarkedUtf16(it) | Self::Declared(it) | Self::Guessed(it) => {
                Charset::Standard(it)
            }
            Self::Shown { charset, .. } => charset,
        }
    }

    /// Whether it is an encoding from before Unicode, which two programs may well read differently.
    pub(crate) fn is_legacy(self) -> bool {
        matches!(self, Self::Declared(_) | Self::Guessed(_) | Self::Shown { .. })
    }

    /// The bytes that would be read as `text` in this form; `None` if it lacks a character.
    pub(crate) fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Self::Marked(encoding) => encode(encoding, &["\u{feff}", text].concat()),
            _ => self.charset().encode(text),
        }
    }

    /// Whether a version that was read in this form is to be read as another version of its file was.
    pub(super) fn yields_to(self, other: Self) -> bool {
        match (self, other) {
            (Self::Plain, Self::Shown { is_utf8, .. }) => is_utf8,
            (Self::Declared(_) | Self::Guessed(_), Self::Shown { is_utf8, .. }) => !is_utf8,
            (Self::Guessed(_), Self::Declared(_) | Self::Guessed(_)) => true,
            _ => false,
        }
    }

    /// What the reader should know about how the text was read.
    pub(super) fn note(self) -> Option<ReadingNote> {
        match self {
            Self::Plain | Self::Marked(_) | Self::Shown { .. } => None,
            Self::Declared(encoding) => Some(ReadingNote::DeclaredEncoding(encoding.name())),
            Self::Guessed(encoding) | Self::UnmarkedUtf16(encoding) => {
                Some(ReadingNote::GuessedEncoding(encoding.name()))
            }
        }
    }
}

/// The text and its form, or the bytes again if they are binary.
pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, Form), Vec<u8>> {
    if let Some((encoding, mark)) = Encoding::for_bom(&bytes)
        && let Some(text) = strictly(encoding, &bytes[mark..])
        && !looks_binary(text.as_bytes())
    {
        return Ok((text, Form::Marked(encoding)));
    }
    if looks_binary(&bytes) {
        return unmarked_utf16(&bytes).ok_or(bytes);
    }
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return Ok((text, Form::Plain)),
        Err(error) => error.into_bytes(),
    };
    Ok(by_coding_line(&bytes).unwrap_or_else(|| {
        let encoding = guess(&[&bytes]);
        (encoding.decode_without_bom_handling(&bytes).0.into(), Form::Guessed(encoding))
    }))
}

/// One encoding for all these versions of a file, in which each is read without loss.
pub(super) fn guess(versions: &[&[u8]]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for bytes in versions {
        detector.feed(&sample(bytes), false);
    }
    let guessed = detector.guess(None, Utf8Detection::Deny);
    let is_lossless = |bytes: &&[u8]| Charset::Standard(guessed).decode(bytes).is_some();
    // Windows-1252 gives every byte a character of its own.
    if versions.iter().all(is_lossless) { guessed } else { WINDOWS_1252 }
}

/// The first lines that are not in ASCII, each with a line break.
pub(super) fn sample(bytes: &[u8]) -> Vec<u8> {
    let mut sample = Vec::new();
    for line in bytes.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_ascii()) {
        sample.extend(line);
        sample.push(b'\n');
        if sample.len() > SAMPLE_BYTES {
            break;
        }
    }
    sample
}

/// Whether two files have a line in common that is not in ASCII.
pub(super) fn share_a_line(first: &[u8], second: &[u8]) -> bool {
    let [first, second] = [first, second].map(sample);
    let is_break = |byte: &u8| *byte == b'\n';
    let lines: FxHashSet<_> = first.split_inclusive(is_break).collect();
    second.split_inclusive(is_break).any(|line| lines.contains(line))
}

fn looks_binary(bytes: &[u8]) -> bool {
    memchr::memchr(0, &bytes[..bytes.len().min(BINARY_PROBE)]).is_some()
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Into::into)
}

/// Code in UTF-16 is nearly all printable ASCII once decoded, which no binary format is.
/// The detector of encodings does not know UTF-16.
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
        .then_some((text, Form::UnmarkedUtf16(encoding)))
}

/// Reads `coding: NAME` or `coding=NAME` from the first two lines, as Python, Emacs and Vim do.
fn by_coding_line(bytes: &[u8]) -> Option<(String, Form)> {
    let encoding = bytes.split(|&byte| byte == b'\n').take(2).find_map(|line| {
        let after = &line[memchr::memmem::find(line, b"coding")? + "coding".len()..];
        let name = after.strip_prefix(b":").or(after.strip_prefix(b"="))?.trim_ascii_start();
        let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
        encoding_named(&name.iter().take_while(is_part).map(|&b| b as char).collect::<String>())
    })?;
    // A line that can be read as ASCII is not in UTF-16, whatever it says.
    let encoding = encoding.output_encoding();
    Some((Charset::Standard(encoding).decode(bytes)?, Form::Declared(encoding)))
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
