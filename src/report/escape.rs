//! Shows as text the characters that would steer a terminal, or hide or reorder what a reader sees.

use std::borrow::Cow;
use std::path::Path;

pub(super) fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(character,
            '\u{ad}' | '\u{61c}' | '\u{180e}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}' | '\u{feff}' | '\u{fff9}'..='\u{fffb}' | '\u{e0000}'..='\u{e007f}')
}

/// How such a character is written in a string literal.
pub(super) fn spelled(character: char) -> String {
    match character {
        '\t' | '\n' | '\r' => character.escape_default().to_string(),
        ..='\u{7f}' => format!("\\x{:02x}", u32::from(character)),
        _ => character.escape_unicode().to_string(),
    }
}

/// `text` on one line, with nothing in it that acts or hides.
pub(crate) fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_hidden) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if is_hidden(character) {
            shown.push_str(&spelled(character))
        } else {
            shown.push(character)
        }
    }
    shown.into()
}

/// Like [`visible`], and bytes that are not UTF-8 are spelled too.
pub(crate) fn visible_path(path: &Path) -> String {
    let mut shown = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        shown.push_str(&visible(chunk.valid()));
        shown.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    shown
}

/// Cuts a message so that the parts with odd indices are the code that it quotes in backticks.
pub(super) fn quoted_parts(message: &str) -> Vec<&str> {
    let parts: Vec<_> = message.split('`').collect();
    // An odd or doubled backtick belongs to the quoted code, so the quotes cannot be told apart.
    if parts.len() % 2 == 0 || message.contains("``") { vec![message] } else { parts }
}
