//! Reads style sheets and SQL as statements, blocks and brackets. It needs no keyword, so that it reads
//! every dialect.
//!
//! ```text
//! a > b {              rule: a head and a block
//!   color: f(1, 2);    declaration: a key, tokens and a group
//! }
//! ```

use super::builder::Builder;
use super::kinds::Kind;
use super::rules::{Dialect, Tokens};
use super::tokens::{self, Token};
use crate::syntax::tree::Node;
use crate::syntax::{MARKS, Roles};

const FREE: Roles = Roles::FREE_BEFORE.union(Roles::FREE_AFTER);

/// The tree in the first dialect that finds no error, or else in the very first.
pub(super) fn read(text: &str, rules: &Tokens) -> Vec<Node> {
    let mut trees = rules.dialects.iter().map(|it| read_as(text, rules, it));
    let is_sound = |nodes: &Vec<Node>| !nodes[0].roles.contains(Roles::BROKEN);
    let first = trees.next().unwrap_or_else(|| Builder::new(text).finish());
    if is_sound(&first) { first } else { trees.find(is_sound).unwrap_or(first) }
}

fn read_as(text: &str, rules: &Tokens, dialect: &Dialect) -> Vec<Node> {
    let tokens = tokens::cut(text, rules, dialect);
    let mut reading = Reading { text, rules, tokens, at: 0, tree: Builder::new(text), blocks: 0 };
    while reading.at < reading.tokens.len() {
        reading.next_in_block();
    }
    if reading.blocks > 0 {
        reading.tree.fail();
    }
    reading.tree.finish()
}

struct Reading<'a> {
    text: &'a str,
    rules: &'a Tokens,
    tokens: Vec<Token>,
    /// The next token to read.
    at: usize,
    tree: Builder<'a>,
    /// How many blocks are open.
    blocks: usize,
}

impl<'a> Reading<'a> {
    /// It is empty past the end.
    fn text(&self, token: usize) -> &'a str {
        self.tokens.get(token).map_or("", |it| &self.text[it.range.clone()])
    }

    /// Adds the next token, with `more` roles.
    fn take(&mut self, more: Roles) {
        let Token { kind, ref range, is_unclosed } = self.tokens[self.at];
        let (text, mut roles) = (self.text(self.at), kind.roles() | more);
        if kind == Kind::Mark && self.rules.free.iter().any(|it| it == text) {
            roles |= FREE;
        }
        // A line break between two strings may join them.
        if kind == Kind::String && self.at > 0 && self.tokens[self.at - 1].kind == Kind::String {
            roles |= Roles::STAYS_ON_LINE;
        }
        if kind == Kind::Comment && self.rules.comments_stay {
            roles |= Roles::STAYS_ON_LINE;
        }
        if is_unclosed {
            roles |= Roles::BROKEN;
            self.tree.fail();
        }
        self.tree.leaf_as(kind, roles, range.clone());
        self.at += 1;
    }

    fn next_in_block(&mut self) {
        if self.tokens[self.at].kind == Kind::Comment {
            self.take(FREE);
        } else if self.text(self.at) != MARKS.layout.block_closer {
            self.statement();
        } else if self.blocks == 0 {
            self.tree.fail();
            self.take(Roles::BROKEN);
        } else {
            self.take(FREE);
            self.tree.close();
            self.tree.close();
            self.blocks -= 1;
        }
    }

    /// The terminator or brace at which the next statement ends.
    fn end_of_statement(&self) -> usize {
        let (layout, mut depth) = (&MARKS.layout, 0_usize);
        let ends = |&token: &usize| {
            let text = self.text(token);
            let is_end = depth == 0
                && [&MARKS.terminator, &layout.block_opener, &layout.block_closer]
                    .iter()
                    .any(|it| *it == text);
            depth = depth.saturating_add_signed(MARKS.depth_change(text));
            is_end
        };
        (self.at..self.tokens.len()).find(ends).unwrap_or(self.tokens.len())
    }

    fn statement(&mut self) {
        let (rules, first, end) = (self.rules, self.text(self.at), self.end_of_statement());
        // An escape may take in the blank after it.
        let has_escape = |token: usize| {
            matches!(self.tokens[token].kind, Kind::Word | Kind::Number)
                && self.text(token).contains(MARKS.strings.escape)
        };
        let is_foreign = |token| rules.foreign_tokens.iter().any(|it| it == self.text(token));
        let mut exact = Roles::empty();
        let is_exact = rules.exact_statements.iter().any(|it| first.starts_with(it))
            || (self.at..=end).any(is_foreign);
        exact.set(Roles::EXACT, is_exact || (self.at..end).any(has_escape));
        if self.text(end) == MARKS.layout.block_opener {
            self.tree.open(Kind::Rule, exact);
            self.tree.open(Kind::Head, Roles::empty());
            self.contents(end, !first.starts_with(|it| Some(it) == rules.keyword_sign));
            self.tree.close();
            self.tree.open(Kind::Block, Roles::empty());
            self.take(FREE);
            self.blocks += 1;
            return;
        }
        let sets = self.at + 1 < end
            && self.tokens[self.at].kind == Kind::Word
            && rules.assigner.as_deref() == Some(self.text(self.at + 1));
        self.tree.open(if sets { Kind::Declaration } else { Kind::Statement }, exact);
        if sets {
            self.take(Roles::KEY);
            self.take(FREE);
        }
        self.contents(end, false);
        if self.text(end) == MARKS.terminator {
            let is_optional = rules.optional_last_terminator
                && first != MARKS.terminator
                && self.text(end + 1) == MARKS.layout.block_closer;
            self.take(if is_optional { FREE | Roles::OPTIONAL } else { FREE });
        }
        self.tree.close();
    }

    /// Adds the tokens up to `end`, with a group for each pair of brackets.
    fn contents(&mut self, end: usize, has_combinators: bool) {
        let (mut depth, mut is_in_item) = (0_usize, false);
        while self.at < end {
            let text = self.text(self.at);
            let change = MARKS.depth_change(text);
            if depth == 1 && self.rules.items_are_units {
                let is_part = change >= 0 && text != MARKS.separator;
                match (std::mem::replace(&mut is_in_item, is_part), is_part) {
                    (false, true) => self.tree.open(Kind::Item, Roles::empty()),
                    (true, false) => self.tree.close(),
                    _ => {}
                }
            }
            if change > 0 {
                self.tree.open(Kind::Group, Roles::empty());
                self.take(Roles::FREE_AFTER);
            } else if change < 0 && depth == 0 {
                self.tree.fail();
                self.take(Roles::BROKEN);
            } else if change < 0 {
                self.take(Roles::FREE_BEFORE);
                self.tree.close();
            } else {
                let combines = has_combinators
                    && depth == 0
                    && self.rules.combinators.iter().any(|it| it == text);
                self.take(if combines { FREE } else { Roles::empty() });
            }
            depth = depth.saturating_add_signed(change);
        }
        if depth > 0 {
            self.tree.fail();
        }
        (0..depth + usize::from(is_in_item)).for_each(|_| self.tree.close());
    }
}
