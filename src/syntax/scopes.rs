//! Resolves each identifier of a file to what it names, from the roles of the nodes alone.

use std::iter::successors;

use rustc_hash::FxHashMap;

use super::bindings::{self, Bindings};
use super::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Subject {
    Function,
    Type,
    Module,
    /// The local name of something imported.
    Import,
    Field,
    Parameter,
    Variable,
}

impl Subject {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Function => "function",
            Self::Type => "type",
            Self::Module => "module",
            Self::Import => "import",
            Self::Field => "field",
            Self::Parameter => "parameter",
            Self::Variable => "variable",
        }
    }
}

/// From where a name can be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Only in its scope, so that all its uses are known.
    Local,
    /// Through the type or module that holds it.
    Member,
    /// In its file, and wherever that is imported.
    Global,
}

/// One named thing. Two locals called `i` are two symbols.
#[derive(Clone, Debug)]
pub(crate) struct Symbol {
    /// The token that first binds it, which also tells it from all others in the file.
    pub name: NodeId,
    pub subject: Subject,
    pub reach: Reach,
    /// The innermost function, closure, type or container that it belongs to.
    pub owner: Option<NodeId>,
    /// The declaration, assignment or clause that `name` stands in.
    pub holder: NodeId,
    /// What it is first given, unless it gets only a part of that.
    pub value: Option<NodeId>,
}

/// An identifier that names a symbol of its file.
#[derive(Clone, Copy, Debug)]
struct Mention {
    token: NodeId,
    symbol: u32,
    binds: bool,
    /// The next mention of the same symbol.
    next: Option<u32>,
}

/// The symbols of one file. Building them takes two passes over its nodes.
#[derive(Debug)]
pub(crate) struct Scopes {
    symbols: Vec<Symbol>,
    first_mentions: Vec<Option<u32>>,
    mentions: Vec<Mention>,
}

impl Scopes {
    pub(super) fn of(tree: &SyntaxTree) -> Self {
        let bindings = bindings::collect(tree);
        let mut mentions = resolve(tree, &bindings);
        let mut first_mentions = vec![None; bindings.symbols.len()];
        for (index, mention) in mentions.iter_mut().enumerate().rev() {
            mention.next = first_mentions[mention.symbol as usize].replace(index as u32);
        }
        Self { symbols: bindings.symbols, first_mentions, mentions }
    }

    fn mention(&self, token: NodeId) -> Option<&Mention> {
        let index = self.mentions.binary_search_by_key(&token, |mention| mention.token).ok()?;
        Some(&self.mentions[index])
    }

    /// What `token` names; `None` if that is declared elsewhere, or depends on the type of a value.
    pub(crate) fn symbol(&self, token: NodeId) -> Option<&Symbol> {
        self.mention(token).map(|mention| &self.symbols[mention.symbol as usize])
    }

    /// Whether `token` declares its symbol, or assigns it in a language without declarations.
    pub(crate) fn binds(&self, token: NodeId) -> bool {
        self.mention(token).is_some_and(|mention| mention.binds)
    }

    /// Every token that names `symbol`, in order.
    pub(crate) fn mentions(&self, symbol: &Symbol) -> impl Iterator<Item = NodeId> + Clone {
        let first =
            self.mention(symbol.name).and_then(|it| self.first_mentions[it.symbol as usize]);
        successors(first, |&index| self.mentions[index as usize].next)
            .map(|index| self.mentions[index as usize].token)
    }

    /// The tokens that name `symbol` without binding it.
    pub(crate) fn uses(&self, symbol: &Symbol) -> impl Iterator<Item = NodeId> + Clone {
        self.mentions(symbol).filter(|&token| !self.binds(token))
    }

    /// The symbols that are first bound within `node`, in order.
    pub(crate) fn symbols_in(&self, tree: &SyntaxTree, node: NodeId) -> &[Symbol] {
        let before = |end| self.symbols.partition_point(|symbol| symbol.name < end);
        &self.symbols[before(node)..before(tree.after(node))]
    }
}

/// Sweeps the tokens, and keeps for each name a stack of the symbols that have come into view.
fn resolve(tree: &SyntaxTree, bindings: &Bindings) -> Vec<Mention> {
    let mut views = bindings.views.iter().peekable();
    let mut sites = bindings.sites.iter().peekable();
    let mut in_view = FxHashMap::<u64, Vec<(u32, NodeId)>>::default();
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
            in_view.entry(name).or_default().push((view.symbol, view.nodes.end));
        }
        let site = sites.next_if(|site| site.0 == token);
        let symbol = if let Some(&(_, symbol)) = site {
            Some(symbol)
        } else if roles.contains(Roles::MEMBER) {
            while types.pop_if(|&mut holder| !tree.contains(holder, token)).is_some() {}
            let holder = types.last().filter(|_| tree.follows_receiver(token));
            holder.and_then(|&holder| bindings.member(tree, holder, token))
        } else if roles.contains(Roles::ARGUMENT_NAME) || is_unparsed_member(tree, token) {
            None
        } else {
            in_view.get_mut(&tree.hash(token)).and_then(|stack| {
                while stack.pop_if(|&mut (_, end)| end <= token).is_some() {}
                stack.last().map(|&(symbol, _)| symbol)
            })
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
        && matches!(tree.text(NodeId(token.0 - 1)), "." | "::")
}

impl SyntaxTree {
    /// Whether `token` is a name by which a method knows its own object.
    pub(crate) fn is_receiver(&self, token: NodeId) -> bool {
        let receivers = &self.language().rules().traits.receivers;
        self.is_leaf(token) && receivers.iter().any(|name| name == self.text(token))
    }

    /// Whether `member` is the `x` of `self.x`.
    pub(super) fn follows_receiver(&self, member: NodeId) -> bool {
        let object = self.parent(member).map(|parent| NodeId(parent.0 + 1));
        object.is_some_and(|object| object != member && self.is_receiver(object))
    }

    /// Whether `token` is the name that a call goes to: `f` in `f()` and in `a.f()`.
    pub(crate) fn is_called(&self, token: NodeId) -> bool {
        let is_callee = |parent| self.is(parent, Roles::CALLEE);
        self.is(token, Roles::CALLEE)
            || self.is(token, Roles::MEMBER) && self.parent(token).is_some_and(is_callee)
    }
}
