//! Compares code by the pairs of neighbouring tokens in it, which edits nearby leave mostly intact.

use rustc_hash::FxHashMap;

use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// A multiset of hashes.
#[derive(Clone, Default)]
pub(super) struct Bag {
    counts: FxHashMap<u64, u32>,
    len: usize,
}

impl FromIterator<u64> for Bag {
    fn from_iter<I: IntoIterator<Item = u64>>(items: I) -> Self {
        let mut bag = Self::default();
        for item in items {
            *bag.counts.entry(item).or_default() += 1;
            bag.len += 1;
        }
        bag
    }
}

impl Bag {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn count(&self, item: u64) -> usize {
        self.counts.get(&item).map_or(0, |&count| count as usize)
    }

    /// Takes one `item` out, and says whether there was one.
    pub(super) fn take(&mut self, item: u64) -> bool {
        let count = self.counts.get_mut(&item).filter(|count| **count > 0);
        let was_there = count.map(|count| *count -= 1).is_some();
        self.len -= usize::from(was_there);
        was_there
    }

    pub(super) fn shared(&self, other: &Self) -> usize {
        self.counts.iter().map(|(&item, &count)| other.count(item).min(count as usize)).sum()
    }

    /// Dice's coefficient, from 0 for nothing in common to 1 for equal bags.
    pub(super) fn likeness(&self, other: &Self) -> f32 {
        2.0 * self.shared(other) as f32 / (self.len + other.len).max(1) as f32
    }
}

/// Whether a node is a token that does something.
pub(super) fn is_code(tree: &SyntaxTree, node: NodeId) -> bool {
    let is_documentation = tree.roles(node).contains(Roles::STRING | Roles::INDENTED_TEXT);
    tree.is_leaf(node) && !tree.is(node, Roles::COMMENT | Roles::OPTIONAL) && !is_documentation
}

/// Whether a token is a name or a constant, and so tells one piece of code from another.
pub(super) fn is_telling(tree: &SyntaxTree, token: NodeId) -> bool {
    tree.is(token, Roles::IDENTIFIER | Roles::LITERAL | Roles::STRING) && !tree.is_receiver(token)
}

/// A hash of two neighbours.
pub(super) fn join(first: u64, second: u64) -> u64 {
    first.rotate_left(17).wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ second
}
