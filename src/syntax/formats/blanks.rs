//! Says what the blanks between two tokens of a format mean.
//!
//! ```text
//! a b      a          the same in a paragraph, and in a selector
//!          b
//! a b      ab         never the same
//! ```

use std::ops::Range;

use super::rules::{Aspect, Format};
use crate::syntax::{MARKS, Roles, SyntaxTree, is_blank, unify_line_breaks};
use crate::tree::NodeId;

/// All that counts about a gap. Two gaps with the same sense differ in formatting alone.
#[derive(Debug, Default, PartialEq, Eq)]
pub(in crate::syntax) struct Sense {
    has_blank: bool,
    ends_line: bool,
    has_empty_line: bool,
    /// The blanks that count as they are, each run followed by a line break.
    kept: String,
}

/// `None` if every byte of the gap counts.
pub(in crate::syntax) fn sense(tree: &SyntaxTree, gap: &Range<usize>) -> Option<Sense> {
    let Some(format) = tree.language().format() else { return Some(Sense::default()) };
    // What must come first in a file is something else after a blank.
    let around = gap.start.checked_sub(1)?..gap.end + 1;
    let holder = tree.covering(around.clone());
    if tree.is(holder, Roles::EXACT) {
        return None;
    }
    if let Some((region, _)) = tree.region_of(holder) {
        return sense(&region.tree, &(gap.start - region.offset..gap.end - region.offset));
    }
    let blanks = unify_line_breaks(&tree.source()[gap.clone()]);
    if tree.is(holder, Roles::PROSE) && !tree.is(holder, Roles::DRAWN) {
        let is_escaped = tree.source()[..gap.start].ends_with(MARKS.strings.escape);
        return (!is_escaped).then(|| in_prose(&blanks, tree.roles(holder), format));
    }
    if tree.is_leaf(holder) {
        // Tokens are compared by their text.
        return Some(Sense::default());
    }
    let edge = |at: usize| roles_below(tree, tree.covering(at..at + 1), holder);
    let (before, after) = (edge(around.start), edge(gap.end));
    // A backslash that both versions have is a token, and takes the first line break with it.
    let joiner = &MARKS.layout.line_joiner;
    let follows_joiner =
        before.contains(Roles::OPTIONAL) && tree.source()[..gap.start].ends_with(joiner);
    let blanks = if follows_joiner { format!("{joiner}{blanks}").into() } else { blanks };
    let mut sense = between_tokens(&blanks, [before, tree.roles(holder), after], format);
    // Some grammars find a keyword at the start of a longer word.
    let (text, is_word) = (tree.source(), |it: char| it.is_alphanumeric() || it == '_');
    sense.has_blank |= !gap.is_empty()
        && text[..gap.start].ends_with(is_word)
        && text[gap.end..].starts_with(is_word);
    Some(sense)
}

/// The roles of `node` and of its ancestors below `holder`.
fn roles_below(tree: &SyntaxTree, node: NodeId, holder: NodeId) -> Roles {
    let chain = std::iter::once(node).chain(tree.ancestors(node)).take_while(|&it| it > holder);
    chain.fold(Roles::empty(), |roles, it| roles | tree.roles(it))
}

fn in_prose(blanks: &str, roles: Roles, format: &Format) -> Sense {
    let (first, has_break) = blanks.split_once('\n').map_or((blanks, false), |it| (it.0, true));
    // In code a line break is one space, and the indentation after it is nothing.
    let is_one_space = first == if has_break { "" } else { " " };
    let counts = roles.contains(Roles::KEEPS_WIDTHS) && !is_one_space
        || first.contains(|it| it != ' ' && it != '\t');
    Sense {
        has_blank: blanks.bytes().any(is_blank),
        ends_line: has_break && format.hard_break.is_some_and(|least| first.len() >= least),
        has_empty_line: false,
        kept: if counts { format!("{first}{has_break}") } else { String::new() },
    }
}

fn between_tokens(blanks: &str, [before, holder, after]: [Roles; 3], format: &Format) -> Sense {
    let blanks = match format.counts(Aspect::LogicalLineEnd) {
        true => blanks.replace(&[&MARKS.layout.line_joiner, "\n"].concat(), ""),
        false => blanks.to_owned(),
    };
    let lines: Vec<_> = blanks.split('\n').collect();
    let has_break = lines.len() > 1;
    let is_free = before.contains(Roles::FREE_AFTER) || after.contains(Roles::FREE_BEFORE);
    let minds_lines = (format.counts(Aspect::LineEnd) || format.counts(Aspect::LogicalLineEnd))
        && !holder.contains(Roles::WRAPS)
        || after.contains(Roles::STAYS_ON_LINE);
    let keeps_first = match has_break {
        true => format.counts(Aspect::Indentation) && before.contains(Roles::EXACT),
        false => format.counts(Aspect::Width) && !is_free,
    };
    let keeps_last = has_break && format.counts(Aspect::Indentation);
    let kept = [(keeps_first, lines[0]), (keeps_last, lines[lines.len() - 1])];
    Sense {
        has_blank: format.counts(Aspect::Blank) && !is_free && blanks.bytes().any(is_blank),
        ends_line: minds_lines && has_break,
        has_empty_line: format.counts(Aspect::EmptyLine) && lines.len() > 2,
        kept: kept.map(|(keeps, run)| if keeps { run } else { "" }).join("\n"),
    }
}

/// Whether the indentation in `gap` counts, whatever was edited before it.
pub(in crate::syntax) fn is_exact(tree: &SyntaxTree, gap: &Range<usize>) -> bool {
    let Some(format) = tree.language().format() else { return false };
    let holder = tree.covering(gap.start.saturating_sub(1)..gap.end + 1);
    tree.is(holder, Roles::EXACT) || format.counts(Aspect::Indentation) && !tree.is_leaf(holder)
}

impl SyntaxTree {
    /// The signs that continue a quotation on the later lines of a paragraph.
    pub(crate) fn margins(&self, leaf: NodeId) -> Vec<Range<usize>> {
        let Some(margin) = self.language().format().and_then(|it| it.margin) else {
            return Vec::new();
        };
        let (text, range) = (self.source(), self.range(leaf));
        let starts =
            self.text(leaf).match_indices(['\n', '\r']).map(|(at, _)| range.start + at + 1);
        let signs = |start: usize| {
            let lead = text[start..range.end].char_indices();
            let lead = lead.take_while(|&(_, it)| it == margin || it == ' ' || it == '\t');
            lead.filter(|it| it.1 == margin)
                .map(move |(at, it)| start + at..start + at + it.len_utf8())
        };
        starts.flat_map(signs).collect()
    }
}
