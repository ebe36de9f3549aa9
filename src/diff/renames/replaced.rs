//! Tells a declaration that only got another name from one that also got another type or value.
//!
//! ```text
//! self.method = req.method     renamed    self.verb = req.method
//!                              replaced   self.is_write = req.method == "POST"
//! ```
//!
//! Each use of a replaced name means something else, and so has to be read.

use super::thresholds::SAME_BODY;
use super::types;
use crate::diff::{Bag, Sides, units};
use crate::syntax::{Declaration, DeclarationKind, MARKS, Roles, Subject, Symbol, SyntaxTree};
use crate::tree::NodeId;

/// Whether the type or the value differs, in more than the names for which `is_renamed` holds.
pub(crate) fn is_replaced(
    symbols: Sides<(&SyntaxTree, &Symbol)>,
    is_renamed: impl Fn(Sides<&str>) -> bool,
) -> bool {
    // What only one version spells out, such as a type that is now inferred, is no difference.
    let differ = |words: Sides<Vec<&str>>| {
        let is_same = |(&old, &new)| old == new || is_renamed(Sides { old, new });
        words.all(|it| !it.is_empty())
            && (words.old.len() != words.new.len()
                || !words.old.iter().zip(&words.new).all(is_same))
    };
    if let Some(functions) = symbols.map(function).transposed() {
        let bodies = functions.map(|(tree, it)| Some(Bag::of_names(tree, it.body?))).transposed();
        return differ(functions.map(result_type))
            || differ(functions.map(results))
            || !functions.all(|&it| results(it).is_empty())
                && bodies.is_some_and(|it| it.old.share(&it.new) < SAME_BODY)
                && differ(functions.map(|(tree, it)| words(tree, it.body)));
    }
    let values = symbols.map(|(tree, symbol)| words(tree, symbol.value));
    !matches!(symbols.new.1.subject, Subject::Type | Subject::Module | Subject::Import)
        && (differ(symbols.map(|(tree, symbol)| types::words(tree, symbol))) || differ(values))
}

type Function<'t> = (&'t SyntaxTree, &'t Declaration);

fn function<'t>((tree, symbol): (&'t SyntaxTree, &Symbol)) -> Option<Function<'t>> {
    let declared = tree.declarations_at(tree.range(symbol.name).start).next()?;
    let is_it = declared.kind == DeclarationKind::Function && declared.name == symbol.name;
    is_it.then_some((tree, declared))
}

/// The tokens that say something, with strings spelt alike.
fn words(tree: &SyntaxTree, nodes: impl IntoIterator<Item = NodeId>) -> Vec<&str> {
    let tokens = nodes.into_iter().flat_map(|it| tree.leaves(it));
    let tokens = tokens.filter(|&it| !tree.is(it, Roles::COMMENT) && !tree.is_slack(it));
    let word = |token| match tree.is(token, Roles::STRING) {
        true => MARKS.unquoted(tree.text(token)),
        false => tree.text(token),
    };
    tokens.map(word).collect()
}

/// The names of types in its header, outside its parameters.
fn result_type((tree, declared): Function<'_>) -> Vec<&str> {
    let is_in = |part: Option<NodeId>, token| part.is_some_and(|it| tree.contains(it, token));
    let end = declared.body.unwrap_or(tree.after(declared.node));
    let header = units::own_tokens(tree, declared.node).take_while(|&it| it < end);
    let is_type = |&token: &NodeId| {
        let follows_parameters = declared.parameters.is_some_and(|it| token > it);
        (tree.is(token, Roles::TYPE_NAME)
            || tree.parent(token).is_some_and(|it| tree.is(it, Roles::TYPE_NAME))
            || tree.is(token, Roles::IDENTIFIER) && follows_parameters)
            && !tree.is(token, Roles::BINDING)
            && !is_in(declared.parameters, token)
            && !is_in(declared.qualifier, token)
    };
    header.filter(is_type).map(|it| tree.text(it)).collect()
}

/// The tokens of what it returns.
fn results((tree, declared): Function<'_>) -> Vec<&str> {
    let Some(body) = declared.body else { return Vec::new() };
    let mut found: Vec<_> = tree.subtree(body).filter(|&it| tree.is(it, Roles::RETURN)).collect();
    let is_expression =
        !tree.is(body, Roles::BLOCK) || tree.text(body).starts_with(&MARKS.assigner);
    let last = tree
        .children(body)
        .filter(|&it| tree.is(it, Roles::UNIT) && !tree.is(it, Roles::COMMENT))
        .last();
    if is_expression {
        found = vec![body];
    } else if tree.language().rules().traits.returns_last {
        found.extend(last.filter(|&it| !tree.text(it).ends_with(&MARKS.terminator)));
    }
    words(tree, found)
}
