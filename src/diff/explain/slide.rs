//! Slides an insertion or a deletion to the border of a statement or an element.
//!
//! ```text
//! before:   check!(a, 1)«;          after:    check!(a, 1);
//!           check!(b, 2)»;                   «check!(b, 2);»
//! ```
//!
//! Both are true and equally short, but the first marks a line that nobody touched. A run of tokens
//! that only one side has can pass the token after it if that equals its first, and the token
//! before it if that equals its last. Of the places that it can reach, it takes the tidiest.

use std::collections::BTreeSet;
use std::ops::Range;

use super::anchors::{Anchors, Way, indentation, is_anchored, is_equal, neighbour, release};
use super::gather::gather_line;
use super::lanes::Lane;
use crate::diff::matching::Pair;
use crate::diff::relocate::Duplicate;
use crate::diff::{Matching, Side, Sides, units};
use crate::syntax::SyntaxTree;
use crate::tree::NodeId;

/// How many tokens a run may pass, so that the work stays linear in a list of equal items.
const MOST_STEPS: usize = 64;

/// The file and the offset at which each move and duplicate starts.
type Starts = BTreeSet<(u32, usize)>;

pub(super) fn to_borders(
    matching: &Matching,
    lanes: &mut [Lane],
    duplicates: &Sides<Vec<Duplicate>>,
) {
    let starts = Sides::from_fn(|side| {
        let moves = lanes.iter().filter(|lane| lane.is_shown && !lane.roots.is_empty());
        let duplicates = duplicates[side].iter().filter_map(|&Duplicate { spot, .. }| {
            Some((spot.file, matching.tree(side, spot.file)?.range(spot.node).start))
        });
        moves.map(|lane| (lane.files[side], lane.extent[side].start)).chain(duplicates).collect()
    });
    for lane in lanes.iter_mut().filter(|lane| lane.is_shown) {
        slide_commas(matching, lane);
        slide_runs(matching, lane, &starts);
    }
}

/// An item added to a list takes the comma after it, as on its own line it does: `b,` and not `, b`.
fn slide_commas(matching: &Matching, lane: &mut Lane) -> Option<()> {
    let trees = Sides {
        old: matching.tree(Side::Old, lane.files.old)?,
        new: matching.tree(Side::New, lane.files.new)?,
    };
    let anchors = lane.anchors.iter().map(|(&old, &new)| Sides { old, new });
    let slid = |(before, comma): (Pair, Pair)| {
        let earliest = Sides::from_fn(|side| trees[side].after(before[side]));
        let is_comma = |side: Side, node| units::is_comma(trees[side], node);
        let fits = |side: Side| {
            earliest[side] == comma[side]
                || is_comma(side, earliest[side])
                    && trees[side].parent(earliest[side]) == trees[side].parent(comma[side])
                    && matching.links[side][lane.files[side] as usize]
                        .partner(earliest[side])
                        .is_none()
        };
        (earliest != comma && is_comma(Side::Old, comma.old) && Side::BOTH.into_iter().all(fits))
            .then_some((comma.old, earliest))
    };
    let slides: Vec<_> = anchors.clone().zip(anchors.skip(1)).filter_map(slid).collect();
    for (from, to) in slides {
        lane.anchors.remove(&from);
        lane.anchors.insert(to.old, to.new);
    }
    Some(())
}

fn slide_runs(matching: &Matching, lane: &mut Lane, starts: &Sides<Starts>) -> Option<()> {
    let trees = Sides {
        old: matching.tree(Side::Old, lane.files.old)?,
        new: matching.tree(Side::New, lane.files.new)?,
    };
    let files = lane.files;
    let holds_a_transfer = |side: Side, bytes: Range<usize>| {
        starts[side].range((files[side], bytes.start)..(files[side], bytes.end)).next().is_some()
    };
    if trees.old.is_broken() || trees.new.is_broken() {
        let anchors = lane.anchors.iter().map(|(&old, &new)| Sides { old, new });
        let ends = (anchors.clone().zip(anchors.skip(1)))
            .filter_map(|(before, after)| equal_ends(trees, before, after, holds_a_transfer));
        let pairs: Vec<_> = ends.flatten().collect();
        lane.anchors.extend(pairs.iter().map(|pair| (pair.old, pair.new)));
    }
    for run in runs(trees, &lane.anchors) {
        let near = if run.side == Side::Old { run.first } else { run.below };
        gather_line(trees, lane, (run.side.other(), run.below), near, holds_a_transfer);
    }
    for run in runs(trees, &lane.anchors) {
        if !holds_a_transfer(run.side, run.bytes(trees)) {
            slide(trees, &mut lane.anchors, run);
        }
    }
    Some(())
}

