//! Says where the places of a group are: by their declarations, their lines or their number.

use std::collections::BTreeSet;

use super::phrases::{counted, quoted};
use crate::diff::{Diff, Place, Side};
use crate::digest::Group;
use crate::syntax::Roles;
use crate::workspace::with_slashes;

/// More places than this are counted and not listed.
pub(super) const MOST_ADDRESSES: usize = 8;
/// More places that were passed over than this are given by their lines alone.
const MOST_NAMED_EXCEPTIONS: usize = 3;

/// Such as "57 places in 19 files", from the file of each place.
pub(super) fn spread(diff: &Diff, files: impl Iterator<Item = usize>) -> String {
    let files: Vec<_> = files.collect();
    let places = counted(files.len(), "place");
    match files.iter().collect::<BTreeSet<_>>().len() {
        _ if diff.files.len() == 1 => places,
        1 => format!("{places} in {}", file_name(diff, Side::New, files[0])),
        count => format!("{places} in {count} files"),
    }
}

/// The end of a file's path that tells it from the other files of the change.
pub(super) fn file_name(diff: &Diff, side: Side, file: usize) -> String {
    let path_of =
        |file| diff.document(side, file).or(diff.document(side.other(), file)).map(|it| it.path());
    let Some(path) = path_of(file) else { return String::new() };
    let parts: Vec<_> = path.iter().collect();
    let ends =
        (0..parts.len()).rev().map(|first| parts[first..].iter().collect::<std::path::PathBuf>());
    // Bytes are far quicker to compare than the parts of paths.
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    let others = (0..diff.files.len()).filter(|&it| it != file).filter_map(path_of);
    let others: Vec<_> =
        others.filter(|it| it.as_os_str().as_encoded_bytes().ends_with(name)).collect();
    let unique = ends.into_iter().find(|end| !others.iter().any(|it| it.ends_with(end)));
    with_slashes(unique.as_deref().unwrap_or(path)).display().to_string()
}

/// Such as "a.py:3, 9, b.py:4 and 2 more".
pub(super) fn addresses<'a>(
    diff: &Diff,
    side: Side,
    places: impl Iterator<Item = &'a Place>,
) -> String {
    let line = |place: &Place| {
        (
            place.file,
            diff.document(side, place.file).map_or(0, |it| it.line_of(place.range.start)) + 1,
        )
    };
    let mut lines: Vec<_> = places.map(line).collect();
    lines.dedup();
    let (more, mut before) = (lines.len().saturating_sub(MOST_ADDRESSES), None);
    let address = |(file, line): (usize, usize)| match before.replace(file) == Some(file) {
        true => line.to_string(),
        false => format!("{}:{line}", file_name(diff, side, file)),
    };
    let shown = lines.into_iter().take(MOST_ADDRESSES).map(address).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{shown} and {more} more") } else { shown }
}

/// Such as "`Cart.add`, `Cart.total` (a.py), b.py:4": the declaration that each place is in, or
/// else its line.
pub(super) fn declarations<'a>(
    diff: &Diff,
    side: Side,
    places: impl Iterator<Item = &'a Place>,
) -> String {
    let places: Vec<_> = places.collect();
    let in_one_file = |places: &[&Place]| {
        let (mut names, mut loose) = (Vec::<(String, usize)>::new(), Vec::new());
        for &place in places {
            match (declaration_at(diff, side, place), names.last_mut()) {
                (None, _) => loose.push(place),
                (Some(name), Some((last, count))) if name == *last => *count += 1,
                (Some(name), _) => names.push((name, 1)),
            }
        }
        let is_one_of_several = names.len() > 1;
        let counted = |(name, count): (String, usize)| match count > 1 && is_one_of_several {
            true => format!("{name} ×{count}"),
            false => name,
        };
        let mut text = Vec::from_iter(names.into_iter().map(counted)).join(", ");
        if !text.is_empty() && diff.files.len() > 1 {
            text += &format!(" ({})", file_name(diff, side, places[0].file));
        }
        [text, addresses(diff, side, loose.into_iter())]
    };
    let files = places.chunk_by(|a, b| a.file == b.file).flat_map(in_one_file);
    Vec::from_iter(files.filter(|it| !it.is_empty())).join(", ")
}

/// The innermost function, field, type or key around a place.
fn declaration_at(diff: &Diff, side: Side, place: &Place) -> Option<String> {
    let tree = diff.matching.tree(side, place.file as u32)?;
    let found = tree.declarations_at(place.range.start).find(|it| {
        // An inserted or deleted declaration is named in the pattern already.
        let name = Place { range: tree.range(it.name), ..*place };
        let is_told =
            tree.range(it.node) == place.range && diff.changes_at(side, name).next().is_some();
        !is_told && !tree.is(it.name, Roles::PACKAGE)
    });
    found.map(|it| quoted(&tree.qualified_name(it)))
}

/// Such as "; not in a.py:5", for a group of `count` places.
pub(super) fn passed_over(diff: &Diff, group: &Group, count: usize) -> String {
    let exceptions = &group.exceptions;
    let named = |place: &Place| {
        let address = addresses(diff, Side::New, [place].into_iter());
        match declaration_at(diff, Side::New, place) {
            Some(name) => format!("{name} at {address}"),
            None => address,
        }
    };
    match exceptions.len() {
        0 => String::new(),
        // Where most places were passed over, the edit was never meant for all of them.
        others if others > count => format!("; not in {}", counted(others, "other")),
        1..=MOST_NAMED_EXCEPTIONS => {
            let mut names: Vec<_> = exceptions.iter().map(named).collect();
            names.dedup();
            format!("; not in {}", names.join(", "))
        }
        _ => format!("; not in {}", addresses(diff, Side::New, exceptions.iter())),
    }
}
