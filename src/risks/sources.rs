//! Traces a use back to its *source*: the declaration or assignment that gives it its meaning.
//!
//! ```text
//! def find(text):              the source of the second `text`
//!     text = escape(text)      the source of the last
//!     return query(text)
//! ```

use rustc_hash::FxHashMap;

use super::renamed::Renames;
use super::token::Token;
use crate::diff::{Side, Sides, Spot, Subject};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// A use gets its value from one of so many assignments before it.
const MOST_ASSIGNMENTS: usize = 32;

pub(super) struct Sources<'d, 'r> {
    renames: &'r Renames<'d>,
    /// For the first token of a symbol, all that bind it.
    bindings: FxHashMap<(Side, Spot), Vec<NodeId>>,
}

impl<'d, 'r> Sources<'d, 'r> {
    pub(super) fn new(renames: &'r Renames<'d>) -> Self {
        Self { renames, bindings: FxHashMap::default() }
    }

    /// The binding that a use goes back to: for a local variable the last assignment that can reach
    /// it, and otherwise one that was not renamed, if there is such a one.
    pub(super) fn of(&mut self, token: Token<'d>) -> Option<Token<'d>> {
        let (symbol, tree) = (token.symbol()?, token.tree);
        let bindings = self
            .bindings
            .entry(token.at(symbol.name).key())
            .or_insert_with(|| token.mentions().filter(|it| it.binds()).map(Token::node).collect());
        let is_variable = matches!(symbol.subject, Subject::Variable | Subject::Parameter);
        let function =
            |node| tree.ancestors(node).find(|&it| tree.is(it, Roles::FUNCTION | Roles::CLOSURE));
        let chosen = if is_variable && function(token.node()) == function(symbol.name) {
            let before = &bindings[..bindings.partition_point(|&it| it < token.node())];
            let mut latest = before.iter().rev().take(MOST_ASSIGNMENTS).copied();
            latest.find(|&it| reaches(tree, it, token.node()))
        } else if token.side == Side::Old {
            let mut all = bindings.iter().take(MOST_ASSIGNMENTS).copied();
            all.find(|&it| !self.renames.has(token.at(it)))
        } else {
            // Of two declarations with one name, the later holds.
            bindings.last().copied().filter(|_| symbol.subject != Subject::Field)
        };
        Some(token.at(chosen.unwrap_or(symbol.name)))
    }

    /// Whether the use goes to the same thing as before, though perhaps by another of its bindings.
    pub(super) fn are_one_thing(&self, sources: Sides<Token<'d>>) -> bool {
        let (Sides { old, new }, counterpart) = (sources, self.renames.counterpart(sources.old));
        let symbol = |it: Token| it.symbol().map(|symbol| (it.spot.file, symbol.name));
        let is_one_symbol = counterpart.is_some_and(|it| symbol(it) == symbol(new));
        match (old.subject(), new.subject()) {
            _ if counterpart == Some(new) => true,
            // Among lines that differ in their names alone, the matching may have slipped by one.
            (Subject::Variable, Subject::Variable)
                if sources.all(|&it| self.renames.has(it)) && is_declared_alike(sources) =>
            {
                true
            }
            // A function has one parameter of a name, wherever that stands in its list.
            (Subject::Parameter, Subject::Parameter) if old.text() == new.text() => {
                let owner = |it: Token<'_>| {
                    it.symbol().and_then(|symbol| symbol.owner).map(|node| (it.spot.file, node))
                };
                let partner = old.symbol().and_then(|it| old.at(it.owner?).partner());
                partner.map(|it| (it.spot.file, it.node())) == owner(new)
            }
            // Assigning to a property makes no field.
            (Subject::Function, Subject::Field) => true,
            (_, Subject::Variable | Subject::Parameter) => {
                is_one_symbol && !new.is_local() && self.renames.has(old) == self.renames.has(new)
            }
            // A field has several bindings, and so has a function with overloads or a prototype.
            _ => is_one_symbol,
        }
    }

