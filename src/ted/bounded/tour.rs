//! A forest as its string of labelled brackets (Definition 2.1 of Kociumaka and Shahali).

use std::ops::Range;

use crate::tree::{Forest, NodeId};

pub(super) struct Tour<'a> {
    pub forest: &'a Forest,
    /// Twice the label, plus one for a closing bracket. Labels must be below 2³¹.
    pub symbols: Vec<u32>,
    nodes: Vec<u32>,
    /// The most ancestors of any node.
    pub depth: usize,
}

impl<'a> Tour<'a> {
    pub(super) fn new(forest: &'a Forest) -> Self {
        let (mut symbols, mut nodes) = (vec![0; 2 * forest.len()], vec![0; 2 * forest.len()]);
        let mut depths: Vec<u32> = Vec::with_capacity(forest.len());
        for node in forest.nodes() {
            let depth = forest.parent(node).map_or(0, |parent| depths[parent.index()] + 1);
            depths.push(depth);
            let open = 2 * node.index() - depth as usize;
            let (close, symbol) = (open + 2 * forest.size(node) - 1, 2 * forest.label(node).0);
            (symbols[open], symbols[close]) = (symbol, symbol + 1);
            (nodes[open], nodes[close]) = (node.0, node.0);
        }
        let depth = depths.into_iter().max().unwrap_or(0) as usize;
        Self { forest, symbols, nodes, depth }
    }

    pub(super) fn len(&self) -> usize {
        self.symbols.len()
    }

    pub(super) fn node(&self, bracket: usize) -> NodeId {
        NodeId(self.nodes[bracket])
    }

    pub(super) fn opens(&self, bracket: usize) -> bool {
        self.symbols[bracket].is_multiple_of(2)
    }

    /// The other bracket of the same node.
    pub(super) fn mate(&self, bracket: usize) -> usize {
        let span = 2 * self.forest.size(self.node(bracket)) - 1;
        if self.opens(bracket) { bracket + span } else { bracket - span }
    }

    /// The brackets of a range whose mates are outside it.
    pub(super) fn straddling(&self, mut brackets: Range<usize>) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            loop {
                let bracket = brackets.next()?;
                match self.mate(bracket) {
                    mate if brackets.contains(&mate) => brackets.start = mate + 1,
                    _ => return Some(bracket),
                }
            }
        })
    }
}
