//! Finds the layout that a grammar accepts and its language does not.
//!
//! ```text
//! if ready and        []int{         Python and Go end the statement at these line breaks,
//!     fresh:              1, 2       and their grammars read on
//!                     }
//! ```

use std::ops::Range;

use super::zones::{LINE_BREAKS, line_end};
use crate::syntax::marks::Marks;
use crate::syntax::rules::Traits;
use crate::syntax::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// The offsets of the tokens that stand where they may not, in order.
pub(super) fn find(tree: &SyntaxTree) -> Vec<usize> {
    let mut scan = Scan {
        tree,
        traits: &tree.language().rules().traits,
        marks: &MARKS,
        last: None,
        between: Between::default(),
        brackets: 0,
        strings: 0,
        macros: 0,
        indents: vec![Some(Indent::default())],
    };
    let (mut flaws, mut open) = (Vec::new(), Vec::new());
    for node in tree.nodes().skip(1) {
        while let Some(closed) = open.pop_if(|it| tree.after(*it) <= node) {
            scan.close(closed);
        }
        if !tree.is_leaf(node) {
            open.push(node);
            scan.open(node);
        } else if tree.is(node, Roles::OPTIONAL) {
            scan.pass_optional(node);
        } else if !tree.is(node, Roles::COMMENT) && !scan.accepts(node) {
            flaws.push(tree.range(node).start);
        }
    }
    // A flaw at the very end has no token after it.
    if scan.between.has_stray_sign || scan.cuts_last_line() {
        flaws.push(tree.source().len());
    }
    flaws
}

struct Scan<'a> {
    tree: &'a SyntaxTree,
    traits: &'a Traits,
    marks: &'a Marks,
    /// The last token that is neither a comment nor optional.
    last: Option<NodeId>,
    between: Between,
    /// How many brackets are open.
    brackets: usize,
    /// How many strings with code in them are open.
    strings: usize,
    /// How many bodies of macros are open.
    macros: usize,
    /// For the file and each open indented block, the indentation of its first line.
    indents: Vec<Option<Indent>>,
}

/// What has come since the last token.
#[derive(Default)]
struct Between {
    /// The roles of the nodes that ended, and of those that began.
    ended: Roles,
    begun: Roles,
    /// Where the last optional token ends, unless it only joins lines.
    optional_end: Option<usize>,
    has_separator: bool,
    has_stray_sign: bool,
    has_opening_bracket: bool,
}

/// Indentation measured with tabs eight wide and one wide. Both must tell the same story.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Indent {
    wide: usize,
    narrow: usize,
}

impl Indent {
    fn of(blanks: &str) -> Self {
        blanks.bytes().fold(Self::default(), |Self { wide, narrow }, blank| match blank {
            b'\t' => Self { wide: wide / 8 * 8 + 8, narrow: narrow + 1 },
            b' ' => Self { wide: wide + 1, narrow: narrow + 1 },
            _ => Self::default(),
        })
    }
}

