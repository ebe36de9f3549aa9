//! Places each edit of a diff in the old code, where the clone classes are.

use std::ops::Range;

use super::code_base::CodeBase;
use crate::clones::index::Outline;
use crate::diff::{Change, ChangeKind, Place, Side, Spot};
use crate::syntax::{Location, Roles, SyntaxTree};
use crate::tree::NodeId;

/// How many tokens away the neighbour of an edit is looked for, so that the edits of a file that was
/// rewritten do not each walk back to its top.
const MAX_DISTANCE: usize = 2000;

/// An insertion, a deletion or an update of code.
pub(super) struct PlacedEdit<'a> {
    pub change: &'a Change,
    /// The file in the old corpus.
    pub file: u32,
    /// The leaves of its outline that were edited or, for an insertion, those before and after it.
    pub leaves: Vec<u32>,
    /// For an insertion, the bytes of the old node that took it in.
    pub receiver: Option<Range<usize>>,
}

/// The edits that could be owed to a twin. A declaration that comes or goes whole is none.
pub(super) fn edits<'a>(code: &CodeBase<'a>) -> Vec<PlacedEdit<'a>> {
    let edit = |change: &'a Change| match change.kind {
        ChangeKind::Update | ChangeKind::Delete => {
            let place = change.old.as_ref().filter(|place| is_code(code, Side::Old, place))?;
            let file = code.file(Side::Old, place.file)?;
            let leaves: Vec<_> =
                code.corpora.old.outline(file).leaves_in(place.range.clone()).collect();
            (!leaves.is_empty()).then_some(PlacedEdit { change, file, leaves, receiver: None })
        }
        ChangeKind::Insert | ChangeKind::Copy => insertion(code, change),
        ChangeKind::Rename | ChangeKind::Move | ChangeKind::Glue => None,
    };
    code.diff.changes.iter().filter_map(edit).collect()
}

fn is_code(code: &CodeBase, side: Side, place: &Place) -> bool {
    let Some(tree) = code.diff.matching.tree(side, place.file as u32) else { return false };
    let Some(first) =
        tree.leaves_in(place.range.clone()).find(|&leaf| !tree.is(leaf, Roles::COMMENT))
    else {
        return false;
    };
    let mut held =
        tree.ancestors(first).take_while(|&node| tree.range(node).end <= place.range.end);
    let is_declaration = |node| {
        tree.is(node, Roles::FUNCTION | Roles::TYPE | Roles::CONTAINER | Roles::FIELD)
            && tree.range(node).start >= place.range.start
    };
    !held.any(is_declaration)
}

fn insertion<'a>(code: &CodeBase<'a>, change: &'a Change) -> Option<PlacedEdit<'a>> {
    let place = change.new.as_ref().filter(|place| is_code(code, Side::New, place))?;
    code.corpora
        .new
        .outline(code.file(Side::New, place.file)?)
        .leaves_in(place.range.clone())
        .next()?;
    let (matching, new_file) = (&code.diff.matching, place.file as u32);
    let tree = matching.tree(Side::New, new_file)?;
    let partner = |node| matching.partner(Side::New, Spot { file: new_file, node });
    let first = tree.leaves_in(place.range.clone()).next()?;
    let receiver =
        tree.ancestors(first).filter(|&node| tree.range(node) != place.range).find_map(partner)?;
    let old_tree = matching.tree(Side::Old, receiver.file)?;
    let is_neighbour =
        |old: &Spot| old.file == receiver.file && !old_tree.is(old.node, Roles::COMMENT);
    let before = leaves_before(tree, first).filter_map(partner).find(is_neighbour)?;
    let file = code.file(Side::Old, receiver.file as usize)?;
    let leaves = leaves_around(code.corpora.old.outline(file), old_tree.range(before.node).end);
    Some(PlacedEdit { change, file, leaves, receiver: Some(old_tree.range(receiver.node)) })
}

fn leaves_before(tree: &SyntaxTree, node: NodeId) -> impl Iterator<Item = NodeId> {
    (1..node.0).rev().map(NodeId).filter(|&node| tree.is_leaf(node)).take(MAX_DISTANCE)
}

/// The last leaf that starts before an offset, and the next one.
fn leaves_around(outline: &Outline, offset: usize) -> Vec<u32> {
    let split = outline.nodes.partition_point(|node| (node.start as usize) < offset) as u32;
    let is_leaf = |&node: &u32| outline.nodes[node as usize].size == 1;
    let (before, after) =
        ((0..split).rev().find(is_leaf), (split..outline.nodes.len() as u32).find(is_leaf));
    before.into_iter().chain(after).collect()
}

/// Where an edit shows in the new code. A deletion shows at the token that is next to it.
pub(super) fn new_location(code: &CodeBase, edit: &PlacedEdit) -> Option<Location> {
    match (&edit.change.new, &edit.change.old) {
        (Some(place), _) => locate(code, place),
        (None, Some(place)) => {
            let tree = code.diff.matching.tree(Side::Old, place.file as u32)?;
            let first = tree.leaves_in(place.range.clone()).next()?;
            let is_inside = |&leaf: &NodeId| {
                tree.ancestors(first).nth(2).is_some_and(|it| tree.contains(it, leaf))
            };
            let after = tree.leaves_in(place.range.end..usize::MAX).take(1).filter(is_inside);
            after
                .chain(leaves_before(tree, first))
                .find_map(|leaf| locate(code, &successor(code, place.file, leaf)?))
        }
        (None, None) => None,
    }
}

/// Where some bytes of a file in the old corpus are after the change, if they are still there.
pub(super) fn carry(code: &CodeBase, old: Location) -> Option<Location> {
    let file = code.corpora.old.file_at(old.document.path());
    let Some(index) = file.and_then(|it| code.index_of_old(it)) else { return Some(old) };
    if code.diff.document(Side::New, index).is_some_and(|new| new.text() == old.document.text()) {
        return locate(code, &Place { file: index, range: old.range });
    }
    let tree = code.diff.matching.tree(Side::Old, index as u32)?;
    let mut leaves =
        tree.leaves_in(old.range).filter(|&leaf| !tree.is(leaf, Roles::COMMENT | Roles::OPTIONAL));
    let first = successor(code, index, leaves.next()?)?;
    let last = leaves.last().map_or(Some(first.clone()), |last| successor(code, index, last))?;
    let is_whole = last.file == first.file && last.range.end > first.range.start;
    locate(code, &Place { file: first.file, range: first.range.start..last.range.end })
        .filter(|_| is_whole)
}

fn successor(code: &CodeBase, file: usize, node: NodeId) -> Option<Place> {
    let matching = &code.diff.matching;
    let spot = matching.partner(Side::Old, Spot { file: file as u32, node })?;
    Some(Place {
        file: spot.file as usize,
        range: matching.tree(Side::New, spot.file)?.range(spot.node),
    })
}

fn locate(code: &CodeBase, place: &Place) -> Option<Location> {
    let outline = code.corpora.new.outline(code.file(Side::New, place.file)?);
    Some(Location { document: outline.document.clone(), range: place.range.clone() })
}
