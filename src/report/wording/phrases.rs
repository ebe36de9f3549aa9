//! The small phrases that sentences are made of.

use crate::diff::units;
use crate::syntax::{Declaration, DeclarationKind, Roles, SyntaxTree};
use crate::tree::NodeId;

/// The most characters of code in a message, so that a sentence with two quotes fits a wide line.
const QUOTE_LENGTH: usize = 48;

/// The start of `code` on one line, in backticks.
pub(crate) fn quoted(code: &str) -> String {
    let mut shown = String::new();
    let words =
        code.split_ascii_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars()));
    for (count, character) in words.skip(1).enumerate() {
        if count == QUOTE_LENGTH {
            shown.truncate(shown.trim_end().len());
            shown.push('…');
            break;
        }
        shown.push(character);
    }
    if shown.is_empty() { "blanks".to_owned() } else { format!("`{shown}`") }
}

/// All of `code`, in backticks.
pub(super) fn verbatim(code: &str) -> String {
    format!("`{code}`")
}

/// Such as "a, b and c".
pub(super) fn listed(items: impl Iterator<Item = String>) -> String {
    let mut items: Vec<_> = items.collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// Such as "1 file" and "2 copies".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) if !stem.ends_with('e') => format!("{count} {stem}ies"),
        _ if noun.ends_with('s') => format!("{count} {noun}es"),
        _ => format!("{count} {noun}s"),
    }
}

/// Names a run of siblings by the first that is no comment.
pub(super) fn siblings(tree: &SyntaxTree, nodes: impl Iterator<Item = NodeId> + Clone) -> String {
    let mut main =
        nodes.clone().filter(|&node| tree.is(node, Roles::NAMED) && !tree.is(node, Roles::COMMENT));
    let Some(first) = main.next().or(nodes.clone().next()) else { return String::new() };
    let named = match tree.declaration_of(first) {
        Some(declared) => declaration(tree, declared),
        None if tree.is(first, Roles::COMMENT) => format!("comment {}", quoted(tree.text(first))),
        None => quoted(tree.text(first)),
    };
    match main.count() {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}

/// Such as "function `Pool::new`". A module or a block of methods goes by its own header.
pub(super) fn declaration(tree: &SyntaxTree, declared: &Declaration) -> String {
    let first =
        units::own_tokens(tree, declared.node).next().filter(|&first| first <= declared.name);
    match first.filter(|_| declared.kind == DeclarationKind::Container) {
        Some(first) => {
            quoted(&tree.source()[tree.range(first).start..tree.range(declared.name).end])
        }
        None if declared.kind == DeclarationKind::Entry && tree.is_format() => {
            let noun = tree.kind_name(declared.node).replace('_', " ");
            format!("{noun} {}", quoted(tree.text(declared.name)))
        }
        None => format!("{} {}", declared.kind.noun(), quoted(&tree.qualified_name(declared))),
    }
}

impl DeclarationKind {
    /// The word for it in a message.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Function => "function",
            Self::Type => "type",
            Self::Container => "block",
            Self::Field => "field",
            Self::Variable => "variable",
            Self::Entry => "key",
        }
    }
}
