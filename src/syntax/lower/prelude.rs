//! Keeps comments and attributes with the code that they precede.

use std::ops::Range;

use super::Lowering;
use super::layout::line_breaks;
use super::subtree::siblings;
use crate::syntax::Roles;

impl Lowering<'_> {
    /// A paragraph of line comments is one token, so that it is compared word by word as a whole.
    pub(super) fn join_comment_above(
        &mut self,
        kind: u16,
        range: Range<usize>,
        parsed: Range<usize>,
    ) -> (Range<usize>, Range<usize>) {
        let marker =
            |at: usize| self.text[at..].bytes().take(3).take_while(u8::is_ascii_punctuation);
        let in_prelude = self.open.last().is_some_and(|open| open.prelude.is_some());
        match self.nodes.last().copied() {
            Some(above)
                if in_prelude
                    && above.kind == kind
                    && self.line_breaks(above.end as usize..range.start) == 1
                    && marker(above.start as usize).eq(marker(range.start)) =>
            {
                self.nodes.pop();
                (above.start as usize..range.end, above.parsed[0] as usize..parsed.end)
            }
            _ => (range, parsed),
        }
    }

    fn line_breaks(&self, range: Range<usize>) -> usize {
        self.text.get(range).map_or(0, line_breaks)
    }

    /// Keeps the parent's prelude current as a child is added at the end of the nodes.
    #[inline]
    pub(super) fn note_child(&mut self, roles: Roles, start: usize) {
        let starts_line = || {
            let before = self.text[..start].trim_end_matches([' ', '\t']);
            before.is_empty() || before.ends_with(['\n', '\r'])
        };
        let leads =
            roles.contains(Roles::ATTRIBUTE) || roles.contains(Roles::COMMENT) && starts_line();
        let index = self.nodes.len();
        if let Some(parent) = self.open.last_mut() {
            parent.prelude = leads.then(|| parent.prelude.unwrap_or(index));
        }
    }

    /// Where a node must stand to hold the comments and attributes before it that belong to it.
    pub(super) fn adopt_prelude(&mut self, roles: Roles, start: usize) -> usize {
        let end = self.nodes.len();
        let prelude = self.open.last().and_then(|parent| parent.prelude);
        let Some(first) = prelude.filter(|_| !roles.contains(Roles::ATTRIBUTE)) else { return end };
        if roles.intersects(Roles::INDENTED_BLOCK | Roles::BARE_BLOCK) {
            return first;
        }
        let takes_comments =
            roles.intersects(Roles::DECLARATION.difference(Roles::VARIABLE) | Roles::WRAPPER);
        let siblings: Vec<_> = siblings(&self.nodes, first..end).collect();
        let is_attribute = |&index: &usize| self.nodes[index].roles.contains(Roles::ATTRIBUTE);
        let mut taken = siblings.iter().position(is_attribute).unwrap_or(siblings.len());
        while takes_comments && taken > 0 {
            let next = siblings.get(taken).map_or(start, |&next| self.nodes[next].start as usize);
            if self.line_breaks(self.nodes[siblings[taken - 1]].end as usize..next) > 1 {
                break;
            }
            taken -= 1;
        }
        siblings[taken..].iter().for_each(|&index| self.nodes[index].roles |= Roles::ADOPTED);
        siblings.get(taken).copied().unwrap_or(end)
    }
}
