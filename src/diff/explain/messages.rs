//! Puts the changes of the tree diff into words.

use std::ops::Range;

use super::Explained;
use super::gaps::tops;
use super::lanes::Lane;
use crate::diff::describe::{counted, quoted};
use crate::diff::matching::Pair;
use crate::diff::relocate::Duplicate;
use crate::diff::sequence::Hunk;
use crate::diff::{ChangeKind, Matching, Rename, Side, Sides, Spot, units};
use crate::syntax::{Declaration, DeclarationKind, Roles, SyntaxTree};
use crate::tree::NodeId;

pub(super) fn of_rename(rename: &Rename) -> String {
    let (names, places) = (&rename.names, counted(rename.tokens.len(), "place"));
    format!("renamed {} `{}` to `{}` ({places})", rename.subject.name(), names.old, names.new)
}

pub(super) fn of_move(matching: &Matching, lane: &Lane) -> String {
    let spots = Sides::from_fn(|side| Spot { file: lane.files[side], node: lane.roots[0][side] });
    let what = matching
        .tree(Side::New, lane.files.new)
        .map(|tree| code(tree, lane.roots.iter().map(|pair| pair.new)));
    let Sides { old, new } = whereabouts(matching, spots);
    let is_local = old.starts_with("line ") && new.starts_with("line ");
    let route = is_local.then(|| change_of_depth(matching, spots)).flatten();
    format!(
        "moved {} {}",
        what.unwrap_or_default(),
        route
            .or_else(|| (old != new).then(|| format!("from {old} to {new}")))
            .as_deref()
            .unwrap_or("past its neighbours")
    )
}

/// "into `for x in y:`" or "out of" it, where the code only went further in or out.
fn change_of_depth(matching: &Matching, spots: Sides<Spot>) -> Option<String> {
    [(Side::New, "into"), (Side::Old, "out of")].into_iter().find_map(|(side, way)| {
        let (tree, other) = (
            matching.tree(side, spots[side].file)?,
            matching.tree(side.other(), spots[side.other()].file)?,
        );
        let inner = units::enclosing(tree, spots[side].node);
        let outer =
            Spot { node: units::enclosing(other, spots[side.other()].node), ..spots[side.other()] };
        let outer =
            matching.partner(side.other(), outer).filter(|it| it.file == spots[side].file)?;
        (outer.node != inner && tree.contains(outer.node, inner)).then_some(())?;
        let start = tree.range(units::own_tokens(tree, inner).next()?).start;
        let header =
            tree.source()[start..tree.range(spots[side].node).start.max(start)].lines().next()?;
        Some(format!("{way} {}", quoted(header)))
    })
}

/// For a run of copies on the new side, or of glues on the old.
pub(super) fn of_duplicate(matching: &Matching, side: Side, run: &[Duplicate]) -> String {
    let spots = Sides::from_fn(|end| if end == side { run[0].spot } else { run[0].twin });
    let what = matching
        .tree(side, spots[side].file)
        .map(|tree| code(tree, run.iter().map(|it| it.spot.node)))
        .unwrap_or_default();
    let twin = &whereabouts(matching, spots)[side.other()];
    let named = |side: Side| {
        let tree = matching.tree(side, spots[side].file)?;
        units::landmark(tree, spots[side].node).map(|it| quoted(tree.text(it.name)))
    };
    let other_name = named(side.other()).filter(|theirs| Some(theirs) != named(side).as_ref());
    let preposition = if twin.starts_with("line ") { "at" } else { "in" };
    match (side, other_name) {
        (Side::New, Some(name)) => format!("copied {what} from {name} {preposition} {twin}"),
        (Side::New, None) => format!("copied {what} from {twin}"),
        (Side::Old, Some(name)) => {
            format!("removed duplicate {what}; its twin {name} stays {preposition} {twin}")
        }
        (Side::Old, None) => {
            format!("removed duplicate {what}; its twin stays {preposition} {twin}")
        }
    }
}

