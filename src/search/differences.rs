//! Says how a match differs from the pattern, token by token.

use std::ops::Range;

use super::engine::Found;
use crate::tree::NodeId;

#[derive(Default)]
pub(crate) struct Differences<'a> {
    /// The bytes of each token of the match that is not left out, in order.
    pub tokens: Vec<Range<usize>>,
    /// The tokens that stand in the place of another, each with the pattern's text for it.
    pub changed: Vec<(Range<usize>, &'a str)>,
    /// The tokens that the pattern lacks, in runs of neighbours.
    pub added: Vec<Vec<Range<usize>>>,
    /// The runs of the pattern's tokens that the match lacks.
    pub missing: Vec<&'a str>,
}

impl<'a> Differences<'a> {
    pub(crate) fn of(found: &'a Found) -> Self {
        let Found { pattern, target, part } = found;
        // Labels of bracket notation have braces between them, so they do not read as a run.
        let has_runs = target.tree().is_some();
        let mut this = Self::default();
        let mut is_matched = vec![false; pattern.forest.len()];
        let (mut pairs, mut cuts) = (part.mapping.iter().peekable(), part.cuts.iter().peekable());
        let mut nodes = part.first.0..target.forest.after(part.last).0;
        let mut follows_added = false;
        while let Some(node) = nodes.next().map(NodeId) {
            if cuts.next_if_eq(&&node).is_some() {
                nodes.start = target.forest.after(node).0;
                follows_added = false;
                continue;
            }
            let partner = pairs.next_if(|pair| pair.1 == node).map(|pair| pair.0);
            let Some(range) = target.own_range(node) else { continue };
            this.tokens.push(range.clone());
            let Some(partner) = partner.filter(|&partner| pattern.is_token(partner)) else {
                match this.added.last_mut().filter(|_| follows_added && has_runs) {
                    Some(run) => run.push(range),
                    None => this.added.push(vec![range]),
                }
                follows_added = true;
                continue;
            };
            (is_matched[partner.index()], follows_added) = (true, false);
            if pattern.forest.label(partner) != target.forest.label(node) {
                this.changed.push((range, pattern.text_of(&[partner])));
            }
        }
        let tokens: Vec<_> =
            pattern.forest.nodes().filter(|&node| pattern.is_token(node)).collect();
        let runs = tokens.split(|token| is_matched[token.index()]);
        let longest = if has_runs { usize::MAX } else { 1 };
        this.missing =
            runs.flat_map(|run| run.chunks(longest)).map(|run| pattern.text_of(run)).collect();
        this
    }
}
