//! The induced graph (Section 3.1), indexed from both sides.
//!
//! The edges to the paper's special nodes ⊕ and ⊖ are implicit: every node has one.

use super::graph::{Edge, Graph, NEW, OLD, Side, UNIT};
use crate::tree::{Forest, NodeId};

impl Edge {
    pub(super) fn end(&self, side: usize) -> NodeId {
        if side == OLD { self.old } else { self.new }
    }

    pub(super) fn update_cost(&self) -> i64 {
        i64::from(self.update) * UNIT
    }
}

pub(super) struct Induced<'a> {
    sides: [Side<'a>; 2],
    /// Sorted by old node, then by new node.
    pub edges: Vec<Edge>,
    incidence: [Incidence; 2],
    pub moving: i64,
    /// The cost of a duplicate on each side: a glue, and a copy.
    pub duplicating: [i64; 2],
    pub roots_correspond: bool,
}

impl<'a> Induced<'a> {
    pub fn new(graph: &Graph<'a>) -> Self {
        let usable = |edge: &&Edge| {
            let old = graph.old.settled[edge.old.index()];
            let new = graph.new.settled[edge.new.index()];
            !(old || new) || (old != new && edge.may_duplicate)
        };
        let mut edges: Vec<_> = graph.edges.iter().filter(usable).copied().collect();
        edges.sort_unstable_by_key(|edge| (edge.old, edge.new, edge.update, !edge.may_duplicate));
        edges.dedup_by_key(|edge| (edge.old, edge.new));
        let sides = [graph.old, graph.new];
        Self {
            sides,
            incidence: [OLD, NEW].map(|side| Incidence::new(&edges, side, sides[side].forest)),
            edges,
            moving: i64::from(graph.prices.moving) * UNIT,
            duplicating: [graph.prices.glue, graph.prices.copy].map(|it| i64::from(it) * UNIT),
            roots_correspond: graph.roots_correspond,
        }
    }

    pub fn with_edges(self, edges: Vec<Edge>) -> Self {
        let incidence = [OLD, NEW].map(|side| Incidence::new(&edges, side, self.forest(side)));
        Self { edges, incidence, ..self }
    }

    /// The number of nodes and edges: the work of one pass.
    pub fn size(&self) -> usize {
        self.edges.len() + self.forest(OLD).len() + self.forest(NEW).len()
    }

    pub fn forest(&self, side: usize) -> &'a Forest {
        self.sides[side].forest
    }

    /// A table with `value` for each node of each side, and for its virtual root.
    pub fn tables<T: Clone>(&self, value: T) -> [Vec<T>; 2] {
        [OLD, NEW].map(|side| vec![value.clone(); self.forest(side).len() + 1])
    }

    pub fn is_settled(&self, side: usize, node: NodeId) -> bool {
        self.sides[side].settled[node.index()]
    }

    pub fn can_pair(&self, edge: &Edge) -> bool {
        !self.is_settled(OLD, edge.old) && !self.is_settled(NEW, edge.new)
    }

    /// The cost of the node's edge to ⊖ or ⊕.
    pub fn unpaired(&self, side: usize, node: NodeId) -> i64 {
        let cost = self.sides[side].unpaired[node.index()];
        if self.is_settled(side, node) { 0 } else { i64::from(cost) * UNIT }
    }

    /// What pairing the two ends saves over deleting one and inserting the other, moves aside.
    pub fn saving(&self, edge: &Edge) -> i64 {
        self.unpaired(OLD, edge.old) + self.unpaired(NEW, edge.new) - edge.update_cost()
    }

    /// The edges at a node, by index, in the order of their other ends.
    pub fn edges_at(&self, side: usize, node: NodeId) -> impl Iterator<Item = (usize, &Edge)> {
        let indices = &self.incidence[side].edges[self.incidence[side].range(node)];
        indices.iter().map(|&index| (index as usize, &self.edges[index as usize]))
    }

    /// The other ends of the edges at a node, rising.
    pub fn neighbours(&self, side: usize, node: NodeId) -> &[NodeId] {
        &self.incidence[side].neighbours[self.incidence[side].range(node)]
    }

    pub fn find(&self, old: NodeId, new: NodeId) -> Option<usize> {
        let offset = self.neighbours(OLD, old).binary_search(&new).ok()?;
        Some(self.incidence[OLD].range(old).start + offset)
    }
}

/// The edges grouped by their end on one side.
struct Incidence {
    starts: Vec<u32>,
    edges: Vec<u32>,
    neighbours: Vec<NodeId>,
}

impl Incidence {
    fn new(edges: &[Edge], side: usize, forest: &Forest) -> Self {
        let mut starts = vec![0; forest.len() + 1];
        edges.iter().for_each(|edge| starts[edge.end(side).index()] += 1);
        for node in 1..starts.len() {
            starts[node] += starts[node - 1];
        }
        let (mut indices, mut neighbours) = (vec![0; edges.len()], vec![NodeId(0); edges.len()]);
        for (index, edge) in edges.iter().enumerate().rev() {
            let slot = &mut starts[edge.end(side).index()];
            *slot -= 1;
            indices[*slot as usize] = index as u32;
            neighbours[*slot as usize] = edge.end(1 - side);
        }
        Self { starts, edges: indices, neighbours }
    }

    fn range(&self, node: NodeId) -> std::ops::Range<usize> {
        self.starts[node.index()] as usize..self.starts[node.index() + 1] as usize
    }
}
