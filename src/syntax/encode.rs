//! Turns text into the bytes of an encoding, without loss or not at all.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// `None` if the encoding lacks a character of `text`.
pub(crate) fn encode(encoding: &'static Encoding, text: &str) -> Option<Vec<u8>> {
    // The library only reads UTF-16.
    if encoding == UTF_16LE {
        return Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
    }
    if encoding == UTF_16BE {
        return Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    // Shift-JIS has no `¥`, and the library gives the byte of `\` for it without a word.
    let bytes = encoding.encode(text).0;
    (encoding.decode_without_bom_handling(&bytes).0 == text).then(|| bytes.into_owned())
}
