//! What a group shows: its example, and after a click its exceptions and its changes.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::budget::{GROUP_ROWS, share};
use super::listing::{Block, Listing, Part, Run, painted_rows};
use crate::diff::{ChangeKind, Place, Side, Sides};
use crate::digest::Summary;
use crate::report::folds::Said;
use crate::report::hunks::Layout;
use crate::report::line::{Line, Mark, Source};
use crate::report::model::{File, Site};
use crate::report::passage::Passage;
use crate::report::wording::counted;
use crate::review::Review;

/// An exception is known by its first lines.
const EXCEPTION_LINES: usize = 3;
/// With more exceptions than this, they are the rule.
const MOST_EXCEPTIONS: usize = 200;

pub(super) struct Panel<'a> {
    pub said: &'a Said<'a>,
    pub example: Option<Sides<Quote<'a>>>,
    pub exceptions: Vec<(Site, Quote<'a>)>,
    /// Each file that it touches, with its rows there if it has any.
    pub files: Vec<(File<'a>, Option<Listing<'a>>)>,
}

/// Some lines of one version, each with its index.
pub(super) type Quote<'a> = Vec<(usize, Line<'a>)>;

impl Panel<'_> {
    /// The kind of change whose colour it takes.
    pub(super) fn color(&self) -> &'static str {
        match self.said.group.summary {
            Summary::Rename(_) => "rename",
            Summary::Move => "move",
            Summary::Repeat(_) => "glue",
            _ => "copy",
        }
    }
}

pub(super) fn panels<'a>(review: &'a Review, groups: &'a [Said<'a>]) -> Vec<Panel<'a>> {
    let mut panels: Vec<_> = groups.iter().map(|said| panel(review, said)).collect();
    let group_of: FxHashMap<usize, usize> = (groups.iter().enumerate())
        .flat_map(|(index, said)| said.group.changes.iter().map(move |&change| (change, index)))
        .collect();
    for file in review.files() {
        let mut listings = listings(file, &group_of);
        for (index, panel) in panels.iter_mut().enumerate() {
            let listing = listings.remove(&index);
            if listing.is_some() || panel.said.group.files.contains(&file.index) {
                panel.files.push((file, listing));
            }
        }
    }
    let listings = panels.iter_mut().flat_map(|it| &mut it.files).filter_map(|it| it.1.as_mut());
    shorten(listings.flat_map(|listing| &mut listing.blocks).collect());
    panels
}

fn panel<'a>(review: &'a Review, said: &'a Said<'a>) -> Panel<'a> {
    let example = said.text.example.as_ref().map(|places| {
        Sides::from_fn(|side| {
            let place = &places[side];
            quote(review, side, place, marks_in(review, side, place), usize::MAX)
        })
    });
    let exception = |place: &Place| {
        let mark = Mark { range: place.range.clone(), kind: ChangeKind::Rename };
        let mut lines = quote(review, Side::New, place, vec![mark], EXCEPTION_LINES);
        // Nothing happened to these lines, so their gutters stay empty.
        lines.iter_mut().for_each(|(_, line)| line.kind = None);
        (review.site(Side::New, place.file, place.range.start), lines)
    };
    let exceptions = said.group.exceptions.iter().take(MOST_EXCEPTIONS).map(exception).collect();
    Panel { said, example, exceptions, files: Vec::new() }
}

fn marks_in(review: &Review, side: Side, place: &Place) -> Vec<Mark> {
    let spans = review.diff.files[place.file].spans_in(side, place.range.clone()).iter();
    spans
        .filter_map(|span| {
            Some(Mark { range: span.range.clone(), kind: review.diff.kind_of(span)? })
        })
        .collect()
}

fn quote<'a>(
    review: &'a Review,
    side: Side,
    place: &Place,
    marks: Vec<Mark>,
    most_lines: usize,
) -> Quote<'a> {
    let document = review.file(place.file).document(side);
    let Some(document) = document.filter(|_| !place.range.is_empty()) else { return Vec::new() };
    let source =
        Source { document, tree: review.diff.matching.tree(side, place.file as u32), marks };
    let lines = document.line_of(place.range.start)..=document.line_of(place.range.end - 1);
    lines.take(most_lines).map(|number| (number, source.line(number))).collect()
}

/// The rows that each group has in a file, by the index of the group.
fn listings<'a>(
    file: File<'a>,
    group_of: &FxHashMap<usize, usize>,
) -> BTreeMap<usize, Listing<'a>> {
    if !file.has_code() || !file.changes().iter().any(|(it, _)| group_of.contains_key(it)) {
        return BTreeMap::new();
    }
    let layout = Rc::new(Layout::new(file, true));
    let mut rows: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
    for (row, change) in painted_rows(&Passage::of_file(file), &layout) {
        if let Some(&group) = group_of.get(&change) {
            rows.entry(group).or_default().insert(row);
        }
    }
    let listing = |(group, rows)| {
        let blocks = vec![Block { caption: None, runs: runs(rows) }];
        let files = Sides { old: file, new: file };
        (group, Listing { files, layout: layout.clone(), part: Part::Group(group), blocks })
    };
    rows.into_iter().map(listing).collect()
}

/// Joins rows that have at most one row between them.
fn runs(rows: BTreeSet<usize>) -> Vec<Run> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for row in rows {
        match runs.last_mut() {
            Some(last) if row <= last.end + 1 => last.end = row + 1,
            _ => runs.push(row..row + 1),
        }
    }
    runs.into_iter().map(Run::new).collect()
}

/// Leaves out the end of the longest blocks, if they do not all fit.
fn shorten(blocks: Vec<&mut Block>) {
    let length = |block: &Block| block.runs.iter().map(|run| run.rows.len()).sum::<usize>();
    let share = share(blocks.iter().map(|block| length(block)), GROUP_ROWS);
    for block in blocks.into_iter().filter(|block| length(block) > share) {
        let (missing, mut room) = (length(block) - share, share);
        for run in &mut block.runs {
            run.rows.end = run.rows.start + run.rows.len().min(room);
            room -= run.rows.len();
        }
        block.runs.retain(|run| !run.rows.is_empty());
        if let Some(last) = block.runs.last_mut() {
            last.notice = Some(format!("{}; --full shows all", counted(missing, "more line")));
        }
    }
}
