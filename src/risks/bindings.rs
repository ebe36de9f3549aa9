//! Finds the risks of a rename that lie in a declaration or an assignment, and not in a use.
//!
//! ```text
//! def test_add(): …             def test_add(): …
//! def test_sum(): …       to    def test_add(): …        the first no longer runs
//!
//! self.shut = True              self.closed = True
//! self.shut = False       to    self.shut = False        nothing reads this now
//! ```

use super::model::{Meaning, Risk, RiskDetail, RiskKind};
use super::renamed::{MOST_MENTIONS, Renames, has_follower};
use super::token::Token;
use crate::diff::{Sides, Subject};
use crate::syntax::Roles;

/// A function or type that takes the name of its neighbour, and so replaces it or is replaced.
pub(super) fn duplicate<'d>(renamed: Sides<Token<'d>>, renames: &Renames<'d>) -> Option<Risk> {
    let (new, tree) = (renamed.new, renamed.new.tree);
    if !matches!(new.subject(), Subject::Function | Subject::Type)
        || tree.language().rules().traits.overloads
    {
        return None;
    }
    let declaration = |it: Token| {
        let found = tree.declarations_at(tree.range(it.node()).start).next()?;
        let attributes = tree.children(found.node).filter(|&it| tree.is(it, Roles::ATTRIBUTE));
        let attributes: Vec<_> = attributes.map(|it| tree.hash(it)).collect();
        // The words before the name tell a getter from a setter, and one type's method from another's.
        let header = tree.leaves(found.node).take_while(|&it| it < found.name);
        let header = header.filter(|&it| !tree.is(it, Roles::COMMENT)).map(|it| tree.hash(it));
        let key = (tree.parent(found.node), attributes, header.collect::<Vec<_>>());
        (found.name == it.node() && found.body.is_some()).then_some(key)
    };
    let own = declaration(new)?;
    let other = new.mentions().take(MOST_MENTIONS).find(|&it| {
        it != new
            && it.binds()
            && !renames.has(it)
            && renames.counterpart(it).is_some()
            && declaration(it).as_ref() == Some(&own)
    })?;
    let old_name = renamed.old.text().to_owned();
    let detail = RiskDetail::Duplicate { old_name, other: other.location() };
    Some(Risk::new(RiskKind::CapturedName, new.location(), detail))
}

/// Where assigning declares, a missed assignment makes a variable of its own that nothing reads.
pub(super) fn stale_assignments(renamed: Sides<Token>) -> Vec<Risk> {
    let Sides { old, new } = renamed;
    let missed = old.mentions().filter(|it| it.binds()).filter_map(Token::partner_in_place);
    let missed: Vec<_> = missed.filter(|it| it.text() == old.text() && it.binds()).collect();
    let is_unread = missed.first().is_some_and(|first| {
        matches!(first.subject(), Subject::Variable | Subject::Field)
            && first.mentions().all(Token::binds)
    });
    if !is_unread || !has_follower(renamed) {
        return Vec::new();
    }
    let was = Meaning::Renamed {
        subject: old.subject(),
        name: new.location(),
        old_name: old.text().to_owned(),
    };
    let detail = RiskDetail::Name(Sides { old: was, new: Meaning::Unread });
    let risk = |it: Token| Risk::new(RiskKind::StaleName, it.location(), detail.clone());
    missed.into_iter().map(risk).collect()
}
