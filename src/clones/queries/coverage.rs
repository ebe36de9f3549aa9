//! Remembers which code the classes so far cover, so that nothing is reported twice.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::compare::Occurrence;
use super::run::overlap;

/// Members are filed under each stretch of this many nodes that they touch: about the least clone.
const CELL: u32 = 64;

/// The tenths of some nodes that are most of them. Copies differ at their ends, so it cannot be all.
const MOST_TENTHS: usize = 7;
/// A member is hardly larger than a pattern if it exceeds it by one part in this many at most.
const SLIGHT_EXCESS: u32 = 4;

fn is_most_of(count: usize, nodes: &Range<u32>) -> bool {
    10 * count >= MOST_TENTHS * nodes.len()
}

struct Covered {
    class: usize,
    nodes: Range<u32>,
    distance: u32,
}

#[derive(Default)]
pub(super) struct Coverage {
    members: Vec<Covered>,
    cells: FxHashMap<(u32, u32), Vec<usize>>,
}

impl Coverage {
    pub(super) fn add(&mut self, class: usize, members: &[Occurrence]) {
        for member in members {
            let nodes = member.run.node_range();
            for cell in nodes.start / CELL..=(nodes.end - 1) / CELL {
                self.cells.entry((member.run.file, cell)).or_default().push(self.members.len());
            }
            self.members.push(Covered { class, nodes, distance: member.distance });
        }
    }

    /// The members that may overlap some nodes, each perhaps several times.
    fn near(&self, file: u32, nodes: &Range<u32>) -> impl Iterator<Item = usize> {
        let cells = nodes.start / CELL..=nodes.end / CELL;
        cells.filter_map(move |cell| self.cells.get(&(file, cell))).flatten().copied()
    }

    /// Whether a member of one class overlaps some nodes.
    pub(super) fn touches(&self, class: usize, file: u32, nodes: Range<u32>) -> bool {
        let mut near = self.near(file, &nodes).map(|member| &self.members[member]);
        near.any(|member| member.class == class && overlap(&member.nodes, &nodes) > 0)
    }

    fn at(&self, file: u32, node: u32) -> impl Iterator<Item = &Covered> {
        let near = self.cells.get(&(file, node / CELL)).into_iter().flatten();
        near.map(|&member| &self.members[member]).filter(move |member| member.nodes.contains(&node))
    }

    /// The members that hold most of some nodes.
    fn holding(&self, file: u32, nodes: Range<u32>) -> impl Iterator<Item = &Covered> {
        let middle = self.at(file, nodes.start.midpoint(nodes.end));
        middle.filter(move |member| is_most_of(overlap(&member.nodes, &nodes) as usize, &nodes))
    }

    /// Whether a node is in a member that is hardly larger than `size`, and so has its class.
    pub(super) fn is_taken(&self, file: u32, node: u32, size: u32) -> bool {
        self.at(file, node).any(|member| member.nodes.len() as u32 <= size + size / SLIGHT_EXCESS)
    }

    /// Whether two places are the same part of two members of one class.
    pub(super) fn explains(&self, a: (u32, Range<u32>), b: (u32, Range<u32>)) -> bool {
        let offset = |nodes: &Range<u32>, member: &Covered| {
            i64::from(nodes.start) - i64::from(member.nodes.start)
        };
        self.holding(a.0, a.1.clone()).any(|ours| {
            self.holding(b.0, b.1.clone()).any(|theirs| {
                let play = a.1.len() as u64 / 2 + u64::from(ours.distance + theirs.distance);
                ours.class == theirs.class
                    && !std::ptr::eq(ours, theirs)
                    && offset(&a.1, ours).abs_diff(offset(&b.1, theirs)) <= play
            })
        })
    }

    /// The classes of which at least `count` members make up most of some nodes.
    pub(super) fn tiling(&self, file: u32, nodes: Range<u32>, count: usize) -> Vec<usize> {
        let mut near: Vec<_> = self.near(file, &nodes).collect();
        near.sort_unstable_by_key(|&member| (self.members[member].class, member));
        near.dedup();
        let tiles = |members: &&[usize]| {
            let shares =
                members.iter().map(|&member| overlap(&self.members[member].nodes, &nodes) as usize);
            shares.clone().filter(|&share| share > 0).count() >= count
                && is_most_of(shares.clone().sum(), &nodes)
                && shares.clone().all(|it| !is_most_of(it, &nodes))
        };
        let by_class = near.chunk_by(|&a, &b| self.members[a].class == self.members[b].class);
        by_class.filter(tiles).map(|members| self.members[members[0]].class).collect()
    }
}
