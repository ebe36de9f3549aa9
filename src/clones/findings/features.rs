//! Tells an edit that mends or alters shared code, which a twin may be owed, from a feature that
//! one copy gains.
//!
//! ```text
//! mends     start(thread)                  feature   options = {
//!         + detach(thread)                               "host": host,
//!                                                      + "proxy": proxy,
//! ```

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::code_base::CodeBase;
use super::edits::PlacedEdit;
use crate::clones::index::{Node, Shape, span};
use crate::clones::queries::run::Run;
use crate::diff::{ChangeKind, Place, Side};
use crate::syntax::{Roles, SyntaxTree};
use crate::tree::NodeId;

/// A mend adds a check or a call or two. A function that gains more names, values and operators
/// than this does something new.
const MAX_MENDING_LEAVES: usize = 30;

pub(super) struct Features<'c, 'a> {
    code: &'c CodeBase<'a>,
    /// The fields, types, constants and parameters that the change declares.
    new_data: FxHashSet<&'a str>,
    new_functions: FxHashSet<&'a str>,
}

impl<'c, 'a> Features<'c, 'a> {
    pub(super) fn new(code: &'c CodeBase<'a>) -> Self {
        let (new_data, new_functions) = Default::default();
        let mut features = Self { code, new_data, new_functions };
        for (index, _) in code.changed_files(Side::New) {
            let Some(tree) = code.diff.matching.tree(Side::New, index as u32) else { continue };
            let inserted = code.diff.files[index].spans.new.iter().filter(|painted| {
                matches!(code.diff.kind_of(painted), Some(ChangeKind::Insert | ChangeKind::Copy))
            });
            let leaves: FxHashSet<_> =
                inserted.flat_map(|painted| tree.leaves_in(painted.range.clone())).collect();
            for declaration in tree.declarations() {
                let is_new = |node: &NodeId| leaves.contains(node);
                if tree.leaves(declaration.name).all(|leaf| is_new(&leaf)) {
                    let names = match tree.is(declaration.node, Roles::FUNCTION) {
                        true => &mut features.new_functions,
                        false => &mut features.new_data,
                    };
                    names.insert(tree.text(declaration.name));
                } else if let Some(parameters) = declaration.parameters {
                    let names = tree.leaves(parameters).filter(|&it| tree.is(it, Roles::BINDING));
                    features.new_data.extend(names.filter(is_new).map(|name| tree.text(name)));
                }
            }
        }
        features
    }

    /// Of the edits that one function gets, those that are no part of a feature.
    pub(super) fn mends<'e>(&self, edits: &[&'e PlacedEdit<'a>]) -> Vec<&'e PlacedEdit<'a>> {
        let is_insertion = |edit: &PlacedEdit| edit.receiver.is_some();
        let added: usize =
            edits.iter().filter(|it| is_insertion(it)).map(|it| self.written(it).count()).sum();
        let gains_feature = added > MAX_MENDING_LEAVES
            || edits.iter().any(|edit| {
                self.names_any(edit, &self.new_data)
                    || is_insertion(edit) && self.names_any(edit, &self.new_functions)
            });
        // What else is edited in such a function most likely makes room for the feature.
        if gains_feature {
            return Vec::new();
        }
        edits.iter().copied().filter(|it| !is_insertion(it) || !self.declares_item(it)).collect()
    }

    /// Whether an insertion stands apart from the code of the member that it is in.
    pub(super) fn is_addition_to(&self, member: Run, edit: &PlacedEdit) -> bool {
        if edit.receiver.is_none() {
            return false;
        }
        let is_known = |node: &Node| member.nodes().iter().any(|it| it.text == node.text);
        let is_name = |node: &&Node| node.shape == Shape::VARIABLE || node.is_word();
        let names: Vec<_> = self.written(edit).filter(is_name).collect();
        let has_new_word = names.iter().any(|node| node.is_word() && !is_known(node));
        let is_unrelated = !names.is_empty() && !names.iter().any(|node| is_known(node));
        let is_statement = self.inserted(edit).is_some_and(|(tree, it)| tree.is(it, Roles::UNIT));
        is_statement && is_unrelated || has_new_word && self.is_another_row(edit)
    }

    /// Whether it adds a field or a parameter.
    fn declares_item(&self, edit: &PlacedEdit) -> bool {
        self.inserted(edit).is_some_and(|(tree, node)| {
            tree.is(node, Roles::FIELD)
                || tree.parent(node).is_some_and(|list| tree.is(list, Roles::PARAMETERS))
        })
    }

    /// Whether it adds an entry to a table, or a statement that is built like the one beside it.
    fn is_another_row(&self, edit: &PlacedEdit) -> bool {
        let Some((tree, node)) = self.inserted(edit) else { return false };
        if !tree.is(node, Roles::UNIT) {
            return tree.parent(node).is_some_and(|list| tree.is(list, Roles::TABLE));
        }
        let Some(file) = edit.change.new.as_ref().and_then(|it| self.code.file(Side::New, it.file))
        else {
            return false;
        };
        let outline = self.code.corpora.new.outline(file);
        let Some(leaf) = outline.leaves_in(tree.range(node)).next() else { return false };
        let row = outline.statement(outline.segment(outline.segment_of(leaf)).statement);
        let shapes =
            |segments: &Range<u32>| outline.segments[span(segments)].iter().map(|it| it.shape);
        let mut beside = row.previous.into_iter().chain(row.next);
        beside.any(|other| shapes(&outline.statement(other).segments).eq(shapes(&row.segments)))
    }

    /// The first whole node of what an edit wrote.
    fn inserted(&self, edit: &PlacedEdit) -> Option<(&'a SyntaxTree, NodeId)> {
        let Place { file, range } = edit.change.new.as_ref()?;
        let tree = self.code.diff.matching.tree(Side::New, *file as u32)?;
        let is_code =
            |&leaf: &NodeId| tree.is(leaf, Roles::NAMED) && !tree.is(leaf, Roles::COMMENT);
        let first = tree.leaves_in(range.clone()).find(is_code)?;
        let is_inside = |&node: &NodeId| {
            range.start <= tree.range(node).start && tree.range(node).end <= range.end
        };
        Some((tree, tree.ancestors(first).take_while(is_inside).last().unwrap_or(first)))
    }

    fn names_any(&self, edit: &PlacedEdit, names: &FxHashSet<&str>) -> bool {
        written_places(edit).iter().any(|place| {
            self.code.diff.matching.tree(Side::New, place.file as u32).is_some_and(|tree| {
                tree.leaves_in(place.range.clone()).any(|leaf| names.contains(tree.text(leaf)))
            })
        })
    }

    /// The leaves of the new outline that an edit wrote.
    fn written(&self, edit: &PlacedEdit<'a>) -> impl Iterator<Item = &'a Node> + use<'c, 'a> {
        let code = self.code;
        written_places(edit).iter().flat_map(move |place| {
            let outline = code.file(Side::New, place.file).map(|it| code.corpora.new.outline(it));
            outline.into_iter().flat_map(move |outline| {
                outline.leaves_in(place.range.clone()).map(move |it| &outline.nodes[it as usize])
            })
        })
    }
}

/// Without the code that an insertion only wraps.
pub(super) fn written_places<'a>(edit: &PlacedEdit<'a>) -> &'a [Place] {
    let change = edit.change;
    if change.pieces.new.is_empty() { change.new.as_slice() } else { &change.pieces.new }
}
