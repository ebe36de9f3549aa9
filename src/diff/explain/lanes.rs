//! Decides which moves are worth showing, and sorts every pair of tokens into a lane.
//!
//! A lane is code that keeps its order: what stays in one file, or one moved run. Whatever lies
//! between two neighbours in a lane, and is in no other lane, was inserted, deleted or updated.
//!
//! ```text
//! before   load(path); go(); check(size, limit);      The file's lane has `check`, and a second
//! after    check(size, limit); load(path); go();      lane has the two statements that moved.
//! ```

use std::collections::BTreeMap;
use std::ops::Range;

use super::skeleton::Skeleton;
use crate::diff::matching::Pair;
use crate::diff::{Matching, Side, Sides, damage, units};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// Moved siblings are one move when at most this many bytes lie between them.
/// Case: two statements move together past a new one.
const MOST_BETWEEN: usize = 160;

// The bytes that a move must keep to be shown as one. A slighter one is deleted and inserted.
/// A field or variable that keeps its name is known by that.
/// Case: a short field moves.
const LEAST_DECLARATION: u32 = 6;
/// A statement as short as `i += 1;` is written anew as often as it is moved.
/// Case: a short statement is written anew.
const LEAST_STATEMENT: u32 = 10;
/// A part of a statement has no line of its own to be known by.
/// Case: a short expression is typed anew.
const LEAST_EXPRESSION: u32 = 2 * LEAST_STATEMENT;
/// A comment on its own needs a few words.
/// Case: a short comment is written anew.
const LEAST_COMMENT: u32 = 20;
/// A move keeps at least one in this many of its bytes, or it reads better as new code.
/// Case: a statement that keeps little reads as new.
const KEPT_ONE_IN: u32 = 3;

pub(super) struct Lane {
    pub files: Sides<u32>,
    /// Tokens and equal subtrees, from old to new. They are in order on both sides.
    pub anchors: BTreeMap<NodeId, NodeId>,
    /// For a move, the moved siblings. It is empty for a file's own lane.
    pub roots: Vec<Pair>,
    pub extent: Sides<Range<usize>>,
    /// The lanes that a move was taken out of and put into.
    pub hosts: Sides<usize>,
    pub is_shown: bool,
}

/// One lane for each file, then one for each move.
pub(super) fn arrange(matching: &Matching, skeleton: &Skeleton) -> Vec<Lane> {
    let whole_file = |file: u32| Lane {
        files: Sides { old: file, new: file },
        anchors: BTreeMap::new(),
        roots: Vec::new(),
        extent: Sides::from_fn(|side| {
            0..matching.tree(side, file).map_or(0, |tree| tree.source().len())
        }),
        hosts: Sides { old: file as usize, new: file as usize },
        is_shown: true,
    };
    let mut lanes: Vec<_> = (0..matching.documents.len() as u32).map(whole_file).collect();
    let files = lanes.len();
    let runs = runs(matching, skeleton);
    let lane_of = lanes_of_nodes(skeleton, &runs, files);
    for run in &runs {
        let ends = |node: NodeId| Sides { old: node, new: skeleton.partners[node.index()] };
        let spots = |node| Sides::from_fn(|side| skeleton.spots[side][ends(node)[side].index()]);
        let (first, last) = (spots(run[0]), spots(run[run.len() - 1]));
        let extent = |side: Side| {
            let tree = matching.tree(side, first[side].file);
            tree.map_or(0..0, |tree| {
                tree.range(first[side].node).start..tree.range(last[side].node).end
            })
        };
        let host = |side: Side| {
            skeleton.forests[side]
                .parent(ends(run[0])[side])
                .map_or(0, |it| lane_of[side][it.index()])
        };
        lanes.push(Lane {
            files: Sides::from_fn(|side| first[side].file),
            anchors: BTreeMap::new(),
            roots: run.iter().map(|&node| Sides::from_fn(|side| spots(node)[side].node)).collect(),
            extent: Sides::from_fn(extent),
            hosts: Sides::from_fn(host),
            is_shown: true,
        });
    }
    for node in skeleton.forests.old.nodes().filter(|node| skeleton.is_anchor[node.index()]) {
        let new = skeleton.spots.new[skeleton.partners[node.index()].index()];
        lanes[lane_of.old[node.index()]]
            .anchors
            .insert(skeleton.spots.old[node.index()].node, new.node);
    }
    for at in files..lanes.len() {
        let lane = &lanes[at];
        if let Sides { old: Some(old), new: Some(new) } =
            Sides::from_fn(|side| matching.tree(side, lane.files[side]))
        {
            judge(matching, Sides { old, new }, &mut lanes, at);
        }
    }
    for at in files..lanes.len() {
        lanes[at].hosts = shown_hosts(&lanes, at);
    }
    lanes
}

