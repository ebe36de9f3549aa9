//! Applies the selectors with conditions, and gives the tree the shape that the rules ask for.

use std::ops::Range;

use tree_sitter::TreeCursor;

use super::subtree::siblings;
use super::{Lowering, in_context};
use crate::syntax::Roles;
use crate::syntax::conditions::Candidate;

/// `has` looks at so many children, and `after` past so many nodes of comments, so that neither is
/// quadratic in a long list.
const MOST_NODES: usize = 16;

struct Visited<'a> {
    lowering: &'a Lowering<'a>,
    cursor: &'a TreeCursor<'a>,
    range: &'a Range<usize>,
}

impl Lowering<'_> {
    /// The kind that the node is to have, and the roles that conditions give it.
    #[inline]
    pub(super) fn refine(
        &mut self,
        cursor: &TreeCursor,
        kind: u16,
        range: &Range<usize>,
    ) -> (u16, Roles) {
        let conditions = &self.rules.conditions;
        if conditions.is_empty() {
            return (kind, Roles::empty());
        }
        let node = Visited { lowering: self, cursor, range };
        if let Some(group) = conditions.group(self.parent().kind, kind, &node) {
            self.open_group(cursor, group, range);
        }
        let (parent, node) = (self.parent().kind, Visited { lowering: self, cursor, range });
        let kind = conditions.kind(parent, kind, &node);
        (kind, conditions.roles(parent, kind, &node))
    }

    fn open_group(&mut self, cursor: &TreeCursor, kind: u16, bracket: &Range<usize>) {
        if self.open.len() == 1 {
            return;
        }
        let (parent, node) = (*self.parent(), Visited { lowering: self, cursor, range: bracket });
        let roles = self.rules.roles(parent.kind, kind, || 0)
            | self.rules.conditions.roles(parent.kind, kind, &node);
        self.loose_text(bracket.start);
        let reach = bracket.start..parent.parsed[1] as usize;
        self.open_node(kind, in_context(roles, parent.roles), reach);
        self.open.last_mut().into_iter().for_each(|open| open.is_group = true);
    }

    /// Ends the open group if `token` is its closing bracket.
    #[inline]
    pub(super) fn close_group_at(&mut self, token: &Range<usize>) {
        if self.open.last().is_some_and(|open| open.is_group && open.dissolved == 0)
            && self.text.get(token.clone()).is_some_and(|it| self.marks.depth_change(it) < 0)
        {
            self.close_group();
        }
    }

    fn close_group(&mut self) {
        let index = self.open.last().map_or(0, |open| open.index);
        let is_broken = siblings(&self.nodes, index + 1..self.nodes.len())
            .any(|child| self.nodes[child].roles.contains(Roles::BROKEN));
        self.nodes[index].roles.set(Roles::BROKEN, is_broken);
        self.nodes[index].parsed[1] = self.consumed as u32;
        self.close_node();
    }

    /// Whether a string holds a sign with which its language starts code in a string.
    pub(super) fn has_interpolator(&self, string: &Range<usize>) -> bool {
        let signs = &self.rules.traits.interpolators;
        signs.iter().any(|sign| self.text.get(string.clone()).is_some_and(|it| it.contains(sign)))
    }

    /// Goes into a node without making one, so that its children become those of its parent.
    pub(super) fn enter_dissolved(&mut self) -> bool {
        self.open.last_mut().map(|open| open.dissolved += 1).is_some()
    }

    /// Whether the cursor is below a child of the root.
    #[inline]
    pub(super) fn is_nested(&self, depth: usize) -> bool {
        self.open.len() > depth || self.open.last().is_some_and(|top| top.dissolved > 0)
    }

    /// Finishes the node that the cursor has come back to, and any group in it that is still open.
    #[inline]
    pub(super) fn leave_node(&mut self) {
        while self.open.last().is_some_and(|open| open.is_group && open.dissolved == 0) {
            self.close_group();
        }
        match self.open.last_mut() {
            Some(open) if open.dissolved > 0 => open.dissolved -= 1,
            _ => self.close_node(),
        }
    }
}

impl Candidate for Visited<'_> {
    fn field(&self) -> u16 {
        self.cursor.field_id().map_or(0, Into::into)
    }

    fn has_child(&self, kinds: &[u16]) -> bool {
        let node = self.cursor.node();
        let mut children = (0..MOST_NODES as u32).map_while(|index| node.child(index));
        children.any(|child| kinds.contains(&self.lowering.rules.kind(&child)))
    }

    fn is_single(&self) -> bool {
        self.cursor.node().child_count() == 1
    }

    fn token_before(&self) -> Option<&str> {
        let Lowering { text, nodes, open, consumed, .. } = self.lowering;
        // A token that the grammar hides is not yet a leaf.
        let loose = text.get(*consumed..self.range.start).unwrap_or_default();
        if let Some(token) = loose.split_ascii_whitespace().next_back() {
            return Some(token);
        }
        let start = self.lowering.parent().parsed[0];
        let mut earlier = nodes[open.last()?.index + 1..].iter().rev().take(MOST_NODES);
        let token = earlier.find(|it| !it.roles.contains(Roles::COMMENT))?;
        text.get(token.start as usize..token.end as usize).filter(|_| token.start >= start)
    }

    fn place(&self) -> (&str, Range<usize>) {
        let end = self.lowering.parent().parsed[1] as usize;
        (self.lowering.text.get(..end).unwrap_or(self.lowering.text), self.range.clone())
    }
}
