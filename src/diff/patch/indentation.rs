//! Indents each line of a patched text from the line that it hangs under.
//!
//! ```text
//! base: with lock:      Without the first line, `save()` has nothing to hang under,
//!           save()      and takes that line's indentation.
//! ```
//!
//! A line's *parent* is the nearest line before it that is indented less. Where its parent is
//! unchanged, a line therefore keeps the indentation that it had.

use rustc_hash::FxHashMap;

use super::fragments::{Fragments, Line};
use crate::diff::{Side, Sides};
use crate::syntax::{Document, Roles, SyntaxTree};
use crate::tree::NodeId;

/// Where a fragment of the result comes from.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    /// At least one is there.
    pub nodes: Sides<Option<NodeId>>,
    /// The side whose layout it takes after.
    pub model: Side,
    /// It is on one side only or has travelled, so the other side says nothing about its place.
    pub is_pinned: bool,
}

impl Standing {
    pub(super) fn own(self) -> (Side, NodeId) {
        let on = |side: Side| Some((side, self.nodes[side]?));
        on(self.model).or(on(self.model.other())).unwrap_or((self.model, NodeId(0)))
    }

    fn first_token<'d>(self, fragments: &Fragments<'d>) -> Option<(&'d SyntaxTree, NodeId, usize)> {
        let (side, node) = self.own();
        let place = &fragments.get(side, node).place;
        let tree = fragments.diff.matching.tree(side, place.file as u32)?;
        Some((tree, tree.leaves_in(place.range.clone()).next()?, place.range.start))
    }

    /// The outermost unit that begins with it.
    fn unit<'d>(self, fragments: &Fragments<'d>) -> Option<(&'d SyntaxTree, NodeId)> {
        let (tree, token, start) = self.first_token(fragments)?;
        let around = std::iter::once(token).chain(tree.ancestors(token));
        let starting =
            around.take_while(|&it| it != SyntaxTree::ROOT && tree.range(it).start == start);
        starting.filter(|&it| tree.is(it, Roles::UNIT)).last().map(|unit| (tree, unit))
    }

    pub(super) fn starts_unit(self, fragments: &Fragments) -> bool {
        self.unit(fragments).is_some()
    }

    pub(super) fn ends_comment(self, fragments: &Fragments) -> bool {
        let (side, node) = self.own();
        let place = &fragments.get(side, node).place;
        let tree = fragments.diff.matching.tree(side, place.file as u32);
        tree.is_some_and(|tree| {
            tree.leaves_in(place.range.clone()).last().is_some_and(|it| tree.is(it, Roles::COMMENT))
        })
    }

    /// Whether the blanks before it are part of a string's value.
    fn is_in_string(self, fragments: &Fragments) -> bool {
        self.first_token(fragments).is_some_and(|(tree, token, start)| {
            tree.range(token).start < start
                && tree.is(token, Roles::STRING)
                && !tree.is(token, Roles::INDENTED_TEXT | Roles::FLOWED_TEXT)
        })
    }

    /// In a string that is indented with the code, how much further in its line is than the first.
    fn step_in_text<'d>(self, fragments: &Fragments<'d>) -> Option<Option<&'d str>> {
        let (tree, token, start) = self.first_token(fragments)?;
        let indent_at = |at: usize| {
            let line_start = tree.source()[..at].rfind(['\n', '\r']).map_or(0, |it| it + 1);
            indentation(&tree.source()[line_start..at])
        };
        let first = tree.range(token).start;
        (first < start && tree.roles(token).contains(Roles::STRING | Roles::INDENTED_TEXT))
            .then(|| indent_at(start).strip_prefix(indent_at(first)))
    }

    /// Whether it begins a statement that must stand in one column with its siblings.
    fn is_aligned(self, fragments: &Fragments) -> bool {
        self.unit(fragments).is_some_and(|(tree, unit)| {
            !tree.is(unit, Roles::COMMENT)
                && tree.parent(unit).is_some_and(|it| tree.is(it, Roles::INDENTED_BLOCK))
        })
    }
}

/// A line of the result.
struct Written {
    indent: String,
    /// The side that it is on, if it begins with text that the other side lacks.
    only_on: Option<Side>,
    /// The indentation of the statements under it, where they must be aligned.
    column: Option<String>,
}

pub(super) struct Indenter<'a, 'd> {
    fragments: &'a Fragments<'d>,
    written: Vec<Written>,
    /// The last line and those that it hangs under, outermost first.
    open: Vec<usize>,
    /// Where each line of either side begins in the result.
    became: FxHashMap<Line, usize>,
    parents: FxHashMap<(Side, usize), Vec<Option<usize>>>,
    verbatim: String,
}

/// Where a line would hang by one side: under which line, and how much further in.
struct Hook<'d> {
    parent: Option<usize>,
    step: &'d str,
}

