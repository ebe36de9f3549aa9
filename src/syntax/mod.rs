//! From a file's bytes to a tree of its code: decoding, languages, parsing and positions.

mod brackets;
mod conditions;
mod declarations;
mod decode;
mod document;
mod edits;
mod fragment;
mod guard;
mod header;
mod highlight;
mod kinds;
mod language;
mod layout;
mod lines;
mod lower;
mod marks;
mod meaning;
mod names;
mod notes;
mod overflow;
mod parse;
mod parser;
mod pieces;
mod precedence;
mod roles;
mod rules;
mod scopes;
#[cfg(test)]
mod tests;
mod tree;
mod words;

pub(crate) use declarations::{Declaration, DeclarationKind};
pub(crate) use document::{Document, MAX_INPUT_BYTES, ParseLimits};
pub(crate) use edits::Stretch;
pub(crate) use fragment::Fragment;
pub(crate) use header::{generated_notice, standing_notice};
pub(crate) use highlight::Highlight;
pub(crate) use language::{Language, LanguageChoice};
pub(crate) use layout::Layout;
pub(crate) use lines::{ColumnUnit, LineIndex, Position};
pub(crate) use marks::MARKS;
pub(crate) use notes::ReadingNote;
pub(crate) use roles::Roles;
pub(crate) use scopes::{Reach, Subject, Symbol};
pub(crate) use tree::SyntaxTree;
pub(crate) use words::{is_blank, solid_len, trim_blanks, unify_line_breaks, words};
