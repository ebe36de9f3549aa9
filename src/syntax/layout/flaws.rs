//! Finds the layout that a grammar accepts and its language does not.
//!
//! ```text
//! if ready and        []int{         Python and Go end the statement at these line breaks,
//!     fresh:              1, 2       and their grammars read on
//!                     }
//! ```

use super::zones::{LINE_BREAKS, line_end};
use crate::syntax::rules::Traits;
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// The offsets of the tokens that stand where they may not, in order.
pub(super) fn find(tree: &SyntaxTree) -> Vec<usize> {
    let mut scan = Scan {
        tree,
        traits: &tree.language().rules().traits,
        last: None,
        between: Between::default(),
        brackets: 0,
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
    flaws.extend(scan.between.has_bare_comma.then_some(tree.source().len()));
    flaws
}

struct Scan<'a> {
    tree: &'a SyntaxTree,
    traits: &'a Traits,
    /// The last token that is neither a comment nor optional.
    last: Option<NodeId>,
    between: Between,
    /// How many brackets are open.
    brackets: usize,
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
    has_bare_comma: bool,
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
    fn open(&mut self, node: NodeId) {
        self.between.begun |= self.tree.roles(node);
        if self.tree.is(node, Roles::INDENTED_BLOCK) {
            self.indents.push(None);
        }
    }

    fn close(&mut self, node: NodeId) {
        self.between.ended |= self.tree.roles(node);
        if self.tree.is(node, Roles::INDENTED_BLOCK) {
            self.indents.pop();
        }
    }

    fn pass_optional(&mut self, token: NodeId) {
        let (tree, text) = (self.tree, self.tree.text(token));
        let is_in_bare_list = || tree.parent(token).is_some_and(|it| tree.is(it, Roles::BARE_LIST));
        self.between.has_bare_comma |= text == "," && self.brackets == 0 && is_in_bare_list();
        self.between.has_separator |= matches!(text, "," | ";");
        self.between.has_opening_bracket |= text == "(";
        if text != "\\" {
            self.between.optional_end = Some(tree.range(token).end);
        }
        // A comma on a later line comes too late to keep the statement open.
        if text == "," && self.ends_statement_before(token) {
            self.between.optional_end = None;
        }
        self.count_bracket(token);
    }

    fn count_bracket(&mut self, token: NodeId) {
        match self.tree.text(token) {
            _ if self.tree.is(token, Roles::STRING) => {}
            "(" | "[" | "{" => self.brackets += 1,
            ")" | "]" | "}" => self.brackets = self.brackets.saturating_sub(1),
            _ => {}
        }
    }

    fn accepts(&mut self, token: NodeId) -> bool {
        self.between.begun |= self.tree.roles(token);
        let is_sound = self.is_well_indented(token)
            && !self.between.has_bare_comma
            && !self.has_stray_line_break(token)
            && !self.lacks_semicolon(token)
            && !self.runs_into_last(token);
        self.count_bracket(token);
        (self.last, self.between) = (Some(token), Between::default());
        is_sound
    }

    /// Whether a line ends between the last token and `token`.
    fn is_on_new_line(&self, token: NodeId) -> bool {
        let end = self.last.map_or(0, |last| self.tree.range(last).end);
        let (text, gap) = (self.tree.source(), end..self.tree.range(token).start);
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
            || matches!(text, ";" | "}")
            || self.last.is_some_and(|last| self.tree.text(last) == ";")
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
        !is_in_string && ends_in_word && after.starts_with(is_word)
            || self.traits.compound_tokens.iter().any(completes)
    }

    fn is_well_indented(&mut self, token: NodeId) -> bool {
        if !self.traits.offside && !self.traits.no_tabs {
            return true;
        }
        let before = &self.tree.source()[..self.tree.range(token).start];
        let blanks = &before[before.trim_end_matches([' ', '\t', '\x0c']).len()..];
        if self.traits.no_tabs {
            return !blanks.contains('\t');
        }
        if self.brackets > 0 || self.last.is_some() && !self.is_on_new_line(token) {
            return true;
        }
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
