//! Finds where a file binds names, and over which nodes each name can be seen.

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Reach, Subject, Symbol, View};
use crate::syntax::rules::Traits;
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// Patterns are followed this far up, so that absurd nesting stays cheap.
const PATTERN_DEPTH: usize = 32;
/// The value of a binding is among the first so many children of what holds it.
const HOLDER_WIDTH: usize = 32;

const OWNERS: Roles =
    Roles::FUNCTION.union(Roles::CLOSURE).union(Roles::TYPE).union(Roles::CONTAINER);

#[derive(Default)]
pub(super) struct Bindings {
    /// In the order of their first bindings.
    pub symbols: Vec<Symbol>,
    /// Each binding token with its symbol, in order.
    pub sites: Vec<(NodeId, u32)>,
    /// In the order of their starts.
    pub views: Vec<View>,
    by_key: FxHashMap<Key, u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    scope: NodeId,
    name: u64,
    /// A type may have a method and a field of one name.
    is_method: bool,
}

impl Bindings {
    /// The member of the type `holder` that `token` names.
    pub(super) fn member(&self, tree: &SyntaxTree, holder: NodeId, token: NodeId) -> Option<u32> {
        let get =
            |is_method| self.by_key.get(&Key { scope: holder, name: tree.hash(token), is_method });
        let is_called = tree.is_called(token);
        get(is_called).or_else(|| get(!is_called)).copied()
    }
}

/// A scope that the walk is in. The indices are into the stack of open scopes.
#[derive(Clone, Copy)]
struct Scope {
    node: NodeId,
    body: Option<NodeId>,
    owner: Option<usize>,
    holding_type: Option<NodeId>,
}

/// What stands around a binding token.
struct BindingSite {
    holder: NodeId,
    value: Option<NodeId>,
    /// The token is one of several that take the value apart.
    destructures: bool,
    parameters: Option<NodeId>,
    /// A list of parameters follows the name, as in a prototype.
    has_parameters: bool,
}

struct Collector<'t> {
    tree: &'t SyntaxTree,
    traits: &'t Traits,
    open: Vec<Scope>,
    /// Names that a scope has declared not to be its own.
    outer: FxHashSet<(NodeId, u64)>,
    found: Bindings,
}

pub(super) fn collect(tree: &SyntaxTree) -> Bindings {
    let mut collector = Collector {
        tree,
        traits: &tree.language().rules().traits,
        open: vec![Scope { node: SyntaxTree::ROOT, body: None, owner: None, holding_type: None }],
        outer: FxHashSet::default(),
        found: Bindings::default(),
    };
    let of_interest =
        OWNERS | Roles::SCOPE | Roles::BINDING | Roles::KEY | Roles::OUTER | Roles::ASSIGNED;
    for node in tree.nodes().skip(1).filter(|&node| tree.is(node, of_interest)) {
        collector.visit(node);
    }
    collector.found.views.sort_by_key(|view| view.nodes.start);
    collector.found.sites.sort_by_key(|site| site.0);
    collector.found
}

