//! Finds functions that were extracted or inlined. Each is the other, read from the opposite side.
//!
//! A *helper* is a function that is on one side only. It was extracted or inlined if a function
//! calls it on that side, and on the other side has the helper's code instead.

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{Item, Survey};
use super::likeness::{Bag, is_code, is_telling, join};
use super::{Refactoring, RefactoringKind, facing};
use crate::diff::{Side, Subject};
use crate::syntax::{Reach, Roles};
use crate::tree::NodeId;

/// How many helpers of one name are tried for a call.
const MOST_NAMESAKES: usize = 8;
/// How many helpers are tried for a caller through other helpers.
const MOST_INDIRECT: usize = 16;

/// The functions that were extracted, if `side` is the new one, or else inlined.
pub(super) fn find(survey: &Survey, side: Side) -> Vec<Refactoring> {
    if survey.lone[side].is_empty() {
        return Vec::new();
    }
    let helpers = Helpers::of(&survey.lone[side]);
    let mut statements = FxHashMap::default();
    let mut found = Vec::new();
    for function in &survey.edited {
        let (caller, whole) = (function[side], function[side.other()]);
        let mut called: Vec<_> = helpers.called_by(caller).collect();
        if called.is_empty() {
            continue;
        }
        let mut lacking: Bag =
            statements_of(whole).into_iter().flatten().map(|pair| pair.hash).collect();
        for pair in statements_of(caller).into_iter().flatten() {
            lacking.take(pair.hash);
        }
        let (mut tried, mut next, most) = (FxHashSet::default(), 0, called.len() + MOST_INDIRECT);
        while let Some(&index) = called.get(next) {
            next += 1;
            let helper = helpers.all[index];
            if !tried.insert(index) || helper.holds(caller.spot(caller.declaration.node)) {
                continue;
            }
            let statements = statements.entry(index).or_insert_with(|| statements_of(helper));
            if supplies(statements, &lacking) {
                found.push(describe(side, helper, whole));
            }
            called.extend(helpers.called_by(helper).take(most - called.len()));
        }
    }
    found
}

fn describe(side: Side, helper: Item, whole: Item) -> Refactoring {
    let (name, host) = (helper.name(), whole.name());
    let (kind, message) = match side {
        Side::New => {
            (RefactoringKind::Extract, format!("extracted function `{name}` from `{host}`"))
        }
        Side::Old => (RefactoringKind::Inline, format!("inlined function `{name}` into `{host}`")),
    };
    Refactoring::new(kind, Subject::Function, facing(side, helper.into(), whole.into()), message)
}

struct Helpers<'s, 'd> {
    all: &'s [Item<'d>],
    /// In the order of the files.
    by_name: FxHashMap<&'d str, Vec<usize>>,
}

impl<'s, 'd> Helpers<'s, 'd> {
    fn of(all: &'s [Item<'d>]) -> Self {
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        for (index, &helper) in
            all.iter().enumerate().filter(|(_, helper)| helper.declaration.body.is_some())
        {
            by_name.entry(helper.name()).or_default().push(index);
            let constructors = &helper.tree.language().rules().traits.constructors;
            if let Some(parent) =
                helper.parent().filter(|_| constructors.iter().any(|name| name == helper.name()))
            {
                by_name.entry(parent.name()).or_default().push(index);
            }
        }
        Self { all, by_name }
    }

    /// The helpers that `caller` may call, going by their names. One in its own file hides the others.
    fn called_by(&self, caller: Item<'d>) -> impl Iterator<Item = usize> {
        let tree = caller.tree;
        let calls = caller
            .own_nodes()
            .filter(move |&node| tree.is(node, Roles::IDENTIFIER) && tree.is_called(node));
        calls.filter_map(move |call| self.by_name.get(tree.text(call))).flat_map(move |namesakes| {
            let before = |file| namesakes.partition_point(|&index| self.all[index].file < file);
            let near = &namesakes[before(caller.file)..before(caller.file + 1)];
            (if near.is_empty() { namesakes } else { near }).iter().copied().take(MOST_NAMESAKES)
        })
    }
}

/// Two neighbouring tokens, with all local names made alike since a helper has its own.
#[derive(Clone, Copy)]
struct Pair {
    hash: u64,
    /// It has a constant, or a name that is not local.
    is_telling: bool,
}

/// The pairs of each statement and each head of a compound statement.
fn statements_of(function: Item) -> Vec<Vec<Pair>> {
    let (tree, scopes) = (function.tree, function.tree.scopes());
    let mut statements = vec![Vec::new()];
    let mut previous = None;
    let nodes = function.declaration.body.into_iter().flat_map(|body| tree.subtree(body));
    for node in nodes {
        if tree.is(node, Roles::UNIT) {
            statements.push(Vec::new());
            previous = None;
        }
        if !is_code(tree, node) || is_return(function, node) {
            continue;
        }
        let is_local = scopes.symbol(node).is_some_and(|symbol| symbol.reach == Reach::Local)
            && !tree.is_receiver(node);
        let token = if is_local { (0, false) } else { (tree.hash(node), is_telling(tree, node)) };
        if let (Some((hash, is_telling)), Some(statement)) =
            (previous.replace(token), statements.last_mut())
        {
            statement.push(Pair { hash: join(hash, token.0), is_telling: is_telling || token.1 });
        }
    }
    statements.retain(|statement| !statement.is_empty());
    statements
}

/// A helper returns what its caller used to assign or pass on.
fn is_return(function: Item, token: NodeId) -> bool {
    function.tree.is(NodeId(token.0 - 1), Roles::RETURN)
}

/// Whether a helper's statements are largely the code that its caller lacks.
fn supplies(statements: &[Vec<Pair>], lacking: &Bag) -> bool {
    let mut used = FxHashMap::<u64, usize>::default();
    let (mut total, mut supplied, mut telling) = (0, 0, 0);
    for statement in statements {
        let mut is_lacking = |pair: &&Pair| {
            let used = used.entry(pair.hash).or_default();
            *used += 1;
            *used <= lacking.count(pair.hash)
        };
        let shared: Vec<_> = statement.iter().filter(|pair| is_lacking(pair)).collect();
        total += statement.len();
        if shared.len() as f32 >= 0.6 * statement.len() as f32 {
            supplied += shared.len();
            telling += shared.iter().filter(|pair| pair.is_telling).count();
        }
    }
    let is_distinct = telling >= 2 || supplied >= 4 && supplied == total;
    is_distinct && supplied as f32 >= 0.4 * total.min(lacking.len().max(total / 4)) as f32
}
