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

/// Such as "1 file" and "2 copies".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        (_, None) if noun.ends_with('s') => format!("{count} {noun}es"),
        (_, None) => format!("{count} {noun}s"),
    }
}
