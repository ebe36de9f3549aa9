//! What a search answers: classes, their members, and how the members differ.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::compare::{self, Occurrence, correspond};
use super::corpus::Corpus;
use super::families;
use super::run::Run;
use crate::clones::hash::{mix, mix_bytes};
use crate::clones::index::Outline;
use crate::diff::{Side, Sides};
use crate::syntax::Location;

/// How far a copy has come from its original.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    /// Only layout and comments differ.
    Exact,
    /// Names or constants differ too.
    Renamed,
    /// Something was added, removed or replaced.
    Edited,
}

impl Kind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Renamed => "renamed",
            Self::Edited => "edited",
        }
    }

    pub(in crate::clones) fn between(a: Run, b: Run) -> Self {
        if correspond(a.nodes(), b.nodes(), |a, b| a.text == b.text) {
            Self::Exact
        } else if correspond(a.nodes(), b.nodes(), |_, _| true) {
            Self::Renamed
        } else {
            Self::Edited
        }
    }
}

impl Location {
    /// Its document is not parsed, and a tree asked of that would stay in the index.
    pub(in crate::clones) fn of(run: Run) -> Self {
        Self { document: run.outline.document.clone(), range: run.bytes() }
    }

    /// A hash of the path and of `content`, which no shift of lines changes.
    pub(in crate::clones) fn fingerprint(&self, content: u64) -> u64 {
        let parts = self.document.path().iter().map(|part| part.as_encoded_bytes().iter().copied());
        parts.fold(content, |hash, part| mix(mix_bytes(hash, part), 0))
    }
}

/// One place in a class, as compared with the first.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub location: Location,
    pub kind: Kind,
    pub similarity: f64,
    outline: Arc<Outline>,
    statements: [u32; 2],
}

impl Member {
    pub(in crate::clones) fn new(corpus: &Corpus, pattern: Run, found: &Occurrence) -> Self {
        let Occurrence { run, similarity, .. } = *found;
        Self {
            location: Location::of(run),
            kind: Kind::between(pattern, run),
            similarity,
            outline: corpus.outline(run.file).clone(),
            statements: [run.first, run.last],
        }
    }

    fn run(&self) -> Run<'_> {
        Run {
            outline: &self.outline,
            file: Run::NO_FILE,
            first: self.statements[0],
            last: self.statements[1],
        }
    }
}

/// Bytes in which one member differs from another: renamed, or else edited.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Difference {
    pub range: Range<usize>,
    pub kind: Kind,
}

/// Two or more places that are alike and do not overlap.
#[derive(Clone, Debug)]
pub(crate) struct Class {
    /// That of the member which is furthest from the first.
    pub kind: Kind,
    pub similarity: f64,
    /// The one that the others are compared with, and then those by path and position.
    pub members: Vec<Member>,
    /// Fewer than two of its members are product code.
    pub is_test: bool,
    /// The rank, from 0, of the class that heads its family: its own, or an earlier one.
    pub family: usize,
}

impl Class {
    /// Product code first, and then by the nodes in all members but the first. Paths in `project`
    /// say what is test code.
    pub(in crate::clones) fn ranked(
        corpus: &Corpus,
        found: &[Vec<Occurrence>],
        project: &Path,
    ) -> Vec<Self> {
        let mut ranked: Vec<_> = (found.par_iter())
            .map(|class| (class.iter().filter(|it| !it.run.is_test(project)).count() < 2, class))
            .collect();
        ranked.sort_by_cached_key(|&(is_test, class)| {
            // Its copies in tests do not raise a class of product code.
            let counted = class.iter().filter(|it| is_test || !it.run.is_test(project));
            (is_test, Reverse(counted.skip(1).map(|it| u64::from(it.run.size())).sum::<u64>()))
        });
        let runs: Vec<Vec<_>> =
            ranked.iter().map(|(_, class)| class.iter().map(|it| it.run).collect()).collect();
        let class = |((is_test, found), family): ((bool, &Vec<Occurrence>), usize)| {
            let members: Vec<_> =
                found.iter().map(|it| Member::new(corpus, found[0].run, it)).collect();
            let kind = members.iter().map(|member| member.kind).max().unwrap_or(Kind::Exact);
            let similarity = members.iter().map(|it| it.similarity).fold(1.0, f64::min);
            Self { kind, similarity, members, is_test, family }
        };
        ranked.into_par_iter().zip(families::heads(&runs)).map(class).collect()
    }

    /// Stays the same as long as the first member keeps its file and its code.
    pub(crate) fn fingerprint(&self) -> u64 {
        self.members[0].location.fingerprint(self.members[0].run().gist())
    }

    /// How the member with this index differs from the first.
    pub(crate) fn contrast(&self, member: usize) -> Contrast {
        let runs = Sides { old: self.members[0].run(), new: self.members[member].run() };
        let mut kinds = Sides::from_fn(|side| vec![Kind::Edited; runs[side].nodes().len()]);
        let mut anchors = Vec::new();
        for (old, new) in compare::mapping(runs.old, runs.new).unwrap_or_default() {
            let pair = Sides { old, new };
            let nodes = Sides::from_fn(|side| runs[side].outline.nodes[pair[side] as usize]);
            let kind = if nodes.old.text == nodes.new.text { Kind::Exact } else { Kind::Renamed };
            for side in Side::BOTH {
                kinds[side][(pair[side] - runs[side].node_range().start) as usize] = kind;
            }
            if nodes.old.size == 1 {
                anchors.push(Sides::from_fn(|side| nodes[side].bytes().start));
            }
        }
        Contrast {
            differences: Sides::from_fn(|side| differences(runs[side], &kinds[side])),
            anchors,
        }
    }
}

/// Two members side by side: the first of their class is the old side.
pub(crate) struct Contrast {
    /// Sorted and disjoint.
    pub differences: Sides<Vec<Difference>>,
    /// The offsets of the tokens that correspond, in order.
    pub anchors: Vec<Sides<usize>>,
}

/// The leaves that differ. An edited subtree is marked whole, with its punctuation.
fn differences(run: Run, kinds: &[Kind]) -> Vec<Difference> {
    let (nodes, bytes) = (run.nodes(), run.bytes());
    let mut edited_ahead = vec![0; nodes.len() + 1];
    for at in (0..nodes.len()).rev().filter(|&at| kinds[at] == Kind::Edited) {
        edited_ahead[at] = edited_ahead[at + 1] + 1;
    }
    let mut found: Vec<Difference> = Vec::new();
    for (at, node) in nodes.iter().enumerate() {
        let is_whole = node.size == 1 || edited_ahead[at] >= node.size;
        let start = found.last().map_or(bytes.start, |last| last.range.end).max(node.bytes().start);
        let range = start..node.bytes().end.min(bytes.end);
        if kinds[at] != Kind::Exact && is_whole && !range.is_empty() {
            found.push(Difference { range, kind: kinds[at] });
        }
    }
    found
}

/// How many lines lie in at least one member of a class.
pub(crate) fn duplicated_lines(classes: &[Class]) -> usize {
    let mut by_file = BTreeMap::<_, Vec<_>>::new();
    for Member { location, .. } in classes.iter().flat_map(|class| &class.members) {
        by_file.entry(location.document.path()).or_default().push(location.lines());
    }
    let count = |mut ranges: Vec<Range<usize>>| {
        ranges.sort_by_key(|range| range.start);
        let add = |(total, end): (usize, usize), range: Range<usize>| {
            (total + range.end.saturating_sub(range.start.max(end)), end.max(range.end))
        };
        ranges.into_iter().fold((0, 0), add).0
    };
    by_file.into_values().map(count).sum()
}
