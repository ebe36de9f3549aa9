//! Finds variables that were extracted or inlined. Each is the other, read from the opposite side.
//!
//! The variable, or one assignment of it, is on one side only. On the other, its value stands where
//! the variable is used.
//!
//! ```text
//! before   show(order.price * order.count)    after   total = order.price * order.count
//!                                                     show(total)
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{Definition, Inventory, facing};
use super::model::{End, Refactoring, RefactoringKind};
use super::surroundings::{Surroundings, is_telling};
use super::thresholds::{
    LEAST_AGREEMENT, LEAST_FIT_OF_ASSIGNMENT, LEAST_VALUE_LIKENESS, MOST_GROWTH, MOST_PARTS,
    MOST_PLACES, MOST_SEARCHED, MOST_VARIABLES, WRAPPED_EXPRESSION, WRAPPED_NAME, WRAPPING_DEPTH,
};
use crate::diff::{Bag, Side, Sides, Subject};
use crate::syntax::{Reach, Roles, Symbol, SyntaxTree};
use crate::tree::NodeId;

/// The variables of `function` that were extracted, if `side` is the new one, or else inlined.
pub(super) fn find<'d>(
    inventory: &Inventory<'d>,
    function: Sides<Definition<'d>>,
    side: Side,
) -> Vec<Refactoring> {
    let (here, there) = (function[side], function[side.other()]);
    let mut expressions = None;
    let lone = inventory.lone_symbols(function, side).into_iter().map(|symbol| (symbol, true));
    let reassigned = with_more_assignments(here, there).into_iter().map(|symbol| (symbol, false));
    let found = lone.chain(reassigned).take(MOST_VARIABLES).filter_map(|(symbol, is_lone)| {
        let expressions =
            expressions.get_or_insert_with(|| Expressions::of(inventory, there, here));
        let place = expressions.in_place_of(here.tree, symbol, is_lone)?;
        let expression = End { place: Some(there.place(place)), ..there.into() };
        let ends = facing(side, End::of_token(here, symbol.name), expression);
        Some(Refactoring::new(RefactoringKind::of_helper_on(side), Subject::Variable, ends))
    });
    found.collect()
}

/// The variables that both functions have, and that `here` assigns more often.
fn with_more_assignments<'d>(here: Definition<'d>, there: Definition) -> Vec<&'d Symbol> {
    let names =
        |item: Definition| item.bindings().map(|token| item.tree.hash(token)).collect::<Bag>();
    let (ours, theirs) = (names(here), names(there));
    let has_more = |name| (1..ours.count(name)).contains(&theirs.count(name));
    let tokens = here.bindings().filter(|&token| has_more(here.tree.hash(token)));
    let symbol = |token| here.tree.scopes().symbol(token).filter(|symbol| symbol.name == token);
    tokens.filter_map(symbol).filter(|symbol| symbol.subject == Subject::Variable).collect()
}

/// The expressions in the statements of a function that did not stay as they are.
struct Expressions<'d> {
    tree: &'d SyntaxTree,
    by_hash: FxHashMap<u64, Vec<NodeId>>,
    by_kind: FxHashMap<u16, Vec<NodeId>>,
}

impl<'d> Expressions<'d> {
    fn of(inventory: &Inventory<'d>, function: Definition<'d>, other: Definition<'d>) -> Self {
        let tree = function.tree;
        let mut found = Self { tree, by_hash: FxHashMap::default(), by_kind: FxHashMap::default() };
        let has_stayed = |node| {
            let partner = inventory.diff.matching.partner(function.side, function.spot(node));
            let is_statement = |spot| other.holds(spot) && other.tree.is(spot.node, Roles::UNIT);
            partner.is_some_and(|spot| {
                is_statement(spot) && other.tree.hash(spot.node) == tree.hash(node)
            })
        };
        // The value of a variable that is on this side only has merely got another name.
        let lone = inventory.lone_symbols(facing(function.side, function, other), function.side);
        let named: FxHashSet<_> = lone.iter().filter_map(|symbol| symbol.value).collect();
        let mut skipped_to = SyntaxTree::ROOT;
        for node in function.own_nodes() {
            if node < skipped_to {
                continue;
            } else if tree.is(node, Roles::UNIT) && has_stayed(node) {
                skipped_to = tree.after(node);
            } else if is_expression(tree, node) && !named.contains(&node) {
                found.by_hash.entry(tree.hash(node)).or_default().push(node);
                found.by_kind.entry(tree.kind(node)).or_default().push(node);
            }
        }
        found
    }

