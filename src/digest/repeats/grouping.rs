//! Sorts the edits of code by their patterns, and folds those that are frequent.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::growth::{self, Runs};
use super::passage::{Fate, Passage, Reader};
use super::{holes, keys, narrowing, positions};
use crate::diff::{ChangeKind, Detail, Diff, Place, Side, Sides, units};
use crate::digest::names::NameEdit;
use crate::digest::thresholds::{FEWEST_PLACES, FEWEST_PLACES_IF_VAGUE};
use crate::digest::{Digest, Grain, Group, Instance, Part, Repeat, Summary};
use crate::syntax::{MARKS, Roles};

/// Below this many statements, starting threads costs more than it saves.
const MANY_STATEMENTS: usize = 256;

/// One symbol of a pattern.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    Token(u64),
    Hole(usize),
}

struct Edit {
    pattern: Sides<Vec<Symbol>>,
    instance: Instance,
    changes: Vec<usize>,
    /// It is one name on each side.
    is_name: bool,
    /// The side on which it has code, if it only inserts or deletes that and so says nothing of where.
    unanchored: Option<Side>,
}

/// Folds the repeated edits of code, but for those of single names, which it returns.
pub(in crate::digest) fn fold_tokens(diff: &Diff, digest: &mut Digest) -> Vec<NameEdit> {
    let reader = Reader::new(diff);
    let roots = reader.edited(digest);
    let edits_at = |&roots| {
        let passage = reader.read(roots);
        let of = |it: &Passage| {
            growth::edits(it).iter().filter_map(|runs| edit(diff, it, runs)).collect()
        };
        passage.as_ref().map_or_else(Vec::new, of)
    };
    let edits: Vec<Edit> = match roots.len() < MANY_STATEMENTS {
        true => roots.iter().flat_map(edits_at).collect(),
        false => roots.par_iter().flat_map_iter(edits_at).collect(),
    };
    let (names, others): (Vec<_>, Vec<_>) = edits.into_iter().partition(|edit| edit.is_name);
    let renames = diff.changes.iter().filter_map(|change| change.rename());
    let renamed: BTreeSet<_> =
        renames.map(|it| Sides::from_fn(|side| it.names[side].as_str())).collect();
    let is_renamed = |edit: &&Edit| {
        let name = |side: Side| Some(diff.excerpt(side, &edit.instance.places[side])?.text());
        Sides::from_fn(name).transposed().is_some_and(|it| renamed.contains(&it))
    };
    // A use that no scope ties to its rename still goes with that, whatever follows it.
    let uses: BTreeSet<_> = names.iter().filter(is_renamed).map(|it| it.changes[0]).collect();
    let others: Vec<_> =
        others.into_iter().filter(|it| !it.changes.iter().all(|it| uses.contains(it))).collect();
    let mut by_pattern: FxHashMap<_, Vec<&Edit>> = FxHashMap::default();
    others.iter().for_each(|edit| by_pattern.entry(&edit.pattern).or_default().push(edit));
    let mut alike: Vec<_> =
        by_pattern.into_values().filter(|it| it.len() >= FEWEST_PLACES).collect();
    // An edit with several changes comes before the parts of it, which are no edits of their own.
    alike
        .sort_by_key(|it| (Reverse(it[0].changes.len()), Reverse(it.len()), it[0].changes.clone()));
    for mut edits in alike {
        let mut taken = BTreeSet::new();
        let is_free = |change| diff.run_of(change).all(|it| digest.is_free(it));
        edits.retain(|edit| edit.changes.iter().all(|&it| is_free(it) && taken.insert(it)));
        let sweeps = match edits.first().and_then(|it| it.unanchored) {
            Some(side) => positions::split(diff, side, edits, |it| &it.instance.places[side]),
            None => vec![(None, edits)],
        };
        for (position, edits) in sweeps {
            let Some(repeat) = repeat(diff, &edits) else { continue };
            let changes =
                edits.iter().flat_map(|edit| &edit.changes).flat_map(|&it| diff.run_of(it));
            digest
                .add(Group::new(Summary::Repeat(Repeat { position, ..repeat }), changes.collect()));
        }
    }
    names
        .into_iter()
        .map(|it| NameEdit { change: it.changes[0], places: it.instance.places })
        .collect()
}

