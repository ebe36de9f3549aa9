//! Measures how alike two names, two pieces of code or two places in code are.

use rustc_hash::FxHashMap;

use crate::diff::combine;
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// How many tokens on each side of an expression tell where it stands.
const SURROUNDINGS: usize = 12;
/// How far above an expression its statement is looked for.
const STATEMENT_DEPTH: usize = 64;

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

/// The likeness of two names by their pairs of letters, whatever their case and underscores.
pub(super) fn name_likeness(first: &str, second: &str) -> f32 {
    let pairs = |name: &str| -> Bag {
        let letters = name
            .bytes()
            .filter(|&byte| byte != b'_')
            .map(|byte| u64::from(byte.to_ascii_lowercase()));
        letters.clone().zip(letters.skip(1)).map(|(first, second)| combine(first, second)).collect()
    };
    let (first, second) = (pairs(first), pairs(second));
    let shorter = first.len().min(second.len());
    // A word that is added to a name leaves it much the same, however long the word.
    let floor = if shorter >= 3 && first.shared(&second) == shorter { 0.75 } else { 0.0 };
    first.likeness(&second).max(floor)
}

/// The tokens of a statement before and after one expression in it.
pub(super) struct Surroundings {
    /// From the nearest outwards.
    before: Vec<u64>,
    after: Vec<u64>,
}

impl Surroundings {
    pub(super) fn of(tree: &SyntaxTree, node: NodeId) -> Self {
        let mut around = std::iter::once(node).chain(tree.ancestors(node).take(STATEMENT_DEPTH));
        let statement = around.find(|&node| tree.is(node, Roles::UNIT)).unwrap_or(node);
        let tokens = |nodes: &mut dyn Iterator<Item = u32>| {
            let nodes = nodes
                .map(NodeId)
                .take(16 * SURROUNDINGS)
                .take_while(|&node| !tree.is(node, Roles::BLOCK));
            nodes
                .filter(|&node| is_code(tree, node))
                .take(SURROUNDINGS)
                .map(|token| tree.hash(token))
                .collect()
        };
        Self {
            before: tokens(&mut (statement.0..node.0).rev()),
            after: tokens(&mut (tree.after(node).0..tree.after(statement).0)),
        }
    }

    /// From 0 to 1, and 0 unless the nearest token agrees on one side.
    pub(super) fn likeness(&self, other: &Self) -> f32 {
        let common = |ours: &[u64], theirs: &[u64]| {
            ours.iter().copied().collect::<Bag>().shared(&theirs.iter().copied().collect())
        };
        let total = self.before.len() + self.after.len() + other.before.len() + other.after.len();
        let shared = common(&self.before, &other.before) + common(&self.after, &other.after);
        let is_adjacent = self.before.first() == other.before.first()
            || self.after.first() == other.after.first();
        match total {
            0 => 1.0,
            _ if is_adjacent => 2.0 * shared as f32 / total as f32,
            _ => 0.0,
        }
    }
}
