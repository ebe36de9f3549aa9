//! Looks at the unpaired text between two anchors, for what is only formatting or is not new at all.
//!
//! ```text
//! before   «if fresh and cache.has(key): use()»
//! after    «known = »cache.has(key)«; ...»      No statement is paired, but this text is not new.
//! ```

use std::ops::Range;

use crate::diff::sequence::{self, Hunk};
use crate::diff::units::{is_comma, tops};
use crate::diff::{Matching, Side, Sides, Spot};
use crate::syntax::{Roles, SyntaxTree, is_blank, solid_len, words};
use crate::tree::NodeId;

/// Past this many words a gap is shown as replaced, whatever its sides share.
const MOST_WORDS: usize = 400_000;

/// A shared run of this many bytes is no coincidence.
/// Case: a short run between unrelated statements is new.
const LONG_RUN: usize = 16;
/// It needs this many words too, or one long name would do.
/// Case: one long name between unrelated statements is new.
const WORDS_IN_LONG_RUN: usize = 3;
/// A run of fewer bytes is always a coincidence.
/// Case: a name that is much of a gap is kept.
const SHORTEST_RUN: usize = 6;
/// A run between the two counts if it is one in this many bytes of the gap.
/// Case: a name that is much of a gap is kept.
const RUN_ONE_IN: usize = 3;
/// Near a parse error much unchanged text is unpaired, so a shorter run is long enough.
const LONG_RUN_NEAR_ERROR: usize = 12;

/// On each side, the stretches of a gap that no move or duplicate takes up. Each starts and ends with text.
pub(super) type Gap = Sides<Vec<Range<usize>>>;

/// The size of a run that both sides of a gap have, and that of the gap.
struct SharedRun {
    bytes: usize,
    words: usize,
    gap: Sides<usize>,
}

impl SharedRun {
    fn is_long(&self) -> bool {
        self.words >= WORDS_IN_LONG_RUN && self.bytes >= LONG_RUN
    }

    fn is_much_of_the_gap(&self) -> bool {
        let is_large_share = self.gap.all(|&gap| RUN_ONE_IN * self.bytes >= gap);
        self.words > 0 && self.bytes >= SHORTEST_RUN && is_large_share
    }

    /// For a gap near a parse error: whether it is long, or half of one side.
    fn was_misread(&self) -> bool {
        self.bytes >= LONG_RUN_NEAR_ERROR || 2 * self.bytes >= self.gap.old.min(self.gap.new)
    }
}

/// Cuts a gap at the runs of words that both its sides have. The tree mapping misses those where
/// statements were split or joined, and wherever the parser lost its way.
pub(super) fn split(trees: Sides<&SyntaxTree>, gap: Gap) -> (Vec<Gap>, Vec<Hunk>) {
    let is_damaged = trees.old.is_broken() || trees.new.is_broken();
    let bytes = |side: Side| gap[side].iter().map(Range::len).sum::<usize>();
    if bytes(Side::Old).min(bytes(Side::New)) < if is_damaged { 1 } else { SHORTEST_RUN } {
        return (vec![gap], Vec::new());
    }
    let atoms = Sides::from_fn(|side| atoms(trees[side], &gap[side], is_damaged));
    if atoms.old.len() + atoms.new.len() > MOST_WORDS {
        return (vec![gap], Vec::new());
    }
    let text = |side: Side, at: usize| &trees[side].source()[atoms[side][at].0.clone()];
    let texts = |side: Side| {
        (0..atoms[side].len()).map(move |at| crate::syntax::unify_line_breaks(text(side, at)))
    };
    let lengths = Sides::from_fn(|side| atoms[side].len());
    let hunks = sequence::differing(texts(Side::Old), texts(Side::New));
    let gap_bytes = Sides::from_fn(bytes);
    let is_kept = |run: &Hunk| {
        let words = run.old.clone().map(|at| text(Side::Old, at));
        let shared = SharedRun {
            bytes: words.clone().map(solid_len).sum(),
            words: words.filter(|it| it.contains(char::is_alphanumeric)).count(),
            gap: gap_bytes,
        };
        let is_first = run.all(|run| run.start == 0);
        let is_last = Side::BOTH.iter().all(|&side| run[side].end == lengths[side]);
        if is_damaged {
            return is_first || is_last || shared.was_misread();
        }
        let hides_unit = |side: Side| {
            let (first, last) = (&atoms[side][run[side].start], &atoms[side][run[side].end - 1]);
            holds_indented_unit(trees[side], first.0.start..last.0.end)
        };
        // If all words are the same, their trees differ, and that must show.
        let is_everything = hunks.is_empty();
        (shared.is_long() || shared.is_much_of_the_gap())
            && !is_everything
            && !Side::BOTH.into_iter().any(hides_unit)
    };
    let kept: Vec<_> = sequence::common(&hunks, lengths).filter(is_kept).collect();
    let stretches = |side: Side, run: Range<usize>| -> Vec<_> {
        atoms[side][run]
            .chunk_by(|a, b| a.1 == b.1)
            .map(|piece| piece[0].0.start..piece[piece.len() - 1].0.end)
            .collect()
    };
    let between = |index: usize| {
        Sides::from_fn(|side| {
            let start = index.checked_sub(1).map_or(0, |before| kept[before][side].end);
            stretches(side, start..kept.get(index).map_or(lengths[side], |run| run[side].start))
        })
    };
    let pairs = kept.iter().flat_map(|run| run.old.clone().zip(run.new.clone()));
    let shared = pairs
        .map(|(old, new)| Sides { old: atoms.old[old].0.clone(), new: atoms.new[new].0.clone() });
    ((0..=kept.len()).map(between).collect(), shared.collect())
}

