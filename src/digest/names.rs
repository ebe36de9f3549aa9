//! Folds the edits of names: renames by their pair of names, and a part changed in several names.
//!
//! ```text
//! `cfg_net` to `with_net`, `cfg_fs` to `with_fs`, `cfg_io` to `with_io`     `cfg_$a` to `with_$a`
//! ```

use std::collections::BTreeMap;

use super::thresholds::FEWEST_PLACES;
use super::{Digest, Grain, Group, Instance, Part, Repeat, Summary};
use crate::diff::{Diff, Place, Side, Sides, Spot};
use crate::syntax::Roles;

/// An update that turns one name into another, and whose declaration is not part of the change.
pub(super) struct NameEdit {
    pub change: usize,
    pub places: Sides<Place>,
}

/// All that one pair of names accounts for.
#[derive(Default)]
struct Uses {
    changes: Vec<usize>,
    places: Vec<Sides<Place>>,
    is_rename: bool,
}

/// The part in which two names differ, and whether they share something before and after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Difference<'a> {
    parts: Sides<&'a str>,
    has_head: bool,
    has_tail: bool,
}

pub(super) fn fold(diff: &Diff, edits: Vec<NameEdit>, digest: &mut Digest) {
    let mut pairs = by_names(diff, edits, digest);
    let mut families: BTreeMap<Difference, Vec<_>> = BTreeMap::new();
    for &names in pairs.keys() {
        if let Some((difference, head)) = difference(names) {
            families.entry(difference).or_default().push((names, head));
        }
    }
    let mut groups = Vec::new();
    for (difference, members) in families.into_iter().filter(|it| it.1.len() >= FEWEST_PLACES) {
        let members = members
            .into_iter()
            .filter_map(|(names, head)| Some((names, head, pairs.remove(&names)?)));
        groups.push(family(difference, members));
    }
    for (names, uses) in pairs {
        if uses.is_rename {
            groups.push(Group::new(Summary::Rename(names.map(str::to_owned)), uses.changes));
        } else if uses.places.len() >= FEWEST_PLACES {
            let instances =
                uses.places.into_iter().map(|places| Instance { places, holes: Vec::new() });
            let pattern = names.map(|name| vec![Part::Text(name.to_owned())]);
            let repeat = Repeat::new(pattern, Grain::Tokens, instances.collect());
            groups.push(Group::new(Summary::Repeat(repeat), uses.changes));
        }
    }
    groups.sort_by_key(|group| group.changes.iter().min().copied());
    groups.into_iter().for_each(|group| digest.add(group));
}

fn by_names<'a>(
    diff: &'a Diff,
    edits: Vec<NameEdit>,
    digest: &Digest,
) -> BTreeMap<Sides<&'a str>, Uses> {
    let mut pairs: BTreeMap<_, Uses> = BTreeMap::new();
    for (index, change) in diff.changes.iter().enumerate().filter(|it| digest.is_free(it.0)) {
        let Some(rename) = change.rename() else { continue };
        let uses = pairs.entry(Sides::from_fn(|side| rename.names[side].as_str())).or_default();
        uses.is_rename = true;
        uses.changes.push(index);
        uses.places.extend(rename.tokens.iter().filter_map(|&token| name_places(diff, token)));
    }
    for NameEdit { change, places } in edits.into_iter().filter(|it| digest.is_free(it.change)) {
        let name = |side: Side| Some(diff.excerpt(side, &places[side])?.text());
        let Some(names) = Sides::from_fn(name).transposed() else { continue };
        let uses = pairs.entry(names).or_default();
        uses.changes.push(change);
        uses.places.push(places);
    }
    pairs
}

/// `None` for a name within a string.
fn name_places(diff: &Diff, token: Sides<Spot>) -> Option<Sides<Place>> {
    let place = |side: Side| {
        let Spot { file, node } = token[side];
        let tree = diff.matching.tree(side, file).filter(|it| it.is(node, Roles::IDENTIFIER))?;
        Some(Place { file: file as usize, range: tree.range(node) })
    };
    Sides::from_fn(place).transposed()
}

/// How two names differ in whole parts, and the length of what they share before that.
fn difference(names: Sides<&str>) -> Option<(Difference<'_>, usize)> {
    let Sides { old, new } = names.map(parts);
    let shared = |(a, b): (&&str, &&str)| (a == b).then_some(a.len());
    let head: Vec<_> = old.iter().zip(&new).map_while(shared).collect();
    let rest = old[head.len()..].iter().rev().zip(new[head.len()..].iter().rev());
    let (head, tail): (usize, usize) = (head.iter().sum(), rest.map_while(shared).sum());
    // The underscore after a prefix, or before a suffix, reads as part of it.
    let (head, tail) = match (head, tail) {
        (0, 1..)
            if names.all(|it| it.len() > tail)
                && names.old[names.old.len() - tail..].starts_with('_') =>
        {
            (0, tail - 1)
        }
        (1.., 0) if names.all(|it| it.len() > head) && names.old[..head].ends_with('_') => {
            (head - 1, 0)
        }
        ends => ends,
    };
    let parts = names.map(|name| &name[head..name.len() - tail]);
    let kept = [&names.old[..head], &names.old[names.old.len() - tail..]];
    let keeps_a_word = kept.iter().any(|it| it.contains(char::is_alphanumeric));
    keeps_a_word.then_some((Difference { parts, has_head: head > 0, has_tail: tail > 0 }, head))
}

/// Cuts a name before each capital that follows a small letter, and around each underscore.
fn parts(name: &str) -> Vec<&str> {
    let pairs = name.chars().zip(name.char_indices().skip(1));
    let is_border = |a: char, b: char| {
        !a.is_alphanumeric() || !b.is_alphanumeric() || !a.is_uppercase() && b.is_uppercase()
    };
    let cuts = pairs.filter(|&(a, (_, b))| is_border(a, b)).map(|(_, (at, _))| at);
    let cuts: Vec<_> = [0].into_iter().chain(cuts).chain([name.len()]).collect();
    cuts.windows(2).map(|it| &name[it[0]..it[1]]).collect()
}

fn family<'a>(
    difference: Difference,
    members: impl Iterator<Item = (Sides<&'a str>, usize, Uses)>,
) -> Group {
    let Difference { parts, has_head, has_tail } = difference;
    let (mut changes, mut instances, mut old_names) = (Vec::new(), Vec::new(), Vec::new());
    for (names, head, uses) in members {
        changes.extend(uses.changes);
        old_names.push(names.old.to_owned());
        instances.extend(uses.places.into_iter().map(|places| {
            let start = |side: Side| places[side].range.start;
            let before = Sides::from_fn(|side| start(side)..start(side) + head);
            let after =
                Sides::from_fn(|side| before[side].end + parts[side].len()..places[side].range.end);
            let holes = [before, after].into_iter().filter(|it| !it.old.is_empty());
            Instance { holes: holes.collect(), places }
        }));
    }
    let pattern = parts.map(|part| {
        let text = (!part.is_empty()).then(|| Part::Text(part.to_owned()));
        let after = has_tail.then_some(Part::Hole(usize::from(has_head)));
        [has_head.then_some(Part::Hole(0)), text, after].into_iter().flatten().collect()
    });
    let repeat = Repeat { names: old_names, ..Repeat::new(pattern, Grain::NameParts, instances) };
    Group::new(Summary::Repeat(repeat), changes)
}
