//! Puts changes into words.

/// The most characters of code in a message.
const QUOTE_LENGTH: usize = 48;

/// The start of `code` on one line, in backticks.
pub(crate) fn quoted(code: &str) -> String {
    let mut shown = String::new();
    let words =
        code.split_ascii_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars()));
    for (count, character) in words.skip(1).enumerate() {
        if count == QUOTE_LENGTH {
            shown.truncate(shown.trim_end().len());
            shown.push('…');
            break;
        }
        shown.push(character);
    }
    if shown.is_empty() { "blanks".to_owned() } else { format!("`{shown}`") }
}

/// `1 line`, `2 lines`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
