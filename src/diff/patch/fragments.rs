//! Cuts both versions into fragments of at most one line, as two forests and a cover of them.
//!
//! Each file is a root, each move a node under the file or move that it lies in, and each fragment
//! a leaf. Kept fragments are pairs, and so are the two ends of an update. The fragments of a copy
//! or a glue have edges to those of their twin, which stand under one further root.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::diff::alignment::kept_between;
use crate::diff::counterpart::{holds, overlapping};
use crate::diff::{Change, ChangeKind, Detail, Diff, Place, Side, Sides, Span, units};
use crate::mhdiff::Cover;
use crate::syntax::trim_blanks;
use crate::tree::{Forest, ForestBuilder, Label, NodeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    File,
    /// A move, by its index.
    Move(usize),
    /// Text that both sides have, inside this move if any.
    Kept(Option<usize>),
    /// Text of the change with this index.
    Changed(usize),
    Formatting,
    /// What a duplicate repeats, or the root of all such. It is in no file's text.
    Twin,
}

#[derive(Clone, Debug)]
pub(super) struct Fragment {
    pub role: Role,
    pub place: Place,
}

impl Fragment {
    pub(super) fn is_text(&self) -> bool {
        matches!(self.role, Role::Kept(_) | Role::Changed(_) | Role::Formatting)
    }
}

pub(super) struct Fragments<'a> {
    pub diff: &'a Diff,
    pub base: Side,
    pub forests: Sides<Forest>,
    /// One for each node.
    pub all: Sides<Vec<Fragment>>,
    /// From the base to the target.
    pub cover: Cover,
}

