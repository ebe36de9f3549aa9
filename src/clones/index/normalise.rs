//! Reduces a syntax tree to what two copies have in common whoever formatted them.
//!
//! Comments, attributes, imports and punctuation go, a node that only wraps another gives way to it,
//! and a literal table becomes one leaf.
//!
//! ```text
//! before   x = f('a', (b),)  # why
//! after    assignment{VARIABLE = call{WORD arguments{STRING VARIABLE}}}
//! ```

use super::nodes::{Node, Shape, Statement};
use crate::clones::hash::{mix, mix_bytes, short};
use crate::syntax::{MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

/// From this many syntax nodes on, a table is data. Inside a function a small one is part of the logic.
const TABLE_SIZE: usize = 24;
const TABLE_SIZE_IN_FUNCTION: usize = 80;
/// With this many entries a table is data whatever they are.
const TABLE_ENTRIES: usize = 6;

/// A call is data only with this many constants for each name, since most calls have some.
const CONSTANTS_PER_NAME: usize = 2;
/// A table is judged by this many times its least size, so that nested tables are not quadratic.
const TABLE_SAMPLES: usize = 4;
/// Kinds from here on are special values, too sparse for a table.
const TABULATED_KINDS: usize = 1 << 12;

/// Where hashes start, so that a name and a string with one text differ. Fingerprints depend on them.
const NAME_SALT: u64 = 1;
const STRING_SALT: u64 = 2;
const NUMBER_SALT: u64 = 3;
const KIND_SALT: u64 = 4;
const TABLE_SALT: u64 = 5;

const UNSAID: Roles = Roles::COMMENT.union(Roles::ATTRIBUTE).union(Roles::OPTIONAL);
const CALLABLE: Roles = Roles::FUNCTION.union(Roles::CLOSURE);

/// The nodes of a forest whose roots are all statements, and the statements.
pub(super) fn normalise(tree: &SyntaxTree) -> (Vec<Node>, Vec<Statement>) {
    let mut walk = Walk {
        tree,
        nodes: Vec::with_capacity(tree.len() / 2),
        statements: Vec::new(),
        open: Vec::new(),
        shapes: Vec::new(),
        statement: None,
        last_statement: None,
        last_token: "",
        last_end: 0,
        function_end: SyntaxTree::ROOT,
        next_code: SyntaxTree::ROOT,
        unwrapped: None,
        concatenations: Vec::new(),
    };
    let mut node = NodeId(1);
    while node.index() < tree.len() {
        node = walk.visit(node);
        while let Some(open) = walk.open.pop_if(|open| open.end <= node) {
            walk.close(&open);
        }
        while walk.concatenations.pop_if(|last| tree.after(*last) <= node).is_some() {}
    }
    // Copies, since the allocator does not shrink a block by less than half.
    (walk.nodes.to_vec(), walk.statements.to_vec())
}

struct Walk<'a> {
    tree: &'a SyntaxTree,
    nodes: Vec<Node>,
    statements: Vec<Statement>,
    open: Vec<Unclosed>,
    /// By kind, as far as they have been needed.
    shapes: Vec<Option<Shape>>,
    /// The innermost statement that is open.
    statement: Option<u32>,
    /// The statement that has just ended, if no node has ended since.
    last_statement: Option<u32>,
    last_token: &'a str,
    last_end: u32,
    function_end: NodeId,
    /// The next function or block, which no literal table holds.
    next_code: NodeId,
    /// The expression whose braces were dropped, and which is then no statement.
    unwrapped: Option<NodeId>,
    /// The runs of adjacent strings that are open.
    concatenations: Vec<NodeId>,
}

/// A node or a statement that lasts until the syntax node `end`.
struct Unclosed {
    end: NodeId,
    index: usize,
    is_statement: bool,
}

