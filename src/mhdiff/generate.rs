//! From an annotation to its operations, in an order that satisfies the constraints between them.
//!
//! The order is: deletes, the moves that copies share, copies, the other moves, updates, glues, the
//! moves that glues wait for, inserts. Each operation is performed as it is written down, so the
//! next one is phrased in terms of the forest that it will meet.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::annotate::{Half, Mark};
use super::editor::Editor;
use super::schedule::order_duplicates;
use super::{Annotation, Costs, Operation, Place, Script};
use crate::tree::{Label, NodeId};

impl Annotation<'_> {
    /// The operations that turn the old forest into the new one, in order.
    ///
    /// Beyond those that the marks name, a node that a copy brings along unwanted is deleted, and
    /// one that a glued subtree lacks is inserted first.
    pub(crate) fn script(&self, costs: &(impl Costs + ?Sized)) -> Script {
        let mut writer = Writer::new(self, costs);
        self.deleted().for_each(|node| writer.write(Operation::Delete { node }));
        writer.move_all(self.new.marked(|mark| mark == Mark::MovesBeforeCopies));
        writer.copy_all();

        // Moving from the top down, a subtree never lands inside itself, as its new ancestors are
        // in place. A subtree that waits for the glues hangs from a node of the first group.
        let waiting = self.new.marked(|mark| mark == Mark::MovesAfterGlues);
        let waits = self.new.under(waiting.clone());
        let moves = self.new.marked(|mark| mark == Mark::Moves);
        writer.move_all(moves.clone().filter(|&node| !waits[node]));
        writer.move_all(moves.filter(|&node| waits[node]));

        self.updated().for_each(|(m, n)| writer.relabel(m, self.new.forest.label(n)));
        writer.glue_all();
        writer.move_all(waiting);
        writer.insert_all();
        Script { edges: self.edges(), ..writer.script }
    }
}

struct Writer<'a, C: ?Sized> {
    old: &'a Half<'a>,
    new: &'a Half<'a>,
    costs: &'a C,
    editor: Editor,
    script: Script,
    /// The editor's node for each new node, once it has one; `None` for the virtual root.
    image: Vec<Option<NodeId>>,
    /// For each new node, the nearest sibling to its left that needs no placing.
    left_fixed: Vec<Option<u32>>,
    /// The new nodes that have been moved or copied into place, each after its parent.
    placed: BTreeSet<(u32, u32)>,
}

/// The free child of a duplicate, by that duplicate and the child's original.
type FreeChildren = FxHashMap<(u32, u32), u32>;

/// Unwanted nodes in one copy that another can use, by their source: the set S of Figure 16.
#[derive(Default)]
struct Spares {
    /// How many copies of the source are yet to be made and have no spare.
    wanted: usize,
    kept: Vec<NodeId>,
}

impl<'a, C: Costs + ?Sized> Writer<'a, C> {
    fn new(Annotation { old, new }: &'a Annotation<'a>, costs: &'a C) -> Self {
        let mut image = vec![None; new.link.len()];
        new.marked(Mark::is_paired).for_each(|node| image[node] = Some(NodeId(new.link[node])));
        Self {
            old,
            new,
            costs,
            editor: Editor::new(old.forest),
            script: Script::default(),
            image,
            left_fixed: left_siblings(new, |mark| matches!(mark, Mark::Stays | Mark::Free)),
            placed: BTreeSet::new(),
        }
    }

    fn write(&mut self, operation: Operation) {
        debug_assert_eq!(self.editor.check(operation), Ok(()), "{operation:?}");
        self.script.cost += u64::from(match operation {
            Operation::Insert { label, .. } => self.costs.insert(label),
            Operation::Delete { node } => self.costs.delete(self.editor.label(node)),
            Operation::Update { node, label } => self.costs.update(self.editor.label(node), label),
            Operation::Move { .. } => self.costs.move_subtree(),
            Operation::Copy { .. } => self.costs.copy_subtree(),
            Operation::Glue { .. } => self.costs.glue_subtree(),
        });
        self.editor.perform(operation);
        self.script.operations.push(operation);
    }

    fn relabel(&mut self, node: NodeId, label: Label) {
        if self.editor.label(node) != label {
            self.write(Operation::Update { node, label });
        }
    }

    fn place_at(&self, parent: u32, after: Option<u32>) -> Place {
        let after = after.and_then(|after| self.image[after as usize]);
        Place { parent: self.image[parent as usize], after }
    }

    /// Takes the place for a new node: right after the nearest sibling to its left that is in place.
    fn take_place(&mut self, node: usize) -> Place {
        let parent = self.new.parent[node];
        let left_placed = self.placed.range((parent, 0)..(parent, node as u32)).next_back();
        let after = left_placed.map(|&(_, sibling)| sibling).max(self.left_fixed[node]);
        self.placed.insert((parent, node as u32));
        self.place_at(parent, after)
    }