/// Near a parse error, equal tokens are left unpaired. These are the pairs at the ends of the gap
/// between two anchors, if they leave a run of one side.
fn equal_ends(
    trees: Sides<&SyntaxTree>,
    before: Pair,
    after: Pair,
    holds_a_transfer: impl Fn(Side, Range<usize>) -> bool,
) -> Option<Vec<Pair>> {
    let bytes = Sides::from_fn(|side| {
        trees[side].range(before[side]).end..trees[side].range(after[side]).start
    });
    if Side::BOTH.iter().any(|&side| holds_a_transfer(side, bytes[side].clone())) {
        return None;
    }
    let Sides { old, new } = Sides::from_fn(|side| {
        let nodes = (trees[side].after(before[side]).0..after[side].0).map(NodeId);
        nodes.filter(|&node| trees[side].is_leaf(node)).collect::<Vec<_>>()
    });
    let pair = |(&old, &new): (&NodeId, &NodeId)| Sides { old, new };
    let head = old.iter().zip(&new).map(pair).take_while(|&it| is_equal(trees, it));
    let tail = old.iter().rev().zip(new.iter().rev()).map(pair);
    let shorter = old.len().min(new.len());
    let pairs: Vec<_> =
        head.chain(tail.take_while(|&it| is_equal(trees, it))).take(shorter).collect();
    (pairs.len() == shorter && old.len() != new.len()).then_some(pairs)
}

/// The runs that hold a word. Mere punctuation stays, as its place decides whether it is formatting.
fn runs(trees: Sides<&SyntaxTree>, anchors: &Anchors) -> Vec<Run> {
    let anchors = anchors.iter().map(|(&old, &new)| Sides { old, new });
    (anchors.clone().zip(anchors.skip(1)))
        .filter_map(|(before, after)| Run::between(trees, before, after))
        .filter(|run| trees[run.side].source()[run.bytes(trees)].contains(char::is_alphanumeric))
        .collect()
}

fn slide(trees: Sides<&SyntaxTree>, anchors: &mut Anchors, run: Run) {
    let mut best = (run.tidiness(trees), Vec::new());
    if best.0 == Tidiness::BEST || !run.lies_between_anchors(trees, anchors) {
        return;
    }
    for way in [Way::Down, Way::Up] {
        let (mut at, mut steps) = (run, Vec::new());
        while steps.len() < MOST_STEPS
            && let Some((next, step)) = at.step(trees, anchors, way)
        {
            at = next;
            steps.push(step);
            if at.tidiness(trees) > best.0 {
                best = (at.tidiness(trees), steps.clone());
            }
        }
    }
    best.1.iter().for_each(|step| release(trees, anchors, step.from.old));
    anchors.extend(best.1.iter().map(|step| (step.to.old, step.to.new)));
}

/// Tokens that only one side has, between two pairs of tokens.
#[derive(Clone, Copy)]
struct Run {
    side: Side,
    first: NodeId,
    last: NodeId,
    /// The tokens before and after it, on the other side.
    above: NodeId,
    below: NodeId,
}

/// A pair of tokens that a run passes, and the pair that takes its place.
#[derive(Clone, Copy)]
struct Step {
    from: Pair,
    to: Pair,
}

/// The earlier field counts for more.
#[derive(PartialEq, PartialOrd)]
struct Tidiness {
    is_whole_lines: bool,
    is_whole_nodes: bool,
}

impl Tidiness {
    const BEST: Self = Self { is_whole_lines: true, is_whole_nodes: true };
}

