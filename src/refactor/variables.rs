//! Finds variables that were extracted or inlined. Each is the other, read from the opposite side.
//!
//! The variable, or one assignment of it, is on one side only. On the other, the same value stands where
//! the variable is read. A new variable may also wrap what stood there, and is then said to have another value.
//!
//! ```text
//! before   show(order.price * order.count)    after   total = order.price * order.count
//!                                                     show(total)
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::assignments::Life;
use super::items::{Definition, Inventory, facing, is_named_closure};
use super::model::{End, Refactoring, RefactoringKind};
use super::prints::Prints;
use super::surroundings::Surroundings;
use super::thresholds::{
    LEAST_FIT, LEAST_FIT_OF_ASSIGNMENT, LEAST_FIT_OF_TOKEN, MOST_DEPTH, MOST_MENTIONS, MOST_PLACES,
    MOST_VARIABLES, MOST_WRAPPERS,
};
use crate::diff::{Bag, Side, Sides, Subject, units};
use crate::syntax::{Reach, Roles, Symbol, SyntaxTree};
use crate::tree::NodeId;

/// The variables of `function` that were inlined or extracted.
pub(super) fn find<'d>(
    inventory: &Inventory<'d>,
    function: Sides<Definition<'d>>,
) -> Vec<Refactoring> {
    let lone = Sides::from_fn(|side| inventory.lone_symbols(function, side));
    let reassigned =
        Sides::from_fn(|side| with_more_assignments(function[side], function[side.other()]));
    let is_variable = |symbol: &&Symbol| symbol.subject == Subject::Variable;
    if !lone.old.iter().chain(&lone.new).any(is_variable) && reassigned.all(Vec::is_empty) {
        return Vec::new();
    }
    let versions = Sides::from_fn(|side| Version::of(inventory, function, side, &lone[side]));
    let mut found = Vec::new();
    for side in Side::BOTH {
        let search = Search { inventory, here: &versions[side], there: &versions[side.other()] };
        let (here, there) = (function[side], function[side.other()]);
        let new = lone[side].iter().copied().filter(is_variable).take(MOST_VARIABLES);
        let new = new.filter_map(|it| Some((it, search.for_variable(it)?)));
        let again = reassigned[side].iter().take(MOST_VARIABLES);
        let again = again.filter_map(|&it| Some((it, search.for_assignment(it)?)));
        for (symbol, Stead { place, has_edits, has_other_value }) in new.chain(again) {
            let expression = End { place: Some(there.place(place)), ..there.into() };
            let ends = facing(side, End::of_token(here, symbol.name), expression);
            let kind = RefactoringKind::of_helper_on(side);
            let plain = Refactoring::new(kind, Subject::Variable, ends);
            found.push(Refactoring { has_edits, has_other_value, ..plain });
        }
    }
    found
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

/// One version of a function, with the expressions in the statements that did not stay as they are.
struct Version<'d> {
    function: Definition<'d>,
    prints: Prints,
    by_print: FxHashMap<u64, Vec<NodeId>>,
    /// How often each of them is there, by its plain hash.
    counts: FxHashMap<u64, usize>,
}

impl<'d> Version<'d> {
    fn of(
        inventory: &Inventory<'d>,
        pair: Sides<Definition<'d>>,
        side: Side,
        lone: &[&Symbol],
    ) -> Self {
        let (function, matching) = (pair[side], &inventory.diff.matching);
        let (tree, prints) = (function.tree, Prints::of(inventory, function, lone));
        let has_stayed = |node| {
            matching.partner(side, function.spot(node)).is_some_and(|spot| {
                matching.tree(side.other(), spot.file).is_some_and(|other| {
                    other.is(spot.node, Roles::UNIT) && other.hash(spot.node) == tree.hash(node)
                })
            })
        };
        // The value of a variable that is on this side only has merely got another name.
        let lives = lone.iter().filter_map(|symbol| Life::of(tree, symbol));
        let mut named: FxHashSet<_> =
            lives.flat_map(|life| life.values.into_iter().chain(life.reads)).collect();
        named.extend(lone.iter().filter_map(|symbol| symbol.value));
        let (mut by_print, mut counts) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::default());
        let mut skipped_to = SyntaxTree::ROOT;
        for node in function.own_nodes() {
            if node < skipped_to {
                continue;
            } else if tree.is(node, Roles::UNIT) && has_stayed(node) {
                skipped_to = tree.after(node);
            } else if is_expression(tree, node) {
                *counts.entry(tree.hash(node)).or_default() += 1;
                if !named.contains(&node) {
                    keys(tree, &prints, node)
                        .for_each(|it| by_print.entry(it).or_default().push(node));
                }
            }
        }
        Self { function, prints, by_print, counts }
    }
}