impl Collector<'_> {
    fn visit(&mut self, node: NodeId) {
        let (tree, roles) = (self.tree, self.tree.roles(node));
        while self.open.pop_if(|scope| !tree.contains(scope.node, node)).is_some() {}
        let around = self.open[self.open.len() - 1];
        if roles.intersects(OWNERS | Roles::SCOPE) {
            let is_owner = roles.intersects(OWNERS);
            self.open.push(Scope {
                node,
                body: is_owner.then(|| tree.child_with(node, Roles::BODY)).flatten(),
                owner: if is_owner { Some(self.open.len()) } else { around.owner },
                holding_type: if roles.contains(Roles::TYPE) {
                    Some(node)
                } else {
                    around.holding_type
                },
            });
        } else if !tree.is_leaf(node) {
            if roles.intersects(Roles::ASSIGNED | Roles::BINDING) && !roles.contains(Roles::PATTERN)
            {
                self.assign_field(node, around);
            }
        } else if roles.contains(Roles::OUTER) {
            self.outer.insert((around.node, tree.hash(node)));
        } else if roles.contains(Roles::IDENTIFIER) {
            let names_type = roles.contains(Roles::KEY)
                && tree.parent(node) == around.holding_type
                && around.body.is_some();
            if roles.contains(Roles::BINDING) || names_type {
                self.bind(node);
            }
        }
    }

    /// Where fields need no declaration, `self.x = 1` makes one.
    fn assign_field(&mut self, target: NodeId, around: Scope) {
        let tree = self.tree;
        let member =
            tree.child_with(target, Roles::MEMBER).filter(|&member| tree.follows_receiver(member));
        let (Some(name), Some(scope)) = (member, around.holding_type) else { return };
        let key = Key { scope, name: tree.hash(name), is_method: false };
        let is_property = self.found.by_key.contains_key(&Key { is_method: true, ..key });
        if is_property || self.found.symbols.last().is_some_and(|last| last.name >= name) {
            return;
        }
        let holder = tree.parent(target).unwrap_or(target);
        let value =
            tree.children(holder).take(HOLDER_WIDTH).find(|&child| tree.is(child, Roles::VALUE));
        let field = Symbol {
            name,
            subject: Subject::Field,
            reach: Reach::Member,
            owner: Some(scope),
            holder,
            value,
        };
        self.add(key, field, true);
    }

    fn bind(&mut self, name: NodeId) {
        let tree = self.tree;
        let site = site_of(tree, name);
        let scope = self.scope_for(name, &site);
        let subject = subject_of(tree, name, &site, scope);
        let is_constant = self.traits.capitals_are_constants
            && matches!(subject, Subject::Variable | Subject::Parameter)
            && (tree.parent(name) != Some(site.holder) || !tree.is(site.holder, Roles::VARIABLE))
            && tree.text(name).starts_with(char::is_uppercase);
        if is_constant || self.outer.contains(&(scope.node, tree.hash(name))) {
            return;
        }
        let is_generic = subject == Subject::Type && !tree.is(site.holder, Roles::DECLARATION);
        let reach = match scope.node {
            _ if subject == Subject::Parameter || is_generic => Reach::Local,
            _ if tree.is(name, Roles::MEMBER) => Reach::Member,
            SyntaxTree::ROOT => Reach::Global,
            node if tree.is(node, Roles::TYPE | Roles::CONTAINER) => Reach::Member,
            _ => Reach::Local,
        };
        // The parameters of a prototype are seen only in their list.
        let extent = site
            .parameters
            .filter(|_| subject == Subject::Parameter && !is_function(tree, scope.node));
        let extent = extent.unwrap_or(scope.node);
        let is_method =
            subject == Subject::Function && (reach == Reach::Member || self.traits.bare_methods);
        let key = Key { scope: extent, name: tree.hash(name), is_method };
        let is_in_order =
            reach == Reach::Local && matches!(subject, Subject::Variable | Subject::Parameter);
        let rebinds = !is_in_order || self.traits.assignment_declares || self.traits.hoists;
        let owner = scope.owner.map(|index| self.open[index].node);
        let value = site.value.filter(|_| !site.destructures);
        let is_new = self.add(
            key,
            Symbol { name, subject, reach, owner, holder: site.holder, value },
            rebinds,
        );

        let is_bare = reach != Reach::Member
            || is_method && self.traits.bare_methods
            || !is_method && (self.traits.implicit_receiver || subject != Subject::Field);
        if is_new && is_bare {
            let start = if is_in_order && (subject == Subject::Parameter || !self.traits.hoists) {
                // In `let x = x + 1` the value still sees the earlier `x`.
                site.value.map_or(name, |value| tree.after(value).max(name))
            } else {
                scope.body.filter(|&body| body < name).unwrap_or(scope.node)
            };
            let symbol = self.found.symbols.len() as u32 - 1;
            self.found.views.push(View { symbol, is_method, nodes: start..tree.after(extent) });
        }
    }

    /// Records a binding, and says whether it made a new symbol.
    fn add(&mut self, key: Key, symbol: Symbol, rebinds: bool) -> bool {
        let Bindings { symbols, sites, by_key, .. } = &mut self.found;
        // The alternatives of one pattern bind the same variable.
        let is_same = |&index: &u32| rebinds || symbols[index as usize].holder == symbol.holder;
        let earlier = by_key.get(&key).copied().filter(is_same);
        sites.push((symbol.name, earlier.unwrap_or(symbols.len() as u32)));
        if earlier.is_none() {
            by_key.insert(key, symbols.len() as u32);
            symbols.push(symbol);
        }
        earlier.is_none()
    }

    fn scope_for(&self, name: NodeId, site: &BindingSite) -> Scope {
        let tree = self.tree;
        let mut index = self.open.len() - 1;
        if tree.is(name, Roles::ASSIGNED) {
            // It is the variable that its function has declared, or else one that outlives the call.
            let key =
                |scope: &Scope| Key { scope: scope.node, name: tree.hash(name), is_method: false };
            let takes_it = |scope: &Scope| {
                tree.is(scope.node, Roles::TYPE | Roles::CONTAINER)
                    || self.found.by_key.contains_key(&key(scope))
            };
            let inner = self.open.iter().rev().take(PATTERN_DEPTH).position(takes_it);
            index -= inner.unwrap_or(index);
        } else if tree.is(site.holder, Roles::HOISTED) {
            index = self.open[index].owner.unwrap_or(0);
        } else if site.parameters.is_none()
            && tree.is(site.holder, OWNERS.difference(Roles::CLOSURE))
        {
            // A declaration's name belongs outside it, and outside any header that it stands in.
            let is_in_header = |scope: &Scope| {
                scope.node == site.holder
                    || tree.is(scope.node, Roles::TYPE) && scope.body.is_none_or(|body| name < body)
            };
            index -= self
                .open
                .iter()
                .rev()
                .take(PATTERN_DEPTH)
                .take_while(|scope| is_in_header(scope))
                .count();
        }
        self.open[index]
    }
}

