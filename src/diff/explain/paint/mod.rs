//! Walks each lane, and turns what differs along it into changes and spans.

mod distant;
mod edits;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Explained;
use super::gaps::Gap;
use super::lanes::Lane;
use super::prose::Differences;
use crate::diff::matching::Pair;
use crate::diff::relocate::Duplicate;

use crate::diff::{Change, ChangeKind, Detail, Matching, Place, Side, Sides, Span, Spot};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// What a lane leaves to a move or a duplicate in it.
struct Hole {
    range: Range<usize>,
    /// A glue has no place in the new version until its lane gets there.
    glue: Option<usize>,
}

struct Painter<'a> {
    matching: &'a Matching,
    lanes: &'a [Lane],
    painted: Explained,
    /// For each lane, its change if it is a move, and its holes in order.
    moves: Vec<Option<usize>>,
    holes: Vec<Sides<Vec<Hole>>>,
    /// From an old token to its rename.
    renamed: FxHashMap<Spot, usize>,
    /// From an unpaired node around paired ones to the change that its pieces make together. It
    /// holds only those of the lane being walked, so a change has one old and one new file.
    wrappers: FxHashMap<(Side, NodeId), usize>,
}

pub(super) fn paint(
    matching: &Matching,
    lanes: &[Lane],
    duplicates: &Sides<Vec<Duplicate>>,
) -> Explained {
    let mut painter = Painter {
        matching,
        lanes,
        painted: Explained {
            changes: Vec::new(),
            spans: vec![Sides::default(); matching.documents.len()],
        },
        moves: vec![None; lanes.len()],
        holes: lanes.iter().map(|_| Sides::default()).collect(),
        renamed: FxHashMap::default(),
        wrappers: FxHashMap::default(),
    };
    painter.add_moves();
    painter.add_renames();
    for side in Side::BOTH {
        painter.add_duplicates(side, &duplicates[side]);
        painter
            .holes
            .iter_mut()
            .for_each(|holes| holes[side].sort_unstable_by_key(|hole| hole.range.start));
    }
    (0..lanes.len()).filter(|&at| lanes[at].is_shown).for_each(|at| painter.walk(at));
    let mut painted = painter.painted;
    for (file, spans) in (0..).zip(&mut painted.spans) {
        for side in Side::BOTH {
            join(&mut spans[side], matching.tree(side, file).map_or("", SyntaxTree::source));
        }
    }
    collect_pieces(&mut painted);
    painted
}

/// Tells each change of whole tokens its pieces, now that they are joined.
fn collect_pieces(Explained { changes, spans }: &mut Explained) {
    for (file, spans) in spans.iter().enumerate() {
        for side in Side::BOTH {
            for (index, span) in spans[side].iter().filter_map(|it| Some((it.change?, it))) {
                let (_, change) = &mut changes[index];
                if change.detail == Detail::Tokens {
                    change.pieces[side].push(Place { file, range: span.range.clone() });
                }
            }
        }
    }
}

/// Sorts spans, and joins those of one change that have only blanks between them.
fn join(spans: &mut Vec<Span>, text: &str) {
    spans.sort_unstable_by_key(|span| span.range.start);
    spans.dedup_by(|next, last| {
        let between = text.get(last.range.end..next.range.start).unwrap_or("");
        let joins = next.change == last.change
            && (between.is_empty() || next.change.is_some() && between.trim_ascii().is_empty());
        if joins {
            last.range.end = next.range.end;
        }
        joins
    });
}

impl<'a> Painter<'a> {
    fn trees(&self, lane: &Lane) -> Option<Sides<&'a SyntaxTree>> {
        Some(Sides {
            old: self.matching.tree(Side::Old, lane.files.old)?,
            new: self.matching.tree(Side::New, lane.files.new)?,
        })
    }

    fn add(&mut self, order: (u32, usize), change: Change) -> usize {
        self.painted.changes.push(((order.0 as usize, order.1), change));
        self.painted.changes.len() - 1
    }

    fn span(&mut self, side: Side, file: u32, range: Range<usize>, change: Option<usize>) {
        if !range.is_empty() {
            self.painted.spans[file as usize][side].push(Span { range, change });
        }
    }

    fn walk(&mut self, at: usize) {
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
        let last = tree.leaves_in(range).last()?;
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

    /// Text that both sides have is painted only if it moved.
    fn keep(&mut self, at: usize, side: Side, range: Range<usize>) {
        if let Some(change) = self.moves[at] {
            self.span(side, self.lanes[at].files[side], range, Some(change));
        }
    }
}

fn place(file: u32, range: Range<usize>) -> Option<Place> {
    Some(Place { file: file as usize, range })
}
