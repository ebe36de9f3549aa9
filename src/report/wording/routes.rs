//! The sentences for code that has two ends: moves, copies and glues.

use std::fmt;

use super::phrases::{quoted, siblings};
use crate::diff::{Diff, Matching, Side, Sides, Spot, units};
use crate::syntax::{Declaration, DeclarationKind};

/// The least that tells one end from the other.
#[derive(PartialEq)]
enum Whereabouts {
    File(String),
    DeclarationInFile(String, String),
    Declaration(String),
    Line(usize),
}

impl fmt::Display for Whereabouts {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => out.write_str(path),
            Self::DeclarationInFile(name, path) => {
                write!(out, "{} in {path}", quoted(name))
            }
            Self::Declaration(name) => out.write_str(&quoted(name)),
            Self::Line(line) => write!(out, "line {}", line + 1),
        }
    }
}

/// How to spell the path of one version of a file.
type PathOf = fn(&Diff, Side, usize) -> String;

fn whole_path(diff: &Diff, side: Side, file: usize) -> String {
    diff.document(side, file).map(|it| it.path().display().to_string()).unwrap_or_default()
}

pub(super) fn of_move(diff: &Diff, roots: &[Sides<Spot>]) -> Option<String> {
    let first = *roots.first()?;
    let tree = diff.matching.tree(Side::New, first.new.file)?;
    let what = siblings(tree, roots.iter().map(|it| it.new.node));
    Some(format!("moved {what} {}", route(diff, first, whole_path)?))
}

/// Such as "from a.py to b.py".
pub(super) fn route(diff: &Diff, ends: Sides<Spot>, path: PathOf) -> Option<String> {
    let places = whereabouts(diff, ends, path)?;
    let is_local = places.all(|it| matches!(it, Whereabouts::Line(_)));
    Some(match is_local.then(|| change_of_depth(&diff.matching, ends)).flatten() {
        Some(route) => route,
        None if places.old == places.new => "past its neighbours".to_owned(),
        None => format!("from {} to {}", places.old, places.new),
    })
}

/// "into `for x in y:`" or "out of" it, where the code only went further in or out.
fn change_of_depth(matching: &Matching, ends: Sides<Spot>) -> Option<String> {
    [(Side::New, "into"), (Side::Old, "out of")].into_iter().find_map(|(side, way)| {
        let (ours, theirs) = (ends[side], ends[side.other()]);
        let tree = matching.tree(side, ours.file)?;
        let other = matching.tree(side.other(), theirs.file)?;
        let inner = units::enclosing(tree, ours.node);
        let outer = Spot { node: units::enclosing(other, theirs.node), ..theirs };
        let outer = matching.partner(side.other(), outer).filter(|it| it.file == ours.file)?;
        (outer.node != inner && tree.contains(outer.node, inner)).then_some(())?;
        let start = tree.range(units::own_tokens(tree, inner).next()?).start;
        let header = tree.source().get(start..tree.range(ours.node).start)?.lines().next()?;
        Some(format!("{way} {}", quoted(header)))
    })
}

/// For a run of copies on the new side, or of glues on the old.
pub(super) fn of_duplicate(diff: &Diff, side: Side, roots: &[Sides<Spot>]) -> Option<String> {
    let first = *roots.first()?;
    let trees = Sides::from_fn(|end| diff.matching.tree(end, first[end].file)).transposed()?;
    let what = siblings(trees[side], roots.iter().map(|it| it[side].node));
    let twin = &whereabouts(diff, first, whole_path)?[side.other()];
    let names = Sides::from_fn(|end| {
        units::landmark(trees[end], first[end].node).map(|it| trees[end].text(it.name))
    });
    let other_name = names[side.other()].filter(|_| names.old != names.new).map(quoted);
    let at = if matches!(twin, Whereabouts::Line(_)) { "at" } else { "in" };
    Some(match (side, other_name) {
        (Side::New, Some(name)) => format!("copied {what} from {name} {at} {twin}"),
        (Side::New, None) => format!("copied {what} from {twin}"),
        (Side::Old, Some(name)) => {
            format!("removed duplicate {what}; its twin {name} stays {at} {twin}")
        }
        (Side::Old, None) => format!("removed duplicate {what}; its twin stays {at} {twin}"),
    })
}

fn whereabouts(diff: &Diff, ends: Sides<Spot>, path: PathOf) -> Option<Sides<Whereabouts>> {
    let trees = Sides::from_fn(|side| diff.matching.tree(side, ends[side].file)).transposed()?;
    let starts = Sides::from_fn(|side| trees[side].range(ends[side].node).start);
    let around = Sides::from_fn(|side| {
        let is_around = |it: &&Declaration| {
            it.node != ends[side].node
                && !matches!(it.kind, DeclarationKind::Variable | DeclarationKind::Field)
        };
        trees[side].declarations_at(starts[side]).find(is_around)
    });
    let names = Sides::from_fn(|side| around[side].map(|it| trees[side].qualified_name(it)));
    let spot = |side: Side| around[side].map(|it| Spot { node: it.node, ..ends[side] });
    let became = spot(Side::Old).map(|it| diff.matching.partner(Side::Old, it));
    let is_same_scope = names.old == names.new || became == spot(Side::New).map(Some);
    let describe = |side: Side| {
        let document = diff.document(side, ends[side].file as usize)?;
        Some(match (names[side].clone(), ends.old.file == ends.new.file) {
            (Some(name), false) => {
                Whereabouts::DeclarationInFile(name, path(diff, side, ends[side].file as usize))
            }
            (None, false) => Whereabouts::File(path(diff, side, ends[side].file as usize)),
            (Some(name), true) if !is_same_scope => Whereabouts::Declaration(name),
            _ => Whereabouts::Line(document.line_of(starts[side])),
        })
    };
    Sides::from_fn(describe).transposed()
}