impl<'a> Walk<'a> {
    /// Takes in a node, and returns the next one to visit.
    fn visit(&mut self, node: NodeId) -> NodeId {
        let tree = self.tree;
        let (roles, after) = (tree.roles(node), tree.after(node));
        let in_function = node < self.function_end;
        if roles.intersects(UNSAID) || roles.contains(Roles::IMPORT) && !in_function {
            if roles.contains(Roles::OPTIONAL) {
                self.last_end = tree.range(node).end as u32;
            }
            return after;
        }
        let is_unit = roles.contains(Roles::UNIT) && self.unwrapped != Some(node);
        if is_unit && self.is_preamble(node) {
            return after;
        }
        // What did not parse can leave anything at the top.
        if is_unit || self.statement.is_none() {
            self.open_statement(node);
        }
        if tree.is_leaf(node) {
            self.token(node, roles);
        } else if roles.contains(Roles::IMPORT)
            || roles.intersects(Roles::TABLE | Roles::ARGUMENTS) && self.is_data(node)
        {
            self.leaf(node, Shape::LITERAL, self.hash_tokens(node));
        } else {
            if roles.intersects(CALLABLE) {
                self.function_end = self.function_end.max(after);
            }
            self.inner(node, roles);
            return NodeId(node.0 + 1);
        }
        after
    }

    /// The children that mean something, with their punctuation.
    fn parts(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone + use<'a> {
        let tree = self.tree;
        let ends_statement =
            move |child| tree.is_leaf(child) && tree.text(child) == MARKS.terminator;
        tree.children(node).filter(move |&child| !tree.is(child, UNSAID) && !ends_statement(child))
    }

    /// Whether a statement is a documentation string, or an import that is written as a call.
    fn is_preamble(&self, statement: NodeId) -> bool {
        let tree = self.tree;
        let importers = &tree.language().rules().traits.importers;
        let imports =
            |node| tree.is(node, Roles::CALLEE) && importers.iter().any(|it| it == tree.text(node));
        only(self.parts(statement)).is_some_and(|part| tree.is(part, Roles::INDENTED_TEXT))
            || !importers.is_empty()
                && self.statement.is_none()
                && tree.subtree(statement).take_while(|&node| !tree.is(node, CALLABLE)).any(imports)
    }

    fn open_statement(&mut self, node: NodeId) {
        let first = self.parts(node).next().unwrap_or(node);
        let (position, index) = (self.nodes.len() as u32, self.statements.len());
        let is_outer_function = self.tree.is(node, Roles::FUNCTION) && node >= self.function_end;
        let declaration = is_outer_function.then(|| self.tree.declaration_of(node)).flatten();
        self.statements.push(Statement {
            function: declaration.map(|it| short(mix_bytes(0, self.tree.text(it.name).bytes()))),
            has_signature: self.tree.is(node, Roles::FUNCTION | Roles::TYPE | Roles::CONTAINER),
            nodes: position..position,
            bytes: self.tree.range(first).start as u32..0,
            parent: self.statement.replace(index as u32),
            previous: self.last_statement.take(),
            ..Statement::default()
        });
        self.open.push(Unclosed { end: self.tree.after(node), index, is_statement: true });
    }

    fn close(&mut self, open: &Unclosed) {
        let position = self.nodes.len() as u32;
        if !open.is_statement {
            self.nodes[open.index].size = position - open.index as u32;
            self.last_statement = None;
            return;
        }
        let statement = &mut self.statements[open.index];
        (statement.nodes.end, statement.bytes.end) = (position, self.last_end);
        let (previous, is_empty) = (statement.previous, statement.nodes.is_empty());
        self.statement = statement.parent;
        self.last_statement = if is_empty { previous } else { Some(open.index as u32) };
        if is_empty {
            self.statements.truncate(open.index);
        } else if let Some(previous) = previous {
            self.statements[previous as usize].next = self.last_statement;
        }
    }