    /// Whether scopes and the matching can be believed about the two versions of a use.
    pub(super) fn are_credible(
        &self,
        uses: Sides<Token<'d>>,
        sources: Sides<Option<Token<'d>>>,
    ) -> bool {
        Side::BOTH.into_iter().all(|side| {
            let Some(source) = sources[side] else { return true };
            let there = uses[side.other()];
            // A use that is out of sight of its declaration has moved, or was paired by mere likeness.
            let is_in_sight = |binding: Token| match binding.symbol() {
                _ if binding.spot.file != there.spot.file => {
                    sources[side.other()].is_none() && !binding.is_local()
                }
                Some(symbol) if binding.is_local() => {
                    binding.tree.scopes().in_view(there.node()).any(|it| it.name == symbol.name)
                }
                _ => true,
            };
            !uses[side].may_not_mean(source)
                && !calls_an_overload(uses[side], source)
                && self.renames.counterpart(source).is_none_or(is_in_sight)
        })
    }

    /// Whether a variable was split in two, and a return now keeps the renamed one from the use.
    pub(super) fn is_cut_off(&self, token: Token<'d>, sources: Sides<Option<Token<'d>>>) -> bool {
        let Some(Sides { old, new }) = sources.transposed() else { return false };
        let symbol = |it: Token| it.symbol().map(|symbol| symbol.name);
        let is_split = self.renames.counterpart(new).is_some_and(|it| symbol(it) == symbol(old));
        let renamed = self
            .renames
            .counterpart(old)
            .filter(|it| is_split && it.is_local() && it.spot.file == token.spot.file);
        renamed.is_some_and(|it| !reaches(it.tree, it.node(), token.node()))
    }
}

/// Whether two locals have the same name and the same value.
fn is_declared_alike(bindings: Sides<Token>) -> bool {
    let Sides { old, new } = bindings.map(|it| {
        let value = it.tree.assigned_value(it.node()).filter(|_| it.is_local())?;
        Some((it.text(), it.tree.hash(value)))
    });
    old.is_some() && old == new
}

/// Whether a call has another number of arguments than the function takes, and so may go to a
/// namesake that its type inherits.
fn calls_an_overload(callee: Token, function: Token) -> bool {
    let tree = callee.tree;
    let count = |list| {
        tree.children(list)
            .filter(|&it| tree.is(it, Roles::NAMED) && !tree.is(it, Roles::COMMENT))
            .count()
    };
    let arguments =
        tree.ancestors(callee.node()).take(2).find_map(|it| tree.child_with(it, Roles::ARGUMENTS));
    let parameters = function.parent().and_then(|it| tree.child_with(it.node(), Roles::PARAMETERS));
    tree.language().rules().traits.overloads
        && tree.is_called(callee.node())
        && arguments.zip(parameters).is_some_and(|(arguments, parameters)| {
            let has_defaults = tree.subtree(parameters).any(|it| tree.is(it, Roles::VALUE));
            !has_defaults && count(arguments) != count(parameters)
        })
}

/// Whether what is assigned at `binding` can still be there at a later `token`, loops aside.
fn reaches(tree: &SyntaxTree, binding: NodeId, token: NodeId) -> bool {
    let mut is_in_branch = false;
    for around in tree.ancestors(binding) {
        if tree.contains(around, token) {
            // The value of an assignment still sees what was there before.
            let is_own_value = tree.is(around, Roles::VARIABLE);
            return !is_own_value && (tree.is(around, Roles::BLOCK) || !is_in_branch);
        }
        if tree.is(around, Roles::BLOCK) {
            let last = tree.children(around).filter(|&it| tree.is(it, Roles::UNIT)).last();
            if last.is_some_and(|it| tree.returns(it)) {
                return false;
            }
            is_in_branch = true;
        }
    }
    false
}