/// The least that tells two places apart: their files, the declarations around them, or their lines.
fn whereabouts(matching: &Matching, spots: Sides<Spot>) -> Sides<String> {
    let around = |side: Side| {
        let tree = matching.tree(side, spots[side].file)?;
        let is_around = |it: &&Declaration| {
            it.node != spots[side].node
                && !matches!(it.kind, DeclarationKind::Variable | DeclarationKind::Field)
        };
        let found = tree.declarations_at(tree.range(spots[side].node).start).find(is_around)?;
        Some((Spot { node: found.node, ..spots[side] }, quoted(tree.text(found.name))))
    };
    let around = Sides::from_fn(around);
    let spot = |side: Side| around[side].as_ref().map(|it| it.0);
    let name = |side: Side| around[side].as_ref().map(|it| &it.1);
    let is_same_scope = name(Side::Old) == name(Side::New)
        || spot(Side::Old).map(|it| matching.partner(Side::Old, it)) == spot(Side::New).map(Some);
    Sides::from_fn(|side| {
        let Some(document) = &matching.documents[spots[side].file as usize][side] else {
            return String::new();
        };
        let line = || {
            document.tree().map_or(0, |tree| document.line_of(tree.range(spots[side].node).start))
                + 1
        };
        match (&around[side], spots.old.file == spots.new.file) {
            (Some((_, name)), false) => format!("{name} in {}", document.path().display()),
            (None, false) => document.path().display().to_string(),
            (Some((_, name)), true) if !is_same_scope => name.clone(),
            _ => format!("line {}", line()),
        }
    })
}

/// For an edit within a string or comment.
pub(super) fn of_words(trees: Sides<&SyntaxTree>, pair: Pair, hunks: &[Hunk]) -> String {
    let whole = Sides::from_fn(|side| trees[side].text(pair[side]));
    let noun = if trees.new.is(pair.new, Roles::COMMENT) { "a comment" } else { "a string" };
    let edit = |side: Side| &trees[side].source()[hunks[0][side].clone()];
    let is_slight = Side::BOTH.iter().all(|&side| !edit(side).contains(char::is_alphanumeric));
    let is_blank = Side::BOTH.iter().all(|&side| edit(side).trim_ascii().is_empty());
    // A lone hyphen says nothing without the words around it.
    let words = |side: Side| {
        let (text, token, edit) =
            (trees[side].source(), trees[side].range(pair[side]), hunks[0][side].clone());
        let in_word = |it: char| is_slight && !is_blank && !it.is_whitespace();
        let start = token.start + text[token.start..edit.start].trim_end_matches(in_word).len();
        let after = &text[edit.end..token.end];
        let after = if edit.is_empty() && is_slight && !is_blank {
            after.trim_ascii_start()
        } else {
            after
        };
        &text[start..token.end - after.trim_start_matches(in_word).len()]
    };
    match (words(Side::Old).trim_ascii(), words(Side::New).trim_ascii()) {
        ("", "") if hunks.len() == 1 => format!("changed blanks in {noun}"),
        _ if whole.old.len().max(whole.new.len()) <= 32 => {
            format!("changed {} to {}", quoted(whole.old), quoted(whole.new))
        }
        _ if hunks.len() > 1 => format!("edited {noun} in {} places", hunks.len()),
        ("", new) => format!("added {} to {noun}", quoted(new)),
        (old, "") => format!("removed {} from {noun}", quoted(old)),
        (old, new) => format!("changed {} to {} in {noun}", quoted(old), quoted(new)),
    }
}

