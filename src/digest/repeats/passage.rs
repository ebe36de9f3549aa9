//! The two versions of one statement as two rows of tokens, each kept or part of a change.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::diff::{Change, ChangeKind, Detail, Diff, Side, Sides, Span, Spot, combine};
use crate::digest::Digest;
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// A token, or a whole nested statement that both versions have.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub node: NodeId,
    /// Equal for the same text, and for the two versions of a renamed name or a nested statement.
    pub identity: u64,
    pub fate: Fate,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    /// With the index of its twin on the other side.
    Kept(usize),
    /// With the index of the change, or of the first of its run, as a run is one edit.
    Changed(usize),
    /// No pattern may hold it.
    Unknown,
}

pub(super) struct Passage<'a> {
    pub trees: Sides<&'a SyntaxTree>,
    pub files: Sides<usize>,
    /// In order, without the tokens that are mere formatting.
    pub items: Sides<Vec<Item>>,
}

/// Reads the passages of a diff.
pub(super) struct Reader<'a> {
    diff: &'a Diff,
    /// From the root of moved code to its move.
    moves: FxHashMap<(Side, Spot), usize>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(diff: &'a Diff) -> Self {
        let mut moves = FxHashMap::default();
        for (index, change) in diff.changes.iter().enumerate() {
            if let (ChangeKind::Move, Detail::Siblings(roots)) = (change.kind, &change.detail) {
                let ends = roots.iter().flat_map(|root| Side::BOTH.map(|side| (side, root[side])));
                moves.extend(ends.map(|end| (end, index)));
            }
        }
        Self { diff, moves }
    }

    /// The two versions of each statement that has an edit of its own which is not folded.
    pub(super) fn edited(&self, digest: &Digest) -> Vec<Sides<Spot>> {
        let open = self.diff.changes.iter().enumerate().filter(|it| !digest.is_folded(it.0));
        let roots: BTreeSet<_> = open.filter_map(|(_, change)| self.statement_of(change)).collect();
        roots.into_iter().collect()
    }

    fn statement_of(&self, change: &Change) -> Option<Sides<Spot>> {
        let side = if change.new.is_some() { Side::New } else { Side::Old };
        let place = change.place(side)?;
        let (file, tree) = (place.file as u32, self.diff.matching.tree(side, place.file as u32)?);
        let token = tree.leaves_in(place.range.clone()).next()?;
        let first = match &change.detail {
            Detail::Tokens | Detail::Words => token,
            Detail::Siblings(roots) if change.kind == ChangeKind::Move => tree
                .parent(roots.first().filter(|it| !tree.is(it.new.node, Roles::UNIT))?.new.node)?,
            _ => return None,
        };
        let around = std::iter::once(first).chain(tree.ancestors(first));
        let mut spots = around.map(|node| Spot { file, node });
        let (ours, theirs) = spots.find_map(|spot| Some((spot, self.twin(side, spot)?)))?;
        Some(Sides::from_fn(|it| if it == side { ours } else { theirs }))
    }

    /// The other version of a statement, unless it is shown as deleted or inserted.
    fn twin(&self, side: Side, spot: Spot) -> Option<Spot> {
        let matching = &self.diff.matching;
        let tree = matching.tree(side, spot.file)?;
        if spot.node == SyntaxTree::ROOT {
            return Some(spot);
        }
        let twin = tree.is(spot.node, Roles::UNIT).then(|| matching.partner(side, spot))??;
        let is_replaced = |side: Side, spot: Spot| {
            let range = matching.tree(side, spot.file).map_or(0..0, |it| it.range(spot.node));
            matches!(self.spans(side, spot, range.clone()), [only]
                if only.range.start <= range.start && range.end <= only.range.end
                    && only.change.is_some_and(|it| self.diff.changes[it].detail == Detail::Tokens))
        };
        let is_unit = matching.tree(side.other(), twin.file)?.is(twin.node, Roles::UNIT);
        (is_unit && !is_replaced(side, spot) && !is_replaced(side.other(), twin)).then_some(twin)
    }

    fn spans(&self, side: Side, spot: Spot, range: Range<usize>) -> &'a [Span] {
        self.diff.files[spot.file as usize].spans_in(side, range)
    }

    pub(super) fn read(&self, roots: Sides<Spot>) -> Option<Passage<'a>> {
        let trees =
            Sides::from_fn(|side| self.diff.matching.tree(side, roots[side].file)).transposed()?;
        let items = Sides::from_fn(|side| self.items(side, trees[side], roots[side]));
        let mut passage = Passage { trees, files: roots.map(|it| it.file as usize), items };
        passage.pair_kept_items();
        Some(passage)
    }

    fn items(&self, side: Side, tree: &SyntaxTree, root: Spot) -> Vec<Item> {
        let (mut items, mut node) = (Vec::new(), root.node);
        while node < tree.after(root.node) {
            let spot = Spot { node, ..root };
            let twin = (node != root.node).then(|| self.twin(side, spot)).flatten();
            if let Some(twin) = twin {
                let new = if side == Side::New { spot } else { twin };
                let fate =
                    self.moves.get(&(side, spot)).map_or(Fate::Kept(0), |&it| Fate::Changed(it));
                items.push(Item {
                    node,
                    identity: combine(new.file.into(), new.node.0.into()),
                    fate,
                });
            } else if tree.is_leaf(node) && node != SyntaxTree::ROOT {
                let fate = self.fate(side, tree, root, node);
                items.extend(fate.map(|fate| Item { node, identity: tree.hash(node), fate }));
            }
            node = if twin.is_some() { tree.after(node) } else { NodeId(node.0 + 1) };
        }
        items
    }

    /// `None` for a token that is only formatting.
    fn fate(&self, side: Side, tree: &SyntaxTree, root: Spot, token: NodeId) -> Option<Fate> {
        let (range, whole) = (tree.range(token), tree.range(root.node));
        let spans = self.spans(side, root, range.clone());
        if matches!(spans, [Span { range: it, change: None }] if it.start <= range.start && range.end <= it.end)
        {
            return None;
        }
        let is_edit = |&index: &usize| {
            let change = &self.diff.changes[index];
            let carries_all = change
                .place(side)
                .is_some_and(|it| it.range.start <= whole.start && whole.end <= it.range.end);
            change.kind != ChangeKind::Rename && !(change.kind == ChangeKind::Move && carries_all)
        };
        let mut edits = spans
            .iter()
            .filter_map(|span| span.change)
            .filter(is_edit)
            .map(|it| self.diff.run_of(it).start);
        Some(match edits.next() {
            Some(first) if edits.all(|it| it == first) => Fate::Changed(first),
            Some(_) => Fate::Unknown,
            None => self.edit_of_words(side, root, token).map_or(Fate::Kept(0), Fate::Changed),
        })
    }

    /// Words that were only added to a string, or only taken from it, paint nothing on the other side.
    fn edit_of_words(&self, side: Side, root: Spot, token: NodeId) -> Option<usize> {
        let matching = &self.diff.matching;
        matching.tree(side, root.file).filter(|it| it.is(token, Roles::STRING | Roles::COMMENT))?;
        let twin = matching.partner(side, Spot { node: token, ..root })?;
        let range = matching.tree(side.other(), twin.file)?.range(twin.node);
        let mut changes = self.spans(side.other(), twin, range).iter().filter_map(|it| it.change);
        changes.find(|&it| self.diff.changes[it].detail == Detail::Words)
    }
}

