//! What the index keeps of one file: its code without layout, cut into statements and segments.

use std::fmt;
use std::iter::successors;
use std::ops::{Deref, Range};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::exclusions::{self, IgnoreComment, Skip};
use super::nodes::{Node, Statement};
use super::{normalise, scaffolding};
use crate::clones::hash::mix;
use crate::clones::options::Options;
use crate::syntax::Document;

/// The nodes from one start or end of a statement to the next: a simple statement, or the head of a
/// compound one. Segments let nested code be compared as a flat sequence.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(in crate::clones) struct Segment {
    pub start: u32,
    pub size: u32,
    pub shape: u32,
    pub gist: u32,
    /// The innermost statement that holds it.
    pub statement: u32,
    /// It is in a declaration that a comment takes out of the search.
    pub is_silent: bool,
}

impl Segment {
    pub(in crate::clones) fn nodes(&self) -> Range<u32> {
        self.start..self.start + self.size
    }
}

/// The document of an outline, which is read when it is first needed. Only a finding needs it.
pub(in crate::clones) struct Text {
    path: PathBuf,
    document: OnceLock<Arc<Document>>,
    read: Box<dyn Fn() -> Arc<Document> + Send + Sync>,
}

impl Text {
    /// It shares the text of the document, but not its tree.
    pub(super) fn of(document: &Document) -> Self {
        let document = Arc::new(document.read_as(document.language()));
        Self::later(document.path().to_owned(), move || document.clone())
    }

    pub(super) fn later(
        path: PathBuf,
        read: impl Fn() -> Arc<Document> + Send + Sync + 'static,
    ) -> Self {
        Self { path, document: OnceLock::new(), read: Box::new(read) }
    }
}

impl Deref for Text {
    type Target = Arc<Document>;

    fn deref(&self) -> &Arc<Document> {
        self.document.get_or_init(&self.read)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.path.fmt(formatter)
    }
}

/// One file, ready for the index.
#[derive(Debug)]
pub(crate) struct Outline {
    pub(in crate::clones) document: Text,
    pub(in crate::clones) nodes: Vec<Node>,
    pub(in crate::clones) statements: Vec<Statement>,
    pub(in crate::clones) segments: Vec<Segment>,
    /// The first nodes of the statements whose comment silences a clone that holds them, in order.
    pub(in crate::clones) marked: Vec<u32>,
}

impl Outline {
    /// Parses the document if that has not been done. This is the slow part, and needs no index.
    pub(crate) fn new(document: &Document, options: &Options) -> Result<Self, Skip> {
        let tree = exclusions::searchable_tree(document, options)?;
        let (nodes, mut statements) = normalise::normalise(tree);
        scaffolding::mark_tests(tree, &mut statements);
        let segments = cut_into_segments(&nodes, &mut statements);
        let document = Text::of(document);
        let mut outline = Self { document, nodes, statements, segments, marked: Vec::new() };
        exclusions::ignore_comments(tree).for_each(|comment| outline.silence(&comment));
        outline.marked.sort_unstable();
        Ok(outline)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.document.path
    }

    pub(crate) fn line_count(&self) -> usize {
        self.document.line_count()
    }

    fn silence(&mut self, comment: &IgnoreComment) {
        let found =
            self.statements.partition_point(|it| (it.bytes.start as usize) < comment.bytes.start);
        let statement = self.statements.get(found);
        let Some(statement) = statement.filter(|it| (it.bytes.start as usize) < comment.bytes.end)
        else {
            return;
        };
        if comment.is_on_declaration {
            let segments = &mut self.segments[span(&statement.segments)];
            segments.iter_mut().for_each(|segment| segment.is_silent = true);
        } else {
            self.marked.push(statement.nodes.start);
        }
    }

    #[inline]
    pub(in crate::clones) fn statement(&self, index: u32) -> &Statement {
        &self.statements[index as usize]
    }

    #[inline]
    pub(in crate::clones) fn segment(&self, index: u32) -> &Segment {
        &self.segments[index as usize]
    }

    /// A statement and those around it, innermost first.
    pub(in crate::clones) fn chain(&self, statement: u32) -> impl Iterator<Item = u32> {
        successors(Some(statement), |&inner| self.statement(inner).parent)
    }

    /// The first statement that starts at or after a node.
    pub(in crate::clones) fn statement_from(&self, node: u32) -> u32 {
        self.statements.partition_point(|statement| statement.nodes.start < node) as u32
    }

    /// The statements directly inside one.
    pub(in crate::clones) fn children(&self, parent: u32) -> impl Iterator<Item = u32> {
        let inside = move |index: u32| {
            self.statements
                .get(index as usize)
                .filter(|it| it.parent == Some(parent))
                .map(|_| index)
        };
        successors(inside(parent + 1), move |&child| {
            let child = self.statement(child);
            child.next.or_else(|| inside(self.statement_from(child.nodes.end)))
        })
    }

    /// The segment that holds a node.
    pub(in crate::clones) fn segment_of(&self, node: u32) -> u32 {
        self.segments.partition_point(|segment| segment.start <= node).saturating_sub(1) as u32
    }

    /// The names of the outermost functions that start in some nodes.
    pub(in crate::clones) fn functions_in(&self, nodes: &Range<u32>) -> impl Iterator<Item = u32> {
        let statements = self.statement_from(nodes.start)..self.statement_from(nodes.end);
        self.statements[span(&statements)].iter().filter_map(|statement| statement.function)
    }

    /// The leaves that overlap some bytes.
    pub(in crate::clones) fn leaves_in(&self, bytes: Range<usize>) -> impl Iterator<Item = u32> {
        // The leaf for a string's text comes before those of its interpolations, and spans them.
        const LOOK_BACK: usize = 16;
        let first = self.nodes.partition_point(|node| node.start as usize <= bytes.start);
        (self.nodes.iter().zip(0..).skip(first.saturating_sub(LOOK_BACK)))
            .take_while(move |(node, _)| (node.start as usize) < bytes.end)
            .filter(move |(node, _)| node.size == 1 && node.end as usize > bytes.start)
            .map(|(_, index)| index)
    }
}

/// A range of stored indices, to slice with.
#[inline]
pub(in crate::clones) fn span(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// Makes the segments, and gives each statement its own.
fn cut_into_segments(nodes: &[Node], statements: &mut [Statement]) -> Vec<Segment> {
    let mut segments: Vec<Segment> = Vec::with_capacity(statements.len());
    // The statements around `position`.
    let mut open: Vec<usize> = Vec::new();
    let (mut position, mut upcoming) = (0, 0);
    while (position as usize) < nodes.len() {
        while statements.get(upcoming).is_some_and(|next| next.nodes.start == position) {
            statements[upcoming].segments.start = segments.len() as u32;
            open.push(upcoming);
            upcoming += 1;
        }
        let Some(&owner) = open.last() else { break };
        let next_start = statements.get(upcoming).map_or(u32::MAX, |next| next.nodes.start);
        let end = statements[owner].nodes.end.min(next_start);
        let (shape, gist) =
            nodes[span(&(position..end))].iter().fold((0, 0), |(shape, gist), node| {
                (mix(shape, node.shape.0.into()), mix(gist, node.gist().into()))
            });
        segments.push(Segment {
            start: position,
            size: end - position,
            shape: shape as u32,
            gist: gist as u32,
            statement: owner as u32,
            is_silent: false,
        });
        position = end;
        while let Some(done) = open.pop_if(|last| statements[*last].nodes.end == end) {
            statements[done].segments.end = segments.len() as u32;
        }
    }
    // A copy, since the allocator does not shrink a block by less than half.
    segments.to_vec()
}
