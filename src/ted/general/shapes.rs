//! The distinct shapes among the subtrees of a tree, with the sizes of their decompositions.
//!
//! A strategy depends on shapes alone, and a syntax tree has few of them.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use crate::ted::indexed::Indexed;

/// Indices into the arrays that hold one value for each kind of path.
pub(super) const RIGHT: usize = 0;
pub(super) const LEFT: usize = 1;
pub(super) const HEAVY: usize = 2;

#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub size: u64,
    /// The forests that the single-path function for each kind of path visits in this tree when
    /// the path is in the other (Lemmas 1, 3 and 4).
    pub forests: [u64; 3],
    /// The shape of the child on each kind of path.
    pub on_path: [u32; 3],
    children: Range<u32>,
    /// The sum of the sizes of all subtrees.
    sizes: u64,
}

/// Shapes are numbered children first, from the leaf, which is 0, to the whole tree.
pub(super) struct Shapes {
    pub shapes: Vec<Shape>,
    pub of_node: Vec<u32>,
    children: Vec<u32>,
}

impl Shapes {
    pub(super) fn new(tree: &Indexed) -> Self {
        let leaf = Shape { size: 1, forests: [1; 3], on_path: [0; 3], children: 0..0, sizes: 1 };
        let mut this =
            Self { shapes: vec![leaf], of_node: vec![0; tree.len()], children: Vec::new() };
        // Open addressing, where the leaf's number marks a free slot. The keys are slices of a
        // growing vector, which a `HashMap` cannot borrow.
        let mut slots = vec![0_u32; (2 * tree.len()).next_power_of_two()];
        for node in (0..tree.len()).rev().filter(|&node| tree.size(node) > 1) {
            let start = this.children.len();
            this.children.extend(tree.children(node).map(|child| this.of_node[child]));
            let children = &this.children[start..];
            let mut slot = FxBuildHasher.hash_one(children) as usize & (slots.len() - 1);
            while slots[slot] != 0 && this.children(&this.shapes[slots[slot] as usize]) != children
            {
                slot = (slot + 1) & (slots.len() - 1);
            }
            if slots[slot] == 0 {
                slots[slot] = this.shapes.len() as u32;
                this.shapes.push(this.above(start));
            } else {
                this.children.truncate(start);
            }
            this.of_node[node] = slots[slot];
        }
        this
    }

    #[inline(always)]
    pub(super) fn children(&self, shape: &Shape) -> &[u32] {
        &self.children[shape.children.start as usize..shape.children.end as usize]
    }

    pub(super) fn whole(&self) -> &Shape {
        &self.shapes[self.of_node[0] as usize]
    }

    /// Any decomposition has a forest for each node, and one for each leaf that is off its path.
    pub(super) fn fewest_forests(&self) -> u64 {
        (self.of_node.len() + self.of_node.iter().filter(|&&shape| shape == 0).count() - 1) as u64
    }

    /// The shape whose children were pushed from `start` on.
    fn above(&self, start: usize) -> Shape {
        let children = &self.children[start..];
        let shape = |child: u32| &self.shapes[child as usize];
        let sum =
            |value: &dyn Fn(&Shape) -> u64| children.iter().map(|&c| value(shape(c))).sum::<u64>();
        let size = 1 + sum(&|child| child.size);
        let sizes = size + sum(&|child| child.sizes);
        let mut on_path = [children[0]; 3];
        on_path[RIGHT] = children[children.len() - 1];
        for &child in children {
            if shape(child).size > shape(on_path[HEAVY]).size {
                on_path[HEAVY] = child;
            }
        }
        let outer =
            |path: usize| size + sum(&|child| child.forests[path]) - shape(on_path[path]).size;
        // The heavy-path table is square. That is within a small factor of the full decomposition
        // unless the tree is nearly a bare path, and then the larger figure is the honest one.
        let full = (size * (size + 3) / 2 - sizes).max(size * size / 64);
        let children = start as u32..self.children.len() as u32;
        Shape { size, forests: [outer(RIGHT), outer(LEFT), full], on_path, children, sizes }
    }
}
