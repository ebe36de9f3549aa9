//! The groups of the short review, each with the places that it opens to.

use std::collections::HashMap;

use super::checklist::{Checklist, line_of, stop};
use super::file::FileView;
use super::{files, identity};
use crate::diff::{Place, Side};
use crate::digest::{self, Summary};
use crate::lsp::analysis::{Analysis, CloneReport};
use crate::lsp::inert;
use crate::lsp::protocol::{Group, GroupPlace};
use crate::report::wording;

/// Nobody reads further, and the list is sent again after each edit.
const MAX_PLACES: usize = 500;
/// As much of a line as a list has room for.
const MAX_TEXT_BYTES: usize = 120;

/// In the order of the digest.
pub(super) fn groups(list: &Checklist) -> Vec<Group> {
    let analysis = list.analysis;
    let numbers: HashMap<_, _> = list.files.iter().copied().zip(0..).collect();
    let convert = |(group, &folded): (&digest::Group, &bool)| {
        let text = wording::group(analysis.review(), group);
        let file_ids: Vec<_> =
            group.files.iter().map(|&file| identity::of_file(analysis, file)).collect();
        let change_ids = group.changes.iter().map(|&change| &list.change_ids[change]);
        let id = identity::of_group(change_ids.chain(&file_ids));
        let exceptions = group.exceptions.iter().take(MAX_PLACES);
        Group {
            kind: group.summary.name(),
            message: inert::plain(&text.message()),
            title: inert::plain(&text.sentence),
            extent: inert::plain(&text.extent),
            details: text.details.iter().map(|row| inert::plain(row)).collect(),
            changes: group.changes.clone(),
            files: group.files.iter().filter_map(|file| numbers.get(file).copied()).collect(),
            exceptions: exceptions.filter_map(|it| analysis.target(Side::New, it)).collect(),
            places: places(analysis, group),
            folded,
            seen: list.seen.contains(&id),
            id,
        }
    };
    analysis.review().digest().groups.iter().zip(&list.reading.is_said).map(convert).collect()
}

/// Each file that a group stands for, or else each line that it folds.
fn places(analysis: &Analysis, group: &digest::Group) -> Vec<GroupPlace> {
    let whole = |&file: &usize| {
        let (side, place) = files::start(analysis, file);
        (side, place, Some(files::fate(analysis, file).unwrap_or_default()))
    };
    let mut found: Vec<_> = group.files.iter().map(whole).collect();
    let view = FileView { analysis, clones: &CloneReport::default(), file: 0 };
    for change in group.changes.iter().map(|&index| &analysis.diff().changes[index]) {
        if change.rename().is_some() {
            found.extend(view.renamed_places(change).map(|place| (Side::New, place, None)));
        } else if let Some((side, place)) = stop(analysis, change)
            && !group.files.contains(&place.file)
        {
            let is_told_by_its_line =
                change.new.is_some() && !matches!(group.summary, Summary::Move);
            let text = (!is_told_by_its_line).then(|| wording::change(analysis.diff(), change));
            found.push((side, place, text));
        }
    }
    let order = |(side, place, _): &(Side, Place, Option<String>)| {
        (analysis.path(place.file), line_of(analysis, *side, place))
    };
    found.sort_by_key(order);
    found.dedup_by_key(|it| order(it));
    let convert = |(side, place, text): (Side, Place, Option<String>)| {
        let text = text.or_else(|| line_text(analysis, side, &place))?;
        Some(GroupPlace { text: inert::plain(&text), target: analysis.target(side, &place)? })
    };
    found.into_iter().take(MAX_PLACES).filter_map(convert).collect()
}

fn line_text(analysis: &Analysis, side: Side, place: &Place) -> Option<String> {
    let document = analysis.diff().document(side, place.file)?;
    let line = document.text()[document.line(line_of(analysis, side, place))].trim();
    Some(line[..line.floor_char_boundary(MAX_TEXT_BYTES)].to_owned())
}
