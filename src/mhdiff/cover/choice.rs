//! One cover: completing it from a matching, its cost, and the cost of every edge given it.

use super::estimate::{Estimates, fallbacks, spare_cost};
use super::graph::{Edge, NEW, OLD, UNIT};
use super::induced::Induced;
use super::matching::EdgeCosts;
use super::prune::capped;
use crate::mhdiff::order::{Sibling, out_of_order};
use crate::mhdiff::{Cover, NONE};
use crate::tree::NodeId;

pub(super) struct Choice<'a> {
    graph: &'a Induced<'a>,
    estimates: &'a Estimates<'a>,
    /// For each node, the edge that pairs it, and the edge by which it is a duplicate.
    pair: [Vec<u32>; 2],
    duplicate: [Vec<u32>; 2],
    /// Each node's nearest covered or settled ancestor, or the virtual root.
    above: [Vec<u32>; 2],
    /// For each paired old node, whether it needs no move, and what its children save by it.
    stays: Vec<bool>,
    support: Vec<i64>,
}

impl<'a> Choice<'a> {
    /// Keeps those of the `matched` edges that pay for their moves, and adds the duplicates.
    pub fn new(graph: &'a Induced<'a>, estimates: &'a Estimates<'a>, matched: Vec<u32>) -> Self {
        let mut choice = Self {
            graph,
            estimates,
            pair: graph.tables(NONE),
            duplicate: graph.tables(NONE),
            above: [OLD, NEW].map(|side| {
                let root = graph.forest(side).len();
                vec![root as u32; root]
            }),
            stays: Vec::new(),
            support: Vec::new(),
        };
        for index in matched.into_iter().filter(|&index| index != NONE) {
            choice.set_pair(&graph.edges[index as usize], index);
        }
        choice.find_moves();
        choice.drop_losses();
        choice.add_duplicates();
        choice.find_moves();
        choice
    }

    pub fn same_edges(&self, other: &Self) -> bool {
        self.pair == other.pair && self.duplicate == other.duplicate
    }

    pub fn cover(&self) -> Cover {
        let ends = |table: &[u32]| self.edges(table).map(|edge| (edge.old, edge.new)).collect();
        Cover {
            pairs: ends(&self.pair[OLD]),
            copies: ends(&self.duplicate[NEW]),
            glues: ends(&self.duplicate[OLD]),
        }
    }

    /// The cost of the cover, less that of deleting and inserting everything.
    pub fn cost(&self) -> i128 {
        let graph = self.graph;
        let pairs =
            self.edges(&self.pair[OLD]).map(|edge| self.move_cost(edge) - graph.saving(edge));
        let duplicates = [OLD, NEW].into_iter().flat_map(|side| {
            self.duplicate[side].iter().filter(|&&index| index != NONE).map(move |&index| {
                let edge = &graph.edges[index as usize];
                let price = match self.is_free(side, index as usize) {
                    true => 0,
                    false => graph.duplicating[side] + spare_cost(graph, side, edge),
                };
                price + edge.update_cost() - graph.unpaired(side, edge.end(side))
            })
        });
        pairs.chain(duplicates).map(i128::from).sum()
    }

    /// What each edge would cost if the rest of this cover stayed as it is.
    pub fn edge_costs(&self) -> EdgeCosts {
        let (graph, estimates) = (self.graph, self.estimates);
        let (left, right) = (self.staying_neighbours(false), self.staying_neighbours(true));
        let cost = |(index, edge): (usize, &Edge)| {
            let m = edge.old.index();
            let hoped_for = estimates.support[index];
            if self.pair[OLD][m] == index as u32 {
                // Slightly cheaper than its equals, so that the rounds come to rest.
                let support = hoped_for.max(self.support[m]) + UNIT / 64;
                return edge.update_cost() + self.move_cost(edge) - support;
            }
            let in_order = left[m].is_none_or(|left| left < edge.new)
                && right[m].is_none_or(|right| edge.new < right);
            let moving = if in_order && self.parents_paired(edge) { 0 } else { graph.moving };
            edge.update_cost() + moving + estimates.tie_break[index] - hoped_for
        };
        EdgeCosts {
            pair: graph.edges.iter().enumerate().map(cost).collect(),
            fallback: fallbacks(graph, |side, index| self.is_free(side, index)),
        }
    }

    fn edges<'s>(&'s self, table: &'s [u32]) -> impl DoubleEndedIterator<Item = &'a Edge> + Clone {
        table.iter().filter_map(|&index| self.graph.edges.get(index as usize))
    }

    fn set_pair(&mut self, edge: &Edge, index: u32) {
        (self.pair[OLD][edge.old.index()], self.pair[NEW][edge.new.index()]) = (index, index);
    }

    fn move_cost(&self, pair: &Edge) -> i64 {
        if self.stays[pair.old.index()] { 0 } else { self.graph.moving }
    }

    fn is_free(&self, side: usize, index: usize) -> bool {
        let parent = self.estimates.parent[index];
        let above = self.graph.edges.get(parent as usize);
        above.is_some_and(|above| self.duplicate[side][above.end(side).index()] == parent)
    }

