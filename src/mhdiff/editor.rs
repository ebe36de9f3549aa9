//! A linked forest on which operations are checked and performed.

use std::iter::successors;

use super::{Operation, Place};
use crate::tree::{Forest, ForestBuilder, Label, NodeId};

struct Node {
    label: Label,
    removed: bool,
    place: Place,
    next: Option<NodeId>,
    first_child: Option<NodeId>,
    /// The node that this one is a direct copy of.
    template: Option<NodeId>,
}

pub(super) struct Editor {
    nodes: Vec<Node>,
    first_root: Option<NodeId>,
}

impl Editor {
    pub fn new(forest: &Forest) -> Self {
        let mut editor = Self { nodes: Vec::with_capacity(forest.len()), first_root: None };
        for node in forest.nodes() {
            editor.create(forest.label(node), None);
        }
        for node in forest.nodes().rev() {
            editor.attach(node, Place { parent: forest.parent(node), after: None });
        }
        editor
    }

    pub fn to_forest(&self) -> Forest {
        let mut builder = ForestBuilder::new();
        let mut open = 0;
        for (node, depth) in self.children(None).flat_map(|root| self.subtree(root)) {
            (depth..open).for_each(|_| builder.close());
            builder.open(self.label(node));
            open = depth + 1;
        }
        builder.finish()
    }

    /// The id that the next created node takes.
    pub fn next_id(&self) -> NodeId {
        NodeId(self.nodes.len() as u32)
    }

    pub fn label(&self, node: NodeId) -> Label {
        self.nodes[node.index()].label
    }

    pub fn template(&self, node: NodeId) -> Option<NodeId> {
        self.nodes[node.index()].template
    }

    pub fn children(&self, parent: Option<NodeId>) -> impl Iterator<Item = NodeId> {
        self.right_of(Place { parent, after: None })
    }

