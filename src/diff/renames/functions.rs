//! Decides whether two functions that the diff did not pair are one, renamed and rewritten at once.
//!
//! ```text
//! before   def load_user(id): return db.get(id)    after   def fetch_user(id): (another body)
//!          show(load_user(7))                              show(fetch_user(7))
//! ```

use super::thresholds::{CLOSE_NAMES, RELATED_NAMES, TELLING_PARAMETER_NODES};
use crate::diff::units::{are_other_operators, is_constructor, nested};
use crate::diff::{Sides, name_likeness};
use crate::syntax::{Declaration, Roles, SyntaxTree};

/// A function as its callers know it.
#[derive(Clone, Copy)]
pub(crate) struct Signature<'t> {
    pub tree: &'t SyntaxTree,
    pub declaration: &'t Declaration,
}

impl<'t> Signature<'t> {
    fn name(self) -> &'t str {
        self.tree.text(self.declaration.name)
    }

    fn may_be_renamed_from(self, old: Signature) -> bool {
        self.name() != old.name() && !are_other_operators(old.name(), self.name())
    }

    /// Whether both have the same list of parameters, and it is long enough to be no accident.
    fn has_parameters_of(self, other: Signature) -> bool {
        let lists = self.declaration.parameters.zip(other.declaration.parameters);
        lists.is_some_and(|(ours, theirs)| {
            self.tree.size(ours) >= TELLING_PARAMETER_NODES
                && self.tree.same(ours, other.tree, theirs)
        })
    }
}

/// Given that the new function is called where the old one was, whether it is that one.
pub(crate) fn is_successor(pair: Sides<Signature>) -> bool {
    let Sides { old, new } = pair;
    let is_alike =
        name_likeness(old.name(), new.name()) >= RELATED_NAMES || old.has_parameters_of(new);
    is_alike
        && new.may_be_renamed_from(old)
        && pair.all(|it| !is_constructor(it.tree, it.declaration))
}

/// With no call to go by, which of the new `neighbours` the function became: the one with nearly its
/// name, if one of the two has the other's code.
pub(crate) fn successor_among<'t, Key: Copy>(
    old: Signature,
    neighbours: impl Iterator<Item = (Key, Signature<'t>)>,
    shares_code: impl FnOnce(Key) -> bool,
) -> Option<Key> {
    let ranked = neighbours.map(|(key, new)| (name_likeness(old.name(), new.name()), key, new));
    let (likeness, key, new) = ranked.max_by(|first, second| first.0.total_cmp(&second.0))?;
    (new.may_be_renamed_from(old) && likeness >= CLOSE_NAMES && shares_code(key)).then_some(key)
}

/// Given that `helper` has the code of `whole`, whose place its `caller` took, whether it is `whole`
/// under another name: it has the signature too, while the caller has another.
pub(crate) fn is_heir(helper: Signature, caller: Signature, whole: Signature) -> bool {
    helper.name() != whole.name()
        && helper.has_parameters_of(whole)
        && !caller.has_parameters_of(whole)
}

/// The same where the caller only hands on to the helper: whether it is an alias that was left
/// behind, and has been marked as one.
pub(crate) fn leaves_an_alias(helper: Signature, caller: Signature, whole: Signature) -> bool {
    let parameters = |it: Signature| it.declaration.parameters.map(|list| it.tree.hash(list));
    let attributes = |it: Signature| {
        let children = it.tree.children(it.declaration.node);
        children.filter(|&child| it.tree.is(child, Roles::ATTRIBUTE)).count()
    };
    let statements = caller.declaration.body.map(|body| nested(caller.tree, body).count());
    helper.name() != whole.name()
        && parameters(helper) == parameters(whole)
        && statements == Some(1)
        && attributes(caller) > attributes(whole)
}
