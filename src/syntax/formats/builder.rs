//! Builds a tree from what a reader finds, from left to right, and loses no byte on the way.

use std::ops::Range;

use super::kinds::Kind;
use super::rules::Format;
use crate::syntax::lower::{hash_text, summarise};
use crate::syntax::tree::Node;
use crate::syntax::{Roles, is_blank, solid_len, trim_blanks};

pub(super) struct Builder<'a> {
    text: &'a str,
    nodes: Vec<Node>,
    open: Vec<usize>,
    /// Everything before this offset is in a leaf or is blank.
    consumed: usize,
}

impl<'a> Builder<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut builder = Self { text, nodes: Vec::new(), open: Vec::new(), consumed: 0 };
        builder.open(Kind::Document, Roles::empty());
        builder
    }

    #[cfg(feature = "markdown")]
    pub(super) fn consumed(&self) -> usize {
        self.consumed
    }

    pub(super) fn open(&mut self, kind: Kind, more: Roles) {
        self.open.push(self.nodes.len());
        let (roles, kind) = (kind.roles() | more, kind as u16);
        let empty =
            Node { roles, hash: 0, start: 0, end: 0, parsed: [0; 2], weight: 0, size: 1, kind };
        self.nodes.push(empty);
    }

    /// Finishes the innermost node. One without children is dropped, unless it is the root.
    pub(super) fn close(&mut self) {
        let Some(index) = self.open.pop() else { return };
        if index > 0 && index + 1 == self.nodes.len() {
            self.nodes.pop();
            return;
        }
        summarise(&mut self.nodes, index);
        let node = &mut self.nodes[index];
        node.parsed = [node.start, node.end];
    }

    /// Says that the text is not of its format, from the innermost node on.
    pub(super) fn fail(&mut self) {
        for &index in self.open.iter().rev() {
            if self.nodes[index].roles.contains(Roles::BROKEN) {
                break;
            }
            self.nodes[index].roles |= Roles::BROKEN;
        }
    }

    pub(super) fn leaf(&mut self, kind: Kind, range: Range<usize>) {
        self.leaf_as(kind, kind.roles(), range);
    }

    /// Adds a leaf, after a mark for each word before it that is in none.
    pub(super) fn leaf_as(&mut self, kind: Kind, roles: Roles, range: Range<usize>) {
        self.marks(range.start, Roles::empty());
        self.push(kind, roles, range.end);
    }

    /// Adds a leaf with the blanks at its ends.
    pub(super) fn text(&mut self, kind: Kind, roles: Roles, range: Range<usize>) {
        self.marks(range.start, Roles::empty());
        self.consumed = self.consumed.max(range.end);
        self.add(kind, roles, range);
    }

    /// Adds a leaf of text, whose blanks count as far as the marks in it demand.
    pub(super) fn prose(
        &mut self,
        kind: Kind,
        mut roles: Roles,
        range: Range<usize>,
        format: &Format,
    ) {
        let text = self.text.get(range.clone()).unwrap_or_default();
        let holds = |marks: &[String]| marks.iter().any(|mark| text.contains(mark));
        let is_odd = |line: &str| {
            let line = line.trim_start_matches(|it| it == ' ' || Some(it) == format.margin);
            format.exact_lines.iter().any(|mark| line.starts_with(mark))
        };
        if holds(&format.exact_marks) || text.lines().any(is_odd) {
            roles |= Roles::EXACT;
        }
        roles.set(Roles::KEEPS_WIDTHS, holds(&format.code_marks));
        self.leaf_as(kind, roles, range);
    }

    /// Adds a mark for each word up to `end`.
    pub(super) fn marks(&mut self, end: usize, roles: Roles) {
        let (bytes, end) = (self.text.as_bytes(), self.text.floor_char_boundary(end));
        while let Some(start) = (self.consumed..end).find(|&at| !is_blank(bytes[at])) {
            self.push(
                Kind::Mark,
                roles,
                (start..end).find(|&at| is_blank(bytes[at])).unwrap_or(end),
            );
        }
        self.consumed = self.consumed.max(end);
    }

    fn push(&mut self, kind: Kind, roles: Roles, end: usize) {
        let end = self.text.ceil_char_boundary(end).max(self.consumed);
        let range = trim_blanks(self.text, std::mem::replace(&mut self.consumed, end)..end);
        self.add(kind, roles, range);
    }

    fn add(&mut self, kind: Kind, roles: Roles, range: Range<usize>) {
        if !range.is_empty() {
            let (start, end, text) = (range.start as u32, range.end as u32, &self.text[range]);
            let (hash, weight, kind) = (hash_text(text), solid_len(text) as u32, kind as u16);
            self.nodes.push(Node {
                roles,
                hash,
                start,
                end,
                parsed: [start, end],
                weight,
                size: 1,
                kind,
            });
        }
    }

    /// The index of the last node.
    #[cfg(feature = "markdown")]
    pub(super) fn last(&self) -> usize {
        self.nodes.len() - 1
    }

    pub(super) fn finish(mut self) -> Vec<Node> {
        self.marks(self.text.len(), Roles::empty());
        while !self.open.is_empty() {
            self.close();
        }
        self.nodes
    }
}
