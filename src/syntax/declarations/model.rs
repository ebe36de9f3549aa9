//! What a declaration is, and of which parts it consists.

use crate::tree::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DeclarationKind {
    Function,
    Type,
    /// A module, a namespace or a block of methods.
    Container,
    Field,
    /// A variable or constant outside any function.
    Variable,
    /// A key in a data format.
    Entry,
}

/// Something with a name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Declaration {
    pub node: NodeId,
    pub kind: DeclarationKind,
    pub name: NodeId,
    pub qualifier: Option<NodeId>,
    pub parameters: Option<NodeId>,
    pub body: Option<NodeId>,
    /// The index of the declaration around this one.
    pub parent: Option<usize>,
}
