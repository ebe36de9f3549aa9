//! Turns the gap between two anchors into inserts, deletes and updates.
//!
//! ```text
//! before   open(path);
//! after    «if ready {» open(path); «}»      Two gaps, but one insert: they are one wrapper.
//! ```

use std::ops::Range;

use super::painter::{Painter, place};
use crate::diff::explain::formatting;
use crate::diff::explain::gaps::{self, Gap};
use crate::diff::{Change, ChangeKind, Detail, Side, Sides, Spot, units};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// Looking further up for a wrapper would make deep nesting quadratic.
const WRAPPER_DEPTH: usize = 32;

impl Painter<'_> {
    /// Paints the stretches that are only formatting, and takes them out of the gap.
    fn take_formatting(&mut self, at: usize, gap: &mut Gap) {
        let (lane, matching) = (&self.lanes[at], self.matching);
        for side in Side::BOTH {
            let (Some(tree), file) = (matching.tree(side, lane.files[side]), lane.files[side])
            else {
                continue;
            };
            let is_formatting = |stretch: &mut Range<usize>| {
                tree.leaves_in(stretch.clone())
                    .all(|it| formatting::is_formatting(matching, side, file, it))
            };
            for stretch in gap[side].extract_if(.., is_formatting) {
                self.span(side, file, stretch, None);
            }
        }
    }

    pub(super) fn gap(&mut self, at: usize, mut gap: Gap, order: usize) {
        let (lane, matching) = (&self.lanes[at], self.matching);
        self.take_formatting(at, &mut gap);
        if let Some(marks) = formatting::respelled(matching, lane.files, &gap) {
            return Side::BOTH
                .into_iter()
                .for_each(|side| self.respell(at, side, &gap[side][0], &marks[side]));
        }
        let (mut parts, shared) = match self.trees(lane) {
            _ if gap.old.is_empty() && gap.new.is_empty() => return,
            Some(trees) => gaps::split(trees, gap),
            None => (vec![gap], Vec::new()),
        };
        // A comment may stand inside a statement only while that lacks its terminator. Any other
        // token that is shared but not paired may have got another meaning.
        let is_comment = |hunk: &Sides<Range<usize>>| {
            let tree = matching.tree(Side::Old, lane.files.old);
            tree.is_some_and(|tree| {
                tree.leaves_in(hunk.old.clone()).all(|it| tree.is(it, Roles::COMMENT))
            })
        };
        if !shared.is_empty() && shared.iter().all(is_comment) {
            parts.iter_mut().for_each(|part| self.take_formatting(at, part));
        }
        for hunk in shared {
            Side::BOTH.into_iter().for_each(|side| self.keep(at, side, hunk[side].clone()));
        }
        let mut order = order;
        let parts = parts.into_iter().flat_map(|it| gaps::by_statement(matching, lane.files, it));
        for part in parts.flat_map(|part| gaps::by_element(matching, lane.files, part)) {
            let holds_unit = |side: Side| {
                let Some(tree) = matching.tree(side, lane.files[side]) else { return false };
                let is_unit = |node| {
                    tree.is(node, Roles::UNIT)
                        && (!tree.is_leaf(node) || tree.is(node, Roles::COMMENT))
                };
                part[side].iter().any(|stretch| units::tops(tree, stretch.clone()).any(is_unit))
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

    /// Paints the marks that spell a string as formatting, and keeps the text between them.
    fn respell(&mut self, at: usize, side: Side, stretch: &Range<usize>, marks: &[Range<usize>]) {
        let (mut marks, mut start) = (marks.to_vec(), stretch.start);
        marks.sort_unstable_by_key(|mark| mark.start);
        for mark in marks {
            self.keep(at, side, start..mark.start);
            start = mark.end;
            self.span(side, self.lanes[at].files[side], mark, None);
        }
        self.keep(at, side, start..stretch.end);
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
            let mut tops = units::tops(tree, range.clone());
            let ends = tops.next().into_iter().chain(tops.last()).collect::<Vec<_>>();
            let around: Vec<_> =
                ends.iter().filter_map(|&top| self.wrapper(side, files[side], top)).collect();
            node = around.first().or(ends.first()).map_or(node, |&first| tree.kind_name(first));
            wrappers.extend(around.into_iter().map(|node| (side, node)));
        }
        let fits = |&index: &usize| {
            [kind, ChangeKind::Update].contains(&self.painted.changes[index].1.kind)
        };
        let begun =
            wrappers.iter().filter_map(|wrapper| self.wrappers.get(wrapper).copied()).find(fits);
        let index = begun.unwrap_or_else(|| {
            self.add(
                (files.new, order),
                Change {
                    within: self.moves[at],
                    ..Change::new(kind, node, Sides::default(), Detail::Tokens)
                },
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
        let tree = self.matching.tree(side, file)?;
        let is_unpaired = |&node: &NodeId| {
            node != SyntaxTree::ROOT && self.matching.partner(side, Spot { file, node }).is_none()
        };
        tree.ancestors(node).take(WRAPPER_DEPTH).take_while(is_unpaired).last()
    }
}
