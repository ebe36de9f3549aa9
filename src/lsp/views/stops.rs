//! Where a change or a group is read.

use super::file::FileView;
use super::files;
use crate::diff::{Change, ChangeKind, Place, Side};
use crate::digest::Group;
use crate::lsp::analysis::{Analysis, CloneReport};

/// A place to go to, and its line as the editor counts it.
#[derive(Clone)]
pub(in crate::lsp) struct Stop {
    pub side: Side,
    pub place: Place,
    pub line: usize,
}

impl Stop {
    /// A place at the very end of a text is on its last line, as not every editor can go past that.
    pub(super) fn new(analysis: &Analysis, (side, place): (Side, Place)) -> Self {
        let line = analysis.diff().document(side, place.file).map_or(0, |document| {
            let text = document.text();
            let start = place.range.start.min(text.floor_char_boundary(text.len().max(1) - 1));
            analysis.range(document, &(start..start)).start.line as usize
        });
        Self { side, place, line }
    }

    /// In today's text, unless the change's file is gone.
    pub(super) fn of_change(analysis: &Analysis, change: &Change) -> Option<Self> {
        let own = change.pieces.new.first().filter(|_| change.kind == ChangeKind::Update);
        let new = own.or(change.altered(Side::New)).cloned().or_else(|| analysis.anchor(change));
        let new = new.map(|place| (Side::New, place));
        let (side, mut place) = new.or_else(|| Some((Side::Old, change.old.clone()?)))?;
        if change.run.is_some() {
            place = analysis.diff().code_of(side, &place);
        }
        Some(Self::new(analysis, (side, place)))
    }
}

/// Each file that a group stands for, and each line that it folds elsewhere, with the index of the
/// change there. They are by path, and then from top to bottom.
pub(super) fn of_group(analysis: &Analysis, group: &Group) -> Vec<(Stop, Option<usize>)> {
    let whole = |&file: &usize| (Stop::new(analysis, files::start(analysis, file)), None);
    let mut found: Vec<_> = group.files.iter().map(whole).collect();
    let view = FileView { analysis, clones: &CloneReport::default(), file: 0 };
    for &index in &group.changes {
        let change = &analysis.diff().changes[index];
        if change.rename().is_some() {
            let stops = view.renamed_places(change).map(|it| Stop::new(analysis, (Side::New, it)));
            found.extend(stops.map(|stop| (stop, Some(index))));
        } else if let Some(stop) = Stop::of_change(analysis, change)
            && !group.files.contains(&stop.place.file)
        {
            found.push((stop, Some(index)));
        }
    }
    let order = |(stop, _): &(Stop, Option<usize>)| (analysis.path(stop.place.file), stop.line);
    found.sort_by_key(order);
    found.dedup_by_key(|it| order(it));
    found
}
