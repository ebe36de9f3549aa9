//! Walks two subtrees in step, over whatever a formatter may have added to either.

use crate::diff::matching::{Pair, Pairing};
use crate::diff::{Side, Sides};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// Each unit is walked again for each that it lies in, so deeper code is left to the search.
const MOST_DEPTH: usize = 120;

/// The pairs that a walk has found.
pub(super) struct Steps<'a> {
    trees: Sides<&'a SyntaxTree>,
    equal: Vec<Pair>,
    paired: Vec<Pair>,
}

impl<'a> Steps<'a> {
    /// `None` if the two differ in more than their formatting.
    pub(super) fn of(trees: Sides<&'a SyntaxTree>, pair: Pair) -> Option<Self> {
        let mut steps = Self { trees, equal: Vec::new(), paired: Vec::new() };
        (trees.old.kind(pair.old) == trees.new.kind(pair.new)).then_some(())?;
        steps.walk(pair, MOST_DEPTH).map(|()| steps)
    }

    pub(super) fn take(self, pairing: &mut Pairing) {
        self.equal.into_iter().for_each(|pair| _ = pairing.pair_whole(pair));
        self.paired.into_iter().for_each(|pair| _ = pairing.pair(pair));
    }

    fn both(&self, pair: Pair, holds: impl Fn(&SyntaxTree, NodeId) -> bool) -> bool {
        Side::BOTH.iter().all(|&side| holds(self.trees[side], pair[side]))
    }

    fn walk(&mut self, pair: Pair, depth: usize) -> Option<()> {
        let trees = self.trees;
        if trees.old.hash(pair.old) == trees.new.hash(pair.new) {
            self.equal.push(pair);
            return Some(());
        }
        let chains = Sides::from_fn(|side| trees[side].cores(pair[side]).collect::<Vec<_>>());
        let cores = Sides::from_fn(|side| chains[side][chains[side].len() - 1]);
        // What only one side wraps its core in stays unpaired.
        let mut theirs = &chains.new[..chains.new.len() - 1];
        for &old in &chains.old[..chains.old.len() - 1] {
            if let Some(at) =
                theirs.iter().position(|&it| trees.new.kind(it) == trees.old.kind(old))
            {
                self.pair_children(Sides { old, new: theirs[at] }, |_, _| Some(()))?;
                theirs = &theirs[at + 1..];
            }
        }
        let found = (self.equal.len(), self.paired.len());
        self.walk_cores(cores, depth.checked_sub(1)?).or_else(|| {
            self.equal.truncate(found.0);
            self.paired.truncate(found.1);
            let is_loose = self.both(pair, |tree, it| tree.is(it, Roles::READ_BY_TOKENS));
            match is_loose {
                true => self.pair_tokens(cores),
                false => self.have_one_value(Sides { old: &[cores.old], new: &[cores.new] }),
            }
        })
    }

    fn walk_cores(&mut self, pair: Pair, depth: usize) -> Option<()> {
        let trees = self.trees;
        if Side::BOTH.iter().any(|&side| trees[side].is_leaf(pair[side])) {
            return self.pair_leaves(pair);
        }
        let are_tuples = self.both(pair, |tree, it| tree.is(it, Roles::TUPLE))
            && Side::BOTH.iter().any(|&side| trees[side].is(pair[side], Roles::MAY_UNWRAP));
        (trees.old.kind(pair.old) == trees.new.kind(pair.new) || are_tuples).then_some(())?;
        self.pair_children(pair, |steps, child| steps.walk(child, depth))
    }

    fn pair_leaves(&mut self, pair: Pair) -> Option<()> {
        let trees = self.trees;
        let is_same = self.both(pair, |tree, it| tree.is_leaf(it))
            && trees.old.meaning(pair.old) == trees.new.meaning(pair.new);
        is_same.then(|| self.paired.push(pair))
    }

    /// Pairs two nodes and the slack that both have, and gives each pair of other children to `each`.
    fn pair_children(
        &mut self,
        pair: Pair,
        each: impl Fn(&mut Self, Pair) -> Option<()>,
    ) -> Option<()> {
        let trees = self.trees;
        self.paired.push(pair);
        let mut rest = Sides::from_fn(|side| trees[side].children(pair[side]).peekable());
        loop {
            let mut run = |belongs: fn(&SyntaxTree, NodeId) -> bool| {
                Sides::from_fn(|side| {
                    let next = || rest[side].next_if(|&it| belongs(trees[side], it));
                    std::iter::from_fn(next).collect::<Vec<_>>()
                })
            };
            self.pair_slack(run(SyntaxTree::is_slack));
            let texts = run(SyntaxTree::is_markup_text);
            if !texts.old.is_empty() || !texts.new.is_empty() {
                self.pair_texts(texts)?;
                continue;
            }
            match (rest.old.next(), rest.new.next()) {
                (Some(old), Some(new)) => each(self, Sides { old, new })?,
                (old, new) => return (old == new).then_some(()),
            }
        }
    }

    fn pair_slack(&mut self, slack: Sides<Vec<NodeId>>) {
        // A closing bracket is the last of its run, and an opening one the first.
        let (trees, mut theirs) = (self.trees, &slack.new[..]);
        for old in slack.old {
            if let Some(at) =
                theirs.iter().take(2).position(|&it| trees.new.text(it) == trees.old.text(old))
            {
                self.paired.push(Sides { old, new: theirs[at] });
                theirs = &theirs[at + 1..];
            }
        }
    }

    fn pair_texts(&mut self, texts: Sides<Vec<NodeId>>) -> Option<()> {
        let found = (self.equal.len(), self.paired.len());
        let mut pairs = texts.old.iter().zip(&texts.new).map(|(&old, &new)| Sides { old, new });
        if texts.old.len() == texts.new.len() && pairs.all(|pair| self.walk(pair, 2).is_some()) {
            return Some(());
        }
        self.equal.truncate(found.0);
        self.paired.truncate(found.1);
        self.have_one_value(Sides { old: &texts.old, new: &texts.new })
    }

    /// Strings that are cut into other pieces stay unpaired, and are compared as a whole.
    fn have_one_value(&self, nodes: Sides<&[NodeId]>) -> Option<()> {
        let value = |side: Side| self.trees[side].spelled(nodes[side]).map(|it| it.value);
        (value(Side::Old)? == value(Side::New)?).then_some(())
    }

    /// For code that the grammar gives another tree when it is in brackets.
    fn pair_tokens(&mut self, pair: Pair) -> Option<()> {
        let Sides { old, new } = Sides::from_fn(|side| {
            let tree = self.trees[side];
            tree.leaves(pair[side]).filter(|&it| !tree.is_idle(it)).collect::<Vec<_>>()
        });
        (old.len() == new.len()).then(|| self.paired.push(pair))?;
        old.into_iter().zip(new).try_for_each(|(old, new)| self.pair_leaves(Sides { old, new }))
    }
}