impl Scan<'_> {
    fn begin(&mut self, node: NodeId) {
        let mut roles = self.tree.roles(node);
        // `++` stays on the line of its operand, unless it comes first.
        if roles.contains(Roles::STAYS_ON_LINE)
            && self.tree.parent(node) == Some(NodeId(node.0 - 1))
        {
            roles -= Roles::STAYS_ON_LINE;
        }
        self.between.begun |= roles;
    }

    fn open(&mut self, node: NodeId) {
        self.begin(node);
        self.macros += usize::from(self.tree.is(node, Roles::TOKENS));
        self.strings += usize::from(self.tree.is(node, Roles::STRING));
        if self.tree.is(node, Roles::INDENTED_BLOCK) {
            self.indents.push(None);
        }
    }

    fn close(&mut self, node: NodeId) {
        self.between.ended |= self.tree.roles(node);
        self.macros -= usize::from(self.tree.is(node, Roles::TOKENS));
        self.strings -= usize::from(self.tree.is(node, Roles::STRING));
        if self.tree.is(node, Roles::INDENTED_BLOCK) {
            self.indents.pop();
        }
    }

    fn pass_optional(&mut self, token: NodeId) {
        let (tree, text) = (self.tree, self.tree.text(token));
        let is_in_bare_list = || tree.parent(token).is_some_and(|it| tree.is(it, Roles::BARE_LIST));
        let Marks { separator, terminator, group_opener, layout, .. } = self.marks;
        self.between.has_stray_sign |= text == separator && self.brackets == 0 && is_in_bare_list();
        if text == separator || text == terminator {
            // Code without semicolons puts one before a line that could continue another.
            let rest = &tree.source()[tree.range(token).end..];
            let guards =
                text == terminator && self.traits.continuers.iter().any(|it| rest.starts_with(it));
            let follows_opener =
                !guards && self.last.is_none_or(|last| tree.text(last) == layout.block_opener);
            self.between.has_stray_sign |= follows_opener || self.between.has_separator;
            self.between.has_separator = true;
        }
        let repeats = self.last.is_some_and(|last| tree.text(last) == text);
        self.between.has_stray_sign |= repeats && !self.marks.punctuation.contains(text);
        self.between.has_opening_bracket |= text == group_opener;
        match text == layout.line_joiner {
            true => self.between.has_stray_sign |= !self.joins_two_lines(token),
            false => self.between.optional_end = Some(tree.range(token).end),
        }
        // A comma on a later line comes too late to keep the statement open.
        if text == separator && self.ends_statement_before(token) {
            self.between.optional_end = None;
        }
        // The line breaks before a closing bracket are inside it.
        if self.traits.lines_are_statements && self.marks.depth_change(text) < 0 {
            self.last = Some(token);
        }
        self.count_bracket(token);
    }

    /// The grammars skip a backslash at the end of a line, even where the language has no use for it.
    fn joins_two_lines(&self, backslash: NodeId) -> bool {
        let (text, range) = (self.tree.source(), self.tree.range(backslash));
        let before = text[..range.start].trim_end_matches([' ', '\t']);
        let is_indentation = before.is_empty() || before.ends_with(LINE_BREAKS);
        let is_known = self.traits.preprocessor.is_some()
            || self.traits.joins_lines
            || self.traits.lines_are_statements && !is_indentation;
        is_known && !text[range.end..].trim_ascii_start().is_empty()
    }

    /// Whether the file ends in a block of text, whose last line break would be a part of it.
    fn cuts_last_line(&self) -> bool {
        let (tree, end) = (self.tree, self.tree.source().len());
        self.last.is_some_and(|it| tree.is(it, Roles::TEXT_BLOCK) && tree.range(it).end == end)
    }

    fn count_bracket(&mut self, token: NodeId) {
        if !self.tree.is(token, Roles::STRING) {
            let change = self.marks.depth_change(self.tree.text(token));
            self.brackets = self.brackets.saturating_add_signed(change);
        }
    }

    fn accepts(&mut self, token: NodeId) -> bool {
        self.begin(token);
        let is_sound = self.is_well_indented(token)
            && !self.between.has_stray_sign
            && !self.has_stray_line_break(token)
            && !self.lacks_semicolon(token)
            && !self.runs_into_last(token)
            && !self.is_parted_from_last(token);
        self.count_bracket(token);
        (self.last, self.between) = (Some(token), Between::default());
        is_sound
    }

    fn gap_before(&self, token: NodeId) -> Range<usize> {
        self.last.map_or(0, |last| self.tree.range(last).end)..self.tree.range(token).start
    }

    fn is_parted_from_last(&self, token: NodeId) -> bool {
        self.last.is_some_and(|last| self.tree.is(last, Roles::TOUCHES_NEXT))
            && !self.gap_before(token).is_empty()
    }

    /// Whether a line ends between the last token and `token`.
    fn is_on_new_line(&self, token: NodeId) -> bool {
        let (text, gap) = (self.tree.source(), self.gap_before(token));
        let has_comment =
            || self.tree.leaves_in(gap.clone()).any(|it| self.tree.is(it, Roles::COMMENT));
        // A backslash in a comment joins nothing.
        text[gap.clone()].contains(LINE_BREAKS)
            && (line_end(text, gap.clone()).is_some() || has_comment())
    }

    fn ends_statement_before(&self, token: NodeId) -> bool {
        let may_end = match self.traits.lines_are_statements {
            true => self.brackets == 0,
            false => self.last.is_some_and(|last| self.tree.is(last, Roles::MAY_END_STATEMENT)),
        };
        may_end && self.is_on_new_line(token)
    }

    fn has_stray_line_break(&self, token: NodeId) -> bool {
        let Between { ended, begun, optional_end, has_opening_bracket, .. } = self.between;
        if begun.contains(Roles::STAYS_ON_LINE) || ended.contains(Roles::JOINS_LINE) {
            return self.is_on_new_line(token);
        }
        if self.traits.lines_are_statements && self.strings > 0 && !begun.contains(Roles::STRING) {
            return self.tree.source()[self.gap_before(token)].contains(LINE_BREAKS);
        }
        let starts_anew = self.last.is_none()
            || begun.intersects(Roles::UNIT | Roles::MAY_START_LINE)
            || ended.contains(Roles::ATTRIBUTE);
        if has_opening_bracket && let (Some(last), Some(end)) = (self.last, optional_end) {
            let before_bracket = self.tree.range(last).end..end;
            return self.brackets == 1 && line_end(self.tree.source(), before_bracket).is_some();
        }
        let is_kept_open = optional_end.is_some() && !self.traits.lines_are_statements;
        !starts_anew && !is_kept_open && self.ends_statement_before(token)
    }

    fn lacks_semicolon(&self, token: NodeId) -> bool {
        let (ended, text) = (self.between.ended, self.tree.text(token));
        if !ended.intersects(Roles::TERMINATED | Roles::NEEDS_SEMICOLON)
            || self.between.has_separator
            || text == self.marks.terminator
            || text == self.marks.layout.block_closer
            || self.last.is_some_and(|last| self.tree.text(last) == self.marks.terminator)
        {
            return false;
        }
        // A pattern or a template starts with a sign that is a token by itself too.
        let is_string = self.tree.is(token, Roles::STRING);
        let continues = |it: &String| text == it || is_string && text.starts_with(it);
        ended.contains(Roles::NEEDS_SEMICOLON)
            || !self.is_on_new_line(token)
            || self.traits.continuers.iter().any(continues)
    }

    /// Whether the language would read the end of the last token and the start of this as one.
    fn runs_into_last(&self, token: NodeId) -> bool {
        let (tree, start) = (self.tree, self.tree.range(token).start);
        let Some(last) = self.last.filter(|&last| tree.range(last).end == start) else {
            return false;
        };
        let (before, after) = (tree.text(last), &tree.source()[start..]);
        let is_word = |it: char| it.is_alphanumeric() || it == '_';
        let completes = |compound: &String| {
            let rest = compound.strip_prefix(before);
            rest.is_some_and(|rest| !rest.is_empty() && after.starts_with(rest))
        };
        let is_in_string = tree.parent(token).is_some_and(|it| tree.is(it, Roles::STRING));
        let ends_in_word = before.ends_with(is_word) || tree.is(last, Roles::LITERAL);
        let takes_prefix = self.traits.after_prefixes.iter().any(|it| after.starts_with(it));
        !is_in_string && ends_in_word && (after.starts_with(is_word) || takes_prefix)
            || self.traits.compound_tokens.iter().any(completes)
            || self.macros > 0 && self.traits.macro_compounds.iter().any(completes)
    }

    fn is_well_indented(&mut self, token: NodeId) -> bool {
        let starts_line = || self.last.is_none() || self.is_on_new_line(token);
        if !self.traits.offside || self.brackets > 0 || !starts_line() {
            return true;
        }
        let before = &self.tree.source()[..self.tree.range(token).start];
        let blanks = &before[before.trim_end_matches([' ', '\t', '\x0c']).len()..];
        let indent = Indent::of(blanks);
        match &mut self.indents[..] {
            [.., Some(own)] => *own == indent,
            [.., outer, own] => {
                *own = Some(indent);
                outer.is_some_and(|it| it.wide < indent.wide && it.narrow < indent.narrow)
            }
            _ => true,
        }
    }
}
