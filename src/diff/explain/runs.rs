//! Cuts a run of inserted or deleted code into changes that can be read, staged and reverted apart.
//!
//! ```text
//! «def one():            «def one():
//!     return 1               return 1»
//!
//! def two():             «def two():
//!     return 2»              return 2»
//! ```
//!
//! The parts follow each other in the list of changes, and each knows its [`Change::run`].

use std::ops::Range;

use crate::diff::counterpart::holds;
use crate::diff::{Change, ChangeKind, Detail, Diff, Place, Side, Sides, Span, units};
use crate::syntax::{MARKS, Roles, SyntaxTree, trim_blanks};
use crate::tree::NodeId;

/// Makes each inserted or deleted declaration a change of its own.
pub(in crate::diff) fn cut_by_declaration(diff: &mut Diff) {
    let cut = |change| parts(diff, change, |tree, piece| declarations(tree, &piece.range));
    let parts = diff.changes.iter().map(cut).collect();
    replace(diff, parts);
}

impl Diff {
    /// The same diff, in which the statements or lines that a selection of the new version takes
    /// out of a longer insert are a change of their own. `None` if there are none.
    pub(crate) fn cut_at(&self, selection: &Place) -> Option<Self> {
        let selected = |tree: &SyntaxTree, piece: &Place| {
            Vec::from_iter(statements(tree, &piece.range, &selection.range))
        };
        let cut = |change: &Change| match &change.new {
            Some(new) if new.file != selection.file => Vec::new(),
            _ if matches!(change.detail, Detail::Lines(_)) => {
                parts_of_text(self, change, &selection.range).unwrap_or_default()
            }
            Some(_) => parts(self, change, selected),
            None => Vec::new(),
        };
        let parts: Vec<_> = self.changes.iter().map(cut).collect();
        if parts.iter().all(Vec::is_empty) {
            return None;
        }
        let mut diff = self.clone();
        replace(&mut diff, parts);
        Some(diff)
    }

    /// A place without the comma that joins its code to a list, if it starts with one.
    pub(crate) fn code_of(&self, side: Side, place: &Place) -> Place {
        let after_comma = self.matching.tree(side, place.file as u32).and_then(|tree| {
            let mut tokens = tree.leaves_in(place.range.clone());
            tokens.next().filter(|&it| units::is_comma(tree, it))?;
            Some(tree.range(tokens.next()?).start)
        });
        Place { range: after_comma.unwrap_or(place.range.start)..place.range.end, ..*place }
    }

    /// The indices of all the parts of the run that a change is in, or its own.
    pub(crate) fn run_of(&self, index: usize) -> Range<usize> {
        let change = &self.changes[index];
        if change.run.is_none() {
            return index..index + 1;
        }
        let is_part = |it: &Change| it.kind == change.kind && it.run == change.run;
        let start = self.changes[..index].partition_point(|it| !is_part(it));
        start..index + self.changes[index..].partition_point(is_part)
    }
}

fn painted_side(change: &Change) -> Option<Side> {
    match (change.kind, &change.detail) {
        (ChangeKind::Insert, Detail::Tokens) => Some(Side::New),
        (ChangeKind::Delete, Detail::Tokens) => Some(Side::Old),
        _ => None,
    }
}

/// The changes that one becomes when `find` gives the stretches of each piece that stand alone.
/// There are none if it stays as it is.
fn parts(
    diff: &Diff,
    change: &Change,
    find: impl Fn(&SyntaxTree, &Place) -> Vec<Range<usize>>,
) -> Vec<Change> {
    let Some(side) = painted_side(change) else { return Vec::new() };
    let Some(whole) = change.place(side) else { return Vec::new() };
    let Some(tree) = diff.matching.tree(side, whole.file as u32) else { return Vec::new() };
    let (mut alone, mut others) = (Vec::new(), Vec::new());
    for piece in &change.pieces[side] {
        let mut start = piece.range.start;
        for stretch in find(tree, piece) {
            others.push(start..stretch.start);
            start = stretch.end;
            alone.push(vec![stretch]);
        }
        others.push(start..piece.range.end);
    }
    if alone.is_empty() {
        return Vec::new();
    }
    // The head and the end of a block around them make sense only together.
    let mut wrapper = Vec::new();
    for stretch in others.into_iter().map(|it| trim_blanks(tree.source(), it)) {
        if stretch.is_empty() {
            continue;
        } else if members(tree, &stretch).iter().all(|&it| is_unit_or_its_end(tree, it)) {
            alone.push(vec![stretch]);
        } else {
            wrapper.push(stretch);
        }
    }
    alone.extend((!wrapper.is_empty()).then_some(wrapper));
    if alone.len() == 1 {
        return Vec::new();
    }
    alone.sort_unstable_by_key(|stretches| stretches[0].start);
    let part = |stretches: Vec<Range<usize>>| {
        let range = stretches[0].start..stretches[stretches.len() - 1].end;
        let first = units::tops(tree, stretches[0].clone()).find(|&it| !units::is_comma(tree, it));
        let node = first.map_or(change.node, |it| tree.kind_name(it));
        let mut places = Sides::default();
        places[side] = Some(Place { range, ..*whole });
        let mut part = Change::new(change.kind, node, places, Detail::Tokens);
        part.pieces[side] = stretches.into_iter().map(|range| Place { range, ..*whole }).collect();
        Change { within: change.within, run: change.whole(side).cloned(), ..part }
    };
    alone.into_iter().map(part).collect()
}

