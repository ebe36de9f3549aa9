//! Finds variables that were extracted or inlined. Each is the other, read from the opposite side.
//!
//! The variable is on one side only. On the other, its value stands where the variable is used.

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{Item, Survey};
use super::likeness::{Bag, is_code, is_telling};
use super::{End, Refactoring, RefactoringKind, facing};
use crate::diff::{Side, Sides, Subject};
use crate::syntax::{Roles, Symbol, SyntaxTree};
use crate::tree::NodeId;

/// How many uses of a variable, and how many places like its value, are compared.
const MOST_PLACES: usize = 16;
/// How many expressions of the value's kind are searched for one that is only alike.
const MOST_SEARCHED: usize = 256;
/// How many tokens on each side of an expression tell where it stands.
const SURROUNDINGS: usize = 12;

/// The variables of `function` that were extracted, if `side` is the new one, or else inlined.
pub(super) fn find<'d>(
    survey: &Survey<'d>,
    function: Sides<Item<'d>>,
    side: Side,
) -> Vec<Refactoring> {
    let (here, there) = (function[side], function[side.other()]);
    let is_unsettled = |node: NodeId| {
        let partner = survey.diff.matching.partner(side, here.spot(node));
        !partner.is_some_and(|spot| {
            there.holds(spot) && there.tree.hash(spot.node) == here.tree.hash(node)
        })
    };
    if !here.own_nodes().any(|node| {
        here.tree.roles(node).contains(Roles::BINDING | Roles::IDENTIFIER) && is_unsettled(node)
    }) {
        return Vec::new();
    }
    let known: FxHashSet<_> = there.locals().map(|symbol| there.tree.text(symbol.name)).collect();
    let is_lone = |symbol: &&Symbol| {
        symbol.subject == Subject::Variable
            && here.tree.is(symbol.holder, Roles::VARIABLE)
            && !known.contains(here.tree.text(symbol.name))
            && !here.tree.scopes().mentions(symbol).any(|token| survey.is_renamed(here, token))
    };
    let mut expressions = None;
    let found = here.locals().filter(is_lone).filter_map(|symbol| {
        let expressions = expressions.get_or_insert_with(|| Expressions::of(survey, there, here));
        let place = expressions.in_place_of(here.tree, symbol)?;
        let (name, host) = (here.tree.text(symbol.name), function.new.name());
        let (kind, message) = match side {
            Side::New => {
                (RefactoringKind::Extract, format!("extracted variable `{name}` in `{host}`"))
            }
            Side::Old => {
                (RefactoringKind::Inline, format!("inlined variable `{name}` in `{host}`"))
            }
        };
        let variable = End { name: Some(name.to_owned()), place: Some(here.place(symbol.name)) };
        let expression =
            End { name: Some(there.name().to_owned()), place: Some(there.place(place)) };
        Some(Refactoring::new(kind, Subject::Variable, facing(side, variable, expression), message))
    });
    found.collect()
}

/// The expressions in the statements of a function that did not stay as they are.
struct Expressions<'d> {
    tree: &'d SyntaxTree,
    by_hash: FxHashMap<u64, Vec<NodeId>>,
    by_kind: FxHashMap<u16, Vec<NodeId>>,
}

impl<'d> Expressions<'d> {
    fn of(survey: &Survey, function: Item<'d>, other: Item) -> Self {
        let tree = function.tree;
        let mut found = Self { tree, by_hash: FxHashMap::default(), by_kind: FxHashMap::default() };
        let mut skipped_to = SyntaxTree::ROOT;
        for node in function.own_nodes().filter(|&node| tree.is(node, Roles::NAMED)) {
            let has_stayed = || {
                let partner = survey.diff.matching.partner(function.side, function.spot(node));
                let is_statement =
                    |spot| other.holds(spot) && other.tree.is(spot.node, Roles::UNIT);
                partner.is_some_and(|spot| {
                    is_statement(spot) && other.tree.hash(spot.node) == tree.hash(node)
                })
            };
            if node < skipped_to {
                continue;
            } else if tree.is(node, Roles::UNIT) && has_stayed() {
                skipped_to = tree.after(node);
            } else if !tree.is(node, Roles::BINDING | Roles::MEMBER | Roles::ARGUMENT_NAME) {
                found.by_hash.entry(tree.hash(node)).or_default().push(node);
                found.by_kind.entry(tree.kind(node)).or_default().push(node);
            }
        }
        found
    }

    /// An expression like the value of `variable` that stands where `variable` is used in `tree`.
    fn in_place_of(&self, tree: &SyntaxTree, variable: &Symbol) -> Option<NodeId> {
        let value = innermost(tree, variable.value?);
        let uses = tree.scopes().uses(variable).take(MOST_PLACES);
        let uses: Vec<_> = uses.map(|token| Surroundings::of(tree, token)).collect();
        let equal =
            self.by_hash.get(&tree.hash(value)).into_iter().flatten().map(|&node| (node, 1.0));
        let words = telling_tokens(tree, value);
        let of_kind = self.by_kind.get(&tree.kind(value)).filter(|_| !tree.is_leaf(value));
        let alike = of_kind.into_iter().flatten().take(MOST_SEARCHED).filter_map(|&node| {
            let sizes = (self.tree.size(node), tree.size(value));
            let is_near = sizes.0 <= 3 * sizes.1 && sizes.1 <= 3 * sizes.0;
            let likeness = is_near.then(|| telling_tokens(self.tree, node).likeness(&words))?;
            (likeness >= 0.6).then_some((node, likeness))
        });
        let fits = |&(node, likeness): &(NodeId, f32)| {
            let there = Surroundings::of(self.tree, node);
            let fit = uses.iter().map(|here| here.likeness(&there)).fold(0.0, f32::max);
            fit >= 0.5 && fit + likeness >= 1.4
        };
        equal.take(MOST_PLACES).chain(alike.take(MOST_PLACES)).find(fits).map(|(node, _)| node)
    }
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

/// The tokens of a statement before and after one expression in it.
struct Surroundings {
    /// From the nearest outwards.
    before: Vec<u64>,
    after: Vec<u64>,
}

impl Surroundings {
    fn of(tree: &SyntaxTree, node: NodeId) -> Self {
        let mut around = std::iter::once(node).chain(tree.ancestors(node).take(64));
        let statement = around.find(|&node| tree.is(node, Roles::UNIT)).unwrap_or(node);
        let tokens = |nodes: &mut dyn Iterator<Item = u32>| {
            let nodes = nodes
                .map(NodeId)
                .take(16 * SURROUNDINGS)
                .take_while(|&node| !tree.is(node, Roles::BLOCK));
            nodes
                .filter(|&node| is_code(tree, node))
                .take(SURROUNDINGS)
                .map(|token| tree.hash(token))
                .collect()
        };
        Self {
            before: tokens(&mut (statement.0..node.0).rev()),
            after: tokens(&mut (tree.after(node).0..tree.after(statement).0)),
        }
    }

    fn likeness(&self, other: &Self) -> f32 {
        let common = |ours: &[u64], theirs: &[u64]| {
            ours.iter().copied().collect::<Bag>().shared(&theirs.iter().copied().collect())
        };
        let total = self.before.len() + self.after.len() + other.before.len() + other.after.len();
        let shared = common(&self.before, &other.before) + common(&self.after, &other.after);
        let is_adjacent = self.before.first() == other.before.first()
            || self.after.first() == other.after.first();
        match total {
            0 => 1.0,
            _ if is_adjacent => 2.0 * shared as f32 / total as f32,
            _ => 0.0,
        }
    }
}
