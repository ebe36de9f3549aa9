//! What a refactoring says, as data. `report` puts it into words.

use super::items::Definition;
use crate::diff::{Place, Side, Sides, Spot, Subject};
use crate::tree::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum RefactoringKind {
    Rename,
    Move,
    Extract,
    Inline,
    Add,
    Remove,
    Reorder,
}

impl RefactoringKind {
    /// For a function or variable that only `side` has, and whose code the other side has in place.
    pub(super) fn of_helper_on(side: Side) -> Self {
        match side {
            Side::Old => Self::Inline,
            Side::New => Self::Extract,
        }
    }

    /// Its name in JSON.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Rename => "rename",
            Self::Move => "move",
            Self::Extract => "extract",
            Self::Inline => "inline",
            Self::Add => "add",
            Self::Remove => "remove",
            Self::Reorder => "reorder",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Refactoring {
    pub kind: RefactoringKind,
    pub subject: Subject,
    /// Without their owners.
    pub old_name: Option<String>,
    pub new_name: Option<String>,
    /// The name or code on each side that it is about.
    pub old: Option<Place>,
    pub new: Option<Place>,
    /// The function or type that it is about, or else the function that it lies in. That is the root
    /// for the top level of a file, and the type for a field. A rename that is a change has none.
    pub declarations: Sides<Option<Spot>>,
    /// For parameters that were reordered, their names in the new order. For a function, that of
    /// the declaration which it now follows, if any.
    pub order: Vec<String>,
    /// The change that says the same, if there is one, so that a summary need not say it twice.
    pub change: Option<usize>,
    /// Its code was edited as well, so that it may do something else now.
    pub has_edits: bool,
    /// For an extracted variable, that it holds something else than what stood in its place.
    pub has_other_value: bool,
    /// For a rename, how many declarations of the one name got the other.
    pub scopes: usize,
    /// For a rename that is made of changes alone, how many tokens they have.
    pub places: Option<usize>,
}

impl Refactoring {
    pub(super) fn new(kind: RefactoringKind, subject: Subject, ends: Sides<End>) -> Self {
        let Sides { old, new } = ends;
        Self {
            kind,
            subject,
            old_name: old.name,
            new_name: new.name,
            old: old.place,
            new: new.place,
            declarations: Sides { old: old.declaration, new: new.declaration },
            order: Vec::new(),
            change: None,
            has_edits: false,
            has_other_value: false,
            scopes: 1,
            places: None,
        }
    }

    /// What changes the shape of the program comes first, and what stays inside a function last.
    pub(super) fn rank(&self) -> (u8, Option<(usize, usize)>) {
        let rank = match (self.kind, self.subject) {
            (RefactoringKind::Reorder, Subject::Function) | (_, Subject::Variable) => 3,
            (_, Subject::Parameter) => 2,
            (RefactoringKind::Move | RefactoringKind::Rename, _) => 0,
            _ => 1,
        };
        (rank, self.new.as_ref().or(self.old.as_ref()).map(|place| (place.file, place.range.start)))
    }
}

/// What a refactoring is about on one side.
pub(super) struct End {
    pub name: Option<String>,
    pub place: Option<Place>,
    pub declaration: Option<Spot>,
}

impl End {
    /// Code in `item` that has no name.
    pub(super) fn of_code(item: Definition, node: NodeId) -> Self {
        Self { name: None, place: Some(item.place(node)), declaration: Some(item.address()) }
    }

    pub(super) fn of_token(item: Definition, token: NodeId) -> Self {
        Self { name: Some(item.tree.text(token).to_owned()), ..Self::of_code(item, token) }
    }
}

impl From<Definition<'_>> for End {
    fn from(item: Definition) -> Self {
        if !item.is_top_level() {
            return Self::of_token(item, item.declaration.name);
        }
        let start = Place { file: item.file as usize, range: 0..0 };
        Self { name: None, place: Some(start), declaration: Some(item.address()) }
    }
}