    /// An expression like a value of `variable` that stands where `variable` is used in `tree`.
    fn in_place_of(&self, tree: &SyntaxTree, variable: &Symbol, is_lone: bool) -> Option<NodeId> {
        let scopes = tree.scopes();
        let uses = scopes.uses(variable).take(MOST_PLACES);
        let uses: Vec<_> = uses.map(|token| Surroundings::of(tree, token)).collect();
        let assignments = scopes.mentions(variable).filter(|&token| scopes.binds(token));
        let values = assignments.take(MOST_PLACES).filter_map(|token| tree.assigned_value(token));
        let is_assigned = |node| {
            let mut target =
                self.tree.parent(node).into_iter().flat_map(|holder| self.tree.leaves(holder));
            self.tree.is(node, Roles::VALUE)
                && target
                    .next()
                    .is_some_and(|name| self.tree.hash(name) == tree.hash(variable.name))
        };
        let fits = |&(node, likeness): &(NodeId, f32)| {
            let there = Surroundings::of(self.tree, node);
            let fit = uses.iter().map(|here| here.likeness(&there)).fold(0.0, f32::max);
            match is_lone {
                true => fit + likeness >= LEAST_AGREEMENT,
                // A variable that stays is no clue, so only the very value in the very place counts.
                false => {
                    likeness == 1.0
                        && fit >= LEAST_FIT_OF_ASSIGNMENT
                        && !self.tree.is_leaf(node)
                        && !is_assigned(node)
                }
            }
        };
        values
            .flat_map(|value| self.like(tree, innermost(tree, value)))
            .find(fits)
            .map(|(node, _)| node)
    }

    /// The expressions that are `value`, resemble it or are a part of it, each with its likeness.
    fn like(&self, tree: &SyntaxTree, value: NodeId) -> Vec<(NodeId, f32)> {
        // Another name for a name is not an expression that was given one.
        if tree.is(value, Roles::IDENTIFIER) || tree.is_receiver(value) {
            return Vec::new();
        }
        let equal_to =
            |node| self.by_hash.get(&tree.hash(node)).into_iter().flatten().take(MOST_PLACES);
        let mut found: Vec<_> = equal_to(value).map(|&node| (node, 1.0)).collect();
        let size = tree.size(value);
        if size == 1 || size > MOST_SEARCHED {
            return found;
        }
        let words = telling_tokens(tree, value);
        let of_kind = self.by_kind.get(&tree.kind(value)).into_iter().flatten().take(MOST_SEARCHED);
        let alike = of_kind.filter(|&&node| self.tree.size(node) <= MOST_GROWTH * size);
        let alike = alike.map(|&node| (node, telling_tokens(self.tree, node).share(&words)));
        found.extend(
            alike.filter(|&(_, likeness)| likeness >= LEAST_VALUE_LIKENESS).take(MOST_PLACES),
        );
        let parts = tree.subtree(value).skip(1).filter(|&part| {
            let is_variable = || {
                // A name that is buried in the value is one ingredient, and is not what it wraps.
                tree.ancestors(part).take(WRAPPING_DEPTH).any(|it| it == value)
                    && tree.scopes().symbol(part).is_some_and(|it| it.reach == Reach::Local)
                    && !tree.is_receiver(part)
            };
            is_expression(tree, part)
                && !tree.is(part, Roles::CALLEE)
                && (!tree.is_leaf(part) || is_variable())
        });
        // A value that wraps the expression is less like it, and least if that is a bare name.
        let share = |part| if tree.is_leaf(part) { WRAPPED_NAME } else { WRAPPED_EXPRESSION };
        let parts = parts.flat_map(|part| equal_to(part).map(move |&node| (node, share(part))));
        found.extend(parts.take(MOST_PARTS));
        found
    }
}

fn is_expression(tree: &SyntaxTree, node: NodeId) -> bool {
    let is_part =
        Roles::BINDING | Roles::MEMBER | Roles::ARGUMENT_NAME | Roles::ARGUMENTS | Roles::COMMENT;
    tree.is(node, Roles::NAMED) && !tree.is(node, is_part)
}

/// An expression without the lists of one and the brackets around it.
fn innermost(tree: &SyntaxTree, node: NodeId) -> NodeId {
    let inner = |&node: &NodeId| match tree.is(node, Roles::BRACKETS) {
        true => tree.children(node).nth(1),
        false => {
            tree.children(node).next().filter(|&child| tree.size(child) + 1 == tree.size(node))
        }
    };
    std::iter::successors(Some(node), inner).last().unwrap_or(node)
}

fn telling_tokens(tree: &SyntaxTree, node: NodeId) -> Bag {
    tree.leaves(node).filter(|&leaf| is_telling(tree, leaf)).map(|leaf| tree.hash(leaf)).collect()
}