impl Passage<'_> {
    /// Kept items are in the same order on both sides. Where the two trees cut the kept text into
    /// different tokens, those up to the next nested statement are left unknown.
    fn pair_kept_items(&mut self) {
        let kept = Sides::from_fn(|side| {
            let items = &self.items[side];
            (0..items.len()).filter(|&at| items[at].fate == Fate::Kept(0)).collect::<Vec<_>>()
        });
        let runs = Sides::from_fn(|side| {
            let is_nested =
                |&at: &usize| self.trees[side].is(self.items[side][at].node, Roles::UNIT);
            kept[side].split_inclusive(is_nested).collect::<Vec<_>>()
        });
        for side in Side::BOTH {
            kept[side].iter().for_each(|&at| self.items[side][at].fate = Fate::Unknown);
        }
        let pairs = runs.old.iter().zip(&runs.new).filter(|(old, new)| old.len() == new.len());
        for (&old, &new) in pairs.flat_map(|(old, new)| old.iter().zip(*new)) {
            let (ours, theirs) = (self.items.old[old], self.items.new[new]);
            let is_token = self.trees.old.is_leaf(ours.node) && self.trees.new.is_leaf(theirs.node);
            let has_role = |roles| {
                self.trees.old.is(ours.node, roles) && self.trees.new.is(theirs.node, roles)
            };
            let may_differ =
                is_token && has_role(Roles::IDENTIFIER | Roles::STRING | Roles::EITHER_QUOTE);
            if ours.identity == theirs.identity || may_differ {
                self.items.old[old] =
                    Item { identity: theirs.identity, fate: Fate::Kept(new), ..ours };
                self.items.new[new].fate = Fate::Kept(old);
            }
        }
    }

    /// The items in the subtree of `node`.
    pub(super) fn items_of(&self, side: Side, node: NodeId) -> Range<usize> {
        let before = |node| self.items[side].partition_point(|it| it.node < node);
        before(node)..before(self.trees[side].after(node))
    }

    /// The bytes of a run of items; for an empty one, the end of the item before it.
    pub(super) fn bytes(&self, side: Side, run: &Range<usize>) -> Range<usize> {
        let range =
            |at: usize| self.items[side].get(at).map_or(0..0, |it| self.trees[side].range(it.node));
        let end = range(run.end.wrapping_sub(1)).end;
        if run.is_empty() { end..end } else { range(run.start).start..end }
    }
}
