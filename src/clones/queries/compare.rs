//! Measures one run against another with the exact algorithms.
//!
//! Inserting or deleting a node costs 1, and so does another word or string in its place. Another
//! variable or number costs nothing. A subtree that both sides have is collapsed into one
//! weighted leaf first, so the quadratic work goes only into what differs.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::run::Run;
use crate::clones::hash::mix;
use crate::clones::index::Node;
use crate::subforest;
use crate::ted::{self, Costs, Limits};
use crate::tree::{Forest, Label, NodeId};

/// The most pairs of nodes in one comparison, and the most subproblems: a fraction of a second. A
/// pattern that needs more is split.
const MAX_PAIRS: usize = 1 << 21;
const MAX_WORK: u64 = 1 << 26;
/// In a run this large, a subtree of a few nodes is collapsed however often each side has it.
const LARGE_RUN: u32 = 400;
const FEW_NODES: u32 = 5;
/// What deleting a node of the pattern costs in a search, where inserting one costs 1; see [`Costs`].
const DELETE_COST: u32 = 3;

/// A comparison would take more than its budget.
pub(in crate::clones) struct OverBudget;

/// A run that is like a pattern.
#[derive(Clone, Copy)]
pub(in crate::clones) struct Occurrence<'a> {
    pub run: Run<'a>,
    pub distance: u32,
    /// The share of the nodes of both that need no edit.
    pub similarity: f64,
}

impl<'a> Occurrence<'a> {
    pub(in crate::clones) fn new(pattern: Run, run: Run<'a>, distance: u32) -> Self {
        Self {
            run,
            distance,
            similarity: 1.0 - f64::from(distance) / f64::from(pattern.size() + run.size()),
        }
    }
}

/// Whether the nodes of two runs correspond one to one, and each pair is `alike`.
pub(in crate::clones) fn correspond(
    a: &[Node],
    b: &[Node],
    alike: impl Fn(&Node, &Node) -> bool,
) -> bool {
    a.len() == b.len()
        && a.iter().zip(b).all(|(a, b)| a.shape == b.shape && a.size == b.size && alike(a, b))
}

/// The closed subforest of `window` that is nearest to `pattern`, unless it is below `similarity`.
pub(in crate::clones) fn nearest<'a>(
    pattern: Run,
    window: Run<'a>,
    similarity: f64,
) -> Result<Option<Occurrence<'a>>, OverBudget> {
    let comparison = Comparison::new(pattern, window, true)?;
    // The match differs in size from the pattern by at most the distance.
    let max_distance = (2.0 * f64::from(pattern.size()) * (1.0 - similarity) / similarity) as u64;
    let options = subforest::Options::default()
        .max_distance(u64::from(DELETE_COST) * max_distance)
        .limits(limits());
    let [old, new] = &comparison.forests;
    let matches = subforest::search(old, new, &comparison, &options).map_err(|_| OverBudget)?;
    let occurrence = matches.first().map(|found| {
        let nodes = comparison.piece(1, found.first).start
            ..comparison.piece(1, NodeId(new.after(found.last).0 - 1)).end;
        let run = whole_statements(window, &nodes);
        let difference = run.size().abs_diff(nodes.len() as u32);
        let distance = (found.distance as u32 + nodes.len() as u32 - pattern.size()) / 2;
        Occurrence::new(pattern, run, distance + difference)
    });
    Ok(occurrence.filter(|found| found.similarity >= similarity))
}

/// The run that is made of `nodes`, or else the innermost statement that holds them.
fn whole_statements<'a>(window: Run<'a>, nodes: &Range<u32>) -> Run<'a> {
    let outline = window.outline;
    let owner = outline.segment(outline.segment_of(nodes.start)).statement;
    let mut run = Run { first: owner, last: window.last, ..window };
    let last = run.roots().find(|&root| outline.statement(root).nodes.end >= nodes.end);
    match last.filter(|_| outline.statement(owner).nodes.start == nodes.start) {
        Some(last) => run.last = last,
        None => {
            let around =
                outline.chain(owner).find(|&it| outline.statement(it).nodes.end >= nodes.end);
            run = around.map_or(window, |it| Run { first: it, last: it, ..window });
        }
    }
    run
}

/// The nodes of two runs that a cheapest edit keeps, by their indices in the outlines, in order.
pub(in crate::clones) fn mapping(a: Run, b: Run) -> Result<Vec<(u32, u32)>, OverBudget> {
    if correspond(a.nodes(), b.nodes(), |_, _| true) {
        return Ok(a.node_range().zip(b.node_range()).collect());
    }
    let comparison = Comparison::new(a, b, false)?;
    let options = ted::Options::default().mapping(true).limits(limits());
    let [old, new] = &comparison.forests;
    let found = ted::compare(old, new, &comparison, &options).map_err(|_| OverBudget)?;
    let pieces =
        found.mapping.into_iter().map(|(x, y)| comparison.piece(0, x).zip(comparison.piece(1, y)));
    Ok(pieces.flatten().collect())
}

