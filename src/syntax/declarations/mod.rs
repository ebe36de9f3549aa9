//! Finds what a file declares by name, from the roles of its nodes.

mod closures;
mod model;

pub(crate) use self::model::{Declaration, DeclarationKind};
use super::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// How far below a declaration its name, parameters and body are looked for.
const HEADER_DEPTH: usize = 8;

fn find(tree: &SyntaxTree) -> Vec<Declaration> {
    let mut found: Vec<Declaration> = Vec::new();
    let mut around: Vec<usize> = Vec::new();
    let mut function_end = SyntaxTree::ROOT;
    let of_interest = Roles::DECLARATION | Roles::CLOSURE | Roles::NAMES_CLOSURE;
    for node in tree.nodes().filter(|&node| tree.is(node, of_interest)) {
        let is_local = node < function_end;
        if tree.is(node, Roles::FUNCTION | Roles::CLOSURE) {
            function_end = function_end.max(tree.after(node));
        }
        let declaring = if is_local {
            Roles::DECLARATION.difference(Roles::VARIABLE)
        } else {
            Roles::DECLARATION
        };
        let function = (!tree.is(node, declaring)).then(|| closures::named_by(tree, node));
        if let Some(None) = function {
            continue;
        }
        while around.pop_if(|&mut index| !tree.contains(found[index].node, node)).is_some() {}
        let parent = around.last().copied();
        let in_type = parent.is_some_and(|index| found[index].kind == DeclarationKind::Type);
        let declaration = match function.flatten() {
            Some(function) => Some(Declaration { parent, ..function }),
            None => describe(tree, node, parent, in_type),
        };
        // A declarator repeats the name of the declaration that holds it.
        if let Some(declaration) =
            declaration.filter(|new| parent.is_none_or(|p| found[p].name != new.name))
        {
            around.push(found.len());
            found.push(declaration);
        }
    }
    found
}

fn describe(
    tree: &SyntaxTree,
    node: NodeId,
    parent: Option<usize>,
    in_type: bool,
) -> Option<Declaration> {
    let header = header(tree, node);
    let part = |roles: Roles| header.iter().copied().find(|&part| tree.roles(part).contains(roles));
    let name = part(Roles::KEY).or(part(Roles::BINDING | Roles::IDENTIFIER))?;
    let closure = part(Roles::VALUE | Roles::CLOSURE);
    let function_part = |role| part(role).or_else(|| tree.child_with(closure?, role));
    let (parameters, body) = (function_part(Roles::PARAMETERS), function_part(Roles::BODY));
    let kind = match tree.roles(node) {
        roles if roles.contains(Roles::NEEDS_BODY) && body.is_none() => return None,
        roles if roles.contains(Roles::TYPE) => DeclarationKind::Type,
        roles if roles.contains(Roles::CONTAINER) => DeclarationKind::Container,
        roles if roles.contains(Roles::ENTRY) => DeclarationKind::Entry,
        roles if roles.contains(Roles::FUNCTION) || parameters.is_some() => {
            DeclarationKind::Function
        }
        roles if roles.contains(Roles::FIELD) || in_type => DeclarationKind::Field,
        roles if roles.contains(Roles::VARIABLE) => DeclarationKind::Variable,
        _ => return None,
    };
    // An assignment stands for the statement that holds nothing else.
    let statement = tree.parent(node).filter(|&parent| {
        !tree.is(node, Roles::UNIT)
            && tree.is(parent, Roles::UNIT)
            && !tree.is(parent, Roles::DECLARATION)
            && tree.weight(parent) <= tree.weight(node) + 1
    });
    let qualifier = part(Roles::QUALIFIER);
    Some(Declaration {
        node: statement.unwrap_or(node),
        kind,
        name,
        qualifier,
        parameters,
        body,
        parent,
    })
}

/// The children of a declaration and of the patterns among them, nearest first.
fn header(tree: &SyntaxTree, node: NodeId) -> Vec<NodeId> {
    let mut parts: Vec<_> = tree.children(node).collect();
    let mut level = 0..parts.len();
    for _ in 0..HEADER_DEPTH {
        for index in level.clone() {
            if tree.roles(parts[index]).contains(Roles::BINDING | Roles::PATTERN) {
                parts.extend(tree.children(parts[index]));
            }
        }
        level = level.end..parts.len();
    }
    parts
}

impl SyntaxTree {
    /// Everything that is declared by name, but for local variables, in order.
    pub(crate) fn declarations(&self) -> &[Declaration] {
        self.declarations.get_or_init(|| find(self))
    }

    /// The declarations that hold `offset`, innermost first.
    pub(crate) fn declarations_at(&self, offset: usize) -> impl Iterator<Item = &Declaration> {
        let all = self.declarations();
        let before = all.partition_point(|found| self.range(found.node).start <= offset);
        let last = before.checked_sub(1).map(|index| &all[index]);
        std::iter::successors(last, |found| found.parent.map(|index| &all[index]))
            .filter(move |found| offset < self.range(found.node).end)
    }

    /// The declaration that `node` is.
    pub(crate) fn declaration_of(&self, node: NodeId) -> Option<&Declaration> {
        let all = self.declarations();
        all.binary_search_by_key(&node, |found| found.node).ok().map(|index| &all[index])
    }
}
