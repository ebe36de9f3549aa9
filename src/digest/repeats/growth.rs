//! Grows each change to the smallest code that holds all of it, and is whole, on both sides.
//!
//! ```text
//! get(url)   to   get(url, timeout=3)      The insert `, timeout=3` is no subtree, and says nothing
//!                                          of its place. It grows to the call.
//! ```

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::passage::{Fate, Passage};
use crate::diff::{Side, Sides, units};
use crate::digest::thresholds::MOST_TOKENS;
use crate::syntax::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// A run of items on each side. An empty one says where the other side's would be.
pub(super) type Runs = Sides<Range<usize>>;

/// The edits of a passage. One may lie within another.
pub(super) fn edits(passage: &Passage) -> Vec<Runs> {
    let mut extents: BTreeMap<usize, Sides<Option<Range<usize>>>> = BTreeMap::new();
    for side in Side::BOTH {
        for (at, item) in passage.items[side].iter().enumerate() {
            if let Fate::Changed(change) = item.fate {
                extents.entry(change).or_default()[side].get_or_insert(at..at).end = at + 1;
            }
        }
    }
    let grower = Grower { passage, extents: &extents };
    let grown = extents.values().filter_map(|extent| grower.grow(extent.clone()));
    let grown = grown.flat_map(|runs| [grower.with_member(&runs), Some(runs)]).flatten();
    let ends = |runs: Runs| runs.map(|it| (it.start, it.end));
    let distinct: BTreeSet<_> = grown.map(ends).collect();
    distinct.into_iter().map(|ends| ends.map(|(start, end)| start..end)).collect()
}

type Draft = Sides<Option<Range<usize>>>;

struct Grower<'a> {
    passage: &'a Passage<'a>,
    /// The items of each change, from its first to its last.
    extents: &'a BTreeMap<usize, Draft>,
}

