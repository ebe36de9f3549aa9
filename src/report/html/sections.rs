//! The section of each file that has something left to read.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::rc::Rc;

use super::budget::{CONTEXT_ROWS, share};
use super::listing::{Block, Listing, Part, Run, painted_rows};
use crate::diff::{Side, Verdict};
use crate::report::folds::Folds;
use crate::report::hunks::Layout;
use crate::report::model::File;
use crate::report::passage::Passage;
use crate::report::wording::counted;

pub(super) struct Section<'a> {
    pub file: File<'a>,
    /// Its own rows, and then those of the folded moves into it that have edits.
    pub listings: Vec<Listing<'a>>,
    /// The indices of the changes that it shows.
    pub left: BTreeSet<usize>,
}

pub(super) fn sections<'a>(folds: &Folds<'a>) -> Vec<Section<'a>> {
    let files = folds.review.files().filter(|&file| folds.lists(file));
    let mut sections: Vec<_> = files.map(|file| Section::new(file, folds)).collect();
    let listings = sections.iter_mut().flat_map(|section| &mut section.listings);
    let blocks = listings.flat_map(|listing| &mut listing.blocks);
    shorten(blocks.filter(|block| block.caption.is_some()).collect());
    sections
}

impl<'a> Section<'a> {
    fn new(file: File<'a>, folds: &Folds<'a>) -> Self {
        let mut section = Self { file, listings: Vec::new(), left: BTreeSet::new() };
        let own = folds.has_rows(file).then(|| Passage::of_file(file));
        for passage in own.into_iter().chain(folds.edited_moves(file)) {
            section.add(&passage, folds);
        }
        section
    }

    fn add(&mut self, passage: &Passage<'a>, folds: &Folds<'a>) {
        let layout = folds.layout_of(passage.clone(), true);
        let hunks = layout.hunks(folds.options.context);
        let mut folded_rows = BTreeSet::new();
        for (row, change) in painted_rows(passage, &layout) {
            let hunk = hunks.get(hunks.partition_point(|hunk| hunk.end <= row));
            if folds.hides(change) {
                folded_rows.insert(row);
            } else if hunk.is_some_and(|hunk| hunk.contains(&row)) {
                self.left.insert(change);
            }
        }
        let blocks = blocks(&layout, hunks, &folded_rows);
        let part = passage.carrier.map_or(Part::File, Part::Move);
        self.listings.push(Listing { files: passage.files, layout: Rc::new(layout), part, blocks });
    }

    /// The name under which a browser remembers that it was read. It follows all that is shown.
    pub(super) fn fingerprint(&self) -> String {
        // The bytes of a binary file are not at hand, so its tick cannot be tied to them.
        if self.file.verdict() == Verdict::Binary {
            return String::new();
        }
        // One hash has 64 bits, and two texts that share so few can be searched for.
        let half = |salt: u8| {
            let mut hasher = DefaultHasher::new();
            (salt, self.file.labels(), self.left.len()).hash(&mut hasher);
            let sources = self.listings.iter().map(|it| it.files.old.document(Side::Old));
            for document in sources.chain(Side::BOTH.map(|side| self.file.document(side))) {
                document.map(|it| (it.path(), it.text())).hash(&mut hasher);
            }
            hasher.finish()
        };
        format!("{:016x}{:016x}", half(0), half(1))
    }
}

fn blocks(layout: &Layout, hunks: Vec<Range<usize>>, folded_rows: &BTreeSet<usize>) -> Vec<Block> {
    let (mut blocks, mut shown, end) = (Vec::new(), 0, layout.rows.len());
    for hunk in hunks.into_iter().chain(std::iter::once(end..end)) {
        let gap = shown..hunk.start;
        shown = hunk.end;
        if !gap.is_empty() {
            let caption = caption(layout, &gap, &hunk, folded_rows);
            blocks.push(Block { caption: Some(caption), runs: vec![Run::new(gap)] });
        }
        if !hunk.is_empty() {
            blocks.push(Block { caption: None, runs: vec![Run::new(hunk)] });
        }
    }
    blocks
}

/// What lies in the gap above a hunk, and the declarations around that hunk.
fn caption(
    layout: &Layout,
    gap: &Range<usize>,
    hunk: &Range<usize>,
    folded_rows: &BTreeSet<usize>,
) -> String {
    let mut moves: Vec<_> = layout.rows[gap.clone()]
        .iter()
        .filter_map(|&row| Some(layout.folded_move(row)?.1))
        .collect();
    let (moved, lines) = (moves.len(), counted(gap.len(), "line"));
    moves.dedup();
    let folded = folded_rows.range(gap.clone()).count().max(moved);
    let content = match (folded, layout.folded_transfer(gap.clone())) {
        _ if moved == gap.len() => moves.join(" · "),
        (0, Some((.., words))) => return words,
        (0, None) => counted(gap.len(), "unchanged line"),
        _ if folded == moved && moves.len() == 1 => format!("{lines}, of which {}", moves[0]),
        _ => format!("{lines}, {folded} of them with folded changes"),
    };
    match layout.scope(hunk.clone()) {
        scope if scope.is_empty() => content,
        scope => format!("{content} · {scope}"),
    }
}

/// Leaves out the middle of the longest gaps, if they do not all fit.
fn shorten(gaps: Vec<&mut Block>) {
    let runs = gaps.iter().flat_map(|gap| &gap.runs);
    let reach = share(runs.map(|run| run.rows.len()), CONTEXT_ROWS).div_ceil(2);
    for gap in gaps {
        let [Run { rows, .. }] = &gap.runs[..] else { continue };
        if let missing @ 2.. = rows.len().saturating_sub(reach).saturating_sub(reach) {
            let notice = format!("{missing} lines are not in this page; a larger -U adds them");
            gap.runs = vec![
                Run { rows: rows.start..rows.start + reach, notice: Some(notice) },
                Run::new(rows.end - reach..rows.end),
            ];
        }
    }
}
