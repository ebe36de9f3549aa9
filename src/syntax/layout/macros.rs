//! Finds the blanks that macros can see: the ends of a preprocessor's lines, and the blanks in
//! arguments that become strings.

use rustc_hash::FxHashSet;

use super::zones::{Counts, Zones, line_end};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

pub(super) fn add_preprocessor_lines(tree: &SyntaxTree, zones: &mut Zones) {
    let Some(mark) = &tree.language().rules().traits.preprocessor else { return };
    let (text, mut end) = (tree.source(), 0);
    for (at, _) in text.match_indices(mark) {
        let starts_code = |token| {
            tree.range(token).start == at && !tree.is(token, Roles::STRING | Roles::COMMENT)
        };
        if at >= end && tree.leaves_in(at..at + 1).any(starts_code) {
            end = line_end(text, at..text.len()).unwrap_or(text.len());
            zones.add(Counts::LineEnd, at..end);
        }
    }
}

pub(super) fn add_stringified_arguments(tree: &SyntaxTree, zones: &mut Zones) {
    let known = &tree.language().rules().traits.stringifiers;
    if known.is_empty() {
        return;
    }
    let defined = stringifiers_defined_in(tree);
    let stringifies =
        |name: &str| defined.contains(name) || known.iter().any(|it| name.contains(it));
    let bodies = tree.nodes().filter(|&it| tree.is(it, Roles::TOKENS) && tree.is_leaf(it));
    for body in bodies.filter(|&it| names_in(tree.text(it)).any(stringifies)) {
        zones.add(Counts::Blank, tree.range(body).start + 1..tree.range(body).end - 1);
    }
    // Inside another macro the grammar finds no calls, so this goes by the tokens.
    let mut inside_until = 0;
    for name in tree.nodes().filter(|&it| tree.is(it, Roles::IDENTIFIER)) {
        if tree.range(name).start >= inside_until
            && stringifies(tree.text(name))
            && let Some(arguments) = brackets_after(tree, name)
        {
            inside_until = tree.range(arguments).end;
            let mut inner = tree.leaves(arguments);
            if let (Some(first), Some(last)) = (inner.nth(1), inner.nth_back(1)) {
                zones.add(Counts::Blank, tree.range(first).end..tree.range(last).start);
            }
        }
    }
}

/// The arguments that follow a name, perhaps after a sign such as Rust's `!`.
fn brackets_after(tree: &SyntaxTree, name: NodeId) -> Option<NodeId> {
    let next = (name.0 + 1..tree.len() as u32).take(2).map(NodeId);
    next.into_iter().find(|&it| !tree.is_leaf(it) && tree.is(it, Roles::ARGUMENTS | Roles::TOKENS))
}

/// The macros whose body has the preprocessor's mark alone, or calls an earlier one of them.
fn stringifiers_defined_in(tree: &SyntaxTree) -> FxHashSet<&str> {
    let mut names = FxHashSet::default();
    let Some(mark) = &tree.language().rules().traits.preprocessor else { return names };
    for definition in tree.nodes().filter(|&it| tree.is(it, Roles::FUNCTION)) {
        let part = |role| tree.child_with(definition, role).map(|it| tree.text(it));
        if let (Some(name), Some(body)) = (part(Roles::BINDS), part(Roles::TOKENS)) {
            // Twice the mark joins two tokens.
            let quotes = body.replace(&mark.repeat(2), "").contains(mark);
            if quotes || names_in(body).any(|word| names.contains(word)) {
                names.insert(name);
            }
        }
    }
    names
}

fn names_in(code: &str) -> impl Iterator<Item = &str> {
    code.split(|it: char| !it.is_alphanumeric() && it != '_')
}
