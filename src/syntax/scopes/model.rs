//! The symbols of a file, and the tokens that mention each.

use std::iter::successors;
use std::ops::Range;

use crate::syntax::shape::Shape;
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
pub(super) struct Mention {
    pub token: NodeId,
    pub symbol: u32,
    pub binds: bool,
    /// The next mention of the same symbol.
    pub next: Option<u32>,
}

/// The nodes in which a bare name means this symbol, unless a later view hides it.
#[derive(Debug)]
pub(super) struct View {
    pub symbol: u32,
    pub is_method: bool,
    pub nodes: Range<NodeId>,
}

/// The symbols of one file.
#[derive(Debug)]
pub(crate) struct Scopes {
    symbols: Vec<Symbol>,
    /// In the order of their starts.
    views: Vec<View>,
    first_mentions: Vec<Option<u32>>,
    mentions: Vec<Mention>,
}

impl Scopes {
    /// Links the mentions of each symbol. They come in the order of their tokens.
    pub(super) fn new(symbols: Vec<Symbol>, views: Vec<View>, mut mentions: Vec<Mention>) -> Self {
        let mut first_mentions = vec![None; symbols.len()];
        for (index, mention) in mentions.iter_mut().enumerate().rev() {
            mention.next = first_mentions[mention.symbol as usize].replace(index as u32);
        }
        Self { symbols, views, first_mentions, mentions }
    }

    fn mention(&self, token: NodeId) -> Option<&Mention> {
        let index = self.mentions.binary_search_by_key(&token, |mention| mention.token).ok()?;
        Some(&self.mentions[index])
    }

    /// What `token` names; `None` if that is declared elsewhere, or depends on the type of a value.
    pub(crate) fn symbol(&self, token: NodeId) -> Option<&Symbol> {
        self.mention(token).map(|mention| &self.symbols[mention.symbol as usize])
    }

    /// The symbols that a bare name could mean at `node`, of which an earlier one hides a later.
    pub(crate) fn in_view(&self, node: NodeId) -> impl Iterator<Item = &Symbol> {
        let begun = &self.views[..self.views.partition_point(|it| it.nodes.start <= node)];
        let open = begun.iter().rev().filter(move |it| node < it.nodes.end);
        open.map(|it| &self.symbols[it.symbol as usize])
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

    /// The symbols that are first bound within `node`, in order.
    pub(crate) fn symbols_in(&self, tree: &Shape, node: NodeId) -> &[Symbol] {
        let before = |end| self.symbols.partition_point(|symbol| symbol.name < end);
        &self.symbols[before(node)..before(tree.after(node))]
    }
}
