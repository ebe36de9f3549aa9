//! Says how far a parse error casts doubt: where blanks count, and where nothing is to be named.

use std::ops::Range;

use super::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// A body is among the first children, and a long list of them would make many errors quadratic.
const MOST_CHILDREN: usize = 16;
/// Looking further up would make deep nesting quadratic.
const MOST_LEVELS: usize = 64;

/// One place that did not parse.
pub(crate) struct Doubt {
    /// Where the error is.
    pub offset: usize,
    /// The statement that it spoils.
    pub range: Range<usize>,
    unit: NodeId,
}

impl SyntaxTree {
    /// Whether the error is in the node itself: it is misplaced text, or it lacks a token.
    fn is_at_fault(&self, node: NodeId) -> bool {
        self.is(node, Roles::BROKEN)
            && (self.is_error(node) || self.child_with(node, Roles::BROKEN).is_none())
    }

    /// The errors, in order.
    pub(crate) fn doubts(&self) -> Vec<Doubt> {
        let Some(offset) = self.first_error() else { return Vec::new() };
        let rules = self.language().rules();
        let goes_by_indentation = rules.assigned.contains(Roles::INDENTED_BLOCK);
        if goes_by_indentation && rules.traits.data || self.is_error(Self::ROOT) {
            return vec![Doubt { offset, range: 0..self.source().len(), unit: Self::ROOT }];
        }
        // The statement or member that each node is in, innermost last.
        let (mut units, mut found) = (Vec::<NodeId>::new(), Vec::new());
        for node in self.nodes().skip(1).filter(|&it| self.is(it, Roles::BROKEN)) {
            while units.pop_if(|unit| !self.contains(*unit, node)).is_some() {}
            if self.is(node, Roles::UNIT) {
                units.push(node);
            }
            if self.is_at_fault(node) {
                let unit = *if goes_by_indentation { units.first() } else { units.last() }
                    .unwrap_or(&node);
                let range = match goes_by_indentation {
                    true => self.range(unit),
                    false => self.up_to_sound_block(unit, node),
                };
                found.push(Doubt { offset: self.range(node).start, range, unit });
            }
        }
        found
    }

    /// An error in the head of a function leaves no doubt about its body.
    fn up_to_sound_block(&self, unit: NodeId, error: NodeId) -> Range<usize> {
        let is_later_block = |&it: &NodeId| it >= self.after(error) && self.is(it, Roles::BLOCK);
        let block = self.children(unit).take(MOST_CHILDREN).find(is_later_block);
        self.range(unit).start..block.map_or(self.range(unit).end, |it| self.range(it).start)
    }

    /// Whether the parser was on its way again after each statement with an error, so that the rest
    /// of the tree can be trusted. An open bracket or a lone quote may have misled it for good.
    pub(crate) fn errors_are_contained(&self) -> bool {
        let doubts = self.doubts();
        let mut checked_until = Self::ROOT;
        let is_contained = |&Doubt { unit, .. }: &Doubt| {
            if unit < checked_until {
                return true;
            }
            checked_until = self.after(unit);
            let mut signs = self.leaves(unit).filter(|&it| !self.is(it, Roles::COMMENT));
            let depth = signs.try_fold(0_usize, |depth, token| {
                let is_in_string = self
                    .parent(token)
                    .is_some_and(|it| self.is(it, Roles::STRING) && !self.is(it, Roles::BROKEN));
                match self.text(token) {
                    _ if is_in_string
                        || self.is(token, Roles::STRING) && !self.is(token, Roles::BROKEN) =>
                    {
                        Some(depth)
                    }
                    text if MARKS.has_quote(text) => None,
                    text => depth.checked_add_signed(MARKS.depth_change(text)),
                }
            });
            unit != Self::ROOT && depth == Some(0)
        };
        !self.is_broken() || !doubts.is_empty() && doubts.iter().all(is_contained)
    }

    /// Whether the code at `range` lies in a statement that did not parse, and in no sound function there.
    pub(crate) fn is_misread(&self, range: Range<usize>) -> bool {
        if !self.is_broken() {
            return false;
        }
        let node = self.covering(range);
        let mut is_in_unit = false;
        for around in std::iter::once(node).chain(self.ancestors(node)).take(MOST_LEVELS) {
            if !self.is(around, Roles::BROKEN) {
                if self.is(around, Roles::FUNCTION) {
                    return false;
                }
            } else if self.is_error(around)
                || !is_in_unit && around != Self::ROOT && self.has_error_outside_units(around)
            {
                return true;
            }
            is_in_unit |= self.is(around, Roles::UNIT);
        }
        false
    }

    fn has_error_outside_units(&self, node: NodeId) -> bool {
        let broken_part = |&it: &NodeId| {
            let mut children = self.children(it).take(MOST_CHILDREN);
            children
                .find(|&it| self.is(it, Roles::BROKEN) && !self.is(it, Roles::UNIT | Roles::BLOCK))
        };
        let mut chain = std::iter::successors(Some(node), broken_part).take(MOST_LEVELS);
        chain.any(|it| self.is_at_fault(it))
    }
}
