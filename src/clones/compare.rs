//! Measures one run against another with the exact algorithms.
//!
//! Inserting or deleting a node costs 1, and so does another word or string in its place. Another
//! variable or number costs nothing. A statement whose shape both sides have is collapsed into one
//! weighted leaf first, so the quadratic work goes only into what differs.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::outline::{Node, span};
use super::run::Run;
use crate::subforest;
use crate::ted::{self, Costs, Limits};
use crate::tree::{Forest, Label, NodeId};

/// The most pairs of nodes in one comparison, and the most subproblems.
const MAX_PAIRS: usize = 1 << 21;
const MAX_WORK: u64 = 1 << 26;
/// A statement this large has its shape by no accident.
const DISTINCT_SIZE: usize = 16;
/// Past this size all that can be collapsed is.
const LARGE_RUN: u32 = 400;

/// A comparison would take more than its budget.
pub(super) struct OverBudget;

/// A run that is like a pattern.
#[derive(Clone, Copy)]
pub(super) struct Occurrence<'a> {
    pub run: Run<'a>,
    pub distance: u32,
    /// The share of the nodes of both that need no edit.
    pub similarity: f64,
}

impl<'a> Occurrence<'a> {
    pub(super) fn new(pattern: Run, run: Run<'a>, distance: u32) -> Self {
        Self {
            run,
            distance,
            similarity: 1.0 - f64::from(distance) / f64::from(pattern.size() + run.size()),
        }
    }
}

/// Whether the nodes of two runs correspond one to one, and each pair is `alike`.
pub(super) fn correspond(a: &[Node], b: &[Node], alike: impl Fn(&Node, &Node) -> bool) -> bool {
    a.len() == b.len()
        && a.iter().zip(b).all(|(a, b)| a.shape == b.shape && a.size == b.size && alike(a, b))
}

/// The closed subforest of `window` that is nearest to `pattern`, unless it is below `similarity`.
pub(super) fn nearest<'a>(
    pattern: Run,
    window: Run<'a>,
    similarity: f64,
) -> Result<Option<Occurrence<'a>>, OverBudget> {
    let problem = Problem::new(pattern, window)?;
    // The match is larger than the pattern by at most the distance.
    let max_distance = (2.0 * f64::from(pattern.size()) * (1.0 - similarity) / similarity) as u64;
    let options = subforest::Options::default().max_distance(max_distance).limits(limits());
    let [old, new] = &problem.forests;
    let matches = subforest::search(old, new, &problem, &options).map_err(|_| OverBudget)?;
    let occurrence = matches.first().map(|found| {
        let nodes = problem.piece(1, found.first).start
            ..problem.piece(1, NodeId(new.after(found.last).0 - 1)).end;
        let run = whole_statements(window, &nodes);
        let difference = run.size().abs_diff(nodes.len() as u32);
        Occurrence::new(pattern, run, found.distance as u32 + difference)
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
pub(super) fn mapping(a: Run, b: Run) -> Result<Vec<(u32, u32)>, OverBudget> {
    if correspond(a.nodes(), b.nodes(), |_, _| true) {
        return Ok(a.node_range().zip(b.node_range()).collect());
    }
    let problem = Problem::new(a, b)?;
    let options = ted::Options::default().mapping(true).limits(limits());
    let [old, new] = &problem.forests;
    let found = ted::compare(old, new, &problem, &options).map_err(|_| OverBudget)?;
    let pieces =
        found.mapping.into_iter().map(|(x, y)| problem.piece(0, x).zip(problem.piece(1, y)));
    Ok(pieces.flatten().collect())
}

fn limits() -> Limits {
    Limits::default().work(MAX_WORK)
}

/// Two runs as forests. A label is an index into `pieces`.
struct Problem<'a> {
    forests: [Forest; 2],
    pieces: Vec<Piece<'a>>,
}

/// One node, or a collapsed statement.
struct Piece<'a> {
    nodes: &'a [Node],
    start: u32,
    shape: u32,
}

impl<'a> Problem<'a> {
    fn new(a: Run<'a>, b: Run<'a>) -> Result<Self, OverBudget> {
        let mut counts = FxHashMap::<u32, [u32; 2]>::default();
        for (side, run) in [a, b].into_iter().enumerate() {
            for statement in &run.outline.statements[span(&run.statement_range())] {
                counts.entry(statement.shape).or_default()[side] += 1;
            }
        }
        // Where a small shape is commoner on one side, one of its statements may be an edited one.
        let collapses = |shape, size| match counts[&shape] {
            [0, _] | [_, 0] => false,
            [ours, theirs] => ours == theirs || size >= DISTINCT_SIZE || a.size() >= LARGE_RUN,
        };
        let mut pieces = Vec::new();
        let forests = [a, b].map(|run| collapse(run, collapses, &mut pieces));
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

fn collapse<'a>(
    run: Run<'a>,
    collapses: impl Fn(u32, usize) -> bool,
    pieces: &mut Vec<Piece<'a>>,
) -> Forest {
    let (first, Range { mut start, end }) = (pieces.len(), run.node_range());
    let mut statements = run.outline.statements[run.first as usize..].iter().peekable();
    while start < end {
        while statements.next_if(|statement| statement.nodes.start < start).is_some() {}
        let whole = statements
            .peek()
            .filter(|it| it.nodes.start == start && collapses(it.shape, it.nodes.len()));
        let whole = whole.filter(|it| {
            it.nodes.len() > 1 && it.nodes.len() == run.outline.nodes[start as usize].size as usize
        });
        let nodes =
            &run.outline.nodes[span(&whole.map_or(start..start + 1, |it| it.nodes.clone()))];
        pieces.push(Piece { nodes, start, shape: whole.map_or(nodes[0].shape.0, |it| it.shape) });
        start += nodes.len() as u32;
    }
    let ours = &pieces[first..];
    let size = |(at, piece): (usize, &Piece)| match piece.nodes[0].size {
        size if size as usize == piece.nodes.len() => 1,
        size => ours[at..].partition_point(|inner| inner.start < piece.start + size) as u32,
    };
    let labels = (first as u32..pieces.len() as u32).map(Label).collect();
    Forest::from_preorder(labels, ours.iter().enumerate().map(size).collect())
}

impl Costs for Problem<'_> {
    fn delete(&self, label: Label) -> u32 {
        self.pieces[label.0 as usize].nodes.len() as u32
    }

    fn insert(&self, label: Label) -> u32 {
        self.delete(label)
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
        old.nodes.iter().zip(new.nodes).map(cost).sum()
    }
}
