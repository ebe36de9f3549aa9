//! Folds the same edit of words in many strings, comments or lines of text.
//!
//! ```text
//! "serde 1.2.3"  to  "serde 1.2.4"
//! # since 1.2.3  to  # since 1.2.4        `1.2.3` to `1.2.4`
//! ```

use std::collections::BTreeMap;

use super::keys;
use crate::diff::{Change, ChangeKind, Detail, Diff, Place, Side, Sides};
use crate::digest::thresholds::{FEWEST_PLACES, FEWEST_PLACES_IF_VAGUE};
use crate::digest::{Digest, Grain, Group, Instance, Part, Repeat, Summary};
use crate::syntax::unify_line_breaks;

pub(in crate::digest) fn fold_words(diff: &Diff, digest: &mut Digest) {
    // First each edit on its own, and then all that a change did, from its first edit to its last.
    for edits_of in [each_edit, all_edits] {
        let mut alike: BTreeMap<Sides<String>, (Vec<usize>, Vec<Instance>)> = BTreeMap::new();
        for (index, change) in diff.changes.iter().enumerate() {
            if !digest.is_free(index) || !is_of_words(diff, change) {
                continue;
            }
            let edits = edits_of(diff, change);
            let mut texts = edits.iter().map(|places| texts(diff, places));
            let Some(first) = texts.next().flatten() else { continue };
            if texts.all(|it| it.as_ref() == Some(&first)) {
                let (changes, instances) = alike.entry(first).or_default();
                changes.push(index);
                instances
                    .extend(edits.into_iter().map(|places| Instance { places, holes: Vec::new() }));
            }
        }
        let mut groups: Vec<_> = alike
            .into_iter()
            .filter(|(texts, (changes, _))| is_sweep(texts, changes.len()))
            .collect();
        groups.sort_by_key(|(_, (changes, _))| changes[0]);
        for (texts, (changes, instances)) in groups {
            let pattern =
                texts.map(|text| Vec::from_iter((!text.is_empty()).then_some(Part::Text(text))));
            let keys = keys::of(diff, &instances);
            let repeat = Repeat { keys, ..Repeat::new(pattern, Grain::Words, instances) };
            digest.add(Group::new(Summary::Repeat(repeat), changes));
        }
    }
}

fn is_of_words(diff: &Diff, change: &Change) -> bool {
    let has_both_versions = |place: &Place| diff.files[place.file].documents.all(Option::is_some);
    match change.detail {
        Detail::Words => true,
        Detail::Lines(_) => change.pieces.new.iter().all(has_both_versions),
        _ => false,
    }
}

/// Blanks cannot be seen in a sentence, and an edit without old words does not say where it is.
fn is_sweep(texts: &Sides<String>, changes: usize) -> bool {
    let solid = Sides::from_fn(|side| texts[side].split_ascii_whitespace().collect::<String>());
    let is_vague = !texts.old.contains(char::is_alphanumeric);
    solid.old != solid.new
        && changes >= if is_vague { FEWEST_PLACES_IF_VAGUE } else { FEWEST_PLACES }
}

fn texts(diff: &Diff, places: &Sides<Place>) -> Option<Sides<String>> {
    let text = |side: Side| {
        Some(unify_line_breaks(diff.excerpt(side, &places[side])?.text()).into_owned())
    };
    Sides::from_fn(text).transposed()
}

fn each_edit(diff: &Diff, change: &Change) -> Vec<Sides<Place>> {
    let pieces = change.pieces.old.iter().zip(&change.pieces.new);
    let edits = pieces.map(|(old, new)| {
        in_whole_words(diff, change, Sides { old: old.clone(), new: new.clone() })
    });
    let edits: Vec<_> = edits.collect();
    let are_apart = edits
        .is_sorted_by(|a, b| Side::BOTH.iter().all(|&it| a[it].range.end <= b[it].range.start));
    if are_apart { edits } else { Vec::new() }
}

fn all_edits(diff: &Diff, change: &Change) -> Vec<Sides<Place>> {
    let extent = |side: Side| {
        let (first, last) = (change.pieces[side].first()?, change.pieces[side].last()?);
        Some(Place { file: first.file, range: first.range.start..last.range.end })
    };
    Vec::from_iter(Sides::from_fn(extent).transposed().map(|it| in_whole_words(diff, change, it)))
}

/// Widens an edit over what both sides have of the version, path or address that it is in.
fn in_whole_words(diff: &Diff, change: &Change, edit: Sides<Place>) -> Sides<Place> {
    if change.kind != ChangeKind::Update {
        return edit;
    }
    let Sides { old, new } = Sides::from_fn(|side| {
        let text = diff.document(side, edit[side].file).map_or("", |it| it.text()).as_bytes();
        (&text[..edit[side].range.start], &text[edit[side].range.end..])
    });
    let is_shared = |&(old, new): &(&u8, &u8)| old == new && is_in_word(*old);
    let before =
        old.0.iter().rev().zip(new.0.iter().rev()).take(LONGEST_WORD).take_while(is_shared).count();
    let after = old.1.iter().zip(new.1).take(LONGEST_WORD).take_while(is_shared).count();
    // A full stop after a word belongs to the sentence.
    let after =
        after - old.1[..after].iter().rev().take_while(|it| !it.is_ascii_alphanumeric()).count();
    edit.map(|Place { file, range }| Place { file, range: range.start - before..range.end + after })
}

/// More than this is data, such as a checksum, and looking on would make a long line quadratic.
const LONGEST_WORD: usize = 80;

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'-')
}
