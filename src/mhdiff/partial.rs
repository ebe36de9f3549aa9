//! The forest that results when only some of an annotation's operations are carried out.
//!
//! Nodes that stay are fixed points. Between two of them stand what has not yet left and what has
//! arrived, in the order that the caller asks for. A move into its own subtree is impossible, so such a move brings along the moves
//! that a whole script puts before it: those of its new ancestors.

use super::annotate::{Annotation, Half, Mark};
use crate::tree::NodeId;

/// A node of the old or of the new forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    Old(NodeId),
    New(NodeId),
}

/// What comes first between two nodes that stay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum First {
    Remaining,
    Arrived,
}

/// One node of the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Visit {
    /// A pair that has one place in both forests.
    Stays {
        old: NodeId,
        new: NodeId,
    },
    /// A pair that is to move, at its new place if it `has_moved`.
    Moves {
        old: NodeId,
        new: NodeId,
        has_moved: bool,
    },
    /// An old node that has not been deleted or glued.
    Remains(NodeId),
    Inserted(NodeId),
    Copied {
        source: NodeId,
        new: NodeId,
    },
}

impl Annotation<'_> {
    /// The nodes of that forest, in preorder. `is_chosen` is asked about the old node of each
    /// delete, glue and move, and the new node of each insert and copy. Only pairs may have children.
    pub(crate) fn partly(&self, first: First, is_chosen: impl Fn(Node) -> bool) -> Vec<Visit> {
        let (old, new) = (&self.old, &self.new);
        let has_moved = self.possible_moves(|node| is_chosen(Node::Old(node)));
        let remaining = |node: NodeId| match old.mark[node.index()].is_paired() {
            true => (!has_moved[node.index()]).then(|| Visit::Moves {
                old: node,
                new: old.linked(node),
                has_moved: false,
            }),
            false => (!is_chosen(Node::Old(node))).then_some(Visit::Remains(node)),
        };
        let arrived = |node: NodeId| match (new.mark[node.index()], new.linked(node)) {
            (mark, old) if mark.is_paired() => {
                has_moved[old.index()].then_some(Visit::Moves { old, new: node, has_moved: true })
            }
            _ if !is_chosen(Node::New(node)) => None,
            (Mark::Uncovered, _) => Some(Visit::Inserted(node)),
            (_, source) => Some(Visit::Copied { source, new: node }),
        };
        let family = |ours: Vec<NodeId>, theirs: Vec<NodeId>| {
            let stays = |half: &Half, node: &NodeId| half.mark[node.index()] == Mark::Stays;
            let runs = ours.split(|it| stays(old, it)).zip(theirs.split(|it| stays(new, it)));
            let mut fixed = ours.iter().filter(|it| stays(old, it));
            let mut merged = Vec::new();
            for (ours, theirs) in runs {
                let ours = ours.iter().copied().filter_map(remaining);
                let theirs = theirs.iter().copied().filter_map(arrived);
                match first {
                    First::Remaining => merged.extend(ours.chain(theirs)),
                    First::Arrived => merged.extend(theirs.chain(ours)),
                }
                merged
                    .extend(fixed.next().map(|&it| Visit::Stays { old: it, new: old.linked(it) }));
            }
            merged.into_iter().rev()
        };
        let mut pending: Vec<_> =
            family(old.forest.roots().collect(), new.forest.roots().collect()).collect();
        let mut visits = Vec::with_capacity(old.forest.len());
        while let Some(visit) = pending.pop() {
            visits.push(visit);
            if let Visit::Stays { old: m, new: n } | Visit::Moves { old: m, new: n, .. } = visit {
                let (ours, theirs) = (old.forest.children(m), new.forest.children(n));
                pending.extend(family(ours.collect(), theirs.collect()));
            }
        }
        visits
    }

    /// For each old node, whether it moves: those that are chosen, and those that they need.
    fn possible_moves(&self, is_chosen: impl Fn(NodeId) -> bool) -> Vec<bool> {
        let (old, new) = (&self.old, &self.new);
        let root = old.forest.len();
        let mut has_moved = vec![false; root + 1];
        let new_parent = |node: usize| new.parent_link(old.link[node] as usize) as usize;
        for (node, _) in self.moved_in_new_order().filter(|&(node, _)| is_chosen(node)) {
            let parent = |&at: &usize| {
                (at != root)
                    .then(|| if has_moved[at] { new_parent(at) } else { old.parent[at] as usize })
            };
            let target = new_parent(node.index());
            if std::iter::successors(Some(target), parent).any(|at| at == node.index()) {
                let ancestors = |&at: &usize| (at != root).then(|| new_parent(at));
                std::iter::successors(Some(target), ancestors).for_each(|at| has_moved[at] = true);
            }
            has_moved[node.index()] = true;
        }
        has_moved
    }

    fn moved_in_new_order(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        let moved = self.new.marked(|mark| mark.is_paired() && mark != Mark::Stays);
        moved.map(|node| (NodeId(self.new.link[node]), NodeId(node as u32)))
    }
}

impl Half<'_> {
    fn linked(&self, node: NodeId) -> NodeId {
        NodeId(self.link[node.index()])
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::{First, Node, Visit};
    use crate::mhdiff::{Cover, annotate};
    use crate::tree::{Forest, ForestBuilder, Label, NodeId};

    fn random_forest(size: usize, random: &mut Rng) -> Forest {
        let (mut forest, mut depth) = (ForestBuilder::new(), 0);
        for _ in 0..size {
            let closed = random.usize(..=depth);
            (0..closed).for_each(|_| forest.close());
            forest.open(Label(0));
            depth = depth - closed + 1;
        }
        (0..depth).for_each(|_| forest.close());
        forest.finish()
    }

    #[test]
    fn no_choice_loses_a_node_and_the_two_extremes_are_the_two_forests() {
        for seed in 0..300 {
            let random = &mut Rng::with_seed(seed);
            let size = random.usize(1..7);
            let (old, new) = (random_forest(size, random), random_forest(size, random));
            let mut partners: Vec<_> = new.nodes().collect();
            random.shuffle(&mut partners);
            let cover = Cover { pairs: old.nodes().zip(partners).collect(), ..Cover::default() };
            let annotation = annotate(&old, &new, &cover, |_| 1);
            for choice in 0..1_u32 << size {
                let is_chosen = |node: NodeId| choice >> node.0 & 1 == 1;
                let visits = annotation.partly(
                    First::Remaining,
                    |node| matches!(node, Node::Old(it) if is_chosen(it)),
                );
                let ends = visits.iter().map(|&visit| match visit {
                    Visit::Stays { old, new } => (old, new),
                    Visit::Moves { old, new, has_moved } => {
                        assert!(has_moved || !is_chosen(old), "seed {seed}: a move was dropped");
                        (old, new)
                    }
                    _ => panic!("every node is paired"),
                });
                let (mut olds, news): (Vec<_>, Vec<_>) = ends.unzip();
                assert!(choice != 0 || olds.iter().copied().eq(old.nodes()), "seed {seed}");
                assert!(choice + 1 != 1 << size || news.into_iter().eq(new.nodes()), "seed {seed}");
                olds.sort();
                assert!(olds.into_iter().eq(old.nodes()), "seed {seed}, choice {choice}");
            }
        }
    }
}
