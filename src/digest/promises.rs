//! Holds a digest to the rule of folding. Tests and the fuzzer use it as their oracle.

use super::{Digest, Group, Instance, Part, Repeat, Summary};
use crate::diff::{ChangeKind, Diff, Place, Side, Sides};
use crate::syntax::is_blank;

/// The first promise that `digest` breaks.
pub(crate) fn check(diff: &Diff, digest: &Digest) -> Result<(), String> {
    for (index, group) in digest.groups.iter().enumerate() {
        if group.changes.iter().any(|&change| digest.group_of(change) != Some(index)) {
            return Err("a change is in two groups".into());
        }
        let holds = match &group.summary {
            Summary::Repeat(repeat) => check_repeat(diff, group, repeat),
            Summary::Rename(names) => check_rename(diff, group, names),
            Summary::Move => {
                group.changes.iter().all(|&it| diff.changes[it].kind == ChangeKind::Move)
            }
            _ => true,
        };
        if !holds {
            return Err(format!("{group:?} does not account for what it hides"));
        }
    }
    Ok(())
}

/// Every span of the group's changes, with its side.
fn painted<'a>(diff: &'a Diff, group: &'a Group) -> impl Iterator<Item = (Side, Place)> + 'a {
    let sides = (0..diff.files.len()).flat_map(|file| Side::BOTH.map(|side| (file, side)));
    sides.flat_map(move |(file, side)| {
        diff.files[file].spans[side].iter().filter_map(move |span| {
            span.change.filter(|it| group.changes.binary_search(it).is_ok())?;
            Some((side, Place { file, range: span.range.clone() }))
        })
    })
}

fn check_rename(diff: &Diff, group: &Group, names: &Sides<String>) -> bool {
    painted(diff, group).all(|(side, place)| {
        let words = diff.excerpt(side, &place).map_or("", |it| it.text());
        words
            .replace(&names[side], "")
            .chars()
            .all(|it| !it.is_alphanumeric() || names[side].contains(it))
    })
}

/// The pattern, filled in at each instance, must do to the old text just what the group's changes do.
fn check_repeat(diff: &Diff, group: &Group, repeat: &Repeat) -> bool {
    let is_rename = |&index: &usize| diff.changes[index].rename().is_some();
    // A renamed name may also stand in a string, where it is no instance.
    if group.changes.iter().any(is_rename) {
        return repeat.instances.iter().all(|it| fits(diff, repeat, it, Side::New));
    }
    let patched = diff.patched(Side::Old, &group.changes.iter().copied().collect());
    let is_expansion = |(file, patched): &(usize, String)| {
        let mut text = diff.document(Side::Old, *file).map_or("", |it| it.text()).to_owned();
        let mut here: Vec<_> =
            repeat.instances.iter().filter(|it| it.places.old.file == *file).collect();
        here.sort_by_key(|it| (it.places.old.range.start, it.places.old.range.end));
        // An instance within the hole of another is expanded with that.
        let is_nested =
            !here.is_sorted_by(|a, b| a.places.old.range.end <= b.places.old.range.start);
        for instance in here.into_iter().rev().filter(|_| !is_nested) {
            text.replace_range(
                instance.places.old.range.clone(),
                &filled(diff, repeat, instance, Side::New),
            );
        }
        is_nested || essence(&text).eq(essence(patched))
    };
    repeat.instances.iter().all(|it| fits(diff, repeat, it, Side::Old))
        && patched.iter().all(is_expansion)
}

fn fits(diff: &Diff, repeat: &Repeat, instance: &Instance, side: Side) -> bool {
    let text = diff.excerpt(side, &instance.places[side]).map_or("", |it| it.text());
    essence(&filled(diff, repeat, instance, side)).eq(essence(text))
}

/// One side of the pattern, with the old text in its holes.
fn filled(diff: &Diff, repeat: &Repeat, instance: &Instance, side: Side) -> String {
    let fill = |part: &Part| match part {
        Part::Text(text) => text.clone(),
        Part::Hole(hole) => {
            let place = Place { range: instance.holes[*hole].old.clone(), ..instance.places.old };
            diff.excerpt(Side::Old, &place).map_or("", |it| it.text()).to_owned()
        }
    };
    repeat.pattern[side].iter().map(fill).collect()
}

/// Without blanks, and without the marks that may be formatting.
fn essence(text: &str) -> impl Iterator<Item = u8> {
    text.bytes().filter(|&byte| !is_blank(byte) && !b"(),;'\"".contains(&byte))
}
