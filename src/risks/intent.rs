//! Tells a use that the author sent to another declaration from one that the author overlooked.
//!
//! ```text
//! url = base + page            link = base + page       nothing used `url`, so this mends `link`
//! show(link)              to   show(link)
//!
//! request.open(request)   to   request.open(req)        the first is left to the import on purpose
//! ```
//!
//! Such a use is shown, and raises no risk.

use super::renamed::{Renames, has_follower};
use super::token::Token;
use crate::diff::{Sides, Subject, units};
use crate::syntax::{Reach, Roles};

/// A use that goes to another declaration than it did.
pub(super) struct Redirect<'d, 'r> {
    pub uses: Sides<Token<'d>>,
    /// The binding that each version of the use goes back to, if its file has one.
    pub sources: Sides<Option<Token<'d>>>,
    /// Whether the new version of the use goes to an import.
    pub is_imported: bool,
    pub renames: &'r Renames<'d>,
}

impl<'d> Redirect<'d, '_> {
    pub(super) fn seems_meant(&self) -> bool {
        let Self { uses, sources, renames, .. } = *self;
        let may_be_in_header = uses.new.tree.language().rules().modules.imports_everything
            && sources.old.is_some_and(|it| !it.is_local() && !uses.old.is(Roles::MEMBER));
        // Nobody wants a name that stands for nothing.
        if sources.new.is_none() && !self.is_imported && !may_be_in_header {
            return false;
        }
        let mut renamed =
            [sources.old, sources.new].into_iter().flatten().filter(|it| renames.has(*it));
        if is_displaced(uses.old) || renamed.any(|it| self.is_replaced(it)) {
            return true;
        }
        match sources {
            // Who edits a statement thinks of the declaration that it used, if that is renamed too.
            Sides { old: Some(old), new } if renames.has(old) => {
                !uses.all(|it| !is_rewritten(*it, renames))
                    || self.is_imported && is_told_apart(uses.old)
                    || new.is_some_and(|new| is_clash(Sides { old, new }))
            }
            Sides { old: None, new: Some(captor) } => is_method(captor) || self.is_mended(captor),
            _ => false,
        }
    }

    /// Whether a local that nothing used takes the name of the use, which is how a misspelt name is mended.
    fn is_mended(&self, captor: Token<'d>) -> bool {
        let renamed = self.renames.counterpart(captor).map(|old| Sides { old, new: captor });
        captor.is_local() && renamed.is_some_and(|it| !has_follower(it))
    }

    /// Whether most of a variable's type and value changed with its name, which makes it another variable.
    fn is_replaced(&self, binding: Token<'d>) -> bool {
        let is_variable = matches!(binding.subject(), Subject::Variable | Subject::Parameter);
        let Some(holder) = binding.parent().filter(|_| is_variable) else { return false };
        let (mut all, mut edited) = (0, 0);
        for token in units::own_tokens(holder.tree, holder.node()).map(|it| holder.at(it)) {
            if token != binding {
                all += token.text().len();
                edited += if is_edited(token, self.renames) { token.text().len() } else { 0 };
            }
        }
        2 * edited > all
    }
}

/// A method that takes a name from outside its file overrides an inherited one.
fn is_method(binding: Token) -> bool {
    binding.symbol().is_some_and(|it| it.reach == Reach::Member && it.subject == Subject::Function)
}

/// The other tokens of the statement that a use stands in.
fn neighbours(token: Token<'_>) -> impl Iterator<Item = Token<'_>> {
    let tokens = units::own_tokens(token.tree, units::enclosing(token.tree, token.node()));
    tokens.map(move |it| token.at(it)).filter(move |&it| it != token)
}

/// Whether a token changed, and not by a rename. The diff may show the uses of one as plain updates.
fn is_edited<'d>(token: Token<'d>, renames: &Renames<'d>) -> bool {
    token.changes().any(|change| token.diff.changes[change].rename().is_none())
        && token.symbol().is_none_or(|symbol| !renames.has(token.at(symbol.name)))
}

/// Whether a use stands in a statement with other edits than renames.
pub(super) fn is_rewritten<'d>(token: Token<'d>, renames: &Renames<'d>) -> bool {
    neighbours(token).any(|it| it.text() != token.text() && is_edited(it, renames))
}

/// Whether the same name was renamed elsewhere in the statement of a use that keeps it.
fn is_told_apart(old: Token) -> bool {
    neighbours(old).any(|it| it.text() == old.text() && it.changes().next().is_some())
}

/// Whether a variable was declared, with no value, under the name of a parameter of its own function.
/// Most languages refuse that, and the rename tells the two apart.
fn is_clash(sources: Sides<Token>) -> bool {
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
fn is_displaced(old: Token) -> bool {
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
