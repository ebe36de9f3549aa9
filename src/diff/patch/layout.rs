//! Writes out the fragments that stand once the chosen changes are made, with blanks between them.
//!
//! Two fragments that were neighbours on one side get that side's blanks. So code that no chosen
//! change touches stays as it is, and code that comes from the target comes as it was.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::fragments::{Fragments, Role};
use super::indentation::{Indenter, Standing};
use super::names::Respellings;
use super::regions::Regions;
use crate::diff::{ChangeKind, Place, Side, Sides};
use crate::mhdiff::{self, First, Node, Visit};
use crate::tree::NodeId;

/// One fragment of the result.
struct Item<'a> {
    text: Cow<'a, str>,
    standing: Standing,
}

/// The text of each file.
pub(super) fn write(
    fragments: &Fragments,
    chosen: &BTreeSet<usize>,
    laid_out: &[(Side, Place)],
) -> Vec<(usize, String)> {
    let mut regions = Regions::find(fragments, chosen);
    laid_out.iter().for_each(|(side, place)| regions.restore(fragments, *side, place));
    let roots = fragments.all.old.iter().filter(|it| it.role == Role::File);
    let files: BTreeSet<_> = roots.map(|it| it.place.file).collect();
    let names = Respellings::find(fragments.diff, fragments.base, chosen, |it| files.contains(&it));
    let choice = Choice { fragments, chosen, regions: &regions, names };
    let neighbours = Sides::from_fn(|side| neighbours(fragments, side));
    let write = |(file, items): (usize, Vec<Item>)| {
        let writer = Writer { fragments, neighbours: &neighbours, file };
        (file, writer.write(&items))
    };
    choice.items().into_iter().map(write).collect()
}

struct Choice<'a, 'd> {
    fragments: &'a Fragments<'d>,
    chosen: &'a BTreeSet<usize>,
    regions: &'a Regions,
    names: Respellings<'d>,
}

impl<'d> Choice<'_, 'd> {
    /// Whether a node is to be as the target has it.
    fn takes(&self, side: Side, node: NodeId) -> bool {
        match self.fragments.get(side, node).role {
            Role::Changed(index) | Role::Move(index) => self.chosen.contains(&index),
            Role::File | Role::Twin => false,
            Role::Formatting | Role::Kept(_) => {
                self.regions.is_restored(self.fragments.line(side, node))
            }
        }
    }

    fn visits(&self) -> Vec<Visit> {
        let Fragments { base, forests, cover, .. } = self.fragments;
        let (base, target) = (*base, base.other());
        // Kept text is in order, and outweighs all that may have to pass it.
        let weight = |node| match self.fragments.get(base, node).role {
            Role::Kept(_) => u64::from(u32::MAX),
            _ => 1,
        };
        // Old text stands before new text, whichever of the two is the base.
        let first = if base == Side::Old { First::Remaining } else { First::Arrived };
        mhdiff::annotate(&forests[base], &forests[target], cover, weight).partly(first, |node| {
            match node {
                Node::Old(node) => self.takes(base, node),
                Node::New(node) => self.takes(target, node),
            }
        })
    }

    /// The fragments of each file, in order.
    fn items(&self) -> Vec<(usize, Vec<Item<'d>>)> {
        let (fragments, base) = (self.fragments, self.fragments.base);
        let target = base.other();
        let mut files: Vec<(usize, Vec<Item>)> = Vec::new();
        let mut travels = BTreeSet::new();
        for visit in self.visits() {
            let (ours, theirs, source) = match visit {
                Visit::Stays { old, new } | Visit::Moves { old, new, .. } => {
                    (Some(old), Some(new), None)
                }
                Visit::Remains(old) => (Some(old), None, None),
                Visit::Inserted(new) => (None, Some(new), None),
                Visit::Copied { source, new } => (None, Some(new), Some(source)),
            };
            let nodes = Sides::from_fn(|side| if side == base { ours } else { theirs });
            let Some((side, node)) = ours.map(|it| (base, it)).or(theirs.map(|it| (target, it)))
            else {
                continue;
            };
            let fragment = fragments.get(side, node);
            let mut model = if self.takes(side, node) { target } else { base };
            let mut text = fragments.text(side, node);
            let mut is_pinned = true;
            match fragment.role {
                Role::File => files.push((fragment.place.file, Vec::new())),
                Role::Move(index) if matches!(visit, Visit::Moves { .. }) => {
                    _ = travels.insert(index)
                }
                Role::Kept(lane) => {
                    is_pinned = lane.is_some_and(|index| travels.contains(&index));
                    model = match lane.map(|index| self.chosen.contains(&index)) {
                        Some(true) => target,
                        _ => model,
                    };
                }
                Role::Changed(_) if model == target => {
                    let new_text = || theirs.map_or("", |it| fragments.text(target, it));
                    text = source.map_or_else(new_text, |it| fragments.text(base, it));
                }
                _ => {}
            }
            if let Some((_, items)) = files.last_mut().filter(|_| fragment.is_text()) {
                let is_pinned = is_pinned
                    && (ours.zip(theirs).is_none() || !matches!(fragment.role, Role::Changed(_)));
                let standing = Standing { nodes, model, is_pinned };
                items.push(Item { text: self.respelled(standing, text), standing });
            }
        }
        files
    }

    fn respelled(&self, standing: Standing, text: &'d str) -> Cow<'d, str> {
        let (side, node) = standing.own();
        let fragment = self.fragments.get(side, node);
        match fragment.role {
            Role::Changed(index)
                if self.fragments.diff.changes[index].kind != ChangeKind::Rename =>
            {
                self.names.apply(side, &fragment.place, text)
            }
            _ => text.into(),
        }
    }
}

