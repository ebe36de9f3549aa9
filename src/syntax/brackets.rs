//! Proves that an expression means the same with and without brackets around it.
//!
//! ```text
//! (a * b) + c    a * b + c    proved: `*` binds more tightly than `+`
//! (a ^ b) & c    a ^ b & c    not proved, although Python's grammar gives both one tree
//! ```
//!
//! Since the tree may be wrong, the proof looks at every operator that the brackets would hold,
//! and at those on both sides of them. What the rules do not list is never proved.

use super::precedence::{Edge, Operator, Precedence, Shape};
use super::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// No walk visits more nodes than this, or deep nesting would be quadratic. Past it, nothing is proved.
const MOST_NODES: usize = 256;
/// An operator or its keyword is among the first children of its node.
const MOST_CHILDREN: usize = 8;

impl SyntaxTree {
    /// Whether brackets around `node` would say nothing.
    pub(crate) fn needs_no_brackets(&self, node: NodeId) -> bool {
        let (tree, node) = self.at_home(node);
        Proof { tree, table: &tree.language().rules().precedence }.holds(node) == Some(true)
    }

    /// Whether a comment with a tag makes these brackets a cast, as in `/** @type {A} */ (b)`.
    pub(crate) fn is_cast_by_comment(&self, brackets: NodeId) -> bool {
        let end = self.source()[..self.range(brackets).start].trim_ascii_end().len();
        let tags = &self.at_home(brackets).0.language().rules().traits.comment_tags;
        let has_tag = |token| tags.iter().any(|tag| self.text(token).contains(tag));
        self.leaves_in(end.saturating_sub(1)..end)
            .any(|it| self.is(it, Roles::COMMENT) && has_tag(it))
    }
}

struct Proof<'a> {
    tree: &'a SyntaxTree,
    table: &'a Precedence,
}

impl Proof<'_> {
    fn holds(&self, node: NodeId) -> Option<bool> {
        let parent = self.tree.parent(node)?;
        if self.tree.is(parent, Roles::BRACKETS) {
            return Some(true);
        }
        let level = self.loosest_level(node)?;
        let mut is_proved = self.fits(level, node)?;
        for edge in [Edge::Left, Edge::Right] {
            let operand = *self.sharing_edge(node, edge)?.last()?;
            let has_operator = self.tree.parent(operand).and_then(|it| self.operator(it)).is_some();
            is_proved &= !has_operator || self.fits(level, operand)?;
        }
        Some(is_proved && !self.is_exception(node)?)
    }

    fn loosest_level(&self, node: NodeId) -> Option<u8> {
        let is_atom = self.tree.is(node, Roles::IDENTIFIER | Roles::LITERAL | Roles::STRING);
        if !is_atom {
            self.operator(node)?;
        }
        let operators = self.exposed(node, None)?.into_iter().filter_map(|it| self.operator(it));
        Some(operators.map(|it| it.level).min().unwrap_or(u8::MAX))
    }

    /// Whether an expression of `level` may stand where `node` does.
    fn fits(&self, level: u8, node: NodeId) -> Option<bool> {
        let (tree, places) = (self.tree, &self.table.places);
        let parent = tree.parent(node)?;
        let token_before = (1..node.0)
            .rev()
            .map(NodeId)
            .take(MOST_NODES)
            .find(|&it| !tree.is(it, Roles::COMMENT | Roles::OPTIONAL))
            .filter(|&it| tree.parent(it) == Some(parent));
        let after_token = places.get(&(tree.kind(parent), token_before.map(|it| tree.kind(it))));
        if let Some(&least) = after_token.or(places.get(&(tree.kind(parent), None))) {
            return Some(level >= least);
        }
        let operator = self.operator(parent)?;
        let groups_here = operator.groups.is_some_and(|edge| self.is_at_edge(node, edge));
        Some(level > operator.level || level == operator.level && groups_here)
    }

    fn is_exception(&self, node: NodeId) -> Option<bool> {
        let has_shape = |nodes: &[NodeId], shapes: &[Shape]| {
            nodes.iter().flat_map(|&it| self.shapes(it)).any(|shape| shapes.contains(&shape))
        };
        for rule in &self.table.needed {
            if has_shape(&self.exposed(node, rule.at)?, &rule.around)
                && has_shape(&self.surroundings(node, rule.at)?, &rule.within)
            {
                return Some(true);
            }
        }
        Some(false)
    }

    /// The shapes that `node` has, the more exact first.
    fn shapes(&self, node: NodeId) -> impl Iterator<Item = Shape> {
        let children = self.tree.children(node).take(MOST_CHILDREN);
        let kinds = children.map(|child| Some(self.tree.kind(child))).chain([None]);
        kinds.map(move |child| (self.tree.kind(node), child))
    }

    fn operator(&self, node: NodeId) -> Option<Operator> {
        self.shapes(node).find_map(|shape| self.table.operators.get(&shape).copied())
    }

    /// `node` and what it holds outside any brackets of its own: all that, or what is at one edge.
    fn exposed(&self, node: NodeId, edge: Option<Edge>) -> Option<Vec<NodeId>> {
        let (mut found, mut next) = (vec![node], 0);
        while let Some(&parent) = found.get(next) {
            let is_exposed = |&child: &NodeId| match edge {
                Some(edge) => self.is_at_edge(child, edge),
                None => self.is_at_edge(child, Edge::Left) || self.is_at_edge(child, Edge::Right),
            };
            let operands = self.tree.children(parent).filter(|&it| self.tree.is(it, Roles::NAMED));
            found.extend(operands.filter(is_exposed));
            next += 1;
            if next > MOST_NODES {
                return None;
            }
        }
        Some(found)
    }

    /// The nodes around `node`: up to the nearest brackets, or up to what is next to one edge.
    fn surroundings(&self, node: NodeId, edge: Option<Edge>) -> Option<Vec<NodeId>> {
        if let Some(edge) = edge {
            let sharing = self.sharing_edge(node, edge)?;
            return Some(sharing.into_iter().filter_map(|it| self.tree.parent(it)).collect());
        }
        let enclosing = Roles::BLOCK | Roles::BRACKETS | Roles::ARGUMENTS | Roles::TABLE;
        bounded(self.tree.ancestors(node).take_while(|&it| !self.tree.is(it, enclosing)))
    }

    /// `node` and the ancestors that start, or end, where it does.
    fn sharing_edge(&self, node: NodeId, edge: Edge) -> Option<Vec<NodeId>> {
        let up = |&it: &NodeId| self.tree.parent(it).filter(|_| self.is_at_edge(it, edge));
        bounded(std::iter::successors(Some(node), up))
    }

    fn is_at_edge(&self, node: NodeId, edge: Edge) -> bool {
        self.tree.parent(node).is_some_and(|parent| match edge {
            Edge::Left => self.tree.range(parent).start == self.tree.range(node).start,
            Edge::Right => self.tree.range(parent).end == self.tree.range(node).end,
        })
    }
}

fn bounded(nodes: impl Iterator<Item = NodeId>) -> Option<Vec<NodeId>> {
    Some(nodes.take(MOST_NODES + 1).collect::<Vec<_>>()).filter(|all| all.len() <= MOST_NODES)
}