    /// Says what is wrong with an operation, if [`Self::perform`] could not do it.
    pub fn check(&self, operation: Operation) -> Result<(), &'static str> {
        match operation {
            Operation::Insert { at, adopts, .. } => {
                self.check_place(at)?;
                let found = self.right_of(at).take(adopts as usize).count();
                require(found == adopts as usize, "adopts siblings that are not there")
            }
            Operation::Delete { node } | Operation::Update { node, .. } => self.check_node(node),
            Operation::Move { node, to } => {
                self.check_node(node)?;
                self.check_place(to)?;
                let inside = to.after == Some(node) || self.contains(node, to.parent);
                require(!inside, "moves a subtree into itself")
            }
            Operation::Copy { source, to } => self.check_node(source).and(self.check_place(to)),
            Operation::Glue { node, twin } => {
                self.check_node(node).and(self.check_node(twin))?;
                require(self.are_twins(node, twin), "glues subtrees that differ")
            }
        }
    }

    pub fn perform(&mut self, operation: Operation) {
        match operation {
            Operation::Insert { label, at, adopts } => {
                let node = self.create(label, None);
                self.shift(at, adopts as usize, Place { parent: Some(node), after: None });
                self.attach(node, at);
            }
            Operation::Delete { node } => {
                let place = self.nodes[node.index()].place;
                self.shift(Place { parent: Some(node), after: None }, usize::MAX, place);
                self.remove(node);
            }
            Operation::Update { node, label } => self.nodes[node.index()].label = label,
            Operation::Move { node, to } => {
                self.detach(node);
                self.attach(node, to);
            }
            Operation::Copy { source, to } => self.copy(source, to),
            Operation::Glue { node, .. } => self.remove(node),
        }
    }

    fn check_node(&self, node: NodeId) -> Result<(), &'static str> {
        let exists = self.nodes.get(node.index()).is_some_and(|node| !node.removed);
        require(exists, "names a node that is not there")
    }

    fn check_place(&self, place: Place) -> Result<(), &'static str> {
        place.parent.into_iter().chain(place.after).try_for_each(|node| self.check_node(node))?;
        let fits = place.after.is_none_or(|after| self.parent(after) == place.parent);
        require(fits, "names a sibling that has another parent")
    }

    fn contains(&self, root: NodeId, node: Option<NodeId>) -> bool {
        // The path up to `root` is no longer than its subtree is large, which cuts the walk short.
        successors(node, |&node| self.parent(node))
            .zip(self.subtree(root))
            .any(|(ancestor, _)| ancestor == root)
    }

    /// Whether the subtree of `twin`, once that of `node` is gone, equals it (Appendix A).
    fn are_twins(&self, node: NodeId, twin: NodeId) -> bool {
        let shape = |(node, depth)| (self.label(node), depth);
        let mut skip_below = None;
        let rest = self.subtree(twin).filter(|&(other, depth)| {
            skip_below = skip_below.filter(|&top| depth > top).or((other == node).then_some(depth));
            skip_below.is_none()
        });
        rest.map(shape).eq(self.subtree(node).map(shape))
    }

    fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.nodes[node.index()].place.parent
    }

    fn right_of(&self, place: Place) -> impl Iterator<Item = NodeId> {
        let first = match (place.after, place.parent) {
            (Some(after), _) => self.nodes[after.index()].next,
            (None, Some(parent)) => self.nodes[parent.index()].first_child,
            (None, None) => self.first_root,
        };
        successors(first, |node| self.nodes[node.index()].next)
    }

    fn link_at(&mut self, place: Place) -> &mut Option<NodeId> {
        match (place.after, place.parent) {
            (Some(after), _) => &mut self.nodes[after.index()].next,
            (None, Some(parent)) => &mut self.nodes[parent.index()].first_child,
            (None, None) => &mut self.first_root,
        }
    }

    /// The nodes of a subtree in preorder, each with its depth below `root`.
    fn subtree(&self, root: NodeId) -> impl Iterator<Item = (NodeId, usize)> {
        successors(Some((root, 0)), move |&(mut node, mut depth)| {
            if let Some(child) = self.nodes[node.index()].first_child {
                return Some((child, depth + 1));
            }
            while node != root {
                if let Some(next) = self.nodes[node.index()].next {
                    return Some((next, depth));
                }
                (node, depth) = (self.parent(node)?, depth - 1);
            }
            None
        })
    }

    fn create(&mut self, label: Label, template: Option<NodeId>) -> NodeId {
        let id = self.next_id();
        let place = Place { parent: None, after: None };
        self.nodes.push(Node {
            label,
            removed: false,
            place,
            next: None,
            first_child: None,
            template,
        });
        id
    }

    fn attach(&mut self, node: NodeId, place: Place) {
        let next = self.link_at(place).replace(node);
        if let Some(next) = next {
            self.nodes[next.index()].place.after = Some(node);
        }
        let entry = &mut self.nodes[node.index()];
        (entry.place, entry.next) = (place, next);
    }

    fn detach(&mut self, node: NodeId) {
        let Node { place, next, .. } = self.nodes[node.index()];
        *self.link_at(place) = next;
        if let Some(next) = next {
            self.nodes[next.index()].place.after = place.after;
        }
    }

    /// Takes up to `count` siblings from the right of one place to another.
    fn shift(&mut self, from: Place, count: usize, mut to: Place) {
        for _ in 0..count {
            let Some(node) = *self.link_at(from) else { break };
            self.detach(node);
            self.attach(node, to);
            to.after = Some(node);
        }
    }

    fn remove(&mut self, root: NodeId) {
        self.detach(root);
        for (node, _) in self.subtree(root).collect::<Vec<_>>() {
            self.nodes[node.index()].removed = true;
        }
    }

    fn copy(&mut self, source: NodeId, to: Place) {
        // The copies on the path from the root to the latest one.
        let mut path: Vec<NodeId> = Vec::new();
        for (original, depth) in self.subtree(source).collect::<Vec<_>>() {
            let copy = self.create(self.label(original), Some(original));
            let after = path.get(depth).copied();
            path.truncate(depth);
            let place = path.last().map_or(to, |&parent| Place { parent: Some(parent), after });
            self.attach(copy, place);
            path.push(copy);
        }
    }
}

fn require(holds: bool, problem: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(problem) }
}
