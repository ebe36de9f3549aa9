//! Makes a pattern say all that its instances have in common.
//!
//! ```text
//! area(a, b)  to  clamp(area(a, b))        Each edit alone gives `$a` to `clamp($a)`.
//! area(c, d)  to  clamp(area(c, d))        Together they give `area($a)` to `clamp(area($a))`.
//! ```

use std::ops::Range;

use crate::diff::{Diff, Place, Side, Sides};
use crate::digest::Instance;
use crate::syntax::SyntaxTree;
use crate::tree::NodeId;

/// A pattern that is deeper than this in a hole is no easier to recognise.
const MOST_LEVELS: usize = 3;

pub(super) fn filling<'a>(diff: &'a Diff, instance: &Instance, hole: usize, side: Side) -> &'a str {
    let range = instance.holes[hole][side].clone();
    diff.excerpt(side, &Place { range, ..instance.places[side] }).map_or("", |it| it.text())
}

/// A hole that always holds the same is text.
pub(super) fn fill_constant_holes(diff: &Diff, instances: &mut [Instance]) {
    for hole in (0..instances.first().map_or(0, |it| it.holes.len())).rev() {
        let first = filling(diff, &instances[0], hole, Side::Old);
        let is_same =
            |it: &Instance| Side::BOTH.iter().all(|&side| filling(diff, it, hole, side) == first);
        if instances.iter().all(is_same) {
            instances.iter_mut().for_each(|it| _ = it.holes.remove(hole));
        }
    }
}

/// Takes out of the first hole the children with which it starts and ends in every instance.
pub(super) fn narrow_first_hole(diff: &Diff, instances: &mut [Instance]) {
    for _ in 0..MOST_LEVELS {
        let Some(narrowed) = narrowed(diff, instances) else { return };
        instances.iter_mut().zip(narrowed).for_each(|(it, hole)| it.holes[0] = hole);
    }
}

fn narrowed(diff: &Diff, instances: &[Instance]) -> Option<Vec<Sides<Range<usize>>>> {
    let children = |it: &Instance, side: Side| {
        let tree = diff.matching.tree(side, it.places[side].file as u32)?;
        let range = it.holes.first()?[side].clone();
        let node = Some(tree.covering(range.clone())).filter(|&it| tree.range(it) == range)?;
        Some(Children { tree, nodes: tree.children(node).collect() })
    };
    let all = instances.iter().map(|it| Sides::from_fn(|side| children(it, side)).transposed());
    let all: Vec<_> = all.collect::<Option<_>>()?;
    let (first, each) = (&all.first()?.old, all.iter().flat_map(|it| [&it.old, &it.new]));
    // At least one child is left for the hole.
    let room = each.clone().map(|it| it.nodes.len()).min()?.checked_sub(1)?;
    let head =
        (0..room).take_while(|&at| each.clone().all(|it| it.text(at) == first.text(at))).count();
    let is_shared =
        |&at: &usize| each.clone().all(|it| it.text_from_end(at) == first.text_from_end(at));
    let tail = (0..room - head).take_while(is_shared).count();
    let rest = |it: &Children| {
        it.tree.range(it.nodes[head]).start..it.tree.range(it.nodes[it.nodes.len() - 1 - tail]).end
    };
    (head + tail > 0).then(|| all.iter().map(|it| Sides::from_fn(|side| rest(&it[side]))).collect())
}

struct Children<'a> {
    tree: &'a SyntaxTree,
    nodes: Vec<NodeId>,
}

impl Children<'_> {
    fn text(&self, at: usize) -> &str {
        self.tree.text(self.nodes[at])
    }

    fn text_from_end(&self, at: usize) -> &str {
        self.text(self.nodes.len() - 1 - at)
    }
}
