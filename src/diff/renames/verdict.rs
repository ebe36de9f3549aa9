//! Decides whether a symbol was renamed, or gave way to another.
//!
//! ```text
//! before   n = len(rows); show(n)     renamed    count = len(rows); show(count)
//!                                     replaced   title = "Rows"; show(title); log(title)
//! ```

use super::thresholds::{
    MOST_COMPANY, MOST_MENTIONS, MOST_STATEMENTS, RELATED_NAMES, SAME_COMPANY,
};
use super::token::{Token, Update, is_used_alike};
use super::types::Types;
use crate::diff::{Bag, Matching, Side, Sides, Spot, name_likeness, units};
use crate::syntax::{MARKS, Reach, Roles, Subject, Symbol, SyntaxTree};
use crate::tree::NodeId;

/// Whether the old symbol became the new one, given all the updates from the one to the other, and
/// those between the same two names that scopes could not resolve.
pub(super) fn is_rename(
    matching: &Matching,
    declared: Update,
    updates: &[Update],
    unresolved: &[Update],
) -> bool {
    let Some(symbols) = declared.map(Token::symbol).transposed() else { return false };
    if symbols.old.subject != symbols.new.subject {
        return false;
    }
    // These were paired by their code, which is evidence enough.
    if matches!(symbols.new.subject, Subject::Function | Subject::Type | Subject::Module) {
        return true;
    }
    let trees = declared.map(|token| token.tree);
    let in_trees = Sides::from_fn(|side| (trees[side], symbols[side]));
    if is_split(in_trees) || are_strangers(in_trees) {
        return false;
    }
    let value =
        |side: Side| trees[side].assigned_value(declared[side].spot.node).or(symbols[side].value);
    // Each placeholder stands for itself, though a language may take them all for one variable.
    let fate = |side: Side| match declared[side].text() == MARKS.placeholder {
        true => Fate::default(),
        false => Fate::of(matching, side, declared[side]),
    };
    let suspect = Suspect {
        symbol: symbols.new,
        trees,
        values: Sides::from_fn(value),
        fates: Sides::from_fn(fate),
        updates: updates.len(),
    };
    let unresolved = if symbols.new.reach == Reach::Local { &[] } else { unresolved };
    let uses = updates.iter().filter(|update| !update.old.binds()).chain(unresolved);
    let is_alike = |it: &&Update| is_used_alike(it.map(|it| (it.tree, it.spot.node)));
    let carried = Carried {
        types: Types::of(in_trees),
        name: name_likeness(declared.old.text(), declared.new.text()) >= RELATED_NAMES,
        uses: uses.clone().take(MOST_MENTIONS).count(),
        same_uses: uses.take(MOST_MENTIONS).filter(is_alike).count(),
    };
    !suspect.has_name_that_stays() && !suspect.is_scattered() && suspect.is_borne_out(&carried)
}

/// What went over from the one symbol to the other.
struct Carried {
    types: Types,
    /// A good part of it.
    name: bool,
    uses: usize,
    /// Those that stand between the same tokens.
    same_uses: usize,
}

/// A variable, parameter, field or import that may have been renamed.
struct Suspect<'m> {
    /// On the new side.
    symbol: &'m Symbol,
    trees: Sides<&'m SyntaxTree>,
    values: Sides<Option<NodeId>>,
    fates: Sides<Fate>,
    /// How many tokens went from the old name to the new.
    updates: usize,
}

impl Suspect<'_> {
    /// If both versions have one of the names, the code only went from one variable to another. But
    /// the old name may be bound again for something else, and keep the uses that come after that.
    fn has_name_that_stays(&self) -> bool {
        let Sides { old, new } = &self.fates;
        let is_reused =
            self.symbol.subject == Subject::Variable && old.kept_bindings == 0 && new.kept == 0;
        old.kept + new.kept > 0 && !is_reused
    }

    /// As many of its mentions became other symbols as became this one.
    fn is_scattered(&self) -> bool {
        !self.fates.all(|fate| fate.changed < 2 * self.updates)
    }

    /// The same place is not enough: the type, the value or the uses must carry over.
    fn is_borne_out(&self, carried: &Carried) -> bool {
        let has_same_uses = carried.same_uses > 0 && 2 * carried.same_uses >= carried.uses;
        match carried.types {
            Types::Different if carried.uses == 0 => false,
            Types::Different => (has_same_uses || carried.name) && !self.is_replaced(),
            _ if carried.uses > 0 => !self.is_replaced(),
            Types::Related if self.values.transposed().is_none() && !carried.name => false,
            Types::Unknown if self.gains_a_default() && !carried.name => false,
            _ => self.is_given_the_same(),
        }
    }

    /// A variable that gets another kind of value and other uses is another variable.
    fn is_replaced(&self) -> bool {
        let Sides { old, new } = self.trees;
        self.symbol.subject == Subject::Variable
            && self
                .values
                .transposed()
                .is_some_and(|values| old.kind(values.old) != new.kind(values.new))
            && self.lost_mentions() >= self.updates
    }

    /// With no use to bear a rename out, the two must at least be given the same.
    fn is_given_the_same(&self) -> bool {
        let Sides { old, new } = self.trees;
        match (self.symbol.subject, self.values.transposed()) {
            // A field is often given a parameter that was renamed with it.
            (Subject::Field, Some(values)) => old.size(values.old) == new.size(values.new),
            (Subject::Parameter, _) => self.lost_mentions() == 0,
            (_, Some(values)) => old.same(values.old, new, values.new),
            (_, None) => self.symbol.reach != Reach::Local || !self.fates.all(|it| it.mentions > 1),
        }
    }

    /// A parameter that is added gets a default, so that its callers need no edit.
    fn gains_a_default(&self) -> bool {
        self.symbol.subject == Subject::Parameter
            && self.values.old.is_none()
            && self.values.new.is_some()
    }

    fn lost_mentions(&self) -> usize {
        self.fates.old.lost + self.fates.new.lost
    }
}