/// For lines that were inserted in a file without a tree: those above a selection, in it and below.
fn parts_of_text(diff: &Diff, change: &Change, selection: &Range<usize>) -> Option<Vec<Change>> {
    let whole = change.new.as_ref().filter(|_| change.kind == ChangeKind::Insert)?;
    let (document, all) = (diff.document(Side::New, whole.file)?, &whole.range);
    let inside = selection.start.max(all.start)..selection.end.min(all.end);
    if inside.is_empty() {
        return None;
    }
    let lines = [document.line_of(inside.start), document.line_of(inside.end - 1) + 1];
    let [start, end] = lines.map(|line| document.line(line).start);
    let mut parts = Vec::new();
    for range in
        [all.start..start, start..end, end..all.end].into_iter().filter(|it| !it.is_empty())
    {
        let count = document.line_of(range.end - 1) + 1 - document.line_of(range.start);
        let place = Place { range, ..*whole };
        parts.push(Change {
            new: Some(place.clone()),
            pieces: Sides { old: change.pieces.old.clone(), new: vec![place] },
            run: Some(whole.clone()),
            detail: Detail::Lines(Sides { old: 0, new: count }),
            ..change.clone()
        });
    }
    (parts.len() > 1).then_some(parts)
}

/// Puts the parts of each change that has some in its place, and paints them.
fn replace(diff: &mut Diff, parts: Vec<Vec<Change>>) {
    if parts.iter().all(Vec::is_empty) {
        return;
    }
    let (mut changes, mut new_index, mut is_cut) = (Vec::new(), Vec::new(), Vec::new());
    let mut painted = Vec::new();
    for (change, parts) in std::mem::take(&mut diff.changes).into_iter().zip(parts) {
        new_index.push(changes.len());
        is_cut.push(!parts.is_empty());
        if parts.is_empty() {
            changes.push(change);
        }
        for part in parts {
            painted.push(changes.len());
            changes.push(part);
        }
    }
    for change in &mut changes {
        change.within = change.within.map(|it| new_index[it]);
    }
    for spans in diff.files.iter_mut().flat_map(|it| [&mut it.spans.old, &mut it.spans.new]) {
        spans.retain(|span| span.change.is_none_or(|it| !is_cut[it]));
        for span in spans {
            span.change = span.change.map(|it| new_index[it]);
        }
    }
    for index in painted {
        for side in Side::BOTH {
            let pieces = changes[index].pieces[side].iter().filter(|it| !it.range.is_empty());
            for Place { file, range } in pieces.cloned() {
                diff.files[file].spans[side].push(Span { range, change: Some(index) });
            }
        }
    }
    for spans in diff.files.iter_mut().flat_map(|it| [&mut it.spans.old, &mut it.spans.new]) {
        spans.sort_by_key(|span| span.range.start);
    }
    diff.changes = changes;
}

/// The largest subtrees of `range`, where a node that only holds units gives way to those.
fn members(tree: &SyntaxTree, range: &Range<usize>) -> Vec<NodeId> {
    let mut pending: Vec<_> = units::tops(tree, range.clone()).collect();
    pending.reverse();
    let mut found = Vec::new();
    while let Some(node) = pending.pop() {
        let mut children = tree.children(node);
        let is_list = !tree.is(node, Roles::UNIT)
            && !tree.is_leaf(node)
            && (children.clone().nth(1).is_none()
                || children.all(|it| is_unit_or_its_end(tree, it)));
        if is_list {
            let at = pending.len();
            pending.extend(tree.children(node));
            pending[at..].reverse();
        } else {
            found.push(node);
        }
    }
    found
}

fn is_terminator(tree: &SyntaxTree, node: NodeId) -> bool {
    tree.is_leaf(node) && tree.text(node) == MARKS.terminator
}

