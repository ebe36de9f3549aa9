//! Keeps text from a repository from becoming a link or markup in the editor.
//!
//! LSP calls a message plain text, but VS Code shows `[Fix it](command:...)` as a link that runs
//! the command, and has no escape for it. So a blank is put in: `[Fix it] (command:...)`.

/// For messages, errors, buttons and lenses, in which editors look for links, tags and icons.
pub(super) fn notice(text: &str) -> String {
    separate(text, |character, rest| match character {
        ']' => rest.starts_with(['(', '[', ':']),
        '$' => rest.starts_with('('),
        '<' => rest.starts_with(|next: char| next.is_ascii_alphabetic() || "/!?".contains(next)),
        _ => false,
    })
}

/// For diagnostics, titles and labels. They are shown as plain text and quote code, so `f[0](x)`
/// stays as it is. Only a link to an address is broken, as a client may put them in a message.
pub(super) fn plain(text: &str) -> String {
    separate(text, |character, rest| {
        character == ']' && rest.strip_prefix('(').is_some_and(starts_with_address)
    })
}

/// For Markdown. The code that `text` quotes in backticks stays quoted. Backticks in that code
/// would end its quotation early, so with any doubt everything is escaped.
pub(super) fn markdown(text: &str) -> String {
    let text = plain(text);
    let pieces: Vec<_> = text.split('`').collect();
    let inner = pieces.get(1..pieces.len() - 1).unwrap_or_default();
    let keeps_quotes = pieces.len() % 2 == 1 && inner.iter().all(|piece| !piece.is_empty());
    let (mut escaped, mut is_quoted) = (String::new(), false);
    for (at, character) in text.char_indices() {
        if character == '`' && keeps_quotes {
            is_quoted = !is_quoted;
        } else if !is_quoted && is_markdown(&text[..at], &text[at..]) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// Whether the first character of `rest` is markup, or makes a bare address a link.
fn is_markdown(before: &str, rest: &str) -> bool {
    let follows_www =
        before.as_bytes().last_chunk::<3>().is_some_and(|it| it.eq_ignore_ascii_case(b"www"));
    rest.starts_with(|first| "\\`*_[]<>&#!~|$@".contains(first))
        || rest.starts_with("://")
        || rest.starts_with('.') && follows_www
}

fn starts_with_address(text: &str) -> bool {
    let text = text.trim_start_matches([' ', '<']);
    let rest = text.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || "+.-".contains(it));
    rest.starts_with("//") || rest.len() < text.len() && rest.starts_with(':')
}

/// Puts a blank after each character that starts markup, and U+FFFD for each that steers the display.
fn separate(text: &str, starts_markup: impl Fn(char, &str) -> bool) -> String {
    let mut separated = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        separated.push(shown(character));
        if starts_markup(character, &text[at + character.len_utf8()..]) {
            separated.push(' ');
        }
    }
    separated
}

/// U+FFFD for a character that ends the line, steers a terminal or reorders the text around it.
pub(super) fn shown(character: char) -> char {
    match character {
        '\t' => character,
        '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_notice_has_no_link_tag_or_icon() {
        assert_eq!(
            notice("[a](b) <img src=c> $(d)\n1 < 2"),
            "[a] (b) < img src=c> $ (d)\u{fffd}1 < 2"
        );
    }

    #[test]
    fn plain_text_keeps_its_code() {
        assert_eq!(plain("`f[0](x)`, `$(el)`, `Vec<T>`"), "`f[0](x)`, `$(el)`, `Vec<T>`");
        assert_eq!(plain("[a](COMMAND:b) [c](<//d>)"), "[a] (COMMAND:b) [c] (<//d>)");
    }

    #[test]
    fn markdown_keeps_only_its_quotations() {
        assert_eq!(markdown("`a_b` in www.c/d_e.py"), r"`a_b` in www\.c/d\_e.py");
        assert_eq!(markdown("`a``b` ftp://c@d"), r"\`a\`\`b\` ftp\://c\@d");
    }

    proptest! {
        #[test]
        fn no_link_is_left(text in r"(\[|\]|\(|\)|command:|`|\\|a| |\n){0,20}") {
            for inert in [notice(&text), plain(&text), markdown(&text)] {
                prop_assert!(!inert.contains("](command:") && !inert.contains('\n'), "{inert}");
            }
            prop_assert_eq!(notice(&notice(&text)), notice(&text));
        }
    }
}
