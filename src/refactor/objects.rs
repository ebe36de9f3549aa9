//! Tells that functions only went along with the object literal that they are written in.
//!
//! ```text
//! before   a.js: const tools = { add() { … }, sub() { … } }
//! after    b.js: const tools = { add() { … }, sub() { … } }      one move, of `tools`
//! ```

use super::items::{Definition, Inventory};
use super::model::{End, Refactoring, RefactoringKind};
use crate::diff::{Sides, Spot, Subject};
use crate::syntax::{DeclarationKind, Roles, SyntaxTree};
use crate::tree::NodeId;

/// A statement that gives a name to an object, seen from one of the object's functions.
#[derive(Clone, Copy)]
pub(super) struct Object<'d> {
    function: Definition<'d>,
    statement: NodeId,
    name: NodeId,
}

impl<'d> Object<'d> {
    /// The object that has a function in both versions, if it has kept its name.
    pub(super) fn around(function: Sides<Definition<'d>>) -> Option<Sides<Self>> {
        let objects = function.map(Self::of).transposed()?;
        let names = objects.map(|it| it.function.tree.hash(it.name));
        (names.old == names.new).then_some(objects)
    }

    fn of(function: Definition<'d>) -> Option<Self> {
        let tree = function.tree;
        let table =
            tree.parent(function.declaration.node).filter(|&it| tree.is(it, Roles::TABLE))?;
        let outwards = std::iter::once(table).chain(tree.ancestors(table));
        let mut expression = outwards.take_while(|&it| !tree.is(it, Roles::BLOCK | Roles::CLOSURE));
        let value = expression.find(|&it| tree.is(it, Roles::VALUE))?;
        let name = tree.children(tree.parent(value)?).find(|&it| !tree.is(it, Roles::COMMENT))?;
        let statement = expression.find(|&it| tree.is(it, Roles::UNIT))?;
        Some(Self { function, statement, name })
    }

    /// The variable that it is, if that is one of the file's declarations.
    pub(super) fn declaration(self) -> Option<Definition<'d>> {
        self.function.parent().filter(|it| it.is(DeclarationKind::Variable))
    }

    pub(super) fn address(self) -> Spot {
        self.function.spot(self.statement)
    }

    fn end(self) -> End {
        let Self { function, statement, name } = self;
        let home = self.declaration().unwrap_or(function).parent();
        End {
            name: Some(function.tree.on_one_line(name)),
            place: Some(function.place(statement)),
            declaration: Some(home.map_or(function.spot(SyntaxTree::ROOT), Definition::address)),
        }
    }
}

pub(super) fn moved(inventory: &Inventory, object: Sides<Object>) -> Refactoring {
    let is_edited = |it: &Object| inventory.has_edits_in(it.function, it.statement);
    Refactoring {
        has_edits: is_edited(&object.old) || is_edited(&object.new),
        ..Refactoring::new(RefactoringKind::Move, Subject::Variable, object.map(Object::end))
    }
}