/// The moved nodes of the old skeleton, with those that travelled together in one list.
fn runs(matching: &Matching, skeleton: &Skeleton) -> Vec<Vec<NodeId>> {
    let follows = |side: Side, first: NodeId, second: NodeId| {
        let (forest, spots) = (&skeleton.forests[side], &skeleton.spots[side]);
        let (ours, theirs) = (spots[first.index()], spots[second.index()]);
        let Some(tree) = matching.tree(side, ours.file) else { return false };
        let around = |node| {
            tree.declarations_at(tree.range(node).start)
                .find(|it| it.node != node)
                .map(|it| it.node)
        };
        forest.after(first) == second
            && forest.parent(first) == forest.parent(second)
            && tree.range(theirs.node).start - tree.range(ours.node).end <= MOST_BETWEEN
            && [ours.node, theirs.node].iter().all(|&node| units::landmark(tree, node).is_none())
            && (tree.parent(ours.node) == tree.parent(theirs.node)
                || around(ours.node) == around(theirs.node))
    };
    let mut runs: Vec<Vec<NodeId>> = Vec::new();
    let mut ending_before = rustc_hash::FxHashMap::<(NodeId, Option<NodeId>), usize>::default();
    for &node in &skeleton.moved {
        let (forest, partner) = (&skeleton.forests.old, |it: NodeId| skeleton.partners[it.index()]);
        let continued = ending_before.remove(&(node, forest.parent(node))).filter(|&run| {
            let last = runs[run][runs[run].len() - 1];
            follows(Side::Old, last, node) && follows(Side::New, partner(last), partner(node))
        });
        let run = continued.unwrap_or_else(|| {
            runs.push(Vec::new());
            runs.len() - 1
        });
        runs[run].push(node);
        ending_before.insert((forest.after(node), forest.parent(node)), run);
    }
    runs
}

fn lanes_of_nodes(skeleton: &Skeleton, runs: &[Vec<NodeId>], files: usize) -> Sides<Vec<usize>> {
    Sides::from_fn(|side| {
        let forest = &skeleton.forests[side];
        let mut lanes = vec![usize::MAX; forest.len()];
        forest.roots().enumerate().for_each(|(file, root)| lanes[root.index()] = file);
        for (lane, run) in (files..).zip(runs) {
            let ends = run.iter().map(|&node| {
                if side == Side::Old { node } else { skeleton.partners[node.index()] }
            });
            ends.for_each(|node| lanes[node.index()] = lane);
        }
        for node in forest.nodes() {
            if let Some(parent) = forest.parent(node).filter(|_| lanes[node.index()] == usize::MAX)
            {
                lanes[node.index()] = lanes[parent.index()];
            }
        }
        lanes
    })
}

fn shown_hosts(lanes: &[Lane], at: usize) -> Sides<usize> {
    Sides::from_fn(|side| {
        let mut host = lanes[at].hosts[side];
        while !lanes[host].is_shown {
            host = lanes[host].hosts[side];
        }
        host
    })
}

/// Leaves a move as it is, makes it part of the lane around it, or drops it as too slight.
fn judge(matching: &Matching, trees: Sides<&SyntaxTree>, lanes: &mut [Lane], at: usize) {
    let (lane, hosts) = (&lanes[at], shown_hosts(lanes, at));
    let kept: u32 = lane
        .anchors
        .iter()
        .filter(|&(&old, &new)| trees.old.hash(old) == trees.new.hash(new))
        .map(|(&old, _)| trees.old.weight(old))
        .sum();
    let first = lane.roots[0];
    let is_damaged = Side::BOTH.iter().any(|&side| damage::is_near(trees[side], first[side]));
    // A parser that recovers from an error may pair a closing bracket with the wrong opening one.
    let allowance = if is_damaged { kept / 2 } else { 0 };
    // A move is judged before those in it on the old side, but the new side has another order.
    let in_the_way = (hosts.old == hosts.new && hosts.old < at)
        .then(|| in_the_way(trees, &lanes[hosts.old], lane, allowance))
        .flatten();
    let is_comments = lane.roots.iter().all(|pair| trees.old.is(pair.old, Roles::COMMENT));
    match in_the_way {
        Some(evicted)
            if is_damaged || is_comments || is_shown_by_an_edit(matching, trees, lane) =>
        {
            let anchors = std::mem::take(&mut lanes[at].anchors);
            lanes[at].is_shown = false;
            let host = &mut lanes[hosts.old].anchors;
            evicted.iter().for_each(|old| _ = host.remove(old));
            host.extend(anchors);
        }
        // Only blanks changed around it, so nothing else would show that it has another parent.
        Some(_) => {}
        None => lanes[at].is_shown = is_distinctive(trees, lane, kept),
    }
}

