//! The nodes and statements that an outline is made of.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::clones::hash::short;

/// The label of a node once names and values are blanked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::clones) struct Shape(pub u32);

impl Shape {
    /// A name that a copy is free to change: a variable, a parameter or what is being declared.
    pub(in crate::clones) const VARIABLE: Self = Self(0);
    /// A name that says what the code does: a callee, a member or a type.
    pub(in crate::clones) const WORD: Self = Self(1);
    pub(in crate::clones) const STRING: Self = Self(2);
    /// Any other constant, or a whole literal table.
    pub(in crate::clones) const LITERAL: Self = Self(3);
    pub(in crate::clones) const TUPLE: Self = Self(4);
    pub(in crate::clones) const INTERPOLATED: Self = Self(5);
    /// Keeps every other shape apart from those above.
    const NAMED_BIT: u32 = 8;

    /// The shape of a kind of node, a keyword or an operator, from the hash of its name.
    pub(in crate::clones) fn named(hash: u64) -> Self {
        Self(short(hash) | Self::NAMED_BIT)
    }
}

/// A node of the normalised forest, which is stored in preorder.
#[derive(Clone, Copy, Debug)]
pub(in crate::clones) struct Node {
    pub shape: Shape,
    /// A hash of the name or value that the shape leaves out, if any.
    pub text: u32,
    pub size: u32,
    pub start: u32,
    pub end: u32,
}

impl Node {
    pub(in crate::clones) fn is_word(&self) -> bool {
        self.shape == Shape::WORD || self.shape == Shape::STRING
    }

    /// The label with words and strings kept, and only variables and numbers blanked.
    pub(in crate::clones) fn gist(&self) -> u32 {
        if self.is_word() { self.text } else { self.shape.0 }
    }

    pub(in crate::clones) fn bytes(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A statement, member or clause. Links are indices of statements, which are in preorder too.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(in crate::clones) struct Statement {
    pub nodes: Range<u32>,
    pub segments: Range<u32>,
    /// Without the comments and attributes around it.
    pub bytes: Range<u32>,
    pub parent: Option<u32>,
    /// The siblings on either side, if nothing stands between.
    pub previous: Option<u32>,
    pub next: Option<u32>,
    /// For a function that is in no other, a hash of its name.
    pub function: Option<u32>,
    /// It declares a function, a type or a group of them, so that its first segment is a signature.
    pub has_signature: bool,
    /// It is marked as a test, or lies in one. The path of its file may say so too.
    pub is_test: bool,
}
