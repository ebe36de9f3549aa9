//! Holds a diff to the promises that hold for any input. Tests and the fuzzer use it as their oracle.

use super::{ChangeKind, Diff, Engine, FileDiff, Side, Sides, Spot, Verdict};
use crate::mhdiff::{self, Cover, UnitCosts};
use crate::syntax::{Document, is_blank};
use crate::tree::{ForestBuilder, Labels, NodeId};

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
                    None => require(
                        !painted.contains(char::is_alphanumeric),
                        "a word is painted as formatting",
                    )?,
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
        require(
            is_painted && !change.message.is_empty(),
            &format!("{change:?} has no span or no message"),
        )?;
    }
    check_script(diff)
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

/// The matching, written out by MH-DIFF as a script, must turn the old trees into the new ones.
fn check_script(diff: &Diff) -> Result<(), String> {
    let mut labels = Labels::new();
    let Sides { old: (old, old_spots), new: (new, new_spots) } = Sides::from_fn(|side| {
        let (mut forest, mut spots) = (ForestBuilder::new(), Vec::new());
        for (file, tree) in
            diff.matching.trees(side).filter(|it| diff.files[it.0 as usize].engine == Engine::Tree)
        {
            let (labelled, mut ends) = (tree.labelled(&mut labels), Vec::new());
            for node in labelled.nodes() {
                while ends.pop_if(|end| *end <= node).is_some() {
                    forest.close();
                }
                forest.open(labelled.label(node));
                ends.push(labelled.after(node));
                spots.push(Spot { file, node });
            }
            ends.iter().for_each(|_| forest.close());
        }
        (forest.finish(), spots)
    });
    let mut cover = Cover::default();
    for (node, &spot) in old.nodes().zip(&old_spots) {
        let Some(partner) = diff.matching.partner(Side::Old, spot) else { continue };
        require(
            diff.matching.partner(Side::New, partner) == Some(spot),
            "the matching is not one to one",
        )?;
        cover.pairs.extend(new_spots.binary_search(&partner).map(|at| (node, NodeId(at as u32))));
    }
    let script = mhdiff::annotate(&old, &new, &cover, |_| 1).script(&UnitCosts);
    require(script.apply(&old).as_ref() == Ok(&new), "the script does not give the new trees")
}