    fn token(&mut self, node: NodeId, roles: Roles) {
        let text = self.tree.text(node);
        let previous = std::mem::replace(&mut self.last_token, text);
        let is_member = MARKS.selectors.contains(previous)
            || self.tree.source()[self.tree.range(node).end..].starts_with(&MARKS.path_separator)
                && roles.contains(Roles::IDENTIFIER);
        let hash = || mix_bytes(NAME_SALT, text.bytes());
        if MARKS.punctuation.contains(text) || self.is_piece(node, roles) {
            self.last_end = self.tree.range(node).end as u32;
        } else if roles.contains(Roles::STRING) {
            self.leaf(node, Shape::STRING, hash_string(self.tree, STRING_SALT, node));
        } else if roles.contains(Roles::LITERAL) {
            let digits = text
                .bytes()
                .filter(|&byte| char::from(byte) != MARKS.digit_separator)
                .map(|byte| byte.to_ascii_lowercase());
            self.leaf(node, Shape::LITERAL, mix_bytes(NUMBER_SALT, digits));
        } else if is_member
            || roles
                .intersects(Roles::MEMBER | Roles::CALLEE | Roles::TYPE_NAME | Roles::ARGUMENT_NAME)
        {
            self.leaf(node, Shape::WORD, hash());
        } else if roles.contains(Roles::IDENTIFIER) {
            self.leaf(node, Shape::VARIABLE, hash());
        } else if roles.contains(Roles::NAMED | Roles::ATOM) {
            self.leaf(node, Shape::WORD, hash());
        } else {
            self.leaf(node, Shape::named(hash()), 0);
        }
    }

    fn leaf(&mut self, node: NodeId, shape: Shape, text: u64) {
        let range = self.tree.range(node);
        let (start, end) = (range.start as u32, range.end as u32);
        self.nodes.push(Node { shape, text: short(text), size: 1, start, end });
        (self.last_end, self.last_statement) = (end, None);
    }

    fn inner(&mut self, node: NodeId, roles: Roles) {
        let tree = self.tree;
        if self.is_piece(node, roles) {
            return;
        }
        if roles.contains(Roles::STRING) {
            return self.string(node, false);
        }
        if self.is_concatenation(node) {
            self.concatenations.push(node);
            return self.string(node, true);
        }
        if self.gives_way(node, roles) {
            return;
        }
        let is_tuple = roles.contains(Roles::TUPLE)
            && self
                .parts(node)
                .zip([&MARKS.group_opener, &MARKS.separator])
                .any(|(part, mark)| tree.text(part) == mark);
        let shape = if is_tuple { Shape::TUPLE } else { self.shape_of(node) };
        self.open_node(node, shape);
    }

    fn open_node(&mut self, node: NodeId, shape: Shape) {
        let (index, last_end) = (self.nodes.len(), self.last_end);
        self.leaf(node, shape, 0);
        self.last_end = last_end;
        self.open.push(Unclosed { end: self.tree.after(node), index, is_statement: false });
    }

    /// Whether a node says no more than the one child that it holds.
    fn gives_way(&mut self, node: NodeId, roles: Roles) -> bool {
        let tree = self.tree;
        let named = only(self.parts(node).filter(|&part| tree.is(part, Roles::NAMED)));
        let in_closure = || tree.parent(node).is_some_and(|parent| tree.is(parent, Roles::CLOSURE));
        if roles.contains(Roles::BLOCK) {
            let is_optional = named.is_some()
                && !roles.contains(Roles::UNIT)
                && (in_closure() || self.last_token == MARKS.arrow);
            self.unwrapped = named.filter(|_| is_optional);
            return is_optional;
        }
        // A generator that is the only argument needs no second pair.
        let has_own_brackets =
            |part| tree.is(part, Roles::SCOPE) && tree.text(part).starts_with(&MARKS.group_opener);
        // Two statements must not start at one node.
        let is_plain = |part| !tree.is(part, Roles::UNIT);
        only(self.parts(node)).is_some_and(is_plain)
            || named.is_some_and(is_plain)
                && self.parts(node).count() == 3
                && (roles.contains(Roles::BRACKETS)
                    || roles.contains(Roles::PARAMETERS) && in_closure()
                    || roles.contains(Roles::ARGUMENTS) && named.is_some_and(has_own_brackets))
    }

    fn shape_of(&mut self, node: NodeId) -> Shape {
        // By name, so that languages which share a grammar's parts, like C and C++, share clones.
        let name = || Shape::named(mix_bytes(KIND_SALT, self.tree.kind_name(node).bytes()));
        let kind = usize::from(self.tree.kind(node));
        if kind >= TABULATED_KINDS {
            return name();
        }
        if kind >= self.shapes.len() {
            self.shapes.resize(kind + 1, None);
        }
        *self.shapes[kind].get_or_insert_with(name)
    }

