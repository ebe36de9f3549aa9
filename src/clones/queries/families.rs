//! Finds the classes that are only other slices of the code in a class before them.
//!
//! ```text
//! head    a.go:10-24  b.go:10-24  c.go:10-24
//! slice   a.go:10-28  b.go:10-28
//! slice   a.go:10-20  b.go:10-20  c.go:10-20  d.go:10-20
//! ```

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::run::{Run, overlap};

/// For each class, the index of the head of its family, which may be its own. A class is a slice if
/// half its members lie half in members of the head. Slices lead to no further ones, lest a chain
/// of them join code that has nothing in common.
pub(super) fn heads(classes: &[Vec<Run>]) -> Vec<usize> {
    let mut by_file = FxHashMap::<u32, Vec<(usize, Range<u32>)>>::default();
    let mut heads = Vec::with_capacity(classes.len());
    for (number, members) in classes.iter().enumerate() {
        let mut covered = BTreeMap::<usize, usize>::new();
        for member in members {
            let (nodes, others) = (member.node_range(), by_file.get(&member.file));
            let covers = |other: &Range<u32>| 2 * overlap(other, &nodes) >= member.size();
            let mut covering: Vec<_> =
                others.into_iter().flatten().filter(|it| covers(&it.1)).map(|it| it.0).collect();
            covering.dedup();
            covering.into_iter().for_each(|head| *covered.entry(head).or_default() += 1);
        }
        let head = covered.into_iter().find(|&(_, count)| count > 1 && 2 * count >= members.len());
        heads.push(head.map_or(number, |(head, _)| head));
        for member in members.iter().filter(|_| head.is_none()) {
            by_file.entry(member.file).or_default().push((number, member.node_range()));
        }
    }
    heads
}
