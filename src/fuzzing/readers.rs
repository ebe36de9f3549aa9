//! The oracles for the readers of bytes: each holds one against a round trip or a naive twin.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::syntax::{ColumnUnit, Document, LanguageChoice, LineIndex, ParseLimits, Position};
use crate::tree::{Forest, ForestBuilder, Labels};

/// Whatever is read prints as something that reads the same, and any text can be a label.
pub fn brackets(data: &[u8]) {
    let text = String::from_utf8_lossy(data);
    let (mut labels, mut builder) = (Labels::new(), ForestBuilder::new());
    builder.open(labels.intern(&text));
    builder.leaf(labels.intern(&text));
    let read = Forest::from_brackets(&text, &mut labels);
    if let Err(error) = &read {
        let line = text.split('\n').nth(error.line - 1);
        assert!(line.and_then(|line| line.chars().nth(error.column - 1)).is_some());
    }
    for forest in read.into_iter().chain([builder.finish()]) {
        assert_eq!(Forest::from_brackets(&forest.to_brackets(&labels), &mut labels), Ok(forest));
    }
}

/// Different bytes never compare equal. The rivals are the input's neighbours, and its own text
/// spelled in other encodings.
pub fn decode(data: &[u8]) {
    let read = |bytes: &[u8]| {
        Document::from_bytes("a", bytes.to_vec(), LanguageChoice::Detect, ParseLimits::default())
    };
    let document = read(data);
    let text = document.text();
    let utf16 = |spell: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(spell).collect();
    let spellings = [
        (text.as_bytes().to_vec(), &b"\xEF\xBB\xBF"[..]),
        (utf16(u16::to_le_bytes), b"\xFF\xFE"),
        (utf16(u16::to_be_bytes), b"\xFE\xFF"),
    ];
    let mut rivals = vec![data.to_vec(), WINDOWS_1252.encode(text).0.into_owned()];
    for (bytes, mark) in spellings {
        let marked = [mark, &bytes].concat();
        assert!(
            text.contains('\0') || read(&marked).text() == text,
            "an encoding changes the text"
        );
        rivals.extend([bytes, marked]);
    }
    for encoding in [UTF_16LE, UTF_16BE] {
        rivals.push(encoding.decode(data).0.into_owned().into_bytes());
    }
    if let Some((last, rest)) = data.split_last() {
        rivals.extend((0..8).map(|bit| [rest, &[last ^ (1 << bit)]].concat()));
        rivals.push(rest.to_vec());
    }
    for rival in rivals {
        assert_eq!(document.has_same_bytes(&read(&rival)), data == rival);
    }
}

/// Offsets, lines and columns agree with a count made character by character.
pub fn positions(data: &[u8]) {
    let text = &*String::from_utf8_lossy(data);
    let index = LineIndex::new(text);
    for unit in [ColumnUnit::Byte, ColumnUnit::Utf16, ColumnUnit::Character] {
        let mut expected = Position { line: 0, column: 0 };
        for (offset, character) in text.char_indices() {
            let width = match unit {
                ColumnUnit::Byte => character.len_utf8(),
                ColumnUnit::Utf16 => character.len_utf16(),
                ColumnUnit::Character => 1,
            };
            for inside in offset..offset + character.len_utf8() {
                assert_eq!(index.position(text, inside, unit), expected);
            }
            // No position lies between the CR and the LF of one line break.
            let start = offset - usize::from(character == '\n' && text[..offset].ends_with('\r'));
            for column in expected.column..expected.column + width {
                assert_eq!(index.offset(text, Position { column, ..expected }, unit), start);
            }
            expected.column += width;
            if character == '\n' || character == '\r' && !text[offset + 1..].starts_with('\n') {
                assert_eq!(
                    index.offset(text, Position { column: usize::MAX, ..expected }, unit),
                    start
                );
                expected = Position { line: expected.line + 1, column: 0 };
            }
        }
        assert_eq!(index.position(text, usize::MAX, unit), expected);
        assert_eq!(index.offset(text, Position { line: usize::MAX, column: 0 }, unit), text.len());
        assert_eq!(index.count(text), expected.line + usize::from(expected.column > 0));
    }
}

/// Any stream of the language server's input ends, and no body costs the message after it.
pub fn frames(data: &[u8]) {
    let read_all = |mut input: &[u8]| -> Vec<_> {
        std::iter::from_fn(|| crate::lsp::read_frame(&mut input)).take(data.len() + 3).collect()
    };
    assert!(read_all(data).len() <= data.len());
    let header = format!("Content-Length: {}\r\n\r\n", data.len());
    let messages = read_all(&[header.as_bytes(), data, b"Content-Length: 1\r\n\r\n7"].concat());
    assert_eq!(messages[1..], [Ok(7.into())]);
    if let Ok(json) = serde_json::from_slice(data) {
        assert_eq!(messages[0], Ok(json));
    }
}

/// Git's output is read without a panic however garbled, and any name or content survives it.
pub fn git(data: &[u8]) {
    crate::workspace::git::oracle::check_output(data);
}