/// What the two ends of an edge have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    File(usize),
    Move(usize),
    Twins,
    /// A file or a move, and the number of a stretch in it.
    Kept(Lane, usize),
    /// Also the number of kept stretches before it, the change, and which of its pieces there.
    Update(Lane, usize, usize, usize),
    /// A copy or a glue, and the number of a stretch in it.
    Twin(usize, usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Lane {
    File(usize),
    Move(usize),
}

/// A node that is yet to be put in its forest.
struct Draft {
    fragment: Fragment,
    key: Option<Key>,
    /// The twin that it repeats.
    repeats: Option<Key>,
}

impl Draft {
    fn new(role: Role, file: usize, range: Range<usize>, key: Option<Key>) -> Self {
        Self { fragment: Fragment { role, place: Place { file, range } }, key, repeats: None }
    }
}

impl<'a> Fragments<'a> {
    /// `files` must hold both ends of every move that has one end in them.
    pub(super) fn cut(diff: &'a Diff, base: Side, files: &BTreeSet<usize>) -> Self {
        let mut cutter = Cutter::new(diff, files);
        files.iter().for_each(|&file| cutter.cut(Lane::File(file)));
        for index in cutter.moves.clone() {
            cutter.cut(Lane::Move(index));
        }
        let Sides { old, new } = Sides::from_fn(|side| cutter.assemble(side, files));
        let (forests, drafts) =
            (Sides { old: old.0, new: new.0 }, Sides { old: old.1, new: new.1 });
        let cover = cover(&drafts[base], &drafts[base.other()]);
        let all = drafts.map(|drafts| drafts.into_iter().map(|it| it.fragment).collect());
        Self { diff, base, forests, all, cover }
    }

    pub(super) fn get(&self, side: Side, node: NodeId) -> &Fragment {
        &self.all[side][node.index()]
    }

    pub(super) fn text(&self, side: Side, node: NodeId) -> &'a str {
        let place = &self.get(side, node).place;
        &self.diff.text(side, place.file)[place.range.clone()]
    }

    /// The line that a fragment starts on.
    pub(super) fn line(&self, side: Side, node: NodeId) -> Line {
        let Place { file, range } = &self.get(side, node).place;
        let number = self.diff.document(side, *file).map_or(0, |it| it.line_of(range.start));
        Line { side, file: *file, number }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Line {
    pub side: Side,
    pub file: usize,
    pub number: usize,
}

fn cover(base: &[Draft], target: &[Draft]) -> Cover {
    let index = |drafts: &[Draft]| -> FxHashMap<Key, NodeId> {
        drafts.iter().zip(0..).filter_map(|(it, at)| Some((it.key?, NodeId(at)))).collect()
    };
    let edges = |ours: &[Draft], theirs: &FxHashMap<_, _>, key: fn(&Draft) -> Option<Key>| {
        let nodes = ours.iter().zip((0..).map(NodeId));
        nodes.filter_map(|(it, node)| Some((node, *theirs.get(&key(it)?)?))).collect::<Vec<_>>()
    };
    let (in_base, in_target) = (index(base), index(target));
    let copies = edges(target, &in_base, |it| it.repeats).into_iter();
    Cover {
        pairs: edges(base, &in_target, |it| it.key),
        copies: copies.map(|(copy, source)| (source, copy)).collect(),
        glues: edges(base, &in_target, |it| it.repeats),
    }
}

struct Cutter<'a> {
    diff: &'a Diff,
    moves: Vec<usize>,
    /// The moves that lie directly in each lane, in order.
    guests: Sides<FxHashMap<Lane, Vec<usize>>>,
    children: Sides<FxHashMap<Lane, Vec<Draft>>>,
    twins: Vec<(Side, Place, Key)>,
}

impl<'a> Cutter<'a> {
    fn new(diff: &'a Diff, files: &BTreeSet<usize>) -> Self {
        let is_ours = |&index: &usize| {
            let change = &diff.changes[index];
            change.kind == ChangeKind::Move
                && change.old.as_ref().is_some_and(|it| files.contains(&it.file))
        };
        let moves: Vec<_> = (0..diff.changes.len()).filter(is_ours).collect();
        let guests = Sides::from_fn(|side| nest(diff, side, &moves));
        Self { diff, moves, guests, children: Sides::default(), twins: Vec::new() }
    }

    fn extent(&self, lane: Lane, side: Side) -> Place {
        let whole = |file| Place { file, range: 0..self.diff.text(side, file).len() };
        match lane {
            Lane::File(file) => whole(file),
            Lane::Move(index) => self.diff.changes[index].place(side).cloned().unwrap_or(whole(0)),
        }
    }

    /// What the lane does not keep: its edits, and each move in it as one span.
    fn holes(&self, lane: Lane, side: Side) -> Vec<Span> {
        let extent = self.extent(lane, side);
        let guests = self.guests[side].get(&lane).into_iter().flatten();
        let guest = |&index: &usize| Span {
            range: self.extent(Lane::Move(index), side).range,
            change: Some(index),
        };
        let guests: Vec<_> = guests.map(guest).collect();
        // Blanks between tokens are left to `layout`, also where they count.
        let is_layout = |span: &Span| {
            span.change.is_some_and(|index| self.diff.changes[index].detail == Detail::Blanks)
                && self.diff.text(side, extent.file)[span.range.clone()].trim_ascii().is_empty()
        };
        let is_own = |span: &&Span| {
            self.diff.kind_of(span) != Some(ChangeKind::Move)
                && overlapping(&guests, &span.range).is_empty()
                && !is_layout(span)
        };
        let spans = overlapping(&self.diff.files[extent.file].spans[side], &extent.range);
        // Formatting next to a lane's border may have been joined with that beyond it.
        let clipped = |span: &Span| Span {
            range: span.range.start.max(extent.range.start)..span.range.end.min(extent.range.end),
            change: span.change,
        };
        let mut holes: Vec<_> = spans.iter().filter(is_own).map(clipped).collect();
        let outside = spans.iter().filter(|it| it.change.is_none() && !is_own(it)).map(clipped);
        holes.extend(outside.flat_map(|span| without(span, &guests)));
        holes.extend(guests);
        holes.sort_unstable_by_key(|span| span.range.start);
        holes
    }

    fn cut(&mut self, lane: Lane) {
        let extents = Sides::from_fn(|side| self.extent(lane, side));
        let holes = Sides::from_fn(|side| self.holes(lane, side));
        let kept: Vec<_> = kept_between(
            Sides::from_fn(|side| self.diff.text(side, extents[side].file)),
            extents.clone().map(|it| it.range),
            Sides::from_fn(|side| &holes[side][..]),
        )
        .collect();
        let role = Role::Kept(if let Lane::Move(index) = lane { Some(index) } else { None });
        for side in Side::BOTH {
            let file = extents[side].file;
            let mut drafts: Vec<_> = (0..kept.len())
                .map(|at| Draft::new(role, file, kept[at][side].clone(), Some(Key::Kept(lane, at))))
                .collect();
            let mut counts = FxHashMap::<_, usize>::default();
            for Span { range, change } in holes[side].iter().cloned() {
                let gap = kept.partition_point(|it| it[side].end <= range.start);
                let parts = by_line(self.diff.text(side, file), range.clone());
                let Some(index) = change else {
                    drafts.extend(parts.map(|part| Draft::new(Role::Formatting, file, part, None)));
                    continue;
                };
                match self.diff.changes[index].kind {
                    ChangeKind::Move => {
                        drafts.push(Draft::new(
                            Role::Move(index),
                            file,
                            range,
                            Some(Key::Move(index)),
                        ));
                    }
                    ChangeKind::Copy | ChangeKind::Glue => {
                        self.cut_duplicate(index, side, &mut drafts)
                    }
                    _ => drafts.extend(parts.map(|part| {
                        let count = counts.entry((gap, index)).or_default();
                        *count += 1;
                        let key = Key::Update(lane, gap, index, *count);
                        Draft::new(Role::Changed(index), file, part, Some(key))
                    })),
                }
            }
            drafts.sort_by_key(|it| it.fragment.place.range.start);
            self.children[side].insert(lane, drafts);
        }
    }

    /// A duplicate has its twin's text, but for its own name if it is a whole declaration.
    fn cut_duplicate(&mut self, index: usize, side: Side, drafts: &mut Vec<Draft>) {
        let change = &self.diff.changes[index];
        let Some(places) = Sides::from_fn(|end| change.place(end)).transposed() else { return };
        let names = differing_names(self.diff, change).unwrap_or_default();
        let file = places[side].file;
        let name = |span: &Span| Draft::new(Role::Changed(index), file, span.range.clone(), None);
        drafts.extend(names[side].iter().map(name));
        let stretches = kept_between(
            Sides::from_fn(|end| self.diff.text(end, places[end].file)),
            places.map(|it| it.range.clone()),
            Sides::from_fn(|end| &names[end][..]),
        );
        for (number, stretch) in stretches.enumerate() {
            let (key, other) = (Key::Twin(index, number), side.other());
            let draft = Draft::new(Role::Changed(index), file, stretch[side].clone(), None);
            drafts.push(Draft { repeats: Some(key), ..draft });
            let twin = Place { file: places[other].file, range: stretch[other].clone() };
            self.twins.push((other, twin, key));
        }
    }

    fn assemble(&mut self, side: Side, files: &BTreeSet<usize>) -> (Forest, Vec<Draft>) {
        let root = |&file: &usize| {
            let Place { file, range } = self.extent(Lane::File(file), side);
            Draft::new(Role::File, file, range, Some(Key::File(file)))
        };
        let mut roots: Vec<_> = files.iter().map(root).collect();
        roots.push(Draft::new(Role::Twin, 0, 0..0, Some(Key::Twins)));
        // Only the twin on its own side is ever read; the other one is there to be its pair.
        let twin = |(home, place, key): &(Side, Place, Key)| {
            let range = if *home == side { place.range.clone() } else { 0..0 };
            Draft::new(Role::Twin, place.file, range, Some(*key))
        };
        let (mut forest, mut drafts) = (ForestBuilder::new(), Vec::new());
        let mut open = vec![roots.into_iter()];
        while let Some(siblings) = open.last_mut() {
            let Some(draft) = siblings.next() else {
                open.pop();
                open.last().inspect(|_| forest.close());
                continue;
            };
            let children = match draft.key {
                Some(Key::File(file)) => self.children[side].remove(&Lane::File(file)),
                Some(Key::Move(index)) => self.children[side].remove(&Lane::Move(index)),
                Some(Key::Twins) => Some(self.twins.iter().map(twin).collect()),
                _ => None,
            };
            forest.open(Label(0));
            drafts.push(draft);
            open.push(children.unwrap_or_default().into_iter());
        }
        (forest.finish(), drafts)
    }
}

/// Sorts moves under the innermost lane that holds their end on `side`.
fn nest(diff: &Diff, side: Side, moves: &[usize]) -> FxHashMap<Lane, Vec<usize>> {
    let ends = moves.iter().filter_map(|&index| Some((index, diff.changes[index].place(side)?)));
    let mut ends: Vec<_> = ends.collect();
    ends.sort_by_key(|(_, end)| (end.file, end.range.start, std::cmp::Reverse(end.range.end)));
    let (mut guests, mut around) =
        (FxHashMap::<_, Vec<_>>::default(), Vec::<(usize, &Place)>::new());
    for (index, end) in ends {
        while around
            .pop_if(|(_, it)| it.file != end.file || !holds(&it.range, &end.range))
            .is_some()
        {}
        let host = around.last().map_or(Lane::File(end.file), |&(outer, _)| Lane::Move(outer));
        guests.entry(host).or_default().push(index);
        around.push((index, end));
    }
    guests
}

/// The parts of `span` that lie in none of `holes`.
fn without(span: Span, holes: &[Span]) -> Vec<Span> {
    let holes = overlapping(holes, &span.range);
    let starts = std::iter::once(span.range.start).chain(holes.iter().map(|it| it.range.end));
    let ends = holes.iter().map(|it| it.range.start).chain([span.range.end]);
    let parts = starts.zip(ends).filter(|(start, end)| start < end);
    parts.map(|(start, end)| Span { range: start..end, change: span.change }).collect()
}

fn differing_names(diff: &Diff, duplicate: &Change) -> Option<Sides<Vec<Span>>> {
    let Detail::Siblings(roots) = &duplicate.detail else { return None };
    let name = |side: Side| {
        let root = roots.first()?[side];
        let tree = diff.matching.tree(side, root.file)?;
        let name = units::landmark(tree, root.node)?.name;
        Some((tree.text(name), tree.range(name)))
    };
    let names = Sides::from_fn(name).transposed().filter(|it| it.old.0 != it.new.0)?;
    Some(names.map(|(_, range)| vec![Span { range, change: None }]))
}

/// Cuts `range` at the blanks around each line break in it. Blanks at its ends are its own.
fn by_line(text: &str, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut start = range.start;
    let lines = text[range.clone()].split_inclusive(['\n', '\r']).map(|line| {
        start += line.len();
        trim_blanks(text, start - line.len()..start)
    });
    let mut parts: Vec<_> = lines.filter(|part| !part.is_empty()).collect();
    if parts.is_empty() {
        parts.push(range.clone());
    }
    parts[0].start = range.start;
    parts.last_mut().into_iter().for_each(|last| last.end = range.end);
    parts.into_iter()
}
