//! Tells whether a moved declaration passes something whose order is behaviour.
//!
//! ```text
//! @app.get("/users/me")           @app.get("/users/{id}")
//! def me(): …               to    def user(id): …             now takes "/users/me" too
//! @app.get("/users/{id}")         @app.get("/users/me")
//! def user(id): …                 def me(): …
//! ```

use rustc_hash::FxHashMap;

use crate::diff::{Diff, Side, Sides, Spot, units};
use crate::syntax::{DeclarationKind, Roles, SyntaxTree};
use crate::tree::NodeId;

/// A move past more statements than this is shown, and they are not searched for its name.
const MOST_STATEMENTS: usize = 256;

/// What the place of a unit among its siblings can mean.
#[derive(Clone, Copy, PartialEq)]
enum Sort {
    /// A function or type, with the token of its name.
    Free(NodeId),
    /// The same with an attribute that runs.
    Decorated(NodeId),
    /// A statement, a clause, a field or a variable.
    Ordered,
    /// A comment, a sign, or a key of data.
    Inert,
}

pub(super) struct Order<'d> {
    diff: &'d Diff,
    /// For an old and a new parent, the children that went from the one to the other.
    siblings: FxHashMap<Sides<Spot>, Vec<(Sides<NodeId>, Sort)>>,
}

impl<'d> Order<'d> {
    pub(super) fn new(diff: &'d Diff) -> Self {
        Self { diff, siblings: FxHashMap::default() }
    }

    /// Whether a moved unit is still before and after all that matters to it.
    pub(super) fn is_kept(&mut self, root: Sides<Spot>) -> bool {
        let matching = &self.diff.matching;
        let end = |side: Side| {
            let tree = matching.tree(side, root[side].file)?;
            Some((tree, Spot { node: tree.parent(root[side].node)?, ..root[side] }))
        };
        let Some(ends) = Sides::from_fn(end).transposed() else { return true };
        let (trees, parents) = (ends.map(|it| it.0), ends.map(|it| it.1));
        let siblings = self.siblings.entry(parents).or_insert_with(|| {
            let pairs = trees.old.children(parents.old.node).filter_map(|old| {
                let new = matching.partner(Side::Old, Spot { node: old, ..parents.old })?;
                let is_sibling = new.file == parents.new.file
                    && trees.new.parent(new.node) == Some(parents.new.node);
                is_sibling.then(|| (Sides { old, new: new.node }, sort(trees.new, new.node)))
            });
            pairs.filter(|it| it.1 != Sort::Inert).collect()
        });
        let (tree, ours, mut searches) = (trees.new, sort(trees.new, root.new.node), 0);
        let runs_in_order = tree.language().rules().modules.order_counts;
        let mut uses = |unit: NodeId, name: NodeId| {
            searches += 1;
            let mut tokens = units::own_tokens(tree, unit);
            searches > MOST_STATEMENTS || tokens.any(|it| tree.hash(it) == tree.hash(name))
        };
        let mut passed =
            siblings.iter().filter(|(it, _)| (it.old < root.old.node) != (it.new < root.new.node));
        !passed.any(|&(sibling, theirs)| match (ours, theirs) {
            (Sort::Inert, _) | (_, Sort::Inert) => false,
            (Sort::Ordered, Sort::Ordered)
            | (Sort::Decorated(_), Sort::Decorated(_) | Sort::Ordered) => true,
            (Sort::Ordered, Sort::Decorated(_)) => true,
            (Sort::Ordered, Sort::Free(name)) => runs_in_order && uses(root.new.node, name),
            (Sort::Free(name), Sort::Ordered) => runs_in_order && uses(sibling.new, name),
            // The clauses of one function, or a definition that replaces another.
            (Sort::Free(a) | Sort::Decorated(a), Sort::Free(b) | Sort::Decorated(b)) => {
                runs_in_order && tree.hash(a) == tree.hash(b)
            }
        })
    }
}

fn sort(tree: &SyntaxTree, node: NodeId) -> Sort {
    if !tree.is(node, Roles::UNIT) || tree.is(node, Roles::COMMENT | Roles::HEADING) {
        return Sort::Inert;
    }
    let Some(declared) = tree.declaration_of(node) else { return Sort::Ordered };
    let is_decorated = tree.language().rules().traits.attributes_run
        && tree.child_with(node, Roles::ATTRIBUTE).is_some();
    match declared.kind {
        DeclarationKind::Entry => Sort::Inert,
        DeclarationKind::Field | DeclarationKind::Variable => Sort::Ordered,
        _ if is_decorated => Sort::Decorated(declared.name),
        _ => Sort::Free(declared.name),
    }
}

/// Whether a node declares, and does nothing else. A block of declarations and imports counts.
pub(super) fn is_declarative(tree: &SyntaxTree, node: NodeId) -> bool {
    let declares = |it| {
        !tree.is(it, Roles::UNIT)
            || tree.is(it, Roles::COMMENT | Roles::IMPORT)
            || tree.declaration_of(it).is_some()
    };
    if declares(node) {
        return true;
    }
    let is_in_function =
        tree.ancestors(node).any(|it| tree.is(it, Roles::FUNCTION | Roles::CLOSURE));
    let mut parts = units::surface(tree, node)
        .skip(1)
        .filter(|&it| tree.is(it, Roles::UNIT) || tree.declaration_of(it).is_some());
    !is_in_function
        && parts.clone().any(|it| tree.declaration_of(it).is_some())
        && !units::surface(tree, node).any(|it| tree.is(it, Roles::CLOSURE))
        && parts.all(declares)
}