/// For each fragment, the ones before and after it in its file.
fn neighbours(fragments: &Fragments, side: Side) -> Vec<[Option<NodeId>; 2]> {
    let mut found = vec![[None; 2]; fragments.all[side].len()];
    let mut last: Option<NodeId> = None;
    for node in fragments.forests[side].nodes() {
        match fragments.get(side, node) {
            fragment if fragment.role == Role::File => last = None,
            fragment if fragment.is_text() => {
                found[node.index()][0] = last;
                last.inspect(|before| found[before.index()][1] = Some(node));
                last = Some(node);
            }
            _ => {}
        }
    }
    found
}

struct Writer<'a, 'd> {
    fragments: &'a Fragments<'d>,
    neighbours: &'a Sides<Vec<[Option<NodeId>; 2]>>,
    file: usize,
}

impl<'d> Writer<'_, 'd> {
    fn write(&self, items: &[Item]) -> String {
        let (mut text, mut indenter) = (String::new(), Indenter::new(self.fragments));
        let mut before = None;
        for item in items {
            let blanks = self.between(before, Some(item.standing));
            let line_start = blanks.rfind(['\n', '\r']).map(|at| at + 1);
            match line_start.or(before.is_none().then_some(0)) {
                Some(at) => {
                    text += &blanks[..at];
                    text += indenter.start_line(item.standing, &blanks[at..]);
                }
                None => text += blanks,
            }
            indenter.record(item.standing);
            text += &item.text;
            before = Some(item.standing);
        }
        text + self.between(before, None)
    }

    /// The blanks between two fragments; `None` stands for the start or the end of the file.
    fn between(&self, first: Option<Standing>, second: Option<Standing>) -> &'d str {
        let (base, target) = (self.fragments.base, self.fragments.base.other());
        let models = [first, second].into_iter().flatten().map(|it| it.model);
        let is_restored = models.clone().all(|it| it == target)
            || [first, second].into_iter().flatten().any(|it| it.model == target && it.is_pinned);
        let sides = if is_restored { [target, base] } else { [base, target] };
        if let Some(blanks) = sides.into_iter().find_map(|side| self.shared(side, first, second)) {
            return blanks;
        }
        let after = first.map(|it| self.beside(it, 1));
        let before = second.map(|it| self.beside(it, 0));
        match (after, before) {
            (None, _) => "",
            (Some(after), None) => &after[..after.find('\n').map_or(0, |at| at + 1)],
            // A line that ended, perhaps in a comment, still ends, and one that began still begins.
            (Some(after), Some(before)) => match (after.contains('\n'), before.contains('\n')) {
                (true, false) if self.needs_line_end(first, second) => after,
                (false, false) if before.is_empty() && self.would_join(first, second) => " ",
                _ => before,
            },
        }
    }

    /// The blanks between the two on `side`, if they are neighbours there.
    fn shared(
        &self,
        side: Side,
        first: Option<Standing>,
        second: Option<Standing>,
    ) -> Option<&'d str> {
        let node = |it: Option<Standing>| it.map_or(Some(None), |it| it.nodes[side].map(Some));
        let (first, second) = (node(first)?, node(second)?);
        let is_here = |node: NodeId| self.fragments.get(side, node).place.file == self.file;
        match (first, second) {
            (Some(node), _) if self.neighbours[side][node.index()][1] == second => {
                (second.is_some() || is_here(node)).then(|| self.blanks(side, node, 1))
            }
            (None, Some(node)) if self.neighbours[side][node.index()][0].is_none() => {
                is_here(node).then(|| self.blanks(side, node, 0))
            }
            (None, None) => Some(self.fragments.diff.text(side, self.file))
                .filter(|it| it.trim_ascii().is_empty()),
            _ => None,
        }
    }

    /// The blanks before (0) or after (1) a fragment, on the side that it takes after.
    fn beside(&self, standing: Standing, direction: usize) -> &'d str {
        let (side, node) = standing.own();
        let blanks = self.blanks(side, node, direction);
        let is_at_edge = self.neighbours[side][node.index()][direction].is_none();
        if is_at_edge && !blanks.contains('\n') { "\n" } else { blanks }
    }

    fn blanks(&self, side: Side, node: NodeId, direction: usize) -> &'d str {
        let place = &self.fragments.get(side, node).place;
        let text = self.fragments.diff.text(side, place.file);
        let other = self.neighbours[side][node.index()][direction];
        let other = other.map(|it| &self.fragments.get(side, it).place.range);
        let range = match direction {
            0 => other.map_or(0, |it| it.end)..place.range.start,
            _ => place.range.end..other.map_or(text.len(), |it| it.start),
        };
        text.get(range).unwrap_or_default()
    }

    /// Whether the first ends a comment or a statement, and the second is no mere mark after it.
    fn needs_line_end(&self, first: Option<Standing>, second: Option<Standing>) -> bool {
        let Some((first, second)) = first.zip(second) else { return false };
        first.ends_comment(self.fragments) || second.starts_unit(self.fragments)
    }

    fn would_join(&self, first: Option<Standing>, second: Option<Standing>) -> bool {
        let text = |it: Option<Standing>| {
            it.map(Standing::own).map_or("", |(side, node)| self.fragments.text(side, node))
        };
        let is_in_word = |it: char| it.is_alphanumeric() || it == '_';
        text(first).ends_with(is_in_word) && text(second).starts_with(is_in_word)
    }
}