impl Run {
    fn between(trees: Sides<&SyntaxTree>, before: Pair, after: Pair) -> Option<Self> {
        let is_empty = |side: Side| {
            let mut nodes = trees[side].after(before[side]).0..after[side].0;
            !nodes.any(|node| trees[side].is_leaf(NodeId(node)))
        };
        let side =
            Side::BOTH.into_iter().find(|&side| !is_empty(side) && is_empty(side.other()))?;
        let above = |side: Side| trees[side].leaves(before[side]).next_back();
        let below = |side: Side| trees[side].leaves(after[side]).next();
        Some(Self {
            side,
            first: neighbour(trees[side], above(side)?, Way::Down)?,
            last: neighbour(trees[side], below(side)?, Way::Up)?,
            above: above(side.other())?,
            below: below(side.other())?,
        })
    }

    fn bytes(&self, trees: Sides<&SyntaxTree>) -> Range<usize> {
        trees[self.side].range(self.first).start..trees[self.side].range(self.last).end
    }

    fn pair(&self, ours: NodeId, theirs: NodeId) -> Pair {
        Sides::from_fn(|side| if side == self.side { ours } else { theirs })
    }

    /// The pair of tokens next to it.
    fn beside(&self, trees: Sides<&SyntaxTree>, way: Way) -> Option<Pair> {
        let (edge, theirs) = match way {
            Way::Up => (self.first, self.above),
            Way::Down => (self.last, self.below),
        };
        Some(self.pair(neighbour(trees[self.side], edge, way)?, theirs))
    }

    /// It may not, once the run before it has slid up to it.
    fn lies_between_anchors(&self, trees: Sides<&SyntaxTree>, anchors: &Anchors) -> bool {
        self.beside(trees, Way::Up).is_some_and(|pair| is_anchored(trees, anchors, pair))
    }

    /// The run one token further on, if the text allows it.
    fn step(&self, trees: Sides<&SyntaxTree>, anchors: &Anchors, way: Way) -> Option<(Self, Step)> {
        let (tree, other) = (trees[self.side], trees[self.side.other()]);
        let from = self.beside(trees, way).filter(|&pair| is_anchored(trees, anchors, pair))?;
        let (passed, theirs) = (from[self.side], from[self.side.other()]);
        // At the end of the file, the token stands in for the one beyond it, and the next step fails.
        let beyond = neighbour(other, theirs, way).unwrap_or(theirs);
        let (freed, next) = match way {
            Way::Up => {
                let last = neighbour(tree, self.last, way)?;
                (self.last, Self { first: passed, last, above: beyond, below: theirs, ..*self })
            }
            Way::Down => {
                let first = neighbour(tree, self.first, way)?;
                (self.first, Self { first, last: passed, above: theirs, below: beyond, ..*self })
            }
        };
        let to = self.pair(freed, theirs);
        (is_equal(trees, from) && is_equal(trees, to) && !changes_depth(tree, passed, freed))
            .then_some((next, Step { from, to }))
    }

    fn tidiness(&self, trees: Sides<&SyntaxTree>) -> Tidiness {
        let tree = trees[self.side];
        let is_last_in_line = neighbour(tree, self.last, Way::Down)
            .is_none_or(|next| indentation(tree, next).is_some());
        Tidiness {
            is_whole_lines: indentation(tree, self.first).is_some() && is_last_in_line,
            is_whole_nodes: self.is_whole_nodes(tree),
        }
    }

    /// Whether it is one node or some siblings, and takes neither of the brackets around them.
    fn is_whole_nodes(&self, tree: &SyntaxTree) -> bool {
        let bytes = tree.range(self.first).start..tree.range(self.last).end;
        let parent = tree.covering(bytes.clone());
        let child = |token: NodeId| {
            let below = tree.ancestors(token).take_while(|&node| node != parent);
            tree.range(below.last().unwrap_or(token))
        };
        let around = tree.range(parent);
        let is_bracket = |token| tree.parent(token) == Some(parent) && parent != SyntaxTree::ROOT;
        around == bytes
            || child(self.first).start == bytes.start
                && child(self.last).end == bytes.end
                && !(around.start == bytes.start && is_bracket(self.first))
                && !(around.end == bytes.end && is_bracket(self.last))
    }
}

/// Equal words that start their lines in two columns may start statements of two blocks.
fn changes_depth(tree: &SyntaxTree, token: NodeId, other: NodeId) -> bool {
    tree.text(token).contains(char::is_alphanumeric)
        && indentation(tree, token).zip(indentation(tree, other)).is_some_and(|(a, b)| a != b)
}