fn limits() -> Limits {
    Limits::default().work(MAX_WORK)
}

/// Two runs as forests. A label is an index into `pieces`.
struct Comparison<'a> {
    forests: [Forest; 2],
    pieces: Vec<Piece<'a>>,
}

/// One node, or a collapsed subtree.
struct Piece<'a> {
    nodes: &'a [Node],
    start: u32,
    shape: u64,
}

impl<'a> Comparison<'a> {
    /// Collapsing `by_shape` is quicker, but may pair the wrong names.
    fn new(a: Run<'a>, b: Run<'a>, by_shape: bool) -> Result<Self, OverBudget> {
        let hashes = [a, b].map(|run| subtree_hashes(run.nodes()));
        let mut counts = FxHashMap::<u64, [u32; 2]>::default();
        for (side, run) in [a, b].into_iter().enumerate() {
            for (_, hashes) in
                run.nodes().iter().zip(&hashes[side]).filter(|(node, _)| node.size > 1)
            {
                hashes.iter().for_each(|&hash| counts.entry(hash).or_default()[side] += 1);
            }
        }

        // Where something is commoner on one side, one of its places may have been edited.
        let collapses = |[shape, gist]: [u64; 2], size| match (counts[&shape], counts[&gist]) {
            ([0, _] | [_, 0], _) => false,
            (shapes, gists) => {
                by_shape && shapes[0] == shapes[1]
                    || gists[0] == gists[1]
                    || size >= FEW_NODES && a.size() >= LARGE_RUN
            }
        };
        let mut pieces = Vec::new();
        let forests = [(a, &hashes[0]), (b, &hashes[1])]
            .map(|(run, hashes)| collapse(run, hashes, collapses, &mut pieces));
        match forests[0].len() * forests[1].len() <= MAX_PAIRS {
            true => Ok(Self { forests, pieces }),
            false => Err(OverBudget),
        }
    }

    /// The nodes of the outline that a node of a forest stands for.
    fn piece(&self, side: usize, node: NodeId) -> Range<u32> {
        let piece = &self.pieces[self.forests[side].label(node).0 as usize];
        piece.start..piece.start + piece.nodes.len() as u32
    }
}

/// For each node, a hash of the shapes in its subtree and one of their gists.
fn subtree_hashes(nodes: &[Node]) -> Vec<[u64; 2]> {
    let mut hashes = vec![[0; 2]; nodes.len()];
    for (at, node) in nodes.iter().enumerate().rev() {
        let (mut hash, mut child) =
            ([mix(0, node.shape.0.into()), mix(1, node.gist().into())], at + 1);
        while child < at + node.size as usize {
            hash = [0, 1].map(|kind| mix(hash[kind], hashes[child][kind]));
            child += nodes[child].size as usize;
        }
        hashes[at] = hash;
    }
    hashes
}

fn collapse<'a>(
    run: Run<'a>,
    hashes: &[[u64; 2]],
    collapses: impl Fn([u64; 2], u32) -> bool,
    pieces: &mut Vec<Piece<'a>>,
) -> Forest {
    let (first, mut at) = (pieces.len(), 0);
    while let Some(node) = run.nodes().get(at) {
        let (size, shape) = match node.size > 1 && collapses(hashes[at], node.size) {
            true => (node.size as usize, hashes[at][0]),
            false => (1, node.shape.0.into()),
        };
        pieces.push(Piece {
            nodes: &run.nodes()[at..at + size],
            start: run.node_range().start + at as u32,
            shape,
        });
        at += size;
    }
    let ours = &pieces[first..];
    let size = |(at, piece): (usize, &Piece)| match piece.nodes[0].size {
        size if size as usize == piece.nodes.len() => 1,
        size => ours[at..].partition_point(|inner| inner.start < piece.start + size) as u32,
    };
    let labels = (first as u32..pieces.len() as u32).map(Label).collect();
    Forest::from_preorder(labels, ours.iter().enumerate().map(size).collect())
}

/// Twice the distance, plus the size of the old run, less that of the new one. Between two given runs
/// that changes nothing. In a search it lets a match reach over an insertion for a short statement.
impl Costs for Comparison<'_> {
    fn delete(&self, label: Label) -> u32 {
        DELETE_COST * self.insert(label)
    }

    fn insert(&self, label: Label) -> u32 {
        self.pieces[label.0 as usize].nodes.len() as u32
    }

    #[inline]
    fn relabel(&self, old: Label, new: Label) -> u32 {
        let (old, new) = (&self.pieces[old.0 as usize], &self.pieces[new.0 as usize]);
        if old.shape != new.shape || old.nodes.len() != new.nodes.len() {
            return u32::MAX;
        }
        let cost = |(a, b): (&Node, &Node)| {
            if a.shape == b.shape { u32::from(a.gist() != b.gist()) } else { 2 }
        };
        2 * old.nodes.iter().zip(new.nodes).map(cost).sum::<u32>()
    }
}