/// `None` if one of its changes reaches beyond it, or if a hole is no subtree in one version.
fn edit(diff: &Diff, passage: &Passage, runs: &Runs) -> Option<Edit> {
    let items = Sides::from_fn(|side| &passage.items[side][runs[side].clone()]);
    let places = Sides::from_fn(|side| Place {
        file: passage.files[side],
        range: passage.bytes(side, &runs[side]),
    });
    let changes = items.old.iter().chain(items.new).filter_map(|item| match item.fate {
        Fate::Changed(change) => Some(change),
        _ => None,
    });
    let changes: BTreeSet<_> = changes.collect();
    let is_inside = |&index: &usize| {
        let change = &diff.changes[index];
        let fits = |side: Side| {
            change.whole(side).is_none_or(|it| {
                let mut tokens = passage.trees[side].leaves_in(it.range.clone());
                it.file == places[side].file
                    && tokens.all(|token| {
                        let at = passage.trees[side].range(token).start;
                        places[side].range.contains(&at)
                    })
            })
        };
        !matches!(change.kind, ChangeKind::Copy | ChangeKind::Glue)
            && change.detail != Detail::Blanks
            && Side::BOTH.into_iter().all(fits)
    };
    (!changes.is_empty() && changes.iter().all(is_inside)).then_some(())?;
    let holes = holes::find(passage, runs);
    if holes.iter().any(|hole| holes::is_torn(passage, hole)) {
        return None;
    }
    let pattern = Sides::from_fn(|side| symbols(passage, side, runs, &holes)).transposed()?;
    (pattern.old != pattern.new).then_some(())?;
    let has_role =
        |side: Side, roles| items[side].iter().all(|it| passage.trees[side].is(it.node, roles));
    let is_name = changes.len() == 1
        && Side::BOTH
            .iter()
            .all(|&side| items[side].len() == 1 && has_role(side, Roles::IDENTIFIER));
    let unanchored = Side::BOTH.into_iter().find(|&side| {
        let (tree, is_told) =
            (passage.trees[side], Roles::IMPORT | Roles::COMMENT | Roles::ATTRIBUTE);
        items[side.other()].is_empty()
            && !units::tops(tree, places[side].range.clone()).all(|it| tree.is(it, is_told))
    });
    let holes = holes.iter().map(|hole| Sides::from_fn(|side| passage.bytes(side, &hole[side])));
    let instance = Instance { places, holes: holes.collect() };
    Some(Edit { pattern, instance, changes: changes.into_iter().collect(), is_name, unanchored })
}

/// `None` if a nested statement is in no hole.
fn symbols(passage: &Passage, side: Side, runs: &Runs, holes: &[Runs]) -> Option<Vec<Symbol>> {
    let (tree, mut symbols, mut at) = (passage.trees[side], Vec::new(), runs[side].start);
    while at < runs[side].end {
        let node = passage.items[side][at].node;
        match holes.iter().position(|hole| hole[side].start == at) {
            Some(hole) => {
                symbols.push(Symbol::Hole(hole));
                at = holes[hole][side].end;
            }
            None if tree.is_leaf(node) => {
                symbols.push(Symbol::Token(tree.hash(node)));
                at += 1;
            }
            None => return None,
        }
    }
    Some(symbols)
}

/// The pattern of edits that are alike, if they are enough for it.
fn repeat(diff: &Diff, edits: &[&Edit]) -> Option<Repeat> {
    (edits.len() >= FEWEST_PLACES).then_some(())?;
    let mut instances: Vec<_> = edits.iter().map(|edit| edit.instance.clone()).collect();
    narrowing::fill_constant_holes(diff, &mut instances);
    let mut repeat = Repeat::new(Sides::default(), Grain::Tokens, instances);
    let pattern = |it: &Repeat| {
        Sides::from_fn(|side| parts(diff, &it.instances[it.example], side)).transposed()
    };
    repeat.pattern = pattern(&repeat)?;
    if !repeat.has_word(Side::Old) {
        narrowing::narrow_first_hole(diff, &mut repeat.instances);
        repeat.pattern = pattern(&repeat)?;
    }
    let is_vague =
        edits[0].unanchored.is_some() || !repeat.has_word(Side::Old) && !repeat.has_word(Side::New);
    if is_told_by_names(&repeat) {
        let names: BTreeSet<_> =
            repeat.instances.iter().map(|it| narrowing::filling(diff, it, 0, Side::Old)).collect();
        if names.iter().all(|name| name.chars().all(|it| it.is_alphanumeric() || it == '_')) {
            repeat.names = names.into_iter().map(str::to_owned).collect();
        }
    }
    if repeat.names.is_empty() {
        repeat.keys = keys::of(diff, &repeat.instances);
    }
    (!is_vague || edits.len() >= FEWEST_PLACES_IF_VAGUE).then_some(repeat)
}

/// Whether the old side is a bare hole, or a member of something. Either fits far more than was meant.
fn is_told_by_names(repeat: &Repeat) -> bool {
    match &repeat.pattern.old[..] {
        [Part::Text(owner), Part::Hole(_)]
            if MARKS.selectors.iter().any(|it| owner.ends_with(it)) =>
        {
            true
        }
        parts => !repeat.has_word(Side::Old) && parts.contains(&Part::Hole(0)),
    }
}

/// One side of an instance, cut at its holes.
fn parts(diff: &Diff, instance: &Instance, side: Side) -> Option<Vec<Part>> {
    let whole = &instance.places[side];
    let text =
        |range| Some(Part::Text(diff.excerpt(side, &Place { range, ..*whole })?.text().to_owned()));
    let mut holes: Vec<_> = instance.holes.iter().map(|it| &it[side]).enumerate().collect();
    holes.sort_by_key(|(_, range)| range.start);
    let (mut parts, mut at) = (Vec::new(), whole.range.start);
    for (number, range) in holes {
        parts.extend([text(at..range.start)?, Part::Hole(number)]);
        at = range.end;
    }
    parts.push(text(at..whole.range.end)?);
    parts.retain(|part| !matches!(part, Part::Text(text) if text.is_empty()));
    Some(parts)
}
