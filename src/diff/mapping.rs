//! Lists the paired nodes of one file in tree-sitter's own terms.

use std::ops::Range;

use super::{Diff, FileDiff, Side, Spot, Verdict, units};
use crate::syntax::Roles;

/// Two named nodes that are paired.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MappedPair {
    /// The kind of the old one.
    pub node: &'static str,
    pub old: Range<usize>,
    pub new: Range<usize>,
}

impl Diff {
    /// Every pair of named nodes within a file, in the old version's order.
    pub(crate) fn mapping(&self, file: usize) -> Vec<MappedPair> {
        let Some(FileDiff { documents, verdict, .. }) = self.files.get(file) else {
            return Vec::new();
        };
        let is_identical = *verdict == Verdict::Identical;
        let file = file as u32;
        let tree = |side| {
            if is_identical {
                documents.new.as_ref()?.tree()
            } else {
                self.matching.tree(side, file)
            }
        };
        let (Some(old), Some(new)) = (tree(Side::Old), tree(Side::New)) else { return Vec::new() };
        let partner = |node| match is_identical {
            true => Some(node),
            false => self
                .matching
                .partner(Side::Old, Spot { file, node })
                .filter(|it| it.file == file)
                .map(|it| it.node),
        };
        let merged = self
            .matching
            .merged
            .iter()
            .filter(|pair| pair.old.file == file && pair.new.file == file);
        let mut pairs: Vec<_> =
            old.nodes().filter_map(|node| Some((node, partner(node)?))).collect();
        pairs.extend(merged.map(|pair| (pair.old.node, pair.new.node)));
        pairs.sort();
        // When `f(x);` becomes `return f(x);`, the call is the same node and the statement is not.
        let is_same_thing = |&(ours, theirs): &_| {
            old.is(ours, Roles::NAMED)
                && new.is(theirs, Roles::NAMED)
                && (old.kind(ours) == new.kind(theirs)
                    || old.is_leaf(ours)
                    || units::landmark(old, ours).is_some())
        };
        let describe = |(ours, theirs)| MappedPair {
            node: old.kind_name(ours),
            old: old.parser_range(ours),
            new: new.parser_range(theirs),
        };
        pairs.into_iter().filter(is_same_thing).map(describe).collect()
    }
}
