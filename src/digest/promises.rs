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
fn painted<'a>(
    diff: &'a Diff,
    group: &'a Group,
) -> impl Iterator<Item = (Side, usize, Place)> + 'a {
    let sides = (0..diff.files.len()).flat_map(|file| Side::BOTH.map(|side| (file, side)));
    sides.flat_map(move |(file, side)| {
        diff.files[file].spans[side].iter().filter_map(move |span| {
            let change = span.change.filter(|it| group.changes.binary_search(it).is_ok())?;
            Some((side, change, Place { file, range: span.range.clone() }))
        })
    })
}

fn check_rename(diff: &Diff, group: &Group, names: &Sides<String>) -> bool {
    painted(diff, group).all(|(side, _, place)| {
        let words = diff.excerpt(side, &place).map_or("", |it| it.text());
        words
            .replace(&names[side], "")
            .chars()
            .all(|it| !it.is_alphanumeric() || names[side].contains(it))
    })
}

/// Filling the holes gives back each instance, and the instances hold all that the group hides.
fn check_repeat(diff: &Diff, group: &Group, repeat: &Repeat) -> bool {
    let is_covered = |(side, change, place): (Side, usize, Place)| {
        let is_in = |it: &Instance| {
            let whole = &it.places[side];
            whole.file == place.file
                && whole.range.start < place.range.end
                && place.range.start < whole.range.end
        };
        // A renamed name may also stand in a string.
        repeat.instances.iter().any(is_in) || diff.changes[change].rename().is_some()
    };
    painted(diff, group).all(is_covered)
        && repeat.instances.iter().all(|it| expands(diff, group, repeat, it))
}

fn expands(diff: &Diff, group: &Group, repeat: &Repeat, instance: &Instance) -> bool {
    let text = |side: Side, range| {
        diff.excerpt(side, &Place { range, ..instance.places[side] }).map_or("", |it| it.text())
    };
    let has_own_changes = |hole: usize| {
        Side::BOTH.into_iter().any(|side| {
            let spans = diff.files[instance.places[side].file]
                .spans_in(side, instance.holes[hole][side].clone());
            spans
                .iter()
                .filter_map(|it| it.change)
                .any(|it| group.changes.binary_search(&it).is_err())
        })
    };
    Side::BOTH.into_iter().all(|side| {
        let fill = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Hole(hole) if has_own_changes(*hole) => {
                text(side, instance.holes[*hole][side].clone()).into()
            }
            Part::Hole(hole) => text(Side::Old, instance.holes[*hole].old.clone()).into(),
        };
        let expanded: String = repeat.pattern[side].iter().map(fill).collect();
        essence(&expanded).eq(essence(text(side, instance.places[side].range.clone())))
    })
}

/// Without blanks, and without the marks that may be formatting.
fn essence(text: &str) -> impl Iterator<Item = u8> {
    text.bytes().filter(|&byte| !is_blank(byte) && !b"(),;'\"".contains(&byte))
}