/// Whether one is given a whole value, and the other is one of several names that take it apart.
pub(super) fn is_split(symbols: Sides<(&SyntaxTree, &Symbol)>) -> bool {
    Side::BOTH.into_iter().any(|side| {
        let ((_, whole), (tree, part)) = (symbols[side], symbols[side.other()]);
        // In Go and Lua a lone name stands in a list too.
        let is_pattern = |it| tree.is(it, Roles::DESTRUCTURES) && tree.leaves(it).nth(1).is_some();
        whole.value.is_some() && tree.ancestors(part.name).take(2).any(is_pattern)
    })
}

/// Whether two variables share only their place: neither a part of their names, nor the other names in
/// any statement that mentions them.
pub(super) fn are_strangers(symbols: Sides<(&SyntaxTree, &Symbol)>) -> bool {
    let names = symbols.map(|(tree, symbol)| tree.text(symbol.name));
    if !symbols.all(|(_, it)| it.subject == Subject::Variable && it.value.is_some())
        || name_likeness(names.old, names.new) >= RELATED_NAMES
    {
        return false;
    }
    let Sides { old, new } = symbols.map(|(tree, symbol)| {
        let company = |mention| {
            let near = units::surface(tree, units::enclosing(tree, mention)).take(MOST_COMPANY);
            let others = near.filter(|&it| tree.is_leaf(it) && units::is_telling(tree, it));
            others.map(|it| tree.hash(it)).filter(|&it| it != tree.hash(mention)).collect::<Bag>()
        };
        tree.scopes().mentions(symbol).take(MOST_STATEMENTS).map(company).collect::<Vec<_>>()
    });
    let is_kept = |ours: &Bag, theirs: &Bag| {
        ours.total() + theirs.total() == 0 || ours.share(theirs) >= SAME_COMPANY
    };
    !old.iter().any(|ours| new.iter().any(|theirs| is_kept(ours, theirs)))
}

/// Whether one field took the place of another, of which nothing is left.
pub(super) fn is_replaced_field(matching: &Matching, update: Update) -> bool {
    Side::BOTH.iter().all(|&side| {
        update[side].symbol().is_some_and(|symbol| symbol.subject == Subject::Field)
            && Fate::of(matching, side, update[side]).kept == 0
    })
}

/// What became of the mentions of one symbol.
#[derive(Default)]
struct Fate {
    mentions: usize,
    /// Paired with a symbol of the same name, which shows that the symbol is still there.
    kept: usize,
    /// Those of them that bind the name.
    kept_bindings: usize,
    /// Paired with another symbol of its sort.
    changed: usize,
    /// Not paired.
    lost: usize,
}

impl Fate {
    fn of(matching: &Matching, side: Side, token: Token) -> Self {
        let mut fate = Self::default();
        let Some(symbol) = token.symbol() else { return fate };
        for node in token.tree.scopes().mentions(symbol).take(MOST_MENTIONS) {
            fate.mentions += 1;
            let partner = matching.partner(side, Spot { node, ..token.spot });
            let partner = partner.and_then(|spot| {
                Some(Token { tree: matching.tree(side.other(), spot.file)?, spot })
            });
            match partner {
                None => fate.lost += 1,
                Some(partner) if partner.text() != token.text() => {
                    fate.changed +=
                        usize::from(partner.symbol().is_some_and(|it| it.subject == symbol.subject))
                }
                Some(partner) if partner.symbol().is_some_and(|it| it.reach == symbol.reach) => {
                    fate.kept += 1;
                    fate.kept_bindings += usize::from(token.tree.scopes().binds(node));
                }
                Some(_) => {}
            }
        }
        fate
    }
}