    /// Whether a node is adjacent strings, which are one string.
    fn is_concatenation(&self, node: NodeId) -> bool {
        let mut parts = self.parts(node);
        parts
            .clone()
            .all(|part| self.tree.is(part, Roles::STRING) && !self.tree.is(part, Roles::UNIT))
            && parts.nth(1).is_some()
    }

    /// All the text of a string is one leaf, which its interpolations follow.
    fn string(&mut self, node: NodeId, is_concatenation: bool) {
        let tree = self.tree;
        let pieces = || {
            self.parts(node)
                .filter(move |_| is_concatenation)
                .chain((!is_concatenation).then_some(node))
        };
        let hash = pieces().fold(STRING_SALT, |hash, piece| hash_string(tree, hash, piece));
        if pieces().any(|piece| !tree.is_leaf(piece)) {
            self.open_node(node, Shape::INTERPOLATED);
        }
        self.leaf(node, Shape::STRING, hash);
    }

    /// Whether a node's text has been hashed with the string that it is part of.
    fn is_piece(&self, node: NodeId, roles: Roles) -> bool {
        self.tree.parent(node).is_some_and(|parent| match self.tree.is(parent, Roles::STRING) {
            true => !roles.contains(Roles::INTERPOLATION),
            false => self.concatenations.last() == Some(&parent),
        })
    }

    fn hash_tokens(&self, node: NodeId) -> u64 {
        let tree = self.tree;
        let add = |hash, leaf| match tree.roles(leaf) {
            roles if roles.intersects(UNSAID) => hash,
            roles if roles.contains(Roles::STRING) => mix(hash, hash_string(tree, 0, leaf)),
            _ => mix_bytes(hash, tree.text(leaf).bytes()),
        };
        tree.leaves(node).fold(TABLE_SALT, add)
    }

    /// Whether a table is long, holds no code, and is mostly constants or has many entries.
    fn is_data(&mut self, table: NodeId) -> bool {
        let tree = self.tree;
        // Many tables are written as calls, like `vec![..]` and `List.of(..)`.
        let is_call = !tree.is(table, Roles::TABLE);
        let least =
            if is_call || table < self.function_end { TABLE_SIZE_IN_FUNCTION } else { TABLE_SIZE };
        if tree.size(table) < least {
            return false;
        }
        self.next_code = self.next_code.max(table);
        while self.next_code.index() < tree.len()
            && !tree.is(self.next_code, CALLABLE | Roles::BLOCK)
        {
            self.next_code.0 += 1;
        }
        let count = |roles| {
            tree.subtree(table)
                .take(TABLE_SAMPLES * least)
                .filter(|&node| tree.is(node, roles))
                .count()
        };
        let (constants, names) = (count(Roles::LITERAL | Roles::STRING), count(Roles::IDENTIFIER));
        let mut entries = self.parts(table).filter(|&part| tree.is(part, Roles::NAMED));
        !tree.contains(table, self.next_code)
            && match is_call {
                true => constants > CONSTANTS_PER_NAME * names,
                false => constants >= names || entries.nth(TABLE_ENTRIES - 1).is_some(),
            }
    }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// Adds what a string says to a hash: not its prefix, its quotes, or which quotes it escapes.
fn hash_string(tree: &SyntaxTree, hash: u64, string: NodeId) -> u64 {
    let add = |hash, text: &str| {
        let bytes = text.as_bytes();
        let kept = (0..bytes.len())
            .filter(|&at| bytes[at] != b'\r' && !MARKS.is_escaped_quote(&bytes[at..]));
        mix_bytes(hash, kept.map(|at| bytes[at]))
    };
    if tree.is_leaf(string) {
        return add(hash, MARKS.unquoted(tree.text(string)));
    }
    let is_text = |&piece: &NodeId| {
        let is_quote = piece.0 == string.0 + 1 || tree.after(piece) == tree.after(string);
        !is_quote && !tree.is(piece, Roles::INTERPOLATION)
    };
    tree.children(string).filter(is_text).fold(hash, |hash, piece| add(hash, tree.text(piece)))
}
