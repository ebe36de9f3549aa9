//! Which changes a view does not show in their place, and which lines a folded move takes with it.

use std::ops::Range;

use crate::diff::{ChangeKind, Diff, Place, Side, Sides};
use crate::digest::{Group, Summary};
use crate::syntax::solid_len;

/// The default hides nothing.
#[derive(Default)]
pub(super) struct Hidden {
    /// By the index of a change.
    is_folded: Vec<bool>,
    /// For each file. Sorted by their first line, and an outer one before those in it.
    blocks: Vec<Sides<Vec<Block>>>,
    /// For each file, the unchanged lines that are shown however far they are from a change.
    context: Vec<Sides<Vec<usize>>>,
}

/// One end of a folded move that has its lines to itself at both ends. The file's hunks leave
/// these lines out, and what was edited in them is shown once, with the other end.
#[derive(Clone)]
pub(super) struct Block {
    pub change: usize,
    pub lines: Range<usize>,
}

impl Hidden {
    pub(super) fn new(diff: &Diff, groups: &[&Group], places: &[(Side, Place)]) -> Self {
        let mut is_folded = vec![false; diff.changes.len()];
        let mut blocks = vec![Sides::<Vec<Block>>::default(); diff.files.len()];
        let folded =
            groups.iter().flat_map(|group| group.changes.iter().map(move |&it| (group, it)));
        for (group, change) in folded {
            // Swapped arguments of a repeated edit, or sorted imports, are edits like any other.
            let is_moved_code = matches!(group.summary, Summary::Move);
            if !is_moved_code || diff.changes[change].kind != ChangeKind::Move {
                is_folded[change] = true;
            } else if let Some(ends) = own_lines(diff, change) {
                is_folded[change] = true;
                for side in Side::BOTH {
                    let (file, lines) = ends[side].clone();
                    blocks[file][side].push(Block { change, lines });
                }
            }
        }
        for Sides { old, new } in &mut blocks {
            for blocks in [old, new] {
                blocks.sort_by_key(|it| (it.lines.start, std::cmp::Reverse(it.lines.end)));
            }
        }
        let mut context = vec![Sides::<Vec<usize>>::default(); diff.files.len()];
        for &(side, Place { file, ref range }) in places {
            context[file][side].extend(diff.document(side, file).map(|it| it.line_of(range.start)));
        }
        Self { is_folded, blocks, context }
    }

    pub(super) fn context(&self, side: Side, file: usize) -> &[usize] {
        self.context.get(file).map_or(&[], |it| &it[side])
    }

    pub(super) fn hides(&self, change: usize) -> bool {
        self.is_folded.get(change).is_some_and(|&it| it)
    }

    pub(super) fn blocks(&self, side: Side, file: usize) -> &[Block] {
        self.blocks.get(file).map_or(&[], |it| &it[side])
    }

    /// The outermost blocks that lie within `lines`, but for that of the move `except`.
    pub(super) fn blocks_in(
        &self,
        side: Side,
        file: usize,
        lines: Range<usize>,
        except: Option<usize>,
    ) -> Vec<&Block> {
        let all = self.blocks(side, file);
        let rest = &all[all.partition_point(|it| it.lines.start < lines.start)..];
        let mut found: Vec<&Block> = Vec::new();
        for block in rest.iter().take_while(|it| it.lines.start < lines.end) {
            let is_nested = found.last().is_some_and(|it| block.lines.start < it.lines.end);
            if block.lines.end <= lines.end && Some(block.change) != except && !is_nested {
                found.push(block);
            }
        }
        found
    }
}

/// The file and the lines of each end of a move, if they hold nothing else but edits.
pub(super) fn own_lines(diff: &Diff, change: usize) -> Option<Sides<(usize, Range<usize>)>> {
    Sides::from_fn(|side| own_lines_on(diff, change, side)).transposed()
}

fn own_lines_on(diff: &Diff, change: usize, side: Side) -> Option<(usize, Range<usize>)> {
    let place = diff.changes[change].place(side).filter(|it| !it.range.is_empty())?;
    let document = diff.document(side, place.file)?;
    let (first, last) =
        (document.line_of(place.range.start), document.line_of(place.range.end - 1));
    let bytes = document.line(first).start..document.line(last).end;
    let is_blank =
        |range: Range<usize>| document.text().get(range).is_none_or(|it| solid_len(it) == 0);
    let is_foreign = |index: usize| {
        let other = &diff.changes[index];
        let is_inside = other.place(side).is_some_and(|it| {
            place.range.start <= it.range.start && it.range.end <= place.range.end && it != place
        });
        index != change && other.kind.is_transfer() && !is_inside
    };
    let mut at = bytes.start;
    for span in diff.files[place.file].spans_in(side, bytes.clone()) {
        if !is_blank(at..span.range.start) || span.change.is_some_and(is_foreign) {
            return None;
        }
        at = span.range.end;
    }
    is_blank(at..bytes.end).then_some((place.file, first..last + 1))
}
