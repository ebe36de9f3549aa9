//! Walks along one lane, and paints what differs between its anchors and within them.
//!
//! ```text
//! before   send(body, "try «once»")
//! after    send(«to, »body, "try «twice»")      a gap, and words within an anchor
//! ```

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::painter::{Painter, place};
use crate::diff::explain::gaps::Gap;
use crate::diff::explain::lanes::Lane;
use crate::diff::explain::prose::Differences;
use crate::diff::matching::Pair;
use crate::diff::{Change, ChangeKind, Detail, Side, Sides, Spot};
use crate::syntax::{Roles, SyntaxTree};

impl Painter<'_> {
    pub(super) fn walk(&mut self, at: usize) {
        let lane = &self.lanes[at];
        self.wrappers = FxHashMap::default();
        let holes = std::mem::take(&mut self.holes[at]);
        let mut holes =
            Sides { old: holes.old.into_iter().peekable(), new: holes.new.into_iter().peekable() };
        let mut from = Sides::from_fn(|side| lane.extent[side].start);
        let mut until = |painter: &mut Self, from: Sides<usize>, to: Sides<usize>| {
            let mut gap = Gap::default();
            for side in Side::BOTH {
                let mut start = from[side];
                while let Some(hole) = holes[side].next_if(|hole| hole.range.start < to[side]) {
                    gap[side].extend(painter.stretch(
                        side,
                        lane.files[side],
                        start..hole.range.start,
                    ));
                    start = hole.range.end;
                    if let Some(glue) = hole.glue {
                        painter.painted.changes[glue].0 = (lane.files.new as usize, from.new);
                    }
                }
                gap[side].extend(painter.stretch(side, lane.files[side], start..to[side]));
            }
            painter.gap(at, gap, from.new);
        };
        if let Some(trees) = self.trees(lane) {
            for (&old, &new) in &lane.anchors {
                let ranges = Sides { old: trees.old.range(old), new: trees.new.range(new) };
                if let Some(differences) = self.differences(lane, trees, Sides { old, new }) {
                    until(self, from, Sides::from_fn(|side| ranges[side].start));
                    self.anchor(at, trees, Sides { old, new }, differences);
                    from = Sides::from_fn(|side| ranges[side].end);
                }
            }
        }
        until(self, from, Sides::from_fn(|side| lane.extent[side].end));
    }

    /// From the first token in `range` to the last.
    fn stretch(&self, side: Side, file: u32, range: Range<usize>) -> Option<Range<usize>> {
        let tree = self.matching.tree(side, file).filter(|_| !range.is_empty())?;
        let first = tree.leaves_in(range.clone()).next()?;
        let last = tree.last_leaf_in(range)?;
        Some(tree.range(first).start..tree.range(last).end)
    }

    /// How the ends of an anchor differ; `None` if it is better shown as replaced, with its neighbours.
    fn differences(
        &self,
        lane: &Lane,
        trees: Sides<&SyntaxTree>,
        pair: Pair,
    ) -> Option<Differences> {
        if !trees.old.is_leaf(pair.old) || trees.old.same(pair.old, trees.new, pair.new) {
            return Some(Differences::default());
        }
        let is_renamed = self.renamed.contains_key(&Spot { file: lane.files.old, node: pair.old });
        let both = |roles| Side::BOTH.iter().all(|&side| trees[side].is(pair[side], roles));
        if both(Roles::IDENTIFIER) {
            return is_renamed.then(|| Differences::whole(trees, pair));
        }
        let is_prose = both(Roles::STRING | Roles::COMMENT | Roles::EITHER_QUOTE | Roles::SPACED)
            || trees.old.text(pair.old).contains(' ');
        (is_prose || is_renamed).then(|| Differences::by_words(trees, pair))
    }

    fn anchor(
        &mut self,
        at: usize,
        trees: Sides<&SyntaxTree>,
        pair: Pair,
        differences: Differences,
    ) {
        let (lane, Differences { edits, formatting }) = (&self.lanes[at], differences);
        let renamed = self.renamed.get(&Spot { file: lane.files.old, node: pair.old }).copied();
        let change = renamed.or_else(|| {
            let order = (lane.files.new, edits.first()?.new.start);
            let places =
                Sides::from_fn(|side| place(lane.files[side], trees[side].range(pair[side])));
            let pieces = Sides::from_fn(|side| {
                edits.iter().filter_map(|it| place(lane.files[side], it[side].clone())).collect()
            });
            let node = trees.old.kind_name(pair.old);
            let update = Change::new(ChangeKind::Update, node, places, Detail::Words);
            Some(self.add(order, Change { pieces, within: self.moves[at], ..update }))
        });
        for side in Side::BOTH {
            let edited = edits.iter().map(|hunk| (hunk[side].clone(), change));
            let mut parts: Vec<_> =
                edited.chain(formatting[side].iter().map(|range| (range.clone(), None))).collect();
            parts.sort_unstable_by_key(|(range, _)| (range.start, range.end));
            let Range { mut start, end } = trees[side].range(pair[side]);
            for (range, change) in parts {
                self.keep(at, side, start..range.start);
                start = range.end;
                self.span(side, lane.files[side], range, change);
            }
            self.keep(at, side, start..end);
        }
    }
}
