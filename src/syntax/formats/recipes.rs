//! Reads a Makefile line by line, as make does before it expands anything.
//!
//! A line that is no rule and no assignment is one leaf in which every blank counts. So every file
//! can be read, and a construct that this reader does not know can hide no change.
//!
//! ```text
//! FLAGS += -g        declaration: a key, a sign and a value
//! all: a $(B)        rule: a head, a sign, words and the lines of its recipe
//!     cc $^
//! ```

use std::ops::Range;

use super::builder::Builder;
use super::kinds::Kind;
use super::rules::Recipes;
use crate::syntax::here_documents::is_joined;
use crate::syntax::tree::Node;
use crate::syntax::{MARKS, Roles, is_blank, trim_blanks};

const FREE: Roles = Roles::FREE_BEFORE.union(Roles::FREE_AFTER);

/// `lines` is `text` with a line feed at the end of each line, at the same offsets.
pub(super) fn read(text: &str, lines: &str, marks: &Recipes) -> Vec<Node> {
    let mut reading = Reading {
        text: lines,
        marks,
        lines: logical_lines(lines),
        at: 0,
        tree: Builder::new(text),
        open: Vec::new(),
        next_code: 0,
    };
    while reading.at < reading.lines.len() {
        reading.line();
    }
    reading.tree.finish()
}

/// The lines that backslashes join are one. None has its last line break.
fn logical_lines(text: &str) -> Vec<Range<usize>> {
    let (mut lines, mut start, mut end) = (Vec::new(), 0, 0);
    for whole in text.split_inclusive('\n') {
        let line = whole.trim_end_matches(['\n', '\r']);
        end += whole.len();
        if !is_joined(line) || end == text.len() {
            lines.push(start..end - whole.len() + line.len());
            start = end;
        }
    }
    lines
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    Rule { has_recipe: bool },
    Conditional,
}

struct Reading<'a> {
    text: &'a str,
    marks: &'a Recipes,
    lines: Vec<Range<usize>>,
    /// The next line to read.
    at: usize,
    tree: Builder<'a>,
    open: Vec<Open>,
    /// The next line that is not empty, a comment or a part of a conditional, once it was looked for.
    next_code: usize,
}

fn is_among(words: &[String], word: &str) -> bool {
    words.iter().any(|it| it == word)
}

