//! Makes brackets and separators follow the nodes that they belong to.
//!
//! ```text
//! before   text.«trim().»len()
//! after    text«.trim()».len()
//! ```
//!
//! To RTED one `)` is as good as another. A reader expects the marks to be balanced.

use rustc_hash::{FxHashMap, FxHashSet};

use super::region::Mapped;
use crate::diff::matching::Pair;
use crate::diff::{Side, Sides};
use crate::syntax::{MARKS, SyntaxTree};
use crate::tree::NodeId;

/// A mark's partner is looked for among this many, and then at the end. This only bounds the work.
const NEARBY: usize = 4;

pub(super) fn follow_parents(trees: Sides<&SyntaxTree>, roots: Pair, mapped: &mut Mapped) {
    let is_mark = |side: Side, node| {
        trees[side].is_leaf(node) && MARKS.punctuation.contains(trees[side].text(node))
    };
    let parents = |pair: &Pair| {
        Sides::from_fn(|side| trees[side].parent(pair[side]).unwrap_or(SyntaxTree::ROOT))
    };
    let families: FxHashSet<Pair> = mapped.paired.iter().chain([&roots]).copied().collect();
    let is_stray =
        |pair: &mut Pair| is_mark(Side::Old, pair.old) && !families.contains(&parents(pair));
    let strays: Vec<_> = mapped.equal.extract_if(.., is_stray).collect();
    if strays.is_empty() {
        return;
    }
    // Two marks can be a pair if they come after the same number of other pairs.
    let fixed = Sides::from_fn(|side| {
        let tokens = mapped.paired.iter().filter(|pair| trees.old.is_leaf(pair.old));
        let mut nodes: Vec<_> = tokens.chain(&mapped.equal).map(|pair| pair[side]).collect();
        nodes.sort_unstable();
        nodes
    });
    let mut taken = Sides::<FxHashSet<NodeId>>::default();
    for family in mapped.paired.iter().chain([&roots]) {
        let free = |side: Side| {
            let marks =
                trees[side].children(family[side]).filter(move |&child| is_mark(side, child));
            let fixed = &fixed[side];
            marks.filter_map(move |mark| {
                Some((fixed.binary_search(&mark).err()?, trees[side].text(mark), mark))
            })
        };
        let mut theirs: Vec<_> = free(Side::New).collect();
        theirs.reverse();
        for (rank, text, old) in free(Side::Old) {
            while theirs.pop_if(|it| it.0 < rank).is_some() {}
            // A closing bracket is its node's last mark, however many new commas come before it.
            let nearby =
                (0..theirs.len()).rev().take(NEARBY).chain((!theirs.is_empty()).then_some(0));
            if let Some(at) =
                nearby.into_iter().find(|&at| (theirs[at].0, theirs[at].1) == (rank, text))
            {
                mapped.equal.push(Sides { old, new: theirs[at].2 });
                taken.old.insert(old);
                taken.new.insert(theirs[at].2);
                theirs.truncate(at);
            }
        }
    }
    // What is left may be the commas of a list that became a tuple, or a bracket with its mate.
    let is_open = |pair: &Pair| Side::BOTH.iter().all(|&side| !taken[side].contains(&pair[side]));
    let is_bracket = |text: &str| MARKS.brackets.contains(text);
    let mut brackets: FxHashMap<Pair, u32> = FxHashMap::default();
    for pair in strays.iter().filter(|pair| is_open(pair) && is_bracket(trees.old.text(pair.old))) {
        *brackets.entry(parents(pair)).or_default() += 1;
    }
    let stays = |pair: &Pair| match trees.old.text(pair.old) {
        text if is_bracket(text) => brackets[&parents(pair)] > 1,
        text => !MARKS.selectors.contains(text),
    };
    mapped.equal.extend(strays.into_iter().filter(is_open).filter(stays));
}
