//! Tells a use that the author sent to another declaration from one that the author overlooked.
//!
//! ```text
//! url = base + page            link = base + page       nothing used `url`, so this mends `link`
//! show(link)              to   show(link)
//!
//! request.open(request)   to   request.open(req)        the first is left to the import on purpose
//! ```

use super::renamed::{Renames, has_follower};
use super::token::Token;
use crate::diff::{Sides, Subject, units};
use crate::syntax::Roles;

/// The other tokens of the statement that a use stands in.
fn neighbours(token: Token<'_>) -> impl Iterator<Item = Token<'_>> {
    let tokens = units::own_tokens(token.tree, units::enclosing(token.tree, token.node()));
    tokens.map(move |it| token.at(it)).filter(move |&it| it != token)
}

/// Whether a use stands in a statement with other edits than renames, whose author may have chosen
/// the declaration that it goes to.
pub(super) fn is_rewritten<'d>(token: Token<'d>, renames: &Renames<'d>) -> bool {
    // The diff may show the uses of a renamed declaration as plain updates.
    let follows_rename =
        |it: Token<'d>| it.symbol().is_some_and(|symbol| renames.has(it.at(symbol.name)));
    let is_edited =
        |it: Token| it.changes().any(|change| it.diff.changes[change].rename().is_none());
    neighbours(token).any(|it| it.text() != token.text() && is_edited(it) && !follows_rename(it))
}

/// Whether the same name was renamed elsewhere in the statement of a use that keeps it.
pub(super) fn is_told_apart(old: Token) -> bool {
    neighbours(old).any(|it| it.text() == old.text() && it.changes().next().is_some())
}

/// Whether a local that nothing used takes the name of a use, which is how a misspelt name is mended.
pub(super) fn is_mended<'d>(captor: Token<'d>, renames: &Renames<'d>) -> bool {
    let renamed = renames.counterpart(captor).map(|old| Sides { old, new: captor });
    captor.is_local() && renamed.is_some_and(|it| !has_follower(it))
}

/// Whether a variable was declared, with no value, under the name of a parameter of its own function.
/// Most languages refuse that, and the rename tells the two apart.
pub(super) fn is_clash(sources: Sides<Token>) -> bool {
    let Some(Sides { old, new }) = sources.map(Token::symbol).transposed() else { return false };
    let owner = old.owner.and_then(|it| sources.old.at(it).partner());
    old.subject == Subject::Variable
        && old.value.is_none()
        && sources.old.at(old.holder).is(Roles::VARIABLE)
        && sources.old.tree.child_with(old.holder, Roles::VALUE).is_none()
        && new.subject == Subject::Parameter
        && owner.map(Token::node) == new.owner
}

/// Whether a use has left its place in its function. It may then have been paired by its name alone.
pub(super) fn is_displaced(old: Token) -> bool {
    let mut inner = old.at(units::enclosing(old.tree, old.node()));
    while let Some(outer) = inner.parent().filter(|_| !inner.is(Roles::FUNCTION | Roles::TYPE)) {
        let is_partnered = |it: Token| it.partner().is_some();
        if !is_partnered(inner) || inner.partner().and_then(Token::parent) != outer.partner() {
            return true;
        }
        inner = outer;
    }
    false
}
