//! Holds a diff to the promises that hold for any input. Tests and the fuzzer use it as their oracle.

use std::collections::BTreeSet;

use super::counterpart::holds;
use super::{ChangeKind, Diff, FileDiff, Place, Side, Sides, Spot, Verdict};
use crate::syntax::{Document, is_blank};

/// The first promise that `diff` breaks.
pub(crate) fn check(diff: &Diff) -> Result<(), String> {
    let mut moved = Sides::<Vec<u8>>::default();
    let mut is_painted = vec![false; diff.changes.len()];
    for file in &diff.files {
        let mut unpainted = Sides::<Vec<u8>>::default();
        for side in Side::BOTH {
            let (text, mut at) = (text(file, side), 0);
            for span in &file.spans[side] {
                let painted = text
                    .get(span.range.clone())
                    .filter(|it| at <= span.range.start && !it.is_empty());
                let painted = painted
                    .ok_or(format!("{span:?} is empty, out of order or outside the text"))?;
                unpainted[side].extend(solid(&text[at..span.range.start]));
                at = span.range.end;
                span.change.into_iter().for_each(|change| is_painted[change] = true);
                match diff.kind_of(span) {
                    Some(ChangeKind::Move) => moved[side].extend(solid(painted)),
                    None => require(!has_word(painted), "a word is painted as formatting")?,
                    Some(_) => {
                        require(file.verdict == Verdict::Changed, "a change is not in the verdict")?
                    }
                }
            }
            unpainted[side].extend(solid(&text[at..]));
        }
        if file.verdict != Verdict::Binary {
            require(unpainted.old == unpainted.new, "the unpainted text differs")?;
            check_rows(file)?;
        }
    }
    moved.old.sort_unstable();
    moved.new.sort_unstable();
    require(moved.old == moved.new, "the moved text differs")?;
    for (change, is_painted) in diff.changes.iter().zip(is_painted) {
        require(is_painted, &format!("{change:?} has no span"))?;
        for side in Side::BOTH {
            let Some(place) = change.place(side) else { continue };
            let is_inside = |piece: &Place| {
                piece.file == place.file
                    && holds(&place.range, &piece.range)
                    && diff.excerpt(side, piece).is_some()
            };
            require(change.pieces[side].iter().all(is_inside), "a piece lies outside its change")?;
        }
    }
    check_one_to_one(diff)?;
    check_edits(diff)
}

/// The letters directly before a quote are a string's prefix, and no word.
fn has_word(text: &str) -> bool {
    const LONGEST_PREFIX: usize = 2;
    let mut parts = text.split(['"', '\'']).rev();
    let last = parts.next().unwrap_or_default();
    last.contains(char::is_alphanumeric)
        || parts.any(|part| {
            let rest = part.trim_end_matches(char::is_alphanumeric);
            part.len() - rest.len() > LONGEST_PREFIX || rest.contains(char::is_alphanumeric)
        })
}

fn require(holds: bool, fault: &str) -> Result<(), String> {
    holds.then_some(()).ok_or_else(|| fault.to_owned())
}

fn text(file: &FileDiff, side: Side) -> &str {
    file.documents[side].as_deref().map_or("", Document::text)
}

fn solid(text: &str) -> impl Iterator<Item = u8> {
    text.bytes().filter(|&byte| !is_blank(byte))
}

fn check_rows(file: &FileDiff) -> Result<(), String> {
    let rows = file.rows();
    let is_whole = |side: Side| {
        let lines = file.documents[side].as_deref().map_or(0, Document::line_count);
        rows.iter().filter_map(|row| row[side]).eq(0..lines)
    };
    require(Side::BOTH.into_iter().all(is_whole), "the rows lose or repeat a line")
}

/// All the changes, made in one version, must give the other one up to formatting.
fn check_edits(diff: &Diff) -> Result<(), String> {
    let all: BTreeSet<_> = (0..diff.changes.len()).collect();
    // Formatting that is far from any change is left as it was, so its marks cannot be compared.
    let mut is_formatting = [false; 256];
    for (file, side) in diff.files.iter().flat_map(|file| Side::BOTH.map(|side| (file, side))) {
        let spans = file.spans[side].iter().filter(|span| span.change.is_none());
        let bytes = spans.flat_map(|span| text(file, side)[span.range.clone()].bytes());
        bytes.for_each(|byte| is_formatting[usize::from(byte)] = true);
    }
    let essence = |text: &str| -> Vec<_> {
        solid(text).filter(|&byte| !is_formatting[usize::from(byte)]).collect()
    };
    for base in Side::BOTH {
        let mut texts: Vec<_> = diff.files.iter().map(|it| text(it, base).to_owned()).collect();
        for (place, replacement) in diff.edits(base, &all).into_iter().rev() {
            texts[place.file].replace_range(place.range, &replacement);
        }
        for (file, patched) in diff.files.iter().zip(texts) {
            require(
                file.verdict == Verdict::Binary
                    || essence(&patched) == essence(text(file, base.other())),
                &format!("all changes, made in the {base:?} text, give:\n{patched}"),
            )?;
        }
    }
    Ok(())
}

fn check_one_to_one(diff: &Diff) -> Result<(), String> {
    let matching = &diff.matching;
    let mut spots = matching
        .trees(Side::Old)
        .flat_map(|(file, tree)| tree.nodes().map(move |node| Spot { file, node }));
    let is_mutual = |spot| {
        let partner = matching.partner(Side::Old, spot);
        partner.is_none_or(|it| matching.partner(Side::New, it) == Some(spot))
    };
    require(spots.all(is_mutual), "the matching is not one to one")
}
