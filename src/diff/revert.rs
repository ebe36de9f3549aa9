//! The edits that take back one change and leave all the others.

use std::collections::BTreeSet;
use std::ops::Range;

use super::counterpart::{Frame, holds, overlapping};
use super::sequence::Hunk;
use super::{Change, ChangeKind, Diff, Engine, Place, Side, Sides, Span, Spot};
use crate::syntax::Roles;

/// A place in the new text, and what to put there.
pub(crate) type Edit = (Place, String);

impl Diff {
    /// The edits, sorted and disjoint, that revert the change with this index. Moved code goes back
    /// with the edits that were made in it, as those are changes of their own.
    pub(crate) fn revert(&self, index: usize) -> Vec<Edit> {
        let change = &self.changes[index];
        let mut edits = match (&change.rename, change.kind, &change.old, &change.new) {
            (Some(rename), ..) => {
                let restore = |token: &Sides<Spot>| {
                    let (old, new) = (
                        self.matching.tree(Side::Old, token.old.file)?,
                        self.matching.tree(Side::New, token.new.file)?,
                    );
                    Some((
                        Place { file: token.new.file as usize, range: new.range(token.new.node) },
                        old.text(token.old.node).into(),
                    ))
                };
                rename.tokens.iter().filter_map(restore).collect()
            }
            (_, ChangeKind::Update, Some(old), Some(new)) if self.paints_alone(index) => {
                vec![(new.clone(), self.text(Side::Old, old.file)[old.range.clone()].into())]
            }
            _ => self.revert_in_gaps(index),
        };
        edits.sort_by_key(|(place, _)| (place.file, place.range.start, place.range.end));
        edits.dedup_by(|(later, _), (earlier, _)| {
            later.file == earlier.file && later.range.start < earlier.range.end
        });
        edits
    }

    fn paints_alone(&self, index: usize) -> bool {
        Side::BOTH
            .into_iter()
            .filter_map(|side| Some((side, self.changes[index].place(side)?)))
            .all(|(side, place)| {
                let spans = overlapping(&self.files[place.file].spans[side], &place.range);
                spans.iter().all(|span| {
                    span.change == Some(index) || span.change == self.changes[index].within
                })
            })
    }

    fn revert_in_gaps(&self, index: usize) -> Vec<Edit> {
        let change = &self.changes[index];
        let frames = Side::BOTH.into_iter().filter_map(|side| {
            let place = altered(change, side)?;
            let around =
                (0..self.changes.len()).filter(|&outer| self.moves_around(outer, side, place));
            match around
                .min_by_key(|&outer| self.changes[outer].place(side).map(|place| place.range.len()))
            {
                Some(outer) => Some((0, Some(outer))),
                None => Some((place.file, None)),
            }
        });
        let revert_in = |(file, moved)| {
            let frame = Frame::new(self, file, moved);
            let texts = Sides::from_fn(|side| self.text(side, frame.files[side]));
            let edits = Reverter { diff: self, index, texts, frame: &frame }.edits();
            let file = frame.files.new;
            edits.into_iter().map(move |(range, text)| (Place { file, range }, text))
        };
        frames.collect::<BTreeSet<_>>().into_iter().flat_map(revert_in).collect()
    }
}

/// The place on `side` that a change altered: not the twin that stays in a copy or a glue.
fn altered(change: &Change, side: Side) -> Option<&Place> {
    let is_twin = matches!(
        (change.kind, side),
        (ChangeKind::Copy, Side::Old) | (ChangeKind::Glue, Side::New)
    );
    change.place(side).filter(|_| !is_twin)
}

struct Reverter<'a> {
    diff: &'a Diff,
    index: usize,
    frame: &'a Frame,
    texts: Sides<&'a str>,
}

type Edits = Vec<(Range<usize>, String)>;

