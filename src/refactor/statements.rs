//! Tells whether one function's code is in another, by the pairs of neighbouring tokens in them.
//!
//! The matching cannot say: it is one-to-one, while a helper may replace the same code in many
//! callers, and it does not follow a piece that is too small to be called a move.
//!
//! ```text
//! caller, before   key = hex(user.id)       pairs   _= =hex hex( (_ _. .id id)
//! helper, after    return hex(person.id)    pairs           hex( (_ _. .id id)
//! ```

use rustc_hash::FxHashMap;

use super::items::Definition;
use super::surroundings::{is_code, is_interpolator};
use super::thresholds::{LEAST_PART_OF_HELPER, LEAST_SHARE_OF_HELPER, LEAST_SHARED_PAIRS};
use crate::diff::units::is_telling;
use crate::diff::{Bag, combine};
use crate::syntax::{MARKS, Reach, Roles};
use crate::tree::NodeId;

/// Two neighbouring tokens, with all local names made alike since each function has its own.
#[derive(Clone, Copy)]
struct Pair {
    hash: u64,
    /// It has a constant, or a name that is not local.
    is_telling: bool,
}

/// The pairs of each statement of a function, and of each head of a compound statement.
pub(super) struct Statements {
    all: Vec<Vec<Pair>>,
    /// The hashes of the tokens that are neither local names nor punctuation.
    pub words: Vec<u64>,
}

/// Code in no order.
#[derive(Default)]
pub(super) struct Pool {
    telling: Bag,
    plain: Bag,
}

impl Statements {
    pub(super) fn of(function: Definition) -> Self {
        Self::leaving_out(function, |_| false)
    }

    /// Without the subtrees that are `apart`.
    pub(super) fn leaving_out(function: Definition, is_apart: impl Fn(NodeId) -> bool) -> Self {
        let (tree, scopes) = (function.tree, function.tree.scopes());
        let nodes: Vec<_> = match function.declaration.body {
            Some(body) if !function.is_top_level() => tree.subtree(body).collect(),
            _ => function.own_nodes().collect(),
        };
        let (mut statements, mut previous) = (vec![Vec::new()], None);
        let (mut words, mut skipped_to) = (Vec::new(), NodeId(0));
        for node in nodes {
            if node < skipped_to {
                continue;
            } else if is_apart(node) {
                (skipped_to, previous) = (tree.after(node), None);
                continue;
            }
            if tree.is(node, Roles::UNIT) {
                statements.push(Vec::new());
                previous = None;
            }
            // A helper returns what its caller used to assign or pass on.
            let is_return = node.0 > 0 && tree.is(NodeId(node.0 - 1), Roles::RETURN);
            let ends_body = || {
                tree.parent(node) == function.declaration.body
                    && MARKS.depth_change(tree.text(node)) < 0
                    && tree.parent(node).is_some_and(|body| tree.is(body, Roles::BLOCK))
            };
            if !is_code(tree, node)
                || is_return
                || tree.text(node) == MARKS.terminator
                || ends_body()
            {
                continue;
            }
            // In a shell, a helper reads the variables of its caller.
            let is_expanded = || {
                tree.is(node, Roles::IDENTIFIER)
                    && is_interpolator(tree, NodeId(node.0.saturating_sub(1)))
            };
            let is_local = !tree.is_receiver(node)
                && scopes.symbol(node).map_or_else(is_expanded, |it| it.reach == Reach::Local);
            let is_mark =
                MARKS.punctuation.contains(tree.text(node)) || tree.text(node) == MARKS.assigner;
            if !is_local && !is_mark && !tree.is_receiver(node) {
                words.push(tree.hash(node));
            }
            let token =
                if is_local { (0, false) } else { (tree.hash(node), is_telling(tree, node)) };
            if let (Some((hash, is_telling)), Some(statement)) =
                (previous.replace(token), statements.last_mut())
            {
                statement
                    .push(Pair { hash: combine(hash, token.0), is_telling: is_telling || token.1 });
            }
        }
        Self { all: statements, words }
    }

    fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.all.iter().flatten().copied()
    }

    pub(super) fn pool(&self) -> Pool {
        let bag = |is_telling| {
            self.pairs()
                .filter(|pair| pair.is_telling == is_telling)
                .map(|pair| pair.hash)
                .collect()
        };
        Pool { telling: bag(true), plain: bag(false) }
    }

    /// What these statements have and `other` lacks.
    pub(super) fn without(&self, other: &Self) -> Pool {
        let (ours, theirs) = (self.pool(), other.pool());
        Pool {
            telling: ours.telling.without(&theirs.telling),
            plain: ours.plain.without(&theirs.plain),
        }
    }

    /// Whether these statements are largely from `pool`, or are largely all that is in it.
    pub(super) fn are_from(&self, pool: &Pool) -> bool {
        // Punctuation and locals are everywhere, so they count only where there is nothing else.
        let is_telling = self.pairs().any(|pair| pair.is_telling);
        let bag = if is_telling { &pool.telling } else { &pool.plain };
        let mut used = FxHashMap::<u64, u32>::default();
        let mut is_in_pool = |pair: &&Pair| {
            let used = used.entry(pair.hash).or_default();
            *used += 1;
            *used <= bag.count(pair.hash)
        };
        let (mut total, mut found) = (0, 0);
        for statement in &self.all {
            let pairs = statement.iter().filter(|pair| pair.is_telling == is_telling);
            let (count, shared) = (pairs.clone().count(), pairs.filter(&mut is_in_pool).count());
            total += count;
            if 2 * shared >= count {
                found += shared;
            }
        }
        let is_distinct = found >= LEAST_SHARED_PAIRS || found == total && total > 0;
        let possible = total.min((bag.total() as usize).max(total / LEAST_PART_OF_HELPER));
        is_distinct && found as f32 >= LEAST_SHARE_OF_HELPER * possible as f32
    }
}
