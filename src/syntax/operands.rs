//! Tells whether a run of tokens is one operand, or is torn apart by the operators around it.
//!
//! ```text
//! f(«a + b»)       whole
//! «a + b» * 2      torn: `b` goes to `b * 2`
//! x + «a + b»      torn too, but to no effect
//! ```

use std::ops::Range;

use super::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// What holds a list or statements, or has no shape at all. A run of its children is no operand.
const NO_EXPRESSION: Roles = Roles::ARGUMENTS
    .union(Roles::PARAMETERS)
    .union(Roles::TOKENS)
    .union(Roles::TABLE)
    .union(Roles::BLOCK)
    .union(Roles::STRING)
    .union(Roles::BROKEN);

/// How the code around a run of tokens groups them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Tear {
    /// The smallest expression that holds the whole run.
    pub whole: Range<usize>,
    /// The expressions that join an end of the run to something outside it, in order.
    pub parts: Vec<Range<usize>>,
}

impl SyntaxTree {
    /// `node` without the nodes that only wrap it.
    pub(crate) fn unwrapped(&self, mut node: NodeId) -> NodeId {
        while self.size(node) > 1 && self.size(NodeId(node.0 + 1)) == self.size(node) - 1 {
            node = NodeId(node.0 + 1);
        }
        node
    }

    /// The operator of an expression that has one, such as `+`, `not` or the `?` of a condition.
    pub(crate) fn operator(&self, expression: NodeId) -> Option<&str> {
        let node = self.unwrapped(expression);
        if self.is(node, NO_EXPRESSION | Roles::DECLARATION | Roles::ATTRIBUTE) {
            return None;
        }
        let operands = Roles::IDENTIFIER | Roles::LITERAL | Roles::STRING | Roles::COMMENT;
        let signs = self.children(node).map(|it| self.unwrapped(it));
        let mut signs = signs.filter(|&it| self.is_leaf(it) && !self.is(it, operands));
        let sign = signs.find(|&it| self.is_operator(it))?;
        Some(self.text(sign)).filter(|&it| !MARKS.key_separators.contains(it))
    }

    pub(super) fn is_operator(&self, token: NodeId) -> bool {
        let text = self.text(token);
        if MARKS.selectors.contains(text) {
            // With blanks on both sides, a dot joins strings.
            let Range { start, end } = self.range(token);
            return self.source()[..start].ends_with(' ') && self.source()[end..].starts_with(' ');
        }
        !MARKS.punctuation.contains(text)
            && !MARKS.accessors.contains(text)
            && !self.is_receiver(token)
            && !self.is(token, Roles::TYPE_NAME)
    }

    /// How the tokens from `first` to `last` are torn apart; `None` if they are one operand, or
    /// mean the same as if they were.
    pub(crate) fn tear(&self, first: NodeId, last: NodeId) -> Option<Tear> {
        let run = self.range(first).start..self.range(last).end;
        let whole = self.ancestors(first).find(|&it| self.contains(it, last))?;
        if first == last || self.range(whole) == run || self.is(whole, NO_EXPRESSION) {
            return None;
        }
        // Type arguments have signs and commas too.
        let is_list = self.children(whole).any(|it| self.text(it) == MARKS.separator);
        let inner = self.operator(whole).filter(|_| !is_list)?;
        // A sign after its operand binds most tightly, though a grammar may read `a || b!` otherwise.
        if self.parent(last) == Some(whole) && self.text(last) == inner {
            return None;
        }
        let sticks_out =
            |&node: &NodeId| self.range(node).start < run.start || run.end < self.range(node).end;
        let (mut parts, mut is_harmless) = (Vec::new(), true);
        for end in [first, last] {
            let part = self.ancestors(end).take_while(|&it| it != whole).find(sticks_out);
            let Some(part) = part else { continue };
            // Brackets that end inside the run show that it is no expression at all.
            if self.is(part, NO_EXPRESSION | Roles::BRACKETS) {
                return None;
            }
            let outer =
                if end == first { self.token_before(first) } else { self.token_after(last) };
            let outer = outer.map_or("", |it| self.text(it));
            is_harmless &= match end == first {
                true => MARKS.associates(outer, inner),
                false => MARKS.associates(inner, outer),
            };
            parts.push(self.range(part));
        }
        // With no part, the run is a stretch of a chain such as `a < b < c`.
        let is_chain = parts.is_empty() && !self.is(whole, Roles::UNIT);
        let is_torn = if is_chain { !MARKS.associates(inner, inner) } else { !is_harmless };
        is_torn.then(|| Tear { whole: self.range(whole), parts })
    }
}
