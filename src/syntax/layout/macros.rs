//! Finds the blanks that macros can see: the ends of a preprocessor's lines, and the blanks in
//! arguments that become strings.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::zones::{Counts, Zones, line_end};
use crate::syntax::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// A macro's definition. A grammar may not have seen it, so it is read from the text.
struct Definition<'a> {
    name: &'a str,
    /// Its parameters and its body.
    rest: Range<usize>,
}

pub(super) fn add_blanks(tree: &SyntaxTree, zones: &mut Zones) {
    let mut definitions = Vec::new();
    for line in preprocessor_lines(tree) {
        definitions.extend(Definition::on(tree, line.clone()));
        zones.add(Counts::LineEnd, line);
    }
    for &Definition { rest: Range { start, end }, .. } in &definitions {
        // Only a bracket that touches the name opens a list of parameters.
        if tree.source()[start..end].trim_start_matches(is_gap).starts_with(&MARKS.group_opener) {
            zones.add(Counts::Blank, start..start);
        }
    }
    add_stringified_arguments(tree, &definitions, zones);
}

fn is_gap(character: char) -> bool {
    character.is_ascii_whitespace() || MARKS.layout.line_joiner.contains(character)
}

fn preprocessor_lines(tree: &SyntaxTree) -> Vec<Range<usize>> {
    let (text, mut lines) = (tree.source(), Vec::<Range<usize>>::new());
    let Some(mark) = &tree.language().rules().traits.preprocessor else { return lines };
    for (at, _) in text.match_indices(mark) {
        let starts_code = |token| {
            tree.range(token).start == at && !tree.is(token, Roles::STRING | Roles::COMMENT)
        };
        if lines.last().is_none_or(|last| last.end <= at)
            && tree.leaves_in(at..at + 1).any(starts_code)
        {
            lines.push(at..line_end(text, at..text.len()).unwrap_or(text.len()));
        }
    }
    lines
}

impl<'a> Definition<'a> {
    fn on(tree: &'a SyntaxTree, line: Range<usize>) -> Option<Self> {
        let traits = &tree.language().rules().traits;
        let rest = tree.source()[line.clone()].strip_prefix(traits.preprocessor.as_ref()?)?;
        let rest = rest.trim_start_matches(is_gap).strip_prefix(traits.definer.as_ref()?)?;
        let rest = rest.trim_start_matches(is_gap);
        let name = names_in(rest).next()?;
        Some(Self { name, rest: line.end - rest.len() + name.len()..line.end })
    }
}

fn add_stringified_arguments(tree: &SyntaxTree, definitions: &[Definition], zones: &mut Zones) {
    let known = &tree.language().rules().traits.stringifiers;
    if known.is_empty() {
        return;
    }
    let defined = stringifiers_among(tree, definitions);
    let stringifies =
        |name: &str| defined.contains(name) || known.iter().any(|it| name.contains(it));
    let bodies = tree.nodes().filter(|&it| tree.is(it, Roles::TOKENS) && tree.is_leaf(it));
    for body in bodies {
        let (text, start) = (tree.text(body), tree.range(body).start);
        let mut inside_until = 0;
        for name in names_in(text).filter(|it| stringifies(it)) {
            let end = name.as_ptr().addr() - text.as_ptr().addr() + name.len();
            if end >= inside_until {
                inside_until = end + length_of_call(&text[end..]);
                zones.add(Counts::Blank, start + end + 1..start + inside_until - 1);
            }
        }
    }
    // In another macro, or in hidden text, the grammar finds no calls. So this goes by the tokens.
    let mut inside_until = 0;
    for name in tree.nodes().filter(|&it| tree.is(it, Roles::IDENTIFIER)) {
        if tree.range(name).start >= inside_until
            && stringifies(tree.text(name))
            && definitions.binary_search_by_key(&tree.range(name).end, |it| it.rest.start).is_err()
            && let arguments @ [.., last] = &arguments_after(tree, name)[..]
        {
            inside_until = tree.range(*last).end;
            zones.add(Counts::Blank, tree.range(arguments[0]).end..tree.range(*last).start);
        }
    }
}

/// The tokens between the brackets that follow a name, perhaps after a sign such as Rust's `!`.
fn arguments_after(tree: &SyntaxTree, name: NodeId) -> Vec<NodeId> {
    let later = tree.leaves_in(tree.range(name).end..tree.source().len());
    let mut tokens = later.filter(|&it| !tree.is(it, Roles::COMMENT));
    let change = |token| MARKS.depth_change(tree.text(token));
    let mut depth = isize::from(tokens.by_ref().take(2).any(|it| change(it) > 0));
    let is_inside = |&token: &NodeId| {
        depth += if depth > 0 { change(token) } else { 0 };
        depth > 0
    };
    tokens.take_while(is_inside).collect()
}

/// The length of the brackets that some text starts with. In doubt, that of all the text.
fn length_of_call(text: &str) -> usize {
    let mut depth = 0;
    let closes = |character: char| {
        let change = MARKS.depth_change(character.encode_utf8(&mut [0; 4]));
        depth += change;
        change < 0 && depth == 0
    };
    let end = text.find(closes).filter(|&end| !MARKS.has_quote(&text[..end]));
    end.map_or(text.len(), |end| end + 1)
}

/// The macros whose body has the preprocessor's mark alone, or calls an earlier one of them.
fn stringifiers_among<'a>(tree: &SyntaxTree, definitions: &[Definition<'a>]) -> FxHashSet<&'a str> {
    let mut names = FxHashSet::default();
    let Some(mark) = &tree.language().rules().traits.preprocessor else { return names };
    for Definition { name, rest } in definitions {
        let body = &tree.source()[rest.clone()];
        // Twice the mark joins two tokens.
        let quotes = body.replace(&mark.repeat(2), "").contains(mark);
        let takes_arguments = body.starts_with(&MARKS.group_opener);
        if quotes && takes_arguments || names_in(body).any(|word| names.contains(word)) {
            names.insert(*name);
        }
    }
    names
}

fn names_in(code: &str) -> impl Iterator<Item = &str> {
    code.split(|it: char| !it.is_alphanumeric() && it != '_')
}