/// Gives a message to each insert, delete and update that has none, now that all its pieces are known.
pub(super) fn describe_edits(matching: &Matching, painted: &mut Explained) {
    let mut pieces = vec![Sides::<Vec<Range<usize>>>::default(); painted.changes.len()];
    for (spans, side) in
        painted.spans.iter().flat_map(|spans| Side::BOTH.map(|side| (&spans[side], side)))
    {
        for (change, span) in spans.iter().filter_map(|span| Some((span.change?, span))) {
            pieces[change][side].push(span.range.clone());
        }
    }
    for ((_, change), pieces) in
        painted.changes.iter_mut().zip(pieces).filter(|((_, it), _)| it.message.is_empty())
    {
        let describe = |side: Side| {
            let place = if side == Side::Old { &change.old } else { &change.new };
            let tree = place.as_ref().and_then(|it| matching.tree(side, it.file as u32));
            tree.map(|tree| stretches(tree, &pieces[side], change.kind != ChangeKind::Update))
                .unwrap_or_default()
        };
        change.message = match change.kind {
            ChangeKind::Insert => format!("inserted {}", describe(Side::New)),
            ChangeKind::Delete => format!("deleted {}", describe(Side::Old)),
            _ => format!("changed {} to {}", describe(Side::Old), describe(Side::New)),
        };
    }
}

/// Names whole nodes if `by_name` and it can, and else quotes the text, with `…` for what stays within it.
fn stretches(tree: &SyntaxTree, pieces: &[Range<usize>], by_name: bool) -> String {
    let (Some(first), Some(last)) = (pieces.first(), pieces.last()) else { return String::new() };
    let is_painted = |node| {
        pieces
            .iter()
            .any(|piece| piece.start <= tree.range(node).start && tree.range(node).end <= piece.end)
    };
    if by_name
        && pieces.len() == 1
        && tops(tree, first.clone()).all(|it| tree.is(it, Roles::UNIT) || tree.text(it) == ",")
    {
        let units = tops(tree, first.clone()).filter(|&it| tree.is(it, Roles::UNIT));
        if let Some(units) = Some(units.collect::<Vec<_>>())
            .filter(|all| !all.is_empty() && all.iter().all(|&it| is_painted(it)))
        {
            return code(tree, units.into_iter());
        }
    }
    let inside = tree.declarations().partition_point(|it| tree.range(it.node).start < first.start);
    let declared = tree
        .declarations()
        .get(inside)
        .filter(|it| by_name && tree.range(it.node).start < last.end && is_painted(it.name));
    declared.map(|it| declaration(tree, it)).unwrap_or_else(|| {
        let source = tree.source();
        let mut text = String::new();
        for (at, piece) in pieces.iter().enumerate().take(16) {
            let between =
                at.checked_sub(1).map_or("", |before| &source[pieces[before].end..piece.start]);
            text += if between.len() <= 3 { between } else { " … " };
            text +=
                &source[piece.start..source.floor_char_boundary(piece.end.min(piece.start + 400))];
        }
        quoted(&text)
    })
}

/// Names a run of siblings by the first that is no comment.
fn code(tree: &SyntaxTree, nodes: impl Iterator<Item = NodeId> + Clone) -> String {
    let mut main =
        nodes.clone().filter(|&node| tree.is(node, Roles::NAMED) && !tree.is(node, Roles::COMMENT));
    let Some(first) = main.next().or(nodes.clone().next()) else { return String::new() };
    let named = match tree.declaration_of(first) {
        Some(declared) => declaration(tree, declared),
        None if tree.is(first, Roles::COMMENT) => format!("comment {}", quoted(tree.text(first))),
        None => quoted(tree.text(first)),
    };
    match main.count() {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}

fn declaration(tree: &SyntaxTree, declared: &Declaration) -> String {
    let first =
        units::own_tokens(tree, declared.node).next().filter(|&first| first <= declared.name);
    match first.filter(|_| declared.kind == DeclarationKind::Container) {
        Some(first) => {
            quoted(&tree.source()[tree.range(first).start..tree.range(declared.name).end])
        }
        None => format!("{} {}", declared.kind.noun(), quoted(tree.text(declared.name))),
    }
}