/// The hashes under which an expression is looked for. A bare name is not any other name.
fn keys(tree: &SyntaxTree, prints: &Prints, node: NodeId) -> impl Iterator<Item = u64> {
    let [expanded, nameless] = prints.get(node).unwrap_or([tree.hash(node); 2]);
    std::iter::once(expanded)
        .chain((nameless != expanded && !tree.is_leaf(node)).then_some(nameless))
}

/// Where the other version has a value in the stead of a variable.
struct Stead {
    place: NodeId,
    /// The statement around it differs in more than that.
    has_edits: bool,
    /// The variable's value was built around it.
    has_other_value: bool,
}

impl Stead {
    fn with_same_value(place: NodeId, has_edits: bool) -> Self {
        Self { place, has_edits, has_other_value: false }
    }
}

struct Search<'a, 'd> {
    inventory: &'a Inventory<'d>,
    /// The version that has the variable.
    here: &'a Version<'d>,
    there: &'a Version<'d>,
}

impl Search<'_, '_> {
    /// For a variable that the other version lacks. It may be assigned once in each of several
    /// branches, after a constant to start with; then each of those values must be found.
    fn for_variable(&self, variable: &Symbol) -> Option<Stead> {
        let tree = self.here.function.tree;
        let Life { values, reads } = Life::of(tree, variable)?;
        let values = match &values[..] {
            [first, rest @ ..] if !rest.is_empty() && tree.is(*first, Roles::LITERAL) => rest,
            all => all,
        };
        let is_computed_from_itself =
            |&value: &NodeId| reads.iter().any(|&it| tree.contains(value, it));
        // Where a name is bound anew and not assigned, the next one is another symbol.
        let feeds_a_namesake = |&read: &NodeId| {
            let mut before = tree.leaves(units::enclosing(tree, read)).take_while(|&it| it < read);
            before.any(|it| {
                it != variable.name && tree.hash(it) == tree.hash(read) && tree.scopes().binds(it)
            })
        };
        let blocks: FxHashSet<_> =
            values.iter().map(|&it| tree.parent(units::enclosing(tree, it))).collect();
        if values.len() > MOST_PLACES.min(blocks.len())
            || reads.iter().take(MOST_PLACES).any(feeds_a_namesake)
            || values.iter().any(|it| is_computed_from_itself(it) || is_named_closure(tree, *it))
        {
            return None;
        }
        let reads = &reads[..reads.len().min(MOST_PLACES)];
        let steads: Option<Vec<_>> = values.iter().map(|&it| self.for_value(it, reads)).collect();
        match (steads, values) {
            (Some(steads), _) => steads.into_iter().reduce(|first, next| Stead {
                has_edits: first.has_edits || next.has_edits,
                ..first
            }),
            (None, &[value]) if self.here.function.side == Side::New => {
                self.for_core(variable.name, value, reads)
            }
            (None, _) => None,
        }
    }

    /// For a new variable whose value was built around what stood in its very place. The value is
    /// not the same, so that is an edit.
    fn for_core(&self, name: NodeId, value: NodeId, reads: &[NodeId]) -> Option<Stead> {
        let tree = self.here.function.tree;
        let is_variable = |part| {
            tree.ancestors(part).take(MOST_WRAPPERS).any(|it| it == value)
                && tree.scopes().symbol(part).is_some_and(|it| it.reach == Reach::Local)
                && !tree.is_receiver(part)
        };
        // Where a name is bound anew and not assigned, this is its second value.
        if tree.leaves(value).any(|it| tree.hash(it) == tree.hash(name) && is_variable(it)) {
            return None;
        }
        let cores = tree.subtree(value).skip(1).take(MOST_MENTIONS).filter(|&part| {
            is_expression(tree, part)
                && !tree.is(part, Roles::CALLEE)
                && (!tree.is_leaf(part) || is_variable(part))
        });
        let fits = |&place: &NodeId| {
            let other = self.there.function.tree;
            reads.iter().any(|&read| {
                let may_be_edited = !other.is_leaf(place)
                    && depth(tree, read) == depth(other, place)
                    && self.are_paired(read, place);
                let least =
                    if may_be_edited { LEAST_FIT_OF_TOKEN } else { LEAST_FIT_OF_ASSIGNMENT };
                self.fit(read, place) >= least
            })
        };
        let mut places = cores.flat_map(|core| self.places(core)).take(MOST_VARIABLES);
        places.find(fits).map(|place| Stead { place, has_edits: true, has_other_value: true })
    }

