//! Makes the leaves: the parser's tokens, the text that it left between them, and blanks that count.

use std::ops::Range;

use super::Lowering;
use super::layout::{end_of_text_block, fixes_indentation, indentation};
use super::subtree::hash_text;
use crate::syntax::rules::LOOSE_TEXT;
use crate::syntax::tree::Node;
use crate::syntax::{Roles, is_blank, solid_len, trim_blanks};

impl Lowering<'_> {
    /// Makes a leaf of the blanks before a node, if they mean what the parser has missed.
    #[inline]
    pub(super) fn telling_blanks(&mut self, roles: Roles, node: &Range<usize>) {
        let (start, consumed) = (node.start, self.consumed);
        let mut from =
            self.line_watch.is_unusual(self.text, roles, consumed, node).then_some(consumed);
        if self.rules.assigned.contains(Roles::TEXT_BLOCK)
            && let Some((blanks, _)) = indentation(self.text, start)
            && fixes_indentation(&self.text[start..], &self.rules.traits.block_header)
        {
            from = Some(blanks.start);
        }
        if self.parent().roles.contains(Roles::ALIGNED)
            && !roles.intersects(Roles::COMMENT | Roles::OPTIONAL)
            && let Some((blanks, width)) = indentation(self.text, start)
            && let Some(open) = self.open.last_mut()
            && *open.indent.get_or_insert(width) != width
        {
            from = Some(blanks.start);
        }
        if let Some(from) = from {
            self.loose_text(from);
            self.leaf(LOOSE_TEXT, Roles::STRING, from..start);
        }
    }

    /// Makes leaves of the text up to `end` that no node of tree-sitter's holds.
    #[inline]
    pub(super) fn loose_text(&mut self, end: usize) {
        if end <= self.consumed {
            return;
        }
        let end = self.text.floor_char_boundary(end);
        if self.parent().roles.contains(Roles::STRING) {
            return self.leaf(LOOSE_TEXT, Roles::STRING, self.consumed..end);
        }
        let bytes = self.text.as_bytes();
        while let Some(start) = (self.consumed..end).find(|&at| !is_blank(bytes[at])) {
            let end = (start..end).find(|&at| is_blank(bytes[at])).unwrap_or(end);
            let joins_lines = &bytes[start..end] == self.marks.layout.line_joiner.as_bytes()
                && matches!(bytes.get(end), Some(b'\r' | b'\n'));
            self.leaf(
                LOOSE_TEXT,
                if joins_lines { Roles::OPTIONAL } else { Roles::empty() },
                start..end,
            );
        }
        self.consumed = end;
    }

    pub(super) fn leaf(&mut self, kind: u16, roles: Roles, parsed: Range<usize>) {
        let end = self.text.ceil_char_boundary(parsed.end).max(self.consumed);
        let end = match roles.contains(Roles::TEXT_BLOCK) {
            true => {
                end_of_text_block(self.text, self.consumed..end, &self.rules.traits.block_header)
            }
            false => end,
        };
        let mut range = self.consumed..end;
        self.consumed = end;
        let text = &self.text[range.clone()];
        let is_layout =
            roles.contains(Roles::FLOWED_TEXT) && solid_len(text) == 0 && text.contains('\n');
        if !roles.contains(Roles::STRING) || is_layout {
            range = trim_blanks(self.text, range);
        }
        // An entity is a part of the text around it.
        if roles.contains(Roles::FLOWED_TEXT)
            && let Some(before) =
                self.nodes.pop_if(|last| last.roles.contains(Roles::FLOWED_TEXT) && last.end > 0)
        {
            range = before.start as usize..end;
        }
        if range.is_empty() {
            return;
        }
        let (range, parsed) = match roles.contains(Roles::COMMENT) {
            true => self.join_comment_above(kind, range, parsed),
            false => (range, parsed),
        };
        let text = &self.text[range.clone()];
        self.note_child(roles, range.start);
        self.line_watch.note_token(roles, range.end);
        let traits = &self.rules.traits;
        if roles.contains(Roles::COMMENT)
            && traits.attached_comments.iter().any(|it| text.contains(it))
        {
            self.line_watch.note_attached_comment(range.end);
        }
        let roles = match roles.contains(Roles::OPTIONAL) && self.follows_modifier() {
            true => roles - Roles::OPTIONAL,
            false => roles,
        };
        self.nodes.push(Node {
            roles,
            hash: hash_text(text),
            start: range.start as u32,
            end: range.end as u32,
            parsed: [parsed.start as u32, parsed.end as u32],
            weight: solid_len(text) as u32,
            size: 1,
            kind,
        });
    }

    /// Whether the last member of a block ends in a word that could modify the next one.
    fn follows_modifier(&self) -> bool {
        let is_modifier = |last: &Node| {
            let word = &self.text[last.start as usize..last.end as usize];
            self.rules.traits.modifiers.iter().any(|modifier| modifier == word)
        };
        self.parent().roles.contains(Roles::BLOCK) && self.nodes.last().is_some_and(is_modifier)
    }
}