impl<'a> Reading<'a> {
    fn content(&self, line: usize) -> &'a str {
        self.lines.get(line).map_or("", |it| &self.text[it.clone()])
    }

    /// The first word of a line that is no modifier, unless the line assigns to that word.
    fn keyword(&self, line: usize) -> &'a str {
        let marks = self.marks;
        let mut words = self.content(line).split_ascii_whitespace();
        let word = words.find(|it| !is_among(&marks.modifiers, it)).unwrap_or_default();
        if words.next().is_some_and(|it| is_among(&marks.assigners, it)) {
            return "";
        }
        let ends_word = |it: char| it == marks.comment || MARKS.group_opener.contains(it);
        word.split(ends_word).next().unwrap_or_default()
    }

    /// Whether the open rule's recipe goes on, after any comments and conditionals.
    fn recipe_goes_on(&mut self, from: usize) -> bool {
        let marks = self.marks;
        let is_code = |&line: &usize| {
            let (whole, word) = (self.content(line), self.keyword(line));
            let is_conditional =
                is_among(&marks.conditionals, word) || word == marks.branch || word == marks.end;
            let is_idle = whole.trim_ascii().chars().next().is_none_or(|it| it == marks.comment);
            whole.starts_with(marks.prefix) && !whole.trim_ascii().is_empty()
                || !is_conditional && !is_idle
        };
        if self.next_code < from {
            self.next_code = (from..self.lines.len()).find(is_code).unwrap_or(self.lines.len());
        }
        self.content(self.next_code).starts_with(marks.prefix)
    }

    fn close_rule(&mut self) {
        if self.open.pop_if(|it| *it != Open::Conditional).is_some() {
            self.tree.close();
        }
    }

    fn line(&mut self) {
        let (marks, number) = (self.marks, self.at);
        let (line, word) = (self.lines[number].clone(), self.keyword(number));
        let solid = trim_blanks(self.text, line.clone());
        self.at += 1;
        if word == marks.define {
            self.close_rule();
            return self.definition(number);
        }
        // Whether a rule is open may depend on a condition, so each such line is taken for a recipe.
        if self.content(number).starts_with(marks.prefix) {
            return self.recipe(line, solid);
        }
        if solid.is_empty() {
            return;
        }
        if word == marks.branch || word == marks.end || !self.recipe_goes_on(number) {
            self.close_rule();
        }
        if is_among(&marks.conditionals, word) {
            self.tree.open(Kind::Directive, Roles::empty());
            self.open.push(Open::Conditional);
            self.directive(solid);
        } else if word == marks.branch || word == marks.end {
            self.directive(solid);
            if word == marks.end && self.open.pop().is_some() {
                self.tree.close();
            }
        } else if self.text[solid.clone()].starts_with(marks.comment) {
            self.tree.leaf(Kind::Comment, solid);
        } else {
            self.statement(solid.start..line.end);
        }
    }

    fn recipe(&mut self, line: Range<usize>, solid: Range<usize>) {
        let roles = Kind::Code.roles() | Roles::UNIT;
        let lacks_recipe = self.open.last() == Some(&Open::Rule { has_recipe: false });
        if !solid.is_empty() {
            self.tree.text(Kind::Code, roles, solid.start..line.end);
        } else if lacks_recipe && !self.recipe_goes_on(self.at) {
            // An empty recipe keeps make from looking for another.
            self.tree.text(Kind::Code, roles, line);
        }
        if let Some(Open::Rule { has_recipe }) = self.open.last_mut() {
            *has_recipe = true;
        }
    }

    /// A variable whose value is the lines up to its closing word. Such definitions nest.
    fn definition(&mut self, first: usize) {
        let mut depth = 1_usize;
        while depth > 0 && self.at < self.lines.len() {
            if !self.content(self.at).starts_with(self.marks.prefix) {
                depth += usize::from(self.keyword(self.at) == self.marks.define);
                depth -= usize::from(self.keyword(self.at) == self.marks.end_define);
            }
            self.at += 1;
        }
        self.tree.open(Kind::CodeBlock, Roles::empty());
        self.tree.leaf(Kind::Code, self.lines[first].clone());
        self.tree.leaf(Kind::Code, self.lines[first].end..self.lines[self.at - 1].end);
        self.tree.close();
    }

    /// The offsets in `range` that are in no reference such as `$(A)`, and that no backslash escapes.
    fn bare_places(&self, range: Range<usize>) -> impl Iterator<Item = usize> + use<'a> {
        let (text, reference) = (self.text, self.marks.reference);
        let (mut depth, mut last) = (0_usize, ' ');
        text[range.clone()].char_indices().filter_map(move |(at, sign)| {
            let before = std::mem::replace(&mut last, sign);
            let change = MARKS.depth_change(sign.encode_utf8(&mut [0; 4]));
            if depth > 0 || before == reference && change > 0 {
                depth = depth.saturating_add_signed(change);
                return None;
            }
            let is_quoted =
                before == reference && sign != reference || before == MARKS.strings.escape;
            if is_quoted && sign != '\n' && sign != '\r' {
                last = ' ';
                return None;
            }
            Some(range.start + at)
        })
    }

    /// The first bare one of `signs` in `range`.
    fn find(&self, range: Range<usize>, signs: &[&[String]]) -> Option<Range<usize>> {
        self.bare_places(range.clone()).find_map(|at| {
            let rest = &self.text[at..range.end];
            let fitting = signs.iter().copied().flatten().filter(|it| rest.starts_with(*it));
            fitting.map(String::len).max().map(|length| at..at + length)
        })
    }

    /// Where the comment of a line starts, or else where the line ends.
    fn end_of_code(&self, line: Range<usize>) -> usize {
        let mut places = self.bare_places(line.clone());
        places.find(|&at| self.text[at..].starts_with(self.marks.comment)).unwrap_or(line.end)
    }

    /// A first word, and the rest as it is.
    fn directive(&mut self, line: Range<usize>) {
        let end = self.end_of_code(line.clone());
        let is_letter = |&at: &usize| self.text.as_bytes()[at].is_ascii_alphabetic();
        let word_end = (line.start..end).find(|it| !is_letter(it)).unwrap_or(end);
        self.tree.leaf(Kind::Mark, line.start..word_end);
        self.tree.leaf(Kind::String, word_end..end);
        self.tree.leaf(Kind::Comment, end..line.end);
    }

    fn statement(&mut self, line: Range<usize>) {
        let (marks, end) = (self.marks, self.end_of_code(line.clone()));
        let sign = self.find(line.start..end, &[&marks.assigners, &marks.separators]);
        let sign = sign.filter(|_| !is_among(&marks.directives, self.keyword(self.at - 1)));
        let is_rule = |it: &Range<usize>| is_among(&marks.separators, &self.text[it.clone()]);
        match sign {
            Some(sign) if is_rule(&sign) => return self.rule(line, sign),
            Some(sign) if self.is_one_name(line.start..sign.start) => {
                self.tree.open(Kind::Declaration, Roles::empty());
                self.assignment(line, sign, Roles::KEY);
            }
            _ => {
                self.tree.open(Kind::Statement, Roles::empty());
                self.directive(line);
            }
        }
        self.tree.close();
    }

    fn is_one_name(&self, range: Range<usize>) -> bool {
        let words = self.words(range).into_iter().map(|it| &self.text[it]);
        words.skip_while(|it| is_among(&self.marks.modifiers, it)).count() == 1
    }

    /// The value keeps the blanks at its end, even those before a comment.
    fn assignment(&mut self, line: Range<usize>, sign: Range<usize>, name: Roles) {
        let (words, end) = (self.words(line.start..sign.start), self.end_of_code(line.clone()));
        for (number, word) in words.iter().enumerate() {
            self.word(word.clone(), if number + 1 == words.len() { name } else { Roles::empty() });
        }
        self.tree.leaf_as(Kind::Mark, FREE, sign.clone());
        let value = trim_blanks(self.text, sign.end..end).start..end;
        self.tree.text(Kind::String, Kind::String.roles() | Roles::EXACT, value);
        self.tree.leaf(Kind::Comment, end..line.end);
    }

    fn rule(&mut self, line: Range<usize>, sign: Range<usize>) {
        let (marks, end) = (self.marks, self.end_of_code(line.clone()));
        self.tree.open(Kind::Rule, Roles::empty());
        self.tree.open(Kind::Head, Roles::empty());
        self.add_words(line.start..sign.start);
        self.tree.close();
        self.tree.leaf_as(Kind::Mark, FREE, sign.clone());
        let terminator = std::slice::from_ref(&MARKS.terminator);
        let next = self.find(sign.end..end, &[&marks.assigners, terminator]);
        self.open.push(Open::Rule { has_recipe: next.is_some() });
        let Some(next) = next else {
            self.add_words(sign.end..end);
            return self.tree.leaf(Kind::Comment, end..line.end);
        };
        let is_recipe = self.text[next.clone()] == MARKS.terminator;
        if !is_recipe && self.is_one_name(sign.end..next.start) {
            return self.assignment(sign.end..line.end, next, Roles::empty());
        }
        let start = if is_recipe { next.start } else { sign.end };
        self.add_words(sign.end..start);
        let rest = trim_blanks(self.text, start..line.end).start..line.end;
        self.tree.text(Kind::Code, Kind::Code.roles(), rest);
    }

    /// The parts of `range` between bare blanks. A backslash that joins two lines is one of them.
    fn words(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let (bytes, mut words, mut start) = (self.text.as_bytes(), Vec::new(), range.start);
        for at in self.bare_places(range.clone()) {
            let rest = self.text[at..].strip_prefix(&MARKS.layout.line_joiner);
            let is_joiner = rest.is_some_and(|it| it.starts_with(['\n', '\r']));
            if is_joiner || is_blank(bytes[at]) {
                words.push(start..at);
                start = if is_joiner { at } else { at + 1 };
            }
        }
        words.push(start..range.end);
        words.retain(|it| !it.is_empty());
        words
    }

    fn add_words(&mut self, range: Range<usize>) {
        for word in self.words(range) {
            self.word(word, Roles::empty());
        }
    }

    fn word(&mut self, word: Range<usize>, more: Roles) {
        let text = &self.text[word.clone()];
        let (kind, more) = match text.bytes().any(is_blank) {
            true => (Kind::String, more),
            false if text == MARKS.layout.line_joiner => (Kind::Mark, Roles::OPTIONAL),
            false => (Kind::Word, more),
        };
        self.tree.text(kind, kind.roles() | more, word);
    }
}