    fn for_value(&self, value: NodeId, reads: &[NodeId]) -> Option<Stead> {
        let tree = self.here.function.tree;
        let count = |version: &Version| version.counts.get(&tree.hash(value)).copied();
        // If the other version has it less often, it may still be written out where it was.
        let is_repeated =
            !tree.is_leaf(value) && count(self.there).is_some_and(|it| Some(it) < count(self.here));
        let is_slight = tree.is_leaf(value) || Bag::of_names(tree, value).total() == 0;
        let stead = |&read: &NodeId| {
            let fits = self.places(value).filter_map(|place| {
                let (fit, is_paired) = (self.fit(read, place), self.are_paired(read, place));
                let is_in_place = match is_slight {
                    _ if is_repeated => is_paired && fit >= 1.0,
                    true => fit >= LEAST_FIT_OF_TOKEN && (is_paired || fit >= 1.0),
                    false => fit >= LEAST_FIT || is_paired,
                };
                is_in_place.then_some(Stead::with_same_value(place, fit < 1.0))
            });
            fits.min_by_key(|it| it.has_edits)
        };
        let steads: Vec<_> = reads.iter().filter_map(stead).collect();
        // An empty list that is filled before it is passed on is not the empty list that was passed.
        let is_most = 2 * steads.len() > reads.len() || tree.is_leaf(value);
        steads.into_iter().min_by_key(|it| it.has_edits).filter(|_| !is_slight || is_most)
    }

    /// A variable that stays is no clue, so only the very value in the very place counts.
    fn for_assignment(&self, variable: &Symbol) -> Option<Stead> {
        let (tree, other) = (self.here.function.tree, self.there.function.tree);
        let Life { values, reads } = Life::of(tree, variable)?;
        let is_assigned = |node| {
            let mut target = other.parent(node).into_iter().flat_map(|holder| other.leaves(holder));
            other.is(node, Roles::VALUE)
                && target.next().is_some_and(|name| other.hash(name) == tree.hash(variable.name))
        };
        let stead = |(index, &value): (usize, &NodeId)| {
            // After the next assignment, a read may be of another value.
            let is_its_read = |&&read: &&NodeId| {
                read > value && values.get(index + 1).is_none_or(|&next| read < tree.after(next))
            };
            self.places(value).find(|&place| {
                let mut reads = reads.iter().filter(is_its_read).take(MOST_PLACES);
                !other.is_leaf(place)
                    && !is_assigned(place)
                    && reads.any(|&read| self.fit(read, place) >= LEAST_FIT_OF_ASSIGNMENT)
            })
        };
        let place = values.iter().enumerate().take(MOST_PLACES).find_map(stead)?;
        Some(Stead::with_same_value(place, false))
    }

    /// Where the other version has `value`.
    fn places(&self, value: NodeId) -> impl Iterator<Item = NodeId> {
        let keys = keys(self.here.function.tree, &self.here.prints, value);
        keys.flat_map(|key| {
            self.there.by_print.get(&key).into_iter().flatten().take(MOST_VARIABLES)
        })
        .copied()
    }

    /// From 0 to 1, how alike the statements around a variable and around a value are.
    fn fit(&self, read: NodeId, place: NodeId) -> f32 {
        let print = |version: &Version, node| {
            version.prints.get(statement(version.function.tree, node)).map(|[expanded, _]| expanded)
        };
        if print(self.here, read).is_some_and(|it| Some(it) == print(self.there, place)) {
            return 1.0;
        }
        Surroundings::of(self.here.function.tree, read)
            .likeness(&Surroundings::of(self.there.function.tree, place))
    }

    /// Whether the diff takes the statement around a variable for that around a value.
    fn are_paired(&self, read: NodeId, place: NodeId) -> bool {
        let (here, there) = (self.here.function, self.there.function);
        let partner =
            self.inventory.diff.matching.partner(here.side, here.spot(statement(here.tree, read)));
        partner == Some(there.spot(statement(there.tree, place)))
    }
}

fn statement(tree: &SyntaxTree, node: NodeId) -> NodeId {
    if tree.is(node, Roles::UNIT) { node } else { units::enclosing(tree, node) }
}

/// How many levels lie between a node and its statement.
fn depth(tree: &SyntaxTree, node: NodeId) -> usize {
    tree.ancestors(node).take(MOST_DEPTH).take_while(|&it| !tree.is(it, Roles::UNIT)).count()
}

fn is_expression(tree: &SyntaxTree, node: NodeId) -> bool {
    let is_part = Roles::BINDING | Roles::MEMBER | Roles::ARGUMENT_NAME | Roles::ARGUMENTS;
    let is_more = Roles::COMMENT | Roles::STATEMENT | Roles::BRACKETS;
    tree.is(node, Roles::NAMED) && !tree.is(node, is_part | is_more)
}