impl<'a> Reverter<'a> {
    fn change(&self) -> &'a Change {
        &self.diff.changes[self.index]
    }

    /// Code that travelled is taken whole, with whatever else is painted in it.
    fn owns(&self, side: Side, span: &Span) -> bool {
        let has_travelled = self.change().kind.is_transfer();
        let is_in = |place: &Place| {
            place.file == self.frame.files[side] && holds(&place.range, &span.range)
        };
        span.change == Some(self.index)
            || has_travelled && altered(self.change(), side).is_some_and(is_in)
    }

    fn edits(&self) -> Edits {
        let gaps_on = |side| {
            let own = self.frame.spans[side].iter().filter(move |span| self.owns(side, span));
            own.map(move |span| self.frame.gap_at(side, span.range.start))
        };
        let (mut edits, mut shifts) = (Edits::new(), Edits::new());
        for number in Side::BOTH.into_iter().flat_map(gaps_on).collect::<BTreeSet<_>>() {
            let gap = self.frame.gap(number);
            let spans = Sides::from_fn(|side| overlapping(&self.frame.spans[side], &gap[side]));
            let is_ours = |side| {
                spans[side].iter().all(|span| span.change.is_none() || self.owns(side, span))
            };
            match Side::BOTH.into_iter().all(is_ours) {
                true => edits.push(self.restore_gap(number, &mut shifts)),
                false => self.restore_pieces(number, spans, &mut edits),
            }
        }
        let is_free = |shift: &Range<usize>| {
            !edits.iter().any(|(edit, _)| edit.start <= shift.start && shift.start <= edit.end)
        };
        shifts.retain(|(range, _)| is_free(range));
        edits.extend(shifts);
        edits
    }

    /// In a text diff, indentation is painted like any other text.
    fn is_code(&self) -> bool {
        self.diff.files[self.frame.files.new].engine == Engine::Tree
    }

    /// The indentation on each side of the line that a kept stretch is in.
    fn indents(&self, number: Option<usize>) -> Sides<&'a str> {
        let stretch =
            number.and_then(|number| self.frame.kept.get(number)).filter(|_| self.is_code());
        Sides::from_fn(|side| {
            stretch.map_or("", |stretch| indent_at(self.texts[side], stretch[side].start))
        })
    }

    /// Old text, in which a move's code is as it has since become.
    fn old_text(&self, range: Range<usize>) -> String {
        let old = self.texts.old;
        match self.change() {
            Change { kind: ChangeKind::Move, old: Some(from), new: Some(to), .. }
                if from.file == self.frame.files.old && holds(&range, &from.range) =>
            {
                let new = self.diff.text(Side::New, to.file);
                let indents = (indent_at(new, to.range.start), indent_at(old, from.range.start));
                let moved = self.reindent(Side::New, to.file, to.range.clone(), indents);
                [&old[range.start..from.range.start], &moved, &old[from.range.end..range.end]]
                    .concat()
            }
            _ => old[range].into(),
        }
    }

    /// Text with one indentation changed for another in each line after the first, strings aside.
    fn reindent(
        &self,
        side: Side,
        file: usize,
        range: Range<usize>,
        (from, to): (&str, &str),
    ) -> String {
        let (mut shifted, mut at) = (String::new(), range.start);
        for line in self.diff.text(side, file)[range.clone()].split_inclusive('\n') {
            let is_code =
                at > range.start && !line.trim().is_empty() && !self.is_in_string(side, file, at);
            match line.strip_prefix(from).filter(|_| is_code) {
                Some(rest) => shifted.extend([to, rest]),
                None => shifted.push_str(line),
            }
            at += line.len();
        }
        shifted
    }

    /// Whether the blanks at `offset` are part of a string's value.
    fn is_in_string(&self, side: Side, file: usize, offset: usize) -> bool {
        self.diff.matching.tree(side, file as u32).is_some_and(|tree| {
            let mut tokens = tree.leaves_in(offset..offset + 1);
            tokens.any(|token| {
                tree.is(token, Roles::STRING)
                    && !tree.is(token, Roles::INDENTED_TEXT | Roles::FLOWED_TEXT)
            })
        })
    }

    /// Gives a gap that no other change shares its old text, blanks and all, at the depth that the
    /// code around it now has. If the gap opened or closed a block, the lines after it follow.
    fn restore_gap(&self, number: usize, shifts: &mut Edits) -> (Range<usize>, String) {
        let gap = self.frame.gap(number);
        let (before, after) = (self.indents(number.checked_sub(1)), self.indents(Some(number)));
        let wraps = matches!(self.change().kind, ChangeKind::Insert | ChangeKind::Delete)
            && depth_change(after) != 0
            && depth_change(after) != depth_change(before);
        // The end of a wrapper comes after a line that its start shifts back.
        let was_unwrapped = shifts.last().is_some_and(|(shift, _)| shift.start <= gap.new.start)
            && depth_change(after) == 0;
        let mut text = self.old_text(gap.old.clone());
        if !was_unwrapped {
            text = shift_lines(&text, before);
        }
        let last_line = text.rfind('\n').map(|at| at + 1).or((gap.new.start == 0).then_some(0));
        if let Some(at) =
            last_line.filter(|&at| text[at..].trim().is_empty() && number < self.frame.kept.len())
        {
            if wraps {
                self.shift_block(number, (after.new, &text[at..]), shifts);
            } else if starts_line(self.texts.new, gap.new.end) && self.is_code() {
                text.replace_range(at.., after.new);
            }
        }
        (gap.new, text)
    }

    /// Reindents the lines from a kept stretch on, as far as they were shifted like it.
    fn shift_block(&self, first: usize, (from, to): (&str, &str), shifts: &mut Edits) {
        let (new, file) = (self.texts.new, self.frame.files.new);
        let shift = depth_change(self.indents(Some(first)));
        let is_code_line = |&number: &usize| {
            let start = self.frame.kept[number].new.start;
            starts_line(new, start)
                && !self.is_in_string(Side::New, file, start - indent_at(new, start).len())
        };
        let mut lines = (first + 1..self.frame.kept.len()).filter(is_code_line);
        let end = lines.find(|&number| depth_change(self.indents(Some(number))) != shift);
        let end = end.map_or(self.frame.gap(self.frame.kept.len()).new.end, |number| {
            self.frame.kept[number].new.start
        });
        let start = self.frame.kept[first].new.start;
        shifts.push((start..start, String::new()));
        for line in memchr::memchr_iter(b'\n', &new.as_bytes()[start..end]).map(|at| start + at + 1)
        {
            let rest =
                new[line..end].strip_prefix(from).map(|rest| rest.trim_start_matches([' ', '\t']));
            if rest.is_some_and(|rest| !rest.is_empty() && !rest.starts_with(['\r', '\n']))
                && !self.is_in_string(Side::New, file, line)
            {
                shifts.push((line..line + from.len(), to.into()));
            }
        }
    }

    /// In a gap that it shares, the change's runs of spans are taken out or put back one by one.
    fn restore_pieces(&self, number: usize, spans: Sides<&[Span]>, edits: &mut Edits) {
        let gap = self.frame.gap(number);
        let mut pieces = Sides::from_fn(|side| {
            let runs = spans[side].chunk_by(move |a, b| self.owns(side, a) == self.owns(side, b));
            runs.filter(move |run| self.owns(side, &run[0]))
                .map(|run| run[0].range.start..run[run.len() - 1].range.end)
        });
        // Code that moved within one gap has to pass the other changes there.
        let swaps = self.change().kind != ChangeKind::Move;
        loop {
            match (pieces.old.next(), pieces.new.next()) {
                (None, None) => return,
                (Some(old), Some(new)) if swaps => edits.push((new, self.old_text(old))),
                (old, new) => {
                    let removal = new.map(|new| with_blanks(self.texts.new, &gap.new, new));
                    let insertion = old.map(|old| self.put_back(number, &gap, old, spans.old));
                    edits.extend(
                        insertion.into_iter().chain(removal.map(|range| (range, String::new()))),
                    );
                }
            }
        }
    }

    /// Inserts an old piece after the nearest thing before it that is still in the gap.
    fn put_back(
        &self,
        number: usize,
        gap: &Hunk,
        piece: Range<usize>,
        old_spans: &[Span],
    ) -> (Range<usize>, String) {
        let earlier = old_spans.iter().rev().filter(|span| span.range.end <= piece.start);
        let still_here = earlier.filter_map(|span| {
            let change = &self.diff.changes[span.change?];
            let stays = matches!(change.kind, ChangeKind::Update | ChangeKind::Rename);
            let mut spans = overlapping(&self.frame.spans.new, &gap.new).iter();
            spans.rfind(|new| stays && new.change == span.change).map(|new| new.range.end)
        });
        let mut at = still_here.max().unwrap_or(gap.new.start);
        let padded = with_blanks(self.texts.old, &gap.old, piece.clone());
        if self.texts.old[padded.start..piece.start].contains('\n') {
            at += self.texts.new[at..gap.new.end].find(['\r', '\n']).unwrap_or(0);
        }
        (at..at, shift_lines(&self.old_text(padded), self.indents(number.checked_sub(1))))
    }
}

