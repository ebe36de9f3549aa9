//! What parsing keeps of a buffer's earlier versions, and how it tells what an edit has disturbed.

use std::ops::Range;
use std::sync::Arc;

use imara_diff::{Algorithm, InternedInput};
use tree_sitter::{InputEdit, Point, Tree};

use super::SyntaxTree;
use super::disguise::Disguise;

/// What counts as one piece of typing: the bytes that it replaced, and those that it put in.
const MOST_REPLACED: usize = 200;
const MOST_TYPED: usize = 4000;

/// One version of a text, with both of its trees.
#[derive(Clone, Debug)]
pub(super) struct Version {
    pub parsed: Tree,
    pub lowered: Arc<SyntaxTree>,
    pub disguise: Arc<Disguise>,
}

#[derive(Clone, Debug)]
pub(super) struct History {
    pub last: Version,
    /// The last version that had no more errors than any before it, and its [`damage`].
    pub sound: (Version, usize),
}

/// A stretch in which two texts differ. Any stretches before it count as already replaced.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub start: usize,
    pub old_end: usize,
    pub new_end: usize,
}

impl Stretch {
    /// The one stretch that holds all that differs.
    pub(crate) fn between(old_text: &str, new_text: &str) -> Self {
        const BLOCK: usize = 64;
        let (old, new) = (old_text.as_bytes(), new_text.as_bytes());
        let head = BLOCK * equal(old.chunks_exact(BLOCK), new.chunks_exact(BLOCK));
        let start =
            new_text.floor_char_boundary(head + equal(old[head..].iter(), new[head..].iter()));
        let tail =
            BLOCK * equal(old[start..].rchunks_exact(BLOCK), new[start..].rchunks_exact(BLOCK));
        let [old_rest, new_rest] =
            [old, new].map(|text| text[start..text.len() - tail].iter().rev());
        let new_end = new_text.ceil_char_boundary(new.len() - tail - equal(old_rest, new_rest));
        let old_end = old.len() - (new.len() - new_end);

        // A new line that starts like the one below it is a whole line, not parts of two.
        let line_start = memchr::memrchr(b'\n', &new[..start]).map_or(0, |at| at + 1);
        let back = start - line_start;
        match old[old_end - back..old_end] == new[new_end - back..new_end]
            && new[..new_end - back].ends_with(b"\n")
        {
            true => Self { start: line_start, old_end: old_end - back, new_end: new_end - back },
            false => Self { start, old_end, new_end },
        }
    }

    pub(super) fn is_typing(self) -> bool {
        let (replaced, typed) = (self.old_end - self.start, self.new_end - self.start);
        replaced + typed > 0 && replaced <= MOST_REPLACED && typed <= MOST_TYPED
    }

    /// An old range in the new text, less the part of it that was replaced.
    pub(crate) fn forward(self, range: Range<usize>) -> Range<usize> {
        let shift = |offset: usize| offset - self.old_end + self.new_end;
        let end =
            if range.end > self.old_end { shift(range.end) } else { range.end.min(self.start) };
        let start = if range.start < self.start {
            range.start
        } else {
            shift(range.start.max(self.old_end))
        };
        start.min(end)..end
    }

    /// The lines of the new text that it touches, with the blanks around them.
    pub(super) fn surroundings(self, text: &str) -> Range<usize> {
        let bytes = text.as_bytes();
        let start = memchr::memrchr(b'\n', &bytes[..self.start]).unwrap_or(0);
        let has_whole_lines = self.new_end > self.start && bytes[self.new_end - 1] == b'\n';
        let rest =
            memchr::memchr(b'\n', &bytes[self.new_end..]).unwrap_or(bytes.len() - self.new_end);
        let end = self.new_end + if has_whole_lines { 0 } else { rest };
        bytes[..start].trim_ascii_end().len()..bytes.len() - bytes[end..].trim_ascii_start().len()
    }
}

fn equal<T: PartialEq>(ours: impl Iterator<Item = T>, theirs: impl Iterator<Item = T>) -> usize {
    ours.zip(theirs).take_while(|(ours, theirs)| ours == theirs).count()
}

impl Version {
    /// The parser's tree, told of an edit.
    pub(super) fn edited(&self, stretch: Stretch, text: &str) -> Tree {
        let mut tree = self.parsed.clone();
        let start = advance(Point::default(), &text[..stretch.start]);
        tell(
            &mut tree,
            stretch,
            start,
            &self.lowered.source()[stretch.start..stretch.old_end],
            text,
        );
        tree
    }

