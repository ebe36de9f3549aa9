//! Gives up the trees of a format's file where its lines tell the story better.
//!
//! ```text
//! before   One. Two.     after   One.       The trees say that a paragraph lost a sentence and that
//!                                           another came. The lines say that one was broken.
//!                                Two.
//! ```

use super::explain::Explained;
use super::{Change, ChangeKind, FilePair, Matching, Side, Sides, Span, text};
use crate::syntax::{Roles, SyntaxTree, solid_len};

/// Whole tokens are coarser than words, so the trees may paint this many times as much.
/// Test: `whole_tokens_may_paint_more_than_words`.
const COARSER: usize = 2;
/// And this many bytes more, which is a few tokens on each side.
const SPARE_BYTES: usize = 60;

/// Whether it is a format that did not parse. Such a file is most often a template for one.
pub(super) fn is_misread(documents: &FilePair) -> bool {
    let mut trees = documents.old.iter().chain(&documents.new).filter_map(|it| it.tree());
    trees.any(|tree| tree.is_broken() && tree.is_format())
}

/// Takes out the changes of each file that is better compared as text, and says which those are.
pub(super) fn withdraw(explained: &mut Explained, matching: &Matching) -> Vec<bool> {
    let is_withdrawn: Vec<_> = (0..explained.spans.len())
        .map(|file| reads_better_as_text(file, explained, matching))
        .collect();
    if !is_withdrawn.contains(&true) {
        return is_withdrawn;
    }
    let (mut new_index, mut kept) = (Vec::new(), 0);
    explained.changes.retain(|(_, change)| {
        let stays = !files_of(change).any(|file| is_withdrawn[file]);
        new_index.push(stays.then_some(kept));
        kept += usize::from(stays);
        stays
    });
    let spans = explained.spans.iter_mut().flat_map(|it| it.old.iter_mut().chain(&mut it.new));
    let outer_moves = explained.changes.iter_mut().map(|(_, change)| &mut change.within);
    for index in spans.map(|span| &mut span.change).chain(outer_moves) {
        *index = index.and_then(|it| new_index[it]);
    }
    is_withdrawn
}

fn files_of(change: &Change) -> impl Iterator<Item = usize> {
    let renamed = change.rename().into_iter().flat_map(|it| &it.tokens);
    let places = change.old.iter().chain(&change.new).map(|it| it.file);
    places.chain(renamed.flat_map(|it| [it.old.file as usize, it.new.file as usize]))
}

fn reads_better_as_text(file: usize, explained: &Explained, matching: &Matching) -> bool {
    let trees = Sides::from_fn(|side| matching.tree(side, file as u32)).transposed();
    let Some(trees) = trees.filter(|it| it.all(|tree| tree.is_format())) else { return false };
    let (documents, spans) = (&matching.documents[file], &explained.spans[file]);
    let mut changes: Vec<_> =
        spans.old.iter().chain(&spans.new).filter_map(|it| it.change).collect();
    if changes.is_empty() {
        return !trees.old.is_read_like(trees.new);
    }
    changes.sort_unstable();
    changes.dedup();
    let is_tied_to_others =
        changes.iter().any(|&it| files_of(&explained.changes[it].1).any(|it| it != file));
    // Only the trees let a view fold the outputs of a notebook.
    let has_outputs = |tree: &SyntaxTree| tree.nodes().any(|it| tree.is(it, Roles::OUTPUT));
    if is_tied_to_others || has_outputs(trees.new) {
        return false;
    }
    let of_kind = |is_move: bool| {
        let is_wanted = |it: usize| (explained.changes[it].1.kind == ChangeKind::Move) == is_move;
        Paint::of(documents, spans, is_wanted)
    };
    let (edited, moved) = (of_kind(false), of_kind(true));
    let by_text = Paint::of(documents, &text::compare(file, documents, &mut Vec::new()), |_| true);
    // A move is read at one of its ends at most.
    edited.lines + moved.lines / 2 > by_text.lines
        || edited.bytes > COARSER * by_text.bytes + SPARE_BYTES
}

/// How much is painted, on both sides together.
#[derive(Default)]
struct Paint {
    lines: usize,
    bytes: usize,
}

impl Paint {
    fn of(
        documents: &FilePair,
        spans: &Sides<Vec<Span>>,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Self {
        let mut paint = Self::default();
        for side in Side::BOTH {
            let Some(document) = &documents[side] else { continue };
            let mut next_line = 0;
            for Span { range, .. } in
                spans[side].iter().filter(|it| it.change.is_some_and(&is_wanted))
            {
                let after = document.line_of(range.end - 1) + 1;
                paint.lines += after.saturating_sub(document.line_of(range.start).max(next_line));
                paint.bytes += solid_len(&document.text()[range.clone()]);
                next_line = after;
            }
        }
        paint
    }
}
