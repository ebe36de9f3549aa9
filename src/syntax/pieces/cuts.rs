//! Guesses from the lines alone where declarations start and end. Parsing tests each guess.

use std::ops::Range;

use crate::syntax::is_blank;

/// A declaration longer than this is cut into its members, if it is mostly made of them.
const LARGE_BYTES: usize = 2048;
/// A shorter piece costs more to set up than to parse twice.
const LEAST_BYTES: usize = 100;

/// A line that is not empty.
struct Line {
    start: usize,
    depth: usize,
    /// It follows an empty line, starts as a declaration does, and is not the first of its block.
    is_cut: bool,
}

/// The pieces of a text, in order: top-level declarations, and the members of large ones. Each is
/// whole lines, and is followed by a sibling.
pub(super) fn pieces(text: &str, openers: &[String]) -> Vec<Range<usize>> {
    let lines = lines(text, openers);
    let bytes = |run: Range<usize>, lines: &[Line]| lines[run.start].start..lines[run.end].start;
    let members = |lines: &[Line]| -> Vec<_> {
        siblings(lines, |depth| depth > 0).map(|run| bytes(run, lines)).collect()
    };
    let (mut found, mut done) = (Vec::new(), 0);
    for run in siblings(&lines, |depth| depth == 0) {
        found.extend(members(&lines[done..run.start]));
        let whole = bytes(run.clone(), &lines);
        let inner =
            if whole.len() > LARGE_BYTES { members(&lines[run.clone()]) } else { Vec::new() };
        match 2 * inner.iter().map(Range::len).sum::<usize>() > whole.len() {
            true => found.extend(inner),
            false => found.push(whole),
        }
        done = run.end;
    }
    found.extend(members(&lines[done..]));
    found.retain(|piece| piece.len() >= LEAST_BYTES);
    found
}

fn lines(text: &str, openers: &[String]) -> Vec<Line> {
    let (mut found, mut start, mut follows_gap) = (Vec::<Line>::new(), 0, false);
    for end in memchr::memchr_iter(b'\n', text.as_bytes()) {
        let line = &text[start..end];
        let depth = line.bytes().position(|byte| !is_blank(byte));
        if let Some(depth) = depth {
            let is_cut = follows_gap
                && found.last().is_some_and(|last| last.depth >= depth)
                && openers.iter().any(|opener| line[depth..].starts_with(opener));
            found.push(Line { start, depth, is_cut });
        }
        (start, follows_gap) = (end + 1, depth.is_none());
    }
    found
}

/// The runs of lines from one cut to the next at the same depth, with nothing shallower between.
fn siblings(lines: &[Line], is_wanted: fn(usize) -> bool) -> impl Iterator<Item = Range<usize>> {
    let mut open: Option<usize> = None;
    lines.iter().enumerate().filter_map(move |(number, line)| {
        open = open.filter(|&first| line.depth >= lines[first].depth);
        let fits = open.map_or(is_wanted(line.depth), |first| line.depth == lines[first].depth);
        (line.is_cut && fits).then(|| Some(open.replace(number)?..number))?
    })
}
