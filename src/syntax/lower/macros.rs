//! Reads the body of a macro's call as code, where it parses as such.
//!
//! ```text
//! when_ready! { fn go() {} }      is parsed as      { fn go() {} }
//! assert!(a.is_empty(), "b")      is parsed as      f(a.is_empty(), "b");
//! ```
//!
//! A block that does not parse is cut into entries, and each is tried alone. An entry that is no code
//! is a statement of plain tokens. So an error costs only its own entry, and entries can move.

use std::ops::Range;

use tree_sitter::{Node as Parsed, Tree, TreeCursor};

use super::{Lowering, Nesting};
use crate::syntax::Roles;
use crate::syntax::disguise::Disguise;
use crate::syntax::parser::Parser;

/// A body is parsed again for each that it lies in. Deeper ones stay tokens.
const MOST_LEVELS: u8 = 6;
/// The parser's steps for one body: so many for each byte, as if it had at least so many bytes.
const STEPS_PER_BYTE: u64 = 10;
const LEAST_BYTES: u64 = 1000;
/// Stands for the body in each of a language's `macro_bodies`.
const HOLE: char = '…';

/// What says nothing in ordinary code, but may to a macro.
const SLACK: Roles = Roles::OPTIONAL
    .union(Roles::COMMA_LIST)
    .union(Roles::TUPLE)
    .union(Roles::BRACKETS)
    .union(Roles::MAY_UNWRAP)
    .union(Roles::OPTIONAL_AT_END);

/// A body, parsed between a head and a tail.
struct Reading {
    tree: Tree,
    /// In the parsed text.
    body: Range<usize>,
    shift: usize,
}

impl Reading {
    /// The node that has the body between its brackets.
    fn holder(&self) -> Option<Parsed<'_>> {
        let bytes = self.body.start - 1..self.body.end + 1;
        let node = self.tree.root_node().descendant_for_byte_range(bytes.start, bytes.end)?;
        (node.byte_range() == bytes).then_some(node)
    }
}

impl<'a> Lowering<'a> {
    /// Lowers the node under the cursor with all that it holds, if it is the body of a macro.
    #[inline]
    pub(super) fn macro_body(&mut self, cursor: &TreeCursor, kind: u16, roles: Roles) -> bool {
        let is_body = roles.contains(Roles::TOKENS)
            && !roles.contains(Roles::BROKEN)
            && !self.rules.traits.macro_bodies.is_empty()
            && self.nesting.level < MOST_LEVELS
            && (roles.contains(Roles::ARGUMENTS)
                || self.nesting.is_unparsed && self.opens_block(&cursor.node()));
        is_body && self.lower_body(cursor.node(), kind, roles).is_some()
    }

    fn opens_block(&self, node: &Parsed) -> bool {
        self.parsed_text(node).starts_with(&self.marks.layout.block_opener)
    }

    /// Where a node of the tree that is being walked lies in the text that was parsed.
    pub(super) fn parsed_range(&self, node: &Parsed) -> Range<usize> {
        let shift = self.nesting.shift;
        node.start_byte().wrapping_add(shift)..node.end_byte().wrapping_add(shift)
    }

