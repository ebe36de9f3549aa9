//! Finds the lines that can take the target's layout, because all their changes are chosen.
//!
//! ```text
//! base: fn f(          target: fn f(a: A) {}     Taking out `b: B` also joins the lines, and
//!           a: A,                                drops the last comma, since no other change
//!           b: B,                                shares these lines.
//!       ) {}
//! ```

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fragments::{Fragments, Line, Role};
use crate::diff::{Change, Detail, Place, Side};
use crate::syntax::Roles;
use crate::tree::NodeId;

/// A region is a set of old and new lines that share text, directly or through others.
pub(super) struct Regions {
    /// From a line toward the one that stands for its region.
    leaders: FxHashMap<Line, Line>,
    restored: FxHashSet<Line>,
}

impl Regions {
    pub(super) fn find(fragments: &Fragments, chosen: &BTreeSet<usize>) -> Self {
        let mut regions = Self { leaders: FxHashMap::default(), restored: FxHashSet::default() };
        let (base, target) = (fragments.base, fragments.base.other());
        let mut shared = Vec::new();
        for &(ours, theirs) in &fragments.cover.pairs {
            if fragments.get(base, ours).is_text() {
                shared.push([fragments.line(base, ours), fragments.line(target, theirs)]);
            }
        }
        shared.iter().for_each(|&[ours, theirs]| regions.join(ours, theirs));
        // Lines of one side alone belong to a statement that the other side has on one line.
        for pair in shared.windows(2) {
            for (whole, cut) in [(0, 1), (1, 0)] {
                let (first, last) = (pair[0][cut], pair[1][cut]);
                if pair[0][whole] == pair[1][whole] && is_wrapped(first, last) {
                    (first.number..last.number)
                        .for_each(|number| regions.join(first, Line { number, ..first }));
                }
            }
        }
        let texts = || Side::BOTH.into_iter().flat_map(|side| nodes(fragments, side));
        for (side, node) in texts().filter(|it| fragments.get(it.0, it.1).role == Role::Formatting)
        {
            for mate in lines_of_mates(fragments, side, node) {
                regions.join(fragments.line(side, node), mate);
            }
        }
        let blanks = changes_of_blanks(fragments);
        for (_, lines) in &blanks {
            lines.iter().for_each(|&line| regions.join(lines[0], line));
        }
        let blanks = blanks.iter().map(|(index, lines)| (Role::Changed(*index), lines[0]));
        let texts =
            texts().map(|(side, it)| (fragments.get(side, it).role, fragments.line(side, it)));
        let mut blocked = FxHashSet::default();
        for (role, line) in texts.chain(blanks) {
            let leader = regions.leader(line);
            match role {
                Role::Changed(index) | Role::Kept(Some(index)) if chosen.contains(&index) => {
                    regions.restored.insert(leader);
                }
                Role::Changed(_) => _ = blocked.insert(leader),
                _ => {}
            }
        }
        regions.restored.retain(|leader| !blocked.contains(leader));
        regions
    }

    /// Gives the target's layout to the lines of `place`, whatever changes they have.
    pub(super) fn restore(&mut self, fragments: &Fragments, side: Side, place: &Place) {
        let Some(document) = fragments.diff.document(side, place.file) else { return };
        for number in document.line_of(place.range.start)..=document.line_of(place.range.end) {
            self.restored.insert(self.leader(Line { side, file: place.file, number }));
        }
    }

    /// Whether `line` takes the target's layout.
    pub(super) fn is_restored(&self, line: Line) -> bool {
        self.restored.contains(&self.leader(line))
    }

    fn leader(&self, line: Line) -> Line {
        std::iter::successors(Some(line), |it| self.leaders.get(it).copied()).last().unwrap_or(line)
    }

    /// The earlier line leads, and both point straight at it, which keeps the chains short.
    fn join(&mut self, first: Line, second: Line) {
        let leaders = [self.leader(first), self.leader(second)];
        let leader = leaders.into_iter().min_by_key(|it| (it.side, it.file, it.number));
        let leader = leader.unwrap_or(first);
        for line in [first, second, leaders[0], leaders[1]].into_iter().filter(|&it| it != leader) {
            self.leaders.insert(line, leader);
        }
    }
}

/// A statement is not wrapped over more lines than this; what lies further apart has moved.
const MOST_WRAPPED_LINES: usize = 64;

fn is_wrapped(first: Line, last: Line) -> bool {
    first.file == last.file && last.number.wrapping_sub(first.number) <= MOST_WRAPPED_LINES
}

fn nodes<'a>(fragments: &'a Fragments, side: Side) -> impl Iterator<Item = (Side, NodeId)> + 'a {
    let all = fragments.forests[side].nodes();
    all.filter(move |&node| fragments.get(side, node).is_text()).map(move |node| (side, node))
}

/// Each change of blanks, with the lines on which it starts and ends.
fn changes_of_blanks(fragments: &Fragments) -> Vec<(usize, [Line; 4])> {
    let ends = |change: &Change, side: Side| {
        let place = change.place(side)?;
        let document = fragments.diff.document(side, place.file)?;
        let line = |offset| Line { side, file: place.file, number: document.line_of(offset) };
        Some([line(place.range.start), line(place.range.end)])
    };
    let changes = fragments.diff.changes.iter().enumerate();
    let with_lines = |(index, change)| {
        let ([a, b], [c, d]) = (ends(change, Side::Old)?, ends(change, Side::New)?);
        Some((index, [a, b, c, d]))
    };
    changes.filter(|(_, it)| it.detail == Detail::Blanks).filter_map(with_lines).collect()
}

/// Brackets that are only formatting come and go in pairs, on however many lines.
fn lines_of_mates(fragments: &Fragments, side: Side, node: NodeId) -> Vec<Line> {
    let (line, range) = (fragments.line(side, node), fragments.get(side, node).place.range.clone());
    let tree = fragments.diff.matching.tree(side, line.file as u32);
    let Some((tree, document)) = tree.zip(fragments.diff.document(side, line.file)) else {
        return Vec::new();
    };
    let holder = |token| match tree.is(token, Roles::STRING | Roles::COMMENT) {
        true => Some(token),
        false => tree.parent(token).filter(|&it| tree.is(it, Roles::BRACKETS)),
    };
    let ends = tree.leaves_in(range).filter_map(holder).map(|it| tree.range(it));
    let offsets = ends.flat_map(|range| [range.start, range.end.saturating_sub(1)]);
    offsets.map(|offset| Line { number: document.line_of(offset), ..line }).collect()
}
