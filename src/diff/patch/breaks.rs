//! Keeps a patched text to the line breaks of the text that it replaces.

use crate::diff::{Side, Sides, sequence};

/// `text`, with no kind of line break that `model` lacks. What is new in it comes from `source`,
/// and if that ends its lines with LF, a lone CR is content and stays.
pub(super) fn with_line_breaks_of(model: &str, source: &str, text: &str) -> String {
    let mut kinds = Vec::new();
    for (_, kind) in line_breaks(model) {
        if !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    if kinds.is_empty() {
        kinds = vec!["\n", "\r\n"];
    }
    if source.contains('\n') {
        kinds.push("\r");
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

/// `text`, in which each line that `model` has too ends as it does there.
pub(crate) fn with_line_ends_kept(model: &str, text: &str) -> String {
    let lines = Sides { old: model, new: text }.map(|it| Vec::from_iter(it.split_inclusive('\n')));
    let bare = |side: Side| {
        lines[side].iter().map(|line| (line.trim_end_matches(['\r', '\n']), line.ends_with('\n')))
    };
    let (mut kept, mut done) = (String::new(), 0);
    for hunk in sequence::differing(bare(Side::Old), bare(Side::New)) {
        kept.extend(lines.old[done..hunk.old.start].iter().chain(&lines.new[hunk.new]).copied());
        done = hunk.old.end;
    }
    kept + &lines.old[done..].concat()
}
