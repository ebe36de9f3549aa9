//! Walks two versions of a text side by side, and finds the gaps between the runs that they share.

use crate::diff::sequence::Hunk;
use crate::diff::{Side, Sides, Span};
use crate::syntax::{is_blank, unify_line_breaks};

/// What lies between two runs of text that both versions have: blanks, and whatever is painted.
pub(super) struct Gap {
    pub bytes: Hunk,
    /// Whether a change is painted in it.
    pub is_edited: bool,
    /// Where the last span in it ends, or else where it starts.
    painted_until: Sides<usize>,
}

/// The gap before the token at `offset`, on both sides; `None` if a change is painted in it.
pub(super) fn gap_before(
    texts: Sides<&str>,
    gaps: &[Gap],
    side: Side,
    offset: usize,
) -> Option<Hunk> {
    let gap = gaps[..gaps.partition_point(|gap| gap.bytes[side].start <= offset)].last()?;
    let Some(distance) = offset.checked_sub(gap.bytes[side].end).filter(|&it| it > 0) else {
        return (!gap.is_edited).then(|| gap.bytes.clone());
    };
    Some(Sides::from_fn(|side| {
        let end = gap.bytes[side].end + distance;
        texts[side][..end].trim_ascii_end().len()..end
    }))
}

/// The gaps of `extent` in order, from one at its start. Between them the bytes are the same.
pub(super) fn gaps(
    texts: Sides<&str>,
    extent: &Hunk,
    spans: Sides<Vec<&Span>>,
) -> Option<Vec<Gap>> {
    let bytes = Sides::from_fn(|side| &texts[side].as_bytes()[..extent[side].end]);
    let mut spans = Sides::from_fn(|side| spans[side].iter().peekable());
    let (mut gaps, mut at) = (Vec::new(), Sides::from_fn(|side| extent[side].start));
    loop {
        let (start, mut painted_until, mut is_edited) = (at, at, false);
        for side in Side::BOTH {
            loop {
                if let Some(span) = spans[side].next_if(|span| span.range.start <= at[side]) {
                    at[side] = at[side].max(span.range.end).min(extent[side].end);
                    painted_until[side] = at[side];
                    is_edited |= span.change.is_some();
                } else if bytes[side].get(at[side]).is_some_and(|&it| is_blank(it)) {
                    at[side] += 1;
                } else {
                    break;
                }
            }
        }
        let gap = Sides::from_fn(|side| start[side]..at[side]);
        gaps.push(Gap { bytes: gap, is_edited, painted_until });
        let unpainted = Sides::from_fn(|side| {
            let end = spans[side].peek().map_or(bytes[side].len(), |span| span.range.start);
            &bytes[side][at[side]..end]
        });
        if unpainted.old.is_empty() && unpainted.new.is_empty() {
            return Some(gaps);
        }
        let shared = unpainted.old.iter().zip(unpainted.new).take_while(|(old, new)| old == new);
        let run = unpainted.old[..shared.count()].iter().rposition(|&it| !is_blank(it))? + 1;
        at = Sides::from_fn(|side| at[side] + run);
        if !Side::BOTH.iter().all(|&side| texts[side].is_char_boundary(at[side])) {
            return None;
        }
    }
}

impl Gap {
    /// From the first line break to the last, if only one version has carriage returns there.
    pub(super) fn other_line_endings(&self, texts: Sides<&str>) -> Option<Hunk> {
        let blanks = Sides::from_fn(|side| &texts[side][self.bytes[side].clone()]);
        if self.is_edited || blanks.old.contains('\r') == blanks.new.contains('\r') {
            return None;
        }
        let breaks = |side: Side| {
            let (start, signs) = (self.bytes[side].start, ['\n', '\r']);
            Some(start + blanks[side].find(signs)?..start + blanks[side].rfind(signs)? + 1)
        };
        Sides::from_fn(breaks).transposed()
    }

    /// What differs although no change accounts for it. After a change, that can only be the
    /// indentation of the next line.
    pub(super) fn reformatted(&self, texts: Sides<&str>) -> Option<Hunk> {
        let Sides { old, new } = Sides::from_fn(|side| {
            let gap = self.bytes[side].clone();
            let before = texts[side][..gap.end].trim_end_matches([' ', '\t']);
            match self.is_edited {
                true if before.len() < self.painted_until[side] => None,
                true => before.ends_with(['\n', '\r']).then_some(before.len()..gap.end),
                false => Some(gap),
            }
        });
        let bytes = Sides { old: old?, new: new? };
        let text = |side: Side| unify_line_breaks(&texts[side][bytes[side].clone()]);
        (text(Side::Old) != text(Side::New)).then_some(bytes)
    }
}

/// `bytes` without the lines, and the line break, that both versions have at its start and end.
pub(in crate::diff) fn without_shared_lines(texts: Sides<&str>, bytes: Hunk) -> Hunk {
    let Sides { old, new } = Sides::from_fn(|side| texts[side][bytes[side].clone()].as_bytes());
    let is_shared = |(old, new): &(&u8, &u8)| old == new && is_blank(**old);
    let head = old.iter().zip(new).take_while(is_shared).count();
    let head = old[..head].iter().rposition(|&it| it == b'\n').map_or(0, |at| at + 1);
    let (old, new) = (&old[head..], &new[head..]);
    let tail = old.iter().rev().zip(new.iter().rev()).take_while(is_shared).count();
    let is_break = |it: &u8| matches!(it, b'\n' | b'\r');
    let tail = old[old.len() - tail..].iter().position(is_break).map_or(0, |at| tail - at);
    match old.len().max(new.len()) > tail {
        true => Sides::from_fn(|side| bytes[side].start + head..bytes[side].end - tail),
        false => bytes,
    }
}
