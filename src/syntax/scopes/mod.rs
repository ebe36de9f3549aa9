//! Resolves each identifier of a file to what it names, from the roles of the nodes alone.

mod bindings;
mod members;
mod model;

use rustc_hash::FxHashMap;

use self::bindings::Bindings;
use self::model::Mention;
pub(crate) use self::model::{Reach, Scopes, Subject, Symbol};
use super::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// A call without a receiver is looked up in so many of the types around it.
const OUTER_TYPES: usize = 8;

impl SyntaxTree {
    /// What the identifiers name, worked out when first needed, in two passes over the nodes.
    pub(crate) fn scopes(&self) -> &Scopes {
        self.scopes.get_or_init(|| {
            let bindings = bindings::collect(self);
            let mentions = resolve(self, &bindings);
            Scopes::new(bindings.symbols, bindings.views, mentions)
        })
    }
}

/// Sweeps the tokens, and keeps for each name a stack of the symbols that have come into view.
fn resolve(tree: &SyntaxTree, bindings: &Bindings) -> Vec<Mention> {
    let mut views = bindings.views.iter().peekable();
    let mut sites = bindings.sites.iter().peekable();
    let mut in_view = FxHashMap::<(u64, bool), Vec<(u32, NodeId)>>::default();
    let traits = &tree.language().rules().traits;
    let bare_methods = traits.bare_methods;
    let mut types = Vec::new();
    let mut mentions = Vec::new();
    for token in tree.nodes() {
        let roles = tree.roles(token);
        if roles.intersects(Roles::TYPE | Roles::CONTAINER) {
            types.push(token);
        }
        if !roles.contains(Roles::IDENTIFIER) || !tree.is_leaf(token) {
            continue;
        }
        while let Some(view) = views.next_if(|view| view.nodes.start <= token) {
            let name = tree.hash(bindings.symbols[view.symbol as usize].name);
            in_view.entry((name, view.is_method)).or_default().push((view.symbol, view.nodes.end));
        }
        let site = sites.next_if(|site| site.0 == token);
        let symbol = if let Some(&(_, symbol)) = site {
            Some(symbol)
        } else if roles.contains(Roles::MEMBER) {
            while types.pop_if(|&mut holder| !tree.contains(holder, token)).is_some() {}
            let holders = match () {
                _ if tree.follows_receiver(token) => 1,
                _ if traits.implicit_receiver && tree.is_bare_call(token) => OUTER_TYPES,
                _ => 0,
            };
            types.iter().rev().take(holders).find_map(|&it| bindings.member(tree, it, token))
        } else if roles.contains(Roles::ARGUMENT_NAME) || is_unparsed_member(tree, token) {
            None
        } else {
            let mut innermost = |is_method| {
                let stack = in_view.get_mut(&(tree.hash(token), is_method))?;
                while stack.pop_if(|&mut (_, end)| end <= token).is_some() {}
                stack.last().map(|&(symbol, _)| symbol)
            };
            let is_called = bare_methods && roles.contains(Roles::CALLEE);
            innermost(is_called).or_else(|| bare_methods.then(|| innermost(!is_called))?)
        };
        let is_named =
            |&symbol: &u32| tree.text(bindings.symbols[symbol as usize].name) == tree.text(token);
        if let Some(symbol) = symbol.filter(is_named) {
            mentions.push(Mention { token, symbol, binds: site.is_some(), next: None });
        }
    }
    mentions
}

/// Among a macro's tokens, only the token before a name shows that it is a member.
fn is_unparsed_member(tree: &SyntaxTree, token: NodeId) -> bool {
    tree.parent(token).is_some_and(|parent| tree.is(parent, Roles::TOKENS))
        && MARKS.selectors.contains(tree.text(NodeId(token.0 - 1)))
}
