//! A run of adjacent statements: the closed subforest that a clone is.

use std::iter::successors;
use std::ops::Range;
use std::path::Path;

use crate::clones::hash::mix;
use crate::clones::index::{Node, Outline, Segment, is_test_path, span};

/// The statements from `first` to `last`, which are siblings.
#[derive(Clone, Copy)]
pub(in crate::clones) struct Run<'a> {
    pub outline: &'a Outline,
    /// The outline's number in the corpus that is being searched, if it is in there.
    pub file: u32,
    pub first: u32,
    pub last: u32,
}

impl<'a> Run<'a> {
    pub(in crate::clones) const NO_FILE: u32 = u32::MAX;

    /// The same statements, as a pattern for another corpus.
    pub(in crate::clones) fn detached(self) -> Self {
        Self { file: Self::NO_FILE, ..self }
    }

    pub(in crate::clones) fn roots(self) -> impl Iterator<Item = u32> {
        let next =
            move |&root: &u32| self.outline.statement(root).next.filter(|_| root != self.last);
        successors(Some(self.first), next)
    }

    pub(in crate::clones) fn node_range(&self) -> Range<u32> {
        self.outline.statement(self.first).nodes.start..self.outline.statement(self.last).nodes.end
    }

    pub(in crate::clones) fn segment_range(&self) -> Range<u32> {
        self.outline.statement(self.first).segments.start
            ..self.outline.statement(self.last).segments.end
    }

    pub(in crate::clones) fn bytes(&self) -> Range<usize> {
        span(
            &(self.outline.statement(self.first).bytes.start
                ..self.outline.statement(self.last).bytes.end),
        )
    }

    pub(in crate::clones) fn nodes(&self) -> &'a [Node] {
        &self.outline.nodes[span(&self.node_range())]
    }

    pub(in crate::clones) fn segments(&self) -> &'a [Segment] {
        &self.outline.segments[span(&self.segment_range())]
    }

    pub(in crate::clones) fn size(&self) -> u32 {
        self.node_range().len() as u32
    }

    /// Files in the order of their paths, and then from top to bottom.
    pub(in crate::clones) fn position(&self) -> (u32, u32) {
        (self.file, self.first)
    }

    /// A hash of the code that is blind to variables, numbers, layout and position.
    pub(in crate::clones) fn gist(&self) -> u64 {
        gist(self.segments())
    }

    /// Whether it is a test, a benchmark or an example. The name of `project`, the folder that it
    /// is all in, says nothing.
    pub(in crate::clones) fn is_test(&self, project: &Path) -> bool {
        let path = self.outline.path();
        self.roots().all(|root| self.outline.statement(root).is_test)
            || is_test_path(path.strip_prefix(project).unwrap_or(path))
    }

    /// Whether a `treelens:ignore` comment applies to any of it.
    pub(in crate::clones) fn is_silenced(&self) -> bool {
        let (nodes, marked) = (self.node_range(), &self.outline.marked);
        let is_marked = |&node: &u32| {
            let statement = self.outline.statement(self.outline.statement_from(node));
            overlap(&statement.nodes, &nodes) > 0
        };
        marked[..marked.partition_point(|&node| node < nodes.end)].iter().any(is_marked)
            || self.segments().iter().any(|segment| segment.is_silent)
    }

    /// Smaller runs that hold all the statements of this one: its halves, or what is in its only one.
    pub(in crate::clones) fn split(self) -> Vec<Self> {
        let roots: Vec<_> = self.roots().collect();
        let run = |part: &[u32]| Self { first: part[0], last: part[part.len() - 1], ..self };
        if roots.len() > 1 {
            return roots.chunks(roots.len().div_ceil(2)).map(run).collect();
        }
        let children: Vec<_> = self.outline.children(self.first).collect();
        children
            .chunk_by(|&left, &right| self.outline.statement(left).next == Some(right))
            .map(run)
            .collect()
    }
}

pub(in crate::clones) fn gist(segments: &[Segment]) -> u64 {
    segments.iter().fold(0, |hash, segment| mix(hash, segment.gist.into()))
}

/// How many indices two ranges share.
pub(in crate::clones) fn overlap(a: &Range<u32>, b: &Range<u32>) -> u32 {
    a.end.min(b.end).saturating_sub(a.start.max(b.start))
}
