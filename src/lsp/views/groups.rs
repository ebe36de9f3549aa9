//! The groups of the short review, each with the places that it opens to.

use std::collections::HashMap;

use super::checklist::Checklist;
use super::files;
use super::stops::Stop;
use crate::diff::Side;
use crate::digest::{self, Summary};
use crate::lsp::analysis::Analysis;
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
    let convert = |(index, group): (usize, &digest::Group)| {
        let (text, listed) = (wording::group(analysis.review(), group), &list.groups[index]);
        let exceptions = group.exceptions.iter().take(MAX_PLACES);
        let places = listed.places.iter().take(MAX_PLACES);
        Group {
            kind: group.summary.name(),
            message: inert::plain(&text.message()),
            title: inert::plain(&text.sentence),
            extent: inert::plain(&text.extent),
            details: text.details.iter().map(|row| inert::plain(row)).collect(),
            changes: group.changes.clone(),
            files: group.files.iter().filter_map(|file| numbers.get(file).copied()).collect(),
            exceptions: exceptions.filter_map(|it| analysis.target(Side::New, it)).collect(),
            places: places.filter_map(|(stop, it)| place(analysis, group, stop, *it)).collect(),
            target: listed.stop.as_ref().and_then(|it| analysis.target(it.side, &it.place)),
            folded: list.reading.is_said[index],
            seen: list.seen.contains(&listed.id),
            id: listed.id.clone(),
        }
    };
    analysis.review().digest().groups.iter().enumerate().map(convert).collect()
}

/// Without the index of a change, it is a whole file.
fn place(
    analysis: &Analysis,
    group: &digest::Group,
    stop: &Stop,
    change: Option<usize>,
) -> Option<GroupPlace> {
    let text = match change.map(|index| &analysis.diff().changes[index]) {
        None => files::fate(analysis, stop.place.file).unwrap_or_default(),
        Some(change) if change.new.is_none() || matches!(group.summary, Summary::Move) => {
            wording::change(analysis.diff(), change)
        }
        Some(_) => {
            let line = analysis.diff().excerpt(stop.side, &stop.place)?.line().trim();
            line[..line.floor_char_boundary(MAX_TEXT_BYTES)].to_owned()
        }
    };
    Some(GroupPlace { text: inert::plain(&text), target: analysis.target(stop.side, &stop.place)? })
}
