//! Keeps a patched text to the line breaks of the text that it replaces.

/// `text`, with no kind of line break that `model` lacks.
pub(super) fn with_line_breaks_of(model: &str, text: &str) -> String {
    let mut kinds = Vec::new();
    for (_, kind) in line_breaks(model) {
        if !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    if kinds.is_empty() {
        kinds = vec!["\n", "\r\n"];
    }
    let (mut converted, mut from) = (String::new(), 0);
    for (at, kind) in line_breaks(text) {
        converted += &text[from..at];
        converted += if kinds.contains(&kind) { kind } else { kinds[0] };
        from = at + kind.len();
    }
    converted + &text[from..]
}

/// Each line break, with its offset.
fn line_breaks(text: &str) -> impl Iterator<Item = (usize, &'static str)> {
    memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).filter_map(|at| {
        let kind = ["\r\n", "\r", "\n"].into_iter().find(|kind| text[at..].starts_with(kind))?;
        (kind != "\n" || !text[..at].ends_with('\r')).then_some((at, kind))
    })
}
