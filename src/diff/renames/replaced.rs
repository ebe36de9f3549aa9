//! Tells a declaration that only got another name from one that also got another type or value.
//!
//! ```text
//! self.method = req.method     renamed    self.verb = req.method
//!                              replaced   self.is_write = req.method == "POST"
//! ```
//!
//! Each use of such a name means something else, and so has to be read.

use std::borrow::Cow;

use super::thresholds::{RELATED_NAMES, SAME_BODY};
use super::types;
use crate::diff::{Alteration, Bag, Sides, name_likeness, units};
use crate::syntax::{Declaration, DeclarationKind, MARKS, Roles, Subject, Symbol, SyntaxTree};
use crate::tree::NodeId;

/// What else changed with a name. Names for which `is_renamed` holds make no difference.
pub(crate) fn alteration(
    symbols: Sides<(&SyntaxTree, &Symbol)>,
    is_renamed: impl Fn(Sides<&str>) -> bool,
) -> Option<Alteration> {
    // What only one version spells out, such as a type that is now inferred, is no difference.
    let differ = |words: Sides<Vec<Cow<str>>>| {
        let is_same =
            |(old, new): (&Cow<str>, &Cow<str>)| old == new || is_renamed(Sides { old, new });
        words.all(|it| !it.is_empty())
            && (words.old.len() != words.new.len()
                || !words.old.iter().zip(&words.new).all(is_same))
    };
    if let Some(functions) = symbols.map(function).transposed() {
        let bodies = functions.map(|(tree, it)| Some(Bag::of_names(tree, it.body?))).transposed();
        let is_rewritten = !functions.all(|&it| results(it).is_empty())
            && bodies.is_some_and(|it| it.old.share(&it.new) < SAME_BODY)
            && differ(functions.map(|(tree, it)| words(tree, it.body)));
        let names = symbols.map(|(tree, it)| tree.text(it.name));
        let has_like_name = name_likeness(names.old, names.new) >= RELATED_NAMES;
        if is_rewritten && !has_like_name || differ(functions.map(result_type)) {
            return Some(Alteration::Replaced);
        }
        return (is_rewritten || differ(functions.map(results))).then_some(Alteration::Edited);
    }
    let types =
        symbols.map(|(tree, it)| types::words(tree, it).into_iter().map(Cow::from).collect());
    let is_altered = differ(types) || differ(symbols.map(|(tree, it)| words(tree, it.value)));
    match symbols.new.1.subject {
        Subject::Field => is_altered.then_some(Alteration::Replaced),
        Subject::Variable | Subject::Parameter => is_altered.then_some(Alteration::Edited),
        _ => None,
    }
}

type Function<'t> = (&'t SyntaxTree, &'t Declaration);

fn function<'t>((tree, symbol): (&'t SyntaxTree, &Symbol)) -> Option<Function<'t>> {
    let declared = tree.declarations_at(tree.range(symbol.name).start).next()?;
    let is_it = declared.kind == DeclarationKind::Function && declared.name == symbol.name;
    is_it.then_some((tree, declared))
}

/// The tokens that say something, with strings spelt alike.
fn words(tree: &SyntaxTree, nodes: impl IntoIterator<Item = NodeId>) -> Vec<Cow<'_, str>> {
    let tokens = nodes.into_iter().flat_map(|it| tree.leaves(it));
    let tokens = tokens.filter(|&it| !tree.is(it, Roles::COMMENT) && !tree.is_slack(it));
    tokens.map(|it| tree.meaning(it)).collect()
}

/// The names of types in its header, outside its parameters.
fn result_type((tree, declared): Function<'_>) -> Vec<Cow<'_, str>> {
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
    header.filter(is_type).map(|it| tree.text(it).into()).collect()
}

/// The tokens of what it returns.
fn results((tree, declared): Function<'_>) -> Vec<Cow<'_, str>> {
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
    // A local variable stands for its value.
    let tokens = found.iter().flat_map(|&it| tree.leaves(it));
    let locals =
        tokens.filter_map(|it| tree.scopes().symbol(it)).filter(|it| tree.contains(body, it.name));
    let values: Vec<_> = locals.filter_map(|it| it.value).collect();
    words(tree, found.into_iter().chain(values))
}