/// Cuts a gap into the end of the paired statement before it, its middle, and the start of the
/// paired statement after it, so that edits of two statements are never one change.
pub(super) fn by_statement(matching: &Matching, files: Sides<u32>, gap: Gap) -> [Gap; 3] {
    let mut parts = <[Gap; 3]>::default();
    for side in Side::BOTH {
        let Some(tree) = matching.tree(side, files[side]) else { continue };
        let is_edge = |top: NodeId, edge: fn(Range<usize>) -> usize| {
            let sharing = std::iter::once(top)
                .chain(tree.ancestors(top))
                .take_while(|&it| edge(tree.range(it)) == edge(tree.range(top)));
            let mut units =
                sharing.filter(|&it| it != SyntaxTree::ROOT && tree.is(it, Roles::UNIT));
            units.any(|node| matching.partner(side, Spot { file: files[side], node }).is_some())
        };
        for (index, stretch) in gap[side].iter().enumerate() {
            let tops: Vec<_> = tops(tree, stretch.clone()).collect();
            let ending = tops
                .iter()
                .position(|&top| index == 0 && is_edge(top, |range| range.end))
                .map_or(0, |at| at + 1);
            let is_last = index + 1 == gap[side].len();
            let starting = (ending..tops.len())
                .rfind(|&at| is_last && is_edge(tops[at], |range| range.start))
                .unwrap_or(tops.len());
            for (part, run) in
                parts.iter_mut().zip([&tops[..ending], &tops[ending..starting], &tops[starting..]])
            {
                if let (Some(&first), Some(&last)) = (run.first(), run.last()) {
                    part[side].push(
                        tree.range(first).start.max(stretch.start)
                            ..tree.range(last).end.min(stretch.end),
                    );
                }
            }
        }
    }
    parts
}

/// Cuts further elements of a list, on lines of their own, from the update of their neighbour.
pub(super) fn by_element(matching: &Matching, files: Sides<u32>, mut gap: Gap) -> [Gap; 2] {
    let commas = Sides::from_fn(|side| {
        let (Some(tree), [stretch]) = (matching.tree(side, files[side]), &gap[side][..]) else {
            return None;
        };
        let tops: Vec<_> = tops(tree, stretch.clone()).collect();
        let ends_line = |at: usize| {
            let between = tree.range(tops[at]).end..tree.range(tops[at + 1]).start;
            is_comma(tree, tops[at]) && tree.source()[between].contains('\n')
        };
        let inner: Vec<_> = (1..tops.len().saturating_sub(1)).filter(|&at| ends_line(at)).collect();
        let (&first, &last) = inner.first().zip(inner.last())?;
        // The update is at the end that has a part of an element.
        let is_whole = |top: Option<&NodeId>, comma: usize| {
            top.is_some_and(|&it| tree.parent(it) == tree.parent(tops[comma]))
        };
        let at_end = is_whole(tops.first(), first) && !is_whole(tops.last(), last);
        let cut = if at_end { last + 1 } else { first };
        let halves = [
            stretch.start..tree.range(tops[cut - 1]).end,
            tree.range(tops[cut]).start..stretch.end,
        ];
        Some((halves, at_end))
    });
    let (side, ([first, second], at_end)) = match commas {
        Sides { old: Some(cut), new: None } if gap.new.len() == 1 => (Side::Old, cut),
        Sides { old: None, new: Some(cut) } if gap.old.len() == 1 => (Side::New, cut),
        _ => return [gap, Gap::default()],
    };
    let mut elements = Gap::default();
    let (update, rest) = if at_end { (second, first) } else { (first, second) };
    (gap[side], elements[side]) = (vec![update], vec![rest]);
    if at_end { [elements, gap] } else { [gap, elements] }
}

/// Tokens, and the words of strings and comments, each with the index of its stretch. Where the
/// parser may have taken code for a string, everything is words and blanks do not count.
fn atoms(
    tree: &SyntaxTree,
    stretches: &[Range<usize>],
    is_damaged: bool,
) -> Vec<(Range<usize>, usize)> {
    let (text, mut atoms) = (tree.source(), Vec::new());
    for (index, stretch) in stretches.iter().enumerate() {
        for token in tree.leaves_in(stretch.clone()) {
            let keeps_blanks = tree.is(token, Roles::STRING) && !is_damaged;
            if is_damaged || tree.is(token, Roles::STRING | Roles::COMMENT) {
                let kept = words(text, tree.range(token))
                    .filter(|word| keeps_blanks || !is_blank(text.as_bytes()[word.start]));
                atoms.extend(kept.map(|word| (word, index)));
            } else {
                atoms.push((tree.range(token), index));
            }
        }
    }
    atoms
}

/// Whether `range` holds a whole statement whose place only indentation shows.
fn holds_indented_unit(tree: &SyntaxTree, range: Range<usize>) -> bool {
    let is_indented = |node| {
        tree.parent(node)
            .is_some_and(|it| it == SyntaxTree::ROOT || tree.is(it, Roles::INDENTED_BLOCK))
    };
    tops(tree, range).any(|node| {
        tree.is(node, Roles::INDENTED_BLOCK)
            || tree.is(node, Roles::UNIT) && !tree.is(node, Roles::COMMENT) && is_indented(node)
    })
}