    fn parents_paired(&self, edge: &Edge) -> bool {
        let [m, n] = [OLD, NEW].map(|side| self.above[side][edge.end(side).index()] as usize);
        if m == self.graph.forest(OLD).len() && n == self.graph.forest(NEW).len() {
            return self.graph.roots_correspond;
        }
        self.pair[OLD][m] != NONE && self.pair[OLD][m] == self.pair[NEW][n]
    }

    fn is_taken(&self, side: usize, node: NodeId) -> bool {
        self.pair[side][node.index()] != NONE || self.graph.is_settled(side, node)
    }

    /// Fills `above`, `stays` and `support`.
    fn find_moves(&mut self) {
        let graph = self.graph;
        for side in [OLD, NEW] {
            let forest = graph.forest(side);
            for (node, parent) in forest.nodes().filter_map(|it| Some((it, forest.parent(it)?))) {
                let covered =
                    self.is_taken(side, parent) || self.duplicate[side][parent.index()] != NONE;
                self.above[side][node.index()] =
                    if covered { parent.0 } else { self.above[side][parent.index()] };
            }
        }
        let slots = self.pair[OLD].len();
        let (mut stays, mut support) = (vec![false; slots], vec![0; slots]);
        let siblings: Vec<_> = (self.edges(&self.pair[OLD]))
            .filter(|edge| self.parents_paired(edge))
            .map(|edge| {
                // What staying is worth: a move, or less if the pair would then be given up.
                let hoped_for = self.estimates.support[self.pair[OLD][edge.old.index()] as usize];
                let weight = (graph.saving(edge) + hoped_for).clamp(0, graph.moving) as u64;
                let parent = self.above[OLD][edge.old.index()];
                Sibling { node: edge.old.0, parent, key: edge.new.0.into(), weight }
            })
            .collect();
        siblings.iter().for_each(|sibling| stays[sibling.node as usize] = true);
        for node in out_of_order(siblings.into_iter(), slots) {
            stays[node as usize] = false;
        }
        for edge in self.edges(&self.pair[OLD]).rev().filter(|edge| stays[edge.old.index()]) {
            let saved = (graph.saving(edge) + support[edge.old.index()]).clamp(0, graph.moving);
            let parent = self.above[OLD][edge.old.index()] as usize;
            support[parent] = capped(support[parent] + saved);
        }
        (self.stays, self.support) = (stays, support);
    }

    /// Unpairs, from the top down, each pair that saves no more than its move costs.
    fn drop_losses(&mut self) {
        let graph = self.graph;
        let mut dropped = vec![false; self.stays.len()];
        for edge in self.edges(&self.pair[OLD]).collect::<Vec<_>>() {
            let m = edge.old.index();
            let stays = self.stays[m] && !dropped[self.above[OLD][m] as usize];
            if graph.saving(edge) + self.support[m] <= if stays { 0 } else { graph.moving } {
                dropped[m] = true;
                self.set_pair(edge, NONE);
            }
        }
    }

    /// Gives each unpaired node, from the top down, the duplicate edge that saves most, if any does.
    fn add_duplicates(&mut self) {
        let graph = self.graph;
        // Pairs that are the source of a copy. To be the twin of a glue as well would make a path
        // of three edges, which no minimal cover has (Lemma 4.2).
        let mut copied = vec![false; graph.edges.len()];
        for side in [NEW, OLD] {
            // The original of the latest free child of each duplicate: the next must come after it.
            let mut latest = vec![None; graph.forest(side).len()];
            for node in graph.forest(side).nodes() {
                if self.is_taken(side, node) {
                    continue;
                }
                let parent = graph.forest(side).parent(node).map(NodeId::index);
                let offers = graph.edges_at(side, node).filter_map(|(index, edge)| {
                    let original = edge.end(1 - side);
                    let pair = self.pair[1 - side][original.index()] as usize;
                    let usable = edge.may_duplicate
                        && self.is_taken(1 - side, original)
                        && !(side == OLD && copied.get(pair) == Some(&true));
                    let free = self.is_free(side, index) && latest[parent?] < Some(original);
                    let price = if free { 0 } else { graph.duplicating[side] };
                    let saving = self.estimates.duplicate_saving[side][index] - price;
                    (usable && saving > 0).then_some((saving, std::cmp::Reverse(index), free, pair))
                });
                let Some((_, std::cmp::Reverse(index), free, pair)) = offers.max() else {
                    continue;
                };
                self.duplicate[side][node.index()] = index as u32;
                if let Some(parent) = parent.filter(|_| free) {
                    latest[parent] = Some(graph.edges[index].end(1 - side));
                }
                if let Some(copied) = copied.get_mut(pair).filter(|_| side == NEW) {
                    *copied = true;
                }
            }
        }
    }

    /// For each old node, the partner of its nearest staying sibling to the left, or to the right.
    fn staying_neighbours(&self, to_the_right: bool) -> Vec<Option<NodeId>> {
        let count = self.graph.forest(OLD).len();
        let (mut neighbours, mut latest_child) = (vec![None; count], vec![None; count + 1]);
        for step in 0..count {
            let m = if to_the_right { count - 1 - step } else { step };
            let latest = &mut latest_child[self.above[OLD][m] as usize];
            neighbours[m] = *latest;
            if self.stays[m] {
                *latest = Some(self.graph.edges[self.pair[OLD][m] as usize].new);
            }
        }
        neighbours
    }
}
