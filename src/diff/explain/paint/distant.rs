//! Adds the changes that have ends in several places: moves, renames, copies and glues.

use super::painter::{Hole, Painter, place};
use crate::diff::relocate::Duplicate;
use crate::diff::{Change, ChangeKind, Detail, Side, Sides, Span, Spot, renames};

impl Painter<'_> {
    pub(super) fn add_moves(&mut self) {
        for (at, lane) in self
            .lanes
            .iter()
            .enumerate()
            .filter(|(_, lane)| lane.is_shown && !lane.roots.is_empty())
        {
            let Some(trees) = self.trees(lane) else { continue };
            let places = Sides::from_fn(|side| place(lane.files[side], lane.extent[side].clone()));
            let spots = |pair: &Sides<_>| {
                Sides::from_fn(|side| Spot { file: lane.files[side], node: pair[side] })
            };
            let roots = Detail::Siblings(lane.roots.iter().map(spots).collect());
            let node = trees.old.kind_name(lane.roots[0].old);
            let change = Change::new(ChangeKind::Move, node, places, roots);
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

    pub(super) fn add_renames(&mut self) {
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
            self.add(order, Change::new(ChangeKind::Rename, node, places, Detail::Rename(rename)));
        }
    }

    pub(super) fn add_duplicates(&mut self, side: Side, duplicates: &[Duplicate]) {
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
            let roots = Detail::Siblings(run.iter().map(ends).collect());
            let change = Change {
                within: self.moves[host],
                ..Change::new(kind, tree.kind_name(first[side].node), places, roots)
            };
            self.painted.changes.push(((file as usize, range(side).start), change));
            let index = self.painted.changes.len() - 1;
            self.painted.spans[file as usize][side]
                .push(Span { range: range(side), change: Some(index) });
            self.holes[host][side]
                .push(Hole { range: range(side), glue: (side == Side::Old).then_some(index) });
        }
    }
}
