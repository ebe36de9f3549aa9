//! Lists the paired nodes of one file in tree-sitter's own terms.

use std::ops::Range;

use super::{Diff, FileDiff, Side, Spot, Verdict};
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
        let pair = |node| {
            let spot = Spot { file, node };
            let partner = if is_identical {
                spot
            } else {
                self.matching.partner(Side::Old, spot).filter(|it| it.file == file)?
            };
            let (ours, theirs) = (old.parser_range(node), new.parser_range(partner.node));
            new.is(partner.node, Roles::NAMED).then(|| MappedPair {
                node: old.kind_name(node),
                old: ours,
                new: theirs,
            })
        };
        old.nodes().filter(|&node| old.is(node, Roles::NAMED)).filter_map(pair).collect()
    }
}