impl<'a, 'd> Indenter<'a, 'd> {
    pub(super) fn new(fragments: &'a Fragments<'d>) -> Self {
        Self {
            fragments,
            written: Vec::new(),
            open: Vec::new(),
            became: FxHashMap::default(),
            parents: FxHashMap::default(),
            verbatim: String::new(),
        }
    }

    /// Notes that a fragment is on the current line.
    pub(super) fn record(&mut self, standing: Standing) {
        let Some(current) = self.open.last().copied() else { return };
        for side in Side::BOTH {
            if let Some(node) = standing.nodes[side] {
                self.became.entry(self.fragments.line(side, node)).or_insert(current);
            }
        }
    }

    /// The indentation of a line that begins with this fragment, and that `given` came before.
    pub(super) fn start_line(&mut self, standing: Standing, given: &str) -> &str {
        let (side, node) = standing.own();
        if standing.is_in_string(self.fragments) {
            given.clone_into(&mut self.verbatim);
            return &self.verbatim;
        }
        if let Some(step) = standing.step_in_text(self.fragments) {
            let first = self.open.last().map_or("", |&at| &self.written[at].indent);
            self.verbatim = step.map_or(given.to_owned(), |step| [first, step].concat());
            return &self.verbatim;
        }
        let mut hook = self.hook(side, node);
        if let Some(other) = standing.nodes[side.other()].filter(|_| !standing.is_pinned) {
            let theirs = self.hook(side.other(), other);
            let is_wrapper = |at: usize| self.written[at].only_on == Some(side.other());
            let is_wrapped = theirs.as_ref().is_some_and(|theirs| {
                theirs.parent.is_some_and(is_wrapper)
                    && hook.as_ref().is_none_or(|ours| theirs.parent > ours.parent)
            });
            if is_wrapped || hook.is_none() {
                hook = theirs;
            }
        }
        let (parent, mut indent) = match hook {
            Some(Hook { parent, step }) => {
                (parent, [parent.map_or("", |at| &self.written[at].indent), step].concat())
            }
            None => (self.open.first().copied().filter(|_| !given.is_empty()), given.to_owned()),
        };
        if let Some(parent) = parent.filter(|_| standing.is_aligned(self.fragments)) {
            indent = self.written[parent].column.get_or_insert(indent).clone();
        }
        while self.open.pop_if(|at| Some(*at) != parent).is_some() {}
        self.open.push(self.written.len());
        let only_on = standing.nodes[side.other()].is_none().then_some(side);
        self.written.push(Written { indent, only_on, column: None });
        &self.written[self.written.len() - 1].indent
    }

    /// `None` if the fragment does not begin its line on `side`.
    fn hook(&mut self, side: Side, node: NodeId) -> Option<Hook<'d>> {
        let line = self.fragments.line(side, node);
        let document = self.fragments.diff.document(side, line.file)?;
        let indent = |number| indentation(&document.text()[document.line(number)]);
        let parents = self.parents.entry((side, line.file)).or_insert_with(|| {
            parents((0..document.line_count()).map(|it| code_line(document, it)))
        });
        let start = self.fragments.get(side, node).place.range.start;
        if document.line(line.number).start + indent(line.number).len() != start {
            return None;
        }
        // A parent that is gone, or that has moved away, leaves its own place to the line.
        let mut child = line.number;
        while let Some(number) = parents.get(child).copied().flatten() {
            let written = self.became.get(&Line { number, ..line });
            if let Some(&at) = written.filter(|at| self.open.binary_search(at).is_ok()) {
                return Some(Hook {
                    parent: Some(at),
                    step: indent(child).strip_prefix(indent(number))?,
                });
            }
            child = number;
        }
        Some(Hook { parent: None, step: indent(child) })
    }
}

fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// Nothing for a line that begins inside a string, since no code hangs under that.
fn code_line(document: &Document, number: usize) -> &str {
    let line = document.line(number);
    let is_in_string = document.tree().is_some_and(|tree| {
        tree.leaves_in(line.start..line.start + 1).next().is_some_and(|token| {
            tree.range(token).start < line.start
                && tree.is(token, Roles::STRING)
                && !tree.is(token, Roles::PROSE | Roles::FLOWED_TEXT)
        })
    });
    if is_in_string { "" } else { &document.text()[line] }
}

/// The parent of each line.
fn parents<'t>(lines: impl Iterator<Item = &'t str>) -> Vec<Option<usize>> {
    let mut open: Vec<(usize, usize)> = Vec::new();
    let parent = |(number, line): (usize, &str)| {
        if line.trim_ascii().is_empty() {
            return None;
        }
        let width = indentation(line).len();
        while open.pop_if(|&mut (_, theirs)| theirs >= width).is_some() {}
        let parent = open.last().map(|&(number, _)| number);
        open.push((number, width));
        parent
    };
    lines.enumerate().map(parent).collect()
}