impl SyntaxTree {
    /// The value that the binding `token` is given, if it stands in a plain declaration or assignment.
    pub(crate) fn assigned_value(&self, token: NodeId) -> Option<NodeId> {
        let site = site_of(self, token);
        site.value.filter(|_| !site.destructures && self.is(site.holder, Roles::VARIABLE))
    }
}

fn is_function(tree: &SyntaxTree, node: NodeId) -> bool {
    tree.is(node, Roles::FUNCTION | Roles::CLOSURE)
}

fn site_of(tree: &SyntaxTree, name: NodeId) -> BindingSite {
    let mut site = BindingSite {
        holder: name,
        value: None,
        destructures: false,
        parameters: None,
        has_parameters: false,
    };
    let is_pattern = |node| tree.roles(node).contains(Roles::BINDING | Roles::PATTERN);
    for node in tree.ancestors(name).take(PATTERN_DEPTH) {
        let below = std::mem::replace(&mut site.holder, node);
        if tree.is(node, Roles::PARAMETERS) {
            site.parameters = Some(node);
            return site;
        }
        let children = tree.children(node).take(HOLDER_WIDTH);
        if site.value.is_none() {
            site.value = children.clone().find(|&child| tree.is(child, Roles::VALUE));
            site.destructures |=
                site.value.is_none() && tree.is(node, Roles::DESTRUCTURES) && tree.size(node) > 2;
        }
        if !is_pattern(node) {
            break;
        }
        site.has_parameters |=
            below == name && children.clone().any(|child| tree.is(child, Roles::PARAMETERS));
    }
    if !tree.is(site.holder, OWNERS) {
        site.parameters = tree.parent(site.holder).filter(|&list| tree.is(list, Roles::PARAMETERS));
    }
    site
}

fn subject_of(tree: &SyntaxTree, name: NodeId, site: &BindingSite, scope: Scope) -> Subject {
    let in_type = tree.is(scope.node, Roles::TYPE);
    let is_shared =
        scope.node == SyntaxTree::ROOT || tree.is(scope.node, Roles::TYPE | Roles::CONTAINER);
    let is_closure = site.value.is_some_and(|value| tree.is(value, Roles::CLOSURE));
    if let Some(list) = site.parameters {
        // The parameters of a record are its fields.
        if in_type && tree.parent(list) == Some(scope.node) {
            Subject::Field
        } else {
            Subject::Parameter
        }
    } else if tree.ancestors(name).take(PATTERN_DEPTH).any(|node| tree.is(node, Roles::IMPORT)) {
        Subject::Import
    } else if tree.is(site.holder, Roles::TYPE) || tree.is(name, Roles::TYPE_NAME) {
        Subject::Type
    } else if tree.is(site.holder, Roles::CONTAINER) {
        Subject::Module
    } else if tree.is(site.holder, Roles::FUNCTION)
        || is_shared && (site.has_parameters || is_closure)
    {
        Subject::Function
    } else if in_type || tree.is(site.holder, Roles::FIELD) {
        Subject::Field
    } else if is_function(tree, scope.node) && scope.body.is_none_or(|body| name < body) {
        Subject::Parameter
    } else {
        Subject::Variable
    }
}