impl Grower<'_> {
    fn grow(&self, mut draft: Draft) -> Option<Runs> {
        loop {
            self.close(&mut draft)?;
            let side = if draft.new.is_some() { Side::New } else { Side::Old };
            let run = draft[side].clone()?;
            if let Some(runs) = draft.clone().transposed() {
                if self.has_word(&runs) {
                    return Some(runs);
                }
                match self.widened(side, &run) {
                    Some(wider) => draft[side] = Some(wider),
                    None => return Some(runs),
                }
            } else if self.are_statements(side, &run) {
                let other = self.opposite(side, &run)?;
                if other.is_empty() {
                    return Some(Sides::from_fn(|it| {
                        if it == side { run.clone() } else { other.clone() }
                    }));
                }
                draft[side.other()] = Some(other);
            } else {
                draft[side] = Some(self.widened(side, &run)?);
            }
        }
    }

    /// A name that qualifies another is also an edit together with that: `old.Type` to `new.Type`.
    fn with_member(&self, runs: &Runs) -> Option<Runs> {
        let next =
            self.passage.items.new.get(runs.new.end).filter(|_| runs.all(|it| it.len() == 1))?;
        MARKS.selectors.contains(self.passage.trees.new.text(next.node)).then_some(())?;
        self.grow(Sides {
            old: Some(runs.old.clone()),
            new: Some(self.widened(Side::New, &runs.new)?),
        })
    }

    /// Takes in the twins of its kept items and the rest of its changes and subtrees, until it has all.
    fn close(&self, draft: &mut Draft) -> Option<()> {
        loop {
            let before = draft.clone();
            for side in Side::BOTH {
                let Some(run) = draft[side].clone() else { continue };
                let run = self.whole(side, run);
                (run.len() <= MOST_TOKENS).then_some(())?;
                extend(&mut draft[side], &Some(run.clone()));
                for item in &self.passage.items[side][run] {
                    match item.fate {
                        Fate::Kept(twin) => extend(&mut draft[side.other()], &Some(twin..twin + 1)),
                        Fate::Changed(change) => {
                            Side::BOTH
                                .iter()
                                .for_each(|&it| extend(&mut draft[it], &self.extents[&change][it]));
                        }
                        Fate::Unknown => return None,
                    }
                }
            }
            if *draft == before {
                return Some(());
            }
        }
    }

    /// The lowest node that holds a run, and those of its children that the run touches.
    fn fork(&self, side: Side, run: &Range<usize>) -> (NodeId, Vec<NodeId>) {
        let (tree, items) = (self.passage.trees[side], &self.passage.items[side]);
        let (first, last) = (items[run.start].node, items[run.end - 1].node);
        let mut child = first;
        while let Some(parent) = tree.parent(child).filter(|&it| !tree.contains(it, last)) {
            child = parent;
        }
        let parent = tree.parent(child).unwrap_or(SyntaxTree::ROOT);
        let children = tree.siblings(child, tree.after(parent)).take_while(|&it| it <= last);
        (parent, children.take(MOST_TOKENS + 1).collect())
    }

    /// The smallest subtree, or run of statements, that holds `run`.
    fn whole(&self, side: Side, run: Range<usize>) -> Range<usize> {
        let (tree, (parent, children)) = (self.passage.trees[side], self.fork(side, &run));
        let (Some(&first), Some(&last)) = (children.first(), children.last()) else { return run };
        // In a macro nothing but brackets has a shape.
        let is_loose = tree.is(parent, Roles::TOKENS)
            && !children.iter().any(|&it| MARKS.depth_change(tree.text(it)) != 0);
        if run.len() == 1 || is_loose || parent == SyntaxTree::ROOT || all_units(tree, &children) {
            let items = |node| self.passage.items_of(side, node);
            return items(first).start.min(run.start)..items(last).end.max(run.end);
        }
        self.passage.items_of(side, with_callee(tree, parent))
    }

    /// The next larger thing around a run that is whole.
    fn widened(&self, side: Side, run: &Range<usize>) -> Option<Range<usize>> {
        let (tree, items) = (self.passage.trees[side], &self.passage.items[side]);
        let parent = self.fork(side, run).0;
        if tree.is(parent, Roles::TOKENS) && run.end < items.len() {
            return Some(run.start..run.end + 1);
        }
        let around = std::iter::once(parent).chain(tree.ancestors(parent));
        let around = around.take_while(|&it| !tree.is(it, Roles::BLOCK) && it != SyntaxTree::ROOT);
        let mut runs = around.map(|node| self.passage.items_of(side, with_callee(tree, node)));
        runs.find(|it| it.len() > run.len())
    }

    fn are_statements(&self, side: Side, run: &Range<usize>) -> bool {
        let tops = units::tops(self.passage.trees[side], self.passage.bytes(side, run));
        all_units(self.passage.trees[side], &tops.collect::<Vec<_>>())
    }

    /// What the other side has between the kept items on either side of a run. It is empty, unless
    /// the run is all that lies between them.
    fn opposite(&self, side: Side, run: &Range<usize>) -> Option<Range<usize>> {
        let twin = |at: usize| match self.passage.items[side][at].fate {
            Fate::Kept(twin) => Some((at, twin)),
            _ => None,
        };
        let counts = Sides::from_fn(|it| self.passage.items[it].len());
        let before = (0..run.start).rev().take(MOST_TOKENS).find_map(twin);
        let (ours, theirs) = before.map_or((0, 0), |(at, twin)| (at + 1, twin + 1));
        let after = (run.end < counts[side]).then(|| twin(run.end));
        let end = after.unwrap_or(Some((run.end, counts[side.other()])));
        let end = end.filter(|_| ours == run.start).map_or(theirs, |(_, twin)| twin.max(theirs));
        let is_edited = |at: usize| match self.passage.items[side.other()][at].fate {
            Fate::Changed(change) => {
                self.extents[&change][side].is_none()
                    && self.passage.trees[side.other()]
                        .is_leaf(self.passage.items[side.other()][at].node)
            }
            _ => false,
        };
        Some(if (theirs..end).all(is_edited) { theirs..end } else { theirs..theirs })
    }

    /// A number or a sign alone says too little: `0` to `1` is another edit wherever it is made.
    fn has_word(&self, runs: &Runs) -> bool {
        Side::BOTH.into_iter().any(|side| {
            let tree = self.passage.trees[side];
            self.passage.items[side][runs[side].clone()].iter().any(|it| {
                !tree.is(it.node, Roles::LITERAL)
                    && tree.text(it.node).contains(char::is_alphabetic)
            })
        })
    }
}

fn extend(run: &mut Option<Range<usize>>, more: &Option<Range<usize>>) {
    if let Some(more) = more {
        let run = run.get_or_insert(more.clone());
        *run = run.start.min(more.start)..run.end.max(more.end);
    }
}

fn all_units(tree: &SyntaxTree, nodes: &[NodeId]) -> bool {
    nodes.iter().any(|&it| tree.is(it, Roles::UNIT))
        && nodes.iter().all(|&it| tree.is(it, Roles::UNIT) || units::is_comma(tree, it))
}

/// A list of arguments means little without what it is given to.
fn with_callee(tree: &SyntaxTree, node: NodeId) -> NodeId {
    tree.parent(node).filter(|_| tree.is(node, Roles::ARGUMENTS)).unwrap_or(node)
}
