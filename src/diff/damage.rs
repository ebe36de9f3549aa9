//! Keeps a parse error from spreading, so that half-typed code does not make the rest of a file flicker.
//!
//! After an unclosed bracket or quote, the parser may read any amount of unchanged text as something
//! else. There the lines are better evidence than the tree: a pair that contradicts them is undone.
//!
//! ```text
//! before   go(1);  }  fn b() { say("one"); }
//! after    go(1, ");  }  fn b() { say("one"); }      The parser sees one string up to `say("`.
//! ```

use std::ops::Range;

use super::matching::Pairing;
use super::sequence::{Hunk, common, differing_lines, line_starts};
use super::{Diff, FileDiff, Place, Side, Sides};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// Away from any error, only pairs slighter than this are doubted.
const SLIGHT: u32 = 24;
/// Looking further up for an error would make deep nesting quadratic.
const DEPTH: usize = 64;

pub(super) fn undo_misread_pairs(pairing: &mut Pairing) {
    let trees = pairing.trees;
    if !trees.old.is_broken() && !trees.new.is_broken() {
        return;
    }
    let unchanged = unchanged_lines(Sides::from_fn(|side| trees[side].source()));
    let carried_over = |side: Side, offset: usize| {
        let run = unchanged[..unchanged.partition_point(|run| run[side].start <= offset)].last()?;
        (offset < run[side].end).then(|| run[side.other()].start + (offset - run[side].start))
    };
    let links = pairing.links.old.within(trees.old, SyntaxTree::ROOT);
    let links = links
        .filter(|(old, link)| *old != SyntaxTree::ROOT && link.partner.file == pairing.files.new);
    let misread = links.filter(|&(old, link)| {
        let pair = Sides { old, new: link.partner.node };
        let starts = Sides::from_fn(|side| trees[side].range(pair[side]).start);
        let contradicts = |side: Side| {
            carried_over(side, starts[side]).is_some_and(|it| it != starts[side.other()])
        };
        link.nodes as usize == trees.old.size(old)
            && Side::BOTH.into_iter().any(contradicts)
            && (trees.old.weight(old) < SLIGHT
                || Side::BOTH.iter().any(|&side| is_near(trees[side], pair[side])))
    });
    let misread: Vec<_> = misread.map(|(old, _)| old).collect();
    misread.into_iter().for_each(|old| pairing.unpair(old));
}

impl Diff {
    /// Whether a place lies in code that did not parse, from which nothing is to be named.
    pub(crate) fn is_misread(&self, side: Side, place: &Option<Place>) -> bool {
        let tree = place.as_ref().and_then(|it| self.matching.tree(side, it.file as u32));
        tree.zip(place.as_ref()).is_some_and(|(tree, place)| tree.is_misread(place.range.clone()))
    }
}

impl FileDiff {
    /// The line of the first parse error in one version that has a change in its statement.
    pub(crate) fn error_near_change(&self, side: Side) -> Option<usize> {
        let (document, spans) = (self.documents[side].as_ref()?, &self.spans[side]);
        let touches = |range: &Range<usize>| {
            let later = &spans[spans.partition_point(|it| it.range.end < range.start)..];
            later.iter().take_while(|it| it.range.start <= range.end).any(|it| it.change.is_some())
        };
        let doubt = document.tree()?.doubts().into_iter().find(|doubt| touches(&doubt.range))?;
        Some(document.line_of(doubt.offset))
    }
}

/// Whether parse errors cast doubt on more than their own statements in the versions of a file. An
/// error that only one of them has may be the very change.
pub(super) fn has_spread<'a>(trees: impl Iterator<Item = &'a SyntaxTree>) -> bool {
    let errors = |tree: &SyntaxTree| tree.errors_are_contained().then(|| tree.doubts().len());
    let counts: Vec<_> = trees.map(errors).collect();
    counts.iter().any(|count| count.is_none() || *count != counts[0])
}

/// Whether `node` has a parse error in it, or lies in something other than the file that has one.
pub(super) fn is_near(tree: &SyntaxTree, node: NodeId) -> bool {
    let mut around = std::iter::once(node).chain(tree.ancestors(node)).take(DEPTH);
    tree.is_broken()
        && around
            .any(|it| tree.is(it, Roles::BROKEN) && (it != SyntaxTree::ROOT || tree.is_error(it)))
}

/// The bytes of each run of lines that both texts have, in order.
fn unchanged_lines(texts: Sides<&str>) -> Vec<Hunk> {
    let starts = texts.map(line_starts);
    let lines =
        Sides::from_fn(|side| starts[side].windows(2).map(move |it| &texts[side][it[0]..it[1]]));
    let hunks = differing_lines(lines.old, lines.new);
    let runs = common(&hunks, Sides::from_fn(|side| starts[side].len() - 1));
    runs.map(|run| {
        Sides::from_fn(|side| starts[side][run[side].start]..starts[side][run[side].end])
    })
    .collect()
}
