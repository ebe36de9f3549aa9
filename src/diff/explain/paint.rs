//! Walks each lane, and turns what differs along it into changes and spans.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::gaps::{self, Gap};
use super::lanes::Lane;
use super::prose::Differences;
use super::{Explained, messages};
use crate::diff::matching::Pair;
use crate::diff::relocate::Duplicate;

use crate::diff::{Change, ChangeKind, Matching, Place, Side, Sides, Span, Spot, renames};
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
    /// From an unpaired node around paired ones to the change that its pieces make together.
    wrappers: FxHashMap<(Side, Spot), usize>,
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
    messages::describe_edits(matching, &mut painted);
    painted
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

    fn add_moves(&mut self) {
        for (at, lane) in self
            .lanes
            .iter()
            .enumerate()
            .filter(|(_, lane)| lane.is_shown && !lane.roots.is_empty())
        {
            let Some(trees) = self.trees(lane) else { continue };
            let places = Sides::from_fn(|side| place(lane.files[side], lane.extent[side].clone()));
            let message = messages::of_move(self.matching, lane);
            let change = Change {
                message,
                ..change(ChangeKind::Move, trees.old.kind_name(lane.roots[0].old), places)
            };
            self.moves[at] = Some(self.add((lane.files.new, lane.extent.new.start), change));
            for side in Side::BOTH {
                self.holes[lane.hosts[side]][side]
                    .push(Hole { range: lane.extent[side].clone(), glue: None });
            }
        }
        for (lane, &index) in self.lanes.iter().zip(&self.moves) {
            if let Some(index) = index {
                self.painted.changes[index].1.within = self.moves[lane.hosts.new];
            }
        }
    }

    fn add_renames(&mut self) {
        let mut updates = Vec::new();
        for lane in self.lanes.iter().filter(|lane| lane.is_shown) {
            let Some(trees) = self.trees(lane) else { continue };
            let differing = lane
                .anchors
                .iter()
                .filter(|&(&old, &new)| trees.old.hash(old) != trees.new.hash(new));
            let spots = |(&old, &new)| Sides {
                old: Spot { file: lane.files.old, node: old },
                new: Spot { file: lane.files.new, node: new },
            };
            updates.extend(differing.map(spots));
        }
        updates.sort_unstable_by_key(|pair| pair.old);
        for rename in renames::find(self.matching, &updates) {
            let Some(&declared) = rename.tokens.first() else { continue };
            let tree = |side: Side| self.matching.tree(side, declared[side].file);
            let range =
                |side: Side| tree(side).map_or(0..0, |tree| tree.range(declared[side].node));
            let node = tree(Side::Old).map_or("", |tree| tree.kind_name(declared.old.node));
            let places = Sides::from_fn(|side| place(declared[side].file, range(side)));
            let (order, index) =
                ((declared.new.file, range(Side::New).start), self.painted.changes.len());
            self.renamed.extend(rename.tokens.iter().map(|token| (token.old, index)));
            let message = messages::of_rename(&rename);
            self.add(
                order,
                Change {
                    message,
                    rename: Some(rename),
                    ..change(ChangeKind::Rename, node, places)
                },
            );
        }
    }

    fn add_duplicates(&mut self, side: Side, duplicates: &[Duplicate]) {
        let matching = self.matching;
        let mut around: Vec<_> =
            (0..self.lanes.len()).filter(|&at| self.moves[at].is_some()).collect();
        let start = |at: usize| (self.lanes[at].files[side], self.lanes[at].extent[side].start);
        around.sort_by_key(|&at| (start(at), std::cmp::Reverse(self.lanes[at].extent[side].end)));
        for run in duplicates.chunk_by(|a, b| a.is_followed_by(b, matching, side)) {
            let ends =
                |it: &Duplicate| Sides::from_fn(|end| if end == side { it.spot } else { it.twin });
            let (first, last) = (ends(&run[0]), ends(&run[run.len() - 1]));
            let (Some(tree), file) = (matching.tree(side, first[side].file), first[side].file)
            else {
                continue;
            };
            let range = |end: Side| {
                let tree = matching.tree(end, first[end].file);
                tree.map_or(0..0, |tree| {
                    tree.range(first[end].node).start..tree.range(last[end].node).end
                })
            };
            let before = around
                [..around.partition_point(|&at| start(at) <= (file, range(side).start))]
                .last();
            let mut host = before
                .copied()
                .filter(|&at| self.lanes[at].files[side] == file)
                .unwrap_or(file as usize);
            while self.lanes[host].extent[side].end < range(side).end {
                host = self.lanes[host].hosts[side];
            }
            let kind = if side == Side::New { ChangeKind::Copy } else { ChangeKind::Glue };
            let places = Sides::from_fn(|end| place(first[end].file, range(end)));
            let message = messages::of_duplicate(matching, side, run);
            let change = Change {
                message,
                within: self.moves[host],
                ..change(kind, tree.kind_name(first[side].node), places)
            };
            self.painted.changes.push(((file as usize, range(side).start), change));
            let index = self.painted.changes.len() - 1;
            self.painted.spans[file as usize][side]
                .push(Span { range: range(side), change: Some(index) });
            self.holes[host][side]
                .push(Hole { range: range(side), glue: (side == Side::Old).then_some(index) });
        }
    }

    fn walk(&mut self, at: usize) {
        let lane = &self.lanes[at];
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
        let is_prose = both(Roles::STRING | Roles::COMMENT | Roles::EITHER_QUOTE)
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
            let message = messages::of_words(trees, pair, &edits);
            let update = change(ChangeKind::Update, trees.old.kind_name(pair.old), places);
            Some(self.add(order, Change { message, within: self.moves[at], ..update }))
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

    fn gap(&mut self, at: usize, mut gap: Gap, order: usize) {
        let (lane, matching) = (&self.lanes[at], self.matching);
        for side in Side::BOTH {
            let (Some(tree), file) = (matching.tree(side, lane.files[side]), lane.files[side])
            else {
                continue;
            };
            let is_formatting = |stretch: &mut Range<usize>| {
                tree.leaves_in(stretch.clone())
                    .all(|it| gaps::is_formatting(matching, side, file, it))
            };
            for stretch in gap[side].extract_if(.., is_formatting) {
                self.span(side, file, stretch, None);
            }
        }
        let (parts, shared) = match self.trees(lane) {
            _ if gap.old.is_empty() && gap.new.is_empty() => return,
            Some(trees) => gaps::split(trees, gap),
            None => (vec![gap], Vec::new()),
        };
        for hunk in shared {
            Side::BOTH.into_iter().for_each(|side| self.keep(at, side, hunk[side].clone()));
        }
        let mut order = order;
        for part in
            parts.into_iter().flat_map(|part| gaps::by_statement(matching, lane.files, part))
        {
            let holds_unit = |side: Side| {
                let Some(tree) = matching.tree(side, lane.files[side]) else { return false };
                let is_unit = |node| {
                    tree.is(node, Roles::UNIT)
                        && (!tree.is_leaf(node) || tree.is(node, Roles::COMMENT))
                };
                part[side].iter().any(|stretch| gaps::tops(tree, stretch.clone()).any(is_unit))
            };
            if let ([old], [new]) = (&part.old[..], &part.new[..])
                && !Side::BOTH.into_iter().any(holds_unit)
            {
                self.edit(
                    at,
                    ChangeKind::Update,
                    Sides { old: Some(old.clone()), new: Some(new.clone()) },
                    new.start,
                );
            } else {
                for old in &part.old {
                    self.edit(
                        at,
                        ChangeKind::Delete,
                        Sides { old: Some(old.clone()), new: None },
                        order,
                    );
                }
                for new in &part.new {
                    self.edit(
                        at,
                        ChangeKind::Insert,
                        Sides { old: None, new: Some(new.clone()) },
                        new.start,
                    );
                }
            }
            order = part.new.last().map_or(order, |last| last.end);
        }
    }

    /// Adds one stretch as a change, or as a further piece of the wrapper that it belongs to.
    fn edit(
        &mut self,
        at: usize,
        kind: ChangeKind,
        ranges: Sides<Option<Range<usize>>>,
        order: usize,
    ) {
        let files = self.lanes[at].files;
        let (mut wrappers, mut node) = (Vec::new(), "");
        for side in Side::BOTH {
            let (Some(range), Some(tree)) = (&ranges[side], self.matching.tree(side, files[side]))
            else {
                continue;
            };
            let mut tops = gaps::tops(tree, range.clone());
            let ends = tops.next().into_iter().chain(tops.last()).collect::<Vec<_>>();
            let around: Vec<_> =
                ends.iter().filter_map(|&top| self.wrapper(side, files[side], top)).collect();
            node = around.first().or(ends.first()).map_or(node, |&first| tree.kind_name(first));
            wrappers
                .extend(around.into_iter().map(|node| (side, Spot { file: files[side], node })));
        }
        let fits = |&index: &usize| {
            [kind, ChangeKind::Update].contains(&self.painted.changes[index].1.kind)
        };
        let begun =
            wrappers.iter().filter_map(|wrapper| self.wrappers.get(wrapper).copied()).find(fits);
        let index = begun.unwrap_or_else(|| {
            self.add(
                (files.new, order),
                Change { within: self.moves[at], ..change(kind, node, Sides::default()) },
            )
        });
        self.wrappers.extend(wrappers.into_iter().map(|wrapper| (wrapper, index)));
        for side in Side::BOTH {
            let Some(range) = ranges[side].clone() else { continue };
            let change = &mut self.painted.changes[index].1;
            let known = if side == Side::Old { &mut change.old } else { &mut change.new };
            let so_far = known.as_ref().map_or(range.clone(), |it| it.range.clone());
            *known = place(files[side], so_far.start.min(range.start)..so_far.end.max(range.end));
            self.span(side, files[side], range, Some(index));
        }
    }

    /// The outermost of the unpaired nodes directly above `node`.
    fn wrapper(&self, side: Side, file: u32, node: NodeId) -> Option<NodeId> {
        const DEPTH: usize = 32;
        let tree = self.matching.tree(side, file)?;
        let is_unpaired = |&node: &NodeId| {
            node != SyntaxTree::ROOT && self.matching.partner(side, Spot { file, node }).is_none()
        };
        tree.ancestors(node).take(DEPTH).take_while(is_unpaired).last()
    }
}

fn place(file: u32, range: Range<usize>) -> Option<Place> {
    Some(Place { file: file as usize, range })
}

fn change(
    kind: ChangeKind,
    node: &'static str,
    Sides { old, new }: Sides<Option<Place>>,
) -> Change {
    Change { kind, node, old, new, message: String::new(), within: None, rename: None }
}