    fn move_all(&mut self, nodes: impl Iterator<Item = usize>) {
        for node in nodes {
            let to = self.take_place(node);
            self.write(Operation::Move { node: NodeId(self.new.link[node]), to });
        }
    }

    fn copy_all(&mut self) {
        let roots = order_duplicates(self.old, self.new);
        let free = free_children(self.new);
        let mut spares = FxHashMap::<u32, Spares>::default();
        roots.iter().for_each(|&root| spares.entry(self.new.link[root]).or_default().wanted += 1);
        for root in roots {
            let (source, to) = (self.new.link[root], self.take_place(root));
            let stock = spares.entry(source).or_default();
            let spare = stock.kept.pop();
            let copy = spare.unwrap_or(self.editor.next_id());
            if spare.is_some() {
                self.write(Operation::Move { node: copy, to });
            } else {
                stock.wanted -= 1;
                self.write(Operation::Copy { source: NodeId(source), to });
            }
            self.fit_copy(copy, root as u32, &free, &mut spares);
        }
    }

    /// Makes a fresh copy into the new node `root` and its free descendants.
    fn fit_copy(
        &mut self,
        copy: NodeId,
        root: u32,
        free: &FreeChildren,
        spares: &mut FxHashMap<u32, Spares>,
    ) {
        let mut pending = vec![(copy, Some(root))];
        while let Some((copy, node)) = pending.pop() {
            let source = self.editor.template(copy);
            let stock = source.and_then(|source| spares.get_mut(&source.0));
            if let Some(stock) = stock.filter(|stock| node.is_none() && stock.wanted > 0) {
                stock.wanted -= 1;
                stock.kept.push(copy);
                continue;
            }
            let becomes = |child| free.get(&(node?, self.editor.template(child)?.0)).copied();
            pending.extend(self.editor.children(Some(copy)).map(|child| (child, becomes(child))));
            if let Some(node) = node {
                self.image[node as usize] = Some(copy);
                self.relabel(copy, self.new.forest.label(NodeId(node)));
            } else {
                self.write(Operation::Delete { node: copy });
            }
        }
    }

    fn glue_all(&mut self) {
        let free = free_children(self.old);
        for root in order_duplicates(self.new, self.old).into_iter().rev() {
            let node = NodeId(root as u32);
            let twin = NodeId(self.new.link[self.old.link[root] as usize]);
            self.fit_glue(node, twin, &free);
            self.write(Operation::Glue { node, twin });
        }
    }

    /// Makes the subtree of `root`, where only free nodes are left, equal to that of `twin`.
    fn fit_glue(&mut self, root: NodeId, twin: NodeId, free: &FreeChildren) {
        let mut pending = vec![(root, twin)];
        while let Some((node, twin)) = pending.pop() {
            self.relabel(node, self.editor.label(twin));
            let mut at = Place { parent: Some(node), after: None };
            let models: Vec<_> = self.editor.children(Some(twin)).collect();
            for model in models.into_iter().filter(|&model| model != root) {
                let paired = model.index() < self.old.forest.len()
                    && self.old.mark[model.index()].is_paired();
                let found = paired.then(|| free.get(&(node.0, self.old.link[model.index()])));
                let child = found.flatten().map_or(self.editor.next_id(), |&child| NodeId(child));
                if child == self.editor.next_id() {
                    let label = self.editor.label(model);
                    self.write(Operation::Insert { label, at, adopts: 0 });
                }
                at.after = Some(child);
                pending.push((child, model));
            }
        }
    }

    /// From the bottom up, so that each node adopts just its own children.
    fn insert_all(&mut self) {
        let new = self.new;
        let left_covered = left_siblings(new, |mark| mark != Mark::Uncovered);
        for node in new.marked(|mark| mark == Mark::Uncovered).rev() {
            let at = self.place_at(new.parent[node], left_covered[node]);
            let node = NodeId(node as u32);
            let adopts = new.forest.children(node).count() as u32;
            self.write(Operation::Insert { label: new.forest.label(node), at, adopts });
        }
    }
}

/// For each node, the nearest one to its left under the same covered parent that `accept`s.
fn left_siblings(half: &Half, accept: impl Fn(Mark) -> bool) -> Vec<Option<u32>> {
    let mut latest_child = vec![None; half.link.len()];
    let left_of = |node: usize| {
        let latest = &mut latest_child[half.parent[node] as usize];
        if accept(half.mark[node]) { latest.replace(node as u32) } else { *latest }
    };
    (0..half.forest.len()).map(left_of).collect()
}

fn free_children(half: &Half) -> FreeChildren {
    let entry = |node: usize| ((half.parent[node], half.link[node]), node as u32);
    half.marked(|mark| mark == Mark::Free).map(entry).collect()
}