/// The anchors of `host` that would have to go for `lane` to be in order with the rest, if they
/// weigh no more than `allowance`.
fn in_the_way(
    trees: Sides<&SyntaxTree>,
    host: &Lane,
    lane: &Lane,
    allowance: u32,
) -> Option<Vec<NodeId>> {
    let (first, last) = (lane.roots[0], lane.roots[lane.roots.len() - 1]);
    let before = host.anchors.range(..first.old).rev().take_while(|&(_, &new)| new > first.new);
    let after =
        host.anchors.range(first.old..).take_while(|&(_, &new)| new < trees.new.after(last.new));
    let mut weight = 0;
    let mut within_allowance = |(&old, _): (&NodeId, _)| {
        weight += trees.old.weight(old).max(1);
        (weight <= allowance).then_some(old)
    };
    before.chain(after).map(&mut within_allowance).collect()
}

/// Whether an edit next to a lane, such as a new brace, already shows that it has another parent.
fn is_shown_by_an_edit(matching: &Matching, trees: Sides<&SyntaxTree>, lane: &Lane) -> bool {
    let is_indented = |side: Side| {
        let parent = trees[side].parent(lane.roots[0][side]);
        parent.is_some_and(|it| trees[side].is(it, Roles::INDENTED_BLOCK))
    };
    !Side::BOTH.into_iter().any(is_indented)
        && Side::BOTH.iter().any(|&side| borders_on_edit(matching, lane, side))
}

/// Whether the token before or after a lane has no partner.
fn borders_on_edit(matching: &Matching, lane: &Lane, side: Side) -> bool {
    let Some(tree) = matching.tree(side, lane.files[side]) else { return false };
    let before = (1..lane.roots[0][side].0).rev().map(NodeId).find(|&node| tree.is_leaf(node));
    let after = (tree.after(lane.roots[lane.roots.len() - 1][side]).0..tree.len() as u32)
        .map(NodeId)
        .find(|&node| tree.is_leaf(node));
    let links = &matching.links[side][lane.files[side] as usize];
    before.into_iter().chain(after).any(|token| {
        !tree.is(token, Roles::OPTIONAL | Roles::COMMENT) && links.partner(token).is_none()
    })
}

/// Whether a person would say that it moved, and not that something was deleted and something like it written.
fn is_distinctive(trees: Sides<&SyntaxTree>, lane: &Lane, kept: u32) -> bool {
    let Pair { old, new } = lane.roots[0];
    let declared = trees.old.declaration_of(old).zip(trees.new.declaration_of(new));
    let weight =
        |side: Side| lane.roots.iter().map(|pair| trees[side].weight(pair[side])).sum::<u32>();
    let least = match declared {
        Some((declaration, _)) if units::is_landmark(trees.old, declaration) => return true,
        Some((ours, theirs)) if trees.old.hash(ours.name) == trees.new.hash(theirs.name) => {
            LEAST_DECLARATION
        }
        _ if trees.old.is(old, Roles::COMMENT) && lane.roots.len() == 1 => {
            return weight(Side::Old) >= LEAST_COMMENT;
        }
        _ if trees.old.is(old, Roles::UNIT) => LEAST_STATEMENT,
        _ => LEAST_EXPRESSION,
    };
    let holds_moves =
        lane.roots.iter().any(|pair| units::nested(trees.old, pair.old).next().is_some());
    let keeps_a_name = lane.anchors.iter().any(|(&old, &new)| {
        trees.old.is(old, Roles::NAMED) && trees.old.hash(old) == trees.new.hash(new)
    });
    let keeps_its_share = KEPT_ONE_IN * kept >= weight(Side::Old).min(weight(Side::New));
    kept >= least && keeps_a_name && (holds_moves || keeps_its_share)
}