    fn parsed_text(&self, node: &Parsed) -> &'a str {
        self.parsed_source.get(self.parsed_range(node)).unwrap_or_default()
    }

    fn lower_body(&mut self, node: Parsed, kind: u16, mut roles: Roles) -> Option<()> {
        let children: Vec<_> = node.children(&mut node.walk()).collect();
        let [opener, inner @ .., closer] = &children[..] else { return None };
        let (is_block, outer) = (self.opens_block(&node), self.nesting);
        let is_plain = roles.contains(Roles::ARGUMENTS) && self.follows_plain_macro();
        let body = self.parsed_range(opener).end..self.parsed_range(closer).start;
        let is_simple = !is_block && self.is_simple_list(inner);
        let has_statements =
            || inner.iter().any(|it| self.parsed_text(it) == self.marks.terminator);
        let reading = match is_simple {
            true => None,
            false => self.read(body.clone(), self.parsed_text(opener)).or_else(|| {
                let as_block = || self.read(body, &self.marks.layout.block_opener);
                (!is_block && has_statements()).then(as_block)?
            }),
        };
        let holder = reading.as_ref().and_then(Reading::holder);
        let own = match holder {
            Some(it) => self.rules.roles(u16::MAX, self.rules.kind(&it), || 0),
            None if is_block => Roles::BLOCK,
            None if is_simple => Roles::COMMA_LIST,
            None => Roles::empty(),
        };
        if own.contains(Roles::BLOCK) {
            roles -= Roles::ARGUMENTS;
        }
        let withheld = if is_plain { outer.withheld } else { SLACK };
        roles |= (own & (Roles::BLOCK | Roles::TABLE | Roles::COMMA_LIST)) - withheld;

        self.open_node(kind, roles, self.range(&node));
        self.nesting = Nesting { level: outer.level + 1, withheld, is_unparsed: true, ..outer };
        self.lower_tokens(&[*opener]);
        match &reading {
            Some(reading) => self.lower_reading(reading),
            None if is_block => self.lower_entries(inner, kind),
            None => self.lower_tokens(inner),
        }
        self.lower_tokens(&[*closer]);
        self.close_node();
        self.nesting = outer;
        Some(())
    }

    /// Whether the macro is one of those that are known to take ordinary code.
    fn follows_plain_macro(&self) -> bool {
        let Some(name) = self.nodes.iter().rev().nth(1).filter(|it| it.size == 1) else {
            return false;
        };
        let name = &self.text[name.start as usize..name.end as usize];
        self.rules.traits.plain_macros.iter().any(|it| it == name)
    }

    /// Names and constants with commas between them, to which parsing would add nothing.
    fn is_simple_list(&self, tokens: &[Parsed]) -> bool {
        let is_value = |token| {
            let roles = self.rules.roles(u16::MAX, self.rules.kind(token), || 0);
            roles.intersects(Roles::IDENTIFIER | Roles::LITERAL | Roles::STRING)
        };
        let is_separator = |token| self.parsed_text(token) == self.marks.separator;
        tokens.chunks(2).all(|pair| is_value(&pair[0]) && pair.get(1).is_none_or(is_separator))
    }

    /// Parses `body` as what this bracket holds in ordinary code.
    fn read(&self, body: Range<usize>, opener: &str) -> Option<Reading> {
        let mut settings =
            self.rules.traits.macro_bodies.iter().filter_map(|it| it.split_once(HOLE));
        let (head, tail) = settings.find(|(head, _)| head.ends_with(opener))?;
        let text = [head, self.parsed_source.get(body.clone())?, tail].concat();
        let steps = STEPS_PER_BYTE * (text.len() as u64 + LEAST_BYTES);
        // What is hidden in a body was hidden in the whole text too.
        let disguise = Disguise::of(&text, self.parser.language);
        let tree = Parser { steps, ..self.parser }.run_strictly(&disguise.applied(&text), None)?;
        let shift = body.start.wrapping_sub(head.len());
        let reading = Reading { tree, body: head.len()..head.len() + body.len(), shift };
        reading.holder().is_some().then_some(reading)
    }

    fn lower_reading(&mut self, reading: &Reading) {
        let (Some(holder), outer) = (reading.holder(), self.nesting) else { return };
        self.nesting = Nesting { shift: reading.shift, is_unparsed: false, ..outer };
        let children: Vec<_> = holder.children(&mut holder.walk()).collect();
        self.lower_tokens(children.get(1..children.len().saturating_sub(1)).unwrap_or_default());
        self.nesting = outer;
    }

    fn lower_tokens(&mut self, nodes: &[Parsed]) {
        for node in nodes {
            let mut cursor = node.walk();
            if self.visit(&cursor) {
                self.walk_children(&mut cursor);
                self.leave_node();
            }
        }
    }

    fn lower_entries(&mut self, mut tokens: &[Parsed], kind: u16) {
        let all = tokens.len();
        while !tokens.is_empty() {
            let (entry, rest) = tokens.split_at(self.entry_length(tokens));
            tokens = rest;
            let (first, last) = (&entry[0], &entry[entry.len() - 1]);
            let bytes = self.parsed_range(first).start..self.parsed_range(last).end;
            let may_parse = entry.len() < all && self.parsed_text(last) != self.marks.separator;
            if entry.iter().all(Parsed::is_extra) {
                self.lower_tokens(entry);
            } else if may_parse && let Some(it) = self.read(bytes, &self.marks.layout.block_opener)
            {
                self.lower_reading(&it);
            } else {
                let roles = Roles::STATEMENT | Roles::UNIT | Roles::NAMED | Roles::TOKENS;
                self.open_node(kind, roles, self.range(first).start..self.range(last).end);
                self.lower_tokens(entry);
                self.close_node();
            }
        }
    }

    /// An entry starts with the comments above it, and ends with its line, at a separator or a block.
    fn entry_length(&self, tokens: &[Parsed]) -> usize {
        let starts_line = |token: &Parsed| {
            let before =
                self.parsed_source.get(..self.parsed_range(token).start).unwrap_or_default();
            before.trim_end_matches([' ', '\t']).ends_with(['\n', '\r'])
        };
        if tokens[0].is_extra() && !starts_line(&tokens[0]) {
            return 1;
        }
        let ends_entry = |pair: &[Parsed]| match self.parsed_text(&pair[0]) {
            text if text == self.marks.terminator => true,
            text if text == self.marks.separator || self.opens_block(&pair[0]) => {
                starts_line(&pair[1]) || pair[1].is_extra()
            }
            _ => false,
        };
        tokens.windows(2).position(ends_entry).map_or(tokens.len(), |last| last + 1)
    }
}