    /// Tells `edited` where the parser is now shown other text because of edits elsewhere, and
    /// returns those places.
    pub(super) fn redisguised(
        &self,
        edited: &mut Tree,
        stretches: &[Stretch],
        text: &str,
        disguise: &Disguise,
    ) -> Vec<Range<usize>> {
        let mut differing = Vec::new();
        let (mut kept, mut ahead, mut shift) = (Vec::new(), stretches, 0_usize);
        for (range, cover) in &self.disguise.patches {
            while let [passed, rest @ ..] = ahead
                && passed.old_end <= range.start.wrapping_add(shift)
            {
                (ahead, shift) =
                    (rest, shift.wrapping_add(passed.new_end).wrapping_sub(passed.old_end));
            }
            let (mut range, mut is_edited) =
                (range.start.wrapping_add(shift)..range.end.wrapping_add(shift), false);
            for stretch in ahead {
                if stretch.start >= range.end {
                    break;
                }
                (range, is_edited) = (stretch.forward(range), true);
            }
            match is_edited {
                true => differing.push(range),
                false => kept.push((range, *cover)),
            }
        }
        for (ours, theirs) in [(&kept, &disguise.patches), (&disguise.patches, &kept)] {
            let is_shared = |patch: &&(Range<usize>, _)| {
                theirs.get(theirs.partition_point(|it| it.0.start < patch.0.start)) == Some(patch)
            };
            differing.extend(ours.iter().filter(|it| !is_shared(it)).map(|it| it.0.clone()));
        }
        differing.sort_unstable_by_key(|range| range.start);
        let (mut at, mut point) = (0, Point::default());
        for &Range { start, end } in &differing {
            (at, point) = (start, advance(point, &text[at..start]));
            tell(
                edited,
                Stretch { start, old_end: end, new_end: end },
                point,
                &text[start..end],
                text,
            );
        }
        // A macro that leads a statement is a part of it.
        let around = |it: Range<usize>| {
            Stretch { start: it.start, old_end: it.end, new_end: it.end }.surroundings(text)
        };
        differing.into_iter().map(around).collect()
    }

    /// The same as [`Self::edited`] for each run of lines that differs; `None` if too little is left to be worth it.
    pub(super) fn edited_by_lines(&self, text: &str) -> Option<(Tree, Vec<Stretch>)> {
        let old = self.lowered.source();
        let input = InternedInput::new(old, text);
        let lines = imara_diff::Diff::compute(Algorithm::Myers, &input);
        if 3 * lines.count_additions() as usize > 2 * input.after.len() {
            return None;
        }
        let [old_starts, new_starts] = [old, text].map(|text| {
            let breaks = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1);
            std::iter::once(0).chain(breaks).chain([text.len()]).collect::<Vec<_>>()
        });
        let mut tree = self.parsed.clone();
        let stretches = lines.hunks().map(|hunk| {
            let removed =
                &old[old_starts[hunk.before.start as usize]..old_starts[hunk.before.end as usize]];
            let (start, new_end) =
                (new_starts[hunk.after.start as usize], new_starts[hunk.after.end as usize]);
            let stretch = Stretch { start, old_end: start + removed.len(), new_end };
            tell(&mut tree, stretch, Point::new(hunk.after.start as usize, 0), removed, text);
            stretch
        });
        let stretches = stretches.collect();
        Some((tree, stretches))
    }
}

fn tell(tree: &mut Tree, stretch: Stretch, start: Point, removed: &str, text: &str) {
    tree.edit(&InputEdit {
        start_byte: stretch.start,
        old_end_byte: stretch.old_end,
        new_end_byte: stretch.new_end,
        start_position: start,
        old_end_position: advance(start, removed),
        new_end_position: advance(start, &text[stretch.start..stretch.new_end]),
    });
}

fn advance(from: Point, over: &str) -> Point {
    let row = from.row + memchr::memchr_iter(b'\n', over.as_bytes()).count();
    Point::new(row, over.rfind('\n').map_or(from.column + over.len(), |at| over.len() - at - 1))
}

/// How badly a text failed to parse: the bytes in errors, and one for each missing token.
pub(super) fn damage(tree: &Tree) -> usize {
    let (mut total, mut cursor) = (0, tree.walk());
    let mut broken = Vec::from_iter(Some(tree.root_node()).filter(|root| root.has_error()));
    while let Some(node) = broken.pop() {
        let before = broken.len();
        if !node.is_error() {
            broken.extend(
                node.children(&mut cursor).filter(|child| child.has_error() || child.is_error()),
            );
        }
        if broken.len() == before {
            total += if node.is_error() { node.byte_range().len().max(1) } else { 1 };
        }
    }
    total
}