/// A piece with the blanks that came with it: those before it, unless it leads its line or file.
fn with_blanks(text: &str, gap: &Range<usize>, piece: Range<usize>) -> Range<usize> {
    let start = gap.start + text[gap.start..piece.start.max(gap.start)].trim_ascii_end().len();
    let end = gap.end - text[piece.end.min(gap.end)..gap.end].trim_ascii_start().len();
    let ends_line = text[piece.end.min(end)..end].contains('\n') || end == text.len();
    match start == 0 || text[start..piece.start.max(start)].contains('\n') && !ends_line {
        true => piece.start..end.max(piece.end),
        false => start.min(piece.start)..piece.end,
    }
}

/// The blanks that start the line of `offset`.
fn indent_at(text: &str, offset: usize) -> &str {
    let line = &text[memchr::memrchr(b'\n', &text.as_bytes()[..offset]).map_or(0, |at| at + 1)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

fn starts_line(text: &str, offset: usize) -> bool {
    matches!(
        text.as_bytes()[..offset].iter().rfind(|byte| !matches!(byte, b' ' | b'\t')),
        None | Some(b'\n')
    )
}

fn depth_change(indents: Sides<&str>) -> isize {
    indents.new.len() as isize - indents.old.len() as isize
}

/// Old lines, after the first, moved sideways as far as a line with these indents was.
fn shift_lines(text: &str, indents: Sides<&str>) -> String {
    let shared = indents
        .old
        .bytes()
        .rev()
        .zip(indents.new.bytes().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let [from, to] = [indents.old, indents.new].map(|indent| &indent[..indent.len() - shared]);
    let last = text.matches('\n').count();
    let shift = |(number, line): (usize, &str)| match line.strip_prefix(from) {
        Some(rest) if number > 0 && (number == last || !rest.trim().is_empty()) => {
            format!("{to}{rest}")
        }
        _ => line.to_owned(),
    };
    text.split('\n').enumerate().map(shift).collect::<Vec<_>>().join("\n")
}