fn is_unit_or_its_end(tree: &SyntaxTree, node: NodeId) -> bool {
    tree.is(node, Roles::UNIT) || units::is_comma(tree, node) || is_terminator(tree, node)
}

/// The declarations that lie wholly in a piece.
fn declarations(tree: &SyntaxTree, piece: &Range<usize>) -> Vec<Range<usize>> {
    let declares = |node: NodeId| tree.declaration_of(node).is_some();
    // A statement may hold its declarations, as after a keyword.
    let holds_one = |node| tree.children(node).any(|it| !tree.is(it, Roles::UNIT) && declares(it));
    let members = members(tree, piece).into_iter();
    let units = members.filter(|&it| tree.is(it, Roles::UNIT) && holds(piece, &tree.range(it)));
    let declared = match tree.is_format() && tree.declarations().is_empty() {
        true => paragraphs(tree, &Vec::from_iter(units)),
        false => {
            units.filter(|&it| declares(it) || holds_one(it)).map(|it| tree.range(it)).collect()
        }
    };
    let mut found: Vec<Range<usize>> = Vec::new();
    for code in declared {
        let stretch = with_marks(tree, piece, code);
        let start = stretch.start.max(found.last().map_or(0, |it| it.end));
        found.extend(
            Some(trim_blanks(tree.source(), start..stretch.end)).filter(|it| !it.is_empty()),
        );
    }
    found
}

/// Where a format has no names to go by, as in SQL, its layout tells one declaration from the next:
/// each has several lines, or an empty line beside it.
fn paragraphs(tree: &SyntaxTree, units: &[NodeId]) -> Vec<Range<usize>> {
    let breaks = |range: Range<usize>| tree.source()[range].matches('\n').take(2).count();
    let is_long = |unit| breaks(trim_blanks(tree.source(), tree.range(unit))) > 0;
    let belong_together = |&first: &NodeId, &second: &NodeId| {
        let end = trim_blanks(tree.source(), tree.range(first)).end;
        match breaks(end..tree.range(second).start) {
            0 => true,
            1 => tree.is(first, Roles::COMMENT) || !is_long(first) && !is_long(second),
            _ => false,
        }
    };
    let extent = |all: &[NodeId]| tree.range(all[0]).start..tree.range(all[all.len() - 1]).end;
    units.chunk_by(belong_together).map(extent).collect()
}

/// The whole statements that a selection touches in a piece.
fn statements(
    tree: &SyntaxTree,
    piece: &Range<usize>,
    selection: &Range<usize>,
) -> Option<Range<usize>> {
    let inside = selection.start.max(piece.start)..selection.end.min(piece.end);
    if inside.is_empty() {
        return None;
    }
    let mut whole: Option<Range<usize>> = None;
    for node in members(tree, &inside) {
        let unit = match tree.is(node, Roles::UNIT) {
            true => tree.range(node),
            false if is_unit_or_its_end(tree, node) => continue,
            false => tree.range(units::enclosing(tree, node)),
        };
        whole =
            Some(whole.map_or(unit.clone(), |it| it.start.min(unit.start)..it.end.max(unit.end)));
    }
    whole.filter(|it| holds(piece, it)).map(|it| with_marks(tree, piece, it))
}

/// Widens whole units to their comma or semicolon, and to a comment at the end of their last line.
fn with_marks(tree: &SyntaxTree, piece: &Range<usize>, mut code: Range<usize>) -> Range<usize> {
    let is_comma = |it: &NodeId| units::is_comma(tree, *it);
    // A piece that continues a list starts with a comma, and so must each of its parts.
    let commas_lead = tree.leaves_in(piece.clone()).next().filter(is_comma).is_some();
    if commas_lead && let Some(comma) = tree.last_leaf_in(piece.start..code.start).filter(is_comma)
    {
        code.start = tree.range(comma).start;
    }
    for token in tree.leaves_in(code.end..piece.end) {
        let range = tree.range(token);
        let is_on_line = !tree.source()[code.end.min(range.start)..range.start].contains('\n');
        let belongs = match is_comma(&token) {
            true => !commas_lead || range.end == piece.end,
            false => is_terminator(tree, token) || is_on_line && is_free_comment(tree, token),
        };
        if !belongs {
            break;
        }
        code.end = range.end.min(piece.end);
    }
    code
}

/// A comment that does not lead the code after it.
fn is_free_comment(tree: &SyntaxTree, token: NodeId) -> bool {
    tree.is(token, Roles::COMMENT) && !tree.is(token, Roles::ADOPTED)
}
